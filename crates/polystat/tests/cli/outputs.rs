//! What is written where, and what is never destroyed.

use std::fs;

use crate::project::{CLEAN, CYCLE, Project, Run, places, results};

#[test]
fn a_folder_gets_a_log_for_every_source_file() {
    let project = Project::mixed();
    project.run("java --in src --sarif --to dir=out").expect(0);
    assert_eq!(project.names("out/sarif"), [".polystat-files", "Clean.sarif", "a/Cycle.sarif", "b/State.sarif"]);
    assert_eq!(places(&project.json("out/sarif/a/Cycle.sarif")), ["mutual-recursion src/a/Cycle.java:8"]);
    assert_eq!(places(&project.json("out/sarif/Clean.sarif")), [""; 0]);
}

#[test]
fn a_target_without_a_format_gets_a_warning_and_no_file() {
    let project = Project::mixed();
    project
        .run("java --in src --to dir=out --to file=x")
        .expect(0)
        .says("warning: no file is written")
        .prints("1 error");
    assert!(!project.path("out").exists() && !project.path("x").exists());
}

#[test]
fn two_formats_share_the_targets() {
    let project = Project::mixed();
    project.run("java --in src --sarif --html --to file=new/r.html --to file=r.json --to dir=out").expect(0);
    assert!(project.read("new/r.html").starts_with("<!doctype html>"));
    assert_eq!(project.read("out/html/index.html"), project.read("new/r.html"));
    assert_eq!(results(&project.json("r.json")).len(), 2);
}

#[test]
fn writing_into_the_users_own_folder_destroys_nothing() {
    let project = Project::mixed();
    for path in
        ["notes.txt", "sarif/mine.sarif", "sarif/src/a/keep", "eo/mine.eo", "eo/src/Clean.eo", "xmir/x", "stdin/x"]
    {
        project.write(path, "mine");
    }
    let before = project.files("");
    for _ in 0..2 {
        project.run("java --in . --sarif --to dir=. --tmp .").expect(0).says("eo/src/Clean.eo is not overwritten");
    }
    project.pipe("java --sarif --to dir=. --tmp .", CLEAN).expect(0);
    let after = project.files("");
    assert!(before.iter().all(|(path, content)| after.get(path) == Some(content)));
}

#[test]
fn a_users_file_in_the_way_fails_the_run_and_stays() {
    let project = Project::mixed();
    project.write("out/sarif/Clean.sarif", "mine");
    project.run("java --in src --sarif --to dir=out").expect(2).says("out/sarif/Clean.sarif is not overwritten");
    assert_eq!(project.read("out/sarif/Clean.sarif"), "mine");
    assert!(project.path("out/sarif/a/Cycle.sarif").exists());
}

#[test]
fn only_our_own_unedited_files_are_replaced_or_removed() {
    let project = Project::mixed();
    project.run("java --in src --sarif --to dir=out").expect(0);
    project.write("out/sarif/copy.sarif", project.read("out/sarif/a/Cycle.sarif"));
    project.write("out/sarif/b/State.sarif", "edited");
    fs::remove_dir_all(project.path("src")).unwrap();
    project.write("src/Clean.java", CYCLE);
    project.run("java --in src --sarif --to dir=out").expect(0);
    assert_eq!(project.names("out/sarif"), [".polystat-files", "Clean.sarif", "b/State.sarif", "copy.sarif"]);
    assert_eq!(results(&project.json("out/sarif/Clean.sarif")).len(), 1);
    assert!(!project.path("out/sarif/a").exists());
}

#[test]
fn a_manifest_cannot_name_files_outside_its_folder() {
    let project = Project::mixed();
    project.run("java --in src --sarif --to dir=out").expect(0);
    project.write("out/kept.sarif", project.read("out/sarif/Clean.sarif"));
    let manifest = project.read("out/sarif/.polystat-files");
    let line = manifest.lines().find(|line| line.ends_with(" Clean.sarif")).unwrap();
    project.write("out/sarif/.polystat-files", format!("{manifest}{}\n", line.replace("Clean", "../kept")));
    project.run("java --in src --sarif --to dir=out").expect(0);
    assert!(project.path("out/kept.sarif").exists());
}

#[test]
fn a_named_file_is_replaced_unless_it_is_source_or_config() {
    let project = Project::mixed();
    project.write("out.sarif", "old");
    project.write(".polystat.conf", "polystat.lang = java");
    project.run("java --in src --sarif --to file=out.sarif").expect(0);
    assert_eq!(results(&project.json("out.sarif")).len(), 2);
    let before = project.files("");
    for target in ["file=src/Clean.java", "file=.polystat.conf", "file=src", "dir=out.sarif", "file=out.sarif/x"] {
        project.run(&format!("java --in src --sarif --to {target}")).expect(2).says(&target[5..]);
    }
    assert_eq!(project.files(""), before);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let project = Project::mixed();
    project.write("out/log.sarif", "old");
    // A cap on the size of files fails a write as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 1; polystat java --in src --sarif --to file=out/log.sarif --to dir=out";
    project
        .shell(script)
        .expect(2)
        .says("cannot write out/log.sarif")
        .says("cannot write out/sarif/")
        .prints("1 error");
    assert_eq!(project.names("out"), ["log.sarif", "sarif/.polystat-files"]);
    assert_eq!(project.read("out/log.sarif"), "old");
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_link_as_target_stays_what_it_is() {
    let project = Project::mixed();
    let script = "mkfifo pipe; touch real; ln -s real link; cat pipe > piped &
                  polystat java --in src --sarif --to file=pipe --to file=link; wait; test -p pipe -a -L link";
    project.shell(script).expect(0);
    assert_eq!([results(&project.json("piped")).len(), results(&project.json("real")).len()], [2, 2]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = Project::mixed();
    for (arguments, status) in [("list", 0), ("java --in src --sarif", 0), ("java --in src --fail-on error", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(project.command(arguments).stdout(writer)).expect(status);
        assert!(!run.stderr.contains("error:"), "{}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_whole_files_that_the_next_run_knows() {
    let project = Project::with(&[]);
    (0..3000).for_each(|index| project.write(format!("src/{index}.eo"), format!("[] > a{index}\n")));
    let mut child = project.command("eo --in src --sarif --to dir=out").spawn().unwrap();
    while !project.path("out/sarif/0.sarif").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    project.shell(&format!("kill -TERM {} || true", child.id()));
    child.wait().unwrap();
    for name in project.names("out/sarif").iter().filter(|name| *name != ".polystat-files") {
        assert!(name.ends_with(".sarif") && results(&project.json(&format!("out/sarif/{name}"))).is_empty(), "{name}");
    }
    project.run("eo --in src/7.eo --sarif --to dir=out").expect(0);
    assert_eq!(project.names("out/sarif"), [".polystat-files", "7.sarif"]);
}
