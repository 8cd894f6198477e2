use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::{Evidence, Facts, Place};
use polystat_model::{Cycle, MethodId, Traits};

use crate::memory::Found;
use crate::rounds::{self, involved, on_receiver, owes_to_inheritance};
use crate::{Check, Context, Rule, Survey, grounds};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "infinite-recursion",
        alias: None,
        level: Level::Error,
        summary: "A method, function or constructor calls itself for ever",
        description: "An endless cycle of calls that owes nothing to inheritance: a method, property, constructor or \
            function that calls itself, overloads that pick each other, or a `__getattr__` that reads an attribute \
            which a copied object does not have yet. Nothing that could end the cycle changes from one round to the \
            next. A check that can only throw is no way out. A cycle gets this rule or mutual-recursion, never both.",
        advice: "The call ends in a stack overflow. Most often another overload, the base's version or a field of \
            the same name was meant.",
        limits: "Rounds of more than four methods are not looked for, nor are those of nested functions and lambdas. A \
            recursion whose arguments change without ever meeting its base case is not found.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
        faulty: "\
class Label {
    private int width = 8;

    int width() {
        return width();
    }
}
",
        fixed: "\
class Label {
    private int width = 8;

    int width() {
        return width;
    }
}
",
    },
    grounds: grounds::RECURSION,
    check: Check::Cycles(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let of_methods = survey.each_cycle(&RULE.text, |context, cycle| {
        let own = cycle.methods.iter().filter(|&&method| context.is_input(method));
        own.flat_map(|&method| on_one_receiver(context, cycle, method)).collect()
    });
    let of_functions = survey.each_unbound_cycle(&RULE.text, |context, entry, methods| {
        let class = context.model[entry].class.filter(|_| context.model[entry].is(Traits::RECEIVER));
        // A round that stays on one receiver has been tried above.
        let is_new = |path: &[Place]| !is_on_one_receiver(context, path);
        context.engine.endless_rounds(class, methods, entry, is_new).into_iter().map(|it| report(context, it)).collect()
    });
    let of_lookups = survey.each_method_with_causes(&RULE.text, |context, method| {
        Vec::from_iter(context.engine.endless_lookup(method).map(|evidence| report(context, evidence)))
    });
    rounds::once_each([of_methods, of_functions, of_lookups].concat())
}

fn on_one_receiver(context: &Context<'_>, cycle: &Cycle, entry: MethodId) -> Vec<Found> {
    let model = context.model;
    let Some(part) = context.self_calls.within_class(cycle, entry) else { return Vec::new() };
    // A round among a base's methods that the base itself does not have owes something to inheritance.
    let is_inherited =
        model[entry].class != Some(cycle.receiver) && !model[cycle.receiver].traits.contains(Traits::ABSTRACT);
    if is_inherited && !context.engine.has_own_round(&involved(&part), entry) {
        return Vec::new();
    }
    let is_own = |path: &[Place]| on_receiver(cycle, path).iter().all(|method| part.methods.contains(method));
    let mut found = context.engine.endless_rounds(Some(cycle.receiver), &involved(&part), entry, is_own);
    found.retain(|evidence| !owes_to_inheritance(context, cycle, &evidence.path));
    for evidence in &mut found {
        // A class may define two methods by each other, and leave it to its subclasses to replace either.
        let methods = on_receiver(cycle, &evidence.path);
        let is_open = model[cycle.receiver].traits.contains(Traits::ABSTRACT)
            || methods.iter().any(|&it| model.is_overridden(it));
        evidence.facts.set(Facts::LEFT_TO_HEIRS, methods.len() > 1 && is_open);
        evidence.facts.set(Facts::NEVER_MADE, model.is_never_made(cycle.receiver));
    }
    found.into_iter().map(|evidence| report(context, evidence)).collect()
}

fn is_on_one_receiver(context: &Context<'_>, path: &[Place]) -> bool {
    path.iter().all(|place| context.model.is_self_call_at(place.method, place.span))
}

/// The round is told from its first method in the source on.
fn report(context: &Context<'_>, mut evidence: Evidence) -> Found {
    let (model, path) = (context.model, &evidence.path);
    evidence.facts.set(Facts::CALLERS_MAY_GUARD, model[path[0].method].is(Traits::PRIVATE | Traits::INTERNAL));
    let is_inside = |method: MethodId| path.iter().any(|place| place.method == method);
    let is_unused = |place: &Place| {
        let (method, mut callers) = (&model[place.method], model.callers(place.method).into_iter());
        method.is(Traits::PRIVATE)
            && !method.is(Traits::ENTRY | Traits::CONSTRUCTOR)
            && callers.all(|it| is_inside(it.method))
    };
    evidence.facts.set(Facts::NEVER_CALLED, path.iter().all(is_unused));
    let start = (0..path.len()).min_by_key(|&index| path[index].method).unwrap_or(0);
    let help = match (evidence.facts.contains(Facts::UNMADE), path.len()) {
        (true, _) => "raise `AttributeError` for the names that this method itself reads".to_owned(),
        (_, 1) => format!(
            "this call picks `{}` itself: call what was meant, or add a case that ends the recursion",
            model.distinct_name(path[0].method)
        ),
        _ => "let one of these methods do the work, or add a case that ends the recursion".to_owned(),
    };
    let mut found = rounds::report(model, &RULE, None, evidence, start);
    found.finding.help = help;
    found
}
