//! Runs plants, to learn which are real defects.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::plant::Plant;
use crate::project;

/// A runner's word for a plant that failed as planted. Any other says why it did not.
pub const CONFIRMED: &str = "confirmed";

/// As a runner reads it. `unit` is the class or module to load.
pub fn request(plant: &Plant, unit: &str) -> String {
    let (position, value) = plant.entry.witness.unwrap_or_default();
    let (class, method) = (&plant.entry.class, &plant.entry.method);
    format!("{:?}\t{unit}\t{class}\t{method}\t{}\t{position}\t{value}\n", plant.kind, plant.failing_line)
}

/// Gives a verdict for each request. A runner reads `requests` in its working directory and writes a line of
/// `verdicts` for each; when a plant kills it, it is started again on the rest.
pub fn verdicts(runner: &mut Command, folder: &Path, requests: &[String]) -> Result<Vec<String>> {
    let name = runner.get_program().display().to_string();
    runner.current_dir(folder).stdin(Stdio::null()).stdout(Stdio::null());
    let (mut verdicts, written) = (Vec::new(), folder.join("verdicts"));
    while verdicts.len() < requests.len() {
        project::save(&folder.join("requests"), requests[verdicts.len()..].concat().as_bytes())?;
        let output = runner.output().with_context(|| format!("cannot run {name}"))?;
        ensure!(written.exists(), "{name} failed:\n{}", String::from_utf8_lossy(&output.stderr));
        verdicts.extend(project::read(&written)?.lines().map(str::to_owned));
        std::fs::remove_file(&written)?;
        verdicts.extend((verdicts.len() < requests.len()).then(|| "killed the runner".to_owned()));
    }
    Ok(verdicts)
}
