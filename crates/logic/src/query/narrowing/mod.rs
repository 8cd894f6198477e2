//! Whether one version of a method fails on arguments that another handles.

mod circumstances;
mod contrast;
mod guard;
mod pair;
mod passing;

use polystat_model::{Action, ClassId, MethodId, Passing, Traits, Type};

use crate::machine::{Fault, Machine, Plan, Summary};
use crate::term::{Sort, Source, Term};
use crate::witness::Inquiry;
use crate::{Arrival, Engine, Evidence, Facts, Strength, solver};
use circumstances::is_protocol;
use contrast::{fails_where, tested_inputs};
pub use pair::Narrowing;
use pair::Pair;

/// Failures of one method that are looked at.
const MAX_FAULTS: usize = 12;
/// Those for which weak evidence is given. A method gets one finding in any case.
const MAX_WEAK: usize = 3;

/// What a method does in its own class, in so far as that takes no unknown.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    pub can_return: bool,
    pub can_fail: bool,
    /// Its result is a number or a truth value that is understood.
    pub gives_value: bool,
    is_cut_short: bool,
}

impl Engine<'_> {
    pub fn outline(&self, method: MethodId) -> Outline {
        let outline = self.knowledge.outlines.get(method, || {
            let mut inquiry = Inquiry::new(self, method, self.model[method].class);
            let arguments = inquiry.machine.parameters(method, Source::INPUT);
            let summary = inquiry.summarize(method, &arguments, Plan { follows_arguments: true, ..Plan::default() });
            let machine = &inquiry.machine;
            let is_value = |value: Term| {
                machine.terms.sort(value) != Sort::Other && machine.terms.sources(value) != Source::UNKNOWN
            };
            Outline {
                is_cut_short: summary.out_of_budget,
                can_return: summary.returns.is_some(),
                gives_value: summary.value.is_some_and(|value| {
                    is_value(value) && machine.info(value).is_none_or(|info| info.exact.is_none())
                }),
                can_fail: summary.faults.iter().any(|fault| inquiry.machine.is_understood(fault.when)),
            }
        });
        // Whoever asks first does the work, which must make no difference.
        self.has_run.set(true);
        if outline.is_cut_short {
            self.note_cut_short(method);
        }
        outline
    }

    /// The evidence for each failure of `method` on arguments that `base`, its ancestor's, handles.
    pub fn narrowings(&self, receiver: ClassId, method: MethodId, base: MethodId) -> Vec<Narrowing> {
        let model = self.model;
        let count = model.signature(method).parameters.len();
        let is_parameter = |action| matches!(action, Action::Local(local) if (local.0 as usize) < count);
        if !self.wants_weak() && !model.body(method).iter().any(|(_, expr)| is_parameter(expr.action)) {
            return Vec::new();
        }
        let mut inquiry = Inquiry::new(self, method, Some(receiver));
        let Some((arguments, of_base)) = shared_arguments(&mut inquiry.machine, method, base) else {
            return Vec::new();
        };
        let raised = || model.overridden(method).iter().flat_map(|&base| &model.signature(base).raises);
        // A protocol says which indexes are bad, and leaves a subclass no choice.
        let is_fixed = |failure| is_protocol(model, base) && model.stands_for(failure, Traits::BAD_INDEX);
        let is_declared = |failure| {
            method != base && !is_fixed(failure) && raised().any(|&listed| model.covers(listed, failure) != Some(false))
        };
        let mut strict = Summary::default();
        // The first run skips what the arguments do not reach, which is enough to clear most overrides.
        for follows_arguments in [true, false] {
            strict = inquiry.summarize(method, &arguments, Plan { follows_arguments, ..Plan::default() });
            let refuses_all = refuses_all(&strict);
            strict.faults.retain(|fault| {
                let is_about_arguments = refuses_all || !tested_inputs(&inquiry.machine, fault).is_empty();
                let is_weak = refuses_all || is_declared(fault.failure) || !inquiry.machine.is_understood(fault.when);
                is_about_arguments && (self.wants_weak() || !is_weak)
            });
            if strict.faults.is_empty() {
                return Vec::new();
            }
        }
        let plan = Plan { receiver_as: model[base].class, records: true, ..Plan::default() };
        let lax = inquiry.summarize(base, &of_base, plan);
        let Some(handles) = lax.returns else { return Vec::new() };
        let mut pair = Pair { inquiry, method, base, arguments, of_base, strict: &strict, lax: &lax, handles };
        let mut weak = 0;
        let weigh = |fault: &Fault| {
            let mut narrowing = pair.narrowing(fault, weak < MAX_WEAK)?;
            weak += usize::from(narrowing.evidence.strength == Strength::Weak);
            narrowing.evidence.facts.set(Facts::EVERY_CALL, refuses_all(&strict));
            narrowing.evidence.facts.set(Facts::DECLARED, is_declared(fault.failure));
            Some(narrowing)
        };
        strict.faults.iter().take(MAX_FAULTS).filter_map(weigh).collect()
    }

    /// The ways in which the program passes the values of a narrowing to its override.
    pub fn passings(&self, receiver: ClassId, narrowing: &Narrowing) -> Vec<Arrival> {
        self.arrivals(&narrowing.refused, &[narrowing.site], &[Some(receiver)]).concat()
    }

    /// Whether `method` can fail after one of its self-calls on a receiver of its own class. Inlining puts just those
    /// bodies in place, so one answer nearly always holds for every subclass.
    pub fn fails_after_self_call(&self, method: MethodId, through: &[MethodId]) -> bool {
        self.has_run.set(true);
        self.knowledge.fragile.get([&[method], through].concat(), || {
            let class = self.model[method].class;
            let mut machine = Machine::new(self.knowledge, class);
            let arguments = machine.parameters(method, Source::INPUT);
            let plan = Plan { focus: through.to_vec(), needs_evidence: true, inlined_base: class, ..Plan::default() };
            let summary = machine.summarize(method, machine.receiver, &arguments, plan);
            summary.out_of_budget
                || summary.faults.iter().any(|fault| {
                    fault.follows_inlining
                        && machine.is_understood(fault.when)
                        && solver::is_plausible(&machine.terms, fault.when)
                })
        })
    }

    /// Evidence that `method`, which `receiver` inherits, fails on more arguments once the self-calls
    /// of `base` are replaced by its own bodies.
    pub fn narrowed_by_inlining(
        &self,
        receiver: ClassId,
        method: MethodId,
        base: ClassId,
        through: &[MethodId],
    ) -> Option<Evidence> {
        let mut inquiry = Inquiry::new(self, method, Some(receiver));
        let arguments = inquiry.machine.parameters(method, Source::INPUT);
        let plan = Plan { focus: through.to_vec(), needs_evidence: true, ..Plan::default() };
        let mut after = inquiry.summarize(method, &arguments, Plan { inlined_base: Some(base), ..plan.clone() });
        // Until the first call is replaced the two runs are the same.
        after.faults.retain(|fault| fault.follows_inlining && inquiry.machine.is_understood(fault.when));
        after.faults.truncate(MAX_FAULTS);
        after.faults.retain(|fault| solver::is_plausible(&inquiry.machine.terms, fault.when));
        after.faults.first()?;
        let before = inquiry.summarize(method, &arguments, Plan { stops_at_reentry: true, ..plan });
        // A call that comes round with the same arguments goes on for ever, which is not a failure here.
        let endless =
            before.reentries.iter().filter(|reentry| reentry.arguments == arguments).map(|reentry| reentry.when);
        let endless = endless.fold(Term::FALSE, |any, when| inquiry.machine.terms.or(any, when));
        let handles = inquiry.machine.terms.or(before.returns.unwrap_or(Term::FALSE), endless);
        after.faults.iter().fold(None, |best: Option<Evidence>, fault| {
            let is_settled = best.as_ref().is_some_and(|best| best.strength == Strength::Proven);
            let other = (!is_settled)
                .then(|| fails_where(&mut inquiry, fault, [&after, &before], handles, handles, best.is_none()));
            other.flatten().filter(|other| best.as_ref().is_none_or(|best| other.strength > best.strength)).or(best)
        })
    }
}

fn refuses_all(summary: &Summary) -> bool {
    summary.returns.is_none() && !summary.out_of_budget
}

/// The arguments of both methods when one call is given to each; `None` if no call fits both.
fn shared_arguments(machine: &mut Machine<'_>, method: MethodId, base: MethodId) -> Option<(Vec<Term>, Vec<Term>)> {
    let (own, theirs) = (&machine.model.signature(method).parameters, &machine.model.signature(base).parameters);
    let mut arguments = machine.parameters(method, Source::INPUT);
    let by_name = |index: usize| own.iter().position(|own| own.name == theirs[index].name);
    let place_in_own = |index: usize| match theirs[index].passing {
        // An optional parameter is mostly given by its name, and is another if the override has none of that name.
        Passing::Positional
            if theirs[index].default.is_some() && own.get(index).is_none_or(|own| own.default.is_some()) =>
        {
            by_name(index)
        }
        Passing::Positional => {
            Some(index).filter(|&index| own.get(index).is_some_and(|own| own.passing == Passing::Positional))
        }
        Passing::KeywordOnly => by_name(index),
        Passing::Rest | Passing::RestKeywords => None,
    };
    let places: Vec<Option<usize>> = (0..theirs.len()).map(place_in_own).collect();
    for (index, parameter) in own.iter().enumerate().filter(|(index, _)| !places.contains(&Some(*index))) {
        arguments[index] = match parameter.passing {
            Passing::Rest | Passing::RestKeywords => machine.unknown(parameter.declared),
            _ => parameter.default.map(|_| Term::UNSET)?,
        };
    }
    let of_base = places.iter().zip(theirs).map(|(place, parameter)| match (place, parameter.default) {
        (Some(place), _) => {
            // What the base is declared to take, callers pass.
            if let Type::Instance(class) = parameter.declared {
                machine.learn_class(arguments[*place], class);
            }
            arguments[*place]
        }
        (None, Some(_)) => Term::UNSET,
        (None, None) => machine.unknown(parameter.declared),
    });
    let of_base = of_base.collect();
    Some((arguments, of_base))
}
