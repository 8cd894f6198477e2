//! Retraces a value through the events of a run, from a sink back to where it is made.

use polystat_eo_std::Op;
use polystat_model::{Action, Body, ExprId, FieldId, Literal, LocalId, Traits};

use super::examine::Run;
use super::{Operand, Sighting};
use crate::machine::{Event, SiteId};
use crate::solver::{self, Assignment};
use crate::term::Term;
use crate::{Facts, Hop, Place};

const MAX_STEPS: usize = 100;

#[derive(Default)]
pub struct Trail {
    /// From the origin on.
    pub hops: Vec<Hop>,
    /// What the origin is, if the value is a constant.
    pub facts: Facts,
}

struct Tracer<'t, 'r, 'e, 'm> {
    run: &'t mut Run<'r, 'e, 'm>,
    events: &'r [Event],
    values: &'t Assignment,
    /// From the sink back.
    trail: Trail,
    /// The latest place with a span of its own, which stands for a literal in it.
    around: Option<Place>,
}

impl Run<'_, '_, '_> {
    pub(super) fn retrace(&mut self, sighting: &Sighting, values: &Assignment) -> Trail {
        let (events, sink) = (&self.summary.record.events[..], self.inquiry.machine.site(sighting.site));
        let mut tracer = Tracer { run: self, events, values, trail: Trail::default(), around: None };
        let mut at = match sighting.operand {
            Operand::Expr(operand) => {
                let is_operand = |event: &Event| (event.site.caller, event.site.expr) == (sink.caller, operand);
                (0..events.len())
                    .find(|&index| is_operand(&events[index]) && tracer.happens(index) && tracer.is_zero(index))
            }
            Operand::Argument(call, position) => tracer.argument(call, position),
        };
        for _ in 0..MAX_STEPS {
            let Some(event) = at else { break };
            at = tracer.back(event);
        }
        let mut trail = tracer.trail;
        trail.hops.reverse();
        trail.facts.set(Facts::INHERITED, self.is_of_subclass(&trail.hops));
        trail
    }
}

impl Tracer<'_, '_, '_, '_> {
    fn value_of(&self, term: Term) -> i128 {
        solver::explain(&self.run.inquiry.machine.terms, term, self.values).0
    }

    fn happens(&self, event: usize) -> bool {
        self.value_of(self.events[event].when) == 1
    }

    fn is_zero(&mut self, event: usize) -> bool {
        let sign = self.run.inquiry.machine.sign(self.events[event].value);
        self.value_of(sign) == 0
    }

    /// The last event before `before` that happens in the witness and is `wanted`.
    fn latest(&self, before: usize, wanted: impl Fn(&Event) -> bool) -> Option<usize> {
        (0..before).rev().find(|&index| wanted(&self.events[index]) && self.happens(index))
    }

    /// The last evaluation of one of some expressions, in the frame of `event` and before it.
    fn operand(&self, event: usize, exprs: &[ExprId]) -> Option<usize> {
        let frame = self.events[event].site.caller;
        self.latest(event, |other| other.site.caller == frame && exprs.contains(&other.site.expr))
    }

    fn place(&self, event: usize) -> Place {
        let site = self.events[event].site;
        Place { method: site.method, span: self.run.inquiry.machine.model.body(site.method).span(site.expr) }
    }

    fn note(&mut self, hop: Hop, place: Place) {
        let model = self.run.inquiry.machine.model;
        if model.is_input(&model[place.method].origin) {
            self.trail.hops.push(hop);
            self.around = None;
        }
    }

    /// Ends the trail at an event, or at the store around it if it has no place of its own.
    fn end(&mut self, event: usize) -> Option<usize> {
        let model = self.run.inquiry.machine.model;
        let own =
            Some(self.place(event)).filter(|own| !own.span.is_none() && model.is_input(&model[own.method].origin));
        self.trail.hops.extend(own.or(self.around).map(Hop::Made));
        None
    }

    /// The event that the value of `event` comes from.
    fn back(&mut self, event: usize) -> Option<usize> {
        let (model, site) = (self.run.inquiry.machine.model, self.events[event].site);
        let (body, place) = (model.body(site.method), self.place(event));
        let parts = body.arguments(site.expr);
        let is_input = model.is_input(&model[site.method].origin);
        let earlier = match body[site.expr].action {
            Action::Local(local) => return self.local(event, local),
            Action::SetLocal(_) => {
                self.around = Some(place).filter(|place| is_input && !place.span.is_none()).or(self.around);
                self.operand(event, parts)
            }
            Action::Seq | Action::Cast(_) | Action::Keyword(_) => {
                self.operand(event, &parts[parts.len().saturating_sub(1)..])
            }
            Action::If => self.operand(event, &parts[1..]),
            Action::Block(label) => {
                let left = body.iter().filter(|(_, expr)| expr.action == Action::Leave(label));
                let values: Vec<ExprId> = left.flat_map(|(id, _)| body.arguments(id)).chain(parts).copied().collect();
                self.operand(event, &values)
            }
            Action::LengthOf => {
                self.trail.facts |= Facts::SIZE;
                self.operand(event, parts)
            }
            Action::Sized(_) => self.operand(event, parts),
            Action::Arithmetic(_, Op::Of | Op::Neg | Op::Mul | Op::Div | Op::FloorDiv | Op::Add) => {
                let operands: Vec<usize> = parts.iter().filter_map(|&part| self.operand(event, &[part])).collect();
                operands.into_iter().find(|&operand| self.is_zero(operand))
            }
            Action::Call(_) | Action::Send(..) | Action::SendNext(_) | Action::Get(..)
                if let Some(call) = self.call_at(event) =>
            {
                self.around = Some(place).filter(|_| is_input).or(self.around);
                return self.result(event, call);
            }
            Action::Get(_, Some(field)) | Action::GetStatic(field) => return self.field(event, field),
            Action::Get(name, None) => {
                let class = self
                    .operand(event, parts)
                    .and_then(|object| self.run.inquiry.machine.class_of(self.events[object].value));
                match class.and_then(|class| model.declarations(class, name).next()) {
                    Some(field) => return self.field(event, field),
                    None => None,
                }
            }
            Action::New(..) | Action::Sequence(_) => {
                self.trail.facts.set(Facts::COUNT, self.trail.facts.contains(Facts::SIZE));
                None
            }
            _ => None,
        };
        earlier.or_else(|| self.end(event))
    }

    fn local(&mut self, event: usize, local: LocalId) -> Option<usize> {
        let (model, site) = (self.run.inquiry.machine.model, self.events[event].site);
        let body = model.body(site.method);
        self.trail.facts |= accumulation(body, local);
        let is_write =
            |other: &Event| other.site.caller == site.caller && body[other.site.expr].action == Action::SetLocal(local);
        self.latest(event, is_write).or_else(|| self.argument(site.caller?, local.0 as usize))
    }

    /// The argument that a call gives to a parameter.
    fn argument(&mut self, call: SiteId, position: usize) -> Option<usize> {
        let machine = &self.run.inquiry.machine;
        let entry = self.run.summary.record.entries.iter().find(|entry| entry.site == call)?;
        let (site, &value) = (machine.site(call), entry.arguments.get(position)?);
        let body = machine.model.body(site.method);
        let place = Place { method: site.method, span: body.span(site.expr) };
        if value == Term::UNSET {
            self.trail.facts.set(Facts::DEFAULT, machine.model.is_input(&machine.model[entry.callee].origin));
            self.note(Hop::Defaulted(place, entry.callee), place);
            return None;
        }
        if machine.model.is_input(&machine.model[entry.callee].origin) {
            self.note(Hop::Passed(place, entry.callee), place);
        }
        let entered = self.events.iter().position(|event| event.site.caller == Some(call))?;
        let is_it = |event: &Event| {
            event.site.caller == site.caller
                && event.value == value
                && body.arguments(site.expr).contains(&event.site.expr)
        };
        self.latest(entered, is_it)
    }

    /// The call that `event` made, if it was followed.
    fn call_at(&self, event: usize) -> Option<SiteId> {
        let (own, call) = (self.events[event].site, self.events[event.checked_sub(1)?].site.caller?);
        let made = self.run.inquiry.machine.site(call);
        ((made.caller, made.expr) == (own.caller, own.expr)).then_some(call)
    }

    /// What the callee of `event` returned.
    fn result(&mut self, event: usize, call: SiteId) -> Option<usize> {
        let (model, callee) = (self.run.inquiry.machine.model, self.events[event - 1].site.method);
        let body = model.body(callee);
        let returns = |id: ExprId| body.parent(id).filter(|&parent| body[parent].action == Action::Return);
        let is_result = |other: &Event| {
            other.site.caller == Some(call)
                && (body.root == Some(other.site.expr) || returns(other.site.expr).is_some())
        };
        let Some(result) = self.latest(event, is_result) else { return self.end(event) };
        let span = returns(self.events[result].site.expr).map_or(model[callee].origin.span, |id| body.span(id));
        let place = Place { method: callee, span };
        if model.field_given(callee).is_none() {
            self.note(Hop::Returned(place), place);
        }
        Some(result)
    }

    /// The last store in a field, or else how it starts.
    fn field(&mut self, event: usize, field: FieldId) -> Option<usize> {
        let (machine, model) = (&self.run.inquiry.machine, self.run.inquiry.machine.model);
        let name = model[field].name;
        let is_store = |other: &Event| match model.body(other.site.method)[other.site.expr].action {
            Action::Set(stored, _) => stored == name,
            action => action == Action::SetStatic(field),
        };
        let object =
            self.operand(event, model.body(self.events[event].site.method).arguments(self.events[event].site.expr));
        let class = object.and_then(|object| machine.class_of(self.events[object].value)).unwrap_or(model[field].class);
        if model.field_facts(class, name).is_some_and(|facts| facts.accumulates) {
            self.trail.facts |= Facts::COUNT;
        }
        if let Some(store) = self.latest(event, is_store) {
            let (site, place) = (self.events[store].site, self.place(store));
            self.note(Hop::Stored(place, field), place);
            return self
                .operand(store, model.body(site.method).arguments(site.expr).last().map_or(&[], std::slice::from_ref));
        }
        self.trail.facts |= Facts::INITIAL;
        let nearest = model.declarations(class, name).next().unwrap_or(field);
        let mut writers = model.declarations(class, name).flat_map(|field| model.writers(field));
        let constructor = writers.find(|&writer| model[writer].is(Traits::CONSTRUCTOR));
        let store = constructor.and_then(|method| {
            let body = model.body(method);
            Some((
                method,
                body.iter().find(|(_, expr)| matches!(expr.action, Action::Set(stored, _) if stored == name))?.0,
            ))
        });
        match store {
            Some((method, store)) => {
                let body = model.body(method);
                if let Action::Local(local) = body[body.peel(body.arguments(store)[1])].action {
                    let default = model.signature(method).parameters.get(local.0 as usize).and_then(|it| it.default);
                    if default.is_some_and(|default| body[default].action == Action::Literal(Literal::Int(0))) {
                        self.trail.facts |= Facts::DEFAULT;
                    }
                    // One constructor takes the value from its caller, so the zero depends on the choice of another.
                    if model.constructors(class).len() > 1 {
                        self.trail.facts |= Facts::CHOSEN;
                    }
                }
                let place = Place { method, span: body.span(store) };
                self.note(Hop::Stored(place, nearest), place);
            }
            None => self.trail.hops.extend(model.is_input(&model[nearest].origin).then_some(Hop::Starts(nearest))),
        }
        None
    }
}

/// Whether a local is a count or a sum: somewhere it is given its own value plus a constant, or plus something else.
fn accumulation(body: &Body, local: LocalId) -> Facts {
    let writes = body.iter().filter(|(_, expr)| expr.action == Action::SetLocal(local));
    let parts = writes.flat_map(|(id, _)| body.under(id));
    let step = |id: ExprId| match (body[id].action, body.arguments(id)) {
        (Action::Arithmetic(_, Op::Add), &[own, amount]) if body[own].action == Action::Local(local) => {
            if matches!(body[amount].action, Action::Literal(_)) { Facts::COUNT } else { Facts::SUM }
        }
        _ => Facts::empty(),
    };
    parts.map(step).collect()
}
