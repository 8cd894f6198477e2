//! Follows a zero that is read from a field to the methods that put it there.
//!
//! No single run holds both ends, so the two halves are shown apart: that nothing on the way to the sink tests the
//! field or its neighbours, and that some writer leaves a zero in it.

use polystat_model::{Action, ExprId, FieldId, Literal, MethodId, Subject, Traits};

use super::examine::Run;
use super::{Arrival, Operand, Origin, Sighting, Sink};
use crate::machine::{Facet, Machine, Path, Summary};
use crate::term::{Source, Term};
use crate::witness::Witness;
use crate::{Engine, Facts, Hop, Strength};

/// The fields behind one value that are followed.
const MAX_LEAVES: usize = 3;
/// The methods that write one field that are run.
const MAX_WRITERS: usize = 6;

/// The stores of one method in one field.
struct Stores {
    method: MethodId,
    field: FieldId,
}

impl Sink for Stores {
    fn method(&self) -> MethodId {
        self.method
    }

    fn origins(&self) -> &'static [Origin] {
        &[Origin::Constant, Origin::Test, Origin::Clamp, Origin::Size]
    }

    /// A literal zero is often only a start, so a caller that tests for one says more.
    fn is_settled_by_a_call(&self) -> bool {
        false
    }

    /// A store counts if the run does not go on to refuse the zero or replace it.
    fn sightings(&self, machine: &mut Machine<'_>, summary: &Summary, site: ExprId) -> Vec<Sighting> {
        let (body, name) = (machine.model.body(self.method), machine.model[self.field].name);
        let stores =
            summary.record.events.iter().filter(|event| (event.site.method, event.site.expr) == (self.method, site));
        let sighting = |store: &crate::machine::Event| {
            let value = machine.sign(store.value);
            let is_zero = machine.terms.equal(value, Term::ZERO);
            let mut when = machine.terms.and(store.when, is_zero);
            let own = machine.terms.variables([value]);
            for fault in &summary.faults {
                let test = machine.terms.links(fault.when).next();
                if machine.terms.variables(test).iter().any(|tested| own.contains(tested)) {
                    when = machine.terms.and_not(when, fault.when);
                }
            }
            if let Some(last) = summary.heap.field(store.site.receiver, name).filter(|_| body.is_on_receiver(site)) {
                let last = machine.sign(last);
                let stays = machine.terms.equal(last, Term::ZERO);
                when = if machine.is_understood(stays) { machine.terms.and(when, stays) } else { when };
            }
            let operand = Operand::Expr(body.arguments(site)[1]);
            Sighting { when, value, site: machine.number(store.site), operand, partner: None, deferred: false }
        };
        stores.map(sighting).collect()
    }
}

impl Engine<'_> {
    /// The ways in which the program stores a zero in a field once its object is made.
    fn stored_zeros(&self, field: FieldId) -> Vec<Arrival> {
        // Whoever asks first does the work, so it is counted for nobody.
        let (model, engine) = (self.model, Engine::new(self.knowledge));
        let of_writer = |method: MethodId| {
            let stores = model
                .body(method)
                .iter()
                .filter(|(_, expr)| matches!(expr.action, Action::Set(_, own) if own == Some(field)));
            let sites: Vec<ExprId> = stores.map(|(id, _)| id).collect();
            engine.arrivals(&Stores { method, field }, &sites, &[engine.receiver(method)]).concat()
        };
        let writers = || model.writers(field).into_iter().filter(|&writer| !model[writer].is(Traits::CONSTRUCTOR));
        self.knowledge.stored_zeros.get(field, || writers().take(MAX_WRITERS).flat_map(of_writer).collect())
    }
}

impl Run<'_, '_, '_> {
    pub(super) fn through_fields(&mut self, sighting: &Sighting, harmless: &[Term]) -> Vec<Arrival> {
        let mut found = Vec::new();
        for leaf in self.leaves(sighting.value).into_iter().take(MAX_LEAVES) {
            let subjects = self.subjects(leaf);
            let Some(read) = (!subjects.is_empty()).then(|| self.unguarded_read(sighting, leaf, harmless)).flatten()
            else {
                continue;
            };
            // Another call on the object that a getter reads may be a check of it.
            let owners = self.inquiry.machine.parents_of(leaf, &self.summary.record);
            let calls = self.summary.escapes.iter().filter(|escape| owners.contains(&escape.value)).count();
            if read.evidence.facts.contains(Facts::TESTED_ELSEWHERE) && calls <= 1 {
                found.push(read.clone());
            }
            let is_size = self.inquiry.machine.is_size(leaf);
            for subject in subjects.into_iter().filter(|_| !is_size) {
                let Subject::Field(field) = subject else { continue };
                found.extend(self.left_unset(field, &read));
                found.extend(
                    self.inquiry.engine.stored_zeros(field).into_iter().map(|store| joined(store, field, &read)),
                );
            }
        }
        found
    }

    /// A witness that the sink is reached with `leaf` at zero, whatever the other fields of its object hold, since
    /// those may be bound to it. The other operand is no such field if the code tests it in the place of this one.
    fn unguarded_read(&mut self, sighting: &Sighting, leaf: Term, harmless: &[Term]) -> Option<Arrival> {
        let machine = &mut self.inquiry.machine;
        let place_of = |variable: Term| (machine.root_of(variable).0, machine.steps(variable));
        let variables = machine.terms.variables([sighting.when]);
        let is_read_again = |&other: &Term| place_of(other) == place_of(leaf);
        let reads: Vec<Term> = variables.iter().copied().filter(is_read_again).chain([leaf]).collect();
        let is_neighbour = |&other: &Term| {
            matches!(machine.info(other).map(|info| info.path), Some(Path::Facet(..)))
                && machine.root_of(other).0 == machine.root_of(leaf).0
                && machine.root_of(other).1 != machine.root_of(leaf).1
                && machine.root_of(other).1 != Some(Facet::IsNull)
        };
        let (neighbours, mut others): (Vec<Term>, Vec<Term>) = variables.iter().copied().partition(is_neighbour);
        others.retain(|other| machine.terms.sources(*other) != Source::UNKNOWN || harmless.contains(other));
        let tested_partner = neighbours.iter().copied().find(|neighbour| self.is_guarded_partner(sighting, *neighbour));

        let machine = &mut self.inquiry.machine;
        let goal = reads.iter().fold(sighting.when, |goal, &read| {
            let is_zero = machine.terms.equal(read, Term::ZERO);
            machine.terms.and(goal, is_zero)
        });
        self.inquiry.trusted = [others, reads, Vec::from_iter(tested_partner)].concat();
        let goal = self.inquiry.certainly(goal, Source::all());
        let witness = self.inquiry.possible(goal).map(Witness::stateless);
        let mut read = witness.map(|witness| self.arrival(sighting, &witness, Facts::empty(), Strength::Likely));
        self.inquiry.trusted.clear();
        let evidence = &mut read.as_mut()?.evidence;
        evidence.facts -= Facts::CHOSEN | Facts::PAST_UNKNOWNS | Facts::UNKNOWN_OPERAND;
        evidence.facts.set(Facts::SIZE, self.inquiry.machine.is_size(leaf));
        evidence.trail.retain(|hop| matches!(hop, Hop::Passed(..) | Hop::Returned(_)));
        read
    }

    /// Whether a field is in the sink's other operand, is tested for zero, and has a setter of its own.
    fn is_guarded_partner(&self, sighting: &Sighting, variable: Term) -> bool {
        let machine = &self.inquiry.machine;
        let (root, Some(Facet::Field(name))) = machine.root_of(variable) else { return false };
        sighting.partner.is_some_and(|partner| machine.terms.variables([partner]).contains(&variable))
            && self.summary.record.tests.iter().any(|test| test.value == variable)
            && machine.facts_of(root, name).is_some_and(|facts| !facts.accumulates && !facts.staged)
    }

    /// The zero that a number starts as, if no constructor sets it.
    fn left_unset(&self, field: FieldId, read: &Arrival) -> Option<Arrival> {
        let model = self.inquiry.machine.model;
        let (writers, facts) = (model.writers(field), model.field_facts(model[field].class, model[field].name)?);
        let is_unset = model[field].initially == Some(Literal::Int(0))
            && !facts.preset
            && writers.iter().all(|&writer| !model[writer].is(Traits::CONSTRUCTOR));
        let mut arrival = is_unset.then(|| read.clone())?;
        arrival.evidence.facts |= Facts::STORED | Facts::CONSTANT | Facts::INITIAL;
        arrival.evidence.facts.set(Facts::STAGED, facts.staged || facts.remote);
        arrival.evidence.trail.insert(0, Hop::Starts(field));
        Some(arrival)
    }
}

/// The way of a zero into a field, and then out of it to the sink.
fn joined(store: Arrival, field: FieldId, read: &Arrival) -> Arrival {
    let mut arrival = read.clone();
    let stored = store.evidence.path.last().map(|&place| Hop::Stored(place, field));
    arrival.evidence.facts |= Facts::STORED | (store.evidence.facts - Facts::PASSED - Facts::INHERITED);
    arrival.evidence.trail.splice(..0, store.evidence.trail.into_iter().chain(stored));
    arrival
}
