//! The findings as plain JSON, for scripts.

use polystat_eo::Severity;
use polystat_finding::{Finding, Location};
use serde_json::{Value, json};

use crate::Report;
use crate::report::location_of;
use crate::text::{confidence_name, level_name};

pub fn document(report: &Report) -> Vec<u8> {
    let (failed, warnings): (Vec<_>, Vec<_>) =
        report.notices.iter().partition(|it| it.problem.severity == Severity::Error);
    let [failed, warnings] = [failed, warnings].map(|notices| {
        Value::from_iter(notices.into_iter().map(|it| place(report, location_of(it), &it.problem.message)))
    });
    let document = json!({
        "version": 1,
        "analyzed": report.analyzed().count(),
        "findings": Value::from_iter(report.active().map(|it| finding(report, it))),
        "unanalyzed": failed,
        "warnings": warnings,
        "remarks": Value::from_iter(report.about_run().into_iter().map(|(_, text)| text)),
    });
    format!("{document:#}\n").into_bytes()
}

fn place(report: &Report, location: Location, message: &str) -> Value {
    let file = &report[location.file];
    let region = file.stored_region(location.span);
    json!({
        "path": file.name,
        "line": region.start_line,
        "column": region.start_column,
        "endLine": region.end_line,
        "endColumn": region.end_column,
        "message": message.to_owned() + &file.cell_note(location.span),
    })
}

fn finding(report: &Report, finding: &Finding) -> Value {
    let mut value = place(report, finding.location, &finding.message);
    for (key, part) in [
        ("rule", json!(finding.rule)),
        ("level", json!(level_name(finding.level))),
        ("confidence", json!(confidence_name(finding.confidence))),
        ("ground", json!(finding.ground.name())),
        ("method", json!(finding.method)),
        ("help", json!(finding.help)),
        ("witness", json!(finding.witness)),
        ("trace", finding.trace.iter().map(|step| place(report, step.location, &step.message)).collect()),
    ] {
        value[key] = part;
    }
    finding.cwe.into_iter().for_each(|cwe| value["cwe"] = format!("CWE-{cwe}").into());
    report.reproducer_data(finding).into_iter().for_each(|data| value["reproducer"] = data);
    value
}
