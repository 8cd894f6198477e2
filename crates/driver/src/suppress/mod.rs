//! `polystat:ignore[rule] reason` comments, their form for a whole file, and `@SuppressWarnings("polystat:rule")`.

mod comments;
mod layout;

use std::ops::Range;
use std::sync::LazyLock;

use polystat_eo::{FileId, Problem, Span};
use polystat_finding::Notice;
use polystat_report::{Report, Suppression, SuppressionKind};
use rayon::prelude::*;
use regex::Regex;

use crate::rules::Catalog;
pub use comments::Syntax;
use layout::Layout;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns here are valid")
}

static MARK: LazyLock<Regex> = LazyLock::new(|| pattern(r"polystat[ \t]*:[ \t]*ignore(-file)?"));
static ANNOTATION: LazyLock<Regex> = LazyLock::new(|| pattern(r"@(?:java\.lang\.)?SuppressWarnings\s*\([^)]*\)"));
static NAMED_RULE: LazyLock<Regex> = LazyLock::new(|| pattern(r#""polystat\s*:\s*([^"]*)""#));

#[derive(Clone, Copy)]
enum Reach {
    File,
    Comment,
    Annotation,
}

/// One rule in one comment.
struct Directive {
    rule: &'static str,
    reason: String,
    span: Span,
    reach: Reach,
    used: bool,
}

/// Marks the findings that comments suppress, and warns of the comments that suppress nothing.
/// `applies` says whether a rule ran on a file; a comment about one that did not cannot be judged.
pub fn apply(report: &mut Report, syntax: Syntax, catalog: &Catalog, applies: impl Fn(&str, FileId) -> bool) {
    let mut notices = Vec::new();
    let name = memchr::memmem::Finder::new("polystat");
    let are_marked = report.files.par_iter().map(|file| file.peek(|text| name.find(text.as_bytes()).is_some()));
    for (is_marked, file) in Vec::from_par_iter(are_marked).into_iter().zip((0..).map(FileId)) {
        if !is_marked || !report.is_analyzed(file) {
            continue;
        }
        let text = report[file].text().to_owned();
        let comments = syntax.comments(&text);
        let layout = Layout::new(&text, &comments);
        let (mut directives, mut problems) = read_directives(&text, &comments, syntax, &layout, catalog);
        for entry in report.entries.iter_mut().filter(|entry| entry.finding.location.file == file) {
            // The nearest comment gives the reason, and every one that covers the finding is in use.
            for directive in directives.iter_mut().filter(|directive| directive.rule == entry.finding.rule) {
                let (line, span, scopes) =
                    (directive.span.start.line, entry.finding.location.span, &entry.finding.scopes);
                let covers = match directive.reach {
                    Reach::File => true,
                    Reach::Comment => line + 1 == span.start.line || layout.covers(line, span, scopes),
                    Reach::Annotation => {
                        layout.covers(line, span, scopes) || layout.is_followed_by(directive.span.end, span.start.line)
                    }
                };
                if covers {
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
    catalog: &Catalog,
) -> (Vec<Directive>, Vec<Problem>) {
    let (mut named, mut problems) = (Vec::new(), Vec::new());
    for comment in comments {
        for mark in MARK.find_iter(&text[comment.clone()]) {
            let start = comment.start + mark.start();
            let line = syntax.without_end(text[start..comment.end].lines().next().unwrap_or_default());
            let span = layout.span(start..start + line.trim_end().len());
            let parts = line[mark.len()..].trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
            let Some((names, reason)) = parts else {
                let advice = format!("this suppresses nothing; write {}[rule] reason", mark.as_str());
                problems.push(Problem::warning(span, advice));
                continue;
            };
            let reason = MARK.split(reason).next().unwrap_or_default().trim_start_matches([' ', ':', '-']).trim();
            let reach = if mark.as_str().ends_with("-file") { Reach::File } else { Reach::Comment };
            named.extend(names.split(',').map(|name| (name, reason, span, reach)));
        }
    }
    let is_code = |at: &regex::Match| !comments.iter().any(|comment| comment.contains(&at.start()));
    for annotation in ANNOTATION.find_iter(text).filter(is_code) {
        let names = NAMED_RULE.captures_iter(annotation.as_str()).filter_map(|found| found.get(1));
        named.extend(names.map(|name| (name.as_str(), "", layout.span(annotation.range()), Reach::Annotation)));
    }
    let mut directives = Vec::new();
    for (name, reason, span, reach) in named {
        match catalog.find(name.trim()) {
            Ok(rule) => {
                directives.push(Directive { rule: rule.text.id, reason: reason.into(), span, reach, used: false })
            }
            Err(error) => problems.push(Problem::warning(span, format!("this suppresses nothing: {error}"))),
        }
    }
    (directives, problems)
}
