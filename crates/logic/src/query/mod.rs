//! The questions that rules ask. Each answers with facts, and none decides what is worth telling.

mod binding;
mod division;
mod narrowing;
mod null;
mod recursion;
mod unset;

pub use binding::{BadCall, Flaw};
pub use narrowing::{Narrowing, Outline};
pub use null::{GivenNulls, NullUse};
pub use unset::UnsetRead;

use polystat_model::{Action, ClassId, ExprId, MethodId, Traits};

use crate::machine::{Plan, Slipped, Watch};
use crate::term::Source;
use crate::witness::{Inquiry, Past};
use crate::{Engine, Evidence};

/// The times that a run gets to one place, as in the turns of a loop, that are looked at.
const MAX_SLIPS: usize = 4;

/// The descendants of a class that are looked at for one call.
const MAX_HEIRS: usize = 400;

impl Engine<'_> {
    /// Evidence that `method` gets to an expression that fails with an exception of the given trait.
    fn reaches(
        &self,
        method: MethodId,
        receiver: Option<ClassId>,
        place: ExprId,
        exception: Traits,
    ) -> Option<Evidence> {
        let mut inquiry = Inquiry::new(self, method, receiver);
        let arguments = inquiry.machine.parameters(method, Source::INPUT);
        let watch = Some(Watch::Place(place, exception));
        let plan = Plan { watch, ends_after: Some(place), runs_deferred: true, ..Plan::default() };
        let summary = inquiry.summarize(method, &arguments, plan);
        let arrivals = summary.slips.iter().filter(|slip| matches!(slip.what, Slipped::Place(_)));
        arrivals.take(MAX_SLIPS).find_map(|slip| inquiry.confirm(&summary, slip, Past::New))
    }

    /// Whether `method` is internal, and all that calls it is code that `class` replaces or never calls either.
    fn is_cut_off(&self, class: ClassId, method: MethodId, depth: u32) -> bool {
        let is_internal = self.model[method].is(Traits::PRIVATE | Traits::INTERNAL);
        let callers = if is_internal && depth > 0 { self.model.callers(method) } else { Vec::new() };
        let is_idle = |caller: MethodId| !self.runs(class, caller) || self.is_cut_off(class, caller, depth - 1);
        !callers.is_empty() && callers.iter().all(|caller| caller.on_receiver && is_idle(caller.method))
    }

    /// Whether instances of `class` run `method`: they have it, or each method that takes its place calls the next.
    fn runs(&self, class: ClassId, method: MethodId) -> bool {
        let (model, name) = (self.model, self.model[method].name);
        let next = |&current: &MethodId| {
            let next = model.lookup_after(class, model[current].class?, name)?.method()?;
            let is_call = |action| action == Action::SendNext(name) || action == Action::Call(next);
            model.body(current).iter().any(|(_, expr)| is_call(expr.action)).then_some(next)
        };
        let mut chain = std::iter::successors(model.method_of(class, name), next).take(model[class].order.len());
        model[method].is(Traits::PRIVATE) || chain.any(|found| found == method)
    }
}
