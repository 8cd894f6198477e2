use std::cmp::Reverse;

use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::{Evidence, Place, Strength};
use polystat_model::{ClassId, Cycle, MethodId, Model, Traits};
use rustc_hash::FxHashSet;

use crate::memory::Found;
use crate::{Context, Rule, Survey, wording};

/// The methods of one group of mutually calling methods from which a round is tried.
const MAX_ENTRIES: usize = 24;
/// The methods of a round that its message names. The trace has them all.
const MAX_SHOWN: usize = 8;

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "mutual-recursion",
        alias: Some("mutualrec"),
        level: Level::Error,
        summary: "An override makes methods call each other for ever",
        description: "Calls on one receiver form a cycle that a class has because of what it overrides, adds or mixes \
            in, and some input goes round it with nothing changing that could end it. `super.m()` binds statically, \
            but the calls inside it dispatch again. Implicit calls count: string conversion, properties, operators. \
            Dead branches, base cases, shrinking arguments, re-entrancy flags and code that is only deferred do not.",
        advice: "The call ends in a stack overflow. Make the override call the base's version of itself, or do the work \
            directly, instead of calling a method that the base builds on it.",
        limits: "Cycles that pass through a second object of unknown class are not followed. One whose condition rests \
            on a call that cannot be followed is low confidence, since that call may be what ends it. Methods of one \
            class that plainly call each other owe nothing to inheritance, and are not reported.",
        faulty: "\
class Log {
    void write(String line) {
        System.out.println(line);
    }

    void writeTwice(String line) {
        write(line);
        write(line);
    }
}

class LoudLog extends Log {
    @Override
    void write(String line) {
        writeTwice(line);
    }
}
",
        fixed: "\
class Log {
    void write(String line) {
        System.out.println(line);
    }

    void writeTwice(String line) {
        write(line);
        write(line);
    }
}

class LoudLog extends Log {
    @Override
    void write(String line) {
        super.write(line);
        super.write(line);
    }
}
",
    },
    check,
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let mut rounds = survey.each_cycle(&RULE.text, |context, cycle| {
        let model = context.model;
        let found = |evidence: Evidence| {
            let methods = evidence.path.iter().map(|place| place.method);
            let mut cause: Vec<_> = methods.map(|method| (model[method].origin.file, model.identity(method))).collect();
            cause.sort_unstable();
            Some(Found { finding: report(context, cycle, evidence)?, cause })
        };
        rounds(context, cycle).into_iter().filter_map(found).collect()
    });
    rounds.sort_by_key(|found| Reverse(found.finding.confidence));
    // One cause gives one finding, however many subclasses inherit it and wherever the round starts.
    let (mut causes, mut places) = (FxHashSet::default(), FxHashSet::default());
    let findings = rounds.into_iter().filter_map(|Found { finding, cause }| causes.insert(cause).then_some(finding));
    findings.filter(|finding| places.insert(finding.location)).collect()
}

/// The class that defines all of the given methods of a cycle, if one does.
fn sole_owner(model: &Model, methods: &[MethodId]) -> Option<ClassId> {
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
fn is_inherited(model: &Model, receiver: ClassId, methods: &[MethodId]) -> bool {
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
fn on_receiver(cycle: &Cycle, path: &[Place]) -> Vec<MethodId> {
    path.iter().map(|place| place.method).filter(|method| cycle.methods.contains(method)).collect()
}

/// Whether a round among one base's methods is just as endless in that base, so no subclass is to blame.
fn is_the_bases_own(context: &Context<'_>, cycle: &Cycle, path: &[Place]) -> bool {
    let model = context.model;
    let methods = on_receiver(cycle, path);
    // An abstract base is no receiver itself, and may mean each subclass to override one of the methods.
    let is_left_open = |base: ClassId| {
        let is_choice = methods.len() > 1 && methods.iter().any(|&method| model.is_overridden(method));
        model[base].traits.contains(Traits::ABSTRACT) && (is_choice || is_inherited_in_itself(model, &methods))
    };
    let base = sole_owner(model, &methods).filter(|&base| base != cycle.receiver && !is_left_open(base));
    base.is_some_and(|base| {
        let in_base = Cycle { receiver: base, ..cycle.clone() };
        !context.engine.endless_rounds(&in_base, path[0].method, |other| other == path).is_empty()
    })
}

/// Whether a round runs through a library's default that all of a class's several subclasses replace. The class is
/// then abstract, though it does not say so.
fn is_left_to_heirs(model: &Model, class: ClassId, path: &[Place]) -> bool {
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

fn rounds(context: &Context<'_>, cycle: &Cycle) -> Vec<Evidence> {
    let model = context.model;
    let alone = |method: &MethodId| is_inherited(model, cycle.receiver, &[*method]);
    if !is_inherited(model, cycle.receiver, &cycle.methods) && !cycle.methods.iter().any(alone) {
        return Vec::new();
    }
    let is_callable = |&method: &MethodId| {
        model.method_of(cycle.receiver, model[method].name) == Some(method)
            && !model[method].is(Traits::PRIVATE | Traits::CONSTRUCTOR)
    };
    let mut entries: Vec<MethodId> = cycle.methods.iter().copied().filter(is_callable).collect();
    entries.sort_by_key(|&method| (distance(model, cycle, method), model.overridden(method).is_empty()));
    let mut found: Vec<Evidence> = Vec::new();
    for entry in entries.into_iter().take(MAX_ENTRIES) {
        let is_in = |evidence: &Evidence| evidence.path.iter().any(|place| place.method == entry);
        if !found.iter().any(|evidence| evidence.strength == Strength::Proven && is_in(evidence)) {
            let wanted = |path: &[Place]| is_inherited(model, cycle.receiver, &on_receiver(cycle, path));
            found.extend(context.engine.endless_rounds(cycle, entry, wanted));
        }
    }
    found.retain(|evidence| !is_the_bases_own(context, cycle, &evidence.path));
    for evidence in found.iter_mut().filter(|evidence| is_left_to_heirs(model, cycle.receiver, &evidence.path)) {
        evidence.strength = Strength::Weak;
    }
    found
}

/// How far up from the receiver's class a method is defined.
fn distance(model: &Model, cycle: &Cycle, method: MethodId) -> usize {
    let order = &model[cycle.receiver].order;
    order.iter().position(|&class| model[method].class == Some(class)).unwrap_or(order.len())
}

fn report(context: &Context<'_>, cycle: &Cycle, mut evidence: Evidence) -> Option<Finding> {
    let model = context.model;
    let (entry, path) = (evidence.path[0].method, &mut evidence.path);
    // The cycle is closed by the most derived override, where it calls into another class.
    let closing = (0..path.len()).filter(|&index| context.is_input(path[index].method)).min_by_key(|&index| {
        let (method, callee) = (path[index].method, path[(index + 1) % path.len()].method);
        (
            distance(model, cycle, method),
            model.overridden(method).is_empty(),
            model[method].class == model[callee].class,
            method,
        )
    })?;
    path.rotate_left(closing);
    let path = &evidence.path;
    let (first, second) = (model.distinct_name(path[0].method), model.distinct_name(path[1 % path.len()].method));
    let shown = path.iter().take(MAX_SHOWN).map(|place| model.distinct_name(place.method));
    let left_out = (path.len() > MAX_SHOWN).then(|| format!("({} more)", path.len() - MAX_SHOWN));
    let round: Vec<String> = shown.chain(left_out).chain([first.clone()]).collect();
    let mut finding = wording::finding(model, &RULE.text, path[0], Some(&evidence));
    let values = match wording::for_values(&evidence) {
        values if values.is_empty() || entry == path[0].method => values,
        values => format!(" when `{}` is called{values}", model.short_name(entry)),
    };
    finding.message =
        format!("endless recursion in `{}`{values}: {}", model.class_name(cycle.receiver), round.join(" -> "));
    finding.label = format!("this call comes back to `{first}`");
    finding.help = match path.len() {
        1 => format!(
            "call the base's `{}` here, or give the recursion a case that ends it",
            model.short_name(path[0].method)
        ),
        _ => format!("`{second}` is built on `{first}`: call the base's version of that, or do the work here"),
    };
    finding.trace = wording::trace(model, path, &format!("calls `{first}` again"));
    finding.cycle = path.iter().map(|place| model.qualified_name(place.method)).collect();
    Some(finding)
}
