//! Whether some input goes round a cycle for ever.

use polystat_model::{Action, Cycle, LocalId, MethodId, Traits, Type};

use super::{with_open_unknowns, without_mishaps};
use crate::machine::{Facet, Machine, Plan, Reentry, Roots, Summary};
use crate::term::{Memo, Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Engine, Evidence, Place, Strength};

/// Ways back to the first method that are looked at.
const MAX_REENTRIES: usize = 12;
/// A condition that reaches this deep into a structure is walking along it.
const MAX_PATH_LENGTH: usize = 6;

impl Engine<'_> {
    /// The endless rounds that start at `entry`, among those whose path is `wanted`.
    /// The last place of each path calls the method of the first.
    pub fn endless_rounds(&self, cycle: &Cycle, entry: MethodId, wanted: impl Fn(&[Place]) -> bool) -> Vec<Evidence> {
        let mut inquiry = Inquiry::new(self, entry, Some(cycle.receiver));
        let arguments = inquiry.machine.parameters(entry, Source::INPUT);
        let focus = cycle.methods.iter().chain(&cycle.helpers).copied().collect();
        let is_blind = self.is_blind_override(cycle, entry);
        let summary = inquiry.summarize(
            entry,
            &arguments,
            Plan {
                focus,
                stops_at_reentry: true,
                needs_evidence: !self.wants_weak,
                trusts_quiet_paths: is_blind,
                ..Plan::default()
            },
        );
        // A random choice is made anew in each round, so it cannot keep the cycle going. And private constructors
        // get only what their own class gives them.
        let is_sealed =
            self.model.constructors(cycle.receiver).iter().all(|&made| self.model[made].is(Traits::PRIVATE));
        let distrusted = Source::UNKNOWN | Source::CHANCE | if is_sealed { Source::SETUP } else { Source::empty() };
        let mut rounds = Vec::new();
        let mut reentries = summary.reentries.clone();
        reentries.retain(|reentry| wanted(&inquiry.path(reentry.site)));
        reentries.truncate(MAX_REENTRIES);
        for alike in reentries.clone().chunk_by(|a, b| a.arguments == b.arguments).filter(|alike| alike.len() > 1) {
            let any =
                alike.iter().cloned().rev().reduce(|later, earlier| inquiry.machine.either_reentry(&earlier, &later));
            reentries.extend(any);
        }
        for reentry in &reentries {
            let path = inquiry.path(reentry.site);
            let goal = comes_round_unchanged(&mut inquiry.machine, reentry);

            let mut found = inquiry.witness(&[goal], &|_, _| goal, distrusted, Past::Used);
            if found.is_none() && is_blind && self.goes_through_bases(&path) {
                // In a round that changes nothing, each unknown is in the next what it was in this one.
                let repeats = reentry.is_quiet && self.passes_on(entry, &arguments, &reentry.arguments);
                let goal = if repeats { with_open_unknowns(&mut inquiry.machine, goal) } else { goal };
                let likely = |found| Witness { past: Past::Used, ..found };
                found = inquiry.witness(&[goal], &|_, _| goal, distrusted, Past::Unseen).map(likely);
            }
            let found = found.filter(|_| !walks_structure(&inquiry.machine, &summary, &arguments, reentry));
            let (strength, witness) = match found {
                Some(found) => (inquiry.strength(&found, &[&summary]), inquiry.describe(&found, &[reentry.when])),
                None if self.wants_weak && inquiry.possible(goal).is_some() => (Strength::Weak, Vec::new()),
                None => continue,
            };
            rounds.push(Evidence { strength, witness, path, failure: None });
        }
        rounds
    }

    /// Whether `entry` is an override that makes its calls under no condition, in a class that leaves the
    /// inherited state as the base's constructor made it.
    ///
    /// All the conditions of such a round are the base's. Its author meant them to hold at times, and the
    /// subclass does nothing to prevent that, so it need not be shown that they can.
    fn is_blind_override(&self, cycle: &Cycle, entry: MethodId) -> bool {
        let model = self.model;

        model[entry].class == Some(cycle.receiver)
            && !model.overridden(entry).is_empty()
            && model.body(entry).is_straight()
            && model.only_fills_own_fields(cycle.receiver)
    }

    /// Whether a round leaves its first method's class at once, and not for the method that it overrides.
    fn goes_through_bases(&self, path: &[Place]) -> bool {
        let (model, entry) = (self.model, path[0].method);
        let is_inherited = |place: &Place| {
            model[place.method].class != model[entry].class && !model.overridden(entry).contains(&place.method)
        };
        let is_in_base = |place: &Place| {
            model[entry]
                .class
                .zip(model[place.method].class)
                .is_some_and(|(class, base)| model.is_subclass(class, base))
        };
        path.get(1).is_some_and(is_in_base) && path[1..].iter().all(is_inherited)
    }

    /// Whether each parameter that `entry` reads is in the next round what it was in this one.
    fn passes_on(&self, entry: MethodId, now: &[Term], next: &[Term]) -> bool {
        self.model.body(entry).iter().all(|(_, expr)| match expr.action {
            Action::Local(LocalId(local)) => now.get(local as usize) == next.get(local as usize),
            _ => true,
        })
    }
}

/// Whether a round that has some condition passes on another object that it got from an argument, as a walk up a
/// tree does. The condition may be keyed by that object in ways that are not followed.
fn walks_structure(machine: &Machine<'_>, summary: &Summary, arguments: &[Term], reentry: &Reentry) -> bool {
    let is_step = |(now, next): (&Term, &Term)| {
        let is_object = machine.info(*next).is_some_and(|info| matches!(info.declared, Type::Instance(_)));
        now != next && is_object && summary.answers.contains(next)
    };
    reentry.when != Term::TRUE && arguments.iter().zip(&reentry.arguments).any(is_step)
}

/// The call is made, and all that this depends on is in the next round what it was in this one.
fn comes_round_unchanged(machine: &mut Machine<'_>, reentry: &Reentry) -> Term {
    let roots =
        Roots { receiver: machine.receiver, arguments: Some(&reentry.arguments), heap: &reentry.heap, at_start: false };
    let mut goal = reentry.when;
    let mut relevant = machine.terms.variables([goal]);
    let mut too_deep = Memo::default();
    let mut next = 0;
    while let Some(&variable) = relevant.get(next) {
        next += 1;
        if !machine.terms.sources(variable).intersects(Source::INPUT | Source::STATE) {
            continue;
        }
        let steps: Vec<Facet> = machine.steps(variable);
        if steps.len() > MAX_PATH_LENGTH {
            too_deep.insert(variable, machine.unknown(Type::Any));
            continue;
        }
        let later = machine.project(variable, &roots);
        let unchanged = machine.terms.equal(variable, later);
        goal = machine.terms.and(goal, unchanged);
        let indexes =
            steps.iter().filter_map(|step| if let Facet::Element(index) = step { Some(*index) } else { None });
        for other in machine.terms.variables(indexes.chain([later])) {
            if !relevant.contains(&other) {
                relevant.push(other);
            }
        }
    }
    let goal = machine.terms.substitute(goal, &mut too_deep);
    without_mishaps(machine, goal)
}
