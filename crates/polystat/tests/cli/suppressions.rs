//! `polystat:ignore` comments.

use serde_json::{Value, json};

use crate::project::{CYCLE, EO_DIVISION, Project, notifications, results};

const COMMENT: &str = "// polystat:ignore[mutual-recursion] never called";

fn log_of(source: &str) -> Value {
    Project::with(&[("A.java", source)]).sarif("java --in A.java")
}

/// `CYCLE` with `text` before the first occurrence of `anchor`.
fn before(anchor: &str, text: &str) -> String {
    CYCLE.replacen(anchor, &format!("{text}{anchor}"), 1)
}

#[test]
fn a_comment_covers_its_line_the_next_one_or_the_declaration_below() {
    for source in [
        before("\n    }\n}", &format!(" {COMMENT}")),
        before("        second", &format!("{COMMENT}\n")),
        before("        second", &format!("{COMMENT}\n// and more words\n\n")),
        before("second();\n", "/* polystat:ignore[liskov-principle] no polystat:ignore[mutualrec]: never called */"),
        before("    @Override", &format!("{COMMENT}\n")),
        before("    @Override", "/**\n * polystat:ignore[mutualrec] never called\n */\n"),
        before("    void first() {\n", &format!("@Note({{\n\"a\"}})\n{COMMENT}\n")),
        before("class Derived", &format!("{COMMENT}\n")),
    ] {
        let expected = json!([{ "kind": "inSource", "justification": "never called" }]);
        assert_eq!(results(&log_of(&source))[0]["suppressions"], expected, "{source}");
    }
}

#[test]
fn a_comment_elsewhere_or_for_another_rule_is_unused() {
    for source in [
        before("class Base", &format!("{COMMENT}\n")),
        before("        second", &format!("{COMMENT}\nint other = 0;\n")),
        before("    @Override", &format!("int other; {COMMENT}\n")),
        before("        second", "// polystat:ignore[liskov] another rule\n"),
    ] {
        let log = log_of(&source);
        assert_eq!(results(&log)[0]["suppressions"], Value::Null, "{source}");
        assert!(notifications(&log)[0].starts_with("warning A.java: unused suppression"), "{source}");
    }
}

#[test]
fn a_string_is_no_comment() {
    let log = log_of(&before("        second", &format!("String s = \"{COMMENT}\";\n")));
    assert_eq!((&results(&log)[0]["suppressions"], notifications(&log).len()), (&Value::Null, 0));
}

#[test]
fn a_malformed_comment_is_reported() {
    let project = Project::with(&[("A.java", "// polystat:ignore\n// polystat:ignore[liskof]\nclass A {}")]);
    let run =
        project.run("java --in A.java").expect(0).says("A.java:1:4: this suppresses nothing; write polystat:ignore[");
    run.says("A.java:2:4: this suppresses nothing: unknown rule `liskof`; the nearest is `liskov`");
}

#[test]
fn a_comment_is_not_unused_when_its_rule_did_not_run() {
    let project = Project::with(&[("A.java", &format!("{COMMENT}\nclass A {{}}"))]);
    assert_eq!(notifications(&project.sarif("java --in . --exclude mutualrec")), [""; 0]);
}

#[test]
fn a_suppressed_finding_is_counted_and_does_not_fail_the_run() {
    let source = format!("# polystat:ignore[division-by-zero, liskov] callers check\n{EO_DIVISION}");
    let run = Project::with(&[("a.eo", &source)]).run("eo --in . --fail-on note");
    run.expect(0).prints("no findings; 1 suppressed.");
}

#[test]
fn a_python_comment_above_the_decorators_covers_the_method_alone() {
    let source = "class A:
    # polystat:ignore[division-by-zero] on purpose
    @staticmethod
    def crash():
        print('#')
        return 1 // 0

    def other(self):
        return 2 // 0
";
    let run =
        Project::with(&[("a.py", source)]).run("python --in . --concise").expect(0).says("1 error; 1 suppressed.");
    assert!(run.stdout.starts_with("a.py:9:"), "{}", run.stdout);
}
