//! When a run fails as a finding says.

use polystat_eo::names;
use polystat_model::{Failure, MethodId, Model, Traits};

use crate::Place;
use crate::machine::{Plan, Site, Summary, Watch};
use crate::term::Term;
use crate::witness::Inquiry;

/// The rounds of a recursion that are run to see that it goes on.
const ROUNDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mishap {
    /// A division, a throw or an assertion fails.
    Fault,
    /// The path comes round to its first method for ever.
    Recursion,
    NullUse,
    EarlyRead,
    /// The last place fails whenever it is reached.
    Arrival,
}

pub struct Aim {
    pub mishap: Mishap,
    pub path: Vec<Place>,
    /// Other methods that a run has to follow.
    pub focus: Vec<MethodId>,
    /// As in [`Evidence`](crate::Evidence).
    pub witness: Vec<(String, String)>,
}

impl Aim {
    pub(super) fn plan(&self, model: &Model, entry: MethodId) -> Plan {
        let mut focus = Vec::from_iter(self.path.iter().map(|place| place.method).chain(self.focus.iter().copied()));
        let watch = match self.mishap {
            Mishap::EarlyRead if model[entry].is(Traits::CONSTRUCTOR) => {
                let ancestors = model[entry].class.iter().flat_map(|&class| &model[class].order);
                focus.extend(ancestors.flat_map(|&class| model.constructors(class)));
                Some(Watch::Construction)
            }
            Mishap::NullUse => Some(Watch::Nulls),
            _ => None,
        };
        Plan { focus, watch, stops_at_reentry: self.goes_round(entry), ..Plan::default() }
    }

    /// What the witness has for a field that is named as a parameter is. A run loses sight of what a collection holds.
    fn namesake(&self, model: &Model, method: MethodId, position: usize) -> Option<&str> {
        let field = format!(".{}", names::display(model.signature(method).parameters[position].name.as_str()));
        self.witness.iter().find(|(name, _)| name.ends_with(&field)).map(|(_, value)| &**value)
    }

    pub(super) fn echoes_null(&self, model: &Model, method: MethodId, position: usize) -> bool {
        self.namesake(model, method, position).is_some_and(|value| value == model.spell(method, "null"))
    }

    pub(super) fn echo(&self, model: &Model, method: MethodId, position: usize) -> Option<i128> {
        let value = self.namesake(model, method, position)?;
        value
            .parse()
            .ok()
            .or(["false", "true"].iter().position(|&word| value == model.spell(method, word)).map(|it| it as i128))
    }

    pub(super) fn is_aimed_at(&self, model: &Model, site: Site) -> bool {
        let span = || model.body(site.method).nearest_span(site.expr);
        self.path.last().is_some_and(|last| site.method == last.method && span() == last.span)
    }

    fn goes_round(&self, entry: MethodId) -> bool {
        self.mishap == Mishap::Recursion && self.path.iter().any(|place| place.method == entry)
    }

    pub(super) fn goal(
        &self,
        inquiry: &mut Inquiry<'_, '_>,
        summary: &Summary,
        (entry, receiver): (MethodId, Term),
    ) -> Option<(Term, Option<Failure>)> {
        let machine = &mut inquiry.machine;
        let model = machine.model;
        let is_at = |site: Site| self.is_aimed_at(model, site);
        let mut failure = None;
        let ways: Vec<Term> = match self.mishap {
            Mishap::Fault => {
                let faults = summary.faults.iter().filter(|it| !it.deferred && is_at(machine.site(it.site)));
                faults.inspect(|fault| failure = Some(fault.failure)).map(|fault| fault.when).collect()
            }
            Mishap::Recursion if self.goes_round(entry) => vec![self.rounds(inquiry, summary, entry, receiver)],
            Mishap::NullUse | Mishap::EarlyRead if self.plan(model, entry).watch.is_some() => {
                let slip = summary.slips.iter().filter(|it| !it.is_caught && is_at(machine.site(it.site)));
                let slips = Vec::from_iter(slip.copied());
                // The facts that follow say, among other things, that this very use succeeds.
                machine.facts.truncate(slips.first()?.facts);
                slips.iter().map(|slip| machine.terms.and(slip.reached, slip.fails)).collect()
            }
            Mishap::Arrival => {
                summary.record.events.iter().filter(|event| is_at(event.site)).map(|it| it.when).collect()
            }
            // From outside, only the call of the path's first method is seen, and not what comes of it.
            _ => {
                let calls = summary.record.entries.iter().filter(|call| call.callee == self.path[0].method);
                let goes_on = machine.unknown_truth();
                calls.map(|call| machine.terms.and(call.when, goes_on)).collect()
            }
        };
        let terms = &mut inquiry.machine.terms;
        let goal = ways.into_iter().fold(Term::FALSE, |any, way| terms.or(any, way));
        (goal != Term::FALSE).then_some((goal, failure))
    }

    /// When a call comes back to itself through the path, and then again and again.
    fn rounds(&self, inquiry: &mut Inquiry<'_, '_>, first: &Summary, entry: MethodId, receiver: Term) -> Term {
        let machine = &mut inquiry.machine;
        let follows_path =
            |sites: Vec<Site>| self.path.iter().all(|place| sites.iter().any(|it| it.method == place.method));
        let mut goal = Term::FALSE;
        for reentry in &first.reentries {
            if !follows_path(machine.trace(reentry.site)) {
                continue;
            }
            let (mut when, mut round) = (reentry.when, reentry.clone());
            for _ in 1..ROUNDS {
                let plan = Plan { heap: round.heap.clone(), rehearses: true, ..self.plan(machine.model, entry) };
                let later = machine.summarize(entry, receiver, &round.arguments, plan).reentries;
                let Some(any) = later.into_iter().rev().reduce(|late, early| machine.either_reentry(&early, &late))
                else {
                    when = Term::FALSE;
                    break;
                };
                (when, round) = (machine.terms.and(when, any.when), any);
            }
            goal = machine.terms.or(goal, when);
        }
        goal
    }
}
