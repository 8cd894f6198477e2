//! What the two rules about recursion share: which of them a round belongs to, and how it is told.

use std::cmp::Reverse;

use polystat_finding::{Finding, Symptom};
use polystat_logic::{Evidence, Facts, Place};
use polystat_model::{ClassId, Cycle, MethodId, Model, Traits};
use rustc_hash::FxHashSet;

use crate::memory::Found;
use crate::{Context, Rule, scene, wording};

/// The methods of a round that its message names. The trace has them all.
const MAX_SHOWN: usize = 8;

/// All the methods that a round of the cycle may run.
pub fn involved(cycle: &Cycle) -> Vec<MethodId> {
    [&cycle.methods[..], &cycle.helpers].concat()
}

/// The class that defines all of the given methods of a cycle, if one does.
pub fn sole_owner(model: &Model, methods: &[MethodId]) -> Option<ClassId> {
    model[*methods.first()?].class.filter(|&class| methods.iter().all(|&method| model[method].class == Some(class)))
}

/// Whether a method is one that the language or a library calls with no call in sight.
fn is_called_implicitly(model: &Model, method: MethodId) -> bool {
    let is_modelled = |&base: &MethodId| !model.is_input(&model[base].origin) || model.stand_in(base).is_some();
    model[method].is(Traits::FALLBACK | Traits::AS_TRUTH | Traits::AS_LENGTH)
        || model.overridden(method).iter().any(is_modelled)
}

/// Whether a round through `methods` may owe something to inheritance. Methods of one class that
/// plainly call each other do not, unless one is an override that calls itself for want of `super`.
pub fn is_inherited(model: &Model, receiver: ClassId, methods: &[MethodId]) -> bool {
    let own: Vec<MethodId> = methods.iter().copied().filter(|&method| model.is_input(&model[method].origin)).collect();
    // An abstract class may leave it to its subclasses to override one of two methods defined by each other.
    if own.is_empty() || model[receiver].traits.contains(Traits::ABSTRACT) {
        return !own.is_empty() && sole_owner(model, &own).is_none();
    }
    sole_owner(model, methods) != Some(receiver) || is_inherited_in_itself(model, methods)
}

fn is_inherited_in_itself(model: &Model, methods: &[MethodId]) -> bool {
    methods.iter().any(|&method| is_called_implicitly(model, method))
        || matches!(methods, &[method] if !model.overridden(method).is_empty())
}

/// The methods of a round that run on the receiver itself.
pub fn on_receiver(cycle: &Cycle, path: &[Place]) -> Vec<MethodId> {
    path.iter().map(|place| place.method).filter(|method| cycle.methods.contains(method)).collect()
}

/// Whether a round among one base's methods is just as endless in that base, so no subclass is to blame.
pub fn is_the_bases_own(context: &Context<'_>, cycle: &Cycle, path: &[Place]) -> bool {
    let model = context.model;
    let methods = on_receiver(cycle, path);
    // An abstract base is no receiver itself, and may mean each subclass to override one of the methods.
    let is_left_open = |base: ClassId| {
        let is_choice = methods.len() > 1 && methods.iter().any(|&method| model.is_overridden(method));
        model[base].traits.contains(Traits::ABSTRACT) && (is_choice || is_inherited_in_itself(model, &methods))
    };
    let base = sole_owner(model, &methods).filter(|&base| base != cycle.receiver && !is_left_open(base));
    base.is_some_and(|base| {
        !context.engine.endless_rounds(Some(base), &involved(cycle), path[0].method, |other| other == path).is_empty()
    })
}

/// Whether a round runs through a library's default that all of a class's several subclasses replace. The class is
/// then abstract, though it does not say so.
pub fn is_left_to_heirs(model: &Model, class: ClassId, path: &[Place]) -> bool {
    fn is_replaced(model: &Model, class: ClassId, method: MethodId) -> bool {
        let heirs = model.heirs(class);
        model.method_of(class, model[method].name) != Some(method)
            || (!heirs.is_empty() && heirs.iter().all(|&heir| is_replaced(model, heir, method)))
    }
    let is_default = |method: MethodId| {
        !model.is_input(&model[method].origin) && model.method_of(class, model[method].name) == Some(method)
    };
    model.heirs(class).len() > 1
        && path.iter().any(|place| is_default(place.method) && is_replaced(model, class, place.method))
}

/// Whether a round is a matter of mutual-recursion. Any other is one of infinite-recursion.
pub fn owes_to_inheritance(context: &Context<'_>, cycle: &Cycle, path: &[Place]) -> bool {
    is_inherited(context.model, cycle.receiver, &on_receiver(cycle, path)) && !is_the_bases_own(context, cycle, path)
}

/// Tells a round from the call at `start` of its path on. It lacks only help.
pub fn report(model: &Model, rule: &Rule, receiver: Option<ClassId>, mut evidence: Evidence, start: usize) -> Found {
    let entry = evidence.path[0].method;
    let symptom = if evidence.facts.contains(Facts::UNMADE) { Symptom::BlankRecursion } else { Symptom::Recursion };
    let scene = scene::of(model, symptom, &evidence);
    evidence.path.rotate_left(start);
    let (path, first) = (&evidence.path, model.distinct_name(evidence.path[0].method));
    let shown = path.iter().take(MAX_SHOWN).map(|place| model.distinct_name(place.method));
    let left_out = (path.len() > MAX_SHOWN).then(|| format!("({} more)", path.len() - MAX_SHOWN));
    let round: Vec<String> = shown.chain(left_out).chain([first.clone()]).collect();
    let values = match wording::for_values(&evidence) {
        values if values.is_empty() || entry == path[0].method => values,
        values => format!(" when `{}` is called{values}", model.short_name(entry)),
    };
    let class = receiver.map(|class| format!(" in `{}`", model.distinct_class_name(class))).unwrap_or_default();
    let message = format!("endless recursion{class}{values}: {}", round.join(" -> "));
    let mut finding = wording::finding(model, rule, path[0], Some(&evidence), message);
    finding.scene = Some(scene);
    finding.label = format!("this call comes back to `{first}`");
    finding.trace = wording::trace(model, path, &format!("calls `{first}` again"));
    finding.cycle = path.iter().map(|place| model.qualified_name(place.method)).collect();
    let mut cause: Vec<_> =
        path.iter().map(|place| (model[place.method].origin.file, model.identity(place.method))).collect();
    cause.sort_unstable();
    Found { finding, cause }
}

/// One cause gives one finding, however many subclasses inherit it and wherever the round starts.
pub fn once_each(mut rounds: Vec<Found>) -> Vec<Finding> {
    rounds.sort_by_key(|found| Reverse((found.finding.level, found.finding.confidence, found.finding.ground)));
    let (mut causes, mut places) = (FxHashSet::default(), FxHashSet::default());
    let findings = rounds.into_iter().filter_map(|Found { finding, cause }| causes.insert(cause).then_some(finding));
    findings.filter(|finding| places.insert(finding.location)).collect()
}
