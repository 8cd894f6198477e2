//! The report for a person at a terminal, in the manner of rustc.

mod snippet;
mod totals;

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use polystat_eo::Severity;
use polystat_finding::{Confidence, Finding, Level, Location, Notice, Reproducer};

use crate::Report;
use crate::report::{level_of, location_of};
use crate::text::{confidence_name, counted, grouped, level_name, printable};
use snippet::Label;

/// More notes than this are counted, so that they do not bury the errors.
const MOST_NOTES: usize = 10;
/// More warnings about skipped parts than this are counted.
const MOST_SKIPS: usize = 10;
/// More syntax errors than this get a line each, with no source.
const MOST_SNIPPETS: usize = 20;
/// A longer trace is shown without its middle.
const MOST_STEPS: usize = 12;

const BOLD: Style = Style::new().bold();

/// The text that it makes holds ANSI styles, which the caller strips where they are not wanted.
pub struct Console<'a> {
    pub report: &'a Report,
    /// List everything, however much there is.
    pub verbose: bool,
    /// The terminal's columns. Without them, no line is wrapped.
    pub width: Option<usize>,
}

impl Console<'_> {
    /// The active findings, the gravest last, where a terminal leaves them in view.
    pub fn findings(&self) -> String {
        let mut findings: Vec<&Finding> = self.report.active().collect();
        findings.sort_by_key(|finding| finding.level);
        let notes = findings.partition_point(|finding| finding.level == Level::Note);
        let hidden = if notes > MOST_NOTES && !self.verbose && self.report.least.is_none() { notes } else { 0 };
        let mut out = String::new();
        for finding in &findings[hidden..] {
            self.finding(&mut out, finding);
        }
        if hidden > 0 {
            let mut by_rule = Vec::new();
            for (rule, _) in &self.report.rules {
                let count = findings[..hidden].iter().filter(|finding| finding.rule == rule.id).count();
                by_rule.extend((count > 0).then(|| format!("{} {}", grouped(count as u64), rule.id)));
            }
            let text = format!("{} not listed ({}); --verbose lists them", counted(hidden, "note"), by_rule.join(", "));
            out += &self.headline(Level::Note, "", &text);
            out.push('\n');
        }
        out
    }

    /// What was not analyzed, and why. Every file that failed is named.
    pub fn gaps(&self, with_warnings: bool) -> String {
        let notices = self.report.notices.iter();
        let (errors, warnings): (Vec<_>, Vec<_>) = notices.partition(|it| it.problem.severity == Severity::Error);
        let mut out = String::new();
        if with_warnings {
            // A user can do nothing about these.
            let (folded, warnings): (Vec<&Notice>, Vec<_>) =
                warnings.into_iter().partition(|it| !self.verbose && it.is_out_of_budget());
            let listed = if self.verbose { warnings.len() } else { warnings.len().min(MOST_SKIPS) };
            out.extend(warnings[..listed].iter().map(|notice| self.notice(notice)));
            if listed < warnings.len() {
                let text = format!("{} more like these; --verbose lists them", warnings.len() - listed);
                out += &self.headline(Level::Warning, "", &text);
            }
            if !folded.is_empty() {
                let text =
                    format!("{} in {}; --verbose names them", Notice::OUT_OF_BUDGET, counted(folded.len(), "method"));
                out += &self.headline(Level::Warning, "", &text);
            }
        }
        for remark in self.report.remarks.iter().filter(|it| with_warnings || it.severity == Severity::Error) {
            out += &self.headline(level_of(remark.severity), "", &remark.message);
        }
        for (index, notice) in errors.into_iter().enumerate() {
            out += &self.notice(notice);
            if !notice.problem.span.is_none() && (self.verbose || index < MOST_SNIPPETS) {
                let label = Label { location: location_of(notice), text: None };
                out += &snippet::render(self.report, &[label], Level::Error);
            }
        }
        out
    }

    fn notice(&self, notice: &Notice) -> String {
        let (level, place) = (level_of(notice.problem.severity), self.report.place(location_of(notice)));
        let verdict = if level == Level::Error { "not analyzed: " } else { "" };
        self.headline(level, "", &format!("{place}: {verdict}{}", notice.problem.message))
    }

    fn finding(&self, out: &mut String, finding: &Finding) {
        *out += &self.headline(finding.level, &format!("[{}]", finding.rule), &finding.message);
        let (steps, left_out) = self.steps(finding);
        let mut labels = vec![Label { location: finding.location, text: Some(finding.label.clone()) }];
        labels.extend(steps.into_iter().map(|(location, text)| Label { location, text: Some(text) }));
        *out += &snippet::render(self.report, &labels, finding.level);
        if left_out > 0 {
            *out += &self.footnote("note", &format!("{} left out; --verbose shows all", counted(left_out, "step")));
        }
        if finding.confidence != Confidence::High {
            *out += &self.footnote("confidence", confidence_name(finding.confidence));
        }
        *out += &self.footnote("help", &finding.help);
        finding.reproducer.iter().for_each(|reproducer| self.reproducer(out, reproducer));
        out.push('\n');
    }

    fn reproducer(&self, out: &mut String, Reproducer { test, trial }: &Reproducer) {
        match test {
            Ok(test) => {
                out.extend(self.report.test_path(test).map(|path| self.footnote("test", &path)));
                if self.verbose {
                    let _ = writeln!(out, "{BOLD}  to reproduce:{BOLD:#}");
                    test.excerpt.lines().for_each(|line| _ = writeln!(out, "      {}", printable(line)));
                }
            }
            Err(cause) if trial.is_none() && (self.verbose || self.report.tests_folder.is_some()) => {
                *out += &self.footnote("no test", cause);
            }
            Err(_) => {}
        }
        out.extend(trial.iter().map(|trial| self.footnote(trial.outcome.name(), &trial.detail)));
    }

    /// The numbered steps to show, and how many are left out.
    fn steps(&self, finding: &Finding) -> (Vec<(Location, String)>, usize) {
        let numbered =
            finding.trace.iter().zip(1..).map(|(step, at)| (step.location, format!("{at}. {}", step.message)));
        let mut steps: Vec<_> = numbered.collect();
        let left_out = if self.verbose { 0 } else { steps.len().saturating_sub(MOST_STEPS) };
        if left_out > 0 {
            steps.drain(MOST_STEPS / 2..MOST_STEPS / 2 + left_out);
        }
        (steps, left_out)
    }

    fn headline(&self, level: Level, code: &str, text: &str) -> String {
        self.paragraph(style_of(level), &format!("{}{code}:", level_name(level)), text)
    }

    fn footnote(&self, title: &str, text: &str) -> String {
        self.paragraph(BOLD, &format!("  {title}:"), text)
    }

    fn paragraph(&self, style: Style, title: &str, text: &str) -> String {
        let title = format!("{style}{title}{style:#} ");
        // Paths and names stay whole, so that a terminal can link them.
        let options = textwrap::Options::new(self.width.unwrap_or(usize::MAX))
            .initial_indent(&title)
            .subsequent_indent("    ")
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .break_words(false);
        let mut out = String::new();
        let _ = writeln!(out, "{}", textwrap::fill(&printable(text), options));
        out
    }
}

/// A message about the run itself, such as a wrong flag. It may have several lines.
pub fn message(level: Level, text: &str) -> String {
    let style = style_of(level);
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    format!("{style}{}:{style:#} {}\n", level_name(level), lines.join("\n  "))
}

fn style_of(level: Level) -> Style {
    let color = match level {
        Level::Note => AnsiColor::Cyan,
        Level::Warning => AnsiColor::Yellow,
        Level::Error => AnsiColor::Red,
    };
    color.on_default().bold()
}
