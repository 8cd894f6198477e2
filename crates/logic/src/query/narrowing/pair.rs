//! An override beside the method that it overrides, both run on the same arguments.

use polystat_model::{ExprId, MethodId};

use super::circumstances::{circumstances, documented, invited, is_protocol};
use super::contrast::{culprits, fails_where};
use super::guard::{call_of_base, fails_before_base};
use super::passing::Refused;
use crate::machine::{Fault, Summary};
use crate::term::Term;
use crate::witness::Inquiry;
use crate::{Evidence, Facts, Strength};

pub struct Narrowing {
    pub evidence: Evidence,
    /// The failure is a check that stands in front of the override's call of the base.
    pub is_guard: bool,
    pub(super) refused: Refused,
    pub(super) site: ExprId,
}

pub struct Pair<'p, 'e, 'm> {
    pub inquiry: Inquiry<'e, 'm>,
    pub method: MethodId,
    pub base: MethodId,
    pub arguments: Vec<Term>,
    pub of_base: Vec<Term>,
    pub strict: &'p Summary,
    pub lax: &'p Summary,
    /// When the base returns.
    pub handles: Term,
}

impl Pair<'_, '_, '_> {
    /// Tries the values that say most first: those that are documented, those that the base was written for, those
    /// that it is not seen to refuse, and then any that it gets by with.
    pub fn narrowing(&mut self, fault: &Fault, may_be_weak: bool) -> Option<Narrowing> {
        let (runs, machine) = ([self.strict, self.lax], &mut self.inquiry.machine);
        let site = machine.trace(fault.site)[0].expr;
        let is_guard = call_of_base(machine.model, self.method, self.base).is_some_and(|call| site < call);
        let invited = invited(machine, fault, runs, self.base, &self.of_base);
        let invited = machine.terms.and(self.handles, invited);

        let with = |facts: Facts| move |evidence: Evidence| Evidence { facts: evidence.facts | facts, ..evidence };
        let mut evidence = (self.on_documented_value(fault).map(with(Facts::DOCS_ALLOW)))
            .or_else(|| fails_where(&mut self.inquiry, fault, runs, self.handles, invited, false))
            .or_else(|| is_guard.then(|| fails_before_base(&mut self.inquiry, fault, runs, self.base))?)
            .or_else(|| {
                fails_where(&mut self.inquiry, fault, runs, self.handles, self.handles, may_be_weak)
                    .map(with(Facts::UNINVITED))
            })?;
        let machine = &mut self.inquiry.machine;
        evidence.facts |= circumstances(machine, self.method, fault, self.lax, is_guard);
        // A class in between may have given the method another meaning, and then only what is documented still holds.
        let inherits_protocol =
            machine.model.overridden(self.method).iter().any(|&base| is_protocol(machine.model, base));
        let is_bound =
            is_protocol(machine.model, self.base) || (inherits_protocol && evidence.facts.contains(Facts::DOCS_ALLOW));
        evidence.facts.set(Facts::PROTOCOL, is_bound);
        Some(Narrowing { evidence, is_guard, refused: Refused::new(machine, self.method, self.base, fault), site })
    }

    /// Documentation vouches for a value even where the base hands it to code that is not followed.
    fn on_documented_value(&mut self, fault: &Fault) -> Option<Evidence> {
        let machine = &mut self.inquiry.machine;
        let culprits = culprits(machine, fault);
        let by_bases = documented(machine, machine.model.overridden(self.method), &self.of_base, &culprits);
        let by_itself = documented(machine, &[self.method], &self.arguments, &culprits);
        let allowed = Some(machine.terms.or(by_bases, by_itself)).filter(|&allowed| allowed != Term::FALSE)?;
        let handles = machine.terms.and(self.handles, allowed);
        let lax = Summary { skipped: self.lax.skipped.clone(), ..Summary::default() };
        let evidence = fails_where(&mut self.inquiry, fault, [self.strict, &lax], handles, handles, false)?;
        Some(Evidence { strength: evidence.strength.min(Strength::Likely), ..evidence })
    }
}
