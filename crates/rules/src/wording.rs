//! Turns evidence into the parts that all findings share.

use polystat_finding::{Binding, Confidence, Finding, Location, RuleText, Step};
use polystat_logic::{Evidence, Place, Strength};
use polystat_model::{Failure, MethodId, Model};

/// A message names this many values or methods; the finding's data holds them all.
const MAX_LISTED: usize = 5;

pub fn declaration(model: &Model, method: MethodId) -> Place {
    Place { method, span: model[method].origin.span }
}

/// Code that the source does not spell out is shown at its method, or else at its class.
pub fn location(model: &Model, place: Place) -> Location {
    let method = &model[place.method];
    let around = [Some(place.span), Some(method.origin.span), method.class.map(|class| model[class].origin.span)];
    Location {
        file: method.origin.file,
        span: around.into_iter().flatten().find(|span| !span.is_none()).unwrap_or(place.span),
    }
}

/// A finding that lacks only its words.
pub fn finding(model: &Model, rule: &RuleText, place: Place, evidence: Option<&Evidence>) -> Finding {
    let witness = evidence.iter().flat_map(|evidence| &evidence.witness);
    Finding {
        rule: rule.id.to_owned(),
        level: rule.level,
        confidence: match evidence.map_or(Strength::Proven, |evidence| evidence.strength) {
            Strength::Weak => Confidence::Low,
            Strength::Likely => Confidence::Medium,
            Strength::Proven => Confidence::High,
        },
        location: location(model, place),
        method: model.qualified_name(place.method),
        scopes: model.scopes(place.method),
        message: String::new(),
        label: String::new(),
        help: String::new(),
        trace: Vec::new(),
        witness: witness.map(|(name, value)| Binding { name: name.clone(), value: value.clone() }).collect(),
        cycle: Vec::new(),
        identity: model.identity(place.method),
    }
}

/// A step for each call of a path, and `ending` for its last place. A model has no source to
/// show, so what happens in one is told at the call that enters it.
pub fn trace(model: &Model, path: &[Place], ending: &str) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for (index, &place) in path.iter().enumerate() {
        let action = match path.get(index + 1) {
            Some(next) => format!("calls `{}`", model.distinct_name(next.method)),
            None => ending.to_owned(),
        };
        if model.is_input(&model[place.method].origin) {
            let message = format!("`{}` {action}", model.distinct_name(place.method));
            steps.push(Step { location: location(model, place), message });
        } else if let Some(step) = steps.last_mut() {
            step.message += &format!(", which {action}");
        }
    }
    steps
}

/// `a, b and c`
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MAX_LISTED + 1 {
        let more = items.len() - MAX_LISTED;
        items.truncate(MAX_LISTED);
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// ` for x = 0 and y = 1`, or nothing where no value matters.
pub fn for_values(evidence: &Evidence) -> String {
    let values = list(evidence.witness.iter().map(|(name, value)| format!("{name} = {value}")));
    if values.is_empty() { values } else { format!(" for {values}") }
}

/// What the failing method does: `throws IllegalStateException`.
pub fn failing(model: &Model, evidence: &Evidence) -> String {
    match evidence.failure {
        Some(Failure::Division) => "divides by zero".to_owned(),
        Some(Failure::Assertion) => "fails an assertion".to_owned(),
        Some(Failure::Class(class)) => {
            model.reference_name(class).map_or("throws".to_owned(), |name| format!("throws `{name}`"))
        }
        Some(Failure::Any) | None => "fails".to_owned(),
    }
}
