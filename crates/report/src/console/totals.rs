//! The last line of the report.

use std::time::Duration;

use polystat_finding::Level;

use super::{BOLD, Console, style_of};
use crate::text::{counted, grouped, level_name};
use crate::{Novelty, SourceFile};

impl Console<'_> {
    pub fn totals(&self, elapsed: Duration) -> String {
        let report = self.report;
        let files = report.analyzed().count();
        let lines = report.analyzed().map(SourceFile::line_count).sum();
        let mut out = format!(
            "{BOLD}Analyzed{BOLD:#} {} ({}) in {:.2} s: {}",
            counted(files, "file"),
            counted(lines, "line"),
            elapsed.as_secs_f64(),
            self.counts(),
        );
        let suppressed = report.entries.iter().filter(|entry| entry.suppression.is_some()).count();
        let known = report.entries.len() - report.active().count() - suppressed;
        for (count, state) in [(known, "in the baseline"), (suppressed, "suppressed")] {
            if count > 0 {
                out += &format!("; {} {state}", grouped(count as u64));
            }
        }
        if files < report.files.len() {
            let style = style_of(Level::Error);
            out += &format!("; {style}{} not analyzed{style:#}", counted(report.files.len() - files, "file"));
        }
        out + ".\n"
    }

    fn counts(&self) -> String {
        let compared = self.report.entries.iter().any(|entry| entry.novelty == Some(Novelty::Known));
        let new = if compared { "new " } else { "" };
        let mut counts = Vec::new();
        for level in [Level::Error, Level::Warning, Level::Note] {
            let count = self.report.active().filter(|finding| finding.level == level).count();
            let (style, noun) = (style_of(level), format!("{new}{}", level_name(level)));
            counts.extend((count > 0).then(|| format!("{style}{}{style:#}", counted(count, &noun))));
        }
        if counts.is_empty() { format!("no {new}findings") } else { counts.join(", ") }
    }
}
