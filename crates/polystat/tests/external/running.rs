//! Running the jar, and what is made of its output.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{EO, Machine, expect, files_under, runnable_jar};

const J2EO: &str = "java --j2eo tool.jar";

fn machine() -> Machine {
    let machine = Machine::new();
    machine.write("work/tool.jar", runnable_jar());
    machine
}

/// Waits for something that another process does.
fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let pause = |found: Option<T>| {
        found.or_else(|| {
            std::thread::sleep(Duration::from_millis(50));
            None
        })
    };
    (0..1_200).find_map(|_| pause(look())).expect("it did not happen within a minute")
}

fn kill(signal: &str, pid: &str) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{signal} {pid}")]).stderr(Stdio::null()).status().unwrap().success()
}

/// Waits until the stand-in that hung, and its own child, are gone or wait only to be reaped.
fn expect_no_children(machine: &Machine) {
    for pid in fs::read_to_string(machine.path("home/pids")).unwrap().split_whitespace() {
        let is_zombie = || fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| stat.contains(") Z"));
        eventually(|| (!kill("0", pid) || is_zombie()).then_some(()));
    }
}

#[test]
fn a_finding_is_reported_at_the_method_in_the_java_file() {
    let machine = machine();
    expect(machine.run(J2EO), 0, &["src/a b/Main.java:7:9: note[direct-state-access]"]);
    assert_eq!(files_under(&machine.path("work/src")).len(), 1);
}

#[test]
fn each_file_is_given_under_its_declared_package() {
    let machine = machine();
    machine.write("work/src/main/java/Deep.java", "package com.Acme.the_shop;\nclass Base {}\n");
    expect(machine.run(J2EO), 0, &["src/a b/Main.java:7:9"]);
    let given = fs::read_to_string(machine.path("home/given")).unwrap();
    assert_eq!(BTreeSet::from_iter(given.lines()), ["./Main.java", "./com/Acme/the_shop/Deep.java"].into());
}

#[test]
fn an_omitted_interface_or_enum_is_a_skipped_part() {
    let machine = machine();
    machine.write("work/src/Shape.java", "// OMITTED\ninterface Shape {}\n");
    machine
        .write("work/src/Mixed.java", "class Base {\n    enum Mode implements Runnable { ON }\n}\nrecord Pair() {}\n");
    let fragments = [
        "warning: src/Shape.java:2:11: j2eo left out the interface `Shape`",
        "warning: src/Mixed.java:2:10: j2eo left out the enum `Mode`",
        "warning: src/Mixed.java:4:8: j2eo left out the record `Pair`",
        "Analyzed 3 files",
    ];
    expect(machine.run(J2EO), 0, &fragments);
}

#[test]
fn a_placeholder_is_reported_at_its_method() {
    let machine = machine();
    machine.write("home/translation.eo", EO.replace("this.state > @", "try_block_placeholder > @"));
    expect(machine.run(J2EO), 0, &["src/a b/Main.java:7:9: not analyzed in full: j2eo wrote a placeholder for `try`"]);
}

#[test]
fn a_missing_jvm_is_named() {
    let machine = machine();
    fs::remove_file(machine.path("bin/java")).unwrap();
    expect(machine.run(J2EO), 2, &["needs a JVM", "--translator builtin"]);
}

#[test]
fn one_files_failure_does_not_cost_the_others() {
    for (word, cause) in [
        ("CRASH", "java.lang.StackOverflowError"),
        ("INVALID", "j2eo wrote invalid EO, at line 1"),
        ("GIVEUP", "j2eo could not translate it"),
        ("EMPTY", "j2eo translated none of it"),
    ] {
        let machine = machine();
        machine.write("work/src/Bad.java", format!("class {word} {{}}"));
        expect(machine.run(J2EO), 0, &["Bad.java", cause, "Main.java:7:"]);
    }
}

#[test]
fn a_hang_is_stopped() {
    let machine = machine();
    machine.write("work/src/Bad.java", "class HANG {}");
    expect(
        machine.run(&format!("{J2EO} --translator-timeout 3")),
        0,
        &["Bad.java", "time limit of 3 s", "Main.java:7:"],
    );
    expect_no_children(&machine);
}

#[test]
fn nothing_outlives_an_interrupt() {
    let machine = machine();
    machine.write("work/src/Bad.java", "class HANG {}");
    let mut command = machine.command(J2EO);
    // A test runner that was started in the background hands down ignored signals.
    let listen = || [libc::SIGINT, libc::SIGHUP].map(|signal| unsafe { libc::signal(signal, libc::SIG_DFL) });
    // SAFETY: `signal` may be called between fork and exec.
    let mut polystat = unsafe { command.pre_exec(move || Ok(_ = listen())) }.spawn().unwrap();
    eventually(|| machine.path("home/pids").exists().then_some(()));
    assert!(kill("INT", &polystat.id().to_string()));
    assert_eq!(polystat.wait().unwrap().code(), Some(130));
    expect_no_children(&machine);
    assert_eq!(fs::read_dir(machine.path("tmp")).unwrap().count(), 0);
}

#[test]
fn a_job_that_ignores_interrupts_still_ends_cleanly_when_terminated() {
    let machine = machine();
    machine.write("work/src/Bad.java", "class HANG {}");
    let mut command = machine.command(J2EO);
    // SAFETY: `signal` may be called between fork and exec.
    let mut polystat =
        unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_IGN))) }.spawn().unwrap();
    eventually(|| machine.path("home/pids").exists().then_some(()));
    assert!(kill("INT", &polystat.id().to_string()));
    std::thread::sleep(std::time::Duration::from_millis(300));
    assert_eq!(polystat.try_wait().unwrap(), None);
    assert!(kill("TERM", &polystat.id().to_string()));
    assert_eq!(polystat.wait().unwrap().code(), Some(130));
    expect_no_children(&machine);
}

#[test]
fn py2eo_is_downloaded_with_its_dependencies_and_its_limit_is_stated() {
    let machine = Machine::new();
    let path = "/org/polystat/py2eo/transpiler/0.23.0/transpiler-0.23.0-jar-with-dependencies.jar";
    machine.repository.publish(path, &runnable_jar());
    machine.write("work/src/good.py", "x = 1\n");
    machine.write("work/src/bad.py", "REFUSE = 1\n");
    let fragments = ["bad.py", "py2eo wrote no translation: Not Supported", "good.py", "the rules cannot see them"];
    expect(machine.run("python --translator external"), 0, &fragments);
}
