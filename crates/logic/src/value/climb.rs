//! Asks the method of a sink, and then its callers: a bad value that needs particular arguments or state waits for a
//! caller to supply them, or to rule them out.

use polystat_model::{Certainty, ClassId, ExprId, MethodId, Traits};

use super::callers::{callers_above, calls_of, inherits};
use super::examine::{Local, Reach, Run};
use super::{Arrival, Sink};
use crate::machine::Plan;
use crate::term::Source;
use crate::witness::Inquiry;
use crate::{Engine, Facts};

/// Callers, one above another, through which a value is looked for.
const MAX_HEIGHT: usize = 5;
/// Callers that are run for the sinks of one method.
const MAX_CALLERS: usize = 24;

/// What is known about a sink as it is reached from some method.
#[derive(Clone, Default)]
struct Outcome {
    reach: Reach,
    arrivals: Vec<Arrival>,
}

impl Outcome {
    /// Keeps the first arrival with each set of facts, unless a later one is surer.
    fn absorb(&mut self, other: Self) {
        self.reach = self.reach.max(other.reach);
        for arrival in other.arrivals {
            match self.arrivals.iter_mut().find(|known| known.evidence.facts == arrival.evidence.facts) {
                Some(known) if known.evidence.strength < arrival.evidence.strength => *known = arrival,
                Some(_) => {}
                None => self.arrivals.push(arrival),
            }
        }
    }

    fn is_settled(&self) -> bool {
        self.arrivals.iter().any(Arrival::takes_nothing)
    }
}

impl Arrival {
    /// Whether the program supplies the value by itself, so that no caller can add to the evidence.
    pub(super) fn takes_nothing(&self) -> bool {
        let needs = Facts::CHOSEN | Facts::FRESH | Facts::PAST_UNKNOWNS | Facts::STORED | Facts::RULED_OUT;
        self.evidence.facts.contains(Facts::CONSTANT) && !self.evidence.facts.intersects(needs)
    }
}

/// A site, and the reach up to which a run changes nothing for the bad values of the methods lower in the chain.
type Asked = (ExprId, Reach);

struct Climb<'c, 'm> {
    engine: &'c Engine<'m>,
    sink: &'c dyn Sink,
    runs_left: usize,
}

impl Engine<'_> {
    /// The ways in which a bad value gets to each of the sites, on receivers of the given classes.
    pub(crate) fn arrivals(
        &self,
        sink: &dyn Sink,
        sites: &[ExprId],
        receivers: &[Option<ClassId>],
    ) -> Vec<Vec<Arrival>> {
        let mut climb = Climb { engine: self, sink, runs_left: MAX_CALLERS };
        let mut all = vec![Outcome::default(); sites.len()];
        let sites: Vec<Asked> = sites.iter().map(|&site| (site, Reach::Open)).collect();
        for &receiver in receivers {
            all.iter_mut().zip(climb.assess(&[sink.method()], receiver, &sites)).for_each(|(all, own)| all.absorb(own));
            climb.runs_left = climb.runs_left.max(MAX_CALLERS / 4);
        }
        all.into_iter().map(|outcome| outcome.arrivals).collect()
    }
}

impl Climb<'_, '_> {
    /// `chain` runs from the method of the sink up to the caller that is to be run now.
    fn assess(&mut self, chain: &[MethodId], receiver: Option<ClassId>, sites: &[Asked]) -> Vec<Outcome> {
        let (model, top) = (self.engine.model, chain[chain.len() - 1]);
        let locals = self.examine(chain, receiver, sites);
        let mut waiting: Vec<usize> = (0..sites.len()).filter(|&site| locals[site].is_latent).collect();
        let callers = if waiting.is_empty() { Vec::new() } else { callers_above(model, chain) };
        let is_called = callers.iter().any(|caller| caller.certainty == Certainty::Named);

        let mut above = vec![Outcome::default(); sites.len()];
        for caller in &callers {
            waiting.retain(|&site| !(self.sink.is_settled_by_a_call() && above[site].is_settled()));
            if waiting.is_empty() || self.runs_left == 0 || chain.len() > MAX_HEIGHT {
                waiting.iter().for_each(|&site| above[site].reach = Reach::Open);
                break;
            }
            self.runs_left -= 1;
            let keeps_receiver = caller.on_receiver
                && receiver
                    .zip(model[caller.method].class)
                    .is_some_and(|(a, b)| model.is_subclass(a, b) && inherits(model, a, caller.method));
            let next = if keeps_receiver { receiver } else { self.engine.receiver(caller.method) };
            // Once a caller leaves the way open, nothing comes of proving that another does not.
            let ask = |&site: &usize| {
                let conceded = if locals[site].arrivals.is_empty() { sites[site].1 } else { Reach::RuledOut };
                (sites[site].0, conceded.max(above[site].reach))
            };
            let asked: Vec<Asked> = waiting.iter().map(ask).collect();
            let outcomes = self.assess(&[chain, &[caller.method]].concat(), next, &asked);
            waiting.iter().zip(outcomes).for_each(|(&site, outcome)| above[site].absorb(outcome));
        }

        let is_exposed = !model[top].is(Traits::PRIVATE | Traits::INTERNAL) || !model.overridden(top).is_empty();
        let decide = |(Local { mut arrivals, reach, is_latent }, above): (Local, Outcome)| {
            let of_callers = if is_called && is_latent { above.reach } else { Reach::Open };
            match of_callers {
                Reach::RuledOut if !is_exposed || chain.len() > 1 => arrivals.clear(),
                Reach::RuledOut => arrivals.iter_mut().for_each(|it| it.evidence.facts |= Facts::RULED_OUT),
                _ if is_exposed || !is_called => {}
                // Whether the receiver is still fresh, only the callers of a hidden method can tell.
                _ => {
                    let doubted = arrivals
                        .iter_mut()
                        .filter(|it| of_callers == Reach::MayBeGuarded || it.evidence.facts.contains(Facts::FRESH));
                    doubted.for_each(|it| it.evidence.facts |= Facts::CALLERS_MAY_GUARD);
                }
            }
            let mut outcome = Outcome { reach: reach.min(of_callers), arrivals: Vec::new() };
            outcome.absorb(Outcome { reach: Reach::RuledOut, arrivals: [arrivals, above.arrivals].concat() });
            outcome
        };
        locals.into_iter().zip(above).map(decide).collect()
    }

    fn examine(&self, chain: &[MethodId], receiver: Option<ClassId>, sites: &[Asked]) -> Vec<Local> {
        let (model, top) = (self.engine.model, chain[chain.len() - 1]);
        let mut inquiry = Inquiry::new(self.engine, self.sink.method(), receiver);
        let arguments = inquiry.machine.parameters(top, Source::INPUT);
        // Nothing in a caller matters after its last call.
        let ends_after = match *chain {
            [.., callee, _] => calls_of(model, top, callee).last(),
            _ => None,
        };
        let ends_after = ends_after.filter(|_| model[top].is(Traits::DESCRIBED));
        let plan = Plan { focus: chain.to_vec(), ends_after, runs_deferred: true, records: true, ..Plan::default() };
        let summary = inquiry.summarize(top, &arguments, plan);
        let mut run = Run { inquiry: &mut inquiry, summary: &summary, sink: self.sink, chain, receiver };
        sites.iter().map(|&(site, conceded)| run.examine(site, conceded)).collect()
    }
}
