use polystat_eo::{Symbol, names};
use polystat_finding::{Finding, Level, RuleText, Step, Symptom};
use polystat_logic::{BadCall, Flaw};
use polystat_model::{Mismatch, Model};

use crate::memory::Found;
use crate::{Check, Rule, Survey, grounds, scene, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "signature-mismatch",
        alias: None,
        level: Level::Error,
        summary: "A call cannot bind its arguments for some class with instances",
        description: "In Python and EO, a call on the receiver, on `super()` or on a known class has too many \
            arguments, lacks one, or names a keyword that the method does not take. Each class that inherits the \
            calling method is tried, so an override that drops a parameter is an error if inherited code passes it. A \
            differing signature alone is no finding. It is a warning when a constructor hands its base a parameter by \
            position, and the base has that name in another place.",
        advice: "The call stops with a `TypeError`, or the base gets a value in the wrong parameter. Make the method \
            take what its callers pass, or pass the arguments by name.",
        limits: "A method behind an unknown decorator, and a call on an object whose class is not known, are not \
            checked. With `*args` or `**kwargs` in the call, no argument counts as missing. In EO only too many \
            arguments count. A class with a metaclass or an unknown decorator, a failure that is caught, and a call \
            in a test are low confidence.",
        is_at_expression: true,
        cwes: &[],
        language: "python",
        faulty: "\
class Report:
    def summary(self):
        return self.render(short=True)

    def render(self, short=False):
        return \"\"


class Invoice(Report):
    def render(self):
        return \"invoice\"
",
        fixed: "\
class Report:
    def summary(self):
        return self.render(short=True)

    def render(self, short=False):
        return \"\"


class Invoice(Report):
    def render(self, short=False):
        return \"invoice\"
",
    },
    grounds: grounds::BINDING,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let found = survey.each_method_with_causes(&RULE.text, |context, method| {
        context.engine.bad_calls(method).iter().filter_map(|call| report(context.model, call)).collect()
    });
    wording::one_for_each_cause(found, "this call fails in the same way")
}

fn quoted(name: Symbol) -> String {
    format!("`{}`", names::display(name.as_str()))
}

fn report(model: &Model, BadCall { evidence, callee, receiver, flaw }: &BadCall) -> Option<Found> {
    let &call = evidence.path.last()?;
    let (caller, name) = (model.distinct_name(call.method), model.distinct_name(*callee));
    let (fault, help) = match flaw {
        Flaw::Unbound(Mismatch::TooMany { given, most }) => {
            let arguments = if *given == 1 { "argument" } else { "arguments" };
            (
                format!("with {given} positional {arguments}, and it takes {most}"),
                "drop an argument, or add a parameter",
            )
        }
        Flaw::Unbound(Mismatch::UnknownKeyword(keyword)) => (
            format!("with the keyword {}, which it does not take", quoted(*keyword)),
            "add that parameter, or drop the keyword",
        ),
        Flaw::Unbound(Mismatch::Twice(parameter)) => {
            (format!("with two values for {}", quoted(*parameter)), "pass it either by position or by name")
        }
        Flaw::Unbound(Mismatch::Missing(parameter)) => {
            (format!("with no value for {}", quoted(*parameter)), "pass that argument, or give the parameter a default")
        }
        Flaw::Misplaced(names) => {
            let pairs = names.iter().map(|&(given, parameter)| format!("{} as {}", quoted(given), quoted(parameter)));
            (format!("with {}", wording::list(pairs)), "pass these arguments by name")
        }
    };
    let class = receiver.map_or(String::new(), |class| format!(" in `{}`", model.distinct_class_name(class)));
    let message = format!("`{caller}`{class} calls `{name}` {fault}");
    let mut finding = wording::finding(model, &RULE, call, Some(evidence), message);
    finding.scene = matches!(flaw, Flaw::Unbound(_)).then(|| scene::of(model, Symptom::BadCall, evidence));
    let declaration = wording::declaration(model, *callee);
    (finding.label, finding.help) = (format!("does not fit `{name}`"), help.to_owned());
    finding.identity += &format!(" {}", model.identity(*callee));
    finding.trace = wording::trace(model, &evidence.path, &format!("calls `{name}`"));
    if model.is_input(&model[*callee].origin) {
        let message = format!("`{name}` declares its parameters here");
        finding.trace.push(Step { location: wording::location(model, declaration), message });
    }
    // An override that does not fit is one fault, however many inherited calls meet it.
    let cause = match receiver {
        Some(_) => (model[*callee].origin.file, model.identity(*callee)),
        None => (finding.location.file, format!("{:?}", finding.location.span)),
    };
    Some(Found { finding, cause: vec![cause] })
}
