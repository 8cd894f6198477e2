//! Compiles the planted files, and runs them ahead of the project's released classes.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::{class_name, split_module};
use crate::plant::{Kind, Plant, Planting};
use crate::project::{self, Project};
use crate::trial;

/// Gives a verdict for each plant.
pub fn run(planting: &Planting, project: Project, libraries: &Path, folder: &Path) -> Result<Vec<String>> {
    for (path, text) in &planting.files {
        project::save(&folder.join("source").join(path), text.as_bytes())?;
    }
    project::save(&folder.join("Runner.java"), include_bytes!("Runner.java"))?;
    // This only lints the runner, which is launched from its source.
    let runner = javac(folder).args(["-Xlint:all", "-Werror", "-d", "runner", "Runner.java"]).output();
    let runner = runner.context("cannot run javac")?;
    ensure!(runner.status.success(), "javac failed:\n{}", String::from_utf8_lossy(&runner.stderr));
    let (mut compiler_flags, mut java) = (Vec::new(), Command::new("java"));
    if project == Project::Jdk {
        compiler_flags.push("--module-source-path=source".to_owned());
        for module in BTreeSet::from_iter(planting.files.keys().map(|path| split_module(path).0)) {
            compiler_flags.push(format!("--patch-module={module}=source/{module}"));
            java.arg(format!("--patch-module={module}=classes/{module}"));
        }
        for path in planting.files.keys() {
            let class = class_name(path);
            let package = class.rsplit_once('.').unwrap_or_default().0;
            java.arg(format!("--add-opens={}/{package}=ALL-UNNAMED", split_module(path).0));
        }
        java.arg("--add-modules=ALL-SYSTEM");
    } else {
        let class_path = format!("classes:{}/*", libraries.join(project.name()).display());
        java.args(["-cp", &class_path]);
        compiler_flags.extend(["-cp".to_owned(), class_path]);
    }
    let compiled = compile(planting.files.keys().collect(), &compiler_flags, folder)?;
    let runs = |plant: &&Plant| compiled.contains(&plant.path);
    let mut requests = Vec::new();
    for plant in planting.plants.iter().filter(runs) {
        let class = class_name(&plant.path);
        requests.push(trial::request(plant, class.rsplit_once('.').unwrap_or_default().0));
        java.args((plant.kind == Kind::Precondition).then(|| format!("-ea:{class}")));
    }
    java.args(["-XX:TieredStopAtLevel=1", "-XX:-OmitStackTraceInFastThrow", "-Xmx1g", "-Djava.awt.headless=true"]);
    java.args(["-Djava.security.manager=allow", "Runner.java"]);
    let mut verdicts = trial::verdicts(&mut java, folder, &requests)?.into_iter();
    let verdict = |plant| runs(&plant).then(|| verdicts.next()).flatten().unwrap_or("does not compile".to_owned());
    Ok(planting.plants.iter().map(verdict).collect())
}

fn javac(folder: &Path) -> Command {
    let mut javac = Command::new("javac");
    javac.current_dir(folder).args(["-J-XX:TieredStopAtLevel=1", "-J-Duser.language=en"]);
    javac.args(["-encoding", "UTF-8", "-proc:none"]);
    javac
}

/// Leaves out the files with errors until the rest compiles, and gives that rest.
fn compile<'a>(mut paths: BTreeSet<&'a String>, flags: &[String], folder: &Path) -> Result<BTreeSet<&'a String>> {
    loop {
        let output = javac(folder)
            .args(["-nowarn", "-Xmaxerrs", "100000", "-XDshould-stop.ifError=FLOW", "-d", "classes"])
            .args(flags)
            .args(paths.iter().map(|path| format!("source/{path}")))
            .output()
            .context("cannot run javac")?;
        if output.status.success() {
            return Ok(paths);
        }
        let messages = String::from_utf8_lossy(&output.stderr);
        let errors = messages.lines().filter(|line| line.contains(": error: "));
        let faulty = BTreeSet::from_iter(errors.filter_map(|line| line.strip_prefix("source/")?.split(':').next()));
        let before = paths.len();
        paths.retain(|path| !faulty.contains(path.as_str()));
        ensure!(paths.len() < before && !paths.is_empty(), "javac failed:\n{messages}");
        faulty.iter().try_for_each(|path| fs::remove_file(folder.join("source").join(path)))?;
    }
}
