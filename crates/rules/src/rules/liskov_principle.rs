use polystat_finding::{Confidence, Finding, Level, RuleText, Step};
use polystat_logic::{Narrowing, Strength};
use polystat_model::{ClassId, MethodId, Traits};

use rustc_hash::FxHashMap;

use crate::memory::Found;
use crate::{Context, Rule, Survey, wording};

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
            that the concrete method it overrides handles. Inherited methods that call it are named in the same \
            finding. Abstract methods and stubs promise nothing. An exception that the base declares or documents, \
            and an override that refuses every call, are low confidence.",
        advice: "Code written against the base class breaks when it is given this subclass. Make the override accept \
            what the base accepts, or move the restriction into the base and document it there.",
        limits: "Only stronger preconditions are found, not weaker postconditions. An override that checks an \
            argument and then calls the base is taken to be stricter unless the base is seen to refuse the same, so \
            validation that is added on purpose is reported too. Otherwise these are low confidence: a base that \
            hands the argument to code that cannot be followed; a throw on a value that the base never looks at; a \
            demand for a certain class; a failure in a method of the argument or more than two calls away; a check \
            that four or more overrides of one method share; and a protected hook that its own class never calls \
            with the value. Null dereferences are not failures of the override.",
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
    check,
};

fn check(survey: &Survey<'_>) -> Vec<Finding> {
    let found =
        survey.each_method_with_causes(&RULE.text, |context, method| violation(context, method).into_iter().collect());
    let mut alike: FxHashMap<_, usize> = FxHashMap::default();
    for found in found.iter().filter(|found| !found.cause.is_empty() && found.finding.confidence > Confidence::Low) {
        *alike.entry(found.cause.clone()).or_default() += 1;
    }
    let weigh = |Found { mut finding, cause }| {
        if alike.get(&cause).is_some_and(|&count| count >= CONVENTION) {
            finding.confidence = Confidence::Low;
        }
        finding
    };
    found.into_iter().map(weigh).collect()
}

fn violation(context: &Context<'_>, method: MethodId) -> Option<Found> {
    let model = context.model;
    let &base = model.overridden(method).first()?;
    let class = model[method].class?;
    let is_comparable = !model.is_stub(base)
        && !model[method].is(Traits::ABSTRACT | Traits::LAZY)
        && !model.signature(method).parameters.is_empty();
    if !is_comparable || !model.may_fail(method, CALL_DEPTH) {
        return None;
    }
    let declared: Vec<_> = model.overridden(method).iter().flat_map(|&base| &model.signature(base).raises).collect();
    let expected = |failure| declared.iter().any(|&&listed| model.covers(listed, failure) != Some(false));
    let receiver = context.engine.receivers(method)[0]?;
    let mut found = context.engine.narrowed_override(receiver, method, base, expected)?;
    // A failure that lies in another override is that one's finding.
    let is_elsewhere = found.evidence.path[1..].iter().any(|place| {
        place.method != method && model[place.method].class == Some(class) && has_own_finding(context, place.method)
    });
    if is_elsewhere {
        return None;
    }
    let broken = broken_through(context, class, method);
    // A hook gets only the arguments that its own class gives it, unless a guard shows that others are expected.
    let is_hook = model[base].is(Traits::PROTECTED) && model.self_callers(method).next().is_some();
    if is_hook && broken.is_empty() && !found.is_guard {
        found.evidence.strength = Strength::Weak;
    }
    // A library's class cannot have made a convention with this program's subclasses.
    let parameter = found.evidence.witness.first().and_then(|(name, _)| name.split('.').next());
    let cause = parameter.filter(|_| context.is_input(base)).map(|parameter| {
        let failing = wording::failing(model, &found.evidence);
        (model[base].origin.file, format!("{} {parameter} {failing}", model.identity(base)))
    });
    Some(Found { finding: report(context, method, base, &found, &broken), cause: Vec::from_iter(cause) })
}

fn has_own_finding(context: &Context<'_>, method: MethodId) -> bool {
    let model = context.model;
    let narrowed = || {
        let &base = model.overridden(method).first().filter(|&&base| !model.is_stub(base))?;
        context.engine.narrowed_override(context.engine.receivers(method)[0]?, method, base, |_| false)
    };
    narrowed().is_some_and(|found| found.evidence.strength > Strength::Weak && found.evidence.path.len() == 1)
}

/// The inherited methods that reach `method` by their self-calls and fail on more than they did.
fn broken_through(context: &Context<'_>, class: ClassId, method: MethodId) -> Vec<MethodId> {
    let model = context.model;
    let mut callers = context.inherited_callers(class, method);
    callers.retain(|&caller| {
        let found = context.engine.narrowed_override(class, caller, caller, |_| false);
        !model[caller].is(Traits::PRIVATE)
            && found.is_some_and(|found| found.evidence.path.iter().any(|place| place.method == method))
    });
    callers
}

fn report(context: &Context<'_>, method: MethodId, base: MethodId, found: &Narrowing, broken: &[MethodId]) -> Finding {
    let (model, evidence) = (context.model, &found.evidence);
    let (name, base_name, fails) =
        (model.distinct_name(method), model.distinct_name(base), wording::failing(model, evidence));
    let mut finding = wording::finding(model, &RULE.text, wording::declaration(model, method), Some(evidence));
    finding.message = match wording::for_values(evidence) {
        _ if found.refuses_all => format!("`{name}` {fails} on every call, where `{base_name}` returns"),
        values if values.is_empty() => format!("`{name}` {fails} on arguments that `{base_name}` accepts"),
        values => format!("`{name}` {fails}{values}, which `{base_name}` accepts"),
    };
    if !broken.is_empty() {
        let names = wording::list(broken.iter().map(|&caller| format!("`{}`", model.distinct_name(caller))));
        finding.message += &format!("; this also breaks the inherited {names}");
    }
    finding.label = format!("stricter than `{base_name}`");
    finding.help = format!("accept these arguments here, or reject them in `{base_name}` too and document that");
    if context.is_input(base) {
        let message = format!("`{base_name}` accepts these arguments");
        finding.trace.push(Step { location: wording::location(model, wording::declaration(model, base)), message });
    }
    finding.trace.extend(wording::trace(model, &evidence.path, &fails));
    finding
}
