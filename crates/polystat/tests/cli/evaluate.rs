//! `dataize` and `test`, and the interpreter as an oracle for the findings in EO.

use std::fs;

use serde_json::Value;

use crate::project::{Project, repository, results, text};

const HELLO: &str = "[args...] > app\n  QQ.io.stdout > @\n    QQ.txt.sprintf \"Hello, %s!\\n\" (args.at 0)\n";

const TESTED: &str = "\
[n] > twice
  n.plus n > @

  (twice 2).eq 4 ++> doubles
  (twice 2).eq 5 ++> miscounts
  twice (number \"two\") --> refuses-a-string
  twice 2 --> refuses-a-number
  thrice 2 --> has-a-typo
  seq * ++> talks
    stdout \"so far so good\"
    false
";

#[test]
fn a_program_gets_its_arguments_and_its_output_is_all_that_is_printed() {
    let run = Project::with(&[("src/app.eo", HELLO)]).run("dataize app -5 --in src").expect(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("Hello, -5!\n", ""));
}

#[test]
fn the_value_is_printed_where_it_cannot_be_taken_for_output() {
    let project = Project::with(&[]);
    assert_eq!(project.pipe("dataize sum", "2.plus 3 > sum\n").expect(0).stdout, "5\n");
    let run = project.pipe("dataize a", "seq > a\n  QQ.io.stdout \"x\"\n  7\n").expect(0).says("`a` gives 7");
    assert_eq!(run.stdout, "x");
}

#[test]
fn a_program_reads_standard_input() {
    let project = Project::with(&[("a.eo", "[] > echo\n  stdout stdin.next-line > @\n")]);
    assert_eq!(project.pipe("dataize echo --in a.eo", "one\ntwo\n").expect(0).stdout, "one");
}

#[test]
fn a_failure_shows_the_stack_with_its_source_lines() {
    let project = Project::with(&[("a.eo", "[a b] > ratio\n  a.div b > @\n\n[] > app\n  ratio 1 0 > @\n")]);
    let stack =
        "division by zero\n  at a.eo:2, in ratio\n      a.div b > @\n  at a.eo:5, in app\n      ratio 1 0 > @\n";
    project.run("dataize app --in a.eo").expect(1).says(stack);
}

#[test]
fn wrong_usage_is_explained() {
    let project = Project::with(&[("a.eo", HELLO), ("b.eo", "[] > b\n  f (x\n")]);
    project.run("dataize ap --in a.eo").expect(2).says("no object `ap` in the input, which has app");
    project.run("dataize b --in b.eo").expect(2).says("b.eo:2:");
    project.run("dataize app --in a.eo --lib nowhere").expect(2).says("--lib").says("nowhere");
}

#[test]
fn each_limit_names_its_flag() {
    let endless = "[] > deep\n  1.plus deep > @\n\nTRUE.while TRUE > long\n";
    let project = Project::with(&[("a.eo", endless), ("b.eo", "malloc.of 100000000 I > large\n")]);
    project.run("dataize deep --in a.eo --max-depth 1000").expect(1).says("--max-depth").says("1.plus deep");
    project.run("dataize long --in a.eo --max-steps 1000").expect(1).says("--max-steps");
    project.run("dataize large --in b.eo --max-memory 16").expect(1).says("16 MiB; --max-memory");
}

#[test]
fn test_names_each_failure_and_ends_with_the_counts() {
    let run = Project::with(&[("twice.eo", TESTED)]).run("test --in twice.eo").expect(1);
    assert!(run.stdout.ends_with("\n2 passed, 4 failed\n"), "{}", run.stdout);
    run.prints("FAILED twice.miscounts: it must give true, but gives false\n  at twice.eo:5")
        .prints("FAILED twice.refuses-a-number: it must fail, but gives 4")
        .prints("FAILED twice.has-a-typo: there is no object `thrice`")
        .prints("printed: so far so good");
}

#[test]
fn a_file_that_cannot_be_read_fails_the_tests() {
    let project = Project::with(&[("src/a.eo", "[] > a\n  true ++> holds\n")]);
    assert_eq!(project.run("test --in src").expect(0).stdout, "1 passed, 0 failed\n");
    project.write("src/b.eo", "[] > b\n  f (x ++> holds\n");
    project.run("test --in src").expect(1).says("b.eo:2:").prints("1 passed, 1 failed");
}

#[test]
fn a_library_takes_the_place_of_ours_and_its_tests_do_not_run() {
    let project = Project::with(&[
        ("lib/bytes.eo", "[@] > bytes\n  [] > not /Q.bytes\n\n  T ++> would-fail\n"),
        ("lib/flipped.eo", "+package bytes\n\nb.not > [b] > flipped\n"),
        ("a.eo", "[] > a\n  FE-.flipped ++> uses-the-library\n  seq * --> lacks-ours\n"),
    ]);
    project.run("test --in a.eo --lib lib").expect(1).prints("no object `seq`").prints("1 passed, 1 failed");
}

#[test]
fn xmir_runs_as_its_source_does() {
    let project = Project::with(&[("src/app.eo", HELLO), ("src/twice.eo", TESTED)]);
    project.run("xmir --in src --out xmir").expect(0);
    project.run("dataize app you --in xmir").expect(0).prints("Hello, you!");
    project.run("test --in xmir").expect(1).prints("2 passed, 4 failed").prints("(twice 2).eq 5 ++> miscounts");
}

#[test]
fn analysis_runs_nothing() {
    let project = Project::with(&[("a.eo", "[] > app\n  QQ.io.stdout (QQ.txt.sprintf \"r%sn\" \"a\") > @\n")]);
    assert_eq!(project.run("dataize app --in a.eo").stdout, "ran");
    assert!(!project.run("eo --in a.eo").expect(0).stdout.contains("ran"));
}

/// Runs the method of a finding on its witness. A void that the witness leaves open gets 1.
fn replay(source: &str, dialect: &str, finding: &Value) -> String {
    let method = text(&finding["locations"][0]["logicalLocations"][0]["fullyQualifiedName"]);
    let (receiver, name) = method.rsplit_once('.').unwrap_or(("", method));
    let declaration = source.lines().find(|line| line.ends_with(&format!("] > {name}"))).unwrap();
    let witness = finding["properties"]["witness"].as_array().cloned().unwrap_or_default();
    let argument = |void: &str| match witness.iter().find(|part| part["name"] == void) {
        Some(part) => text(&part["value"]).to_owned(),
        None => if void == "self" { receiver } else { "1" }.to_owned(),
    };
    let voids = declaration.rsplit_once('[').unwrap().1.split_once(']').unwrap().0;
    let arguments: Vec<String> = voids.split_whitespace().map(argument).collect();
    let probe = format!("[] > probe\n  {method} {} > @\n", arguments.join(" "));
    let project = Project::with(&[("src/case.eo", source), ("src/probe.eo", &probe)]);
    // Only `auto` reads the comments inside a modern case, and then the probe follows the case.
    let flag = if dialect == "classic" { "--dialect classic" } else { "" };
    project.run(&format!("dataize probe --in src --max-depth 5000 {flag}")).stderr
}

#[test]
fn the_witness_of_a_finding_fails_when_it_is_run() {
    for (case, dialect, symptom, count) in [
        ("division-by-zero-classic", "classic", "division by zero", 1),
        ("division-by-zero-modern", "modern", "division by zero", 2),
        ("mutual-recursion-decoration", "classic", "depth limit", 1),
        ("mutual-recursion-modern", "modern", "depth limit", 1),
    ] {
        let source = fs::read_to_string(repository().join(format!("tests/cases/eo/{case}.eo"))).unwrap();
        let log = Project::with(&[("case.eo", &source)]).sarif("eo --in case.eo");
        let findings: Vec<_> = results(&log).iter().filter(|it| case.starts_with(text(&it["ruleId"]))).collect();
        assert_eq!(findings.len(), count, "{case}");
        for finding in findings {
            let said = replay(&source, dialect, finding);
            let line = &finding["locations"][0]["physicalLocation"]["region"]["startLine"];
            assert!(said.contains(symptom) && said.contains(&format!("case.eo:{line},")), "{case}: {said}");
        }
    }
}

/// Each shape of divisor under each guard, where all that can go wrong does so between -6 and 6.
#[test]
fn a_division_is_reported_exactly_where_some_run_fails() {
    let divisors = ["n", "n.minus 3", "n.plus 2", "(n.times 2).plus 1", "(n.times 2).minus 4", "n.div 5", "4"];
    let guards = ["TRUE", "n.gt 0", "n.gt 3", "n.lt -2", "(n.eq 3).not", "n.eq 2"];
    let cases: Vec<_> = divisors.iter().flat_map(|divisor| guards.map(|guard| (divisor, guard))).collect();
    let (mut source, mut probes) = (String::new(), String::from("* > probes\n"));
    for (index, (divisor, guard)) in cases.iter().enumerate() {
        source += &format!("[n] > f{index}\n  ({guard}).if (60.div ({divisor})) 0 > @\n");
        let calls: String = (-6..=6).map(|n| format!("(f{index} {n}) ")).collect();
        probes += &format!("  try (seq {calls}FALSE) TRUE TRUE\n");
    }
    let project = Project::with(&[("src/f.eo", &source), ("src/probes.eo", &probes)]);
    let printed = project.run("dataize probes --in src --dialect classic").expect(0).stdout;
    let fails: Vec<bool> = printed.trim().trim_matches(['[', ']']).split(", ").map(|word| word == "true").collect();
    assert!(fails.len() == cases.len() && fails.contains(&true) && fails.contains(&false), "{printed}");
    let found = project.findings("eo --in src/f.eo");
    for (index, case) in cases.iter().enumerate() {
        let reported = found.contains(&format!("division-by-zero src/f.eo:{}", 2 * index + 2));
        assert_eq!(reported, fails[index], "{case:?}");
    }
}
