//! The scopes of one file, and what binds each name in them.

mod binder;

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use crate::syntax::{Id, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(pub u32);

impl ScopeId {
    pub const MODULE: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Module,
    Class,
    Function,
    Lambda,
    Comprehension,
}

/// What a binding gives to its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A class or a function.
    Definition(ScopeId),
    Import,
    /// The value of an expression.
    Value(Id),
    Parameter,
    /// An augmented assignment.
    Update,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub origin: Origin,
    /// The statement or parameter that binds.
    pub at: Id,
    /// It runs whenever its scope does.
    pub certain: bool,
}

#[derive(Debug, Default)]
pub struct Variable {
    /// In source order. A bare annotation binds nothing.
    pub bindings: Vec<Binding>,
    pub annotation: Option<Id>,
    /// Code in another scope rebinds it.
    pub volatile: bool,
    /// A function inside its scope mentions it.
    pub shared: bool,
}

pub struct Scope {
    pub kind: ScopeKind,
    pub node: Id,
    /// The module is its own parent.
    pub parent: ScopeId,
    /// For a class or function: its EO name, unique among its neighbours in the translation.
    pub name: Symbol,
    pub yields: bool,
    /// It is a function, or lies in one.
    pub is_in_code: bool,
    /// The variables' names, in source order.
    pub order: Vec<Symbol>,
    pub variables: FxHashMap<Symbol, Variable>,
    globals: Vec<Symbol>,
    nonlocals: Vec<Symbol>,
}

/// An assignment to `object.name`. The name `__dict__` stands for any attribute that may be set by a computed name.
pub struct Store {
    pub scope: ScopeId,
    pub object: Id,
    pub name: Symbol,
    pub at: Id,
    pub value: Option<Id>,
}

#[derive(Default)]
pub struct Scopes {
    scopes: Vec<Scope>,
    by_node: FxHashMap<Id, ScopeId>,
    pub stores: Vec<Store>,
    pub imports: Vec<Id>,
    pub star_imports: Vec<Id>,
    /// The names in `__all__`, if it is spelled out.
    pub exports: Option<Vec<Symbol>>,
}

impl Scopes {
    pub fn of(tree: &Tree) -> Self {
        binder::bind(tree)
    }

    /// Outer scopes come before inner ones.
    pub fn iter(&self) -> impl Iterator<Item = (ScopeId, &Scope)> {
        self.scopes.iter().enumerate().map(|(index, scope)| (ScopeId(index as u32), scope))
    }

    /// The scope that a node opens. Definitions that only a type checker sees have none.
    pub fn opened_by(&self, node: Id) -> Option<ScopeId> {
        self.by_node.get(&node).copied()
    }

    /// The scope and the variable that `name` means in `from`.
    pub fn find(&self, from: ScopeId, name: Symbol) -> Option<(ScopeId, &Variable)> {
        let mut id = from;
        loop {
            let scope = &self[id];
            let is_visible = id == from || scope.kind != ScopeKind::Class;
            if let Some(variable) = scope.variables.get(&name).filter(|_| is_visible) {
                return Some((id, variable));
            }
            if id == ScopeId::MODULE {
                return None;
            }
            id = if is_visible && scope.globals.contains(&name) { ScopeId::MODULE } else { scope.parent };
        }
    }

    /// Whether code in `inner` runs at a time of its own, and not as a part of `outer`.
    pub fn runs_later(&self, mut inner: ScopeId, outer: ScopeId) -> bool {
        while inner != outer && inner != ScopeId::MODULE {
            if matches!(self[inner].kind, ScopeKind::Function | ScopeKind::Lambda) {
                return true;
            }
            inner = self[inner].parent;
        }
        false
    }
}

impl std::ops::Index<ScopeId> for Scopes {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0 as usize]
    }
}
