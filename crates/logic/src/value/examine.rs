//! What one run says about a sink, before the callers have their say.

use std::cell::Cell;

use polystat_model::{ClassId, ExprId, MethodId, Traits, Type};
use rustc_hash::FxHashMap;

use super::supply::{Origin, Supply};
use super::{Arrival, Sighting, Sink};
use crate::machine::{Facet, Machine, Path, Summary};
use crate::term::{Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Facts, Hop, Place, Strength, solver};

/// Ways to one sink in one run that are looked at.
const MAX_SIGHTINGS: usize = 4;

/// How far a run keeps a bad value from a sink.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    RuledOut,
    /// Code that is not understood has looked at the value.
    MayBeGuarded,
    Open,
}

#[derive(Default)]
pub struct Local {
    pub arrivals: Vec<Arrival>,
    pub reach: Reach,
    /// The callers could make a difference.
    pub is_latent: bool,
}

/// A run of the last method of `chain`. The first is that of the sink, and each is called by the next.
pub struct Run<'r, 'e, 'm> {
    pub inquiry: &'r mut Inquiry<'e, 'm>,
    pub summary: &'r Summary,
    pub sink: &'r dyn Sink,
    pub chain: &'r [MethodId],
    pub receiver: Option<ClassId>,
}

impl<'m> Run<'_, '_, 'm> {
    pub(super) fn top(&self) -> MethodId {
        self.chain[self.chain.len() - 1]
    }

    /// It is worth the solver's time to prove a sighting safe only if it would reach further than is `conceded`.
    pub fn examine(&mut self, site: ExprId, conceded: Reach) -> Local {
        let mut local = Local::default();
        if self.summary.lost_focus || self.summary.out_of_budget {
            local.reach = Reach::Open;
        }
        let mut is_unconditional = false;
        for sighting in self.sink.sightings(&mut self.inquiry.machine, self.summary, site).iter().take(MAX_SIGHTINGS) {
            if self.inquiry.is_plausible(sighting.when) {
                is_unconditional |= self.weigh(sighting, conceded, &mut local);
            }
        }
        local.is_latent &= !is_unconditional;
        local
    }

    /// Also says whether the sink gets the value whatever the callers do.
    fn weigh(&mut self, sighting: &Sighting, conceded: Reach, local: &mut Local) -> bool {
        let exact = Sighting { when: self.unchecked(sighting, false), ..*sighting };
        let (is_understood, opened) = (self.inquiry.machine.is_understood(exact.when), self.opened(sighting));
        let is_reached = is_understood || opened.is_some();
        let reach = if is_reached { Reach::Open } else { Reach::MayBeGuarded };
        if reach > conceded.max(local.reach) && self.inquiry.is_impossible(sighting.when) {
            return false;
        }
        local.reach = local.reach.max(reach);

        let (known, is_free) = (local.arrivals.len(), self.inquiry.machine.model[self.top()].is(Traits::FREE));
        let mut is_unconditional = false;
        for &origin in self.sink.origins() {
            if origin == Origin::Outside && !is_free {
                local.arrivals.extend(self.outside(sighting));
                continue;
            }
            let mut found = if is_understood { self.show(&exact, origin) } else { None };
            is_unconditional = match &found {
                Some(_) if origin == Origin::Outside => true,
                Some(found) => found.takes_nothing() && self.is_inevitable(&exact),
                None => false,
            };
            let is_plain = found.as_ref().is_some_and(|found| !found.evidence.facts.contains(Facts::EDGE_INPUT));
            if let Some(opened) = opened.as_ref().filter(|opened| !is_plain && !opened.harmless.is_empty()) {
                self.inquiry.trusted = opened.harmless.clone();
                local.arrivals.extend(found);
                found = self.show(&opened.sighting, origin);
                self.inquiry.trusted.clear();
            }
            local.arrivals.extend(found);
            if is_unconditional {
                return true;
            }
        }
        if let Some(opened) = opened.filter(|_| self.sink.origins().contains(&Origin::Outside)) {
            local.arrivals.extend(self.through_fields(&opened.sighting, &opened.harmless));
        }

        let terms = &self.inquiry.machine.terms;
        let sources = terms.sources(sighting.value);
        let is_asked = || {
            let unknowns = terms.variables_from(Source::UNKNOWN, [sighting.value]);
            self.summary.answers.iter().any(|answer| unknowns.binary_search(answer).is_ok())
        };
        local.is_latent |= local.arrivals.len() > known
            || (is_reached && (sources.intersects(Source::INPUT | Source::STATE) || sources.is_empty()))
            || (self.chain.len() == 1 && is_asked());
        is_unconditional
    }

    fn is_inevitable(&mut self, sighting: &Sighting) -> bool {
        let anything = Source::UNKNOWN | Source::INPUT | Source::MISHAP;
        self.inquiry.witness(&[], &|_, _| sighting.when, anything, Past::None).is_some()
    }

    /// Any argument at all, to show if nothing better is found.
    fn outside(&mut self, sighting: &Sighting) -> Option<Arrival> {
        let model = self.inquiry.machine.model;
        let is_documented =
            model.signature(self.top()).parameters.iter().any(|parameter| !parameter.allowed.is_empty());
        let has_tests = !self.summary.record.tests.is_empty();
        (self.chain.len() == 1 && self.inquiry.machine.terms.sources(sighting.value).contains(Source::INPUT))
            .then_some(())?;
        let vouched = (is_documented || has_tests) && self.inquiry.machine.is_understood(sighting.when);
        if let Some(found) = vouched.then(|| self.show(sighting, Origin::Outside)).flatten() {
            return Some(found);
        }
        let witness = Witness::stateless(self.inquiry.weakly_possible(sighting.when, true)?);
        Some(self.arrival(sighting, &witness, Facts::OUTSIDE, Strength::Weak))
    }

    /// A witness of a value of the given origin, on ordinary input if there is one.
    fn show(&mut self, sighting: &Sighting, origin: Origin) -> Option<Arrival> {
        let (summary, testers, notes) = (self.summary, self.chain, &Cell::default());
        let sink = self.inquiry.machine.site(sighting.site);
        let goal = |is_ordinary: bool| {
            move |machine: &mut Machine<'m>, replaced: &FxHashMap<Term, Term>| {
                let (made, zeros) = Default::default();
                let mut goal =
                    Supply { machine, summary, replaced, origin, sink, testers, notes, made, zeros }.of(sighting.value);
                if is_ordinary && goal != Term::FALSE {
                    let ordinary = ordinary_input(machine, summary, sighting.value, replaced);
                    goal = machine.terms.and(goal, ordinary);
                }
                machine.terms.and(sighting.when, goal)
            }
        };
        let is_stateless = !self.inquiry.machine.terms.sources(sighting.value).contains(Source::STATE);
        if is_stateless && goal(false)(&mut self.inquiry.machine, &FxHashMap::default()) == Term::FALSE {
            return None;
        }
        let about = [sighting.when, sighting.value];
        let mut facts = origin.fact();
        let mut witness =
            self.inquiry.witness(&about, &goal(origin == Origin::Truncation), Source::UNKNOWN, Past::Used)?;
        if origin == Origin::Constant && self.inquiry.machine.terms.constant(sighting.value).is_none() {
            match self.inquiry.witness(&about, &goal(true), Source::UNKNOWN, Past::Used) {
                Some(ordinary) => witness = ordinary,
                None => facts |= Facts::EDGE_INPUT,
            }
            // A test shows that the author expects the zero, however rare the input that makes it.
            if facts.contains(Facts::EDGE_INPUT) && self.sink.origins().contains(&Origin::Test) {
                let (machine, (replaced, made, zeros)) = (&mut self.inquiry.machine, Default::default());
                let supply = Supply {
                    machine,
                    summary,
                    replaced: &replaced,
                    origin: Origin::Test,
                    sink,
                    testers,
                    notes,
                    made,
                    zeros,
                };
                facts
                    .set(Facts::TESTED, supply.is_tested(sighting.value) && !notes.get().1.contains(Facts::INCIDENTAL));
            }
        }
        let is_direct = matches!(origin, Origin::Constant | Origin::Outside)
            && !sighting.deferred
            && !self.inquiry.machine.terms.sources(sighting.when).contains(Source::MISHAP);
        let strength = if is_direct { self.inquiry.strength(&witness, &[summary]) } else { Strength::Likely };
        let (test, learnt) = notes.get();
        let mut arrival = self.arrival(sighting, &witness, facts | learnt, strength);
        if let Some(test) = test {
            let place =
                Place { method: test.method, span: self.inquiry.machine.model.body(test.method).span(test.expr) };
            arrival.evidence.trail.push(Hop::Tested(place));
        }
        Some(arrival)
    }

    /// Gathers the facts that a witness shows.
    pub(super) fn arrival(
        &mut self,
        sighting: &Sighting,
        witness: &Witness,
        mut facts: Facts,
        strength: Strength,
    ) -> Arrival {
        let values = self.inquiry.all_values(witness);
        let trail = self.retrace(sighting, &values);
        let (inquiry, machine) = (&*self.inquiry, &self.inquiry.machine);
        let deciding = |term: Term| solver::explain(&machine.terms, term, &values).1;
        let (state, mut chosen): (Vec<Term>, Vec<Term>) =
            deciding(sighting.value).into_iter().partition(|variable| witness.replaced.contains_key(variable));
        let given: Vec<Term> = state.iter().flat_map(|variable| deciding(witness.replaced[variable])).collect();
        let is_worked_out =
            |held: Term| machine.info(held).is_none() && machine.terms.sources(held).contains(Source::SETUP);
        facts.set(Facts::CONSTRUCTED, state.iter().any(|variable| is_worked_out(witness.replaced[variable])));
        chosen.extend(given);
        let sources = chosen.iter().fold(Source::empty(), |all, &variable| all | machine.terms.sources(variable));
        facts.set(Facts::CHOSEN, !sources.is_empty());
        facts.set(Facts::RANDOM, facts.contains(Facts::CONSTANT) && sources.contains(Source::CHANCE));
        facts.set(Facts::UNKNOWN_OPERAND, sources.contains(Source::UNKNOWN));
        facts.set(Facts::PAST_UNKNOWNS, !inquiry.trusted.is_empty());
        let is_given =
            |term: &Term| machine.terms.sources(*term).intersects(Source::INPUT | Source::STATE | Source::SETUP);
        facts.set(Facts::OF_OWN_DATA, self.ancestry(&chosen).iter().any(is_given));
        facts.set(Facts::DEFERRED, sighting.deferred);
        facts.set(Facts::OVERFLOW, witness.is_extreme());
        facts.set(Facts::IN_TEST, machine.model.is_test_code(self.top()));
        facts.set(Facts::PASSED, self.chain.len() > 1);
        facts.set(Facts::FREE, machine.model[self.top()].is(Traits::FREE));
        if facts.contains(Facts::CONSTANT) {
            let operands = solver::operands(&machine.terms, sighting.value, &values);
            let of_start = |variable: &Term| {
                let facts = self.facts_of_start(*variable, &trail.hops);
                if operands.contains(variable) { facts } else { facts & (Facts::FRESH | Facts::STAGED) }
            };
            facts |= trail.facts | state.iter().map(of_start).collect();
        }
        facts |= self.sink.facts(machine, self.summary, sighting, &values);

        let mut evidence =
            inquiry.evidence(strength, inquiry.describe(witness, &[sighting.value, sighting.when]), sighting.site);
        evidence.facts |= facts;
        evidence.trail = trail.hops;
        self.vouch(sighting, &values, &mut evidence);
        let owner = self.inquiry.machine.model[self.top()].class;
        Arrival { evidence, receiver: self.receiver.filter(|&class| owner != Some(class)) }
    }

    /// What it means that a variable of the receiver's state is as a constructor left it.
    fn facts_of_start(&self, variable: Term, hops: &[Hop]) -> Facts {
        let (machine, model) = (&self.inquiry.machine, self.inquiry.machine.model);
        let (root, Some(Facet::Field(name))) = machine.root_of(variable) else { return Facts::FRESH };
        let Some((field, class)) = machine.facts_of(root, name).zip(machine.class_of(root)) else {
            return Facts::FRESH;
        };
        let is_deep = machine.steps(variable).len() > 1;
        let is_open = model.declarations(class, name).any(|field| model[field].traits.contains(Traits::OPEN));
        let mut facts = Facts::empty();
        facts.set(Facts::COUNT, field.accumulates);
        facts.set(Facts::SIZE, machine.is_size(variable));
        facts.set(Facts::STAGED, (field.remote && root == machine.receiver) || (field.staged && !field.accumulates));
        facts.set(Facts::FRESH, field.mutable || is_deep || (is_open && !self.is_of_subclass(hops)));
        facts
    }

    /// Whether a trail starts in a subclass of the class of the method that was run.
    pub(super) fn is_of_subclass(&self, hops: &[Hop]) -> bool {
        let model = self.inquiry.machine.model;
        let maker = match hops.first() {
            Some(&Hop::Starts(field)) => Some(model[field].class),
            Some(Hop::Made(place) | Hop::Returned(place) | Hop::Stored(place, _) | Hop::Passed(place, _)) => {
                model[place.method].class
            }
            _ => None,
        };
        maker.zip(model[self.top()].class).is_some_and(|(maker, own)| maker != own && model.is_subclass(maker, own))
    }
}

/// The amounts and sizes that a value depends on are positive, and its loops make a turn.
fn ordinary_input(machine: &mut Machine<'_>, summary: &Summary, value: Term, replaced: &FxHashMap<Term, Term>) -> Term {
    let own = machine.terms.variables([value]);
    let held = own.iter().filter_map(|variable| replaced.get(variable).copied());
    let mut ordinary = Term::TRUE;
    for variable in machine.terms.variables(held.chain([value]).collect::<Vec<_>>()) {
        let is_amount = match machine.info(variable).map(|info| (info.path, info.declared)) {
            _ if !machine.terms.sources(variable).intersects(Source::INPUT | Source::SETUP | Source::UNKNOWN) => false,
            Some((Path::Facet(_, Facet::Length), _)) => true,
            Some((Path::Parameter(..), declared)) => declared != Type::Bool && machine.counted.contains(&variable),
            _ => false,
        };
        if is_amount {
            let positive = machine.terms.less(Term::ZERO, variable);
            ordinary = machine.terms.and(ordinary, positive);
        }
    }
    for &(reached, goes_on) in &summary.record.first_turns {
        let bounds = machine.terms.variables([goes_on]);
        if !machine.terms.sources(goes_on).contains(Source::STATE) && bounds.iter().any(|bound| own.contains(bound)) {
            let turns = machine.terms.implies(reached, goes_on);
            ordinary = machine.terms.and(ordinary, turns);
        }
    }
    ordinary
}
