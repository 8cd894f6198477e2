//! Finds what a variable stands for in another state: a new object, or the next round of a cycle.

use polystat_model::Type;

use super::store::Slot;
use super::{Facet, Heap, Machine, Path, State};
use crate::term::{Node, Source, Term};

/// The values that the paths of variables start from.
pub struct Roots<'a> {
    pub receiver: Term,
    /// `None` leaves the parameters as they are.
    pub arguments: Option<&'a [Term]>,
    pub heap: &'a Heap,
    /// Static fields and plain EO objects are as they were before anything ran.
    pub at_start: bool,
}

impl Machine<'_> {
    /// The variable at the start of a path, and the first step from it.
    pub fn root_of(&self, variable: Term) -> (Term, Option<Facet>) {
        match self.info(variable).map(|info| info.path) {
            Some(Path::Facet(parent, facet)) => match self.root_of(parent) {
                (root, None) => (root, Some(facet)),
                found => found,
            },
            _ => (variable, None),
        }
    }

    /// The steps from the start of a path to a variable.
    pub fn steps(&self, variable: Term) -> Vec<Facet> {
        let Some(Path::Facet(owner, facet)) = self.info(variable).map(|info| info.path) else { return Vec::new() };
        let mut steps = self.steps(owner);
        steps.push(facet);
        steps
    }

    /// The value that a variable is, or is the nullness, identity, kind or length of.
    pub fn subject_of(&self, variable: Term) -> Term {
        match self.info(variable).map(|info| info.path) {
            Some(Path::Facet(owner, Facet::IsNull | Facet::Identity | Facet::Kind | Facet::Length)) => owner,
            _ => variable,
        }
    }

    /// Whether a variable lies inside an argument, where an invariant that we do not know may bind it.
    pub fn is_inside_argument(&self, variable: Term) -> bool {
        self.terms.sources(variable).intersects(Source::INPUT | Source::SETUP)
            && !self.steps(self.subject_of(variable)).is_empty()
            && self.info(self.root_of(variable).0).is_some_and(|root| matches!(root.path, Path::Parameter(..)))
    }

    /// Whether the way here depends on state that unknown code has had since. A round that goes on from here, as those
    /// of a parser do once it has read a token, cannot be shown to find that state unchanged.
    pub(super) fn has_lost_track(&mut self, state: &State) -> bool {
        let roots = Roots { receiver: self.receiver, arguments: None, heap: &state.heap, at_start: false };
        self.terms.variables_from(Source::STATE, [state.path]).into_iter().any(|variable| {
            let now = self.project(variable, &roots);
            !self.terms.seems_settled(now)
        })
    }

    /// The integer that takes the place of `variable`.
    pub fn project(&mut self, variable: Term, roots: &Roots<'_>) -> Term {
        let value = self.locate(variable, roots);
        self.magnitude(value, roots.heap, 8)
    }

    /// The integer of a value of no known type: a number's own, and a collection's length.
    fn magnitude(&mut self, value: Term, heap: &Heap, depth: u32) -> Term {
        match self.terms.node(value) {
            Node::Null => Term::ZERO,
            Node::Object(_) | Node::Text(_) => self.read(value, Slot::Length, heap),
            Node::Variable(_)
                if heap.get(value, Slot::Length).or(heap.get(value, Slot::Epoch)).is_some()
                    && !self.is_scalar(value) =>
            {
                self.read(value, Slot::Length, heap)
            }
            Node::Ite(condition, yes, no) if depth > 0 => {
                let [yes, no] = [yes, no].map(|arm| self.magnitude(arm, heap, depth - 1));
                self.terms.ite(condition, yes, no)
            }
            _ => self.integer(value),
        }
    }

    fn locate(&mut self, variable: Term, roots: &Roots<'_>) -> Term {
        let (parent, facet) = match self.info(variable).map(|info| info.path) {
            Some(Path::Receiver) => return roots.receiver,
            Some(Path::Instance(class)) if roots.at_start => return self.blank(Some(class)),
            Some(Path::Parameter(_, index)) => {
                let argument = roots.arguments.map_or(Some(variable), |arguments| arguments.get(index).copied());
                return argument.filter(|&argument| argument != Term::UNSET).unwrap_or_else(|| self.unknown(Type::Any));
            }
            Some(Path::Facet(parent, facet)) => (self.locate(parent, roots), facet),
            _ => return variable,
        };
        match facet {
            Facet::IsNull => self.is_null(parent),
            Facet::Length => self.read(parent, Slot::Length, roots.heap),
            Facet::Field(name) => self.read(parent, Slot::Field(name), roots.heap),
            Facet::Element(index) => self.element(parent, index, roots.heap),
            Facet::Identity => self.identity(parent),
            Facet::Kind => self.kind_code(parent),
        }
    }

    fn identity(&mut self, value: Term) -> Term {
        match self.terms.node(value) {
            Node::Null => Term::ZERO,
            Node::Text(_) => self.identity_of(value),
            _ if value == self.receiver && self.identities.contains(&value) => self.identity_of(value),
            Node::Object(_) if self.object(value).is_some_and(|made| made.constant.is_some()) => {
                self.identity_of(value)
            }
            _ => self
                .facets
                .get(&(value, Facet::Identity, Term::ZERO))
                .copied()
                .unwrap_or_else(|| self.unknown(Type::Number)),
        }
    }

    /// The variable that says whether another is `null`, if the code asks.
    pub fn null_facet(&self, variable: Term) -> Option<Term> {
        self.facets.get(&(variable, Facet::IsNull, Term::ZERO)).copied()
    }

    /// Whether the code asks for the length of a variable, which then is a collection.
    pub fn is_measured(&self, variable: Term) -> bool {
        self.facets.contains_key(&(variable, Facet::Length, Term::ZERO))
    }
}
