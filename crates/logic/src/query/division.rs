//! Whether a division can get a zero divisor, and from whom.
//!
//! The dividing method is asked first. A zero that needs particular arguments or state then waits
//! for a caller to supply them, so the question climbs through the callers.

use polystat_eo_std::Op;
use polystat_model::{Action, Certainty, ClassId, ExprId, Failure, MethodId, Model, Numeric, Traits, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::supply::{Supplied, Supply};
use crate::machine::{Facet, Fault, Machine, Plan, Summary};
use crate::solver;
use crate::term::{Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Engine, Evidence, Strength};

/// Callers, one above another, through which a zero is looked for.
const MAX_HEIGHT: usize = 5;
/// Callers that are run for one method's divisions.
const MAX_CALLERS: usize = 24;
/// Classes of receiver for which a method is run.
const MAX_RECEIVERS: usize = 8;
/// Ways to one division in one run that are looked at.
const MAX_FAULTS: usize = 4;

#[derive(Clone, Debug)]
pub struct ZeroDivisor {
    pub evidence: Evidence,
    pub supply: Supply,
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

/// What one run says about one division, before the callers have their say.
struct Local {
    /// The program supplies the zero here, if the callers let it get this far.
    supplied: Option<ZeroDivisor>,
    /// It does so whatever the callers do.
    unconditional: bool,
    /// It does so in a receiver that anyone can make and call, whatever the class's own calls do.
    from_outside: bool,
    /// Any zero at all, to show if nothing better is found.
    possible: Option<ZeroDivisor>,
    /// The callers could make a difference.
    latent: bool,
}

/// Whether the program calls a method by its name, and on an object other than the caller's own.
#[derive(Clone, Copy)]
struct Called {
    at_all: bool,
    by_others: bool,
}

struct Climb<'e, 'm> {
    engine: &'e Engine<'m>,
    divider: MethodId,
    runs_left: usize,
    /// A method lower in the chain supplies a zero, so it matters whether the callers rule that out.
    is_contested: bool,
}

impl Engine<'_> {
    /// The divisions of `method` that can get a zero divisor.
    pub fn zero_divisors(&self, method: MethodId) -> Vec<ZeroDivisor> {
        let body = self.model.body(method);
        let is_harmless = |divisor: ExprId| match body[body.peel(divisor)].action {
            Action::Literal(polystat_model::Literal::Int(value)) => value != 0,
            Action::Literal(polystat_model::Literal::Float(value)) => value != 0.0,
            action => matches!(action, Action::Literal(_) | Action::Sequence(_) | Action::Concat),
        };
        let divisions =
            body.iter().filter(|&(id, expr)| expr.action.is_division() && !is_harmless(body.arguments(id)[1]));
        let sites: Vec<ExprId> = divisions.map(|(id, _)| id).collect();
        if sites.is_empty() {
            return Vec::new();
        }
        let mut climb = Climb { engine: self, divider: method, runs_left: MAX_CALLERS, is_contested: false };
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
                .extend(model[class].heirs.iter().filter(|&&heir| inherits(model, heir, method) && seen.insert(heir)));
            let callees: Vec<MethodId> = self.self_calls.callees(class, method).collect();
            let further = callees.iter().flat_map(|&callee| self.self_calls.callees(class, callee));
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
        callers.retain(|caller| !chain.contains(&caller.method));
        let named = || callers.iter().filter(|caller| caller.certainty == Certainty::Named);
        let called = Called { at_all: named().next().is_some(), by_others: named().any(|caller| !caller.on_receiver) };
        let is_called = called.at_all;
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
        let locals: Vec<Option<Local>> =
            sites.iter().map(|&site| self.look(&mut inquiry, &summary, top, receiver, site, called)).collect();
        let unseen = if summary.lost_focus || summary.out_of_budget { Outcome::Open } else { Outcome::Safe };
        drop(inquiry);

        let mut above = vec![Outcome::Safe; sites.len()];
        let mut waiting: Vec<usize> = (0..sites.len())
            .filter(|&site| locals[site].as_ref().is_some_and(|local| local.latent && !local.unconditional))
            .collect();
        let climbed = waiting.clone();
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
                Some(found) if (!refuted || local.from_outside) && (is_exposed || !is_called) => Outcome::Found(found),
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
        let leads_on = |&(id, expr): &(ExprId, &polystat_model::Expr)| match expr.action {
            Action::Send(name, _) | Action::Get(name, _) if name == model[callee].name => true,
            _ => model
                .declared_callee(top, id)
                .is_some_and(|named| named == callee || model.overridden(callee).contains(&named)),
        };
        model.body(top).iter().filter(leads_on).map(|(id, _)| id).last().filter(|_| model[top].is(Traits::DESCRIBED))
    }

    /// `None` if the division is safe in this run.
    fn look(
        &self,
        inquiry: &mut Inquiry<'_, '_>,
        summary: &Summary,
        top: MethodId,
        receiver: Option<ClassId>,
        site: ExprId,
        called: Called,
    ) -> Option<Local> {
        let is_called = called.at_all;
        let model = self.engine.model;
        let is_here = |fault: &&Fault| {
            let at = inquiry.machine.site(fault.site);
            (fault.failure, at.method, at.expr) == (Failure::Division, self.divider, site)
        };
        let faults: Vec<Fault> = summary.faults.iter().filter(is_here).take(MAX_FAULTS).copied().collect();
        let mut local: Option<Local> = None;
        for fault in faults {
            let Some((dividend, divisor)) = fault.operands else { continue };
            if !solver::is_plausible(&inquiry.machine.terms, fault.when)
                || (self.is_contested && inquiry.is_impossible(fault.when))
            {
                continue;
            }
            let found = |inquiry: &Inquiry<'_, '_>, witness: &Witness, supply, strength| ZeroDivisor {
                evidence: Evidence {
                    strength,
                    witness: inquiry.describe(witness, &[divisor, fault.when]),
                    path: inquiry.path(fault.site),
                    failure: Some(Failure::Division),
                },
                supply,
                receiver: receiver.filter(|&class| model[top].class != Some(class)),
            };
            let sources = inquiry.machine.terms.sources(divisor);
            let local = local.get_or_insert(Local {
                supplied: None,
                unconditional: false,
                from_outside: false,
                possible: None,
                latent: false,
            });
            let is_understood = inquiry.machine.is_understood(fault.when);
            let is_asked =
                || inquiry.machine.terms.variables([divisor]).iter().any(|variable| summary.answers.contains(variable));
            local.latent |= (is_understood
                && (sources.intersects(Source::INPUT | Source::STATE) || sources.is_empty()))
                || (top == self.divider && is_asked());
            if self.engine.wants_weak
                && local.possible.is_none()
                && sources.contains(Source::INPUT)
                && let Some(values) = inquiry.possible(fault.when)
            {
                let witness = Witness { past: Past::None, values, replaced: FxHashMap::default() };
                local.possible = Some(found(inquiry, &witness, Supply::Caller, Strength::Weak));
            }
            let action = model.body(self.divider)[site].action;
            let is_dynamic = matches!(action, Action::Arithmetic(Numeric::Number, _));
            let may_format = action == Action::Arithmetic(Numeric::Number, Op::FloorMod);
            // Whoever divides something unknown by a literal zero knows what that thing makes of it.
            let is_meant =
                is_dynamic && is_literal_zero(model, self.divider, site) && !is_numeric(&inquiry.machine, dividend);
            if !is_understood || is_meant || (may_format && !is_remainder(&mut inquiry.machine, dividend, divisor)) {
                continue;
            }
            let when = unchecked(&mut inquiry.machine, summary, &fault, divisor);
            let free = model[top].is(Traits::FREE);
            let past = self.allowed_past(&mut inquiry.machine, top, divisor, called.by_others);
            let supplies: &[Supply] = match () {
                () if free => &[Supply::Program, Supply::Caller],
                // An operand that may be no number gives a test or a quotient another meaning.
                () if is_dynamic && !is_numeric(&inquiry.machine, dividend) => &[Supply::Program],
                // The callers that a method has show better than its arithmetic how small its arguments get.
                () if is_called && sources.contains(Source::INPUT) => &[Supply::Program, Supply::Tested],
                () => &[Supply::Program, Supply::Truncation, Supply::Tested],
            };
            let shown = supplies.iter().find_map(|&supply| {
                let testers = [top, self.divider];
                let goal = |machine: &mut Machine<'_>, replaced: &FxHashMap<Term, Term>| {
                    let supplied =
                        Supplied { machine, replaced, supply, testers: &testers, done: FxHashMap::default() }
                            .when(divisor);
                    machine.terms.and(when, supplied)
                };
                let witness = inquiry.witness(&[when, divisor], &goal, Source::UNKNOWN, past)?;
                let always = Source::UNKNOWN | Source::INPUT | Source::MISHAP;
                let unconditional = (free && supply == Supply::Caller && sources.contains(Source::INPUT))
                    || (witness.past == Past::None && inquiry.witness(&[], &goal, always, Past::None).is_some());
                Some((supply, witness, unconditional))
            });
            let Some((supply, witness, unconditional)) = shown else { continue };
            let is_direct = matches!(supply, Supply::Program | Supply::Caller)
                && !fault.deferred
                && !inquiry.machine.terms.sources(when).contains(Source::MISHAP)
                && (unconditional || !is_called);
            let strength = if is_direct { inquiry.strength(&witness, &[summary]) } else { Strength::Likely };
            local.latent = true;
            // The callers that a method has show better than its loops whether it is meant for nothing.
            if is_called && supply == Supply::Program && !free && rests_on_nothing(&inquiry.machine, &witness, divisor)
            {
                continue;
            }
            if local.supplied.as_ref().is_none_or(|known| strength > known.evidence.strength) {
                local.from_outside =
                    witness.past == Past::New && !called.by_others && !model[top].is(Traits::PROTECTED);
                (local.supplied, local.unconditional) =
                    (Some(found(inquiry, &witness, supply, strength)), unconditional);
            }
        }
        local
    }

    /// A counter is zero until something happens, so it may be zero at any call. Any other field may be
    /// set by a step that callers are meant to take first. Where other objects call the method, they
    /// show whether that happens; otherwise the field counts unless its class has such a step.
    fn allowed_past(&self, machine: &mut Machine<'_>, top: MethodId, divisor: Term, has_clients: bool) -> Past {
        let model = self.engine.model;
        let is_entry = !has_clients && !model[top].is(Traits::PRIVATE | Traits::PROTECTED);
        let receiver = machine.receiver;
        let mut state = machine.terms.variables([divisor]);
        state.retain(|&variable| machine.terms.sources(variable) == Source::STATE);
        let may_be_fresh = |variable: Term| match machine.root_of(variable) {
            (root, Some(Facet::Field(name))) => machine.facts_of(root, name).is_some_and(|facts| match () {
                () if facts.remote && root == receiver => false,
                () if facts.accumulates => true,
                () if facts.mutable => is_entry && !facts.staged,
                () => is_entry || facts.holds_new.is_none(),
            }),
            _ => false,
        };
        if state.into_iter().all(may_be_fresh) { Past::Used } else { Past::None }
    }
}

/// Whether `method` is what runs under its name on a `class` that descends from its own.
fn inherits(model: &Model, class: ClassId, method: MethodId) -> bool {
    model[method].is(Traits::CONSTRUCTOR | Traits::PRIVATE)
        || model.method_of(class, model[method].name) == Some(method)
}

fn is_literal_zero(model: &Model, method: MethodId, site: ExprId) -> bool {
    let body = model.body(method);
    matches!(body[body.arguments(site)[1]].action, Action::Literal(_))
}

/// Whether a dividend is a number, or an argument that its caller may make one.
fn is_numeric(machine: &Machine<'_>, dividend: Term) -> bool {
    let sources = machine.terms.sources(dividend);
    sources == Source::INPUT || (machine.is_scalar(dividend) && !sources.contains(Source::UNKNOWN))
}

/// Whether an operator that also formats text is being used on numbers.
fn is_remainder(machine: &mut Machine<'_>, dividend: Term, divisor: Term) -> bool {
    let is_argument = machine.terms.sources(dividend) == Source::INPUT;
    machine.is_scalar(dividend) || (is_argument && (machine.is_scalar(divisor) || is_counter(machine, divisor)))
}

fn is_counter(machine: &mut Machine<'_>, variable: Term) -> bool {
    let (root, Some(Facet::Field(name))) = machine.root_of(variable) else { return false };
    machine.facts_of(root, name).is_some_and(|facts| facts.accumulates)
}

/// Whether the divisor is zero because an argument is empty or zero, as with a sum over no elements.
fn rests_on_nothing(machine: &Machine<'_>, witness: &Witness, divisor: Term) -> bool {
    let (_, deciding) = solver::explain(&machine.terms, divisor, &witness.values);
    deciding.into_iter().any(|variable| {
        let is_amount = !matches!(machine.steps(variable).last(), Some(Facet::IsNull | Facet::Identity))
            && machine.info(variable).is_some_and(|info| info.declared != Type::Bool);
        is_amount && machine.terms.sources(variable) == Source::INPUT && witness.values.get(&variable) == Some(&0)
    })
}

/// When the fault happens with no call before it that was not followed and may have checked the divisor.
fn unchecked(machine: &mut Machine<'_>, summary: &Summary, fault: &Fault, divisor: Term) -> Term {
    let checks = summary.escapes.iter().filter(|escape| escape.is_subject && escape.value == divisor);
    let is_constant = machine.terms.constant(divisor).is_some();
    checks.filter(|_| !is_constant).fold(fault.when, |when, escape| machine.terms.and_not(when, escape.when))
}
