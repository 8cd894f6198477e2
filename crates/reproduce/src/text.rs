//! The names, comments and lines that tests of both languages share.

use std::ops::RangeInclusive;

use heck::ToSnakeCase;
use polystat_finding::{Finding, Symptom, Test};
use polystat_logic::rehearsal::Sketch;
use polystat_model::{MethodId, Origin};
use rustc_hash::FxHashSet;

use crate::claim::Claim;
use crate::platform::Plan;

const WIDTH: usize = 100;
/// The characters of a test's statements.
const LONGEST_TEST: usize = 1_000;
/// Of a class's or a method's name in that of a test.
const MOST_CHARACTERS: usize = 60;

/// Gives each test other words, also for a file system that ignores case.
#[derive(Default)]
pub struct FileNames(Names);

impl FileNames {
    /// `tray_gaps_division_by_zero`
    pub fn stem(&mut self, finding: &Finding) -> String {
        let mut parts = Vec::from_iter(finding.method.rsplit('.').take(2).map(ascii));
        parts.reverse();
        parts.dedup();
        let stem = format!("{} {}", parts.join(" "), finding.rule).to_snake_case();
        self.0.fresh(stem.trim_start_matches(|c: char| !c.is_ascii_alphabetic()))
    }
}

/// The words of a name, as far as any language and file system takes them.
pub fn ascii(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' }).take(MOST_CHARACTERS).collect()
}

/// Names that differ in more than case and underscores.
#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut names = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted}{number}")));
        names.find(|name| self.0.insert(name.replace('_', "").to_lowercase())).unwrap_or_default()
    }
}

/// What the test is about, as lines with no control character.
pub fn preamble(claim: &Claim<'_>, plan: &Plan) -> Vec<String> {
    let Finding { rule, message, location, .. } = claim.finding;
    let file = claim.sources[location.file.0 as usize].path.rsplit('/').next().unwrap_or_default();
    let mut lines = wrapped(&format!("{file}:{} ({rule}): {message}.", location.span.start.line));
    if plan.flaws.doubts > 0 {
        lines.extend(wrapped("Some code on the way was not understood, so other values may be needed to get there."));
    }
    lines
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = word.to_owned(),
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// What a string is made of where only its length is known.
pub fn letter(sketch: &Sketch) -> &'static str {
    match sketch {
        Sketch { is_parsed: true, .. } => "1",
        Sketch { is_compared: true, .. } => "z",
        _ => "a",
    }
}

pub fn indented<'a>(lines: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("    {line}") };
    lines.into_iter().flat_map(|lines| lines.split('\n')).map(indent).collect()
}

/// The lines of a declaration, with its annotations or decorators, down to its name.
pub fn header<'a>(claim: &Claim<'a>, origin: &Origin) -> Vec<&'a str> {
    let lines = claim.source(origin).into_iter().flat_map(|source| source.text.lines());
    let (first, last) = (origin.extent.start.line as usize, origin.span.start.line as usize);
    lines.take(last).skip(first.saturating_sub(1)).map(str::trim).collect()
}

/// What a platform has written.
pub struct Draft {
    pub path: String,
    pub text: String,
    pub statements: Vec<String>,
    pub exceptions: Vec<String>,
    /// The methods and constructors that it calls, and the files of the classes that it names.
    pub named: Vec<Origin>,
}

impl Draft {
    /// `lines` gives those that a stack trace may name for some lines of a method.
    pub fn finish(
        self,
        claim: &Claim<'_>,
        plan: &Plan,
        lines: impl Fn(MethodId, RangeInclusive<u32>) -> RangeInclusive<u32>,
    ) -> Result<Test, String> {
        let place = claim.place().ok_or("it lies outside the input")?;
        let excerpt = self.statements.join("\n");
        if excerpt.len() > LONGEST_TEST {
            return Err("its objects take more code to make than a person would commit".to_owned());
        }
        let origin = claim.model[place.method].origin;
        let span = if place.span.is_none() { origin.extent } else { place.span };
        let on_path = claim.path.iter().map(|place| claim.model[place.method].origin);
        let files = self.named.into_iter().chain(on_path).filter_map(|origin| claim.source(&origin));
        let mut sources = Vec::from_iter(files.map(|source| source.path.clone()));
        sources.sort();
        sources.dedup();
        Ok(Test {
            path: self.path,
            text: self.text,
            excerpt,
            exceptions: self.exceptions,
            file: claim.source(&origin).map(|source| source.path.clone()).unwrap_or_default(),
            lines: lines(place.method, span.start.line..=span.end.line),
            is_innermost: matches!(claim.symptom, Symptom::Fault | Symptom::NullUse),
            sources,
            is_certain: plan.flaws.doubts == 0,
            may_be_refused: plan.may_be_refused,
            has_control: plan.control.is_some(),
        })
    }
}
