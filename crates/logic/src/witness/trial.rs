//! Tries a goal in one state of the receiver.

use polystat_model::Type;
use rustc_hash::FxHashMap;

use super::states::{Field, Setup, is_free_under, is_ordinary};
use super::{Goal, Inquiry, Past, Witness};
use crate::machine::Roots;
use crate::solver::Verdict;
use crate::term::{Memo, Source, Term};

/// What a witness may choose of a newly made receiver's state.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    None,
    Moved(Field),
    /// All that is unknown.
    Unseen,
}

pub struct Trial<'g, 'm> {
    pub goal: Goal<'g, 'm>,
    pub distrusted: Source,
    /// The variables of the state that the goal is built from.
    pub own: Vec<Term>,
    /// How many facts there were before any constructor was run for it.
    pub facts: usize,
    /// The other variables of the state in those facts, once some state has got that far.
    pub state: Option<Vec<Term>>,
}

/// What takes the place of the state.
#[derive(Default)]
struct Replacement {
    values: FxHashMap<Term, Term>,
    /// The variables that keep their place, since they have moved on.
    moved: Vec<Term>,
}

impl<'m> Inquiry<'_, 'm> {
    pub(super) fn in_state(
        &mut self,
        trial: &mut Trial<'_, 'm>,
        setup: &mut Setup,
        freedom: Freedom,
    ) -> Option<Witness> {
        let mut replacement = Replacement::default();
        self.replace(&trial.own, setup, freedom, &mut replacement);
        // Nearly every state fails here, before any work on the facts.
        let (goal, _) = self.goal_in(trial, setup, &replacement)?;
        self.is_plausible(goal).then_some(())?;
        let (terms, facts) = (&self.machine.terms, &self.machine.facts[..trial.facts]);
        let others = trial.state.get_or_insert_with(|| {
            let mut state = terms.variables_from(Source::STATE, facts.iter().copied());
            state.retain(|variable| trial.own.binary_search(variable).is_err());
            state
        });
        self.replace(others, setup, freedom, &mut replacement);
        let (goal, mut done) = self.goal_in(trial, setup, &replacement)?;
        let machine = &mut self.machine;
        let facts = machine.facts.iter().map(|&fact| machine.terms.substitute_from(Source::STATE, fact, &mut done));
        let facts: Vec<Term> = facts.collect();
        let Verdict::Holds(values) = self.solve(goal, &facts) else { return None };
        let past = if freedom == Freedom::None { Past::New } else { Past::Used };
        Some(Witness { past, values, replaced: replacement.values })
    }

    fn replace(&mut self, state: &[Term], setup: &mut Setup, freedom: Freedom, replacement: &mut Replacement) {
        let machine = &mut self.machine;
        let roots = Roots { receiver: setup.object, arguments: None, heap: &setup.heap, at_start: true };
        for &variable in state.iter() {
            if machine.terms.sources(variable) != Source::STATE {
                continue;
            }
            if Freedom::Moved(machine.root_of(variable)) != freedom {
                let value = *setup.values.entry(variable).or_insert_with(|| machine.project(variable, &roots));
                if freedom != Freedom::Unseen || !machine.terms.sources(value).contains(Source::UNKNOWN) {
                    replacement.values.insert(variable, value);
                }
            } else if !is_free_under(machine, variable) {
                replacement.values.insert(variable, machine.unknown(Type::Any));
            } else {
                replacement.moved.push(variable);
            }
        }
    }

    /// The condition to solve, unless it is plainly false, and the memo of its substitution.
    fn goal_in(&mut self, trial: &Trial<'_, 'm>, setup: &Setup, replacement: &Replacement) -> Option<(Term, Memo)> {
        let goal = (trial.goal)(&mut self.machine, &replacement.values);
        (goal != Term::FALSE && setup.succeeds != Term::FALSE).then_some(())?;
        let mut done = replacement.values.iter().map(|(&variable, &value)| (variable, value)).collect();
        let goal = self.machine.terms.substitute_from(Source::STATE, goal, &mut done);
        let (certain, machine) = (self.certainly(goal, trial.distrusted), &mut self.machine);
        let goal = replacement.moved.iter().fold(machine.terms.and(certain, setup.succeeds), |goal, &moved| {
            let ordinary = is_ordinary(machine, moved);
            machine.terms.and(goal, ordinary)
        });
        (goal != Term::FALSE).then_some((goal, done))
    }
}
