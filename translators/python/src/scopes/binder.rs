//! Walks a file once and records its scopes and bindings.

use polystat_eo::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binding, Origin, Scope, ScopeId, ScopeKind, Scopes, Store, Variable};
use crate::syntax::{Id, Kind, Tree};
use crate::{deeper, names};

pub fn bind(tree: &Tree) -> Scopes {
    let mut binder = Binder {
        tree,
        scopes: Scopes::default(),
        current: ScopeId::MODULE,
        certain: true,
        mentions: FxHashSet::default(),
        rebound: Vec::new(),
        namesakes: FxHashMap::default(),
    };
    binder.open(ScopeKind::Module, tree.root(), |binder| binder.visit(tree.root()));
    binder.finish()
}

struct Binder<'a> {
    tree: &'a Tree,
    scopes: Scopes,
    current: ScopeId,
    certain: bool,
    mentions: FxHashSet<(ScopeId, Symbol)>,
    /// The names that a scope binds on behalf of an outer one.
    rebound: Vec<(ScopeId, Symbol)>,
    /// How many definitions have asked for a name in a class or at top level.
    namesakes: FxHashMap<(ScopeId, Symbol), u32>,
}

impl Binder<'_> {
    fn scope(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes.scopes[id.0 as usize]
    }

    fn variable(&mut self, scope: ScopeId, name: Symbol) -> &mut Variable {
        let Scope { variables, order, .. } = self.scope(scope);
        variables.entry(name).or_insert_with(|| {
            order.push(name);
            Variable::default()
        })
    }

    fn finish(mut self) -> Scopes {
        for (scope, name) in std::mem::take(&mut self.rebound) {
            let owner = self.scopes.find(scope, name).map_or(ScopeId::MODULE, |(owner, _)| owner);
            self.variable(owner, name).volatile = true;
        }
        for (scope, name) in std::mem::take(&mut self.mentions) {
            if let Some((owner, _)) = self.scopes.find(scope, name)
                && self.scopes.runs_later(scope, owner)
            {
                self.variable(owner, name).shared = true;
            }
        }
        self.scopes.exports = self.exports();
        self.scopes
    }

    fn exports(&self) -> Option<Vec<Symbol>> {
        let all = self.scopes[ScopeId::MODULE].variables.get(&Symbol::new("__all__"))?;
        let mentions = self.tree.ids().filter(|&id| self.tree.last_name(id) == Some("__all__"));
        // Any other mention may be an `extend` or a loop that adds to it.
        if mentions.count() > all.bindings.len() {
            return None;
        }
        let mut exports = Vec::new();
        for binding in &all.bindings {
            let list = match binding.origin {
                Origin::Value(list) => list,
                Origin::Update => self.tree.children(binding.at)[1],
                _ => return None,
            };
            let Kind::Display(_) = self.tree.kind(list) else { return None };
            for &item in self.tree.children(list) {
                exports.push(self.tree.text(item)?);
            }
        }
        Some(exports)
    }

    fn open(&mut self, kind: ScopeKind, node: Id, walk: impl FnOnce(&mut Self)) -> ScopeId {
        let id = ScopeId(self.scopes.scopes.len() as u32);
        let name = self.unique_name(kind, node);
        let is_in_code = kind == ScopeKind::Function || (id != ScopeId::MODULE && self.scopes[self.current].is_in_code);
        self.scopes.scopes.push(Scope {
            kind,
            node,
            parent: self.current,
            name,
            yields: false,
            is_in_code,
            order: Vec::new(),
            variables: FxHashMap::default(),
            globals: Vec::new(),
            nonlocals: Vec::new(),
        });
        self.scopes.by_node.insert(node, id);
        let outer = (self.current, self.certain);
        (self.current, self.certain) = (id, true);
        walk(self);
        (self.current, self.certain) = outer;
        id
    }

    fn unique_name(&mut self, kind: ScopeKind, node: Id) -> Symbol {
        let name = match kind {
            ScopeKind::Class => names::class(self.tree.declared(node).as_str()),
            ScopeKind::Function => names::member(self.tree.declared(node)),
            _ => return Symbol::new(""),
        };
        // A class in a function moves to the top level.
        let is_hoisted = kind == ScopeKind::Class && self.scopes[self.current].kind != ScopeKind::Class;
        let count = self.namesakes.entry((if is_hoisted { ScopeId::MODULE } else { self.current }, name)).or_default();
        *count += 1;
        if *count == 1 { name } else { names::suffixed(name, count) }
    }

    fn bind_in(&mut self, scope: ScopeId, name: Symbol, origin: Origin, at: Id) {
        let Scope { globals, nonlocals, .. } = &self.scopes[scope];
        if scope != ScopeId::MODULE && (globals.contains(&name) || nonlocals.contains(&name)) {
            self.rebound.push((scope, name));
        } else {
            let certain = self.certain && scope == self.current;
            self.variable(scope, name).bindings.push(Binding { origin, at, certain });
        }
    }

    fn target(&mut self, target: Id, origin: Origin, at: Id) {
        match self.tree.kind(target) {
            Kind::Name(name) => self.bind_in(self.current, name, origin, at),
            Kind::Display(_) | Kind::Starred => {
                for &part in self.tree.children(target) {
                    deeper(|| self.target(part, Origin::Other, at));
                }
            }
            Kind::Attribute(name) => {
                let value = if let Origin::Value(value) = origin { Some(value) } else { None };
                self.scopes.stores.push(Store {
                    scope: self.current,
                    object: self.tree.first(target),
                    name,
                    at: target,
                    value,
                });
                self.visit(target);
            }
            _ => self.visit(target),
        }
    }

    /// Records an attribute that is set by a name in a string, which may not be known.
    fn store(&mut self, object: Id, name: Option<Symbol>, at: Id) {
        let name = names::mangle(name.map_or("__dict__", Symbol::as_str), None);
        self.scopes.stores.push(Store { scope: self.current, object, name, at, value: None });
    }

    fn visit_all(&mut self, nodes: &[Id]) {
        nodes.iter().for_each(|&node| self.visit(node));
    }

    fn uncertainly(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.certain, false);
        walk(self);
        self.certain = outer;
    }

    fn visit(&mut self, node: Id) {
        if self.tree.children(node).is_empty() { self.step(node) } else { deeper(|| self.step(node)) }
    }

    fn step(&mut self, node: Id) {
        let tree = self.tree;
        match (tree.kind(node), tree.children(node)) {
            (Kind::Name(name), _) if self.scopes[self.current].variables.contains_key(&name) => {}
            (Kind::Name(name), _) => drop(self.mentions.insert((self.current, name))),
            (Kind::Def { .. }, &[name, decorators, parameters, _, body]) => {
                if !tree.children(decorators).iter().any(|&decorator| tree.last_name(decorator) == Some("overload")) {
                    self.visit(decorators);
                    let scope = self.callable(ScopeKind::Function, node, parameters, body);
                    self.target(name, Origin::Definition(scope), node);
                }
            }
            (Kind::Lambda, &[parameters, body]) => drop(self.callable(ScopeKind::Lambda, node, parameters, body)),
            (Kind::Class, &[name, decorators, arguments, body]) => {
                self.visit_all(&[decorators, arguments]);
                let scope = self.open(ScopeKind::Class, node, |binder| binder.visit(body));
                self.target(name, Origin::Definition(scope), node);
            }
            (Kind::Comprehension(_), [clauses @ .., element]) => self.comprehension(node, clauses, *element),
            (Kind::Assign, [value, targets @ ..]) => {
                self.visit(*value);
                targets.iter().for_each(|&target| self.target(target, Origin::Value(*value), node));
            }
            (Kind::Augment(_), &[target, value]) => {
                self.visit(value);
                self.target(target, Origin::Update, node);
            }
            (Kind::Annotate, &[target, annotation, value]) => {
                if let Some(name) = tree.name(target) {
                    self.variable(self.current, name).annotation = Some(annotation);
                }
                if tree.present(value).is_some() {
                    self.visit(value);
                    self.target(target, Origin::Value(value), node);
                }
            }
            (Kind::Walrus, &[target, value]) => self.walrus(node, target, value),
            (Kind::Delete, targets) => targets.iter().for_each(|&target| self.delete(target, node)),
            (Kind::If, &[condition, typed, otherwise]) if tree.last_name(condition) == Some("TYPE_CHECKING") => {
                self.typing_imports(typed, otherwise);
            }
            (Kind::If | Kind::While | Kind::Match | Kind::Try, parts) => self.uncertainly(|b| b.visit_all(parts)),
            (Kind::For, &[target, iterable, body, otherwise]) => self.uncertainly(|binder| {
                binder.target(target, Origin::Other, target);
                binder.visit_all(&[iterable, body, otherwise]);
            }),
            (Kind::With | Kind::Handler | Kind::Capture, [first, target, rest @ ..]) => {
                self.visit(*first);
                self.target(*target, Origin::Other, *target);
                self.visit_all(rest);
            }
            (Kind::Import(..), &[name]) => {
                self.scopes.imports.push(node);
                self.target(name, Origin::Import, node);
            }
            (Kind::ImportAll(_), _) if self.current == ScopeId::MODULE => self.scopes.star_imports.push(node),
            (kind @ (Kind::Global | Kind::Nonlocal), names) => {
                let scope = self.scope(self.current);
                let list = if kind == Kind::Global { &mut scope.globals } else { &mut scope.nonlocals };
                list.extend(names.iter().filter_map(|&name| tree.name(name)));
            }
            (Kind::Yield | Kind::YieldFrom, parts) => {
                self.scope(self.current).yields = true;
                self.visit_all(parts);
            }
            (Kind::Call, parts @ &[callee, ref arguments @ ..]) => {
                match (tree.last_name(callee), arguments) {
                    (Some("setattr" | "__setattr__"), &[object, name, _]) => self.store(object, tree.text(name), node),
                    (Some("vars"), &[object]) | (Some("update_wrapper"), &[object, ..]) => {
                        self.store(object, None, node)
                    }
                    _ => {}
                }
                self.visit_all(parts);
            }
            (Kind::Attribute(name), &[object]) if name == "__dict__" => {
                self.store(object, None, node);
                self.visit(object);
            }
            (_, parts) => self.visit_all(parts),
        }
    }

    fn callable(&mut self, kind: ScopeKind, node: Id, parameters: Id, body: Id) -> ScopeId {
        let tree = self.tree;
        for &parameter in tree.children(parameters) {
            self.visit(tree.children(parameter)[2]);
        }
        self.open(kind, node, |binder| {
            for &parameter in tree.children(parameters) {
                let [name, annotation] = tree.parts(parameter);
                binder.target(name, Origin::Parameter, parameter);
                binder.variable(binder.current, tree.declared(parameter)).annotation = tree.present(annotation);
            }
            binder.visit(body);
        })
    }

    fn comprehension(&mut self, node: Id, clauses: &[Id], element: Id) {
        let tree = self.tree;
        // The first iterable belongs to the scope outside.
        self.visit(tree.children(clauses[0])[1]);
        self.open(ScopeKind::Comprehension, node, |binder| {
            for (index, &clause) in clauses.iter().enumerate() {
                binder.target(tree.first(clause), Origin::Other, clause);
                binder.visit_all(&tree.children(clause)[if index == 0 { 2 } else { 1 }..]);
            }
            binder.visit(element);
        });
    }

    fn walrus(&mut self, node: Id, target: Id, value: Id) {
        self.visit(value);
        let Some(name) = self.tree.name(target) else { return };
        let mut scope = self.current;
        while self.scopes[scope].kind == ScopeKind::Comprehension {
            scope = self.scopes[scope].parent;
        }
        let origin = if scope == self.current { Origin::Value(value) } else { Origin::Other };
        self.uncertainly(|binder| binder.bind_in(scope, name, origin, node));
    }

    fn delete(&mut self, target: Id, at: Id) {
        match self.tree.kind(target) {
            Kind::Name(_) => self.target(target, Origin::Other, at),
            _ => self.visit(target),
        }
    }

    /// Only the `else` of `if TYPE_CHECKING` runs. Without one, the imports still serve annotations.
    fn typing_imports(&mut self, typed: Id, otherwise: Id) {
        let tree = self.tree;
        if tree.children(otherwise).is_empty() {
            let lists = tree.children(typed).iter().filter(|&&statement| tree.kind(statement) == Kind::Block);
            lists.for_each(|&imports| self.visit(imports));
        }
        self.visit(otherwise);
    }
}
