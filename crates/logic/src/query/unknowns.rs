//! What the unknowns on the way to a division mean: that it may be guarded, or in a few shapes that it is not.

use polystat_eo_std::Op;
use polystat_model::{Action, Literal, MethodId, Model, Numeric};

use super::divisor::{Run, Zero};
use crate::machine::{Facet, Path};
use crate::term::{Node, Sort, Source, Term};

impl Run<'_, '_, '_> {
    /// Whether the divisor is a parameter that no unknown can be a test of.
    pub(super) fn is_unguarded(&self, zero: Zero) -> bool {
        let (machine, summary) = (&self.inquiry.machine, self.summary);
        let terms = &machine.terms;
        let has_divisor = |value: Term| {
            terms.sources(value).contains(Source::INPUT) && terms.variables([value]).contains(&zero.divisor)
        };
        let is_mixed = |&term: &Term| {
            matches!(terms.node(term), Node::Less(..) | Node::Equal(..))
                && terms.sources(term).contains(Source::UNKNOWN)
                && has_divisor(term)
        };
        machine.info(zero.divisor).is_some_and(|info| matches!(info.path, Path::Parameter(..)))
            && !summary.escapes.iter().any(|escape| {
                escape.value == zero.divisor || (terms.sort(escape.value) == Sort::Truth && has_divisor(escape.value))
            })
            && !summary.kept.contains(&zero.divisor)
            && !terms.closure([zero.when]).iter().any(is_mixed)
    }

    /// The same zero if the unknown tests in a loop may come out either way. That counts only where the
    /// code checks that what it filters is not empty, and so has thought of zero but not of the filter.
    pub(super) fn with_open_filter(&mut self, zero: Zero) -> Option<Zero> {
        let machine = &mut self.inquiry.machine;
        let mut deciding = machine.terms.variables([zero.divisor]);
        let is_tested =
            |value: Term| [self.top, self.divider].iter().any(|&method| machine.tested.contains(&(value, method)));
        deciding.iter().find(|&&variable| {
            machine.steps(variable).last() == Some(&Facet::Length)
                && (is_tested(variable) || is_tested(machine.subject_of(variable)))
        })?;
        deciding.retain(|variable| self.summary.verdicts.binary_search(variable).is_ok());
        deciding.first()?;
        let mut open = deciding.into_iter().map(|verdict| (verdict, machine.either_way(verdict))).collect();
        let [when, divisor] = [zero.when, zero.divisor].map(|term| machine.terms.substitute(term, &mut open));
        Some(Zero { when, divisor, ..zero })
    }

    /// The same zero, if the divisor is the unknown result of a getter that the same file tests for zero elsewhere,
    /// and nothing else on the way is unknown.
    pub(super) fn with_doubted_getter(&mut self, zero: Zero) -> Option<Zero> {
        let machine = &mut self.inquiry.machine;
        let model = machine.model;
        machine.info(zero.divisor).filter(|_| machine.terms.sources(zero.divisor) == Source::UNKNOWN)?;
        // The getter takes one call that is not followed, and the division is one check. Any other may be the guard.
        (self.summary.unfollowed <= 1 && self.summary.skipped.len() <= 1).then_some(())?;
        let mut getters = self.summary.results.iter().filter(|&&(_, getter, value)| {
            value == zero.divisor
                && model.is_input(&model[getter].origin)
                && model.signature(getter).parameters.is_empty()
        });
        getters.find(|&&(_, getter, _)| is_tested_for_zero(model, getter, self.divider))?;
        let mut open = [(zero.divisor, machine.either_way(zero.divisor))].into_iter().collect();
        let when = machine.terms.substitute(zero.when, &mut open);
        (!machine.terms.sources(when).contains(Source::UNKNOWN)).then_some(Zero { when, ..zero })
    }

    /// Narrows `when` to paths with no call that was not followed and may have checked the divisor.
    pub(super) fn unchecked(&mut self, when: Term, divisor: Term) -> Term {
        let terms = &mut self.inquiry.machine.terms;
        let is_constant = terms.constant(divisor).is_some();
        let checks =
            self.summary.escapes.iter().filter(|escape| escape.is_subject && escape.value == divisor && !is_constant);
        checks.fold(when, |when, escape| terms.and_not(when, escape.when))
    }
}

/// Whether a method in the file of `near` compares the integer that `getter` gives with zero.
fn is_tested_for_zero(model: &Model, getter: MethodId, near: MethodId) -> bool {
    model.callers(getter).iter().filter(|caller| model[caller.method].origin.file == model[near].origin.file).any(
        |caller| {
            let body = model.body(caller.method);
            body.iter().any(|(id, expr)| match (expr.action, body.arguments(id)) {
                (Action::Arithmetic(Numeric::Sized { .. }, Op::Eq | Op::Ne | Op::Gt | Op::Le), &[value, bound]) => {
                    body[bound].action == Action::Literal(Literal::Int(0))
                        && model.declared_callee(caller.method, body.peel(value)) == Some(getter)
                }
                _ => false,
            })
        },
    )
}
