//! Finds values under which a condition really holds.
//!
//! The receiver's state is not free to choose: most combinations of field values never occur. So a
//! witness may use no state, or the state that a constructor leaves, or that state with one field
//! moved on to a value that the class's own code gives it, or after one call that moves several together.

mod slips;
mod states;
mod trial;
mod wording;

use std::cell::RefCell;

use polystat_model::{ClassId, MethodId, Traits};
use rustc_hash::FxHashMap;

use crate::machine::{Facet, Machine, Plan, Summary};
use crate::solver::{self, Assignment, Means, Verdict};
use crate::term::{Certain, Source, Term};
use crate::{Engine, Strength};
use states::Setup;
use trial::{Freedom, Trial};

/// After this many queries have run out of budget, the rest of an inquiry does without Z3.
const MAX_UNDECIDED: usize = 2;
/// A condition of more terms than this is not tried in each state: the solver would give up every time.
const MAX_SIZE_FOR_STATES: usize = 6_000;

/// Which states of the receiver a witness may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Past {
    None,
    New,
    Used,
    /// Also a new one, with whatever suits in the fields that its constructor was not followed far enough to fill.
    Unseen,
}

pub struct Witness {
    pub past: Past,
    pub values: Assignment,
    /// The state variables, as the values that took their place.
    pub replaced: FxHashMap<Term, Term>,
}

impl Witness {
    /// Values that say nothing of how the receiver came by its state.
    pub fn stateless(values: Assignment) -> Self {
        Self { past: Past::None, values, replaced: FxHashMap::default() }
    }

    /// A witness is made as small as it can be, so a very large number in it is there to wrap round.
    pub fn is_extreme(&self) -> bool {
        self.values.values().any(|value| value.abs() > 1 << 30)
    }
}

/// Builds the condition to solve, once it is known what takes the place of the state.
pub type Goal<'g, 'm> = &'g dyn Fn(&mut Machine<'m>, &FxHashMap<Term, Term>) -> Term;

/// The questions about one method and one class of receiver.
pub struct Inquiry<'e, 'm> {
    pub engine: &'e Engine<'m>,
    pub machine: Machine<'m>,
    method: MethodId,
    class: Option<ClassId>,
    setups: Option<Vec<Setup>>,
    /// The first of them after a call of each method.
    stepped: FxHashMap<MethodId, Setup>,
    plausible: FxHashMap<Term, bool>,
    /// The goals and facts of the queries that ran out of budget.
    undecided: RefCell<Vec<(Term, Vec<Term>)>>,
    /// The unknowns that a witness may choose all the same. Such a question is a bonus, so it cuts nothing short.
    pub trusted: Vec<Term>,
}

impl<'e, 'm> Inquiry<'e, 'm> {
    pub fn new(engine: &'e Engine<'m>, method: MethodId, class: Option<ClassId>) -> Self {
        engine.has_run.set(true);
        Self {
            engine,
            machine: Machine::new(engine.knowledge, class),
            method,
            class,
            setups: None,
            stepped: FxHashMap::default(),
            plausible: FxHashMap::default(),
            undecided: RefCell::default(),
            trusted: Vec::new(),
        }
    }

    pub fn summarize(&mut self, method: MethodId, arguments: &[Term], plan: Plan) -> Summary {
        let receiver = if self.engine.model[method].is(Traits::CONSTRUCTOR) {
            self.machine.blank(self.class)
        } else {
            self.machine.receiver
        };
        let summary = self.machine.summarize(method, receiver, arguments, plan);
        if summary.out_of_budget || summary.grew_weary {
            self.engine.note_cut_short(self.method);
        }
        summary
    }

    fn attempt(&self, goal: Term, facts: &[Term], means: Means) -> Verdict {
        if !self.trusted.is_empty() {
            return solver::search(&self.machine.terms, goal, facts).map_or(Verdict::Impossible, Verdict::Holds);
        }
        let mut undecided = self.undecided.borrow_mut();
        if undecided.iter().any(|known| known.0 == goal && known.1 == facts) {
            return Verdict::OutOfBudget;
        }
        let means = Means { may_use_z3: means.may_use_z3 && undecided.len() < MAX_UNDECIDED, ..means };
        let verdict = self.engine.solver.solve(&self.machine.terms, goal, facts, means);
        undecided.extend(matches!(verdict, Verdict::OutOfBudget).then(|| (goal, facts.to_vec())));
        verdict
    }

    fn solve(&self, goal: Term, facts: &[Term]) -> Verdict {
        let verdict = self.attempt(goal, facts, Means::ALL);
        if matches!(verdict, Verdict::OutOfBudget) {
            self.engine.note_cut_short(self.method);
        }
        let Verdict::Holds(values) = verdict else { return verdict };
        Verdict::Holds(self.without_null_numbers(goal, facts, values))
    }

    /// `null` passes every test for being unequal, but a number that does makes the better example.
    fn without_null_numbers(&self, goal: Term, facts: &[Term], values: Assignment) -> Assignment {
        let is_null_number = |&(&variable, &value): &(&Term, &i128)| {
            let subject = self.machine.subject_of(variable);
            value == 1 && self.machine.null_facet(subject) == Some(variable) && values.contains_key(&subject)
        };
        let mut present = Vec::from_iter(
            values
                .iter()
                .filter(is_null_number)
                .filter_map(|(&is_null, _)| self.machine.terms.known_zero_test(is_null)),
        );
        if present.is_empty() {
            return values;
        }
        present.sort_unstable();
        match self.attempt(goal, &[facts, &present].concat(), Means::ALL) {
            Verdict::Holds(better) => better,
            _ => values,
        }
    }

    /// Values under which a condition holds if the state and the unknowns are whatever suits it.
    pub fn possible(&self, goal: Term) -> Option<Assignment> {
        if let Verdict::Holds(values) = self.solve(goal, &self.machine.facts) { Some(values) } else { None }
    }

    /// The same for weak evidence, if that is wanted. It is not worth Z3's time, nor more once a budget has run out.
    pub fn weakly_possible(&self, goal: Term, wants_example: bool) -> Option<Assignment> {
        self.engine.wants_weak().then_some(())?;
        let verdict = match self.undecided.borrow().len() {
            MAX_UNDECIDED.. if goal != Term::FALSE => Some(Verdict::OutOfBudget),
            _ => None,
        };
        match verdict
            .unwrap_or_else(|| self.attempt(goal, &self.machine.facts, Means { may_use_z3: false, wants_example }))
        {
            Verdict::Holds(values) if wants_example => {
                Some(self.without_null_numbers(goal, &self.machine.facts, values))
            }
            Verdict::Holds(values) => Some(values),
            Verdict::Impossible => None,
            Verdict::OutOfBudget => {
                self.engine.note_cut_short(self.method);
                None
            }
        }
    }

    /// Whether the bounds alone leave it open that a condition holds.
    pub fn is_plausible(&mut self, goal: Term) -> bool {
        *self.plausible.entry(goal).or_insert_with(|| solver::is_plausible(&self.machine.terms, goal))
    }

    /// Whether a condition is shown never to hold.
    pub fn is_impossible(&self, goal: Term) -> bool {
        matches!(
            self.attempt(goal, &self.machine.facts, Means { wants_example: false, ..Means::ALL }),
            Verdict::Impossible
        )
    }

    /// When a condition holds whatever the `distrusted` variables are, but for those that are trusted.
    pub fn certainly(&mut self, condition: Term, distrusted: Source) -> Term {
        Certain::despite(distrusted).except(&self.trusted).is(&mut self.machine.terms, condition, true)
    }

    /// Looks for values under which a goal holds whatever the `distrusted` variables are.
    /// `about` holds the terms that the goal is built from; the first is a condition that it implies.
    pub fn witness(&mut self, about: &[Term], goal: Goal<'_, 'm>, distrusted: Source, past: Past) -> Option<Witness> {
        let stateless = goal(&mut self.machine, &FxHashMap::default());
        let certain = self.certainly(stateless, distrusted | Source::STATE);
        if let Some(values) = self.possible(certain) {
            return Some(Witness::stateless(values));
        }
        let terms = &self.machine.terms;
        if past == Past::None || !about.iter().any(|&term| terms.sources(term).contains(Source::STATE)) {
            return None;
        }
        let understood = self.certainly(about[0], distrusted);
        if understood == Term::FALSE || !self.is_plausible(about[0]) {
            return None;
        }
        if self.machine.terms.closure([understood]).len() > MAX_SIZE_FOR_STATES {
            if self.trusted.is_empty() {
                self.engine.note_cut_short(self.method);
            }
            return None;
        }
        let own = self.machine.terms.variables_from(Source::STATE, about.iter().copied());
        let (movable, steps) = if past >= Past::Used { self.ways_to_move(&own) } else { Default::default() };
        let mut trial = Trial { goal, distrusted, own, facts: self.machine.facts.len(), state: None };
        let mut setups = self.setups.take().unwrap_or_else(|| self.construct());
        if setups.is_empty() {
            setups.push(Setup::blank(self.machine.blank(self.class)));
        }
        let moves = std::iter::once(Freedom::None).chain(movable.into_iter().map(Freedom::Moved));
        let mut freedoms = moves.chain((past == Past::Unseen).then_some(Freedom::Unseen));
        let found =
            freedoms.find_map(|freedom| setups.iter_mut().find_map(|setup| self.in_state(&mut trial, setup, freedom)));
        let found = found.or_else(|| {
            steps.into_iter().find_map(|step| {
                let mut setup = self.stepped.remove(&step).unwrap_or_else(|| self.after_step(&setups[0], step));
                let found = self.in_state(&mut trial, &mut setup, Freedom::None);
                self.stepped.insert(step, setup);
                Some(Witness { past: Past::Used, ..found? })
            })
        });
        self.setups = Some(setups);
        found
    }

    /// A witness is proven if it needs no used receiver and passes no call that might have ended the run.
    pub fn strength(&self, witness: &Witness, runs: &[&Summary]) -> Strength {
        let values = self.all_values(witness);
        let mut skipped = runs.iter().flat_map(|run| &run.skipped);
        let is_doubtful = skipped.any(|&when| solver::explain(&self.machine.terms, when, &values).0 == 1);
        // An argument of a chosen class may not suit the other uses of it.
        let chooses_kind = |(&variable, &value): (&Term, &i128)| {
            value != 0 && self.machine.steps(variable).last() == Some(&Facet::Kind)
        };
        if witness.past == Past::Used
            || !self.trusted.is_empty()
            || is_doubtful
            || witness.values.iter().any(chooses_kind)
        {
            Strength::Likely
        } else {
            Strength::Proven
        }
    }

    /// The values of a witness, with those of the state that its constructor gives.
    pub fn all_values(&self, witness: &Witness) -> Assignment {
        let of_state = witness
            .replaced
            .iter()
            .map(|(&variable, &value)| (variable, solver::explain(&self.machine.terms, value, &witness.values).0));
        witness.values.iter().map(|(&variable, &value)| (variable, value)).chain(of_state).collect()
    }
}
