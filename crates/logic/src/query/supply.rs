//! Whether it is the program itself that supplies a zero.

use polystat_model::MethodId;
use rustc_hash::FxHashMap;

use crate::machine::{Facet, Machine};
use crate::term::{Binary, Node, Source, Term};

/// Where a zero divisor comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// Constants, counters, emptied collections and random numbers.
    Program,
    /// The same, if a filter that is not understood lets nothing through.
    Filter,
    /// A quotient that truncates to zero.
    Truncation,
    /// The code tests the value for zero, so it expects one.
    Tested,
    /// A free attribute of EO, or an argument that only an outside caller could give.
    Caller,
}

/// Builds the condition under which a value is made of nothing but what the program supplies.
pub struct Supplied<'a, 'm> {
    pub machine: &'a mut Machine<'m>,
    /// What takes the place of the receiver's state.
    pub replaced: &'a FxHashMap<Term, Term>,
    pub supply: Supply,
    /// The methods whose tests for zero count.
    pub testers: &'a [MethodId],
    pub done: FxHashMap<Term, Term>,
}

impl Supplied<'_, '_> {
    /// When a divisor is supplied. A test for zero vouches for the value tested, and for a length less
    /// a constant, where the test was for the wrong size.
    pub fn divisor(&mut self, divisor: Term) -> Term {
        if self.supply != Supply::Tested {
            return self.when(divisor);
        }
        let machine = &*self.machine;
        let is_tested = |value: Term| self.testers.iter().any(|&method| machine.tested.contains(&(value, method)));
        let is_short = match machine.terms.node(divisor) {
            Node::Binary(Binary::Add, length, by) if machine.terms.range(by).high < 0 => {
                machine.steps(length).last() == Some(&Facet::Length)
                    && (is_tested(length) || is_tested(machine.subject_of(length)))
            }
            _ => false,
        };
        Term::of((is_tested(divisor) || is_short) && self.is_whole(divisor))
    }

    fn when(&mut self, value: Term) -> Term {
        if let Some(&known) = self.done.get(&value) {
            return known;
        }
        let machine = &*self.machine;
        let result = match machine.terms.node(value) {
            _ if self.supply == Supply::Caller => Term::TRUE,
            Node::Int(_) => Term::TRUE,
            Node::Variable(_) => match self.replaced.get(&value) {
                Some(&replacement) if replacement != value => self.when(replacement),
                _ => Term::of(machine.terms.sources(value) == Source::CHANCE),
            },
            Node::Binary(Binary::Add, _, by)
                if machine.resized.contains(&value) && machine.terms.range(by).high < 0 =>
            {
                Term::TRUE
            }
            Node::Ite(condition, yes, no) => {
                let (yes, no) = (self.when(yes), self.when(no));
                self.machine.terms.ite(condition, yes, no)
            }
            Node::Wrap { value: inner, .. } => {
                // A zero that only overflow gives is no more the program's than any other wild value.
                let (supplied, same) = (self.when(inner), self.machine.terms.equal(inner, value));
                let constant = Term::of(self.machine.terms.sources(inner).is_empty());
                let plain = self.machine.terms.or(constant, same);
                self.machine.terms.and(supplied, plain)
            }
            Node::Binary(Binary::Mul, a, b) => {
                let (first, second) = (self.zero(a), self.zero(b));
                let (either, both) = (self.machine.terms.or(first, second), self.both(a, b));
                self.machine.terms.or(either, both)
            }
            Node::Binary(Binary::Div | Binary::FloorDiv, dividend, divisor) => {
                let (zero, both) = (self.zero(dividend), self.both(dividend, divisor));
                let truncates = self.supply == Supply::Truncation && self.is_whole(value)
                    // A constant shared out among a constructor's argument is rarely meant to run short.
                    && self.machine.terms.sources(divisor) != Source::SETUP
                    && !(self.machine.terms.constant(dividend).is_some() && self.is_kept_argument(divisor));
                let terms = &mut self.machine.terms;
                let (some, positive) = (terms.less(Term::ZERO, dividend), terms.less(Term::ZERO, divisor));
                let small = if truncates { terms.and(some, positive) } else { Term::FALSE };
                let exact = terms.or(zero, both);
                terms.or(exact, small)
            }
            Node::Binary(_, a, b) => self.both(a, b),
            _ => Term::FALSE,
        };
        self.done.insert(value, result);
        result
    }

    /// Whether a value is a field that holds an argument of the constructor.
    fn is_kept_argument(&self, value: Term) -> bool {
        self.replaced.get(&value).is_some_and(|&held| self.machine.terms.sources(held) == Source::SETUP)
    }

    /// Whether a value takes nothing from inside an argument.
    fn is_whole(&self, value: Term) -> bool {
        !self.machine.terms.variables([value]).into_iter().any(|variable| self.machine.is_inside_argument(variable))
    }

    fn both(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = (self.when(a), self.when(b));
        self.machine.terms.and(a, b)
    }

    fn zero(&mut self, value: Term) -> Term {
        let (supplied, is_zero) = (self.when(value), self.machine.terms.equal(value, Term::ZERO));
        self.machine.terms.and(supplied, is_zero)
    }
}
