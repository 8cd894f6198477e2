//! The sample library is given as source, as classes and as a jar. Each way must give the findings that are marked.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::tools::{files_under, jdk_tool, output_of, own_file};

/// How many damaged copies of a class file are tried.
const MUTANTS: u64 = 150;

pub fn compare(polystat: &Path) -> Result<Vec<String>> {
    let (scratch, library, input) =
        (tempfile::tempdir()?, own_file("compiled/library"), own_file("compiled/Heirs.java"));
    let [old, new, jar] = ["old", "new", "library.jar"].map(|name| scratch.path().join(name));
    let sources = files_under(&library, "java");
    output_of(jdk_tool("javac").args(["-g:none", "-Xlint:-options", "--release", "8", "-d"]).arg(&old).args(&sources))?;
    output_of(jdk_tool("javac").args(["-g", "-d"]).arg(&new).args(&sources))?;
    output_of(jdk_tool("jar").arg("cf").arg(&jar).arg("-C").arg(&new).arg("."))?;
    let text = fs::read_to_string(&input)?;
    let marks = (1..)
        .zip(text.lines())
        .filter_map(|(line, text): (u32, _)| Some(format!("{line} {}", text.split_once("// expect ")?.1)));
    let expected = BTreeSet::from_iter(marks);
    ensure!(!expected.is_empty(), "the sample has no marks");
    let mut differences = Vec::new();
    for way in [&library, &old, &jar] {
        let flags = ["java", "--no-cache", "--concise", "--exclude", "direct-state-access", "unjustified-assumption"];
        let printed = output_of(Command::new(polystat).args(flags).arg("--in").arg(&input).arg("--library").arg(way))?;
        let finding = |line: &str| {
            let rest = line.split_once(".java:")?.1;
            Some(format!("{} {}", rest.split(':').next()?, rest.split_once('[')?.1.split_once(']')?.0))
        };
        let found = BTreeSet::from_iter(printed.lines().filter_map(finding));
        differences.extend(expected.difference(&found).map(|mark| format!("{}: missing line {mark}", way.display())));
        differences
            .extend(found.difference(&expected).map(|mark| format!("{}: unexpected line {mark}", way.display())));
    }
    differences.extend(crate::edits::compare(polystat, &input, &jar)?);
    differences.extend(damage(polystat, &new, &input)?);
    println!("{} findings compared in three ways", expected.len());
    Ok(differences)
}

/// With a few bytes of a class file changed, a run must still end well, and without a panic of ours.
fn damage(polystat: &Path, classes: &Path, input: &Path) -> Result<Vec<String>> {
    let file = classes.join("lib/Base.class");
    let (sound, mut failures) = (fs::read(&file)?, Vec::new());
    for seed in 0..MUTANTS {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), sound.clone());
        // The code is in the second half, after the constants.
        let from = if random.bool() { sound.len() / 2 } else { 0 };
        (0..random.usize(1..4)).for_each(|_| bytes[random.usize(from..sound.len())] = random.u8(..));
        fs::write(&file, bytes)?;
        let run = Command::new(polystat)
            .args(["java", "--no-cache", "--in"])
            .arg(input)
            .arg("--library")
            .arg(classes)
            .output()?;
        let said = String::from_utf8_lossy(&run.stderr);
        if !run.status.success() || said.contains("internal error") || said.contains("Polystat failed") {
            failures.push(format!("mutant {seed}: {said}"));
        }
    }
    Ok(failures)
}
