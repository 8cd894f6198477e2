//! Whether a failure that the language itself raises can happen.

use polystat_model::Traits;

use super::{Inquiry, Past};
use crate::machine::{Slip, Summary};
use crate::term::{Source, Term};
use crate::{Evidence, Facts, Strength, solver};

impl Inquiry<'_, '_> {
    /// The first method may take any path that is not ruled out, since its author wrote each to be taken. A condition
    /// in a callee may be one that its caller knows of, so it must hold whatever the unknowns and the state are.
    pub fn confirm(&mut self, summary: &Summary, slip: &Slip, past: Past) -> Option<Evidence> {
        // The facts that follow say, among other things, that this very use succeeds.
        let later = self.machine.facts.split_off(slip.facts);
        let evidence = self.weigh(summary, slip, past);
        self.machine.facts.truncate(slip.facts);
        self.machine.facts.extend(later);
        evidence
    }

    fn weigh(&mut self, summary: &Summary, slip: &Slip, past: Past) -> Option<Evidence> {
        let terms = &mut self.machine.terms;
        let when = terms.and(slip.reached, slip.fails);
        solver::is_plausible(terms, when).then_some(())?;
        let (_, _, inside) = terms.fork(slip.entered, slip.reached);
        let is_conditional = self.certainly(inside, Source::all()) != Term::TRUE;
        let inside = self.machine.without_mishaps(inside);
        let inside = self.certainly(inside, Source::UNKNOWN | Source::STATE);
        let sure = self.machine.terms.and(when, inside);
        let mut facts = Facts::empty();
        facts.set(Facts::CONDITIONAL, is_conditional);
        facts.set(Facts::CAUGHT, slip.is_caught);
        facts.set(Facts::DEFERRED, slip.deferred);
        facts.set(Facts::IN_TEST, self.engine.model.is_test_code(self.method));
        let (strength, witness) = match self.witness(&[when], &|_, _| when, Source::UNKNOWN, past) {
            Some(found) => {
                let before = Summary { skipped: summary.skipped[..slip.skipped].to_vec(), ..Summary::default() };
                let needs_receiver = self.class.filter(|_| !self.engine.model[self.method].is(Traits::CONSTRUCTOR));
                let is_direct = !slip.deferred
                    && !slip.is_caught
                    && needs_receiver.is_none_or(|class| self.engine.is_surely_made(class));
                facts.set(Facts::OVERFLOW, found.is_extreme());
                let strength = if is_direct { self.strength(&found, &[&before]) } else { Strength::Likely };
                (strength, self.describe(&found, &[when]))
            }
            None if sure != Term::FALSE && self.possible(sure).is_some() => {
                facts |= Facts::PAST_UNKNOWNS;
                (Strength::Likely, Vec::new())
            }
            None if self.weakly_possible(when, false).is_some() => (Strength::Weak, Vec::new()),
            None => return None,
        };
        let evidence = self.evidence(strength, witness, slip.site);
        Some(Evidence { facts: facts | evidence.facts, ..evidence })
    }
}
