use polystat_finding::{Finding, Level, RuleText};
use polystat_logic::{Supply, ZeroDivisor};
use polystat_model::{MethodId, Model};

use crate::{Rule, Survey, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "division-by-zero",
        alias: Some("far"),
        level: Level::Error,
        summary: "A division or remainder can get a zero divisor",
        description: "An integer division or remainder (in Python, any numeric one) can get a zero divisor, and nothing \
            catches the failure. It is reported when the program supplies the zero: a constant, an unset field, a \
            caller's argument, a counter or collection that may stay empty, a truncated quotient, or a value that the \
            code itself tests for zero. A zero that only an outside caller could pass is low confidence. In EO a free \
            attribute may be anything.",
        advice: "The program stops with an arithmetic error. Decide what the result should be when the divisor is zero \
            and test for it before dividing, or reject the zero where it enters.",
        limits: "A zero that comes from a library with no model, from a file or from the network is not seen, unless \
            it comes through a getter that the same file tests for zero. Callers are followed five deep and two dozen \
            in all, and loops for two turns unless their count is constant. Python's `1 / 0` as a statement or in a \
            callback is taken to be deliberate.",
        faulty: "\
class Scores {
    static int average(int[] scores) {
        int total = 0, count = 0;
        for (int score : scores) {
            total += score;
            count++;
        }
        return total / count;
    }
}
",
        fixed: "\
class Scores {
    static int average(int[] scores) {
        int total = 0, count = 0;
        for (int score : scores) {
            total += score;
            count++;
        }
        return count == 0 ? 0 : total / count;
    }
}
",
    },
    check,
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    survey.each_method(&RULE.text, |context, method| {
        let found = context.engine.zero_divisors(method);
        let mut findings: Vec<Finding> =
            found.iter().filter_map(|found| report(context.model, method, found)).collect();
        // A front end may write one division out twice, and plain EO does so at each use.
        findings.sort_by_key(|finding| (finding.location, std::cmp::Reverse(finding.confidence)));
        findings.dedup_by_key(|finding| finding.location);
        findings
    })
}

fn report(model: &Model, method: MethodId, found: &ZeroDivisor) -> Option<Finding> {
    let evidence = &found.evidence;
    let (first, &division) = (evidence.path.first()?, evidence.path.last()?);
    let mut finding = wording::finding(model, &RULE.text, division, Some(evidence));
    let mut message = format!("`{}` divides by zero", model.distinct_name(method));
    if first.method != method {
        message += &format!(" when called from `{}`", model.distinct_name(first.method));
    }
    if let Some(receiver) = found.receiver {
        message += &format!(" in `{}`", model.class_name(receiver));
    }
    finding.message = message + &wording::for_values(evidence);
    finding.label = match found.supply {
        Supply::Program | Supply::Caller => "the divisor can be 0",
        Supply::Filter => "the divisor is 0 if no element passes the test",
        Supply::Truncation => "the divisor is a quotient that can truncate to 0",
        Supply::Tested => "the divisor is tested for 0, but not on this path",
    }
    .to_owned();
    finding.help = "handle a zero divisor before this division, or reject the zero where it enters".to_owned();
    finding.trace = wording::trace(model, &evidence.path, "divides by zero");
    if let Some((call, giver)) = found.giver {
        let last = finding.trace.len().saturating_sub(1);
        finding.trace.splice(last..last, wording::trace(model, &[call, wording::declaration(model, giver)], "gives 0"));
    }
    Some(finding)
}
