//! When two values are the same.

use polystat_model::Type;

use super::store::Slot;
use super::values::Projection;
use super::{Facet, Heap, Machine};
use crate::term::{Node, Range, Sort, Source, Term};

/// An enumeration with more constants than this is taken for any other class.
const MAX_INSTANCES: usize = 24;

impl Machine<'_> {
    /// Identity, or with `by_value` whatever the values' own classes mean by equality.
    pub(super) fn same(&mut self, a: Term, b: Term, by_value: bool) -> Term {
        // The number 0 equals `false`, but is not that object.
        let is_number = matches!(self.terms.node(a), Node::Int(_))
            || self.info(a).is_some_and(|info| info.declared == Type::Number);
        if !by_value && is_number && matches!(b, Term::TRUE | Term::FALSE) {
            return Term::FALSE;
        }
        if self.is_scalar(a) && self.is_scalar(b) {
            let (a, b) = (self.integer(a), self.integer(b));
            return self.terms.equal(a, b);
        }
        if !by_value && matches!(b, Term::TRUE | Term::FALSE) {
            self.flags.insert(a);
        }
        self.project_each(Projection::Same(b, by_value), a)
    }

    /// Whether a value is certainly a number or a boolean.
    pub fn is_scalar(&self, value: Term) -> bool {
        match self.terms.node(value) {
            Node::Variable(number) => {
                !matches!(self.variables[number as usize].declared, Type::Text | Type::Instance(_) | Type::Any)
            }
            Node::Ite(_, yes, no) => {
                [yes, no].iter().all(|&arm| !matches!(self.terms.node(arm), Node::Ite(..)) && self.is_scalar(arm))
            }
            Node::Float(_) | Node::Ratio(..) => true,
            _ => self.terms.sort(value) != Sort::Other,
        }
    }

    pub(super) fn single_same(&mut self, a: Term, b: Term, by_value: bool) -> Term {
        let is_fixed = |machine: &Self, value| {
            matches!(machine.terms.node(value), Node::Text(_))
                || machine.object(value).is_some_and(|o| o.constant.is_some())
        };
        let (a, b) = if self.info(b).is_some() || a == Term::NULL { (b, a) } else { (a, b) };
        match self.info(a) {
            _ if a == b => Term::TRUE,
            _ if a == Term::NULL || b == Term::NULL => self.is_null(if a == Term::NULL { b } else { a }),
            _ if self.is_scalar(b) && (self.is_scalar(a) || self.info(a).is_some()) => {
                let is_null = self.is_null(a);
                let (a, b) = (self.integer(a), self.integer(b));
                let equal = self.terms.equal(a, b);
                self.terms.and_not(equal, is_null)
            }
            Some(left) if !by_value && left.exact.is_some() && matches!(self.terms.node(b), Node::Text(_)) => {
                Term::FALSE
            }
            Some(_) if is_fixed(self, b) && !self.is_scalar(a) => self.is_identical(a, b),
            Some(left)
                if by_value
                    && left.declared == Type::Any
                    && self.info(b).is_some_and(|right| right.declared == Type::Any) =>
            {
                self.terms.equal(a, b)
            }
            _ if matches!((self.terms.node(a), self.terms.node(b)), (Node::Text(_), Node::Text(_))) => Term::FALSE,
            None if !by_value && self.object(a).zip(self.object(b)).is_some_and(|(a, b)| !a.is_text && !b.is_text) => {
                Term::FALSE
            }
            _ => self.may_be_same(a, b, by_value),
        }
    }

    /// An unknown, but for what `null` decides. A witness may also choose an argument other than the receiver.
    fn may_be_same(&mut self, a: Term, b: Term, by_value: bool) -> Term {
        let unknown = self.unknown_truth();
        let (a, b) = if a == self.receiver { (b, a) } else { (a, b) };
        let is_argument =
            |value| self.info(value).is_some_and(|info| info.nullable) && self.terms.sources(value) == Source::INPUT;
        if is_argument(a) && b == self.receiver && !by_value {
            let is_receiver = self.is_identical(a, b);
            return self.terms.and(is_receiver, unknown);
        }
        if !is_argument(a) && !is_argument(b) {
            return unknown;
        }
        let (first, second) = (self.is_null(a), self.is_null(b));
        let both_present = self.terms.and_not(unknown, second);
        self.terms.ite(first, second, both_present)
    }

    /// The number of a string or a constant among those that variables are compared with.
    pub(super) fn identity_of(&mut self, fixed: Term) -> Term {
        *self.identity_numbers.entry(fixed).or_insert_with(|| {
            self.identities.push(fixed);
            self.terms.int(self.identities.len() as i128)
        })
    }

    /// The string or the name of the constant that an identity stands for.
    pub fn identified(&self, identity: i128) -> Option<String> {
        let &fixed = self.identities.get(usize::try_from(identity - 1).ok()?)?;
        match self.terms.node(fixed) {
            Node::Text(text) => Some(format!("{:?}", text.as_str())),
            _ => Some(self.model.short_name(self.object(fixed)?.constant?)),
        }
    }

    pub(super) fn is_identical(&mut self, variable: Term, fixed: Term) -> Term {
        let (identity, is_new) = self.fixed_facet(variable, Facet::Identity, Range::LENGTH);
        let code = self.identity_of(fixed);
        let (equal, is_null) = (self.terms.equal(identity, code), self.is_null(variable));
        if let Node::Text(_) = self.terms.node(fixed) {
            let [own, theirs] = [variable, fixed].map(|text| self.read(text, Slot::Length, &Heap::default()));
            let as_long = self.terms.equal(own, theirs);
            let fact = self.terms.implies(equal, as_long);
            self.facts.push(fact);
        }
        let instances = if is_new && fixed != self.receiver { self.instances_of(variable) } else { Vec::new() };
        if !instances.is_empty() {
            let fact = instances.into_iter().fold(Term::FALSE, |any, instance| {
                let code = self.identity_of(instance);
                let is_it = self.terms.equal(identity, code);
                self.terms.or(any, is_it)
            });
            self.facts.push(fact);
        }
        self.terms.and_not(equal, is_null)
    }

    /// All the values that a variable of an enumerated class can have.
    pub(super) fn instances_of(&mut self, variable: Term) -> Vec<Term> {
        let Some(Type::Instance(Some(class))) = self.info(variable).map(|info| info.declared) else {
            return Vec::new();
        };
        let constants = self.only_instances.entry(class).or_insert_with(|| self.model.only_instances(class));
        let constants = if constants.len() <= MAX_INSTANCES { constants.clone() } else { Vec::new() };
        constants.into_iter().map(|constant| self.constant(constant)).collect()
    }
}
