//! `polystat:ignore[rule] reason` comments.

mod comments;
mod layout;

use std::ops::Range;

use polystat_eo::{FileId, Problem, Span};
use polystat_finding::Notice;
use polystat_report::{Report, Suppression, SuppressionKind};

use crate::rules;
pub use comments::Syntax;
use layout::Layout;

const MARK: &str = "polystat:ignore";

/// One rule in one comment.
struct Directive {
    rule: &'static str,
    reason: String,
    span: Span,
    used: bool,
}

/// Marks the findings that comments suppress, and warns of the comments that suppress nothing.
/// `applies` says whether a rule ran on a file; a comment about one that did not cannot be judged.
pub fn apply(report: &mut Report, syntax: Syntax, applies: impl Fn(&str, FileId) -> bool) {
    let mut notices = Vec::new();
    for file in report.file_ids() {
        if !report[file].text().contains(MARK) || !report.is_analyzed(file) {
            continue;
        }
        let text = report[file].text().to_owned();
        let comments = syntax.comments(&text);
        let layout = Layout::new(&text, &comments);
        let (mut directives, mut problems) = read_directives(&text, &comments, syntax, &layout);
        for entry in report.entries.iter_mut().filter(|entry| entry.finding.location.file == file) {
            // The nearest comment gives the reason, and every one that covers the finding is in use.
            for directive in directives.iter_mut().filter(|directive| directive.rule == entry.finding.rule) {
                if layout.covers(directive.span.start.line, entry.finding.location.span, &entry.finding.scopes) {
                    directive.used = true;
                    let reason = directive.reason.clone();
                    entry.suppression = Some(Suppression { kind: SuppressionKind::Comment, reason });
                }
            }
        }
        for Directive { rule, span, .. } in directives.iter().filter(|it| !it.used && applies(it.rule, file)) {
            problems.push(Problem::warning(*span, format!("unused suppression: {rule} reports nothing here")));
        }
        notices.extend(problems.into_iter().map(|problem| Notice { file, problem }));
    }
    report.add_notices(notices);
}

fn read_directives(
    text: &str,
    comments: &[Range<usize>],
    syntax: Syntax,
    layout: &Layout,
) -> (Vec<Directive>, Vec<Problem>) {
    let (mut directives, mut problems) = (Vec::new(), Vec::new());
    for comment in comments {
        for (offset, _) in text[comment.clone()].match_indices(MARK) {
            let start = comment.start + offset;
            let line = syntax.without_end(text[start..comment.end].lines().next().unwrap_or_default());
            let span = layout.span(start..start + line.trim_end().len());
            let parts = line[MARK.len()..].trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
            let Some((names, reason)) = parts else {
                problems.push(Problem::warning(span, format!("this suppresses nothing; write {MARK}[rule] reason")));
                continue;
            };
            let reason = reason.split(MARK).next().unwrap_or_default().trim_start_matches([' ', ':', '-']).trim();
            for name in names.split(',') {
                match rules::find(name.trim()) {
                    Ok(rule) => {
                        directives.push(Directive { rule: rule.text.id, reason: reason.into(), span, used: false })
                    }
                    Err(error) => problems.push(Problem::warning(span, format!("this suppresses nothing: {error}"))),
                }
            }
        }
    }
    (directives, problems)
}
