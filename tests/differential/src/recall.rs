//! The failures that really happen, by each rule's definition, and whether they were reported.

use std::collections::{BTreeMap, BTreeSet};

use crate::backend::Outcome;
use crate::findings::{Finding, Rule};
use crate::subject::{Outcomes, Subject};

/// What is counted, as the report words it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    EndlessRecursion,
    SuppliedZero,
    NarrowedOverride,
    BrokenByInlining,
    AnyZero,
    AnyOverflow,
}

impl Measure {
    pub fn describe(self) -> &'static str {
        match self {
            Self::EndlessRecursion => {
                "mutual-recursion, infinite-recursion: classes in which a call comes round unchanged"
            }
            Self::SuppliedZero => "division-by-zero: divisions that fail in a call with no arguments",
            Self::NarrowedOverride => "liskov-principle: overrides that fail on some arguments that the base handles",
            Self::BrokenByInlining => "unjustified-assumption: inherited methods that inlining breaks",
            Self::AnyZero => "divisions that fail for any arguments, at any confidence",
            Self::AnyOverflow => "classes in which the stack overflows, even if the recursion would end",
        }
    }

    /// Whether it is what a rule promises at the default confidence.
    pub fn is_promised(self) -> bool {
        self < Self::AnyZero
    }
}

pub struct Failure {
    pub measure: Measure,
    pub is_found: bool,
    pub description: String,
}

pub fn failures(subject: &Subject, outcomes: &Outcomes) -> Vec<Failure> {
    let mut failures = Vec::new();
    let mut note = |measure, is_found, description| failures.push(Failure { measure, is_found, description });
    recursions(subject, outcomes, &mut note);
    divisions(subject, outcomes, &mut note);
    narrowings(subject, outcomes, &mut note);
    assumptions(subject, outcomes, &mut note);
    failures
}

/// The findings that lie in a class or in one that it inherits from, since one cause is reported once.
fn shown_for(subject: &Subject, rule: Rule, class: usize) -> impl Iterator<Item = &Finding> {
    subject.findings_of(rule).filter(move |finding| {
        let owner = subject.listing.method_at(finding.line).map(|(owner, _)| owner);
        finding.is_shown_by_default() && subject.program.lineage(class).any(|above| Some(above) == owner)
    })
}

fn recursions(subject: &Subject, outcomes: &Outcomes, note: &mut impl FnMut(Measure, bool, String)) {
    for class in subject.classes() {
        let is_found = shown_for(subject, Rule::Recursion, class).next().is_some();
        let calls: Vec<_> =
            (0..subject.program.arities.len()).flat_map(|method| subject.calls(class, method)).collect();
        for (measure, must_repeat) in [(Measure::EndlessRecursion, true), (Measure::AnyOverflow, false)] {
            let overflows =
                |call: &&_| matches!(outcomes[*call], Outcome::Overflows { repeats } if repeats || !must_repeat);
            if let Some(call) = calls.iter().find(overflows) {
                note(measure, is_found, format!("{call} overflows the stack"));
            }
        }
    }
}

fn divisions(subject: &Subject, outcomes: &Outcomes, note: &mut impl FnMut(Measure, bool, String)) {
    let mut sites = BTreeMap::new();
    for call in subject.entries().flat_map(|(class, method)| subject.calls(class, method)) {
        if let Outcome::DividesByZero(line) = outcomes[&call] {
            sites.entry((Measure::AnyZero, line)).or_insert_with(|| call.clone());
            if call.arguments.is_empty() {
                sites.entry((Measure::SuppliedZero, line)).or_insert(call);
            }
        }
    }
    for ((measure, line), call) in sites {
        let counts = |finding: &Finding| {
            (finding.line == line || finding.other_lines.contains(&line))
                && (finding.is_shown_by_default() || !measure.is_promised())
        };
        note(
            measure,
            subject.findings_of(Rule::Division).any(counts),
            format!("{call} divides by zero at line {line}"),
        );
    }
}

fn narrowings(subject: &Subject, outcomes: &Outcomes, note: &mut impl FnMut(Measure, bool, String)) {
    for (class, method) in subject.entries() {
        let calls = subject.calls(class, method);
        // One that refuses every call is of low confidence.
        if calls.iter().all(|call| outcomes[call] != Outcome::Returns) {
            continue;
        }
        let is_handled =
            |call: &&_| subject.on_overridden(call).is_some_and(|base| outcomes[&base] == Outcome::Returns);
        let narrowed: Vec<_> =
            calls.iter().filter(is_handled).filter_map(|call| Some((call, outcomes[call].failure()?))).collect();
        let Some((example, line)) = narrowed.first() else { continue };
        // A failure that lies in another override may be reported there.
        let causes: BTreeSet<_> =
            narrowed.iter().map(|&(_, line)| subject.listing.method_at(line)).chain([Some((class, method))]).collect();
        let is_found = shown_for(subject, Rule::Liskov, class)
            .any(|finding| causes.contains(&subject.listing.method_at(finding.line)));
        note(Measure::NarrowedOverride, is_found, format!("{example} fails at line {line}"));
    }
}

fn assumptions(subject: &Subject, outcomes: &Outcomes, note: &mut impl FnMut(Measure, bool, String)) {
    for (class, method) in subject.entries() {
        let breaks = |call: &_| {
            outcomes[call] == Outcome::Returns
                && subject.after_inlining(call).is_some_and(|after| outcomes[&after].failure().is_some())
        };
        if let Some(call) = subject.calls(class, method).into_iter().find(breaks) {
            let name = format!("C{}.m{method}`", subject.program.owner(class, method));
            let names_it = |finding: &Finding| {
                finding.message.split_once("the inherited").is_some_and(|(_, list)| list.contains(&name))
            };
            note(
                Measure::BrokenByInlining,
                shown_for(subject, Rule::Assumption, class).any(names_it),
                format!("{call} fails once inlined"),
            );
        }
    }
}
