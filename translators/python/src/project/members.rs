//! What one class declares by itself.

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use super::{Accessor, Place, Project, Receiver, Target};
use crate::scopes::{Origin, ScopeId, ScopeKind, Store, Variable};
use crate::syntax::{Id, Kind, Operator, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    /// A function defined under this name, or under another one, as in `__radd__ = __add__`.
    Method(Place),
    /// Either accessor may be inherited, as with `@Base.size.setter`.
    Property {
        getter: Option<Place>,
        setter: Option<Place>,
    },
    Class(Place),
    /// A class variable with the value of that expression.
    Value(Id),
    /// Only annotated.
    Declared,
    /// A method behind an unknown decorator, or whatever else is not understood.
    Opaque,
    /// A member of a library's model.
    Modelled {
        is_abstract: bool,
    },
}

#[derive(Default)]
pub struct Outline {
    pub members: FxHashMap<Symbol, Member>,
    /// The attributes that its methods assign on their receiver, each with its first assignment.
    pub assigned: FxHashMap<Symbol, Id>,
    /// For each of those, the first expression that is assigned to it, and where that stands.
    pub first_values: FxHashMap<Symbol, (Place, Id)>,
    /// The prefix and the suffix of each name that they compute for one, as in `setattr(self, f"_{key}", value)`.
    pub affixes: Vec<[&'static str; 2]>,
    /// The `@dataclass` decorator.
    pub dataclass: Option<Id>,
    /// It has a decorator that is not understood.
    pub is_wrapped: bool,
    pub is_protocol: bool,
    pub has_metaclass: bool,
    /// The metaclass, if it is in the input.
    pub metaclass: Option<Place>,
    pub has_total_ordering: bool,
}

impl Outline {
    fn assign(&mut self, tree: &Tree, place: Place, store: &Store) {
        if let (Kind::Call, &[_, _, name, _]) = (tree.kind(store.at), tree.children(store.at)) {
            self.affixes.extend(affixes(tree, name).filter(|affixes| *affixes != ["", ""]));
        }
        self.assigned.entry(store.name).or_insert(store.at);
        if let Some(value) = store.value {
            self.first_values.entry(store.name).or_insert((place, value));
        }
    }
}

/// The text that a computed string is sure to start with, and to end with.
fn affixes(tree: &Tree, string: Id) -> Option<[&'static str; 2]> {
    let text = |part: Id| tree.text(part).map_or("", Symbol::as_str);
    let around =
        |template: &'static str, open, close| Some([template.split_once(open)?.0, template.rsplit_once(close)?.1]);
    match (tree.kind(string), tree.children(string)) {
        (Kind::Format, &[first, .., last]) => Some([first, last].map(text)),
        (Kind::Chain, &[first, step]) if tree.kind(step) == Kind::Step(Operator::Mod) => around(text(first), "%", "%s"),
        (Kind::Chain, [first, steps @ ..]) if steps.iter().all(|&it| tree.kind(it) == Kind::Step(Operator::Add)) => {
            Some([*first, tree.first(*steps.last()?)].map(text))
        }
        (Kind::Call, &[callee, ..]) if tree.kind(callee) == Kind::Attribute("format".into()) => {
            around(text(tree.first(callee)), "{", "}")
        }
        _ => None,
    }
}

impl Project<'_> {
    /// Those of the file in hand.
    pub(super) fn read_outlines(&self) -> FxHashMap<ScopeId, Outline> {
        let mut outlines = self.table(ScopeKind::Class, Self::read_outline);
        for store in &self.whole_unit(self.own).scopes.stores {
            let place = Place { unit: self.own, scope: store.scope };
            if let Some(method) = self.receiver_owner(place, store.object) {
                outlines
                    .entry(self.parent(method).scope)
                    .and_modify(|outline| outline.assign(self.tree(place), place, store));
            }
        }
        outlines
    }

    fn read_outline(&self, class: Place) -> Outline {
        let (tree, scope, outer) = (self.tree(class), self.scope(class), self.parent(class));
        let [_, decorators, arguments] = tree.parts(scope.node);
        let arguments = tree.children(arguments);
        let metaclass = tree.keyword(arguments, "metaclass");
        let mut outline = Outline {
            members: scope.variables.iter().map(|(&name, it)| (name, self.read_member(class, it))).collect(),
            is_protocol: arguments.iter().any(|&base| self.resolve_class(outer, base).is("typing.Protocol")),
            has_metaclass: metaclass.is_some_and(|metaclass| !self.resolve(outer, metaclass).is("abc.ABCMeta")),
            metaclass: metaclass
                .and_then(|it| if let Target::Class(own) = self.resolve(outer, it) { Some(own) } else { None }),
            ..Outline::default()
        };
        for &decorator in tree.children(decorators) {
            match self.decorator_target(outer, decorator).library() {
                Some("dataclasses.dataclass") => outline.dataclass = Some(decorator),
                Some("functools.total_ordering") => outline.has_total_ordering = true,
                _ => {
                    outline.is_wrapped |= !self.is_transparent(outer, decorator) || self.adds_members(outer, decorator)
                }
            }
        }
        outline
    }

    fn read_member(&self, class: Place, variable: &Variable) -> Member {
        let mut member = Member::Declared;
        for binding in &variable.bindings {
            let earlier = member;
            member = match binding.origin {
                Origin::Definition(scope) if self.scope(class.at(scope)).kind == ScopeKind::Class => {
                    Member::Class(class.at(scope))
                }
                Origin::Definition(scope) => self.defined(class.at(scope), earlier),
                Origin::Value(value) => self.assigned(class, value),
                _ => Member::Opaque,
            };
            let adds_accessor = matches!((earlier, member),
                (Member::Property { getter: old, .. }, Member::Property { getter: new, .. }) if old == new);
            if !binding.certain && earlier != Member::Declared && !adds_accessor {
                member = Member::Opaque;
            }
        }
        member
    }

    fn defined(&self, function: Place, earlier: Member) -> Member {
        let role = self.role(function);
        let (getter, setter) = match earlier {
            Member::Property { getter, setter } => (getter, setter),
            _ => (None, None),
        };
        match role.accessor {
            Some(Accessor::Set | Accessor::Delete) if earlier == Member::Opaque => earlier,
            Some(Accessor::Set) => Member::Property { getter, setter: (!role.is_wrapped).then_some(function) },
            Some(Accessor::Delete) => Member::Property { getter, setter },
            _ if role.is_wrapped || role.receiver == Receiver::None => Member::Opaque,
            Some(Accessor::Get) => Member::Property { getter: Some(function), setter },
            None => Member::Method(function),
        }
    }

    fn assigned(&self, class: Place, value: Id) -> Member {
        let tree = self.tree(class);
        let method = |expression: Id| match self.resolve(class, expression) {
            Target::Function(function) => {
                let role = self.role(function);
                (role.receiver != Receiver::None && role.accessor.is_none() && !role.is_wrapped).then_some(function)
            }
            _ => None,
        };
        if let (Kind::Call, [callee, arguments @ ..]) = (tree.kind(value), tree.children(value))
            && self.resolve(class, *callee).is("builtins.property")
        {
            let accessor = |index: usize, name| tree.keyword(arguments, name).or(arguments.get(index).copied());
            return match accessor(0, "fget").and_then(method) {
                None => Member::Opaque,
                getter => Member::Property { getter, setter: accessor(1, "fset").and_then(method) },
            };
        }
        method(value).map_or(Member::Value(value), Member::Method)
    }
}
