//! Decides a formula case by case, and looks only at the slice of it that the cases so far depend on.
//!
//! A run's conditions are large, but a few of their comparisons mostly decide them. The search goes down from the
//! roots, takes one side of each disjunction and each choice that it meets, and narrows the bounds of the integers.
//! From a contradiction it learns which bounds do not go together, and goes back to the latest case that bears on them.

mod circuit;
mod gates;
mod trail;

use super::Failure;
use super::formula::Formula;
use crate::term::Range;
use circuit::{Circuit, Gate, View};
use trail::{Bound, Conflict, Place, Trail};

/// The gates that one search revises and the bounds that it compares, beyond [`WORK_FOR_EACH_GATE`].
const MAX_WORK: usize = 60_000;
const WORK_FOR_EACH_GATE: usize = 60;

/// The lessons after which the search starts over with other cases, since these may have no end of values to try.
const LESSONS_IN_A_ROW: usize = 20;

/// How far the search had got when it took a case.
#[derive(Clone, Copy)]
struct Case {
    steps: usize,
    slice: usize,
    settled: usize,
    fixed: usize,
}

struct Search<'c> {
    circuit: &'c Circuit,
    trail: Trail<'c>,
    /// The first step whose consequences have not been drawn, and the first since the latest case or conflict.
    next: usize,
    start: Place,
    cases: Vec<Case>,
    /// The gates that the roots depend on in the cases taken.
    slice: Vec<usize>,
    is_in_slice: Vec<bool>,
    /// How many of them need no further case, and how many have been given a value if they are variables.
    settled: usize,
    fixed: usize,
    /// The view of each truth value that held last.
    liked: Vec<View>,
    /// Sets of bounds that cannot all hold, and those in which each view has one.
    lessons: Vec<Vec<Bound>>,
    lessons_of: Vec<Vec<u32>>,
    work: usize,
    /// The variables get their values from the last of the slice on.
    is_reversed: bool,
}

/// Values for the items of the formula, under which it holds.
pub fn solve(formula: &Formula) -> Result<Vec<i128>, Failure> {
    let circuit = Circuit::new(formula).ok_or(Failure::Undecided)?;
    let mut search = Search::start(&circuit, formula).map_err(|_| Failure::Unsatisfiable)?;
    search.run()?;
    let nearest_zero = |&view: &View| 0.clamp(search.trail.range(view).low, search.trail.range(view).high);
    let mut values: Vec<i128> = circuit.views.iter().map(nearest_zero).collect();
    if formula.holds(&mut values) { Ok(values) } else { Err(Failure::Undecided) }
}

/// Whether the roots contradict each other before any case is taken.
pub fn refutes_at_once(formula: &Formula) -> bool {
    Circuit::new(formula).is_some_and(|circuit| Search::start(&circuit, formula).is_err())
}

impl<'c> Search<'c> {
    fn start(circuit: &'c Circuit, formula: &Formula) -> Result<Self, Conflict> {
        let count = circuit.gates.len();
        let mut search = Self {
            circuit,
            trail: Trail::new(&circuit.limits),
            next: 1,
            start: 1,
            cases: Vec::new(),
            slice: Vec::new(),
            is_in_slice: vec![false; count],
            settled: 0,
            fixed: 0,
            liked: vec![View::ZERO; count],
            lessons: Vec::new(),
            lessons_of: Vec::new(),
            work: 0,
            is_reversed: false,
        };
        for root in formula.roots.iter().map(|&root| circuit.views[root]) {
            search.tighten((-root, -1), &[])?;
            search.include(root);
            search.start = search.trail.steps.len() as Place;
            search.propagate()?;
        }
        Ok(search)
    }

    fn run(&mut self) -> Result<(), Failure> {
        let (mut outcome, mut restart) = (Ok(()), LESSONS_IN_A_ROW);
        while self.work < MAX_WORK + WORK_FOR_EACH_GATE * self.circuit.gates.len() {
            outcome = match outcome.and_then(|()| self.propagate()) {
                Err(conflict) => {
                    let lesson = self.learn(conflict).ok_or(Failure::Unsatisfiable)?;
                    self.start = self.trail.steps.len() as Place;
                    self.apply(lesson)
                }
                Ok(()) if self.lessons.len() >= restart && !self.cases.is_empty() => {
                    restart = self.lessons.len() + LESSONS_IN_A_ROW;
                    self.start_over();
                    Ok(())
                }
                Ok(()) => {
                    let Some(bound) = self.open_case().or_else(|| self.open_value()) else { return Ok(()) };
                    let (steps, slice) = (self.trail.steps.len(), self.slice.len());
                    self.cases.push(Case { steps, slice, settled: self.settled, fixed: self.fixed });
                    self.start = steps as Place;
                    self.trail.is_news(bound).then_some(()).ok_or(Failure::Undecided)?;
                    self.trail.push(bound, None, &[])
                }
            };
        }
        Err(Failure::Undecided)
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(view) = self.trail.steps.get(self.next).map(|step| step.view) {
            self.next += 1;
            if self.trail.place(view) as usize >= self.next {
                continue;
            }
            let users = self.circuit.users(view.gate());
            self.work += 1 + users.len();
            self.revise(view.gate())?;
            users.iter().try_for_each(|&user| self.revise(user as usize))?;
            for index in 0..self.lessons_of.get(view.index()).map_or(0, Vec::len) {
                self.apply(self.lessons_of[view.index()][index] as usize)?;
            }
        }
        Ok(())
    }

    /// If all the bounds of a lesson but one hold, that one does not.
    fn apply(&mut self, lesson: usize) -> Result<(), Conflict> {
        self.work += 1;
        let (bounds, trail) = (&self.lessons[lesson], &self.trail);
        let mut open = bounds.iter().filter(|&&(view, limit)| trail.limit(view) > limit);
        let (last, None) = (open.next().copied(), open.next()) else { return Ok(()) };
        let causes = || bounds.iter().filter(|&&bound| Some(bound) != last).map(|&bound| trail.first_place(bound));
        let Some((view, limit)) = last else { return Err(Conflict(causes().collect())) };
        let opposite = (-view, if self.circuit.is_truth(view) { -1 } else { -limit - 1 });
        if !trail.is_news(opposite) {
            return Ok(());
        }
        let causes: Vec<Place> = causes().collect();
        self.trail.push(opposite, None, &causes)
    }

    /// Makes a lesson with one bound of the latest case in it, and goes back to where its others hold. `None` if the
    /// conflict takes no case.
    fn learn(&mut self, Conflict(places): Conflict) -> Option<usize> {
        let first = self.cases.first()?.steps as Place;
        let mut pending: std::collections::BTreeSet<Place> = places.into_iter().filter(|&it| it >= first).collect();
        let case_of = |place: Place| self.cases.partition_point(|case| case.steps <= place as usize);
        let latest = loop {
            let latest = pending.pop_last()?;
            if pending.last().is_none_or(|&other| case_of(other) < case_of(latest)) {
                break latest;
            }
            self.work += 1;
            pending.extend(self.trail.causes(latest).iter().filter(|&&cause| cause >= first));
        };
        let kept = pending.last().map_or(0, |&place| case_of(place));
        // A bound that follows from the others adds nothing. The first step of a case follows from none.
        let is_needed = |&place: &Place| {
            self.cases[case_of(place) - 1].steps == place as usize
                || self.trail.causes(place).iter().any(|cause| *cause >= first && !pending.contains(cause))
        };
        let steps = pending.iter().copied().filter(is_needed).chain([latest]).rev();
        let mut bounds: Vec<Bound> = Vec::new();
        for step in steps.map(|place| &self.trail.steps[place as usize]) {
            if bounds.iter().all(|bound| bound.0 != step.view) {
                bounds.push((step.view, step.limit));
            }
        }
        self.lessons_of.resize(self.circuit.limits.len(), Vec::new());
        bounds.iter().for_each(|bound| self.lessons_of[bound.0.index()].push(self.lessons.len() as u32));
        self.lessons.push(bounds);
        self.undo(kept);
        Some(self.lessons.len() - 1)
    }

    /// Keeps the lessons, and comes to like the other side of about half of the cases.
    fn start_over(&mut self) {
        let taken: Vec<View> = self.cases.iter().map(|case| self.trail.steps[case.steps].view).collect();
        self.undo(0);
        for view in taken {
            if ((view.index() * 31 + self.lessons.len()) as u32).wrapping_mul(0x9e37_79b9) >> 16 & 1 == 1 {
                self.liked[view.gate()] = view;
            }
        }
        self.is_reversed ^= true;
    }

    fn undo(&mut self, kept: usize) {
        let case = self.cases[kept];
        self.cases.truncate(kept);
        self.trail.steps[case.steps..].iter().for_each(|step| self.liked[step.view.gate()] = -step.view);
        self.trail.truncate(case.steps);
        self.slice.drain(case.slice..).for_each(|gate| self.is_in_slice[gate] = false);
        (self.next, self.settled, self.fixed) = (case.steps, case.settled, case.fixed);
    }

    fn include(&mut self, view: View) {
        if !std::mem::replace(&mut self.is_in_slice[view.gate()], true) {
            self.slice.push(view.gate());
        }
    }

    /// Widens the slice up to the first gate that needs a case, and gives that.
    fn open_case(&mut self) -> Option<Bound> {
        while let Some(&gate) = self.slice.get(self.settled) {
            let trail = &self.trail;
            let is_liked = |truth: View| self.liked[truth.gate()] == truth;
            let parts = match self.circuit.gates[gate] {
                Gate::Leaf => [View::ZERO; 2],
                Gate::And(a, b) if !trail.holds(View::of_gate(gate)) => match (trail.holds(-a), trail.holds(-b)) {
                    (true, true) => [if trail.place(a) < trail.place(b) { a } else { b }; 2],
                    (true, false) => [a; 2],
                    (false, true) => [b; 2],
                    (false, false) => return Some((if is_liked(-a) && !is_liked(-b) { a } else { b }, -1)),
                },
                Gate::And(a, b) | Gate::Less(a, b) | Gate::Sum(a, b) | Gate::Other(_, a, b) => [a, b],
                Gate::Ite(condition, yes, _) if trail.holds(condition) => [condition, yes],
                Gate::Ite(condition, _, no) if trail.holds(-condition) => [condition, no],
                Gate::Ite(condition, ..) => {
                    return Some((if is_liked(condition) { -condition } else { condition }, -1));
                }
                Gate::Wrap(bits, signed, value) => {
                    let (sized, range) = (Range::sized(bits, signed), trail.range(value));
                    let shift = 0.clamp(gates::turn(sized, range.low), gates::turn(sized, range.high)) << bits;
                    let bounds = [(value, sized.high + shift), (-value, -sized.low - shift)];
                    if let Some(open) = bounds.into_iter().find(|&(view, limit)| trail.limit(view) > limit) {
                        return Some(open);
                    }
                    [value; 2]
                }
            };
            parts.into_iter().for_each(|part| self.include(part));
            self.settled += 1;
            self.work += 1;
        }
        None
    }

    /// Brings the first variable of the slice that has several values to the one nearest zero.
    fn open_value(&mut self) -> Option<Bound> {
        while self.fixed < self.slice.len() {
            let gate = self.slice[if self.is_reversed { self.slice.len() - 1 - self.fixed } else { self.fixed }];
            let (view, range) = (View::of_gate(gate), self.trail.range(View::of_gate(gate)));
            if matches!(self.circuit.gates[gate], Gate::Leaf) && range.low < range.high {
                // Twice as far from zero at each try, so that a search does not count its way up.
                let (view, near, far) =
                    if range.high > 0 { (view, range.low, range.high) } else { (-view, -range.high, -range.low) };
                return Some(if near < 0 { (-view, 0) } else { (view, (2 * near - 1).clamp(near, (near + far) / 2)) });
            }
            self.fixed += 1;
        }
        None
    }
}
