//! The facts that tell a failure on values that callers are meant to pass from one on values that they are not.

use polystat_model::{Action, Edges, Expr, ExprId, Failure, Literal, MethodId, Model, Traits, Type};

use super::contrast::{culprits, is_enumerated, tested_inputs};
use super::guard::MAX_CHECK_DEPTH;
use crate::Facts;
use crate::machine::{Facet, Fault, Machine, Summary};
use crate::term::{Source, Term};

/// Methods of the input, one inside another, in which an override's own failure may lie.
const MAX_FAILURE_DEPTH: usize = 3;

/// When the base was plainly meant for the values that a fault turns on. It has not invited a value
/// merely by never looking at it: such a value counts only against an assertion or a division, `null`
/// counts only where the base tests for it or keeps it, a bare loop bound only at zero, and a check of an index
/// or a code only where the base branches on it too.
pub fn invited(
    machine: &mut Machine<'_>,
    fault: &Fault,
    [strict, lax]: [&Summary; 2],
    base: MethodId,
    arguments: &[Term],
) -> Term {
    let subjects = |machine: &Machine<'_>, values: Vec<Term>| -> Vec<Term> {
        machine.terms.variables(values).into_iter().map(|variable| machine.subject_of(variable)).collect()
    };
    let body = machine.model.body(base);
    let defaults = machine.model.signature(base).parameters.iter().zip(arguments);
    let optional = defaults
        .filter(|(parameter, _)| parameter.default.is_some_and(|id| body[id].action == Action::Literal(Literal::Null)));
    let compared =
        subjects(machine, lax.compared.iter().copied().chain(optional.map(|(_, &argument)| argument)).collect());
    let branched = subjects(machine, lax.branched.iter().chain(&compared).copied().collect());
    let used = subjects(machine, lax.used.iter().chain(&branched).chain(&lax.value).copied().collect());
    let is_kept = |subject: Term| lax.kept.contains(&subject) && !strict.classified.contains(&subject);
    let looped = subjects(machine, lax.bounds.clone());
    let (mut meant, mut is_looked_at) = (Term::TRUE, false);
    for variable in tested_inputs(machine, fault) {
        let subject = machine.subject_of(variable);
        let only_zero = match machine.steps(variable).last() {
            _ if machine.is_inside_argument(variable) && !used.contains(&subject) => return Term::FALSE,
            Some(Facet::IsNull) => {
                machine.is_inside_argument(variable) || !(compared.contains(&subject) || is_kept(subject))
            }
            _ => !used.contains(&subject) && looped.contains(&subject),
        };
        if only_zero {
            let zero = machine.terms.equal(variable, Term::ZERO);
            meant = machine.terms.and(meant, zero);
        }
        let is_range_check =
            machine.model.stands_for(fault.failure, Traits::BAD_INDEX) || is_enumerated(machine, fault.when, variable);
        is_looked_at |=
            branched.contains(&subject) || (!is_range_check && (used.contains(&subject) || looped.contains(&subject)));
    }
    // A template that leaves the work to its subclasses does not say that an empty collection will do.
    if tested_inputs(machine, fault).into_iter().any(|variable| machine.steps(variable) == [Facet::Length]) {
        meant = lax.delegated.iter().fold(meant, |meant, &when| machine.terms.and_not(meant, when));
    }
    if is_looked_at || !matches!(fault.failure, Failure::Class(_)) || machine.model[base].is(Traits::FREE) {
        meant
    } else {
        Term::FALSE
    }
}

/// When a parameter has a value that the documentation of one of the methods allows.
pub fn documented(machine: &mut Machine<'_>, methods: &[MethodId], arguments: &[Term], culprits: &[Term]) -> Term {
    let mut any = Term::FALSE;
    for &method in methods {
        let parameters =
            machine.model.signature(machine.model.stand_in(method).unwrap_or(method)).parameters.iter().zip(arguments);
        for (parameter, &argument) in parameters.filter(|(_, argument)| culprits.contains(argument)) {
            for edge in parameter.allowed {
                let is_number = machine.counted.contains(&argument);
                let holds = match edge {
                    Edges::NULL => machine.is_null(argument),
                    Edges::ZERO if is_number => machine.terms.equal(argument, Term::ZERO),
                    Edges::NEGATIVE if is_number => {
                        let minus_one = machine.terms.int(-1);
                        machine.terms.equal(argument, minus_one)
                    }
                    Edges::EMPTY if !is_number => machine.is_empty(argument),
                    _ => Term::FALSE,
                };
                any = machine.terms.or(any, holds);
            }
        }
    }
    any
}

pub fn is_protocol(model: &Model, method: MethodId) -> bool {
    model[model.stand_in(method).unwrap_or(method)].is(Traits::BY_PROTOCOL)
}

/// The facts about where a fault lies and what else the two versions do, whatever the witness is.
pub fn circumstances(
    machine: &mut Machine<'_>,
    method: MethodId,
    fault: &Fault,
    lax: &Summary,
    is_guard: bool,
) -> Facts {
    let (model, is_refusal) = (machine.model, fault.failure != Failure::Division);
    let culprits = culprits(machine, fault);
    let tested = machine.terms.variables(lax.compared.iter().chain(&lax.branched).copied());
    let mut facts = Facts::empty();
    facts.set(Facts::REFUSAL, is_refusal);
    facts.set(Facts::TESTED, tested.iter().any(|&variable| culprits.contains(&machine.subject_of(variable))));
    facts.set(Facts::BASE_MAY_REFUSE, is_refusal && base_may_refuse(machine, fault, &culprits, lax, is_guard));
    facts.set(Facts::FOREIGN_FAILURE, !is_own_failure(machine, fault));
    facts.set(Facts::NO_WORK, refuses_all_work(machine, method, fault));
    let is_announced =
        model.signature(method).raises.iter().any(|&listed| model.covers(listed, fault.failure) == Some(true));
    facts.set(Facts::ANNOUNCED, is_announced);
    facts.set(Facts::IN_TEST, model.is_test_code(method));
    facts
}

/// Whether the base throws on a test that is not understood, and that is of the same argument or has the same failure.
fn base_may_refuse(machine: &mut Machine<'_>, fault: &Fault, culprits: &[Term], lax: &Summary, is_guard: bool) -> bool {
    lax.faults.iter().filter(|refusal| refusal.failure != Failure::Division).any(|refusal| {
        let tested = machine.terms.variables(machine.terms.links(refusal.when).next());
        let is_about_culprit =
            |&unknown: &Term| machine.parents_of(unknown, &lax.record).iter().any(|it| culprits.contains(it));
        let depth = machine.trace(refusal.site).len();
        // A check in front of the call of the base is mostly there because the base lacks it, so more is asked.
        let is_alike = match is_guard {
            true => {
                depth == 1 && !tested.is_empty() && tested.iter().all(|&it| is_about_culprit(&machine.subject_of(it)))
            }
            false => tested.iter().any(is_about_culprit),
        };
        (refusal.failure == fault.failure || is_alike)
            && depth <= MAX_CHECK_DEPTH
            && !machine.is_understood(refusal.when)
    })
}

/// Whether an override fails on one value of a flag, and on the other only gives a constant, as in a dry run.
fn refuses_all_work(machine: &Machine<'_>, method: MethodId, fault: &Fault) -> bool {
    let body = machine.model.body(method);
    let is_flag = |&input: &Term| machine.info(input).is_some_and(|info| info.declared == Type::Bool);
    let is_idle = |(id, expr): (ExprId, &Expr)| match expr.action {
        Action::Return => body.arguments(id).iter().all(|&value| matches!(body[value].action, Action::Literal(_))),
        Action::Call(callee) => machine.model[callee].is(Traits::CONSTANT),
        action => !matches!(action, Action::Send(..) | Action::SendNext(_) | Action::Set(..) | Action::Foreign),
    };
    matches!(fault.failure, Failure::Class(_))
        && tested_inputs(machine, fault).iter().any(is_flag)
        && body.iter().all(is_idle)
        && body.iter().any(|(id, expr)| expr.action == Action::Return && !body.arguments(id).is_empty())
}

/// Whether a failure is the override's own doing. One far down, in a method of an argument, or where another object
/// asserts something or looks inside an argument, is a matter of that code's own contract. A stub that subclasses
/// replace is a missing method.
fn is_own_failure(machine: &Machine<'_>, fault: &Fault) -> bool {
    let (model, trace) = (machine.model, machine.trace(fault.site));
    let depth = trace.iter().filter(|site| model.is_input(&model[site.method].origin)).count();
    let last = machine.site(fault.site).method;
    let is_missing = trace.len() > 1 && model.is_stub(last) && model.is_overridden(last);

    let is_in_argument = trace.iter().any(|site| {
        model.is_input(&model[site.method].origin)
            && machine.terms.sources(site.receiver).intersects(Source::INPUT | Source::UNKNOWN)
    });
    let is_about_contents = tested_inputs(machine, fault).into_iter().any(|input| machine.is_inside_argument(input));
    let is_elsewhere = trace.iter().any(|site| site.receiver != machine.receiver && site.receiver != Term::NULL);
    depth <= MAX_FAILURE_DEPTH
        && !(is_missing
            || is_in_argument
            || (is_elsewhere && (is_about_contents || fault.failure == Failure::Assertion)))
}
