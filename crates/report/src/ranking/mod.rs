//! What came of each of many projects, and the page that ranks them.

mod page;

use std::collections::BTreeMap;
use std::fmt;

use polystat_eo::Severity;
use polystat_finding::Level;
use serde::{Deserialize, Serialize};

use crate::Report;
use crate::text::{counted, grouped};
pub use page::page;

/// The log has them all.
const MOST_GAPS: usize = 20;

pub struct Row {
    pub name: String,
    pub source: String,
    pub commit: Option<String>,
    /// The name of a file beside the page.
    pub log: Option<String>,
    /// Whether the outcome is from other settings than today's.
    pub is_outdated: bool,
    pub outcome: Outcome,
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    #[default]
    Waiting,
    Failed(String),
    NoSource,
    Analyzed(Summary),
}

/// A report in figures. Findings that are suppressed or in the baseline do not count.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub errors: usize,
    pub warnings: usize,
    pub notes: usize,
    /// The errors and warnings by rule.
    pub rules: BTreeMap<String, usize>,
    /// Those that were analyzed.
    pub files: usize,
    pub lines: usize,
    /// How many files and folders were not.
    pub unanalyzed: usize,
    /// What was not analyzed or not found, the gravest first.
    pub gaps: Vec<String>,
    /// What was done otherwise than the project asks.
    pub departures: Vec<String>,
}

impl Summary {
    /// `least` is the lowest level that the log lists, if that was chosen.
    pub fn of(report: &Report, least: Option<Level>, departures: Vec<String>) -> Self {
        let listed = || report.active().filter(|finding| finding.level >= least.unwrap_or(Level::Warning));
        let count = |level| listed().filter(|finding| finding.level == level).count();
        let mut rules = BTreeMap::new();
        listed().filter(|it| it.level > Level::Note).for_each(|it| *rules.entry(it.rule.to_string()).or_default() += 1);
        let cause = |file| {
            let notice = report.notices_in(file).iter().find(|notice| notice.problem.severity == Severity::Error)?;
            Some(format!("{} was not analyzed: {}", report[file].name, notice.problem.message))
        };
        let (grave, mild): (Vec<_>, Vec<_>) = report.about_run().into_iter().partition(|it| it.0 == Level::Error);
        let mut gaps = Vec::from_iter(report.file_ids().filter_map(cause).chain(grave.into_iter().map(|it| it.1)));
        let unanalyzed = gaps.len();
        let parts = report.notices.iter().filter(|notice| report.is_analyzed(notice.file)).count();
        gaps.extend((parts > 0).then(|| format!("{} analyzed in part or not at all", counted(parts, "place"))));
        gaps.extend(mild.into_iter().map(|it| it.1).chain(report.left_out.clone()));
        let more = gaps.len().saturating_sub(MOST_GAPS);
        gaps.truncate(MOST_GAPS);
        gaps.extend((more > 0).then(|| format!("and {} more, which the log has", grouped(more as u64))));
        Self {
            errors: count(Level::Error),
            warnings: count(Level::Warning),
            notes: count(Level::Note),
            rules,
            files: report.analyzed().count(),
            lines: report.analyzed().map(|file| file.line_count()).sum(),
            unanalyzed,
            gaps,
            departures,
        }
    }

    /// Whether it has a finding of that level or a higher one.
    pub fn reaches(&self, level: Level) -> bool {
        let counts = [(Level::Error, self.errors), (Level::Warning, self.warnings), (Level::Note, self.notes)];
        counts.into_iter().any(|(own, count)| own >= level && count > 0)
    }
}

impl Outcome {
    pub fn notes(&self) -> &[String] {
        if let Self::Analyzed(summary) = self { &summary.departures } else { &[] }
    }

    /// A project of which no file could be analyzed has none: it must not rank as clean.
    fn summary(&self) -> Option<&Summary> {
        if let Self::Analyzed(summary) = self { Some(summary).filter(|it| it.files > 0) } else { None }
    }

    fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::Analyzed(Summary { files: 0, .. }))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Waiting => write!(f, "not scanned yet"),
            Self::Failed(cause) => write!(f, "not analyzed: {cause}"),
            Self::NoSource => write!(f, "no source in the languages analyzed"),
            Self::Analyzed(it) if it.files == 0 => {
                write!(f, "no file could be analyzed: {}", it.gaps.first().map_or("", String::as_str))
            }
            Self::Analyzed(it) => {
                let (errors, warnings) = (counted(it.errors, "error"), counted(it.warnings, "warning"));
                write!(f, "{errors} and {warnings} in {}", counted(it.files, "file"))?;
                if it.unanalyzed > 0 { write!(f, "; {} not analyzed", grouped(it.unanalyzed as u64)) } else { Ok(()) }
            }
        }
    }
}

/// One sentence on them all.
pub fn totals(rows: &[Row]) -> String {
    let summaries = Vec::from_iter(rows.iter().filter_map(|row| row.outcome.summary()));
    let sum = |noun, of: fn(&Summary) -> usize| counted(summaries.iter().copied().map(of).sum(), noun);
    let noun = if rows.len() == 1 { "repository" } else { "repositories" };
    let mut text = format!("Analyzed {} of {} {noun}", grouped(summaries.len() as u64), grouped(rows.len() as u64));
    if !summaries.is_empty() {
        let (errors, warnings) = (sum("error", |it| it.errors), sum("warning", |it| it.warnings));
        text += &format!(": {errors} and {warnings} in {}", sum("line", |it| it.lines));
    }
    let count = |is_such: fn(&Outcome) -> bool| rows.iter().filter(|row| is_such(&row.outcome)).count();
    for (count, what) in [
        (count(Outcome::is_failure), "could not be analyzed"),
        (count(|it| *it == Outcome::Waiting), "not scanned yet"),
        (count(|it| *it == Outcome::NoSource), "without source"),
    ] {
        text.extend((count > 0).then(|| format!("; {} {what}", grouped(count as u64))));
    }
    text + "."
}
