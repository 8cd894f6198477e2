//! Polystat's findings, as its SARIF gives them.

use std::fmt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::project::Project;

pub struct Finding {
    pub rule: String,
    pub uri: String,
    pub line: usize,
    pub message: String,
    pub fingerprint: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: [{}] {}", self.uri, self.line, self.rule, self.message)
    }
}

/// The log of a run at default settings on the project's folder in `projects`.
pub fn analyze(polystat: &Path, projects: &Path, project: Project) -> Result<String> {
    let polystat = polystat.canonicalize().with_context(|| format!("cannot find {}", polystat.display()))?;
    let language = if project.is_python() { "python" } else { "java" };
    let output = Command::new(polystat)
        .current_dir(projects)
        .args([language, "--in", project.name(), "--sarif", "--no-cache"])
        .output()
        .with_context(|| format!("cannot run polystat in {}", projects.display()))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "polystat failed on {}:\n{errors}", project.name());
    Ok(String::from_utf8(output.stdout)?)
}

pub fn parse(log: &str) -> Result<Vec<Finding>> {
    let log: Value = serde_json::from_str(log)?;
    let results = log["runs"][0]["results"].as_array().context("the log has no results")?;
    results.iter().map(|result| finding(result).with_context(|| format!("cannot read {result}"))).collect()
}

fn finding(result: &Value) -> Option<Finding> {
    let text = |value: &Value| value.as_str().map(str::to_owned);
    let location = &result["locations"][0]["physicalLocation"];
    Some(Finding {
        rule: text(&result["ruleId"])?,
        uri: text(&location["artifactLocation"]["uri"])?,
        line: location["region"]["startLine"].as_u64()? as usize,
        message: text(&result["message"]["text"])?,
        fingerprint: text(&result["partialFingerprints"]["polystatCause/v1"])?,
    })
}
