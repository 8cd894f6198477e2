use std::cmp::Reverse;

use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::{Evidence, Place, Strength};
use polystat_model::{Cycle, MethodId, Model, Traits};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::{Context, Rule, wording};

/// The methods of one group of mutually calling methods from which a round is tried.
const MAX_ENTRIES: usize = 24;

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
        limits: "Cycles that pass through a second object of unknown class are not followed, nor are those whose \
            condition rests on code that cannot be followed. Plain recursion that owes nothing to inheritance is not \
            reported.",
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

fn check(context: &Context<'_>) -> Vec<Finding> {
    let cycles = context.engine.self_calls.cycles();
    let rounds = cycles
        .par_iter()
        .with_max_len(4)
        .flat_map_iter(|cycle| context.guarded(cycle.methods[0], || rounds(context, cycle)));
    let mut rounds: Vec<(&Cycle, Evidence)> = rounds.collect();
    rounds.sort_by_key(|(_, evidence)| Reverse(evidence.strength));
    // One cause gives one finding, however many subclasses inherit it and wherever the round starts.
    let (mut causes, mut places) = (FxHashSet::default(), FxHashSet::default());
    let findings = rounds.into_iter().filter_map(|(cycle, evidence)| {
        let mut methods: Vec<MethodId> = evidence.path.iter().map(|place| place.method).collect();
        methods.sort_unstable();
        causes.insert(methods).then(|| report(context, cycle, evidence))?
    });
    findings.filter(|finding| places.insert(finding.location)).collect()
}

/// Whether methods that call each other do so because of inheritance.
fn is_inherited(model: &Model, cycle: &Cycle, methods: impl Iterator<Item = MethodId>) -> bool {
    let own: Vec<MethodId> = methods.filter(|method| cycle.methods.contains(method)).collect();
    let is_input = |method: MethodId| model.is_input(&model[method].origin);
    let spans_classes = |counts: &dyn Fn(MethodId) -> bool| {
        let mut classes = own.iter().filter(|&&method| counts(method)).map(|&method| model[method].class);
        classes.next().is_some_and(|first| classes.any(|other| other != first))
    };
    // An abstract class may leave it to its subclasses to override one of two methods defined by each other.
    if model[cycle.receiver].traits.contains(Traits::ABSTRACT) {
        return spans_classes(&is_input);
    }
    let is_own = own.iter().all(|&method| model[method].class == Some(cycle.receiver));
    own.iter().any(|&method| is_input(method))
        && (!is_own || own.iter().any(|&method| !model.overridden(method).is_empty()))
}

fn rounds<'c>(context: &Context<'_>, cycle: &'c Cycle) -> Vec<(&'c Cycle, Evidence)> {
    let model = context.model;
    if !is_inherited(model, cycle, cycle.methods.iter().copied()) {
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
            let wanted = |path: &[Place]| is_inherited(model, cycle, path.iter().map(|place| place.method));
            found.extend(context.engine.endless_rounds(cycle, entry, wanted));
        }
    }
    found.into_iter().map(|evidence| (cycle, evidence)).collect()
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
    let round: Vec<String> =
        path.iter().map(|place| model.distinct_name(place.method)).chain([first.clone()]).collect();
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
