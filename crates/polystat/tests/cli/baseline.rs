//! `--baseline`.

use std::fs;

use serde_json::{Value, json};

use crate::project::{CYCLE, Project, STATE, places, results, text};

fn with_baseline(project: Project) -> Project {
    project.run("java --in src --sarif --to file=base.sarif").expect(0);
    project
}

/// The places of the new findings.
fn new_findings(project: &Project) -> Vec<String> {
    let log = project.sarif("java --in src --baseline base.sarif");
    let states = results(&log).iter().map(|result| text(&result["baselineState"]));
    places(&log).into_iter().zip(states).filter(|(_, state)| *state != "unchanged").map(|(place, _)| place).collect()
}

#[test]
fn only_new_findings_are_listed_and_fail_the_run() {
    let project = with_baseline(Project::mixed());
    let check = || project.run("java --in src --baseline base.sarif --fail-on note");
    check().expect(0).prints("no new findings; 2 in the baseline.");
    project.write("src/New.java", format!("package fresh; {STATE}"));
    assert!(!check().expect(1).prints("1 new note; 2 in the baseline.").stdout.contains("error["));
    assert_eq!(new_findings(&project), ["direct-state-access src/New.java:6"]);
}

#[test]
fn a_finding_survives_moving_reformatting_and_renaming() {
    let project = with_baseline(Project::mixed());
    fs::remove_file(project.path("src/a/Cycle.java")).unwrap();
    let reformatted = format!("\n\n// moved\n{}", CYCLE.replace("()", " (\n)").replace("    ", "\t"));
    project.write("src/c/Renamed.java", &reformatted);
    assert_eq!(new_findings(&project), [""; 0]);
    // A public class cannot keep its name when its file changes its own.
    project.write("src/c/Renamed.java", reformatted.replace("Derived", "Renamed"));
    assert_eq!(new_findings(&project), [""; 0]);
}

#[test]
fn a_look_alike_is_new_even_when_the_old_finding_is_fixed() {
    let project = with_baseline(Project::mixed());
    project.write("src/a/Cycle.java", CYCLE.replace("Derived", "Another"));
    assert_eq!(new_findings(&project), ["mutual-recursion src/a/Cycle.java:8"]);
}

#[test]
fn of_two_copies_the_added_one_is_new() {
    let project = with_baseline(Project::with(&[("src/z/A.java", CYCLE)]));
    project.write("src/a/A.java", CYCLE);
    assert_eq!(new_findings(&project), ["mutual-recursion src/a/A.java:8"]);
}

#[test]
fn what_the_baseline_suppresses_stays_suppressed() {
    let project = with_baseline(Project::mixed());
    let mut log = project.json("base.sarif");
    log["runs"][0]["results"][0]["suppressions"] = json!([{ "kind": "external", "justification": "reviewed" }]);
    log["runs"][0]["results"][1]["suppressions"] = json!([{ "kind": "external", "status": "rejected" }]);
    project.write("base.sarif", log.to_string());
    for _ in 0..2 {
        project
            .run("java --in src --baseline base.sarif --sarif --to file=base.sarif")
            .expect(0)
            .prints("1 suppressed");
    }
    let marks: Value = results(&project.json("base.sarif")).iter().map(|it| it["suppressions"].clone()).collect();
    assert_eq!(marks, json!([[{ "kind": "external", "justification": "reviewed" }], []]));
}

#[test]
fn the_per_file_layout_is_a_baseline_too() {
    let project = Project::mixed();
    project.write("base.sarif", project.sarif("java --in src --sarif-layout per-file").to_string());
    assert_eq!(new_findings(&project), [""; 0]);
}

#[test]
fn a_damaged_baseline_is_an_error() {
    let project = with_baseline(Project::mixed());
    let good = project.read("base.sarif");
    for (damaged, message) in [
        ("", "not a whole SARIF log"),
        (&good[..good.len() / 2], "not a whole SARIF log"),
        ("{}", "missing field `runs`"),
        (&good.replace("\"results\"", "\"other\""), "missing field `results`"),
        ("{\"runs\": []}", "holds no run of Polystat"),
        (&good.replace("\"Polystat\"", "\"Other\""), "holds no run of Polystat"),
        (&good.replace("polystatCause/v", "polystatCause/v0."), "another version"),
    ] {
        project.write("base.sarif", damaged);
        project.run("java --in src --baseline base.sarif").expect(2).says("baseline base.sarif").says(message);
    }
    project.run("java --in src --baseline missing.sarif").expect(2).says("cannot use the baseline missing.sarif");
}
