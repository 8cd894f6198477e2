//! Turns one module's syntax tree into EO.

mod attributes;
mod builtins;
mod calls;
mod classes;
mod closures;
mod conditions;
mod expressions;
mod failures;
mod functions;
mod generated;
mod iteration;
mod operators;
mod out;
mod outside;
mod references;
mod shapes;
mod statements;
mod supers;
mod text;
mod variables;

use std::cell::OnceCell;

use polystat_eo::{NodeId, Span, Symbol, Translation};
use polystat_eo_std::Word;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use self::out::Out;
use self::variables::Body;
use crate::project::{Ancestor, Place, Project, Target};
use crate::scopes::{ScopeId, ScopeKind, Scopes};
use crate::syntax::{Id, Tree};
use crate::{Home, names};

/// No identifier is spelled like this.
const ENTRY_NAME: &str = "top-level";

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Counts {
    bases: u64,
    resolved_bases: u64,
    self_calls: u64,
    resolved_self_calls: u64,
    wrapped_functions: u64,
}

impl Counts {
    pub fn statistics(self) -> Vec<(&'static str, u64)> {
        vec![
            ("supertypes", self.bases),
            ("supertypes resolved", self.resolved_bases),
            ("self-calls", self.self_calls),
            ("self-calls resolved", self.resolved_self_calls),
            ("functions behind unknown decorators", self.wrapped_functions),
        ]
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.bases += other.bases;
        self.resolved_bases += other.resolved_bases;
        self.self_calls += other.self_calls;
        self.resolved_self_calls += other.resolved_self_calls;
        self.wrapped_functions += other.wrapped_functions;
    }
}

struct Lowerer<'a> {
    project: &'a Project<'a>,
    tree: &'a Tree,
    scopes: &'a Scopes,
    out: &'a Out,
    /// The scope in which names are looked up.
    place: Place,
    body: Body,
    /// The names of members and locals, which would capture a top-level object of the same name.
    inner_names: FxHashSet<Symbol>,
    /// The first operands of the `%` operations whose results are used as numbers.
    numeric_operands: OnceCell<FxHashSet<Id>>,
    may_use_default_dicts: OnceCell<bool>,
    counts: Counts,
}

pub fn module<'a>(project: &'a Project<'a>, unit: usize) -> (Translation, Counts) {
    let out = Out::new(project.package(unit));
    let parsed = project.whole_unit(unit);
    if !parsed.is_stub() {
        out.bind_late();
    }
    let mut lowerer = Lowerer {
        project,
        tree: &parsed.tree,
        scopes: &parsed.scopes,
        out: &out,
        place: Place::module(unit),
        body: Body::default(),
        inner_names: FxHashSet::default(),
        numeric_operands: OnceCell::new(),
        may_use_default_dicts: OnceCell::new(),
        counts: Counts::default(),
    };
    lowerer.reserve_names();
    let roots = lowerer.top_level();
    let counts = lowerer.counts;
    let missing_bases = lowerer.scopes.iter().filter_map(|(scope, _)| lowerer.missing_base(scope)).collect();
    (Translation { program: out.finish(roots), problems: Vec::new(), missing_bases }, counts)
}

impl Lowerer<'_> {
    fn reserve_names(&mut self) {
        for (id, scope) in self.scopes.iter() {
            let is_nested_class = scope.kind == ScopeKind::Class && self.scopes[scope.parent].kind == ScopeKind::Class;
            self.out.reserve(scope.name);
            self.inner_names.extend(is_nested_class.then_some(scope.name));
            if id != ScopeId::MODULE {
                self.inner_names.extend(scope.order.iter().copied().map(names::member));
            }
        }
        self.inner_names.extend(self.scopes.stores.iter().map(|store| names::member(store.name)));
        let globals = self.scopes[ScopeId::MODULE].order.iter().copied().map(names::member);
        self.inner_names.iter().copied().chain(globals).for_each(|name| self.out.reserve(name));
    }

    fn top_level(&mut self) -> Vec<NodeId> {
        let module = self.place;
        let mut roots = self.constants();
        for (id, scope) in self.scopes.iter() {
            match (scope.kind, self.scopes[scope.parent].kind) {
                (ScopeKind::Class, outer) if outer != ScopeKind::Class => roots.push(self.class(module.at(id))),
                (ScopeKind::Function, ScopeKind::Module) => roots.push(self.function(module.at(id))),
                _ => {}
            }
        }
        if self.project.home(module.unit) == Home::Input {
            roots.extend(self.entry());
        }
        roots
    }

    fn constants(&mut self) -> Vec<NodeId> {
        let mut constants = Vec::new();
        for &name in &self.scopes[ScopeId::MODULE].order {
            if let Some(value) = self.project.constant(self.place.unit, name)
                && let Some(fixed) = self.fixed(self.place, value)
            {
                let span = self.span(value);
                let constant = self.out.word(Word::Constant, &[self.fixed_value(fixed, span)], span);
                constants.push(self.out.bind(constant, names::member(name)));
            }
        }
        constants
    }

    fn entry(&mut self) -> Option<NodeId> {
        self.start_body(ScopeId::MODULE);
        let (out, root) = (self.out, self.tree.root());
        let steps = self.statements(root);
        let span = out.span(*steps.first()?);
        let called = out.word(Word::Called, &[out.text("<module>", span)], span);
        // The whole file is no declaration, so a comment above its first line covers nothing.
        let about = out.word(Word::Function, &[out.mark(Word::Entry), called], Span::NONE);
        let code = out.seq(steps, self.span(root));
        Some(self.finish_body(ENTRY_NAME.into(), Vec::new(), about, Some(code), span))
    }

    fn may_use_default_dicts(&self) -> bool {
        let (project, tree) = (self.project, self.tree);
        let fills_in =
            |ancestor: &Ancestor| matches!(*ancestor, Ancestor::Library(name) if name == "collections.defaultdict");
        let is_default_dict = |node| match tree.last_name(node) {
            Some("defaultdict") => true,
            Some(name) if name.starts_with(char::is_uppercase) => {
                match project.resolve(Place::module(self.place.unit), node) {
                    Target::Class(class) => project.lineage(class).order.iter().any(fills_in),
                    _ => false,
                }
            }
            _ => false,
        };
        *self.may_use_default_dicts.get_or_init(|| tree.ids().any(is_default_dict))
    }

    fn is_in_stub(&self) -> bool {
        self.project.unit(self.place).is_stub()
    }

    fn span(&self, node: Id) -> Span {
        self.tree.span(node)
    }

    fn resolve(&self, expression: Id) -> Target {
        self.project.resolve(self.place, expression)
    }

    /// Lowers something that stands in another scope.
    fn within<T>(&mut self, scope: ScopeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place.scope, scope);
        let result = lower(self);
        self.place.scope = outer;
        result
    }
}
