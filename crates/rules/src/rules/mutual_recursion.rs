use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::{Evidence, Facts, Place, Strength};
use polystat_model::{Cycle, MethodId, Model, Traits};

use crate::memory::Found;
use crate::rounds::{self, involved, is_inherited, is_left_to_heirs, is_the_bases_own, on_receiver};
use crate::{Check, Context, Rule, Survey, grounds};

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
        limits: "Cycles that pass through a second object of unknown class are not followed. One whose condition rests \
            on a call that cannot be followed is low confidence, since that call may be what ends it. Methods of one \
            class that plainly call each other owe nothing to inheritance, and belong to infinite-recursion.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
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
    grounds: grounds::RECURSION,
    check: Check::Cycles(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    rounds::once_each(survey.each_cycle(&RULE.text, |context, cycle| {
        endless(context, cycle).into_iter().filter_map(|evidence| report(context, cycle, evidence)).collect()
    }))
}

fn endless(context: &Context<'_>, cycle: &Cycle) -> Vec<Evidence> {
    let model = context.model;
    let alone = |method: &MethodId| is_inherited(model, cycle.receiver, &[*method]);
    if !is_inherited(model, cycle.receiver, &cycle.methods) && !cycle.methods.iter().any(alone) {
        return Vec::new();
    }
    let is_callable = |&method: &MethodId| {
        model.method_of(cycle.receiver, model[method].name) == Some(method) && !model[method].is(Traits::PRIVATE)
    };
    let mut entries: Vec<MethodId> = cycle.methods.iter().copied().filter(is_callable).collect();
    entries.sort_by_key(|&method| (distance(model, cycle, method), model.overridden(method).is_empty()));
    let mut found: Vec<Evidence> = Vec::new();
    for entry in entries.into_iter().take(MAX_ENTRIES) {
        let is_in = |evidence: &Evidence| evidence.path.iter().any(|place| place.method == entry);
        if !found.iter().any(|evidence| evidence.strength == Strength::Proven && is_in(evidence)) {
            let wanted = |path: &[Place]| is_inherited(model, cycle.receiver, &on_receiver(cycle, path));
            found.extend(context.engine.endless_rounds(Some(cycle.receiver), &involved(cycle), entry, wanted));
        }
    }
    found.retain(|evidence| !is_the_bases_own(context, cycle, &evidence.path));
    for evidence in &mut found {
        evidence.facts |= Facts::INHERITED;
        evidence.facts.set(Facts::LEFT_TO_HEIRS, is_left_to_heirs(model, cycle.receiver, &evidence.path));
    }
    found
}

/// How far up from the receiver's class a method is defined.
fn distance(model: &Model, cycle: &Cycle, method: MethodId) -> usize {
    let order = &model[cycle.receiver].order;
    order.iter().position(|&class| model[method].class == Some(class)).unwrap_or(order.len())
}

fn report(context: &Context<'_>, cycle: &Cycle, evidence: Evidence) -> Option<Found> {
    let model = context.model;
    let path = &evidence.path;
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
    let [first, second] = [closing, closing + 1].map(|index| path[index % path.len()].method);
    let mut found = rounds::report(model, &RULE, Some(cycle.receiver), evidence, closing);
    found.finding.help = if first == second {
        format!("call the base's `{}` here, or give the recursion a case that ends it", model.short_name(first))
    } else {
        let [first, second] = [first, second].map(|method| model.distinct_name(method));
        format!("`{second}` is built on `{first}`: call the base's version of that, or do the work here")
    };
    Some(found)
}
