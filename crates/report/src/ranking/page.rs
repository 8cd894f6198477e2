//! The ranking as one page with no script. It holds no time, so equal results give equal bytes.

use std::cmp::Reverse;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Outcome, Row, Summary, totals};
use crate::text::{grouped, printable};

const PAGE: &str = include_str!("../../html/ranking.html");
const IN_LINK: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
const COMMIT_DIGITS: usize = 12;

pub fn page(rows: &[Row]) -> String {
    let mut ranked = Vec::from_iter(rows.iter().filter_map(|row| Some((row, row.outcome.summary()?))));
    ranked.sort_by_key(|(row, summary)| (Reverse((summary.errors, summary.warnings)), &row.name));
    let ranked = ranked.into_iter().zip(1..).map(|((row, summary), rank)| ranked_row(rank, row, summary));
    let figures =
        ["Errors", "Warnings", "Files", "Lines", "Not analyzed"].map(|it| format!("<th class=\"n\">{it}</th>"));
    let heads = format!("<th class=\"n\">#</th><th>Repository</th>{}<th>Details</th>", figures.concat());
    let others = |title, is_such: fn(&Outcome) -> bool| {
        let line = |row: &Row| {
            let why = if let Outcome::Failed(cause) = &row.outcome { cause.clone() } else { row.outcome.to_string() };
            format!("<tr>{}<td>{}</td></tr>\n", title_cell(row), escaped(&why))
        };
        section(title, "<th>Repository</th><th>Why</th>", rows.iter().filter(|row| is_such(&row.outcome)).map(line))
    };
    let body = [
        format!("<p>{}</p>\n", totals(rows)),
        others("Could not be analyzed", Outcome::is_failure),
        section("Ranking", &heads, ranked),
        others("Not scanned yet", |it| *it == Outcome::Waiting),
        others("Without source", |it| *it == Outcome::NoSource),
        format!("<footer>Polystat {}</footer>", env!("CARGO_PKG_VERSION")),
    ];
    PAGE.replacen("<!-- body -->", &body.concat(), 1)
}

fn section(title: &str, heads: &str, rows: impl Iterator<Item = String>) -> String {
    match String::from_iter(rows) {
        rows if rows.is_empty() => rows,
        rows => {
            format!("<h2>{title}</h2>\n<table>\n<thead><tr>{heads}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n")
        }
    }
}

fn title_cell(row: &Row) -> String {
    let name = match &row.log {
        Some(log) => format!("<a href=\"{}\">{}</a>", utf8_percent_encode(log, IN_LINK), escaped(&row.name)),
        None => escaped(&row.name),
    };
    let commit = row.commit.iter().map(|id| format!(" at {}", String::from_iter(id.chars().take(COMMIT_DIGITS))));
    format!("<td><b>{name}</b><small>{}</small></td>", escaped(&(row.source.clone() + &String::from_iter(commit))))
}

fn ranked_row(rank: usize, row: &Row, summary: &Summary) -> String {
    let figure = |count: usize, class: &str| {
        format!("<td class=\"n {}\">{}</td>", if count == 0 { "none" } else { class }, grouped(count as u64))
    };
    let Summary { errors, warnings, files, lines, unanalyzed, .. } = *summary;
    let figures = [(errors, "error"), (warnings, "warning"), (files, "size"), (lines, "size"), (unanalyzed, "error")];
    let figures = figures.map(|(count, class)| figure(count, class)).concat();
    let mut rules = Vec::from_iter(&summary.rules);
    rules.sort_by_key(|(_, count)| Reverse(**count));
    let rules = Vec::from_iter(rules.iter().map(|(rule, count)| format!("{rule}\u{a0}({})", grouped(**count as u64))));
    let mut details = escaped(&rules.join(", "));
    if row.is_outdated {
        details += "<p class=\"warning\">From other settings or another version of Polystat.</p>";
    }
    let items = summary.departures.iter().chain(&summary.gaps).map(|it| format!("<li>{}</li>", escaped(it)));
    let items = String::from_iter(items);
    if !items.is_empty() {
        details += &format!("<details><summary>What was left out</summary><ul>{items}</ul></details>");
    }
    format!("<tr><td class=\"n\">{rank}</td>{}{figures}<td>{details}</td></tr>\n", title_cell(row))
}

/// For the content of an element.
fn escaped(text: &str) -> String {
    printable(&text.replace('\n', "; ")).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
