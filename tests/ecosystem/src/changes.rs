//! What a change to Polystat does to its findings on real code.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::findings::{self, Finding};
use crate::{Inputs, project};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder for this run's logs.
    #[arg(long)]
    out: PathBuf,
    /// The folder of an earlier run's logs. It may be the same as --out.
    #[arg(long)]
    since: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let Inputs { polystat, projects, .. } = &options.inputs;
    for &project in options.inputs.chosen() {
        let name = project.name();
        let file = format!("{name}.sarif");
        let earlier = options.since.as_ref().map(|since| {
            let path = since.join(&file);
            findings::parse(&project::read(&path)?).with_context(|| format!("cannot read {}", path.display()))
        });
        let earlier = earlier.transpose()?;
        let log = findings::analyze(polystat, projects, project)?;
        let current = findings::parse(&log)?;
        project::save(&options.out.join(&file), log.as_bytes())?;
        let Some(earlier) = earlier else {
            println!("{name}: {} findings", current.len());
            continue;
        };
        let (added, removed) = (lacking(&current, &earlier), lacking(&earlier, &current));
        println!("{name}: {} findings, {} added, {} removed", current.len(), added.len(), removed.len());
        added.iter().for_each(|finding| println!("+ {finding}"));
        removed.iter().for_each(|finding| println!("- {finding}"));
    }
    println!("The logs are in {}", options.out.display());
    Ok(())
}

/// Those of `findings` that `others` lacks. Each of `others` stands for one finding, as fingerprints may repeat.
fn lacking<'a>(findings: &'a [Finding], others: &[Finding]) -> Vec<&'a Finding> {
    let mut counts: HashMap<&str, isize> = HashMap::new();
    others.iter().for_each(|other| *counts.entry(&other.fingerprint).or_default() += 1);
    let mut lacking = Vec::new();
    for finding in findings {
        let count = counts.entry(&finding.fingerprint).or_default();
        *count -= 1;
        lacking.extend((*count < 0).then_some(finding));
    }
    lacking
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moved_finding_is_no_change_and_a_second_copy_is() {
        let at = |fingerprint: &str, line| {
            let (rule, uri, message) = Default::default();
            Finding { rule, uri, message, line, fingerprint: fingerprint.to_owned() }
        };
        let (earlier, current) = ([at("a", 1), at("b", 2)], [at("a", 5), at("a", 6), at("c", 7)]);
        let lines = |findings: Vec<&Finding>| Vec::from_iter(findings.iter().map(|finding| finding.line));
        assert_eq!(lines(lacking(&current, &earlier)), [6, 7]);
        assert_eq!(lines(lacking(&earlier, &current)), [2]);
    }
}
