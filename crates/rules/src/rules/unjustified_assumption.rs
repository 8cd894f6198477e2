use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::Evidence;
use polystat_model::{MethodId, Traits};

use crate::{Check, Context, Rule, Survey, grounds, wording};

/// How many calls away from a method a failure is looked for.
const CALL_DEPTH: u32 = 2;
/// A base with more direct subclasses than this is tried by itself first, which spares a run for each.
const MANY_HEIRS: usize = 8;

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "unjustified-assumption",
        alias: Some("unjustified"),
        level: Level::Note,
        summary: "A subclass relies on how its base class calls its own methods",
        description: "Replace each self-call in a base class's methods by the base's own body, all at once and one \
            level deep. If a method that a subclass inherits then fails on arguments on which it did not fail before, \
            the subclass relies on how the base calls itself. The finding is at the override that the replacement \
            bypasses, and names the inherited methods.",
        advice: "A harmless-looking refactoring of the base class would break the subclass. Document in the base that \
            these methods go through the overridden one, or override them in the subclass too.",
        limits: "Only failures count (a throw, an assertion, a division), not changed results. Stubs and abstract \
            methods are not inlined, nor are the methods of library models.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
        faulty: "\
class Lift {
    int distance(int floor) {
        assert floor >= 0;
        return floor;
    }

    int seconds(int floor) {
        return 2 * distance(floor);
    }
}

class GarageLift extends Lift {
    @Override
    int distance(int floor) {
        return floor < 0 ? -floor : floor;
    }
}
",
        fixed: "\
class Lift {
    int distance(int floor) {
        assert floor >= 0;
        return floor;
    }

    int seconds(int floor) {
        return 2 * distance(floor);
    }
}

class GarageLift extends Lift {
    @Override
    int distance(int floor) {
        return floor < 0 ? -floor : floor;
    }

    @Override
    int seconds(int floor) {
        return 2 * distance(floor);
    }
}
",
    },
    grounds: grounds::ASSUMPTION,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    survey.each_method(&RULE.text, |context, method| assumption(context, method).into_iter().collect())
}

fn assumption(context: &Context<'_>, method: MethodId) -> Option<Finding> {
    let model = context.model;
    let class = model[method].class.filter(|_| !model[method].is(Traits::ABSTRACT))?;
    model.overridden(method).iter().find(|&&base| !model.is_stub(base) && context.is_input(base))?;
    let callers = context.inherited_callers(class, method);
    let mut broken: Vec<(MethodId, Evidence)> = Vec::new();
    for &caller in callers.iter().filter(|&&caller| !model[caller].is(Traits::PRIVATE | Traits::LAZY)) {
        let Some(base) = model[caller].class else { continue };
        let own =
            model.overridden(method).iter().copied().find(|&own| model.method_of(base, model[own].name) == Some(own));
        let Some(own) = own.filter(|&own| !model.is_stub(own)) else { continue };
        let (may_fail, may_misuse) = (model.may_fail(own, CALL_DEPTH), model.may_fail(caller, 0));
        let outline = (may_fail || may_misuse).then(|| context.engine.outline(own));
        // A body that only ever throws is a stub, however it is written.
        if !outline.is_some_and(|own| own.can_return && (own.can_fail || (may_misuse && own.gives_value))) {
            continue;
        }
        if model.heirs(base).len() > MANY_HEIRS {
            // The base's own list is the same whichever heir asks, so they all get one answer.
            let of_base = Some(context.callers_on(base, own, |_| true)).filter(|of_base| of_base.contains(&caller));
            if !context
                .engine
                .fails_after_self_call(caller, &[of_base.as_ref().unwrap_or(&callers), &[own][..]].concat())
            {
                continue;
            }
        }
        let through = [&callers[..], &[own, method]].concat();
        let found = context.engine.narrowed_by_inlining(class, caller, base, &through);
        // With several overrides in one class, a failure belongs to the one whose base body it lies in.
        let bypassed = |evidence: &Evidence| {
            let overridden = |place: &&polystat_logic::Place| {
                model.method_of(class, model[place.method].name).is_some_and(|other| other != place.method)
            };
            evidence.path[1..].iter().find(overridden).is_none_or(|place| place.method == own)
        };
        broken.extend(found.filter(bypassed).map(|evidence| (caller, evidence)));
    }
    let strongest = broken.iter().map(|(_, evidence)| evidence.strength).max()?;
    broken.retain(|(_, evidence)| evidence.strength == strongest);
    Some(report(context, method, &broken))
}

fn report(context: &Context<'_>, method: MethodId, broken: &[(MethodId, Evidence)]) -> Finding {
    let model = context.model;
    let (first, evidence) = &broken[0];
    let base = model[*first].class.map(|class| model.class_name(class)).unwrap_or_default();
    let names = wording::list(broken.iter().map(|&(caller, _)| format!("`{}`", model.distinct_name(caller))));
    let example = match wording::for_values(evidence) {
        values if broken.len() > 1 && !values.is_empty() => format!(" (`{}`{values})", model.short_name(*first)),
        values => values,
    };
    let message = format!(
        "`{}` relies on how `{base}` calls itself: if `{base}` inlined its self-calls, the inherited {names} would fail{example}",
        model.distinct_name(method)
    );
    let mut finding = wording::finding(model, &RULE, wording::declaration(model, method), Some(evidence), message);
    finding.label = format!("bypassed if `{base}` inlines its own `{}`", model.short_name(method));
    finding.help =
        format!("document in `{base}` that it calls `{}`, or override {names} here too", model.short_name(method));
    finding.trace = wording::trace(model, &evidence.path, &wording::failing(model, evidence));
    finding
}
