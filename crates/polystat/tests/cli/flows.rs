//! Rules that a config file writes.

use crate::project::{Project, results};

const RULE: &str = r#"
polystat.flows.plain-audit {
  level = warning
  message = "form text reaches the audit log"
  sources = ["shop.Form.field"]
  sinks = ["shop.Audit.write"]
  sanitizers = ["shop.Text.clean"]
}"#;

const LIBRARY: &str = "package shop;
class Form { String field(String name) { return name; } }
class Audit { void write(String line) {} }
class Text { static String clean(String text) { return text.trim(); } }
";

/// `write` gets the text on lines 5 and 7.
const USE: &str = "package shop;
class Order {
    static class Loud extends Audit { @Override void write(String line) {} }
    void save(Form form, Audit audit, Loud loud) {
        audit.write(\"name \" + form.field(\"name\"));
        audit.write(Text.clean(form.field(\"name\")));
        loud.write(form.field(\"name\"));
        audit.write(\"saved\");
    }
}
";
const FOUND: [&str; 2] = ["plain-audit Order.java:5", "plain-audit Order.java:7"];

fn project() -> Project {
    Project::with(&[(".polystat.conf", RULE), ("Order.java", USE), ("Library.java", LIBRARY)])
}

#[test]
fn an_entry_covers_overrides_with_or_without_the_library() {
    assert_eq!(project().findings("java --in ."), FOUND);
    assert_eq!(project().findings("java --in Order.java"), FOUND);
}

#[test]
fn the_same_holds_in_python() {
    let library = "class Form:\n    def field(self, name): return name\nclass Audit:\n    def write(self, line): pass\n\
                   class Text:\n    @staticmethod\n    def clean(text): return text\n";
    let source = "from shop import Audit, Form, Text\nclass Loud(Audit):\n    def write(self, line): pass\n\
                  def save(form: Form):\n    audit = Audit()\n    audit.write(form.field('a'))\n    \
                  audit.write(Text.clean(form.field('a')))\n    Loud().write(line=form.field('a'))\n";
    let project = Project::with(&[(".polystat.conf", RULE), ("order.py", source), ("shop.py", library)]);
    for input in [".", "order.py"] {
        assert_eq!(
            project.findings(&format!("python --in {input}")),
            ["plain-audit order.py:6", "plain-audit order.py:8"]
        );
    }
}

#[test]
fn a_written_rule_works_wherever_a_built_in_one_does() {
    let project = project();
    project.run("list").expect(0).prints("plain-audit").prints("form text reaches the audit log");
    project.run("explain plain-audit").expect(0).prints("`shop.Form.field`").prints("Highest level: warning");
    assert_eq!(project.findings("java --in . --include plain-audit"), FOUND);
    assert_eq!(project.findings("java --in . --exclude plain-audit"), [""; 0]);
    project.run("java --in . --sarif --to file=known.sarif").expect(0);
    project.run("check --no-detect").expect(1);
    project.run("check --no-detect --baseline known.sarif").expect(0);
    project.write(".polystat.conf", format!("{RULE}\npolystat.levels.plain-audit = error"));
    project.write(
        "Order.java",
        USE.replace(
            "loud.write(form.field(\"name\"));",
            "loud.write(form.field(\"name\")); // polystat:ignore[plain-audit] ours",
        ),
    );
    let log = project.sarif("java --in .");
    assert_eq!(results(&log)[0]["level"], "error");
    assert_eq!(results(&log)[1]["suppressions"][0]["justification"], "ours");
}

#[test]
fn an_edit_of_the_rule_is_not_hidden_by_the_cache() {
    let project = project();
    assert_eq!(project.findings("java --in ."), FOUND);
    project.write(".polystat.conf", RULE.replace("shop.Text.clean", "shop.Form.field"));
    assert_eq!(project.findings("java --in ."), [""; 0]);
}

#[test]
fn sinks_alone_ban_calls_and_rules_are_shared_by_include() {
    let source =
        "class Main { void stop() {\nSystem.gc();\nThread.currentThread().stop();\nstop();\nSystem.exit(1); } }";
    let project = Project::with(&[
        (
            "rules/bans.conf",
            r#"polystat.flows.no-tricks.sinks = ["java.lang.System.{gc,exit}", "java.lang.Thread.st*p"]"#,
        ),
        (".polystat.conf", r#"include "rules/bans.conf""#),
        ("Main.java", source),
    ]);
    let found = project.findings("java --in Main.java --include no-tricks");
    assert_eq!(found, ["no-tricks Main.java:2", "no-tricks Main.java:3", "no-tricks Main.java:5"]);
    let log = project.sarif("java --in Main.java --include no-tricks");
    assert_eq!(results(&log)[0]["properties"]["groundRow"], "banned-call");
}

#[test]
fn an_entry_may_name_an_argument() {
    let rule = r#"polystat.flows.topic {
      sources = [{ name = "app.Handler.handle", argument = body }]
      sinks = [{ name = "bus.publish", argument = [0, topic] }]
    }"#;
    let source = "import bus\nclass Handler:\n    def handle(self, sender, body): pass\nclass Own(Handler):\n    \
                  def handle(self, sender, body):\n        bus.publish(sender, body)\n        bus.publish(body, sender)\n        \
                  bus.publish(topic=body)\n";
    let project = Project::with(&[(".polystat.conf", rule), ("app.py", source)]);
    assert_eq!(project.findings("python --in ."), ["topic app.py:7", "topic app.py:8"]);
}

#[test]
fn a_flow_in_a_test_is_a_note() {
    let project = Project::with(&[
        (".polystat.conf", RULE),
        ("src/test/java/Order.java", USE),
        ("Other.java", &USE.replace("Order", "Other")),
    ]);
    let log = project.sarif("java --in .");
    let rows =
        Vec::from_iter(results(&log).iter().map(|it| format!("{} {}", it["level"], it["properties"]["groundRow"])));
    assert_eq!([&*rows[0], &*rows[2]], [r#""warning" "unbroken-flow""#, r#""note" "flow-in-a-test""#]);
}

#[test]
fn an_entry_that_matches_nothing_in_any_language_gets_the_nearest_name() {
    let project = project();
    project.write("other.py", "print(1)\n");
    assert!(!project.run("check --no-detect").stderr.contains("matches nothing"));
    project.write(".polystat.conf", RULE.replace("Audit.write", "Audit.wirte").replace("shop.Text", "Text"));
    let run = project.run("java --in .").expect(0);
    run.says(
        "the sink `shop.Audit.wirte` of the rule plain-audit matches nothing; the nearest name is `shop.Audit.write`",
    )
    .says("the sanitizer `Text.clean` of the rule plain-audit matches nothing; the nearest name is `shop.Text.clean`");
}

#[test]
fn a_faulty_rule_is_refused_with_its_cause() {
    for (rule, cause) in [
        ("a { sources = [x] }", "has a rule `a` that has no sinks"),
        ("a { sink = [x] }", "unknown key `sink`; the nearest is `sinks`"),
        ("a { sinks = [x], level = fatal }", "must be one of note, warning, error"),
        ("a { sinks = [\"x.{y\"] }", "has braces that do not pair up"),
        ("a { sinks = [\"x.y(int)\"] }", "lists parameters"),
        ("a { sinks = [{ argument = 0 }] }", "is empty"),
        ("liskov { sinks = [x] }", "has the name of a built-in rule"),
        ("\"a b\" { sinks = [x] }", "letters, digits and hyphens"),
    ] {
        let project =
            Project::with(&[(".polystat.conf", &format!("polystat.flows {{ {rule} }}")), ("Order.java", USE)]);
        project.run("java --in .").expect(2).says("config file .polystat.conf").says(cause);
    }
}
