//! Whether the program passes an override a value that it fails on.

use polystat_model::{ExprId, MethodId};

use super::contrast::culprits;
use crate::machine::{Fault, Machine, Path, Plan, Summary};
use crate::term::{Source, Term};
use crate::value::{Operand, Origin, Sighting, Sink};

/// The arguments on which one failure of an override turns.
pub struct Refused {
    method: MethodId,
    base: MethodId,
    /// The expression that fails, and its method.
    failure: (MethodId, ExprId),
    parameters: Vec<usize>,
}

impl Refused {
    /// `fault` is from a run of `method`.
    pub fn new(machine: &Machine<'_>, method: MethodId, base: MethodId, fault: &Fault) -> Self {
        let position = |argument: Term| match machine.info(argument)?.path {
            Path::Parameter(_, position) => Some(position),
            _ => None,
        };
        let (site, parameters) =
            (machine.site(fault.site), culprits(machine, fault).into_iter().filter_map(position).collect());
        Self { method, base, failure: (site.method, site.expr), parameters }
    }

    /// When the base would not fail on these arguments by themselves.
    fn suits_base(&self, machine: &mut Machine<'_>, arguments: &[Term]) -> Term {
        if machine.model.signature(self.base).parameters.len() != arguments.len() {
            return Term::TRUE;
        }
        let plan = Plan { receiver_as: machine.model[self.base].class, ..Plan::default() };
        let lax = machine.summarize(self.base, machine.receiver, arguments, plan);
        let mut suits = Term::of(lax.returns.is_some());
        for fault in lax.faults {
            if !machine.terms.sources(fault.when).intersects(Source::STATE | Source::UNKNOWN) {
                suits = machine.terms.and_not(suits, fault.when);
            }
        }
        suits
    }

    fn sighting(&self, machine: &mut Machine<'_>, summary: &Summary, fault: &Fault) -> Option<Sighting> {
        let (&first, others) = self.parameters.split_first()?;
        let own = machine.trace(fault.site).into_iter().find(|site| site.method == self.method)?;
        let (when, site, deferred) = (fault.when, fault.site, fault.deferred);
        let Some(call) = own.caller else {
            let value = *culprits(machine, fault).first()?;
            return Some(Sighting { when, value, site, operand: Operand::Expr(own.expr), partner: None, deferred });
        };
        let arguments = &summary.record.entries.iter().find(|entry| entry.site == call)?.arguments;
        let is_made = |position: usize| machine.terms.sources(arguments[position]).is_empty();
        // Until all the arguments are known, the callers above are asked for the one that is not.
        let open = others.iter().copied().find(|&other| !is_made(other));
        let position = open.filter(|_| is_made(first)).or(open.is_none().then_some(first))?;
        let value = arguments[position];
        let suits = if machine.info(value).is_none() { self.suits_base(machine, arguments) } else { Term::TRUE };
        let when = machine.terms.and(when, suits);
        // What is in an object counts as passed only where it is known.
        let last_test = machine.terms.links(fault.when).next()?;
        (machine.class_of(value).is_none() || machine.is_understood(last_test)).then_some(())?;
        (!deferred).then_some(Sighting {
            when,
            value,
            site,
            operand: Operand::Argument(call, position),
            partner: None,
            deferred,
        })
    }
}

impl Sink for Refused {
    fn method(&self) -> MethodId {
        self.method
    }

    fn origins(&self) -> &'static [Origin] {
        &[Origin::Constant]
    }

    fn sightings(&self, machine: &mut Machine<'_>, summary: &Summary, _: ExprId) -> Vec<Sighting> {
        let is_it = |fault: &&Fault| (machine.site(fault.site).method, machine.site(fault.site).expr) == self.failure;
        let faults: Vec<&Fault> = summary.faults.iter().filter(is_it).collect();
        faults.into_iter().filter_map(|fault| self.sighting(machine, summary, fault)).collect()
    }
}
