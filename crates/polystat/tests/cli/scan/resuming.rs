//! What a scan does again, and what becomes of it when a repository or the scan itself goes wrong.

use std::process::Command;
use std::time::Duration;
use std::{env, fs, thread};

use super::{SCAN, commit, folders, logs};
use crate::project::{CLEAN, Project, Run, places};

/// The names of the repositories that a run has turned to, in their order, with or without the unchanged ones.
fn visited(run: &Run, with_unchanged: bool) -> Vec<&str> {
    let lines = run.stdout.lines().filter(|it| it.starts_with('[') && (with_unchanged || !it.contains("unchanged")));
    lines.map(|line| line.split(' ').nth(1).unwrap()).collect()
}

/// A scan whose git hangs on `file:///stuck`, once it has made the file `stuck`.
fn with_hanging_git(project: &Project, flags: &str) -> Command {
    let (mark, path) = (project.path("stuck"), env::var("PATH").unwrap());
    let hang = format!("case \"$*\" in *file:///stuck*) touch '{}'; exec sleep 600;; esac", mark.display());
    project.write("bin/git", format!("#!/bin/sh\n{hang}\nPATH='{path}' exec git \"$@\"\n"));
    project.shell("chmod +x bin/git; mkdir -p tmp").expect(0);
    let mut command = project.command(&format!("{SCAN} {flags}"));
    command.env("PATH", format!("{}:{path}", project.path("bin").display())).env("TMPDIR", project.path("tmp"));
    command
}

#[test]
fn only_what_has_changed_is_done_again() {
    let project = folders(&["plain", "cloned", "packed"]);
    project.shell("tar cf packed.tar packed").expect(0);
    project.write("list", format!("plain\n{}\npacked.tar", commit(&project, "cloned")));
    let done = |flags: &str| visited(&project.run(&format!("{SCAN} {flags}")).expect(0), false).join(" ");
    assert_eq!(done(""), "plain cloned packed");
    project.write("plain/README", "no source");
    project.write("cloned/Cycle.java", CLEAN);
    assert_eq!(done("--threads 1 --timeout 500"), "");

    commit(&project, "cloned");
    assert_eq!(done(""), "cloned");
    assert!(places(&project.json("out/cloned.sarif")).is_empty());
    project.write("plain/New.java", CLEAN);
    assert_eq!(done(""), "plain");
    project.write("plain/.polystat.conf", "polystat.confidence = high");
    assert_eq!(done(""), "plain");
    fs::remove_file(project.path("out/packed.sarif")).unwrap();
    assert_eq!(done(""), "packed");
    assert_eq!(done("--min-level note"), "plain cloned packed");

    project.write("all.conf", "polystat.excludeRules = [mutual-recursion]");
    assert_eq!(done("--config all.conf"), "plain cloned packed");
    assert!(places(&project.json("out/plain.sarif")).is_empty());
    project.write("all.conf", "polystat.excludeRules = [division-by-zero]");
    assert_eq!(done("--config all.conf"), "plain cloned packed");
}

#[test]
fn a_repository_that_vanishes_loses_its_log() {
    let project = folders(&["a", "b"]);
    project.run(SCAN).expect(0);
    fs::remove_dir_all(project.path("a")).unwrap();
    project.run(SCAN).expect(1).says("a was not analyzed");
    assert_eq!(logs(&project, "out"), ["b.sarif"]);
}

#[test]
fn after_a_kill_the_next_run_does_the_rest_and_clears_up() {
    let project = folders(&["a", "b"]);
    project.write("list", "a\nfile:///stuck\nb");
    let mut scan = with_hanging_git(&project, "").spawn().unwrap();
    while !project.path("stuck").exists() {
        assert!(scan.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    scan.kill().unwrap();
    scan.wait().unwrap();
    assert_eq!(fs::read_dir(project.path("tmp")).unwrap().count(), 1);

    let next = Run::of(project.command(SCAN).env("TMPDIR", project.path("tmp"))).expect(1);
    assert_eq!((visited(&next, true), visited(&next, false)), (vec!["b", "a", "stuck"], vec!["b", "stuck"]));
    assert_eq!(fs::read_dir(project.path("tmp")).unwrap().count(), 0);
}

#[test]
fn kills_at_many_moments_leave_the_results_of_one_run() {
    let project = folders(&["a", "b", "c", "d"]);
    project.run("scan list --no-detect --out whole").expect(0);
    for moment in 0..25 {
        let mut scan = project.command(SCAN).spawn().unwrap();
        thread::sleep(Duration::from_millis(moment * 7));
        scan.kill().unwrap();
        scan.wait().unwrap();
    }
    project.run(SCAN).expect(0);
    for name in logs(&project, "whole").iter().map(String::as_str).chain(["index.html"]) {
        assert_eq!(project.read(&format!("out/{name}")), project.read(&format!("whole/{name}")));
    }
}

#[test]
fn the_time_limit_stops_cleanly_and_nothing_waits_for_ever() {
    let project = folders(&["a", "b"]);
    project.run(&format!("{SCAN} --time-limit 0")).expect(0).says("the time is up").prints("2 not scanned yet");
    project.write("list", "file:///stuck\na\nb");
    Run::of(&mut with_hanging_git(&project, "--time-limit 2")).expect(0).says("3 of 3 left for the next run");
    assert!(project.read("out/index.html").contains("Not scanned yet"));
    assert_eq!(visited(&project.run(SCAN).expect(1), true), ["a", "b", "stuck"]);
}

#[test]
fn a_hang_costs_only_its_repository() {
    let project = folders(&["a", "pipe"]);
    // The walk waits for a writer of this pipe.
    project.shell("mkfifo pipe/.ignore").expect(0);
    project.write("list", "file:///stuck\npipe\na");
    let run = Run::of(&mut with_hanging_git(&project, "--timeout 8")).expect(1);
    run.says("stuck was not analyzed: fetching it did not end").says("pipe was not analyzed: its analysis did not end");
    assert_eq!(logs(&project, "out"), ["a.sarif"]);
}

#[test]
fn exhausted_memory_costs_only_its_repository() {
    let project = folders(&["a"]);
    // Each substitution doubles the text.
    let doubling = String::from_iter((0..40).map(|n| format!("v{} = ${{v{n}}}${{v{n}}}\n", n + 1)));
    project.write("greedy/.polystat.conf", format!("v0 = text\n{doubling}polystat.input = ${{v40}}"));
    project.write("list", "greedy\na");
    let run = project.run(&format!("{SCAN} --memory-limit 300 --threads 1 --timeout 60")).expect(1);
    run.says("greedy was not analyzed: its analysis needs more than 300 MiB");
    assert_eq!(logs(&project, "out"), ["a.sarif"]);
}
