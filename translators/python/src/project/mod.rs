//! What is known about the program as a whole: its modules, names and classes.
//!
//! All is worked out on first use, and a file is parsed only then. Each accessor notes the [`Key`] of what it reads.

mod absence;
mod claims;
mod decorators;
mod descent;
mod heirs;
mod hierarchy;
mod layout;
mod library;
mod literals;
mod members;
mod resolve;
mod stages;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use polystat_eo::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::absence::Absence;
pub use self::claims::{Claim, Claims, Key, Topic};
pub use self::decorators::{Accessor, Receiver, Role};
pub use self::heirs::Hook;
pub use self::hierarchy::{Ancestor, Lineage};
pub use self::layout::Layout;
use self::layout::ModuleId;
pub use self::library::Library;
pub use self::members::{Member, Outline};
pub use self::resolve::Target;
pub use self::stages::Stage;
use crate::scopes::{Scope, ScopeId, ScopeKind};
use crate::syntax::{Id, Kind, ModulePath, Tree};
use crate::{Home, Unit};

/// A scope of some unit, such as a class or a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub unit: usize,
    pub scope: ScopeId,
}

impl Place {
    pub fn module(unit: usize) -> Self {
        Self { unit, scope: ScopeId::MODULE }
    }

    pub fn at(self, scope: ScopeId) -> Self {
        Self { scope, ..self }
    }
}

/// What the work on all the files shares.
pub struct Shared<'a> {
    library: &'a Library,
    layout: &'a Layout<'a>,
    units: &'a [OnceLock<Arc<Unit>>],
    parse: &'a (dyn Fn(usize) -> Unit + Sync),
    tables: Vec<Tables>,
    /// Those of each stage that is over.
    pub claims: Vec<Claims>,
}

#[derive(Default)]
struct Tables {
    roles: OnceLock<Table<Role>>,
    outlines: OnceLock<Table<Outline>>,
    descents: OnceLock<Table<descent::Descent>>,
}

type Table<T> = Noted<FxHashMap<ScopeId, T>>;

/// A value, with what was read for it of other files.
pub struct Noted<T> {
    pub value: T,
    pub reads: Vec<Key>,
}

impl<'a> Shared<'a> {
    pub fn new(
        library: &'a Library,
        layout: &'a Layout<'a>,
        units: &'a [OnceLock<Arc<Unit>>],
        parse: &'a (dyn Fn(usize) -> Unit + Sync),
    ) -> Self {
        let tables = layout.homes.iter().map(|_| Tables::default()).collect();
        Self { library, layout, units, parse, tables, claims: Vec::new() }
    }

    /// Notes no read.
    #[inline]
    pub fn unit(&self, unit: usize) -> &'a Unit {
        self.units[unit].get_or_init(|| (self.parse)(unit).into())
    }

    /// Does some work on one file.
    pub fn read<'b, T>(&'b self, own: usize, stage: Stage, work: impl FnOnce(&Project<'b>) -> T) -> Noted<T> {
        let (reads, known) = Default::default();
        let project = Project { shared: self, library: self.library, layout: self.layout, own, stage, reads, known };
        Noted { value: work(&project), reads: Vec::from_iter(project.reads.into_inner()) }
    }
}

/// The program, as one piece of work on one file sees it.
pub struct Project<'a> {
    shared: &'a Shared<'a>,
    pub library: &'a Library,
    layout: &'a Layout<'a>,
    own: usize,
    stage: Stage,
    reads: RefCell<FxHashSet<Key>>,
    known: RefCell<resolve::Known>,
}

impl<'a> Project<'a> {
    fn note(&self, key: Key) {
        if key.file() != Some(self.face(self.own)) {
            self.reads.borrow_mut().insert(key);
        }
    }

    fn adopt(&self, reads: &[Key]) {
        self.reads.borrow_mut().extend(reads);
    }

    /// For what stands in `place`, or around it. The code of the functions that it defines is not for reading.
    #[inline]
    pub fn unit(&self, place: Place) -> &'a Unit {
        let unit = self.shared.unit(place.unit);
        if place.unit != self.own {
            self.note(self.face(place.unit));
            unit.scopes[place.scope].is_in_code.then(|| self.note(self.face(place.unit).code()));
        }
        unit
    }

    pub fn whole_unit(&self, unit: usize) -> &'a Unit {
        self.note(self.face(unit).code());
        self.unit(Place::module(unit))
    }

    pub fn tree(&self, place: Place) -> &'a Tree {
        &self.unit(place).tree
    }

    pub fn scope(&self, place: Place) -> &'a Scope {
        &self.unit(place).scopes[place.scope]
    }

    /// For what can be seen of a scope from outside it.
    fn heading(&self, place: Place) -> (&'a Tree, &'a Scope) {
        let scope = &self.shared.unit(place.unit).scopes[place.scope];
        (self.tree(place.at(scope.parent)), scope)
    }

    pub fn parent(&self, place: Place) -> Place {
        place.at(self.heading(place).1.parent)
    }

    pub fn kind(&self, place: Place) -> ScopeKind {
        self.heading(place).1.kind
    }

    /// The EO name of a class or a function.
    pub fn name(&self, place: Place) -> Symbol {
        self.heading(place).1.name
    }

    /// Its name in the source.
    pub fn declared(&self, place: Place) -> Symbol {
        let (tree, scope) = self.heading(place);
        tree.declared(scope.node)
    }

    /// Whether a call of the function runs none of its code yet.
    pub fn is_lazy(&self, function: Place) -> bool {
        let (tree, scope) = self.heading(function);
        scope.yields || tree.kind(scope.node) == Kind::Def { is_async: true }
    }

    fn face(&self, unit: usize) -> Key {
        self.layout.faces[unit]
    }

    fn note_modules(&self, dotted: Symbol) {
        dotted.as_str().split('.').for_each(|name| self.note(Key::on(Topic::Module, name)));
    }

    /// The module that an import in unit `from` names, if it is in the input.
    fn find_module(&self, from: usize, path: ModulePath) -> Option<ModuleId> {
        self.note_modules(path.path);
        self.layout.find(from, path, self.library)
    }

    fn installed_module(&self, name: Symbol) -> Option<ModuleId> {
        self.note_modules(name);
        self.layout.installed(name)
    }

    fn submodule(&self, module: ModuleId, name: Symbol) -> Option<ModuleId> {
        self.note_modules(name);
        self.layout.child(module, name.as_str())
    }

    pub fn home(&self, unit: usize) -> Home {
        self.layout.homes[unit]
    }

    pub fn package(&self, unit: usize) -> &'a str {
        self.layout.package(unit)
    }

    /// The package as Python spells it.
    pub fn module_name(&self, unit: usize) -> &'a str {
        self.layout.module_name(unit)
    }

    /// Those of the file in hand.
    fn places(&self, kind: ScopeKind) -> impl Iterator<Item = Place> {
        let scopes = self.whole_unit(self.own).scopes.iter().filter(move |(_, scope)| scope.kind == kind);
        scopes.map(|(scope, _)| Place { unit: self.own, scope })
    }

    fn table<T>(&self, kind: ScopeKind, read: impl Fn(&Self, Place) -> T) -> FxHashMap<ScopeId, T> {
        self.places(kind).map(|place| (place.scope, read(self, place))).collect()
    }

    fn roles(&self, unit: usize) -> &'a Table<Role> {
        let read = || self.shared.read(unit, Stage::Members, |it| it.table(ScopeKind::Function, Project::read_role));
        self.shared.tables[unit].roles.get_or_init(read)
    }

    fn outlines(&self, unit: usize) -> &'a Table<Outline> {
        self.shared.tables[unit].outlines.get_or_init(|| self.shared.read(unit, Stage::Members, Project::read_outlines))
    }

    pub fn role(&self, function: Place) -> Role {
        self.heading(function);
        self.roles(function.unit).value[&function.scope]
    }

    pub fn outline(&self, class: Place) -> &'a Outline {
        self.unit(class);
        &self.outlines(class.unit).value[&class.scope]
    }

    /// The claims of a stage, to read those under `key`.
    fn claimed(&self, stage: Stage, key: Key) -> &'a Claims {
        debug_assert!(stage < self.stage);
        self.note(key);
        &self.shared.claims[stage as usize]
    }

    fn is_claimed(&self, key: Key) -> bool {
        self.claimed(Stage::Members, key).has(key)
    }

    pub fn parameters(&self, function: Place) -> &'a [Id] {
        let (tree, node) = (self.tree(function), self.scope(function).node);
        tree.children(tree.children(node)[if tree.kind(node) == Kind::Lambda { 0 } else { 2 }])
    }

    /// The method whose receiver the expression is, if it names one.
    pub fn receiver_owner(&self, place: Place, expression: Id) -> Option<Place> {
        let name = self.tree(place).name(expression)?;
        let (owner, _) = self.unit(place).scopes.find(place.scope, name)?;
        (self.roles(place.unit).value.get(&owner)?.receiver_name == Some(name)).then_some(place.at(owner))
    }

    /// The `x` of `type(x)` or `x.__class__`.
    pub fn class_taken_of(&self, place: Place, expression: Id) -> Option<Id> {
        let tree = self.tree(place);
        match (tree.kind(expression), tree.children(expression)) {
            (Kind::Attribute(name), &[object]) if name == "__class__" => Some(object),
            (Kind::Call, &[callee, object]) if self.resolve(place, callee).is("builtins.type") => Some(object),
            _ => None,
        }
    }
}
