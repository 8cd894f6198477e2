//! Whether one version of a method fails on arguments that another handles.

use polystat_eo::names;
use polystat_model::{Action, ClassId, Derived, ExprId, Failure, Literal, LocalId, MethodId, Model, Passing, Traits};

use super::without_mishaps;
use crate::machine::{Facet, Fault, Machine, Path, Plan, STRANGER, Summary};
use crate::term::{Certain, Node, Sort, Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Engine, Evidence, Strength, solver};

/// Failures of one method that are looked at.
const MAX_FAULTS: usize = 12;
/// An override's own check is in its body or in a helper that it calls.
const MAX_CHECK_DEPTH: usize = 2;
/// Methods of the input, one inside another, in which it may fail otherwise.
const MAX_FAILURE_DEPTH: usize = 3;

#[derive(Clone, Debug)]
pub struct Narrowing {
    pub evidence: Evidence,
    /// The stricter version fails whatever it is given.
    pub refuses_all: bool,
    /// It fails at a check that stands in front of its call of the base.
    pub is_guard: bool,
}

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
        let outline = *Derived::once(&self.knowledge.outlines[method.index()], || {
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

    /// The strongest evidence that `method` fails on arguments which `base`, its ancestor's, handles.
    /// A failure that is `expected` is weak evidence.
    pub fn narrowed_override(
        &self,
        receiver: ClassId,
        method: MethodId,
        base: MethodId,
        expected: impl Fn(Failure) -> bool,
    ) -> Option<Narrowing> {
        let mut inquiry = Inquiry::new(self, method, Some(receiver));
        let (arguments, of_base) = shared_arguments(&mut inquiry.machine, method, base)?;
        let mut strict = Summary::default();
        // The first run skips what the arguments do not reach, which is enough to clear most overrides.
        for follows_arguments in [true, false] {
            strict = inquiry.summarize(method, &arguments, Plan { follows_arguments, ..Plan::default() });
            let refuses_all = refuses_all(&strict);
            strict.faults.retain(|fault| {
                let is_about_arguments = refuses_all || !tested_inputs(&inquiry.machine, fault).is_empty();
                is_about_arguments
                    && (self.wants_weak
                        || (!refuses_all && !expected(fault.failure) && inquiry.machine.is_understood(fault.when)))
            });
            strict.faults.first()?;
        }
        let refuses_all = refuses_all(&strict);
        let lax = inquiry.summarize(base, &of_base, Plan { receiver_as: self.model[base].class, ..Plan::default() });
        let handles = lax.returns?;
        let call_of_base = self.call_of_base(method, base);
        let found = strict.faults.iter().take(MAX_FAULTS).filter_map(|fault| {
            let minded = as_meant(&mut inquiry.machine, fault, [&strict, &lax], base, &of_base);
            let minded = inquiry.machine.terms.and(handles, minded);
            let mut evidence = fails_where(&mut inquiry, fault, [&strict, &lax], handles, minded);
            if evidence.as_ref().is_none_or(|evidence| evidence.strength == Strength::Weak) && call_of_base.is_some() {
                evidence = fails_before_base(&mut inquiry, fault, [&strict, &lax], base).or(evidence);
            }
            let mut evidence = evidence?;
            if refuses_all || expected(fault.failure) || !is_own_failure(&inquiry.machine, fault) {
                evidence.strength = Strength::Weak;
            }
            let is_guard = call_of_base.is_some_and(|call| inquiry.machine.trace(fault.site)[0].expr < call);
            Some(Narrowing { evidence, refuses_all, is_guard })
        });
        found.reduce(|best, other| if other.evidence.strength > best.evidence.strength { other } else { best })
    }

    /// Where an override hands all its arguments, as they came, to the method that it overrides.
    fn call_of_base(&self, method: MethodId, base: MethodId) -> Option<ExprId> {
        let body = self.model.body(method);
        body.iter().map(|(id, _)| id).find(|&id| {
let mut passed = body.arguments(id).iter().skip(1).zip(0..);
            self.model.declared_callee(method, id) == Some(base)
                && body.is_on_receiver(id)
                && passed.all(|(&argument, index)| matches!(body[body.peel(argument)].action, Action::Local(LocalId(local)) if local == index))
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
        let found = after
            .faults
            .iter()
            .filter_map(|fault| fails_where(&mut inquiry, fault, [&after, &before], handles, handles));
        found.reduce(|best, other| if other.strength > best.strength { other } else { best })
    }
}

fn refuses_all(summary: &Summary) -> bool {
    summary.returns.is_none() && !summary.out_of_budget
}

/// Whether a condition only asks if a variable is one of several codes, as a `switch` does.
fn is_enumerated(machine: &Machine<'_>, condition: Term, variable: Term) -> bool {
    let terms = &machine.terms;
    let uses: Vec<Node> = terms
        .closure([condition])
        .into_iter()
        .map(|term| terms.node(term))
        .filter(|node| node.parts().any(|part| part == variable))
        .collect();
    uses.len() > 1
        && machine.steps(variable).last() != Some(&Facet::Kind)
        && uses.iter().all(|node| matches!(node, Node::Equal(_, code) if terms.constant(*code).is_some()))
}

/// The arguments of both methods when one call is given to each; `None` if no call fits both.
fn shared_arguments(machine: &mut Machine<'_>, method: MethodId, base: MethodId) -> Option<(Vec<Term>, Vec<Term>)> {
    let (own, theirs) = (&machine.model.signature(method).parameters, &machine.model.signature(base).parameters);
    let mut arguments = machine.parameters(method, Source::INPUT);
    let place_in_own = |index: usize| match theirs[index].passing {
        Passing::Positional => {
            Some(index).filter(|&index| own.get(index).is_some_and(|own| own.passing == Passing::Positional))
        }
        Passing::KeywordOnly => own.iter().position(|own| own.name == theirs[index].name),
        Passing::Rest | Passing::RestKeywords => None,
    };
    let places: Vec<Option<usize>> = (0..theirs.len()).map(place_in_own).collect();
    for (index, parameter) in own.iter().enumerate().filter(|(index, _)| !places.contains(&Some(*index))) {
        arguments[index] = match parameter.passing {
            Passing::Rest | Passing::RestKeywords => machine.unknown(parameter.declared),
            _ => parameter.default.map(|_| Term::UNSET)?,
        };
    }
    let of_base = places
        .iter()
        .zip(theirs)
        .map(|(place, parameter)| place.map_or_else(|| machine.unknown(parameter.declared), |place| arguments[place]));
    let of_base = of_base.collect();
    Some((arguments, of_base))
}

/// The arguments' variables in the last test before a failure. With none, it is not about the arguments.
fn tested_inputs(machine: &Machine<'_>, fault: &Fault) -> Vec<Term> {
    // A division is no check, so what leads up to it is as much its cause as its divisor.
    let is_test = |link: &Term| match (fault.failure, machine.terms.sources(*link)) {
        (Failure::Division, sources) => sources.contains(Source::INPUT),
        (_, sources) => sources != Source::MISHAP,
    };
    let mut variables = machine.terms.variables(machine.terms.links(fault.when).find(is_test));
    variables.retain(|&variable| {
        machine.terms.sources(variable) == Source::INPUT
            && machine.info(machine.root_of(variable).0).is_some_and(|info| matches!(info.path, Path::Parameter(..)))
    });
    variables
}

/// When the base was plainly meant for the values that a fault turns on. It has not invited a value
/// merely by never looking at it: such a value counts only against an assertion or a division, `null`
/// counts only where the base tests for it or keeps it, a bare loop bound only at zero, and a check of an index
/// or a code only where the base branches on it too.
fn as_meant(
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

/// When a value is one of the culprits, or is computed from one.
fn carries(machine: &mut Machine<'_>, value: Term, culprits: &[Term], depth: u32) -> Term {
    match machine.terms.node(value) {
        _ if !machine.terms.sources(value).contains(Source::INPUT) => Term::FALSE,
        Node::Ite(condition, yes, no) if depth > 0 => {
            let [yes, no] = [yes, no].map(|arm| carries(machine, arm, culprits, depth - 1));
            machine.terms.ite(condition, yes, no)
        }
        _ => Term::of(
            machine.terms.variables([value]).iter().any(|&variable| culprits.contains(&machine.root_of(variable).0)),
        ),
    }
}

/// A check written in front of a call of the base is there because the base does not make it. So the
/// base is likely to handle whatever it is not seen to refuse, even if it hands that to other code. This
/// does not hold of a bad index, a code or the inside of an argument, which are often checked early, of
/// a `null` refused with the very exception that using it throws, or of a base that only forwards.
fn fails_before_base(
    inquiry: &mut Inquiry<'_, '_>,
    fault: &Fault,
    [strict, lax]: [&Summary; 2],
    base: MethodId,
) -> Option<Evidence> {
    // A base that throws the same on tests that are not understood may well refuse these arguments too.
    let is_doubled = lax
        .faults
        .iter()
        .any(|refusal| refusal.failure == fault.failure && !inquiry.machine.is_understood(refusal.when));
    if is_doubled || !inquiry.is_made_by_anyone() {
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
    for refusal in &lax.faults {
        if machine.is_understood(refusal.when) || !tested_inputs(machine, refusal).is_empty() {
            surely = machine.terms.and_not(surely, refusal.when);
        }
    }
    let mut lax = lax.clone();
    let only_forwards = only_forwards(machine.model, base);
    lax.escapes.retain(|escape| escape.is_forwarded && only_forwards);
    let evidence = fails_where(inquiry, fault, [strict, &lax], lax.returns?, surely)?;
    Some(Evidence { strength: evidence.strength.min(Strength::Likely), ..evidence })
}

/// Whether a method calls nothing but its namesakes, as the base of a chain of decorators does.
fn only_forwards(model: &Model, method: MethodId) -> bool {
    let own = names::display(model[method].name.as_str());
    model.body(method).iter().all(|(_, expr)| match expr.action {
        Action::Send(name, _) | Action::SendNext(name) => names::display(name.as_str()) == own,
        Action::Call(callee) => model[callee].is(Traits::CONSTANT),
        action => action != Action::Foreign,
    })
}

/// Whether a failure is the override's own doing. One far down, in a method of an argument, or where another object
/// looks inside one, is a matter of that code's own contract. A stub that subclasses replace is a missing method.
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
    depth <= MAX_FAILURE_DEPTH && !(is_missing || is_in_argument || (is_about_contents && is_elsewhere))
}

/// Evidence that `fault` happens where the lax version `handles` its arguments. It has not been
/// seen to handle an argument that it hands to code that was not followed, nor one outside `surely`.
fn fails_where(
    inquiry: &mut Inquiry<'_, '_>,
    fault: &Fault,
    runs @ [_, lax]: [&Summary; 2],
    handles: Term,
    surely: Term,
) -> Option<Evidence> {
    let is_public = inquiry.is_made_by_anyone();
    let distrusted = if is_public { Source::UNKNOWN } else { Source::UNKNOWN | Source::SETUP };
    let machine = &mut inquiry.machine;
    let culprits: Vec<Term> =
        tested_inputs(machine, fault).into_iter().map(|variable| machine.root_of(variable).0).collect();
    // In whatever state the receiver is: a base that forwards only when it has a delegate still forwards.
    let mut certain = Certain::despite(Source::STATE);
    let both = machine.terms.and(fault.when, handles);
    let mut sure = machine.terms.and(fault.when, surely);
    // An override that wants an argument of a certain class only states its type. And a class that the program
    // keeps to itself gets only the classes that the program gives it.
    for variable in tested_inputs(machine, fault) {
        if machine.steps(variable).last() == Some(&Facet::Kind) {
            let excluded =
                if is_public { machine.terms.equal(variable, STRANGER) } else { machine.terms.is_nonzero(variable) };
            sure = machine.terms.and_not(sure, excluded);
        }
    }
    let seen = lax.escapes.iter().fold(sure, |goal, escape| {
        let carried = carries(machine, escape.value, &culprits, 4);
        let escapes = machine.terms.and(escape.when, carried);
        let stays = certain.is(&mut machine.terms, escapes, false);
        machine.terms.and(goal, stays)
    });
    let (both, seen) = (without_mishaps(machine, both), without_mishaps(machine, seen));
    // Fields often move on together, so one that has moved alone must not be what the failure is about.
    let past = if culprits.is_empty() { Past::New } else { Past::Used };
    let (strength, witness) = match inquiry.witness(&[seen], &|_, _| seen, distrusted, past) {
        Some(witness) => (inquiry.strength(&witness, &runs), witness),
        None if inquiry.engine.wants_weak => (
            Strength::Weak,
            Witness { past: Past::None, values: inquiry.possible(both)?, replaced: Default::default() },
        ),
        None => return None,
    };
    let test = inquiry.machine.terms.links(fault.when).next().unwrap_or(Term::TRUE);
    let witness = inquiry.describe(&witness, &[test, both]);
    Some(Evidence { strength, witness, path: inquiry.path(fault.site), failure: Some(fault.failure) })
}
