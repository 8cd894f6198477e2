use polystat_eo::names;
use polystat_finding::{Finding, Level, RuleText, Step, Symptom};
use polystat_logic::{Facts, Hop, NullUse};
use polystat_model::Model;

use crate::memory::Found;
use crate::{Check, Row, Rule, Survey, grounds, scene, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "null-dereference",
        alias: None,
        level: Level::Error,
        summary: "The program itself supplies null to a use that fails on it",
        description: "A `null` or `None` that the program makes or expects gets to a call, a field access, an index or a \
            loop, and nothing catches the failure. It is an error when the value is null whenever the code is reached, \
            a call passes the literal, or an override always gives it to inherited code. It is a warning when one \
            branch leaves a variable null, or the code has a branch for null and then goes on. It is a note when a \
            field starts null and every method but one tests it, or an earlier test may be a precaution. A parameter \
            is not null just because a caller could pass null.",
        advice: "The program stops with a `NullPointerException`, an `AttributeError` or a `TypeError`. Give the value \
            on that path too, or test for it before the use.",
        limits: "A null that a library gives, or that lies in a collection or in another object's field, is not seen. \
            An argument is followed through three calls. These are low confidence: a use behind a later condition, a \
            chain of tests that may cover every case, a loop that may find nothing, a branch that makes a call which \
            may not return, and a failure that is caught. A field with an annotation is taken to be injected.",
        is_at_expression: true,
        cwes: &[],
        language: "java",
        faulty: "\
class Label {
    String text(String name, boolean isKnown) {
        String shown = null;
        if (isKnown) {
            shown = name;
        }
        return shown.trim();
    }
}
",
        fixed: "\
class Label {
    String text(String name, boolean isKnown) {
        String shown = \"unknown\";
        if (isKnown) {
            shown = name;
        }
        return shown.trim();
    }
}
",
    },
    grounds: grounds::NULL,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let is_shown = |facts| Row::of(RULE.grounds, facts).ground.is_some();
    let mut found = survey.each_method_with_causes(&RULE.text, |context, method| {
        context.engine.null_uses(method, is_shown).iter().filter_map(|used| report(context.model, used)).collect()
    });
    let of_fields = survey.each_class(&RULE.text, |context, class| {
        context.engine.optional_field_uses(class).iter().filter_map(|used| report(context.model, used)).collect()
    });
    found.extend(of_fields);
    wording::keep_best_at_each_place(&mut found);
    wording::one_for_each_cause(found, "the same value also gets here")
}

fn report(model: &Model, NullUse { evidence, receiver, name }: &NullUse) -> Option<Found> {
    let (&first, last) = (evidence.path.first()?, evidence.path.last()?);
    let (method, null) = (model.distinct_name(first.method), model.spell(first.method, "null"));
    let name = name.map(|name| format!("`{}`", names::display(name.as_str())));
    let mut message = match (evidence.trail.first(), &name) {
        (Some(Hop::Returned(given)), _) => {
            format!("`{method}` uses the {null} that `{}` gives", model.distinct_name(given.method))
        }
        _ if evidence.path.len() > 1 => {
            let callee = model.distinct_name(last.method);
            let how = if evidence.facts.contains(Facts::DEFAULT) { " by default" } else { "" };
            format!("`{method}` passes {null}{how} to `{callee}`, which uses it")
        }
        (_, Some(name)) => format!("`{method}` uses {name} while it is {null}"),
        _ => format!("`{method}` uses a value that is {null}"),
    };
    if let Some(receiver) = *receiver {
        message += &format!(" in `{}`", model.distinct_class_name(receiver));
    }
    let mut finding = wording::finding(model, &RULE, first, Some(evidence), message + &wording::for_values(evidence));
    finding.scene = Some(scene::of(model, Symptom::NullUse, evidence));
    finding.label = format!("{} can be {null} here", name.as_deref().unwrap_or("the value"));
    finding.help = format!("give it a value on that path too, or test for {null} before the use");
    finding.trace = wording::history(model, evidence, null, "uses it as an object");
    let origin = finding.trace.first().map_or(finding.location, |step| step.location);
    if let Some(test) = evidence.voucher {
        let message = format!("`{}` tests for {null}", model.distinct_name(test.method));
        finding.trace.insert(0, Step { location: wording::location(model, test), message });
    }
    Some(Found { cause: vec![(origin.file, format!("{:?}", origin.span))], finding })
}
