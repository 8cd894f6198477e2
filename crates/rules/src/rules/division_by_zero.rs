use polystat_finding::{Finding, Level, Location, RuleText, Step, Symptom};
use polystat_logic::{Arrival, Facts};
use polystat_model::{MethodId, Model};

use crate::memory::Found;
use crate::{Check, Row, Rule, Survey, grounds, scene, wording};

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "division-by-zero",
        alias: Some("far"),
        level: Level::Error,
        summary: "A division or remainder can get a zero divisor",
        description: "An integer division or remainder (in Python, any numeric one) can get a zero divisor, and nothing \
            catches the failure. `BigInteger`, `BigDecimal`, `Fraction` and `Decimal` count too. It is an error when \
            the program supplies the zero whenever the code is reached. It is a warning when the code or its \
            documentation treats the zero as ordinary: a test that lets it through, a count of nothing, a truncated \
            quotient, a default. It is a note when it takes an input or an order of calls that nothing in the program \
            uses, and low confidence when only an outside caller could pass it. One zero gives one finding, whose \
            trace starts where the zero is made. In EO a free attribute may be anything.",
        advice: "The program stops with an arithmetic error. Decide what the result should be when the divisor is zero \
            and test for it before dividing, or reject the zero where it enters.",
        limits: "A zero that comes from a library with no model, from a file or from the network is not seen, unless \
            the code tests for it or works a quotient out of it. Callers are followed only a few deep, and loops for \
            two turns unless their count is constant. Python's `1 / 0` as a statement is a way to raise, and is not \
            reported.",
        is_at_expression: true,
        cwes: &[],
        language: "java",
        faulty: "\
class Scores {
    private int total, count;

    public void add(int score) {
        total += score;
        count++;
    }

    public int average() {
        return total / count;
    }
}
",
        fixed: "\
class Scores {
    private int total, count;

    public void add(int score) {
        total += score;
        count++;
    }

    public int average() {
        return count == 0 ? 0 : total / count;
    }
}
",
    },
    grounds: grounds::DIVISION,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let found = survey.each_method_with_causes(&RULE.text, |context, method| {
        let best = |ways| grounds::best(RULE.grounds, ways, |way: &Arrival| &way.evidence);
        let ways = context.engine.zero_divisors(method).into_iter().filter_map(best);
        let mut found: Vec<Found> = ways.filter_map(|way| report(context.model, method, &way)).collect();
        // A front end may write one division out twice, and plain EO does so at each use.
        wording::keep_best_at_each_place(&mut found);
        found
    });
    wording::one_for_each_cause(found, "the same zero also gets here")
}

fn report(model: &Model, method: MethodId, Arrival { evidence, receiver }: &Arrival) -> Option<Found> {
    let (first, &division) = (evidence.path.first()?, evidence.path.last()?);
    let mut message = format!("`{}` divides by zero", model.distinct_name(method));
    if first.method != method {
        message += &format!(" when called from `{}`", model.distinct_name(first.method));
    }
    if let Some(receiver) = *receiver {
        message += &format!(" in `{}`", model.distinct_class_name(receiver));
    }
    let mut finding =
        wording::finding(model, &RULE, division, Some(evidence), message + &wording::for_values(evidence));
    finding.scene = Some(scene::of(model, Symptom::Fault, evidence));
    finding.label = "the divisor can be 0".to_owned();
    finding.help = "handle a zero divisor before this division, or reject the zero where it enters".to_owned();
    let value = if evidence.facts.contains(Facts::SIZE | Facts::CONSTANT) { "an empty collection" } else { "0" };
    finding.trace = wording::history(model, evidence, value, "divides by zero");
    if let Some(test) = evidence.voucher.filter(|_| Row::of(RULE.grounds, evidence.facts).says.contains("{voucher}")) {
        let message = format!("`{}` tests for 0", model.distinct_name(test.method));
        finding.trace.insert(0, Step { location: wording::location(model, test), message });
    }
    // A zero that is stored is an ordinary value of its field, which each class that reads it must handle.
    // One that a guard just misses is made on the spot, and one that other code only tests for has no known origin.
    let origins = Facts::CONSTANT | Facts::TRUNCATED | Facts::CLAMPED | Facts::TESTED | Facts::STORED;
    let has_origin = !evidence.trail.is_empty() && evidence.facts.intersects(origins);
    let origin = finding.trace.first().filter(|_| has_origin).map(|step| step.location);
    let origin = origin.map(|Location { file, span }| (file, format!("{span:?}")));
    let reader = evidence.facts.contains(Facts::STORED).then(|| (finding.location.file, String::new()));
    Some(Found {
        cause: origin.map(|origin| [origin].into_iter().chain(reader).collect()).unwrap_or_default(),
        finding,
    })
}
