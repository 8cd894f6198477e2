//! What a name, or a dotted name, stands for.

use polystat_eo::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::layout::ModuleId;
use super::{Place, Project};
use crate::scopes::{Binding, Origin, ScopeId, ScopeKind, Variable};
use crate::syntax::{Id, Kind, ModulePath};
use crate::{Home, deeper};

/// The bindings that one question may look at before its answer is unknown.
const MAX_STEPS: u32 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Module(ModuleId),
    Class(Place),
    Function(Place),
    /// A variable of a module or class that is bound once, to the value of that expression.
    Constant(Place, Symbol, Id),
    /// Something outside the input, by its dotted name.
    Library(Symbol),
    Unknown,
}

impl Target {
    pub fn library(self) -> Option<&'static str> {
        if let Self::Library(name) = self { Some(name.as_str()) } else { None }
    }

    pub fn is(self, library_name: &str) -> bool {
        self.library() == Some(library_name)
    }
}

impl Project<'_> {
    /// What an expression that stands in `place` is known to be without running it.
    pub fn resolve(&self, place: Place, expression: Id) -> Target {
        if !matches!(self.tree(place).kind(expression), Kind::Name(_) | Kind::Attribute(_)) {
            return Target::Unknown;
        }
        Resolver::new(self).expression(place, expression)
    }

    /// What a dotted name is that starts at a top-level module of the input, imported or not.
    pub fn resolve_in_full(&self, place: Place, expression: Id) -> Target {
        let tree = self.tree(place);
        match tree.kind(expression) {
            Kind::Name(path) => {
                self.find_module(place.unit, ModulePath { level: 0, path }).map_or(Target::Unknown, Target::Module)
            }
            Kind::Attribute(name) => {
                let object = self.resolve_in_full(place, tree.first(expression));
                Resolver::new(self).attribute(object, name)
            }
            _ => Target::Unknown,
        }
    }

    /// The value of a module's variable, if that is a [`Target::Constant`] of the module itself.
    pub fn constant(&self, unit: usize, name: Symbol) -> Option<Id> {
        let module = Place::module(unit);
        let variable = self.scope(module).variables.get(&name)?;
        match Resolver::new(self).variable(module, name, variable, None)? {
            Target::Constant(owner, own_name, value) if (owner, own_name) == (module, name) => Some(value),
            _ => None,
        }
    }

    /// What a base or an annotation is, where `Box[int]` means `Box`.
    pub fn resolve_class(&self, place: Place, expression: Id) -> Target {
        let tree = self.tree(place);
        let bare = |id| if tree.kind(id) == Kind::Subscript { tree.first(id) } else { id };
        match self.resolve(place, bare(expression)) {
            Target::Constant(place, _, value) if self.tree(place).kind(value) == Kind::Subscript => {
                self.resolve(place, self.tree(place).first(value))
            }
            target => target,
        }
    }
}

/// The answers to the questions that code asks most.
pub type Known = FxHashMap<(Owner, Symbol), Target>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    /// A file, as its functions see it.
    Unit(usize),
    Object(Target),
}

struct Resolver<'a> {
    project: &'a Project<'a>,
    steps: u32,
    /// The module members being looked up, since imports may go round in a circle.
    active: SmallVec<[(usize, Symbol); 4]>,
    /// How often one has.
    circles: u32,
    /// The assigned values being looked at, since `node = node.next` leads back to itself.
    values: SmallVec<[(usize, Id); 8]>,
}

impl<'a> Resolver<'a> {
    fn new(project: &'a Project<'a>) -> Self {
        Self { project, steps: 0, active: SmallVec::new(), circles: 0, values: SmallVec::new() }
    }

    fn expression(&mut self, place: Place, expression: Id) -> Target {
        let tree = self.project.tree(place);
        match tree.kind(expression) {
            Kind::Name(name) => self.name(place, place.scope, name, expression),
            Kind::Attribute(name) => {
                let object = deeper(|| self.expression(place, tree.first(expression)));
                self.attribute(object, name)
            }
            _ => Target::Unknown,
        }
    }

    fn name(&mut self, place: Place, from: ScopeId, name: Symbol, at: Id) -> Target {
        let scopes = &self.project.unit(place).scopes;
        let found = scopes.find(from, name);
        let owner = found.map_or(ScopeId::MODULE, |(owner, _)| owner);
        // Module and class bodies run from top to bottom, so they see only what came before.
        let is_body = matches!(scopes[owner].kind, ScopeKind::Module | ScopeKind::Class);
        let before = (is_body && !scopes.runs_later(place.scope, owner)).then_some(at);
        let global = |resolver: &mut Self| {
            let target = resolver.global(place.unit, name, before, &mut FxHashSet::default());
            target.unwrap_or_else(|| Target::Library(resolver.project.library.member("builtins".into(), name)))
        };
        match found.filter(|_| owner != ScopeId::MODULE) {
            None if before.is_none() => self.remembered(Owner::Unit(place.unit), name, global),
            None => global(self),
            Some((_, variable)) => match self.variable(place.at(owner), name, variable, before) {
                None if scopes[owner].kind == ScopeKind::Class => self.name(place, scopes[owner].parent, name, at),
                target => target.unwrap_or(Target::Unknown),
            },
        }
    }

    /// An answer holds for later questions unless a circle, or the budget, may have cut it short.
    fn remembered(&mut self, owner: Owner, name: Symbol, find: impl FnOnce(&mut Self) -> Target) -> Target {
        if !self.active.is_empty() {
            return find(self);
        }
        let known = self.project.known.borrow().get(&(owner, name)).copied();
        known.unwrap_or_else(|| {
            let target = find(self);
            if self.values.is_empty() && self.steps <= MAX_STEPS {
                self.project.known.borrow_mut().insert((owner, name), target);
            }
            target
        })
    }

    fn attribute(&mut self, object: Target, name: Symbol) -> Target {
        match object {
            Target::Unknown | Target::Function(_) | Target::Constant(..) => Target::Unknown,
            _ => self.remembered(Owner::Object(object), name, |resolver| resolver.find_attribute(object, name)),
        }
    }

    fn find_attribute(&mut self, object: Target, name: Symbol) -> Target {
        let project = self.project;
        let found = match object {
            Target::Module(module) => self.member(module, name),
            Target::Library(module) => Some(
                self.installed(module, name).unwrap_or_else(|| Target::Library(project.library.member(module, name))),
            ),
            Target::Class(class) => {
                let variable = project.scope(class).variables.get(&name);
                variable.and_then(|variable| self.variable(class, name, variable, None))
            }
            _ => None,
        };
        found.unwrap_or(Target::Unknown)
    }

    /// A class or a function of a library. Its modules and variables stay mere names: a program may patch them.
    fn installed(&mut self, module: Symbol, name: Symbol) -> Option<Target> {
        let project @ Project { layout, library, .. } = self.project;
        let id = project.installed_module(module).filter(|_| !library.is_built_in(library.member(module, name)))?;
        let is_standard = layout.unit(id).is_some_and(|unit| layout.homes[unit] == Home::Standard);
        self.member(id, name).filter(|&target| match target {
            Target::Class(_) => true,
            // The front end knows the standard functions that matter by their public names.
            Target::Library(other) if is_standard => library.class(other).is_some(),
            _ if is_standard => false,
            Target::Function(_) | Target::Library(_) => true,
            Target::Module(other) => project.submodule(id, name) != Some(other),
            Target::Constant(..) | Target::Unknown => false,
        })
    }

    fn member(&mut self, module: ModuleId, name: Symbol) -> Option<Target> {
        let project = self.project;
        let own = project.layout.unit(module).and_then(|unit| self.export(unit, name, &mut FxHashSet::default()));
        let child = || project.submodule(module, name).map(Target::Module);
        match own {
            Some(Target::Unknown | Target::Constant(..)) if self.is_imported_lazily(module, name) => child().or(own),
            _ => own.or_else(child),
        }
    }

    /// Whether a package binds a name to a call with that very name, as in `text = LazyModule("text")`.
    fn is_imported_lazily(&self, package: ModuleId, name: Symbol) -> bool {
        let Some(unit) = self.project.layout.unit(package) else { return false };
        let unit = self.project.unit(Place::module(unit));
        let (tree, variable) = (&unit.tree, unit.scopes[ScopeId::MODULE].variables.get(&name));
        let names_it = |&argument: &Id| {
            tree.text(argument).is_some_and(|it| it.as_str().rsplit('.').next() == Some(name.as_str()))
        };
        variable.is_some_and(|variable| {
            variable.bindings.iter().any(|binding| {
                matches!(binding.origin, Origin::Value(value) if tree.kind(value) == Kind::Call && tree.children(value).iter().any(names_it))
            })
        })
    }

    fn export(&mut self, unit: usize, name: Symbol, searched: &mut FxHashSet<usize>) -> Option<Target> {
        if self.active.contains(&(unit, name)) {
            self.circles += 1;
            return None;
        }
        self.active.push((unit, name));
        let target = deeper(|| self.global(unit, name, None, searched));
        self.active.pop();
        target
    }

    /// A module's own variable, unless a later star import brings that name.
    fn global(
        &mut self,
        unit: usize,
        name: Symbol,
        before: Option<Id>,
        searched: &mut FxHashSet<usize>,
    ) -> Option<Target> {
        let parsed = self.project.unit(Place::module(unit));
        let variable = parsed.scopes[ScopeId::MODULE].variables.get(&name);
        let last_bound = variable.and_then(|variable| visible(variable, before).last()).map(|binding| binding.at);
        for &star in parsed.scopes.star_imports.iter().rev() {
            let Kind::ImportAll(path) = parsed.tree.kind(star) else { continue };
            let circles = self.circles;
            // A module that only takes the name back from this one passes on what an earlier import brought.
            if last_bound.is_none_or(|at| at < star)
                && before.is_none_or(|at| star < at)
                && let Some(target) = self.starred(unit, path, name, searched)
                && (!matches!(target, Target::Unknown | Target::Library(_)) || self.circles == circles)
            {
                return Some(target);
            }
        }
        self.variable(Place::module(unit), name, variable?, before)
    }

    fn starred(
        &mut self,
        from: usize,
        path: ModulePath,
        name: Symbol,
        searched: &mut FxHashSet<usize>,
    ) -> Option<Target> {
        let project @ Project { layout, library, .. } = self.project;
        let exports = |unit| &project.unit(Place::module(unit)).scopes.exports;
        let Some(module) = project.find_module(from, path) else {
            let member = library.member(path.path, name);
            let is_modelled = library.class(member).is_some() || library.has_function(member);
            let is_exported = |unit: usize| match exports(unit) {
                Some(exports) => exports.contains(&name),
                None => !name.as_str().starts_with('_'),
            };
            if is_modelled {
                return Some(Target::Library(member));
            }
            let unit =
                project.installed_module(path.path).filter(|_| path.level == 0).and_then(|module| layout.unit(module));
            unit.filter(|&unit| is_exported(unit) && searched.insert(unit))?;
            return self.installed(path.path, name);
        };
        let unit = layout.unit(module).filter(|&unit| searched.insert(unit))?;
        match exports(unit) {
            Some(exports) if exports.contains(&name) => self.member(module, name),
            None if !name.as_str().starts_with('_') => self.export(unit, name, searched),
            _ => None,
        }
    }

    /// What all the bindings that may be in force agree on.
    fn variable(&mut self, owner: Place, name: Symbol, variable: &Variable, before: Option<Id>) -> Option<Target> {
        let project = self.project;
        if variable.volatile || (owner.scope == ScopeId::MODULE && project.is_patched_global(owner.unit, name)) {
            return Some(Target::Unknown);
        }
        let is_body = matches!(project.scope(owner).kind, ScopeKind::Module | ScopeKind::Class);
        // Of an import and its fallbacks for other environments, the import runs if this environment has the class.
        if let [first, fallbacks @ ..] = visible(variable, before)
            && first.origin == Origin::Import
            && !fallbacks.is_empty()
            && !variable.bindings.iter().any(|binding| binding.certain)
            && let Target::Class(class) = self.binding(owner, first)
            && project.home(class.unit) != Home::Input
        {
            return Some(Target::Class(class));
        }
        let mut agreed = None;
        for binding in visible(variable, before).iter().rev() {
            let target = match (self.binding(owner, binding), binding.origin) {
                (Target::Unknown | Target::Constant(..), Origin::Value(value))
                    if is_body && binding.certain && variable.bindings.len() == 1 =>
                {
                    Target::Constant(owner, name, value)
                }
                (target, _) => target,
            };
            if target == Target::Unknown || *agreed.get_or_insert(target) != target {
                return Some(Target::Unknown);
            }
            if is_body && binding.certain {
                break;
            }
        }
        agreed
    }

    fn binding(&mut self, owner: Place, binding: &Binding) -> Target {
        self.steps += 1;
        let project = self.project;
        match (binding.origin, project.tree(owner).kind(binding.at)) {
            _ if self.steps > MAX_STEPS => Target::Unknown,
            (Origin::Definition(scope), Kind::Class) => Target::Class(owner.at(scope)),
            (Origin::Definition(scope), _) => Target::Function(owner.at(scope)),
            (Origin::Import, Kind::Import(path, member)) => {
                let module = match project.find_module(owner.unit, path) {
                    Some(module) => Target::Module(module),
                    None if path.level == 0 => Target::Library(path.path),
                    None => Target::Unknown,
                };
                member.map_or(module, |member| self.attribute(module, member))
            }
            (Origin::Value(value), _) => match self.value(owner, value) {
                // In a function, the variable holds a copy that later code may test.
                Target::Library(_) | Target::Constant(..) if project.scope(owner).kind == ScopeKind::Function => {
                    Target::Unknown
                }
                target => target,
            },
            _ => Target::Unknown,
        }
    }

    fn value(&mut self, owner: Place, value: Id) -> Target {
        let is_dotted = matches!(self.project.tree(owner).kind(value), Kind::Name(_) | Kind::Attribute(_));
        if !is_dotted || self.values.contains(&(owner.unit, value)) {
            return Target::Unknown;
        }
        self.values.push((owner.unit, value));
        let target = deeper(|| self.expression(owner, value));
        self.values.pop();
        target
    }
}

fn visible(variable: &Variable, before: Option<Id>) -> &[Binding] {
    let bindings = &variable.bindings[..];
    before.map_or(bindings, |at| &bindings[..bindings.partition_point(|binding| binding.at < at)])
}
