//! The report for people.

use crate::project::{CYCLE, Project, Run, STATE};

#[test]
fn a_finding_shows_its_source_its_steps_and_help() {
    let run = Project::mixed().run("java --in src").expect(0).prints("error[mutual-recursion]: ");
    let run = run.prints("[src/a/Cycle.java:8:9]").prints(" 8 │         second();").prints("·         ^^^^^^^^\n");
    let run = run.prints("void second() { first(); }").prints(" 1. ").prints("\n  help: ");
    assert_eq!(run.prints("Analyzed 3 files (19 lines) in ").prints(": 1 error, 1 note.\n").stderr, "");
}

#[test]
fn colour_is_for_terminals_and_no_color_wins() {
    let project = Project::mixed();
    let coloured = |variables: &[(&str, &str)]| {
        Run::of(project.command("java --in src").envs(variables.iter().copied())).stdout.contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn quiet_prints_only_errors() {
    let project = Project::mixed();
    let run = project.run("java --in src -q").expect(0);
    assert_eq!(run.stdout + &run.stderr, "");
    project.write("src/Bad.java", [0; 8]);
    assert_eq!(project.run("java --in src -q").expect(0).says("src/Bad.java: not analyzed").stdout, "");
}

#[test]
fn many_notes_are_counted_unless_verbose() {
    let project = Project::with(&[("src/Cycle.java", CYCLE)]);
    (0..11).for_each(|index| project.write(format!("src/S{index}.java"), format!("package p{index}; {STATE}")));
    let run = project.run("java --in src").prints("11 notes not listed (11 direct-state-access)").prints("error[");
    assert!(!run.stdout.contains("note["));
    assert_eq!(project.run("java --in src -v").stdout.matches("note[").count(), 11);
}

#[test]
fn a_syntax_error_gets_a_caret() {
    let run = Project::with(&[("a.eo", "[] > a\n  b ] > @\n")]).run("eo --in a.eo").expect(2);
    run.says("error: a.eo:2:5: not analyzed: ").says(" 2 │   b ] > @").says("   ·     ^\n");
}

#[cfg(unix)]
#[test]
fn control_characters_do_not_reach_the_terminal() {
    let source = CYCLE.replace("second();\n", "second(); // \x1b]0;title\x07 \u{9b}2J \u{202e}\n");
    let project = Project::with(&[("src/\x1b]0;\x07.java", &source), ("src/\x1b]1;\x07.java", "\0\0\0\0")]);
    for arguments in ["java --in src", "java --in src --concise", "java --in src --github", "java --in \x1b]2;\x07"] {
        let run = Run::of(project.command(arguments).env("CLICOLOR_FORCE", "1"));
        let all = run.stdout + &run.stderr;
        assert!(
            all.contains("␛]") && !all.contains("\x1b]") && !all.contains(['\x07', '\u{9b}', '\u{202e}']),
            "{all:?}"
        );
    }
}

#[test]
fn a_very_long_line_is_cut_around_the_finding() {
    let padding = format!("/*{}*/", "é".repeat(100_000));
    let source = CYCLE.replace("        second();", &format!("{padding}second();{padding}"));
    let run =
        Project::with(&[("A.java", &source)]).run("java --in .").prints("[A.java:8:100005]").prints("*/second();/*");
    assert!(run.stdout.len() < 3000);
}

#[test]
fn stats_gives_counts_and_the_time_of_each_phase() {
    Project::mixed()
        .run("java --in src --stats")
        .expect(0)
        .says("supertypes")
        .says(" s  parsing\n")
        .says(" s  analyzing\n");
}

#[test]
fn methods_whose_budget_ran_out_share_one_line() {
    let method =
        |name| format!("int {name}(int n) {{ {} if (n == 0) n = 0; return 1 / n; }}", "n = n * n + 7; ".repeat(3000));
    let project = Project::with(&[("Long.java", &format!("class Long {{ {} {} }}", method("a"), method("b")))]);
    let run = project.run("java Long.java").expect(0);
    assert_eq!(run.stderr, "warning: a budget ran out in 2 methods; --verbose names them\n");
    project.run("java Long.java -v").expect(0).says("`Long.a` was not analyzed in full").says("`Long.b`");
}
