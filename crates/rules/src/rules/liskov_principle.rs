use polystat_eo::names;
use polystat_finding::{Confidence, Contrast, Finding, Level, RuleText, Scene, Step, Symptom};
use polystat_logic::{Evidence, Facts, Narrowing, NullUse};
use polystat_model::{ClassId, MethodId, Model, Traits};
use rustc_hash::FxHashMap;

use crate::memory::Found;
use crate::{Check, Context, Row, Rule, Survey, grounds, scene, wording};

/// How many calls away from an override a failure is looked for.
const CALL_DEPTH: u32 = 3;
/// When this many overrides of one method refuse the same parameter in the same way, its callers know that they do.
const CONVENTION: usize = 4;

pub static RULE: Rule = Rule {
    text: RuleText {
        id: "liskov-principle",
        alias: Some("liskov"),
        level: Level::Warning,
        summary: "An override fails on arguments that the overridden method handles",
        description: "An override throws, fails an assertion or divides by zero, itself or in a helper, on arguments \
            that the concrete method it overrides handles. It is a warning when somebody counts on the value: a call \
            in the program passes it, the documentation allows it, the base tests for it and the override forgets to, \
            or the language relies on it, as on `equals(null)`. A refusal on purpose that nothing runs into is a note. \
            Inherited methods that call the override are named in the same finding. Abstract methods and stubs promise \
            nothing. An exception that the base declares or documents, and an override that refuses every call, are \
            low confidence.",
        advice: "Code written against the base class breaks when it is given this subclass. Make the override accept \
            what the base accepts, or move the restriction into the base and document it there.",
        limits: "Only stronger preconditions are found, not weaker postconditions. An override that checks an \
            argument and then calls the base is taken to be stricter unless the base is seen to refuse the same, so \
            validation that is added on purpose gets a note. Otherwise these are low confidence: a base that \
            hands the argument to code that cannot be followed; a throw on a value that the base never looks at; a \
            demand for a certain class; a failure in a method of the argument or more than two calls away; a check \
            that four or more overrides of one method share; and a protected hook that its own class never calls \
            with the value. A use of null counts only where a protocol passes it, as to `equals` and `==`.",
        is_at_expression: false,
        cwes: &[],
        language: "java",
        faulty: "\
class Shelf {
    int capacity(int rows) {
        return rows * 10;
    }
}

class WallShelf extends Shelf {
    @Override
    int capacity(int rows) {
        if (rows == 0) {
            throw new IllegalArgumentException(\"no rows\");
        }
        return rows * 6;
    }
}
",
        fixed: "\
class Shelf {
    int capacity(int rows) {
        return rows * 10;
    }
}

class WallShelf extends Shelf {
    @Override
    int capacity(int rows) {
        return rows * 6;
    }
}
",
    },
    grounds: grounds::NARROWING,
    check: Check::Query(check),
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let found = survey.each_method_with_causes(&RULE.text, |context, method| {
        let is_shown = |found: &[Found]| found.first().is_some_and(|it| it.finding.confidence > Confidence::Low);
        let refusal = violation(context, method).unwrap_or_default();
        if is_shown(&refusal) { refusal } else { broken_protocol(context, method).map_or(refusal, |it| vec![it]) }
    });
    let mut alike: FxHashMap<_, usize> = FxHashMap::default();
    found
        .iter()
        .filter(|found| !found.cause.is_empty())
        .for_each(|found| *alike.entry(found.cause.clone()).or_default() += 1);
    // A finding with a cause is followed by its twin for when that cause turns out to be a convention.
    let (mut found, mut findings) = (found.into_iter(), Vec::new());
    while let Some(Found { finding, cause }) = found.next() {
        let twin = alike.get(&cause).and_then(|&count| found.next().filter(|_| count >= CONVENTION));
        findings.push(twin.map_or(finding, |twin| twin.finding));
    }
    findings
}

fn violation(context: &Context<'_>, method: MethodId) -> Option<Vec<Found>> {
    let (model, engine) = (context.model, &context.engine);
    let &base = model.overridden(method).first()?;
    let class = model[method].class?;
    let is_comparable = !model.is_stub(base)
        && !model[method].is(Traits::ABSTRACT | Traits::LAZY)
        && !model.signature(method).parameters.is_empty();
    if !is_comparable || !model.may_fail(method, CALL_DEPTH) {
        return None;
    }
    let receiver = engine.receiver(method)?;
    let mut narrowings = engine.narrowings(receiver, method, base);
    // A failure that lies in another override is that one's finding.
    narrowings.retain(|found| {
        let mut others = found.evidence.path[1..].iter().map(|place| place.method).filter(|&other| other != method);
        !others.any(|other| model[other].class == Some(class) && has_own_finding(context, other))
    });
    narrowings.first()?;
    let broken = broken_through(context, class, method);
    // A hook gets only the arguments that its own class gives it, unless a guard shows that others are expected.
    let is_hook = model[base].is(Traits::PROTECTED) && model.self_callers(method).next().is_some() && broken.is_empty();
    let mut ways = Vec::new();
    for found in &narrowings {
        let mut own = found.evidence.clone();
        own.facts.set(Facts::HOOK, is_hook && !found.is_guard);
        if Row::of(RULE.grounds, own.facts | Facts::PASSED).ground.is_some() {
            ways.extend(
                engine
                    .passings(receiver, found)
                    .into_iter()
                    .filter_map(|way| passed(model, method, &own, way.evidence)),
            );
        }
        ways.push(own);
    }
    let mut evidence = grounds::best(RULE.grounds, ways, |way| way)?;
    let finding = report(context, method, base, &evidence, &broken);

    // A library's class cannot have made a convention with this program's subclasses.
    let parameter = evidence.witness.first().and_then(|(name, _)| name.split('.').next());
    let Some(parameter) = parameter.filter(|_| context.is_input(base) && finding.confidence > Confidence::Low) else {
        return Some(vec![Found { finding, cause: Vec::new() }]);
    };
    let cause = vec![(
        model[base].origin.file,
        format!("{} {parameter} {}", model.identity(base), wording::failing(model, &evidence)),
    )];
    evidence.facts |= Facts::CONVENTION;
    Some(vec![
        Found { finding, cause },
        Found { finding: report(context, method, base, &evidence, &broken), cause: Vec::new() },
    ])
}

/// An `equals` or the like that uses the `null` which the language may pass it.
fn broken_protocol(context: &Context<'_>, method: MethodId) -> Option<Found> {
    let (model, null) = (context.model, context.model.spell(method, "null"));
    let NullUse { evidence, name, .. } = context.engine.protocol_null_uses(method).into_iter().next()?;
    // `!=` beside `==` is the same fault.
    let mut earlier = model.slots(model[method].class?).iter().map(|slot| slot.1).take_while(|&it| it != method);
    earlier.all(|other| context.engine.protocol_null_uses(other).is_empty()).then_some(())?;
    let name = name.map_or("its argument".into(), |name| format!("`{}`", names::display(name.as_str())));
    let message = format!("`{}` fails when {name} is {null}", model.distinct_name(method));
    let mut finding = wording::finding(model, &RULE, wording::declaration(model, method), Some(&evidence), message);
    let contrast = model.overridden(method).first().map(|&base| contrast(model, method, base));
    finding.scene = Some(Scene { contrast, ..scene::of(model, Symptom::NullUse, &evidence) });
    finding.label = format!("uses {name} with no test");
    finding.help = format!("test the class of {name} before using it");
    finding.trace = wording::trace(model, &evidence.path, &format!("uses {null} as an object"));
    Some(Found { finding, cause: Vec::new() })
}

fn contrast(model: &Model, strict: MethodId, base: MethodId) -> Contrast {
    Contrast { strict: scene::mark(model, strict), base: scene::mark(model, base) }
}

/// A narrowing with the call that passes its value, if the program gives that call all that it takes.
fn passed(model: &Model, method: MethodId, own: &Evidence, call: Evidence) -> Option<Evidence> {
    let &caller = call.path.first().filter(|_| !call.facts.intersects(Facts::CHOSEN | Facts::FRESH))?;
    let is_inherited = model[method]
        .class
        .zip(model[caller.method].class)
        .is_some_and(|(own, other)| own != other && model.is_subclass(own, other));
    let mut facts = own.facts | Facts::PASSED | (call.facts & Facts::IN_TEST);
    facts.set(Facts::INHERITED, is_inherited);
    let (strength, witness) = (own.strength.min(call.strength), own.witness.clone());
    Some(Evidence { facts, strength, witness, failure: own.failure, voucher: Some(caller), ..call })
}

fn has_own_finding(context: &Context<'_>, method: MethodId) -> bool {
    let model = context.model;
    let base = model.overridden(method).first().filter(|&&base| !model.is_stub(base));
    let pair = base.and_then(|&base| Some((context.engine.receiver(method)?, base)));
    let found = pair.map(|(receiver, base)| context.engine.narrowings(receiver, method, base));
    found.iter().flatten().any(|found| Row::of(RULE.grounds, found.evidence.facts).ground.is_some())
}

/// The inherited methods that reach `method` by their self-calls and fail on more than they did.
fn broken_through(context: &Context<'_>, class: ClassId, method: MethodId) -> Vec<MethodId> {
    let mut callers = context.inherited_callers(class, method);
    callers.retain(|&caller| {
        let is_through = |found: &Narrowing| found.evidence.path.iter().any(|place| place.method == method);
        !context.model[caller].is(Traits::PRIVATE)
            && context.engine.narrowings(class, caller, caller).iter().any(is_through)
    });
    callers
}

fn report(
    context: &Context<'_>,
    method: MethodId,
    base: MethodId,
    evidence: &Evidence,
    broken: &[MethodId],
) -> Finding {
    let model = context.model;
    let (name, base_name, fails) =
        (model.distinct_name(method), model.distinct_name(base), wording::failing(model, evidence));
    let is_unseen = evidence.facts.intersects(Facts::BASE_UNSEEN | Facts::BASE_MAY_REFUSE | Facts::UNPROVEN);
    let accepts = if is_unseen { "is not seen to refuse" } else { "accepts" };
    let mut message = match wording::for_values(evidence) {
        _ if evidence.facts.contains(Facts::EVERY_CALL) => {
            format!("`{name}` {fails} on every call, where `{base_name}` returns")
        }
        values if values.is_empty() => format!("`{name}` {fails} on arguments that `{base_name}` {accepts}"),
        values => format!("`{name}` {fails}{values}, which `{base_name}` {accepts}"),
    };
    if !broken.is_empty() {
        let names = wording::list(broken.iter().map(|&caller| format!("`{}`", model.distinct_name(caller))));
        message += &format!("; this also breaks the inherited {names}");
    }
    let mut finding = wording::finding(model, &RULE, wording::declaration(model, method), Some(evidence), message);
    let contrast = Some(contrast(model, method, base));
    finding.scene = Some(Scene { contrast, ..scene::of(model, Symptom::Fault, evidence) });
    finding.label = format!("stricter than `{base_name}`");
    finding.help = format!("accept these arguments here, or reject them in `{base_name}` too and document that");
    if context.is_input(base) && !evidence.facts.contains(Facts::PASSED) {
        let message = format!("`{base_name}` {accepts} these arguments");
        finding.trace.push(Step { location: wording::location(model, wording::declaration(model, base)), message });
    }
    finding.trace.extend(wording::history(model, evidence, "the value", &fails));
    finding
}
