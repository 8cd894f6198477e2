//! Whether a division can get a zero divisor, and from whom.
//!
//! The dividing method is asked first. A zero that needs particular arguments or state then waits
//! for a caller to supply them, so the question climbs through the callers.

use polystat_model::{Action, Caller, Certainty, ClassId, Expr, ExprId, Literal, MethodId, Model, Traits};
use rustc_hash::FxHashSet;

use super::divisor::{Local, Run};
use super::supply::Supply;
use crate::machine::Plan;
use crate::term::Source;
use crate::witness::Inquiry;
use crate::{Engine, Evidence, Place, Strength};

/// Callers, one above another, through which a zero is looked for.
const MAX_HEIGHT: usize = 5;
/// Callers that are run for one method's divisions, those that pass a literal zero first.
const MAX_CALLERS: usize = 24;
/// Classes of receiver for which a method is run.
const MAX_RECEIVERS: usize = 8;

#[derive(Clone, Debug)]
pub struct ZeroDivisor {
    pub evidence: Evidence,
    pub supply: Supply,
    /// The call whose result the divisor is, and the method that it reaches.
    pub giver: Option<(Place, MethodId)>,
    /// The class of receiver that it takes, if not the dividing method's own.
    pub receiver: Option<ClassId>,
}

/// What is known about a division as it is reached from some method.
#[derive(Clone)]
enum Outcome {
    Safe,
    /// A zero is neither shown nor ruled out.
    Open,
    Found(ZeroDivisor),
}

impl Outcome {
    fn rank(&self) -> (u8, Option<Strength>) {
        match self {
            Self::Safe => (0, None),
            Self::Open => (1, None),
            Self::Found(found) => (2, Some(found.evidence.strength)),
        }
    }

    fn is_settled(&self) -> bool {
        self.rank().1 >= Some(Strength::Likely)
    }

    fn improve(&mut self, other: Self) {
        if other.rank() > self.rank() {
            *self = other;
        }
    }
}

struct Climb<'e, 'm> {
    engine: &'e Engine<'m>,
    divider: MethodId,
    runs_left: usize,
    /// A method lower in the chain supplies a zero, so it matters whether the callers rule that out.
    is_contested: bool,
    /// The divisions to which only unknown conditions lead that have nothing to do with the divisor.
    unguarded: Vec<ExprId>,
}

impl Engine<'_> {
    /// The divisions of `method` that can get a zero divisor.
    pub fn zero_divisors(&self, method: MethodId) -> Vec<ZeroDivisor> {
        let body = self.model.body(method);
        let is_harmless = |divisor: ExprId| match body[body.peel(divisor)].action {
            Action::Literal(Literal::Int(value)) => value != 0,
            Action::Literal(Literal::Float(value)) => value != 0.0,
            action => matches!(action, Action::Literal(_) | Action::Sequence(_) | Action::Concat),
        };
        let divisions =
            body.iter().filter(|&(id, expr)| expr.action.is_division() && !is_harmless(body.arguments(id)[1]));
        let sites: Vec<ExprId> = divisions.map(|(id, _)| id).collect();
        if sites.is_empty() {
            return Vec::new();
        }
        let mut climb =
            Climb { engine: self, divider: method, runs_left: MAX_CALLERS, is_contested: false, unguarded: Vec::new() };
        let mut best = vec![Outcome::Safe; sites.len()];
        for receiver in self.receivers(method) {
            for (best, outcome) in best.iter_mut().zip(climb.assess(&[method], receiver, &sites)) {
                best.improve(outcome);
            }
            climb.runs_left = climb.runs_left.max(MAX_CALLERS / 4);
        }
        best.into_iter()
            .filter_map(|outcome| if let Outcome::Found(found) = outcome { Some(found) } else { None })
            .collect()
    }

    /// The classes with instances that inherit `method`, one for each way that it can behave in them.
    pub fn receivers(&self, method: MethodId) -> Vec<Option<ClassId>> {
        let model = self.model;
        let Some(owner) = model[method].class.filter(|_| model[method].is(Traits::RECEIVER)) else { return vec![None] };
        let (mut classes, mut found, mut seen) = (vec![owner], Vec::new(), FxHashSet::default());
        let mut behaviours = FxHashSet::default();
        let read = model
            .body(method)
            .iter()
            .filter_map(|(_, expr)| if let Action::Get(name, _) = expr.action { Some(name) } else { None });
        let read: Vec<_> = read.collect();
        let mut next = 0;
        while let Some(&class) = classes.get(next).filter(|_| found.len() < MAX_RECEIVERS) {
            next += 1;
            classes
                .extend(model.heirs(class).iter().filter(|&&heir| inherits(model, heir, method) && seen.insert(heir)));
            let callees: Vec<MethodId> = self.knowledge.self_calls.callees(class, method).collect();
            let further = callees.iter().flat_map(|&callee| self.knowledge.self_calls.callees(class, callee));
            let constructors = if !read.is_empty() && !model[method].is(Traits::CONSTRUCTOR) {
                model.constructors(class)
            } else {
                Vec::new()
            };
            let behaviour: Vec<MethodId> = callees.iter().copied().chain(further).chain(constructors).collect();
            let attributes: Vec<_> = read.iter().map(|&name| model.declarations(class, name).next()).collect();
            if !model[class].traits.contains(Traits::ABSTRACT) && behaviours.insert((behaviour, attributes)) {
                found.push(Some(class));
            }
        }
        if found.is_empty() { vec![Some(owner)] } else { found }
    }
}

impl Climb<'_, '_> {
    /// `chain` runs from the dividing method up to the caller that is to be run now.
    fn assess(&mut self, chain: &[MethodId], receiver: Option<ClassId>, sites: &[ExprId]) -> Vec<Outcome> {
        let (model, top) = (self.engine.model, chain[chain.len() - 1]);
        let mut callers = model.callers(top);
        callers.retain(|caller| !chain.contains(&caller.method) && !is_replaced_for(model, top, caller));
        let named = || callers.iter().filter(|caller| caller.certainty == Certainty::Named);
        let (is_called, has_clients) = (named().next().is_some(), named().any(|caller| !caller.on_receiver));
        let mut inquiry = Inquiry::new(self.engine, self.divider, receiver);
        let arguments = inquiry.machine.parameters(top, Source::INPUT);
        let ends_after = self.last_relevant(chain, sites);
        let summary = inquiry.summarize(
            top,
            &arguments,
            Plan {
                focus: chain.to_vec(),
                ends_after,
                runs_deferred: true,
                needs_evidence: !self.is_contested && chain.len() > 1,
                ..Plan::default()
            },
        );
        let (divider, is_contested) = (self.divider, self.is_contested);
        let mut run = Run {
            inquiry: &mut inquiry,
            summary: &summary,
            top,
            divider,
            receiver,
            is_called,
            has_clients,
            is_contested,
            unguarded: if matches!(chain, &[callee, _] if only_delegates(model, top, callee)) {
                &self.unguarded
            } else {
                &[]
            },
        };
        let locals: Vec<Option<Local>> = sites.iter().map(|&site| run.look_at(site)).collect();
        let unseen = if summary.lost_focus || summary.out_of_budget { Outcome::Open } else { Outcome::Safe };
        drop(inquiry);
        if chain.len() == 1 {
            let unguarded =
                sites.iter().zip(&locals).filter(|(_, local)| local.as_ref().is_some_and(|local| local.is_unguarded));
            self.unguarded = unguarded.map(|(&site, _)| site).collect();
        }

        let mut above = vec![Outcome::Safe; sites.len()];
        let mut waiting: Vec<usize> = (0..sites.len())
            .filter(|&site| locals[site].as_ref().is_some_and(|local| local.latent && !local.unconditional))
            .collect();
        let climbed = waiting.clone();
        if !waiting.is_empty() {
            // The budget may not reach every caller.
            callers.sort_by_cached_key(|caller| !passes_zero(model, caller.method, top));
        }
        let was_contested = self.is_contested;
        self.is_contested |= locals.iter().flatten().any(|local| local.supplied.is_some() || local.possible.is_some());
        for caller in &callers {
            waiting.retain(|&site| !above[site].is_settled());
            if waiting.is_empty() || self.runs_left == 0 || chain.len() > MAX_HEIGHT {
                waiting.iter().for_each(|&site| above[site].improve(Outcome::Open));
                break;
            }
            self.runs_left -= 1;
            let keeps_receiver = caller.on_receiver
                && receiver
                    .zip(model[caller.method].class)
                    .is_some_and(|(a, b)| model.is_subclass(a, b) && inherits(model, a, caller.method));
            let next = if keeps_receiver { receiver } else { self.engine.receivers(caller.method)[0] };
            let asked: Vec<ExprId> = waiting.iter().map(|&site| sites[site]).collect();
            let outcomes = self.assess(&[chain, &[caller.method]].concat(), next, &asked);
            waiting.iter().zip(outcomes).for_each(|(&site, outcome)| above[site].improve(outcome));
        }

        self.is_contested = was_contested;
        let is_exposed = !model[top].is(Traits::PRIVATE | Traits::INTERNAL) || !model.overridden(top).is_empty();
        let decide = |(site, (local, above)): (usize, (Option<Local>, Outcome))| {
            let Some(local) = local else { return unseen.clone() };
            let refuted = is_called && climbed.contains(&site) && matches!(above, Outcome::Safe);
            match local.supplied {
                Some(found) if local.unconditional => Outcome::Found(found),
                _ if above.is_settled() => above,
                Some(found) if !refuted && (is_exposed || !is_called) => Outcome::Found(found),
                // Every caller in the program rules the zero out, so it takes an outside one.
                Some(mut found) if is_exposed && chain.len() == 1 => {
                    found.evidence.strength = Strength::Weak;
                    Outcome::Found(found)
                }
                _ => match local.possible.filter(|_| chain.len() == 1 && (is_exposed || !refuted)) {
                    Some(found) => Outcome::Found(found),
                    None if refuted => Outcome::Safe,
                    None => Outcome::Open,
                },
            }
        };
        locals.into_iter().zip(above).enumerate().map(decide).collect()
    }

    /// The last expression of the top method that leads to the divisions, where that can be told.
    fn last_relevant(&self, chain: &[MethodId], sites: &[ExprId]) -> Option<ExprId> {
        let model = self.engine.model;
        let &[.., callee, top] = chain else {
            return sites.iter().copied().max().filter(|_| model[self.divider].is(Traits::DESCRIBED));
        };
        calls_of(model, top, callee).last().filter(|_| model[top].is(Traits::DESCRIBED))
    }
}

/// The expressions of `caller` that may call `callee`.
fn calls_of(model: &Model, caller: MethodId, callee: MethodId) -> impl Iterator<Item = ExprId> {
    let is_call = move |&(id, expr): &(ExprId, &Expr)| match expr.action {
        Action::Send(name, _) | Action::Get(name, _) if name == model[callee].name => true,
        _ => model
            .declared_callee(caller, id)
            .is_some_and(|named| named == callee || model.overridden(callee).contains(&named)),
    };
    model.body(caller).iter().filter(is_call).map(|(id, _)| id)
}

fn passes_zero(model: &Model, caller: MethodId, callee: MethodId) -> bool {
    let body = model.body(caller);
    let mut arguments = calls_of(model, caller, callee).flat_map(|call| body.arguments(call));
    arguments.any(|&argument| body[body.peel(argument)].action == Action::Literal(Literal::Int(0)))
}

/// Whether `caller` always calls `callee`, with its own parameters and zeros. It then cannot be what keeps the
/// callee's conditions from holding.
fn only_delegates(model: &Model, caller: MethodId, callee: MethodId) -> bool {
    let (body, parameters) = (model.body(caller), model.signature(caller).parameters.len());
    let is_plain = |&argument: &ExprId| match body[body.peel(argument)].action {
        Action::Local(local) => (local.0 as usize) < parameters,
        action => matches!(action, Action::Receiver | Action::Literal(Literal::Int(0))),
    };
    body.is_straight() && calls_of(model, caller, callee).flat_map(|call| body.arguments(call)).all(is_plain)
}

/// Whether a base's self-call cannot reach the override `callee`, whose class replaces the calling method too.
fn is_replaced_for(model: &Model, callee: MethodId, caller: &Caller) -> bool {
    let Some((class, base)) = model[callee].class.zip(model[caller.method].class) else { return false };
    let is_in_lineage = |other: &Caller| other.on_receiver && model.overridden(other.method).contains(&caller.method);
    caller.on_receiver
        && model.is_subclass(class, base)
        && !inherits(model, class, caller.method)
        && !model.callers(caller.method).iter().any(is_in_lineage)
}

/// Whether `method` is what runs under its name on a `class` that descends from its own.
fn inherits(model: &Model, class: ClassId, method: MethodId) -> bool {
    model[method].is(Traits::CONSTRUCTOR | Traits::PRIVATE)
        || model.method_of(class, model[method].name) == Some(method)
}
