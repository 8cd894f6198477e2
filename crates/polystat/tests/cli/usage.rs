//! Commands, the choice of rules, and exit statuses.

use polystat_driver::options::Options;
use polystat_driver::rules::Catalog;
use polystat_rules::RULES;

use crate::project::{CLEAN, EO_DIVISION, Project, results, text};

const ERROR: &str = "mutual-recursion src/a/Cycle.java:8";
const NOTE: &str = "direct-state-access src/b/State.java:6";

#[test]
fn list_names_every_rule_and_alias() {
    let run = Project::with(&[]).run("list").expect(0).prints("mutual-recursion (mutualrec)");
    let listed: Vec<_> = run.stdout.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(listed, Catalog::new(&Options::default()).rules.iter().map(|rule| rule.text.id).collect::<Vec<_>>());
}

#[test]
fn rules_are_chosen_by_id_or_alias() {
    let project = Project::mixed();
    assert_eq!(project.findings("java --in src"), [ERROR, NOTE]);
    assert_eq!(project.findings("java --in src --include mutualrec --include liskov"), [ERROR]);
    assert_eq!(project.findings("java --in src --include mutualrec direct-state-access"), [ERROR, NOTE]);
    assert_eq!(project.findings("java --in src --exclude liskov,mutual-recursion"), [NOTE]);
}

#[test]
fn an_unknown_rule_is_an_error_to_include_and_a_warning_to_exclude() {
    let project = Project::mixed();
    let message = "unknown rule `mutual-recusion`; the nearest is `mutual-recursion`";
    project.run("java --in src --include mutual-recusion").expect(2).says(&format!("error: {message}"));
    project.run("java --in src --exclude mutual-recusion").expect(0).says(&format!("warning: {message}"));
}

#[test]
fn fail_on_counts_its_level_and_higher_ones() {
    let project = Project::mixed();
    project.run("java --in src").expect(0);
    project.run("java --in src --fail-on warning").expect(1);
    project.run("java --in src/b --fail-on warning").expect(0);
    project.run("java --in src/b --fail-on note").expect(1);
}

#[test]
fn low_confidence_is_hidden_unless_asked_for() {
    let project = Project::with(&[("A.java", "public class A { public int share(int n) { return 100 / n; } }")]);
    assert_eq!(project.findings("java --in A.java"), [""; 0]);
    let log = project.sarif("java --in A.java --confidence low");
    assert_eq!(results(&log)[0]["properties"]["confidence"], "low");
}

#[test]
fn wrong_usage_exits_with_2_and_says_what_is_wrong() {
    let project = Project::with(&[("src/Clean.java", CLEAN), ("a.eo", EO_DIVISION)]);
    let all_rules = RULES.iter().map(|rule| rule.text.id).collect::<Vec<_>>().join(",");
    for (arguments, message) in [
        ("", "no language is named"),
        ("java", "standard input is empty"),
        ("java --in nowhere", "cannot read nowhere"),
        ("eo --in src", "src has no .eo file"),
        ("java --in a.eo", "a.eo is for `polystat eo`"),
        ("java --in src --include liskov --exclude mutualrec", "cannot be used with"),
        ("java --in src --to out", "expected console, file=PATH or dir=PATH"),
        ("java --in src --to dir=", "a path has to follow"),
        ("java --in src --ignore [a", "invalid path pattern"),
        ("java --in src --sarif --html", "standard output takes one format"),
        ("java --in src --sarif --html --to file=x", "need a file each"),
        ("--sarif java --in src", "--sarif has to come after the command `java`"),
        ("--config nowhere.conf", "config file nowhere.conf"),
        ("explain liskof", "the nearest is `liskov`"),
        (&format!("java --in src --exclude {all_rules}"), "every rule is excluded"),
    ] {
        assert_eq!(project.run(arguments).expect(2).says(message).stdout, "", "{arguments}");
    }
}

#[test]
fn each_rule_reports_its_faulty_example_and_not_its_fixed_one() {
    for rule in Catalog::new(&Options::default()).rules.iter().map(|rule| &rule.text) {
        let file = if rule.language == "java" { "Example.java" } else { "example.py" };
        let command = format!("{} --in {file} --include {}", rule.language, rule.id);
        let project = Project::with(&[(file, rule.faulty)]);
        assert_ne!(project.findings(&command), [""; 0], "{}", rule.id);
        assert_eq!(Project::with(&[(file, rule.fixed)]).findings(&command), [""; 0], "{}", rule.id);
        let explanation = project.run(&format!("explain {}", rule.id)).expect(0).prints(rule.summary).stdout;
        assert!(rule.faulty.lines().chain(rule.fixed.lines()).all(|line| explanation.contains(line.trim())));
    }
}

#[test]
fn the_samples_show_each_rule_once() {
    for language in ["java", "python"] {
        let log = Project::samples().sarif(&format!("{language} --in samples/{language}"));
        let mut found: Vec<_> = results(&log).iter().map(|result| text(&result["ruleId"])).collect();
        let applies =
            RULES.iter().map(|rule| &rule.text).filter(|rule| language == "python" || rule.language == language);
        let mut rules: Vec<_> = applies.map(|rule| rule.id).collect();
        found.sort();
        rules.sort();
        assert_eq!(found, rules);
    }
}

#[test]
fn a_printed_translation_gives_the_same_findings() {
    let project = Project::samples();
    let stream = "class Sink extends java.io.OutputStream { public void write(int b) throws java.io.IOException {\
                  write(new byte[] {1}); } }";
    project.write("samples/java/Sink.java", stream);
    let essence = |arguments| {
        let log = project.sarif(arguments);
        let parts = ["/ruleId", "/message", "/properties", "/locations/0/logicalLocations"];
        let essence = |result: &serde_json::Value| parts.map(|part| result.pointer(part).unwrap().to_string());
        let mut all: Vec<_> = results(&log).iter().map(essence).collect();
        all.sort();
        all
    };
    let from_java = essence("java --in samples/java --tmp tmp");
    let of_java = RULES.iter().filter(|rule| rule.text.language == "java");
    assert_eq!(from_java.len(), of_java.count() + 1, "the cycle through the JDK's model counts too");
    assert_eq!(essence("eo --in tmp/eo"), from_java);
}

#[test]
fn a_users_model_stands_in_for_absent_source() {
    let base = "package lib; public class Base { public void first() {} public void second() { first(); } }";
    let derived = "class Derived extends lib.Base { public void first() { second(); } }";
    let project = Project::with(&[("lib/Base.java", base), ("src/Derived.java", derived)]);
    project.run("java --in lib --tmp models").expect(0);
    assert_eq!(project.findings("java --in src"), [""; 0]);
    assert_eq!(project.findings("java --in src --models models/eo"), ["mutual-recursion src/Derived.java:1"]);
    project.write("models/eo/broken.eo", "[] > a\n  ]]\n");
    project.run("java --in src --models models/eo").expect(2).says("cannot load the models: models/eo/broken.eo:2");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "fish", "zsh", "powershell"] {
        Project::with(&[]).run(&format!("completions {shell}")).expect(0).prints("sarif-layout");
    }
}
