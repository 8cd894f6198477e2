//! The ways in which a program makes a bad value, each as a condition on the terms of a run.

use std::cell::Cell;

use polystat_model::{Action, Failure, MethodId};
use rustc_hash::FxHashMap;

use crate::Facts;
use crate::machine::{Machine, Site, Summary, Test};
use crate::term::{Binary, Node, Sort, Source, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Constants, and so counters and collections, and random numbers. The others only make zeros.
    Constant,
    Test,
    Truncation,
    Clamp,
    NearMiss,
    /// The size of an argument.
    Size,
    /// Any argument.
    Outside,
}

impl Origin {
    pub fn fact(self) -> Facts {
        match self {
            Self::Constant => Facts::CONSTANT,
            Self::Test => Facts::TESTED,
            Self::Truncation => Facts::TRUNCATED,
            Self::Clamp => Facts::CLAMPED,
            Self::NearMiss => Facts::NEAR_MISS,
            Self::Size => Facts::OUTSIDE | Facts::SIZE,
            Self::Outside => Facts::OUTSIDE,
        }
    }
}

/// Builds the condition under which a value has a certain origin.
pub struct Supply<'a, 'm> {
    pub machine: &'a mut Machine<'m>,
    pub summary: &'a Summary,
    /// What takes the place of the receiver's state.
    pub replaced: &'a FxHashMap<Term, Term>,
    pub origin: Origin,
    pub sink: Site,
    /// The methods whose tests count.
    pub testers: &'a [MethodId],
    /// Gets the test that the origin rests on, and what else is learnt on the way.
    pub notes: &'a Cell<(Option<Test>, Facts)>,
    pub made: FxHashMap<Term, Term>,
    pub zeros: FxHashMap<Term, Term>,
}

impl Supply<'_, '_> {
    pub fn of(&mut self, value: Term) -> Term {
        match self.origin {
            Origin::Constant => self.made(value),
            Origin::Outside => Term::of(self.machine.terms.sources(value).contains(Source::INPUT)),
            _ => self.zero(value),
        }
    }

    fn replacement(&self, value: Term) -> Option<Term> {
        self.replaced.get(&value).copied().filter(|&replacement| replacement != value)
    }

    /// When a value is made of nothing but what the program supplies.
    fn made(&mut self, value: Term) -> Term {
        if let Some(&known) = self.made.get(&value) {
            return known;
        }
        let machine = &*self.machine;
        let result = match machine.terms.node(value) {
            Node::Int(_) | Node::Bool(_) | Node::Null | Node::Text(_) | Node::Float(_) | Node::Object(_) => Term::TRUE,
            // An argument that is left out is its default.
            Node::Unset => Term::TRUE,
            Node::Variable(_) => match self.replacement(value) {
                Some(replacement) => self.made(replacement),
                None => Term::of(machine.terms.sources(value) == Source::CHANCE),
            },
            Node::Binary(Binary::Add, _, by)
                if machine.resized.contains(&value) && machine.terms.range(by).high < 0 =>
            {
                Term::TRUE
            }
            Node::Ite(condition, yes, no) => {
                let (yes, no) = (self.made(yes), self.made(no));
                self.machine.terms.ite(condition, yes, no)
            }
            Node::Wrap { value: inner, .. } => {
                let made = self.made(inner);
                self.without_overflow(made, inner, value)
            }
            Node::Binary(op, a, b) => {
                let (first, second) = (self.made(a), self.made(b));
                let absorbing = match op {
                    Binary::Mul => &[(first, a), (second, b)][..],
                    Binary::Div | Binary::FloorDiv => &[(first, a)],
                    _ => &[],
                };
                let terms = &mut self.machine.terms;
                absorbing.iter().fold(terms.and(first, second), |any, &(made, operand)| {
                    let is_zero = terms.equal(operand, Term::ZERO);
                    let decides = terms.and(made, is_zero);
                    terms.or(any, decides)
                })
            }
            _ => Term::FALSE,
        };
        self.made.insert(value, result);
        result
    }

    /// A zero that only overflow gives is no more the program's than any other wild value.
    fn without_overflow(&mut self, condition: Term, inner: Term, wrapped: Term) -> Term {
        let terms = &mut self.machine.terms;
        let same = if terms.sources(inner).is_empty() { Term::TRUE } else { terms.equal(inner, wrapped) };
        terms.and(condition, same)
    }

    /// When a value is zero by the origin, itself or through a factor or a numerator.
    fn zero(&mut self, value: Term) -> Term {
        if let Some(&known) = self.zeros.get(&value) {
            return known;
        }
        let mut result = self.makes_zero(value);
        let through = match self.machine.terms.node(value) {
            _ if result == Term::TRUE => Term::FALSE,
            Node::Variable(_) => self.replacement(value).map_or(Term::FALSE, |replacement| self.zero(replacement)),
            Node::Ite(condition, yes, no) => {
                let (yes, no) = (self.zero(yes), self.zero(no));
                self.machine.terms.ite(condition, yes, no)
            }
            Node::Wrap { value: inner, .. } | Node::Binary(Binary::Div | Binary::FloorDiv, inner, _) => {
                self.zero(inner)
            }
            Node::Binary(Binary::Mul, a, b) => {
                let (a, b) = (self.zero(a), self.zero(b));
                self.machine.terms.or(a, b)
            }
            _ => Term::FALSE,
        };
        if result != Term::FALSE {
            let is_zero = self.machine.terms.equal(value, Term::ZERO);
            result = self.machine.terms.and(result, is_zero);
        }
        let result = self.machine.terms.or(result, through);
        self.zeros.insert(value, result);
        result
    }

    /// When the outermost operation of a value that is zero makes it so by the origin.
    fn makes_zero(&mut self, value: Term) -> Term {
        let machine = &*self.machine;
        match (self.origin, machine.terms.node(value)) {
            _ if machine.terms.sort(value) != Sort::Integer || machine.terms.constant(value).is_some() => Term::FALSE,
            (Origin::Test, _) => Term::of(self.is_tested(value)),
            (Origin::Size, _) => Term::of(self.machine.is_size(value) && machine.terms.sources(value) == Source::INPUT),
            (Origin::Truncation, Node::Binary(Binary::Div | Binary::FloorDiv, dividend, unit)) => {
                if machine.terms.constant(dividend).is_some() {
                    self.notes.set((None, Facts::CONSTANT_SHARED));
                }
                let terms = &mut self.machine.terms;
                let (some, too_few) = (terms.less(Term::ZERO, dividend), terms.less(dividend, unit));
                terms.and(some, too_few)
            }
            (Origin::Clamp, Node::Ite(condition, yes, no)) if machine.terms.node(condition) == Node::Less(yes, no) => {
                let limit = [(yes, no), (no, yes)].into_iter().find(|&(size, _)| self.machine.is_size(size));
                limit.map_or(Term::FALSE, |(_, wanted)| self.machine.terms.less(Term::ZERO, wanted))
            }
            (Origin::NearMiss, Node::Binary(Binary::Add, tested, by)) if machine.terms.constant(by) == Some(-1) => {
                Term::of(self.is_tested(tested))
            }
            (Origin::NearMiss, Node::Binary(Binary::Sub, a, b)) => {
                Term::of(self.are_checked_in_order(a, b) && !self.is_worked_out_by_library(value))
            }
            _ => Term::FALSE,
        }
    }

    /// Whether the code tells a value from zero, or the collection that it is the size of from an empty one.
    pub fn is_tested(&self, value: Term) -> bool {
        let is_about = |tested: Term| match self.machine.terms.node(tested) {
            // The value may be one of several that a variable holds.
            Node::Ite(_, yes, no) if self.origin == Origin::NearMiss => [tested, yes, no].contains(&value),
            _ => tested == value || (self.machine.is_size(value) && tested == self.machine.subject_of(value)),
        };
        // A helper allows for a zero on behalf of all its callers, and so vouches for none of them.
        let is_own = |test: &Test| {
            self.testers.contains(&test.method) && !self.machine.model.body(test.method).is_inlined(test.expr)
        };
        let is_incidental = |test: &Test| {
            let body = self.machine.model.body(test.method);
            let may_be_negative = self.machine.terms.range(value).low < 0 && self.machine.info(value).is_some();
            let comes_first = self.sink.method != test.method || test.expr < self.sink.expr;
            !body.is_case_for_zero(test.expr, may_be_negative) || (comes_first && body.returns_by(test.expr))
        };
        let tests = self.summary.record.tests.iter().filter(|test| is_about(test.value) && is_own(test));
        let Some(&test) = tests.min_by_key(|test| is_incidental(test)) else { return false };
        let incidental = self.origin == Origin::Test && is_incidental(&test);
        self.notes.set((Some(test), if incidental { Facts::INCIDENTAL } else { Facts::empty() }));
        true
    }

    /// A library's checks are about its own work, and are no guard of what its caller does with the result.
    fn is_worked_out_by_library(&self, value: Term) -> bool {
        let (model, terms) = (self.machine.model, &self.machine.terms);
        let is_it =
            |it: Term| it == value || matches!(terms.node(it), Node::Wrap { value: inner, .. } if inner == value);
        let mut sites = self.summary.record.events.iter().filter(|event| is_it(event.value)).map(|event| event.site);
        let made = sites.find(|site| matches!(model.body(site.method)[site.expr].action, Action::Arithmetic(..)));
        made.is_some_and(|site| !model.is_input(&model[site.method].origin))
    }

    /// Whether the code throws on the two values being in the wrong order.
    fn are_checked_in_order(&self, a: Term, b: Term) -> bool {
        let terms = &self.machine.terms;
        let orders = |term: Term| [Node::Less(a, b), Node::Less(b, a)].contains(&terms.node(term));
        let checks = self.summary.faults.iter().filter(|fault| fault.failure != Failure::Division);
        checks
            .filter_map(|fault| terms.links(fault.when).next())
            .any(|test| terms.closure([test]).into_iter().any(orders))
    }
}
