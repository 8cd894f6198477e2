//! The built-in rules, whose end result is the normal form. At most one applies at the root of a term.

use polystat_eo::deeper;
use rustc_hash::FxHashMap;

use crate::store::Bindings;
use crate::term::{Binding, Label, Name, Node, Value};
use crate::{Result, Store, Term};

/// Up to this size, rewriting a shared term again is quicker than remembering the result.
const CHEAP_TO_REDO: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Law {
    /// An argument whose position is that of a void takes the void's name.
    Alpha,
    /// An argument whose position is past the last attribute gives `⊥`.
    Amiss,
    /// A normal argument with no free `ξ` moves into the void that it names.
    Copy,
    /// `⊥` swallows a named argument.
    Dc,
    /// `⊥` swallows a positional argument.
    Dca,
    /// `⊥` swallows a dispatch.
    Dd,
    /// A formation with both data and an atom is `⊥`.
    Dl,
    /// Taking an attribute in normal form gives its value, with the formation as `ρ` and the rest of it for `ξ`.
    Dot,
    /// An argument that names no attribute gives `⊥`.
    Miss,
    /// Taking a void gives `⊥`.
    Null,
    /// An argument that names an attached attribute other than `ρ` gives `⊥`.
    Over,
    /// The same, by position.
    Overa,
    /// A second `ρ` is dropped.
    Stay,
    /// Taking an attribute that is absent gives `⊥`, unless a `φ` or an atom may yet supply it.
    Stop,
}

/// A set of laws.
#[derive(Clone, Copy)]
pub(crate) struct Laws(u16);

impl Laws {
    pub const NONE: Self = Self(0);

    pub fn of(law: Law) -> Self {
        Self(1 << law as u16)
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, law: Law) -> bool {
        self.0 & Self::of(law).0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

impl Law {
    /// In the order in which they are tried.
    pub const ALL: [Self; 14] = {
        use Law::*;
        [Alpha, Amiss, Copy, Dc, Dca, Dd, Dl, Dot, Miss, Null, Over, Overa, Stay, Stop]
    };

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The law that applies to the node as a whole.
    pub fn at(store: &Store, node: Node) -> Option<Self> {
        let find = |bindings: &[Binding], name| bindings.iter().find(|it| it.name == name).map(|it| it.value);
        match node {
            Node::Formation(run) => {
                find(store.run(run), Name::LAMBDA).and_then(|_| find(store.run(run), Name::DELTA)).map(|_| Self::Dl)
            }
            Node::Dispatch(Term::BOTTOM, _) => Some(Self::Dd),
            Node::Application(Term::BOTTOM, Label::Name(_), _) => Some(Self::Dc),
            Node::Application(Term::BOTTOM, ..) => Some(Self::Dca),
            Node::Dispatch(head, name) => {
                let bindings = store.formed(head)?;
                match find(bindings, name) {
                    Some(Value::Term(value)) => store.is_normal(value).then_some(Self::Dot),
                    Some(_) => Some(Self::Null),
                    None if find(bindings, Name::PHI).or(find(bindings, Name::LAMBDA)).is_some() => None,
                    None => Some(Self::Stop),
                }
            }
            Node::Application(head, Label::Name(name), argument) => match find(store.formed(head)?, name) {
                Some(Value::Void) => (store.is_normal(argument) && !store.is_relative(argument)).then_some(Self::Copy),
                Some(_) if name == Name::RHO => Some(Self::Stay),
                Some(_) => Some(Self::Over),
                None => Some(Self::Miss),
            },
            Node::Application(head, Label::Position(position), _) => match slot(store, store.formed(head)?, position) {
                Some(Binding { value: Value::Void, .. }) => Some(Self::Alpha),
                Some(Binding { name, .. }) => (name != Name::RHO).then_some(Self::Overa),
                None => Some(Self::Amiss),
            },
            _ => None,
        }
    }

    /// Applies the law wherever it applies now, and not to the places that this opens up.
    pub fn step(self, store: &mut Store, term: Term) -> Result<Term> {
        self.everywhere(store, term, &mut FxHashMap::default())
    }

    fn everywhere(self, store: &mut Store, term: Term, done: &mut FxHashMap<Term, Term>) -> Result<Term> {
        if !store.laws(term).has(self) {
            return Ok(term);
        }
        let is_large = store.size(term) > CHEAP_TO_REDO;
        if is_large && let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        store.spend(4)?;
        let applies = Self::at(store, store.node(term)) == Some(self);
        if applies && !matches!(self, Self::Alpha | Self::Copy | Self::Dot | Self::Stay) {
            return Ok(Term::BOTTOM);
        }
        // What a law looks at stays as it is when the same law is applied to the parts.
        let mut result = deeper(|| Store::map_parts(store, term, |store, part| self.everywhere(store, part, done)))?;
        if applies {
            result = self.contract(store, result)?;
        }
        done.extend(is_large.then_some((term, result)));
        Ok(result)
    }

    fn contract(self, store: &mut Store, term: Term) -> Result<Term> {
        let bindings_of = |store: &Store, head| Bindings::from_slice(store.formed(head).unwrap_or_default());
        Ok(match (self, store.node(term)) {
            (Self::Alpha, Node::Application(head, Label::Position(position), argument)) => {
                let void = store.formed(head).and_then(|bindings| slot(store, bindings, position));
                void.map_or(term, |void| store.apply(head, Label::Name(void.name), argument))
            }
            (Self::Copy, Node::Application(head, Label::Name(name), argument)) => {
                let mut bindings = bindings_of(store, head);
                bindings.iter_mut().filter(|it| it.name == name).for_each(|it| it.value = Value::Term(argument));
                store.sound_formation(&bindings)
            }
            (Self::Dot, Node::Dispatch(head, name)) => {
                let Some(Value::Term(mut value)) = store.attribute(head, name) else { return Ok(term) };
                if store.is_relative(value) {
                    let mut others = bindings_of(store, head);
                    others.retain(|binding| binding.name != name);
                    let context = store.formation(others)?;
                    value = contextualize(store, value, context)?;
                }
                store.apply(value, Label::Name(Name::RHO), head)
            }
            (Self::Stay, Node::Application(head, ..)) => head,
            _ => term,
        })
    }
}

/// The attribute that a positional argument is for. A program in braces may name one after the position.
fn slot(store: &Store, bindings: &[Binding], position: u32) -> Option<Binding> {
    let is_named = |it: &&Binding| store.text(it.name).strip_prefix('α').is_some_and(|n| n.parse() == Ok(position));
    let by_order = || bindings.iter().filter(|binding| !binding.name.is_asset()).nth(position as usize);
    bindings.iter().find(is_named).or_else(by_order).copied()
}

/// Puts `context` for each `ξ` that stands outside every formation.
pub(crate) fn contextualize(store: &mut Store, term: Term, context: Term) -> Result<Term> {
    fn walk(store: &mut Store, term: Term, context: Term, done: &mut FxHashMap<Term, Term>) -> Result<Term> {
        if term == Term::THIS {
            return Ok(context);
        }
        if !store.is_relative(term) {
            return Ok(term);
        }
        if let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        store.spend(8)?;
        let result = deeper(|| Store::map_parts(store, term, |store, part| walk(store, part, context, done)))?;
        done.insert(term, result);
        Ok(result)
    }
    walk(store, term, context, &mut FxHashMap::default())
}
