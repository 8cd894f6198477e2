//! Overrides that check an argument and then call the base.

use polystat_eo::names;
use polystat_model::{Action, ExprId, Failure, LocalId, MethodId, Model, Traits};

use super::contrast::{culprits, fails_where, is_enumerated, tested_inputs};
use crate::machine::{Fault, Summary};
use crate::term::{Source, Term};
use crate::witness::Inquiry;
use crate::{Evidence, Facts, Strength};

/// An override's own check is in its body or in a helper that it calls.
pub const MAX_CHECK_DEPTH: usize = 2;

/// Where an override hands all its arguments, as they came, to the method that it overrides.
pub fn call_of_base(model: &Model, method: MethodId, base: MethodId) -> Option<ExprId> {
    let body = model.body(method);
    let unspread = |argument: ExprId| match (body[argument].action, body.arguments(argument)) {
        (Action::Spread, &[inner]) => inner,
        _ => argument,
    };
    body.iter().map(|(id, _)| id).find(|&id| {
        let mut passed = body.arguments(id).iter().skip(1).zip(0..);
        model.declared_callee(method, id) == Some(base)
            && body.is_on_receiver(id)
            && passed
                .all(|(&argument, index)| body[body.peel(unspread(argument))].action == Action::Local(LocalId(index)))
    })
}

/// A check written in front of a call of the base is there because the base does not make it. So the
/// base is likely to handle whatever it is not seen to refuse, even if it hands that to other code. This
/// does not hold of a bad index, a code or the inside of an argument, which are often checked early, of
/// a `null` refused with the very exception that using it throws, or of a base that only forwards.
pub fn fails_before_base(
    inquiry: &mut Inquiry<'_, '_>,
    fault: &Fault,
    [strict, lax]: [&Summary; 2],
    base: MethodId,
) -> Option<Evidence> {
    if !inquiry.is_made_by_anyone() {
        return None;
    }
    let machine = &mut inquiry.machine;
    let trace = machine.trace(fault.site);
    if trace.len() > MAX_CHECK_DEPTH
        || trace.iter().any(|site| site.method == base)
        || machine.model.stands_for(fault.failure, Traits::BAD_INDEX)
    {
        return None;
    }
    let is_null_use = machine.model.stands_for(fault.failure, Traits::NULL_USE);
    let mut surely = Term::TRUE;
    for variable in tested_inputs(machine, fault) {
        if machine.is_inside_argument(variable) || is_enumerated(machine, fault.when, variable) {
            return None;
        }
        let subject = machine.subject_of(variable);
        let is_handed_on = (is_null_use && lax.escapes.iter().any(|escape| escape.value == subject))
            || strict.classified.contains(&subject);
        if let Some(is_null) = machine.null_facet(subject).filter(|_| is_handed_on) {
            let present = machine.terms.equal(is_null, Term::ZERO);
            surely = machine.terms.and(surely, present);
        }
    }
    let tested = culprits(machine, fault);
    for refusal in &lax.faults {
        // A division by what is not understood is no check of anything.
        if refusal.failure == Failure::Division && !machine.is_understood(refusal.when) {
            continue;
        }
        // What fails because of the receiver's state does so whatever these arguments are.
        let is_of_arguments =
            !machine.terms.sources(refusal.when).contains(Source::STATE) && machine.is_understood(refusal.when);
        if is_of_arguments || culprits(machine, refusal).iter().any(|culprit| tested.contains(culprit)) {
            surely = machine.terms.and_not(surely, refusal.when);
        }
    }
    let mut lax = lax.clone();
    let only_forwards = only_forwards(machine.model, base);
    lax.escapes.retain(|escape| escape.is_forwarded && only_forwards);
    let evidence = fails_where(inquiry, fault, [strict, &lax], lax.returns?, surely, false)?;
    Some(Evidence {
        strength: evidence.strength.min(Strength::Likely),
        facts: evidence.facts | Facts::BASE_UNSEEN,
        ..evidence
    })
}

/// Whether a method calls nothing but its namesakes, as the base of a chain of decorators does.
fn only_forwards(model: &Model, method: MethodId) -> bool {
    let own = names::display(model[method].name.as_str());
    model.body(method).iter().all(|(_, expr)| match expr.action {
        Action::Send(_, Some(callee)) if model[callee].class != model[method].class => {
            model.overridden(method).contains(&callee)
        }
        Action::Send(name, _) | Action::SendNext(name) => names::display(name.as_str()) == own,
        Action::Call(callee) => model[callee].is(Traits::CONSTANT),
        action => action != Action::Foreign,
    })
}
