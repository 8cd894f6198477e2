//! `polystat phi`.

use std::fs;

use crate::project::{Project, repository};

const FOLD: &str = "name: fold\npattern: 𝑒1.plus(𝑒2)\nresult: 𝑒\nwhere: [{meta: 𝑒, function: sum, args: [𝑒1, 𝑒2]}]\n";

fn project() -> Project {
    Project::with(&[
        ("sum.phi", "⟦ a ↦ 1.plus(2), b ↦ ⟦ c ↦ 3.plus(4), d ↦ ⟦ Δ ⤍ 2A- ⟧ ⟧ ⟧"),
        ("other.phi", "⟦ a ↦ 5 ⟧"),
        ("broken.phi", "⟦ a ↦\n⟧"),
        ("fold.yml", FOLD),
        ("grow.yml", "name: grow\npattern: ξ\nresult: ξ.a\nwhne: {}\n"),
    ])
}

#[test]
fn the_flags_choose_what_is_rewritten_and_shown() {
    let project = project();
    for (flags, expected) in [
        ("--hide=Q.b.d", "⟦ a ↦ 3, b ↦ ⟦ c ↦ 7 ⟧ ⟧"),
        ("--locator=Q.b --hide=Q.b.d", "⟦ a ↦ 1.plus( 2 ), b ↦ ⟦ c ↦ 7 ⟧ ⟧"),
        ("--show=Q.b.c", "⟦ b ↦ ⟦ c ↦ 7 ⟧ ⟧"),
        ("--focus=Q.a --sequence --must=1 --pin=0.0.109", "1.plus( 2 )\n3"),
    ] {
        let run = project.run(&format!("phi rewrite sum.phi --rule=fold.yml --sweet {flags}")).expect(0);
        assert_eq!((run.stdout.trim_end(), &*run.stderr), (expected, ""));
    }
}

#[test]
fn metrics_of_a_rewrite_go_to_standard_error() {
    let run = project().run("phi rewrite sum.phi --rule=fold.yml --metrics --sweet --focus=Q.a").expect(0);
    let rows: Vec<Vec<_>> = run.stderr.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        rows[1..],
        [["formations", "3", "3"], ["dataless", "1", "1"], ["applications", "2", "0"], ["dispatches", "2", "0"]]
    );
    assert_eq!(run.stdout, "3\n");
}

#[test]
fn a_failure_is_status_one_with_a_message_and_no_output() {
    let project = project();
    for (arguments, message) in [
        ("rewrite broken.phi", "broken.phi: line 2, column 1: expected an expression"),
        ("rewrite absent.phi", "cannot read absent.phi"),
        ("rewrite sum.phi --rule=sum.phi", "sum.phi: a rule is a mapping"),
        ("rewrite sum.phi --max-depth=-1", "--max-depth takes a whole number"),
        ("rewrite sum.phi --must=1", "--must=1 is not met"),
        ("rewrite sum.phi --focus=Q.z", "no object at `Φ.z`"),
        ("rewrite sum.phi --hide=a", "not a path"),
        ("rewrite sum.phi --input=latex", "--input takes"),
        ("rewrite sum.phi --output=xmir", "one named object"),
        ("rewrite sum.phi --pin=0.0.1", "follows phino"),
        ("rewrite other.phi --in-place --output=xmir", "one result in φ"),
        ("dataize sum.phi", "has no data"),
        ("match sum.phi --pattern=Q.z", "nothing matches"),
        ("match sum.phi --pattern=Q --when=odd(1)", "--when: `odd` is not a condition"),
        ("merge sum.phi other.phi", "other.phi: `Φ.a` already has another value"),
        ("merge", "name the files"),
        ("metrics sum.phi --bindings-path=a", "not a formation"),
    ] {
        assert_eq!(project.run(&format!("phi {arguments}")).expect(1).says(message).stdout, "");
    }
}

#[test]
fn rules_that_do_not_end_fail_unless_the_limit_is_the_users_own() {
    let project = project();
    let run = project.pipe("phi rewrite --rule=grow.yml", "ξ").expect(1).says("rule `grow` still applies");
    assert_eq!(run.says("`whne` is not a key").stdout, "");
    let run = project.pipe("phi rewrite --rule=grow.yml --max-depth=2 --max-cycles=2", "ξ").expect(0);
    assert_eq!(run.says("warning: standard input: rule `grow` still applies").stdout, "ξ.a.a.a.a\n");
}

#[test]
fn a_file_is_replaced_only_by_a_whole_result() {
    let project = project();
    let (before, names) = (project.read("sum.phi"), project.names(""));
    project.run("phi rewrite sum.phi --in-place --rule=fold.yml --must=2").expect(1);
    assert_eq!(project.read("sum.phi"), before);
    project.run("phi rewrite sum.phi --in-place --rule=fold.yml --sweet").expect(0);
    assert!(project.read("sum.phi").starts_with("⟦ a ↦ 3, b ↦ ⟦ c ↦ 7,"));
    assert_eq!(project.names(""), names);
}

#[test]
fn java_python_and_eo_are_shown_as_phi() {
    let project = Project::with(&[
        ("A.java", "class A { int half(int y) { return y / 2; } }"),
        ("a.py", "def half(y):\n    return y // 2\n"),
    ]);
    for (language, file) in [("java", "A.java"), ("python", "a.py")] {
        let xml = project.run(&format!("xmir {language} --in {file}")).expect(0).stdout;
        let phi = project.pipe("phi rewrite --sweet --flat", &xml).expect(0).prints("( y, 2 )").stdout;
        project.write("a.eo", project.run(&format!("translate {language} --in {file}")).expect(0).stdout);
        assert_eq!(project.run("phi rewrite a.eo --sweet --flat").expect(0).stdout, phi);
        assert_eq!(project.run("phi metrics a.eo").expect(0).json(), project.pipe("phi metrics", &phi).json());
    }
}

/// In a `console` block, `$ cat FILE` shows a file that later commands use.
#[cfg(unix)]
#[test]
fn the_sessions_in_the_manual_are_real() {
    let (project, page) = (Project::with(&[]), fs::read_to_string(repository().join("docs/phi.md")).unwrap());
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(steps.len() > 5);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        match command.strip_prefix("cat ") {
            Some(file) => project.write(file, shown),
            None => assert_eq!(project.shell(&format!("{command} 2>&1")).stdout.trim_end(), shown.trim_end()),
        }
    }
}
