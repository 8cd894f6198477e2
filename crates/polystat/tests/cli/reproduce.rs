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

/// The code and the outcome of the one finding of a file.
fn trial(name: &str, source: &str) -> (String, String) {
    let found = reproducers(&Project::with(&[(name, source)]), "--run");
    let [found] = &found[..] else { panic!("{found:?}") };
    let outcome = format!("{}: {}", text(&found["outcome"]), text(&found["detail"]));
    (found["code"].as_str().unwrap_or_default().to_owned(), outcome)
}

#[test]
fn a_test_that_is_not_sure_to_get_there_refutes_nothing() {
    let source = "import os\nclass Lamp:\n    def dim(self):\n        if os.getenv('LAMP_HAS_DIMMER'):\n            \
                  return self.dimmer\n    def __init__(self):\n        self.lit = False\nLamp()\n";
    assert!(trial("lamp.py", source).1.starts_with("not run: the test passes, but"));
    let source = "class Tag { void add(String name) {\n\
                  if (!name.matches(\"#.+\")) throw new IllegalArgumentException();\n add(name); } }";
    assert!(trial("Tag.java", source).1.starts_with("not run: it stopped before the place"));
}

#[test]
fn a_value_gets_the_class_that_it_is_tested_for_though_more_is_unknown() {
    let source = "import os\nclass Index:\n    def __init__(self):\n        self.pages = {}\n    \
                  def drop(self, entry):\n        \
                  if isinstance(entry, str):\n            if os.getpid():\n                return self.page\nIndex()\n";
    let (code, outcome) = trial("index.py", source);
    assert!(code.ends_with("index.drop(\"a\")") && outcome.starts_with("confirmed"), "{code}\n{outcome}");
}

#[test]
fn the_witnesses_null_is_passed_in_where_the_run_loses_sight_of_it() {
    let source = "class Row:\n    def __init__(self, table):\n        self.table = table\n        \
                  self.on_change = self.mark\n    def title(self):\n        \
                  return self.table.title if self.table else ''\n    \
                  def mark(self):\n        if self.table is None or self.table.is_clean:\n            \
                  self.table.is_clean = False\n";
    let (code, outcome) = trial("row.py", source);
    assert!(code.starts_with("row = Row(None)") && outcome.starts_with("confirmed"), "{code}\n{outcome}");
}

#[test]
fn only_the_optional_arguments_that_are_needed_are_given() {
    let source = "class Menu:\n    def __init__(self, font=None, prices=None, rows=3, style='plain'):\n        \
                  if prices is None:\n            raise ValueError('no prices')\n        \
                  self.dishes = sorted(prices.keys())\n    def show(self):\n        \
                  return self.dish\nMenu(prices={})\n";
    let (code, outcome) = trial("menu.py", source);
    assert!(code.starts_with("menu = Menu(prices={})") && outcome.starts_with("confirmed"), "{code}\n{outcome}");
}

const CODE: &str = "class Code { final String text; Code(String text) {\n\
                    if (!text.matches(\"[0-9]+\")) throw new IllegalArgumentException(text);\n this.text = text; } }\n";

#[test]
fn a_refusal_while_an_argument_is_made_is_not_the_methods() {
    let (code, outcome) = trial("Door.java", &format!("{CODE}class Door {{ void open(Code code) {{ open(code); }} }}"));
    assert!(code.ends_with("door.open(null);") && outcome.starts_with("confirmed"), "{code}\n{outcome}");
    let used = format!("{CODE}class Door {{ String last; void open(Code code) {{ last = code.text; open(code); }} }}");
    let (code, outcome) = trial("Door.java", &used);
    assert!(code.ends_with("door.open(code);"), "{code}");
    assert!(outcome.starts_with("not run: it stopped before the place, with IllegalArgumentException at Door.java:2"));
}

#[test]
fn an_argument_has_the_declared_type_whatever_else_it_is_tested_for() {
    let source = "interface Foldable { void fold(); }\nclass Chair {}\nclass Van { void load(Chair chair) {\n\
                  if (chair instanceof Foldable) ((Foldable) chair).fold();\n load(chair); } }";
    let (code, outcome) = trial("Van.java", source);
    assert!(outcome.starts_with("confirmed"), "{code}\n{outcome}");
}

#[test]
fn a_private_constant_is_not_named() {
    let source = "class Unit { private static final Unit GRAM = new Unit();\n static final Unit TON = new Unit();\n\
                  private Unit() {}\n int scale() { return scale(); } }";
    let (code, outcome) = trial("Unit.java", source);
    assert!(code.contains("Unit.TON") && outcome.starts_with("confirmed"), "{code}\n{outcome}");
}

#[test]
fn a_test_too_long_to_commit_is_not_written() {
    let methods =
        String::from_iter((0..16).map(|it| format!("abstract String describeTheSeatInRow{it}(String hall);")));
    let source = format!("abstract class Hall {{ {methods} int seats() {{ return seats(); }} }}");
    assert!(trial("Hall.java", &source).1.starts_with("not run: no test: its objects take more code"));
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
