//! The formats with a line for each finding.

use std::fmt::Write;

use percent_encoding::percent_decode_str;
use polystat_eo::{FileId, Severity};
use polystat_finding::{Level, Reproducer};

use crate::Report;
use crate::text::{level_name, printable};

/// `path:line:column: level[rule] message`
pub fn concise(report: &Report) -> String {
    let mut out = String::new();
    for finding in report.active() {
        let (place, level) = (report.place(finding.location), level_name(finding.level));
        let trial = match &finding.reproducer {
            Some(Reproducer { trial: Some(trial), .. }) => format!(" [{}: {}]", trial.outcome.name(), trial.detail),
            Some(Reproducer { test: Err(cause), .. }) if report.tests_folder.is_some() => {
                format!(" [no test: {cause}]")
            }
            _ => String::new(),
        };
        let line = format!("{place}: {level}[{}] {}{trial}", finding.rule, finding.message);
        let _ = writeln!(out, "{}", printable(&line));
    }
    out
}

/// Workflow commands that GitHub Actions shows as annotations.
pub fn github(report: &Report) -> String {
    let mut out = String::new();
    for finding in report.active() {
        let command = if finding.level == Level::Note { "notice" } else { level_name(finding.level) };
        let file = path(report, finding.location.file);
        let region = report[finding.location.file].stored_region(finding.location.span);
        let _ = write!(out, "::{command} file={file},line={},endLine={}", region.start_line, region.end_line);
        // GitHub takes columns only for an annotation on one line.
        if region.start_line == region.end_line {
            let _ = write!(out, ",col={},endColumn={}", region.start_column, region.end_column);
        }
        let mut message = finding.message.clone() + &report[finding.location.file].cell_note(finding.location.span);
        for (index, step) in finding.trace.iter().enumerate() {
            let _ = write!(message, "\n{}. {}: {}", index + 1, report.place(step.location), step.message);
        }
        let _ = write!(message, "\nhelp: {}", finding.help);
        let _ = writeln!(out, ",title={}::{}", property(&format!("Polystat: {}", finding.rule)), data(&message));
    }
    for notice in report.notices.iter().filter(|notice| notice.problem.severity == Severity::Error) {
        let (file, line) =
            (path(report, notice.file), report[notice.file].stored_region(notice.problem.span).start_line);
        let title = property("Polystat: not analyzed");
        let _ = writeln!(out, "::error file={file},line={line},title={title}::{}", data(&notice.problem.message));
    }
    out
}

fn path(report: &Report, file: FileId) -> String {
    property(&percent_decode_str(&report[file].uri).decode_utf8_lossy())
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
