//! What each gate makes of the bounds of its parts and of its own.

use super::Search;
use super::circuit::{Gate, View};
use super::trail::{Bound, Conflict, Inequality, LOOSE, Place};
use crate::term::{Binary, Range};

/// A view that is tightened this often in a row may be going down a circle of inequalities, one step at a time.
const SUSPECT_CHANGES: usize = 3;
const MAX_CHANGES: usize = 6;

type Outcome = Result<(), Conflict>;

/// How many periods lie between a value and the one that it wraps round to.
pub fn turn(sized: Range, value: i128) -> i128 {
    (value - sized.low) >> (sized.high - sized.low + 1).trailing_zeros()
}

impl Search<'_> {
    #[inline(always)]
    pub(super) fn tighten(&mut self, bound: Bound, causes: &[Place]) -> Outcome {
        if self.trail.is_news(bound) { self.take(bound, None, causes) } else { Ok(()) }
    }

    #[inline(always)]
    fn affirm(&mut self, truth: View, causes: &[Place]) -> Outcome {
        if self.trail.holds(truth) { Ok(()) } else { self.trail.push((-truth, -1), None, causes) }
    }

    #[inline(always)]
    fn at_most(&mut self, view: View, summands: [View; 2], offset: i128, causes: &[Place]) -> Outcome {
        let bound = (view, self.trail.limit(summands[0]) + self.trail.limit(summands[1]) + offset);
        if self.trail.is_news(bound) {
            self.take(bound, Some(Inequality { summands, factors: [1; 2], offset }), causes)
        } else {
            Ok(())
        }
    }

    /// `a * factors[0] + gap <= b * factors[1]`
    fn order_multiples(&mut self, a: View, b: View, factors: [i64; 2], gap: i128, causes: &[Place]) -> Outcome {
        for (view, other, factors) in [(a, b, factors), (-b, -a, [factors[1], factors[0]])] {
            let product = self.trail.limit(other).checked_mul(factors[1].into()).filter(|it| it.abs() < LOOSE);
            let Some(product) = product else { continue };
            let bound = (view, (product - gap).div_euclid(factors[0].into()));
            if self.trail.is_news(bound) {
                self.take(bound, Some(Inequality { summands: [other, View::ZERO], factors, offset: -gap }), causes)?;
            }
        }
        Ok(())
    }

    /// Where a bound first held, if it does.
    fn known(&self, bound: Bound) -> Option<Place> {
        (self.trail.limit(bound.0) <= bound.1).then(|| self.trail.first_place(bound))
    }

    /// `a + gap <= b`
    #[inline(always)]
    fn order(&mut self, a: View, b: View, gap: i128, causes: &[Place]) -> Outcome {
        self.at_most(a, [b, View::ZERO], -gap, causes)?;
        self.at_most(-b, [-a, View::ZERO], -gap, causes)
    }

    fn take(&mut self, bound @ (view, limit): Bound, inequality: Option<Inequality>, causes: &[Place]) -> Outcome {
        let changes = self.trail.changes_since(view, self.start, MAX_CHANGES);
        if changes == MAX_CHANGES && limit + self.trail.limit(-view) > 0 {
            return Ok(());
        }
        self.trail.push(bound, inequality, causes)?;
        let is_suspect = changes >= SUSPECT_CHANGES && inequality.is_some();
        is_suspect.then(|| self.trail.add_up(self.trail.place(view))).flatten().map_or(Ok(()), Err)
    }

    /// Where a truth value came to hold.
    #[inline(always)]
    fn since(&self, truth: View) -> Place {
        self.trail.place(-truth)
    }

    /// Affirms `truth` if the bounds show that `a + gap <= b`.
    #[inline(always)]
    fn affirm_if_ordered(&mut self, truth: View, a: View, b: View, gap: i128) -> Outcome {
        let (high, low) = (self.trail.limit(a), -self.trail.limit(-b));
        if high + gap > low || self.trail.holds(truth) {
            return Ok(());
        }
        let first = self.trail.first_place((a, low - gap));
        let high = if first == 0 { self.circuit.limits[a.index()] } else { self.trail.steps[first as usize].limit };
        self.affirm(truth, &[first, self.trail.first_place((-b, -high - gap))])
    }

    pub(super) fn revise(&mut self, gate: usize) -> Outcome {
        let own = View::of_gate(gate);
        match self.circuit.gates[gate] {
            Gate::Leaf => Ok(()),
            Gate::And(a, b) if self.trail.holds(own) => {
                self.affirm(a, &[self.since(own)])?;
                self.affirm(b, &[self.since(own)])
            }
            Gate::And(a, b) => match [a, -a, b, -b, -own].map(|truth| self.trail.holds(truth)) {
                [_, true, ..] => self.affirm(-own, &[self.since(-a)]),
                [_, _, _, true, _] => self.affirm(-own, &[self.since(-b)]),
                [true, _, true, ..] => self.affirm(own, &[self.since(a), self.since(b)]),
                [true, .., true] => self.affirm(-b, &[self.since(a), self.since(-own)]),
                [_, _, true, _, true] => self.affirm(-a, &[self.since(b), self.since(-own)]),
                _ => Ok(()),
            },
            Gate::Less(a, b) if self.trail.holds(own) => self.order(a, b, 1, &[self.since(own)]),
            Gate::Less(a, b) if self.trail.holds(-own) => self.order(b, a, 0, &[self.since(-own)]),
            Gate::Less(a, b) => {
                self.affirm_if_ordered(own, a, b, 1)?;
                self.affirm_if_ordered(-own, b, a, 0)
            }
            Gate::Sum(a, b) => [(own, a, b), (-own, -a, -b)].into_iter().try_for_each(|(sum, a, b)| {
                self.at_most(sum, [a, b], 0, &[])?;
                self.at_most(a, [sum, -b], 0, &[])?;
                self.at_most(b, [sum, -a], 0, &[])
            }),
            Gate::Ite(condition, yes, no) => self.choice(own, condition, yes, no),
            Gate::Wrap(bits, signed, value) => {
                let (sized, range) = (Range::sized(bits, signed), self.trail.range(value));
                if turn(sized, range.low) != turn(sized, range.high) {
                    return Ok(());
                }
                let shift = turn(sized, range.low) << bits;
                let causes = [(value, sized.high + shift), (-value, -sized.low - shift)];
                let causes = causes.map(|bound| self.trail.first_place(bound));
                self.order(own, value, shift, &causes)?;
                self.order(value, own, -shift, &causes)
            }
            Gate::Other(Binary::Mul, a, b) if self.trail.range(a).value().is_some() => {
                self.other(own, Binary::Mul, b, a)
            }
            Gate::Other(op, a, b) => self.other(own, op, a, b),
        }
    }

    fn choice(&mut self, own: View, condition: View, yes: View, no: View) -> Outcome {
        for (taken, arm) in [(condition, yes), (-condition, no)] {
            if self.trail.holds(taken) {
                self.order(own, arm, 0, &[self.since(taken)])?;
                return self.order(arm, own, 0, &[self.since(taken)]);
            }
        }
        for (own, yes, no) in [(own, yes, no), (-own, -yes, -no)] {
            let limit = self.trail.limit(yes).max(self.trail.limit(no));
            if self.trail.is_news((own, limit)) {
                self.tighten((own, limit), &[yes, no].map(|arm| self.trail.first_place((arm, limit))))?;
            }
            self.affirm_if_ordered(-condition, own, yes, 1)?;
            self.affirm_if_ordered(condition, own, no, 1)?;
        }
        Ok(())
    }

    fn other(&mut self, own: View, op: Binary, a: View, b: View) -> Outcome {
        let by = self.trail.range(b).value().and_then(|by| i64::try_from(by).ok()).filter(|&by| by > 0);
        let (fixed, slack) = ([self.trail.place(b), self.trail.place(-b)], i128::from(by.unwrap_or(1)) - 1);
        let natural = [a, b, own].map(|view| self.known((-view, 0)));
        let negative = [a, b, own].map(|view| self.known((view, -1)));
        let positive = self.known((-b, -1));
        match (op, by) {
            (Binary::Mul, Some(by)) => {
                self.order_multiples(own, a, [1, by], 0, &fixed)?;
                return self.order_multiples(a, own, [by, 1], 0, &fixed);
            }
            (Binary::Div | Binary::FloorDiv, Some(by)) => {
                let floors = if op == Binary::FloorDiv { Some(0) } else { natural[0] };
                let ceils = self.known((a, 0)).filter(|_| op == Binary::Div);
                let gap = |exact: Option<Place>| if exact.is_some() { 0 } else { -slack };
                let because = |place: Option<Place>| [fixed[0], fixed[1], place.unwrap_or(0)];
                self.order_multiples(own, a, [by, 1], gap(floors), &because(floors))?;
                return self.order_multiples(a, own, [1, by], gap(ceils), &because(ceils));
            }
            (Binary::Mul, _) => self.product(own, a, b)?,
            (Binary::Div | Binary::FloorDiv, _) if let (Some(first), Some(second)) = (natural[0], positive) => {
                self.tighten((-own, 0), &[first, second])?;
                self.order(own, a, 0, &[first, second])?;
                if let Some(is_zero) = self.known((own, 0)) {
                    self.order(a, b, 1, &[first, second, is_zero])?;
                } else if let Some(is_some) = self.known((-own, -1)) {
                    self.order(b, a, 0, &[first, second, is_some])?;
                }
            }
            (Binary::Rem | Binary::FloorMod, _) if let Some(positive) = positive => {
                self.order(own, b, 1, &[positive])?;
                if let Some(natural) = natural[0] {
                    self.tighten((-own, 0), &[natural, positive])?;
                    self.order(own, a, 0, &[natural, positive])?;
                }
            }
            // The complement of a number is one less than its negation, and turns one operation into the other.
            (Binary::BitAnd, _) => self.bits([a, b, own], natural, negative, 0)?,
            (Binary::BitOr, _) => self.bits([-a, -b, -own], negative, natural, 1)?,
            _ => {}
        }
        let range = self.trail.range(a).apply(op, self.trail.range(b));
        let causes = [a, -a, b, -b].map(|view| self.trail.place(view));
        self.tighten((own, range.high), &causes)?;
        self.tighten((-own, -range.low), &causes)
    }

    /// A product is zero just where a factor is, and otherwise has the sign of its factors and is no smaller.
    fn product(&mut self, own: View, a: View, b: View) -> Outcome {
        for (factor, other) in [(a, b), (b, a)] {
            for (factor, own) in [(factor, own), (-factor, -own)] {
                for (other, own) in [(other, own), (-other, -own)] {
                    let Some(natural) = self.known((-other, 0)) else { continue };
                    if let Some(is_zero) = self.known((other, 0)) {
                        self.tighten((own, 0), &[natural, is_zero])?;
                    } else if let Some(positive) = self.known((-factor, -1)) {
                        self.order(other, own, 0, &[natural, positive])?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A conjunction of bits, whose operands and result are the views less `shift`.
    fn bits(
        &mut self,
        views: [View; 3],
        natural: [Option<Place>; 3],
        negative: [Option<Place>; 3],
        shift: i128,
    ) -> Outcome {
        let own = views[2];
        for (one, other) in [(0, 1), (1, 0)] {
            if let Some(place) = natural[one] {
                self.tighten((-own, -shift), &[place])?;
                self.order(own, views[one], 0, &[place])?;
            }
            if let Some(place) = negative[2] {
                self.order(own, views[one], 0, &[place])?;
                self.tighten((views[one], shift - 1), &[place])?;
            }
            if let (Some(first), Some(second)) = (natural[2], negative[other]) {
                self.tighten((-views[one], -shift), &[first, second])?;
            }
            // Each bit that the negative operand lacks takes at most its own value away.
            if let Some(place) = negative[other] {
                self.at_most(-own, [-views[one], -views[other]], shift - 1, &[place])?;
            }
        }
        match negative {
            [Some(first), Some(second), _] => self.tighten((own, shift - 1), &[first, second]),
            _ => Ok(()),
        }
    }
}
