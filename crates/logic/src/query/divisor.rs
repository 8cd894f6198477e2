//! What one run of one method says about a division, before its callers have their say.

use polystat_eo_std::Op;
use polystat_model::{Action, Body, ClassId, ExprId, Failure, Literal, MethodId, Numeric, Traits, Type};
use rustc_hash::FxHashMap;

use super::supply::{Supplied, Supply};
use super::{ZeroDivisor, with_open_unknowns};
use crate::machine::{Facet, Fault, Machine, Path, Summary};
use crate::term::{Binary, Node, Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Evidence, Place, Strength, solver};

/// Ways to one division in one run that are looked at.
const MAX_FAULTS: usize = 4;
/// A value below a unit this large is ordinary, whatever the callers usually pass.
const LARGE_UNIT: i128 = 10;

#[derive(Default)]
pub struct Local {
    /// The program supplies the zero here, if the callers let it get this far.
    pub supplied: Option<ZeroDivisor>,
    /// It does so whatever the callers do.
    pub unconditional: bool,
    /// Any zero at all, to show if nothing better is found.
    pub possible: Option<ZeroDivisor>,
    /// The callers could make a difference.
    pub latent: bool,
    /// The divisor is a parameter, and no unknown on the way to the division can be a test of it.
    pub is_unguarded: bool,
}

/// A run of `top`, which is or calls the dividing method.
pub struct Run<'r, 'e, 'm> {
    pub inquiry: &'r mut Inquiry<'e, 'm>,
    pub summary: &'r Summary,
    pub top: MethodId,
    pub divider: MethodId,
    pub receiver: Option<ClassId>,
    /// The program calls `top` by its name.
    pub is_called: bool,
    /// It does so on an object other than the caller's own.
    pub has_clients: bool,
    /// It is worth the solver's time to prove a division safe.
    pub is_contested: bool,
    /// The divisions that a zero from `top` is taken to reach, since their code is not dead.
    pub unguarded: &'r [ExprId],
}

/// One way to get to a division with a zero.
#[derive(Clone, Copy)]
pub struct Zero {
    pub when: Term,
    pub dividend: Term,
    pub divisor: Term,
}

impl<'m> Run<'_, '_, 'm> {
    /// `None` if the division is safe in this run.
    pub fn look_at(&mut self, site: ExprId) -> Option<Local> {
        let is_here = |fault: &&Fault| {
            let at = self.inquiry.machine.site(fault.site);
            (fault.failure, at.method, at.expr) == (Failure::Division, self.divider, site)
        };
        let faults: Vec<Fault> = self.summary.faults.iter().filter(is_here).take(MAX_FAULTS).copied().collect();
        let mut local = None;
        for mut fault in faults {
            let is_safe = !solver::is_plausible(&self.inquiry.machine.terms, fault.when)
                || (self.is_contested && self.inquiry.is_impossible(fault.when));
            if let (false, Some((dividend, divisor))) = (is_safe, fault.operands) {
                if divisor == Term::ZERO && self.unguarded.contains(&site) {
                    fault.when = with_open_unknowns(&mut self.inquiry.machine, fault.when);
                }
                let zero = Zero { when: self.unchecked(fault.when, divisor), dividend, divisor };
                self.weigh(site, &fault, zero, local.get_or_insert_default());
            }
        }
        local
    }

    fn weigh(&mut self, site: ExprId, fault: &Fault, zero: Zero, local: &mut Local) {
        if let Some(zero) = self.with_doubted_getter(zero) {
            local.latent = true;
            // A caller may know better through anything at all, so it takes a method that has none.
            let witness = if self.is_called {
                None
            } else {
                self.inquiry.witness(&[zero.when], &|_, _| zero.when, Source::UNKNOWN, Past::New)
            };
            local.supplied = witness.map(|witness| self.found(fault, zero, &witness, Supply::Tested, Strength::Likely));
            return;
        }
        let filtered = self.with_open_filter(zero);
        let machine = &mut self.inquiry.machine;
        let is_understood = machine.is_understood(filtered.map_or(fault.when, |zero| zero.when));
        let sources = machine.terms.sources(zero.divisor);
        let is_asked =
            machine.terms.variables([zero.divisor]).iter().any(|variable| self.summary.answers.contains(variable));
        local.latent |= (is_understood && (sources.intersects(Source::INPUT | Source::STATE) || sources.is_empty()))
            || (self.top == self.divider && is_asked);
        if !is_understood && self.top == self.divider && self.is_unguarded(zero) {
            (local.latent, local.is_unguarded) = (true, true);
        }
        if self.inquiry.engine.wants_weak
            && local.possible.is_none()
            && sources.contains(Source::INPUT)
            && let Some(values) = self.inquiry.possible(fault.when)
        {
            let witness = Witness { past: Past::None, values, replaced: FxHashMap::default() };
            local.possible = Some(self.found(fault, zero, &witness, Supply::Caller, Strength::Weak));
        }
        // Only an outside caller could use an object that is not set up yet.
        if self.inquiry.engine.wants_weak
            && local.possible.is_none()
            && sources == Source::STATE
            && let Some(witness) = self.inquiry.witness(&[zero.when], &|_, _| zero.when, Source::UNKNOWN, Past::New)
        {
            local.possible = Some(self.found(fault, zero, &witness, Supply::Caller, Strength::Weak));
        }
        let supplies = if is_understood { self.supplies(site, zero) } else { Vec::new() };
        let shown = supplies.into_iter().find_map(|supply| {
            let (witness, unconditional) =
                self.show(if supply == Supply::Filter { filtered? } else { zero }, supply)?;
            Some((supply, witness, unconditional))
        });
        let Some((supply, witness, unconditional)) = shown else { return };
        local.latent = true;
        let top = &self.inquiry.engine.model[self.top];
        // The callers that a method has show better than its loops whether it is meant for nothing.
        if self.is_called && supply == Supply::Program && !top.is(Traits::FREE) && self.rests_on_nothing(&witness, zero)
        {
            return;
        }
        if supply != Supply::Caller && self.takes_odd_argument(&witness, zero) {
            return;
        }
        let is_direct = matches!(supply, Supply::Program | Supply::Caller)
            && !fault.deferred
            && !self.inquiry.machine.terms.sources(zero.when).contains(Source::MISHAP)
            && (unconditional || !self.is_called);
        let strength = if is_direct { self.inquiry.strength(&witness, &[self.summary]) } else { Strength::Likely };
        if local.supplied.as_ref().is_none_or(|known| strength > known.evidence.strength) {
            (local.supplied, local.unconditional) =
                (Some(self.found(fault, zero, &witness, supply, strength)), unconditional);
        }
    }

    fn found(&self, fault: &Fault, zero: Zero, witness: &Witness, supply: Supply, strength: Strength) -> ZeroDivisor {
        let evidence = Evidence {
            strength,
            witness: self.inquiry.describe(witness, &[zero.divisor, fault.when]),
            path: self.inquiry.path(fault.site),
            failure: Some(Failure::Division),
        };
        let owner = self.inquiry.engine.model[self.top].class;
        ZeroDivisor {
            evidence,
            supply,
            giver: self.giver(fault, zero),
            receiver: self.receiver.filter(|&class| owner != Some(class)),
        }
    }

    /// The method of the input that gave the divisor, to the division itself or to a local that it reads.
    fn giver(&self, fault: &Fault, zero: Zero) -> Option<(Place, MethodId)> {
        let machine = &self.inquiry.machine;
        let (division, body) = (machine.site(fault.site), machine.model.body(self.divider));
        let divisor = body.peel(body.arguments(division.expr)[1]);
        let feeds = |call: ExprId| match body[divisor].action {
            Action::Local(local) => body
                .iter()
                .any(|(id, expr)| expr.action == Action::SetLocal(local) && body.peel(body.arguments(id)[0]) == call),
            _ => divisor == call,
        };
        let &(call, giver, _) = self.summary.results.iter().find(|&&(site, _, value)| {
            let call = machine.site(site);
            value == zero.divisor
                && (call.caller, call.method) == (division.caller, division.method)
                && feeds(call.expr)
        })?;
        let call = Place { method: self.divider, span: body.span(machine.site(call).expr) };
        machine.model.is_input(&machine.model[giver].origin).then_some((call, giver))
    }

    /// The origins of a zero that count for this division, the most telling first.
    fn supplies(&mut self, site: ExprId, zero: Zero) -> Vec<Supply> {
        let machine = &mut self.inquiry.machine;
        let body = machine.model.body(self.divider);
        if machine.model[self.top].is(Traits::FREE) {
            return vec![Supply::Program, Supply::Caller];
        }
        let mut supplies = vec![Supply::Program, Supply::Filter];
        if let Action::Arithmetic(Numeric::Number, op) = body[site].action {
            let sources = machine.terms.sources(zero.dividend);
            let is_argument = sources == Source::INPUT;
            let is_scalar = holds_number(machine, zero.dividend);
            let is_number = is_argument || (is_scalar && !sources.contains(Source::UNKNOWN));
            let is_remainder =
                is_scalar || ((is_argument || is_used_as_number(body, site)) && holds_number(machine, zero.divisor));
            // The operator may be formatting text, and whoever divides something unknown by a literal zero
            // knows what that thing makes of it.
            let is_literal = matches!(body[body.arguments(site)[1]].action, Action::Literal(_));
            if (op == Op::FloorMod && !is_remainder) || (is_literal && (!is_number || is_raise(body, site))) {
                return Vec::new();
            }
            // If neither operand is known to be a number, a test or a quotient may mean something else.
            let is_length = |&variable: &Term| machine.steps(variable).last() == Some(&Facet::Length);
            if !is_number && !machine.terms.variables([zero.divisor]).iter().all(is_length) {
                return supplies;
            }
        }
        // The callers that a method has show better than its arithmetic how small its arguments get.
        let terms = &machine.terms;
        let has_large_unit = terms.closure([zero.divisor]).into_iter().any(|term| {
            matches!(terms.node(term), Node::Binary(Binary::Div | Binary::FloorDiv, _, unit) if terms.range(unit).low >= LARGE_UNIT)
        });
        if !self.is_called || has_large_unit || !terms.sources(zero.divisor).contains(Source::INPUT) {
            supplies.push(Supply::Truncation);
        }
        supplies.push(Supply::Tested);
        supplies
    }

    /// A witness of a zero of the given origin, and whether it does without any particular argument.
    fn show(&mut self, zero: Zero, supply: Supply) -> Option<(Witness, bool)> {
        let testers = [self.top, self.divider];
        let goal = |machine: &mut Machine<'m>, replaced: &FxHashMap<Term, Term>| {
            let mut supplied = Supplied { machine, replaced, supply, testers: &testers, done: FxHashMap::default() };
            let supplied = supplied.divisor(zero.divisor);
            machine.terms.and(zero.when, supplied)
        };
        let past = self.allowed_past(zero.divisor);
        let witness = self.inquiry.witness(&[zero.when, zero.divisor], &goal, Source::UNKNOWN, past)?;
        let is_free =
            supply == Supply::Caller && self.inquiry.machine.terms.sources(zero.divisor).contains(Source::INPUT);
        let anything = Source::UNKNOWN | Source::INPUT | Source::MISHAP;
        let unconditional =
            is_free || (witness.past == Past::None && self.inquiry.witness(&[], &goal, anything, Past::None).is_some());
        Some((witness, unconditional))
    }

    /// A counter is zero until something happens, so it may be zero at any call. Any other field may be
    /// set by a step that callers are meant to take first. Where other objects call the method, they
    /// show whether that happens; otherwise the field counts unless its class has such a step.
    fn allowed_past(&mut self, divisor: Term) -> Past {
        let machine = &mut self.inquiry.machine;
        let is_entry = !self.has_clients && !machine.model[self.top].is(Traits::PRIVATE | Traits::PROTECTED);
        let mut state = machine.terms.variables([divisor]);
        state.retain(|&variable| machine.terms.sources(variable) == Source::STATE);
        let may_be_fresh = |variable: Term| {
            let (root, Some(Facet::Field(name))) = machine.root_of(variable) else { return false };
            let Some(facts) = machine.facts_of(root, name) else { return false };
            !(facts.remote && root == machine.receiver)
                && (facts.accumulates
                    || if facts.mutable { is_entry && !facts.staged } else { is_entry || facts.holds_new.is_none() })
        };
        if state.into_iter().all(may_be_fresh) { Past::Used } else { Past::None }
    }

    /// Whether the zero takes an outside caller who passes zero in place of a positive default, or a negative
    /// number to a constructor.
    fn takes_odd_argument(&self, witness: &Witness, zero: Zero) -> bool {
        let (machine, model) = (&self.inquiry.machine, self.inquiry.machine.model);
        let deciding = solver::explain(&machine.terms, zero.divisor, &witness.values).1;
        let sources = |variable: &Term| {
            solver::explain(&machine.terms, *witness.replaced.get(variable).unwrap_or(variable), &witness.values).1
        };
        deciding.iter().flat_map(sources).any(|variable| {
            let Some(Path::Parameter(method, index)) = machine.info(variable).map(|info| info.path) else {
                return false;
            };
            let default = model.signature(method).parameters[index].default.map(|id| model.body(method)[id].action);
            match witness.values.get(&variable) {
                Some(0) => matches!(default, Some(Action::Literal(Literal::Int(1..)))),
                value => value.is_some_and(|&value| value < 0 && machine.terms.sources(variable) == Source::SETUP),
            }
        })
    }

    /// Whether the divisor is zero because an argument is empty or zero, as with a sum over no elements.
    fn rests_on_nothing(&self, witness: &Witness, zero: Zero) -> bool {
        let machine = &self.inquiry.machine;
        solver::explain(&machine.terms, zero.divisor, &witness.values).1.into_iter().any(|variable| {
            let is_amount =
                !matches!(machine.steps(variable).last(), Some(Facet::IsNull | Facet::Identity | Facet::Kind))
                    && machine.info(variable).is_some_and(|info| info.declared != Type::Bool);
            is_amount && machine.terms.sources(variable) == Source::INPUT && witness.values.get(&variable) == Some(&0)
        })
    }
}

/// Whether a division of literals is just a short way to raise: its value is dropped, or it is in a callback.
fn is_raise(body: &Body, site: ExprId) -> bool {
    let is_dropped = body.root == Some(site)
        || body.iter().any(|(id, expr)| expr.action == Action::Seq && body.arguments(id).contains(&site));
    matches!(body[body.arguments(site)[0]].action, Action::Literal(_)) && (body[site].deferred || is_dropped)
}

/// Whether the value of an expression goes where text would make no sense.
fn is_used_as_number(body: &Body, value: ExprId) -> bool {
    let is_number = |&operand: &ExprId| matches!(body[operand].action, Action::Literal(Literal::Int(_)));
    body.iter().filter(|&(id, _)| body.arguments(id).contains(&value)).any(|(id, expr)| match expr.action {
        Action::Arithmetic(_, Op::Sub | Op::Pow | Op::FloorDiv | Op::Neg) | Action::Truth => true,
        Action::Arithmetic(_, Op::Add | Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Eq | Op::Ne) | Action::Equal => {
            body.arguments(id).iter().any(is_number)
        }
        _ => false,
    })
}

/// Whether a value is a number, or a field that the program keeps numbers in.
fn holds_number(machine: &mut Machine<'_>, value: Term) -> bool {
    match (machine.root_of(value).0, &machine.steps(value)[..]) {
        (root, &[Facet::Field(name)]) if machine.facts_of(root, name).is_some_and(|facts| facts.numeric) => true,
        _ => machine.is_scalar(value),
    }
}
