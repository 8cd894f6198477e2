//! The last lines of the report.

use std::time::Duration;

use polystat_eo::MissingBase;
use polystat_finding::{Level, Location};

use super::{BOLD, Console, style_of};
use crate::text::{counted, grouped, level_name, printable};
use crate::{Novelty, SourceFile};

impl Console<'_> {
    pub fn totals(&self, elapsed: Duration) -> String {
        let report = self.report;
        let files = report.analyzed().count();
        let lines = report.analyzed().map(SourceFile::line_count).sum();
        let mut out = self.unseen()
            + &format!(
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
        out.extend(report.left_out.iter().map(|phrase| format!("; {phrase}")));
        if files < report.files.len() {
            let style = style_of(Level::Error);
            out += &format!("; {style}{} not analyzed{style:#}", counted(report.files.len() - files, "file"));
        }
        match report.unseen.bases.len() {
            0 => {}
            1 => out += "; 1 class with a missing base",
            count => out += &format!("; {} classes with a missing base", grouped(count as u64)),
        }
        out + ".\n" + &report.tests_summary().map_or(String::new(), |summary| format!("{}\n", printable(&summary)))
    }

    fn unseen(&self) -> String {
        let unseen = &self.report.unseen;
        let mut out = String::new();
        for (file, MissingBase { span, class, base }) in unseen.bases.iter().filter(|_| self.verbose) {
            let place = self.report.place(Location { file: *file, span: *span });
            out += &self.headline(
                Level::Note,
                "",
                &format!("{place}: `{class}` inherits from `{base}`, which was not found"),
            );
        }
        for (level, text) in unseen.messages() {
            let more = if level == Level::Warning && !self.verbose { ", and --verbose lists the classes" } else { "" };
            out += &self.headline(level, "", &(text + more));
        }
        out
    }

    fn counts(&self) -> String {
        let compared =
            self.report.entries.iter().any(|entry| entry.novelty == Some(Novelty::Known)) || self.report.is_since;
        let new = if compared { "new " } else { "" };
        let mut counts = Vec::new();
        for level in [Level::Error, Level::Warning, Level::Note] {
            let count = self.report.active().filter(|finding| finding.level == level).count();
            let (style, noun) = (style_of(level), format!("{new}{}", level_name(level)));
            counts.extend((count > 0).then(|| format!("{style}{}{style:#}", counted(count, &noun))));
        }
        let listed = match self.report.least {
            Some(Level::Error) => "errors",
            Some(Level::Warning) => "errors or warnings",
            _ => "findings",
        };
        if counts.is_empty() { format!("no {new}{listed}") } else { counts.join(", ") }
    }
}
