//! What its decorators and its position make of a function.

use polystat_eo::Symbol;

use super::{Place, Project, Target};
use crate::Unit;
use crate::scopes::ScopeKind;
use crate::syntax::{Id, Kind, Passing};

/// Decorators after which a call still runs the function's body with the same arguments.
const TRANSPARENT: &[&str] = &[
    "functools.cache",
    "functools.lru_cache",
    "functools.wraps",
    "typing.dataclass_transform",
    "typing.deprecated",
    "typing.final",
    "typing.no_type_check",
    "typing.override",
    "typing.runtime_checkable",
    "warnings.deprecated",
];

/// Called on a class as it is made or instantiated, never through an instance.
const CLASS_HOOKS: &[&str] = &["__new__", "__init_subclass__", "__class_getitem__", "__subclasshook__"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Receiver {
    /// Not a method.
    #[default]
    None,
    Instance,
    Class,
    Static,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Accessor {
    Get,
    Set,
    Delete,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Role {
    pub receiver: Receiver,
    /// The parameter that holds the receiver throughout the body.
    pub receiver_name: Option<Symbol>,
    pub accessor: Option<Accessor>,
    pub is_abstract: bool,
    /// A decorator that is not understood stands between callers and the body.
    pub is_wrapped: bool,
}

impl Project<'_> {
    pub(super) fn read_role(&self, function: Place) -> Role {
        let (tree, scope, outer) = (self.tree(function), self.scope(function), self.parent(function));
        let is_method =
            self.scope(outer).kind == ScopeKind::Class && !CLASS_HOOKS.contains(&tree.declared(scope.node).as_str());
        let mut role =
            Role { receiver: if is_method { Receiver::Instance } else { Receiver::None }, ..Role::default() };

        for &decorator in tree.children(tree.children(scope.node)[1]) {
            let name = self.resolve(outer, decorator).library().unwrap_or_default();
            role.is_abstract |= name.starts_with("abc.abstract");
            match (name, tree.last_name(decorator).unwrap_or_default()) {
                ("abc.abstractmethod", _) => {}
                _ if self.is_transparent(outer, decorator) => {}
                _ if !is_method => role.is_wrapped = true,
                ("builtins.staticmethod" | "abc.abstractstaticmethod", _) => role.receiver = Receiver::Static,
                ("builtins.classmethod" | "abc.abstractclassmethod", _) => role.receiver = Receiver::Class,
                // Many libraries carry their own `cached_property`.
                ("builtins.property" | "abc.abstractproperty" | "functools.cached_property", _)
                | (_, "cached_property" | "getter") => role.accessor = Some(Accessor::Get),
                (_, "setter") => role.accessor = Some(Accessor::Set),
                (_, "deleter") => role.accessor = Some(Accessor::Delete),
                _ => role.is_wrapped = true,
            }
        }

        if matches!(role.receiver, Receiver::Instance | Receiver::Class) {
            role.receiver_name = self.steady_first_parameter(function);
        }
        role
    }

    /// The first parameter, if it is positional and never assigned to.
    fn steady_first_parameter(&self, function: Place) -> Option<Symbol> {
        let (tree, &first) = (self.tree(function), self.parameters(function).first()?);
        let variable = self.scope(function).variables.get(&tree.declared(first))?;
        let is_steady = variable.bindings.len() == 1 && !variable.volatile;
        (is_steady && tree.kind(first) == Kind::Parameter(Passing::Positional)).then(|| tree.declared(first))
    }

    /// What `@name` or `@name(...)` names.
    pub fn decorator_target(&self, place: Place, decorator: Id) -> Target {
        let tree = self.tree(place);
        self.resolve(place, if tree.kind(decorator) == Kind::Call { tree.first(decorator) } else { decorator })
    }

    pub(super) fn is_transparent(&self, place: Place, decorator: Id) -> bool {
        match self.decorator_target(place, decorator) {
            Target::Library(name) => TRANSPARENT.contains(&name.as_str()),
            Target::Function(function) => {
                self.tree(place).kind(decorator) != Kind::Call && self.returns_its_argument(function)
            }
            _ => false,
        }
    }

    /// Whether a decorator sets attributes by computed names on what it is given.
    pub(super) fn adds_members(&self, place: Place, decorator: Id) -> bool {
        let Target::Function(function) = self.decorator_target(place, decorator) else { return false };
        let (Unit { tree, scopes, .. }, argument) = (self.unit(function), self.steady_first_parameter(function));
        let mut computed =
            scopes.stores.iter().filter(|store| store.scope == function.scope && store.name == "__dict__");
        argument.is_some() && computed.any(|store| tree.name(store.object) == argument)
    }

    /// Whether a decorator only marks or registers what it is given.
    fn returns_its_argument(&self, function: Place) -> bool {
        let tree = self.tree(function);
        let [_, decorators, _, _, body] = tree.parts(self.scope(function).node);
        let Some(argument) = self.steady_first_parameter(function) else { return false };
        let mut returns = tree.descendants(body).filter(|&node| tree.kind(node) == Kind::Return).peekable();
        tree.children(decorators).is_empty()
            && returns.peek().is_some()
            && returns.all(|node| tree.name(tree.first(node)) == Some(argument))
    }
}
