//! A rule's text, laid out for the terminal, for SARIF's help and for the manual.

use std::fmt::Write;

use polystat_finding::RuleText;

use crate::text::level_name;

/// With the indent, this fits a terminal of 80 columns.
const WIDTH: usize = 76;

enum Body {
    Prose(&'static str),
    Code(&'static str),
}

fn sections(rule: &RuleText) -> impl Iterator<Item = (&'static str, Body)> {
    let all = [
        ("What it reports", Body::Prose(rule.description)),
        ("Why it matters", Body::Prose(rule.advice)),
        ("Faulty", Body::Code(rule.faulty)),
        ("Fixed", Body::Code(rule.fixed)),
        ("Limits", Body::Prose(rule.limits)),
    ];
    // A rule of the config file has no examples.
    all.into_iter().filter(|(_, Body::Prose(text) | Body::Code(text))| !text.is_empty())
}

fn facts(rule: &RuleText) -> String {
    let alias = rule.alias.map(|alias| format!(" Also named `{alias}`.")).unwrap_or_default();
    let cwes = Vec::from_iter(rule.cwes.iter().map(|cwe| format!("CWE-{cwe}"))).join(", ");
    format!(
        "Highest level: {}.{alias}{}",
        level_name(rule.level),
        if cwes.is_empty() { cwes } else { format!(" {cwes}.") }
    )
}

pub fn plain(rule: &RuleText) -> String {
    let mut out = format!("{}: {}\n{}\n", rule.id, rule.summary, facts(rule));
    for (title, body) in sections(rule) {
        let text = match body {
            Body::Prose(text) => textwrap::fill(text, WIDTH),
            Body::Code(code) => code.trim().to_owned(),
        };
        let _ = write!(out, "\n{title}\n{}\n", textwrap::indent(&text, "    "));
    }
    out
}

pub fn markdown(rule: &RuleText) -> String {
    let mut out = format!("## {}\n\n{}\n\n{}\n", rule.id, rule.summary, facts(rule));
    for (title, body) in sections(rule) {
        let _ = match body {
            Body::Prose(text) => write!(out, "\n### {title}\n\n{text}\n"),
            Body::Code(code) => write!(out, "\n### {title}\n\n```{}\n{}\n```\n", rule.language, code.trim()),
        };
    }
    out
}
