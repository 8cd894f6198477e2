//! One self-contained page. The findings go into it as JSON, which `html/report.js` shows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use polystat_eo::FileId;
use polystat_finding::Location;
use serde_json::{Value, json};

use crate::report::{level_of, location_of};
use crate::text::{confidence_name, level_name, printable};
use crate::{Entry, Novelty, Report};

const PAGE: &str = include_str!("../html/page.html");
const STYLE: &str = include_str!("../html/report.css");
const SCRIPT: &str = include_str!("../html/report.js");

/// The page holds this many lines on each side of a location, not whole files, to stay small.
const CONTEXT_LINES: usize = 20;
/// The rest of a longer line is cut off.
const MOST_CHARACTERS: usize = 2000;

pub fn page(report: &Report) -> Vec<u8> {
    // With no `<` in it, nothing in the data can end its element or open a comment.
    let data = data(report).to_string().replace('<', "\\u003c");
    let page = PAGE.replace("/* style */", STYLE).replace("/* script */", SCRIPT);
    page.replacen("\"data goes here\"", &data, 1).into_bytes()
}

fn data(report: &Report) -> Value {
    let rules = report.rules.iter().map(|(rule, _)| json!({ "id": rule.id, "summary": rule.summary }));
    let notices = report.notices.iter().map(|notice| {
        (
            level_of(notice.problem.severity),
            format!("{}: {}", report.place(location_of(notice)), notice.problem.message),
        )
    });
    let mut gaps: Vec<_> = report.about_run().into_iter().chain(notices).collect();
    gaps.sort_by_key(|&(level, _)| Reverse(level));
    let gaps = gaps.iter().map(|(level, text)| json!([level_name(*level), printable(text)]));
    let mut entries: Vec<&Entry> = report.entries.iter().collect();
    let gravest = |file| report.entries_in(file).iter().filter(|it| it.is_active()).map(|it| it.finding.level).max();
    let gravest = Vec::from_iter(report.file_ids().map(gravest));
    entries.sort_by_key(|Entry { finding, .. }| {
        (Reverse(gravest[finding.location.file.0 as usize]), finding.location.file, Reverse(finding.level))
    });
    json!({
        "project": printable(&report.project),
        "leftOut": report.left_out,
        "version": env!("CARGO_PKG_VERSION"),
        "analyzed": report.analyzed().count(),
        "failed": report.files.len() - report.analyzed().count(),
        "baseless": report.unseen.bases.len(),
        "lines": report.analyzed().map(|file| file.line_count()).sum::<usize>(),
        "rules": rules.collect::<Value>(),
        "gaps": gaps.collect::<Value>(),
        "findings": entries.into_iter().map(|entry| finding(report, entry)).collect::<Value>(),
        "files": files(report),
    })
}

fn finding(report: &Report, entry: &Entry) -> Value {
    let finding = &entry.finding;
    let step = |location: Location, text: &str| {
        let region = report.region(location);
        let (start, end) = ([region.start_line, region.start_column], [region.end_line, region.end_column]);
        let cell = report[location.file].cell_line(region.start_line).map(|own| [own.cell, own.line]);
        json!({ "file": location.file.0, "cell": cell, "start": start, "end": end, "text": printable(text) })
    };
    let status = match (&entry.suppression, entry.novelty) {
        (Some(_), _) => "suppressed",
        (None, Some(Novelty::Known)) => "in the baseline",
        (None, _) => "open",
    };
    let test = finding.reproducer.as_ref().map(|reproducer| &reproducer.test);
    let about_test = match test {
        Some(Ok(test)) => report.test_path(test).unwrap_or_default(),
        Some(Err(cause)) => format!("none: {cause}"),
        None => String::new(),
    };
    let code = test.iter().flat_map(|test| test.iter()).flat_map(|test| test.excerpt.lines()).map(printable);
    let trial = finding.reproducer.as_ref().and_then(|reproducer| reproducer.trial.as_ref());
    json!({
        "rule": finding.rule,
        "level": level_name(finding.level),
        "confidence": confidence_name(finding.confidence),
        "status": status,
        "reason": entry.suppression.as_ref().map_or("", |suppression| &suppression.reason),
        "method": finding.method,
        "message": printable(&finding.message),
        "help": printable(&finding.help),
        "witness": finding.witness.iter().map(|it| format!("{} = {}", it.name, it.value)).collect::<Value>(),
        "test": printable(&about_test),
        "code": code.collect::<Value>(),
        "trial": trial.map(|trial| [trial.outcome.name().into(), printable(&trial.detail)]),
        "site": step(finding.location, &finding.label),
        "trace": finding.trace.iter().map(|it| step(it.location, &it.message)).collect::<Value>(),
    })
}

/// By file id, the name of each file that a finding touches and its lines by number.
fn files(report: &Report) -> Value {
    let mut wanted: BTreeMap<FileId, BTreeSet<usize>> = BTreeMap::new();
    for finding in report.entries.iter().map(|entry| &entry.finding) {
        for location in finding.trace.iter().map(|step| step.location).chain([finding.location]) {
            wanted.entry(location.file).or_default().insert(report.region(location).start_line);
        }
    }
    let file = |(id, centres): (FileId, BTreeSet<usize>)| {
        let (file, count) = (&report[id], report[id].line_count());
        let cell = move |line: usize| file.cell_line(line).map(|own| own.cell);
        let around = |&line: &usize| {
            (line.saturating_sub(CONTEXT_LINES).max(1)..=count.min(line + CONTEXT_LINES))
                .filter(move |&other| cell(other) == cell(line))
        };
        let numbers: BTreeSet<usize> = centres.iter().flat_map(around).collect();
        let text = |number| printable(file.line(number)).chars().take(MOST_CHARACTERS).collect::<String>();
        let lines: Value = numbers.into_iter().map(|number| (number.to_string(), text(number))).collect();
        (id.0.to_string(), json!({ "name": printable(&file.name), "lines": lines }))
    };
    wanted.into_iter().map(file).collect()
}
