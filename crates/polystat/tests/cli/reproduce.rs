//! `polystat reproduce`. Its runs need a JDK and Python 3.

use serde_json::Value;

use crate::project::{CYCLE, EO_DIVISION, Project, results, text};

const MEAN: &str = "\
class Laps:
    def __init__(self):
        self.times = []

    def mean(self):
        if self.times is None:
            return 0
        return 60 / len(self.times)


def idle():
    return Laps().mean()
";

const SHELVES: &str = "package depot;
public abstract class Shelf {
    public long load(String code, int boxes) { return boxes * weight(); }
    protected abstract long weight();
    public void clear() { load(\"\", 0); }
    public static class Cold extends Shelf {
        Cold(java.util.List<String> codes) { codes.clear(); }
        protected long weight() { return 2; }
        public long load(String code, int boxes) {
            if (boxes == 0) throw new IllegalStateException();
            return boxes;
        }
    }
}
";

/// What SARIF says of the test of each result.
fn reproducers(project: &Project, flags: &str) -> Vec<Value> {
    let log = project.sarif(&format!("reproduce --out out --no-detect {flags}"));
    results(&log).iter().map(|result| result["properties"]["reproducer"].clone()).collect()
}

fn outcomes(project: &Project) -> Vec<String> {
    reproducers(project, "--run")
        .iter()
        .map(|it| format!("{}: {}", text(&it["outcome"]), text(&it["detail"])))
        .collect()
}

#[test]
fn a_test_fails_as_reported_and_passes_once_the_code_is_fixed() {
    let project = Project::with(&[("src/laps.py", MEAN)]);
    assert_eq!(outcomes(&project), ["confirmed: ZeroDivisionError at laps.py:8"]);
    let script = "PYTHONPATH=src:out python3 -B -c 'import test_laps_mean_division_by_zero as t; t.test_idle_does_not_divide_by_zero()'";
    project.shell(script).expect(1).says("ZeroDivisionError");
    for fix in
        ["if not self.times:\n            return 0", "if not self.times:\n            raise ValueError('no laps')"]
    {
        project.write("src/laps.py", MEAN.replace("if self.times is None:\n            return 0", fix));
        project.shell(script).expect(0);
    }
    assert_eq!(project.names("src"), ["laps.py"], "a run leaves nothing in the project");
}

#[test]
fn a_java_test_lies_in_the_package_and_shows_the_base_accepting_the_values() {
    let project = Project::with(&[("src/main/java/depot/Shelf.java", SHELVES), ("Cycle.java", CYCLE)]);
    let expected =
        ["confirmed: StackOverflowError at Cycle.java:3", "confirmed: IllegalStateException at Shelf.java:10"];
    assert_eq!(outcomes(&project), expected);
    let test = project.read("out/depot/ColdLoadLiskovPrincipleTest.java");
    for part in
        ["import org.junit.jupiter.api.Test;", "Shelf base = new Shelf() {", "new Shelf.Cold(new ArrayList<>())"]
    {
        assert!(test.contains(part), "no `{part}` in:\n{test}");
    }
    assert!(!test.contains(project.path("").to_str().unwrap()));
}

#[test]
fn the_state_comes_from_the_classes_own_methods() {
    let source = "class Vent:\n    def __init__(self):\n        self._auto = False\n    def automate(self):\n        \
                  self._auto = True\n    def open(self):\n        return 1\n    def tilt(self):\n        return self.open()\n\
                  class Roof(Vent):\n    def open(self):\n        return self.tilt() if self._auto else 0\n";
    let project = Project::with(&[("vent.py", source)]);
    let found = reproducers(&project, "--run");
    assert_eq!([&found[0]["code"], &found[0]["outcome"]], ["roof = Roof()\nroof.automate()\nroof.open()", "confirmed"]);
}

#[test]
fn a_stand_in_gets_the_attributes_that_matter() {
    let source = "def rate(trip):\n    def per(cost, days):\n        share = cost / days\n        if days == 0:\n            \
                  return 0\n        return share\n    return [per(trip.cost, leg.days) for leg in trip.legs]\n";
    let project = Project::with(&[("trip.py", source)]);
    assert_eq!(outcomes(&project), ["confirmed: ZeroDivisionError at trip.py:3"]);
}

#[test]
fn where_no_test_can_be_built_it_says_why() {
    let hidden = "public class Hidden { private Hidden() {} static { System.out.println(spin()); }\n\
                  private static int spin() { return spin(); } }";
    let project = Project::with(&[("Hidden.java", hidden), ("ratio.eo", EO_DIVISION)]);
    let run = project.run("reproduce --out out --no-detect").expect(0);
    run.prints("no test: a test cannot call `Hidden.spin`")
        .prints("no test: tests are written for Java and Python only")
        .prints("Wrote 0 tests to out, and none for 2 findings.");
    assert_eq!(project.names("out"), [".polystat-files"]);
}

#[test]
fn a_run_that_does_not_fail_at_the_place_is_told_apart() {
    for (prelude, outcome) in [
        ("import builtins\nsetattr(builtins, 'l' + 'en', lambda items: 1)\n", "refuted: the test passes"),
        (
            "import a_module_that_is_absent\n",
            "not run: it stopped before the place, with ModuleNotFoundError at laps.py:1",
        ),
        ("import time\ntime.sleep(600)\n", "not run: python3 was stopped at the time limit of 3 s"),
        ("import os\ngetattr(os, '_ex' + 'it')(0)\n", "not run: the code ended the process"),
    ] {
        let project = Project::with(&[("laps.py", &format!("{prelude}{MEAN}"))]);
        let found = &reproducers(&project, "--run --time-limit 3")[0];
        let told = format!("{}: {}", text(&found["outcome"]), text(&found["detail"]));
        assert!(told.starts_with(outcome), "{told}");
    }
}

#[test]
fn only_the_flag_runs_code() {
    let project = Project::with(&[]);
    let marker = project.path("ran");
    project.write("laps.py", format!("open({marker:?}, 'w')\n{MEAN}"));
    assert_eq!(reproducers(&project, "")[0]["outcome"], Value::Null);
    project.write(".polystat.conf", "polystat.run = true");
    project.run("reproduce --out out").expect(2).says("unknown key `polystat.run`");
    assert!(!marker.exists());
    project.write(".polystat.conf", "");
    project.run("reproduce --out out --run").expect(0).prints("1 confirmed, 0 refuted, 0 not run.");
    assert!(marker.exists());
    project.run("reproduce --help").prints("never a config file");
}

#[test]
fn names_and_literals_stay_text() {
    let java = r#"class Gate { int pass(String word) { if (word.equals("\\u000a\"); */ é\n")) return pass(word); return 0; } }"#;
    let python = "def spin(word):\n    if word == '\\'\"\\n# coding: x\\\\':\n        return spin(word)\n";
    let project = Project::with(&[("Gate.java", java), ("my-'tool\".py", python)]);
    assert_eq!(
        Vec::from_iter(reproducers(&project, "--run").iter().map(|it| text(&it["outcome"]).to_owned())),
        ["confirmed"; 2]
    );
}

#[test]
fn only_its_own_unchanged_files_are_replaced_or_removed() {
    let project = Project::with(&[("laps.py", MEAN), ("out/test_mine.py", "")]);
    let name = "out/test_laps_mean_division_by_zero.py";
    let first = reproducers(&project, "");
    assert_eq!(reproducers(&project, ""), first, "its own tests are not input");
    let written = project.read(name);
    project.write(name, "# edited\n");
    project.run("reproduce --out out").expect(2).says("is not overwritten");
    assert_eq!(project.read(name), "# edited\n");
    std::fs::remove_file(project.path(name)).unwrap();
    project.run("reproduce --out out").expect(0);
    assert_eq!(project.read(name), written);
    project.write("laps.py", "");
    project.run("reproduce --out out").expect(0);
    assert_eq!(project.names("out"), [".polystat-files", "test_mine.py"]);
    project.run("reproduce --out laps.py").expect(2).says("it is not a folder");
}

#[test]
fn the_page_and_verbose_show_the_lines() {
    let project = Project::with(&[("Cycle.java", CYCLE)]);
    assert!(!project.run("java --in .").stdout.contains("derived.first();"));
    project
        .run("java --in . -v")
        .prints("to reproduce:\n      Derived derived = new Derived();\n      derived.first();");
    project.run("check --no-detect --html").prints(r#"["Derived derived = new Derived();","derived.first();"]"#);
}
