use polystat_eo::names;
use polystat_finding::{Finding, Level, RuleText, Step, Symptom};
use polystat_logic::{Facts, UnsetRead};
use polystat_model::{Model, Traits};

use crate::memory::Found;
use crate::{Check, Rule, Survey, grounds, scene, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "uninitialized-state",
        alias: None,
        level: Level::Error,
        summary: "Code uses a field of its receiver that is not set at that point",
        description: "A method fails on a field of its own object that has no value yet, or never gets one. A base's \
            constructor may call a hook, or hand the object to a helper, before the subclass has set its fields. A \
            Python subclass may skip the base's `__init__`, or run it late. Or nothing in the program sets the \
            attribute at all, and the nearest name is suggested. An overridable call in a constructor, or a skipped \
            `__init__`, is no finding unless some read then fails.",
        advice: "The program stops with a `NullPointerException` or an `AttributeError`. Set the field before the code \
            that reads it runs, call the base's initializer first, or correct the name.",
        limits: "An unknown base, `__getattr__`, a metaclass or an unknown decorator may supply any attribute, so such \
            a class is not reported. Nor is a name that the program quotes or passes as a keyword. A library with no \
            model that is handed the object is taken not to call it. A Java number that is read too early is 0, and \
            fails nothing.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
        faulty: "\
class Dialog {
    Dialog() {
        layOut();
    }

    void layOut() {}
}

class Prompt extends Dialog {
    private final StringBuilder text = new StringBuilder();

    @Override
    void layOut() {
        text.append(\"?\");
    }
}
",
        fixed: "\
class Dialog {
    void show() {
        layOut();
    }

    void layOut() {}
}

class Prompt extends Dialog {
    private final StringBuilder text = new StringBuilder();

    @Override
    void layOut() {
        text.append(\"?\");
    }
}
",
    },
    grounds: grounds::UNSET,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let mut found = survey.each_method_with_causes(&RULE.text, |context, method| {
        context.engine.missing_attributes(method).iter().filter_map(|read| report(context.model, read)).collect()
    });
    found.extend(survey.each_class(&RULE.text, |context, class| {
        if context.model[class].traits.contains(Traits::ABSTRACT) {
            return Vec::new();
        }
        context.engine.unset_fields(class).iter().filter_map(|read| report(context.model, read)).collect()
    }));
    wording::one_for_each_cause(found, "this fails for the same reason")
}

fn report(model: &Model, UnsetRead { evidence, class, name, nearest, setter }: &UnsetRead) -> Option<Found> {
    let &read = evidence.path.iter().rfind(|place| model.is_input(&model[place.method].origin))?;
    let (field, reader) = (names::display(name.as_str()), model.distinct_name(read.method));
    let (class_name, setter_name) = (model.distinct_class_name(*class), setter.map(|it| model.distinct_name(it)));
    let mut trace = wording::trace(model, &evidence.path, &format!("uses `{field}`"));
    let (place, message, help, cause) = match setter_name {
        _ if evidence.facts.contains(Facts::NEVER_SET) => {
            let help = match nearest {
                Some(nearest) => format!("did you mean `{}`?", names::display(nearest.as_str())),
                None => format!("set `{field}` in the constructor, or remove this use"),
            };
            let cause = (model[*class].origin.file, format!("{} {field}", model.qualified_class_name(*class)));
            (read, format!("`{reader}` uses `{field}`, which `{class_name}` does not have"), help, cause)
        }
        Some(setter_name) if evidence.facts.contains(Facts::SKIPPED) => {
            let constructor = *model.constructors(*class).first()?;
            let (place, own) = (wording::declaration(model, constructor), model.distinct_name(constructor));
            let message = format!("`{own}` does not run `{setter_name}`, which sets `{field}`");
            trace.insert(0, Step { location: wording::location(model, place), message: message.clone() });
            let cause = (model[constructor].origin.file, model.identity(constructor));
            (
                place,
                format!("{message}, so `{reader}` fails"),
                format!("call `{setter_name}`, or set `{field}` here"),
                cause,
            )
        }
        setter_name => {
            let when = setter_name.map_or("before anything sets it".to_owned(), |it| format!("before `{it}` sets it"));
            let message =
                format!("`{reader}` uses `{field}` of a new `{class_name}` {when}{}", wording::for_values(evidence));
            let cause = (model[read.method].origin.file, format!("{} {field}", model.identity(read.method)));
            (read, message, format!("set `{field}` first, or make this call once the object is complete"), cause)
        }
    };
    let mut finding = wording::finding(model, &RULE, place, Some(evidence), message);
    (finding.label, finding.help, finding.trace) = (format!("`{field}` is not set"), help, trace);
    let symptom = if evidence.facts.contains(Facts::EARLY) { Symptom::EarlyRead } else { Symptom::MissingAttribute };
    finding.scene = Some(scene::of(model, symptom, evidence));
    finding.identity += &format!(" {field}");
    Some(Found { finding, cause: vec![cause] })
}
