//! With compiled libraries and a real JDK, a run from the cache after an edit must equal a cold one.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

/// Files that nothing refers to, so that an edit concerns only a few of all.
const BYSTANDERS: usize = 40;

/// The members of one class, one version after another.
const VERSIONS: [&str; 6] = [
    "int f() { return 1; }",
    "int f() { return 9 / none(); }",
    "int f() { return 9 / new java.util.ArrayDeque<String>().size(); }",
    "class Row extends java.util.AbstractList<String> { public int size() { return isEmpty() ? 0 : 1; } }",
    "class Door extends Inner { Door() { super(1); } public void close() { open(); } }",
    "int f() { return 1; }",
];

pub fn compare(polystat: &Path, input: &Path, library: &Path) -> Result<Vec<String>> {
    let (project, cache) = (tempfile::tempdir()?, tempfile::tempdir()?);
    fs::copy(input, project.path().join("Heirs.java"))?;
    for number in 0..BYSTANDERS {
        fs::write(project.path().join(format!("Idle{number}.java")), format!("class Idle{number} {{}}"))?;
    }
    let run = |flags: &[&Path]| -> Result<_> {
        let mut command = Command::new(std::path::absolute(polystat)?);
        command.current_dir(&project).args(["check", "--json", "--min-level", "note", "--library"]).arg(library);
        let output = command.args(flags).output()?;
        ensure!(String::from_utf8_lossy(&output.stderr).contains("using the JDK"), "`check` found no JDK");
        Ok(output.stdout)
    };
    let (mut differences, mut reports) = (Vec::new(), Vec::new());
    for members in VERSIONS {
        let text = format!("class Edited extends lib.Base<Integer> {{ Edited() {{ super(0); }} {members} }}");
        fs::write(project.path().join("Edited.java"), text)?;
        let cold = run(&["--no-cache".as_ref()])?;
        if run(&["--cache-dir".as_ref(), cache.path()])? != cold {
            differences.push(format!("the cache gives another report for `{members}`"));
        }
        reports.push(cold);
    }
    ensure!(reports[0] != reports[1], "the edits change no finding");
    Ok(differences)
}
