//! Turns evidence into the parts that all findings share.

use std::cmp::Reverse;

use polystat_finding::{Binding, Confidence, Finding, Ground, Location, Step};
use polystat_logic::{Evidence, Facts, Hop, Place, Strength};
use polystat_model::{Failure, MethodId, Model};

use rustc_hash::FxHashMap;

use crate::memory::Found;
use crate::{Row, Rule};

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

/// A finding with its ground, which the message ends with. It lacks a label, help and a trace.
pub fn finding(model: &Model, rule: &Rule, place: Place, evidence: Option<&Evidence>, message: String) -> Finding {
    let row = Row::of(rule.grounds, evidence.map_or(Facts::empty(), |evidence| evidence.facts));
    let voucher =
        evidence.and_then(|evidence| evidence.voucher).map(|place| format!("`{}`", model.distinct_name(place.method)));
    let reason = row.says.replace("{voucher}", &voucher.unwrap_or_default());
    let witness = evidence.iter().flat_map(|evidence| &evidence.witness);
    Finding {
        rule: rule.text.id.to_owned(),
        level: row.level(rule.text.level),
        ground: row.ground.unwrap_or(Ground::Possible),
        row: row.name.to_owned(),
        confidence: row.confidence(evidence.map_or(Strength::Proven, |evidence| evidence.strength)),
        location: location(model, place),
        method: model.qualified_name(place.method),
        scopes: model.scopes(place.method),
        message: if reason.is_empty() { message } else { format!("{message}; {reason}") },
        label: String::new(),
        help: String::new(),
        trace: Vec::new(),
        witness: witness.map(|(name, value)| Binding { name: name.clone(), value: value.clone() }).collect(),
        cycle: Vec::new(),
        identity: model.identity(place.method),
        cwe: None,
        scene: None,
        reproducer: None,
    }
}

/// The steps that bring `value` to the end of a path: its trail, then the calls that the trail does not tell.
pub fn history(model: &Model, evidence: &Evidence, value: &str, ending: &str) -> Vec<Step> {
    let step = |(index, &hop): (usize, &Hop)| {
        let it = if index == 0 { value } else { "it" };
        let (place, action) = match hop {
            Hop::Starts(field) => {
                let (origin, name) = (model[field].origin, model.field_name(field));
                let message = format!("`{name}` starts as {value}");
                return Some(Step { location: Location { file: origin.file, span: origin.span }, message })
                    .filter(|_| !origin.span.is_none());
            }
            Hop::Made(place) => (place, format!("gets {value} here")),
            Hop::Defaulted(place, callee) => {
                (place, format!("leaves an argument of `{}` at its default", model.distinct_name(callee)))
            }
            Hop::Stored(place, field) => (place, format!("stores {it} in `{}`", model.field_name(field))),
            Hop::Returned(place) => (place, format!("gives {it}")),
            Hop::Passed(place, callee) => (place, format!("passes {it} to `{}`", model.distinct_name(callee))),
            Hop::Tested(place) => (place, format!("tests for {value}")),
        };
        Some(Step {
            location: location(model, place),
            message: format!("`{}` {action}", model.distinct_name(place.method)),
        })
    };
    let mut steps: Vec<Step> = evidence.trail.iter().enumerate().filter_map(step).collect();
    let calls = trace(model, &evidence.path, ending);
    let (last, mut next) = (calls.len().saturating_sub(1), None);
    // Each call goes in front of the first later one that the trail has.
    for (index, call) in calls.into_iter().enumerate().rev() {
        match steps.iter().rposition(|step| step.location == call.location).filter(|_| index < last) {
            Some(told) => next = Some(told),
            None => steps.insert(*next.get_or_insert(steps.len()), call),
        }
    }
    steps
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

/// Keeps the gravest and surest of the findings at each place.
pub fn keep_best_at_each_place(found: &mut Vec<Found>) {
    found.sort_by_key(|Found { finding, .. }| (finding.location, Reverse((finding.level, finding.confidence))));
    found.dedup_by_key(|found| found.finding.location);
}

/// One finding for each cause, the most telling. Its trace ends with the other places, each said to be `also`.
pub fn one_for_each_cause(mut found: Vec<Found>, also: &str) -> Vec<Finding> {
    found.sort_by_key(|Found { finding, .. }| Reverse((finding.confidence > Confidence::Low, finding.level)));
    let (mut findings, mut firsts) = (Vec::<Finding>::new(), FxHashMap::default());
    for Found { finding, cause } in found {
        let first = if cause.is_empty() { findings.len() } else { *firsts.entry(cause).or_insert(findings.len()) };
        match findings.get_mut(first) {
            Some(first) if first.location == finding.location => {}
            Some(first) if first.confidence > Confidence::Low && finding.confidence == Confidence::Low => {
                findings.push(finding)
            }
            Some(first) if first.trace.iter().any(|step| step.location == finding.location && step.message == also) => {
            }
            Some(first) => first.trace.push(Step { location: finding.location, message: also.to_owned() }),
            None => findings.push(finding),
        }
    }
    findings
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
