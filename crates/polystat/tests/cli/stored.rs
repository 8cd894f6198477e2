//! What users stored with an earlier release still opens. That release wrote the baseline, the models and `out` in
//! `tests/stored/version-1`, so they must never be made again.

use std::fs;

use crate::project::{Project, notifications, places, repository, results, text};

fn version_1() -> Project {
    let (project, folder) = (Project::with(&[]), repository().join("crates/polystat/tests/stored/version-1"));
    let mut pending = vec![folder.clone()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            project.write(path.strip_prefix(&folder).unwrap(), fs::read(&path).unwrap());
        }
    }
    project
}

#[test]
fn the_config_the_models_and_the_comments_of_version_1_hold_and_its_baseline_matches() {
    let project = version_1();
    project.run("").expect(0);
    let (old, new) = (project.json("baseline.sarif"), project.json("new.sarif"));
    assert_eq!(places(&new), places(&old));
    assert!(places(&new).contains(&"mutual-recursion src/Shop.java:2".to_owned()), "this one needs the model");
    assert!(results(&new).iter().all(|result| text(&result["baselineState"]) == "unchanged"));
    assert_eq!(results(&new).iter().filter(|result| result["suppressions"][0].is_object()).count(), 1);
    assert_eq!(notifications(&new), [""; 0]);
}

#[test]
fn a_folder_that_version_1_wrote_is_known_as_ours() {
    let project = version_1();
    let before = project.read("out/sarif/Shop.sarif");
    project.run("").expect(0);
    assert_ne!(project.read("out/sarif/Shop.sarif"), before);
}
