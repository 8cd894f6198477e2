//! `--library`, and what a run says of all that it could not see. Compiled classes are in tests/conformance.

use std::io::Write;

use zip::write::SimpleFileOptions;

use crate::project::{CLEAN, Project, notifications, places};

const BASE: &str =
    "package lib;\npublic class Base { public void a() {} public void b() { a(); } int f() { return 1 / 0; } }";
const HEIR: &str = "class Sub extends lib.Base {\n  public void a() { b(); }\n}";
const PYTHON_BASE: &str =
    "class Base:\n    def a(self): pass\n    def b(self): self.a()\n    def f(self): return 1 / 0\n";
const PYTHON_HEIR: &str = "import lib\nclass Sub(lib.Base):\n    def a(self): self.b()\n";

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn count(project: &Project, arguments: &str) -> usize {
    places(&project.sarif(arguments)).len()
}

#[test]
fn java_source_is_followed_wherever_it_is_kept_and_gets_no_findings() {
    let project = Project::with(&[
        ("src/Sub.java", HEIR),
        ("tree/src/main/java/lib/Base.java", BASE),
        ("flat/Base.java", BASE),
        ("list.txt", "absent.jar:jars/lib-sources.jar\n"),
    ]);
    project.write("jars/lib-sources.jar", zipped(&[("lib/Base.java", BASE)]));
    assert_eq!(count(&project, "java --in src"), 0);
    for library in ["tree", "flat", "flat/Base.java", "jars/lib-sources.jar", "jars", "jars/*", "src:jars", "list.txt"]
    {
        let log = project.sarif(&format!("java --in src --library {library}"));
        assert_eq!(places(&log).len(), 1, "{library}");
        let step = &log["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"][0]["location"];
        assert_eq!(step["message"]["text"], "`Sub.a` calls `Base.b`, which calls `Sub.a` again");
    }
    project.write(".polystat.conf", "polystat { libraries = [tree] }");
    assert_eq!(count(&project, "java --in src"), 1);
}

#[test]
fn the_input_hides_a_library_and_an_earlier_library_a_later_one() {
    let harmless = "package lib; public class Base { public void a() {} public void b() {} }";
    let project =
        Project::with(&[("src/Sub.java", HEIR), ("old/lib/Base.java", BASE), ("new/lib/Base.java", harmless)]);
    assert_eq!(
        ["old --library new", "new --library old"].map(|it| count(&project, &format!("java --in src --library {it}"))),
        [1, 0]
    );
    project.write("src/lib/Base.java", harmless);
    assert_eq!(count(&project, "java --in src --library old"), 0);
}

#[test]
fn a_base_that_is_not_in_a_file_of_its_name_is_found() {
    let project = Project::with(&[
        ("src/Sub.java", "class Sub extends Base { void a() { b(); } }"),
        ("lib/All.java", "class Base { void a() {} void b() { a(); } }"),
    ]);
    assert_eq!(count(&project, "java --in src --library lib"), 1);
}

#[test]
fn a_check_inside_a_library_is_no_guard_of_its_result() {
    let span = "public static int of(int from, int to) {\n\
                if (to < from) throw new IllegalArgumentException();\n return to - from; }";
    let share = "class Share { int of(int sum, int from, int to) { return sum / lib.Span.of(from, to); } }";
    let library = format!("package lib; public class Span {{ {span} }}");
    let project = Project::with(&[("src/Share.java", share), ("lib/Span.java", &library)]);
    assert_eq!(count(&project, "java --in src --library lib --min-level warning"), 0);
    assert_eq!(count(&project, "java --in . --min-level warning"), 1);
}

#[test]
fn a_change_in_a_library_shows_through_the_cache() {
    let project = Project::with(&[("src/Sub.java", HEIR), ("src/sub.py", PYTHON_HEIR), ("libs/README", "")]);
    let counts = || ["java", "python"].map(|language| count(&project, &format!("{language} --in src --library libs")));
    assert_eq!(counts(), [0, 0]);
    project.write("libs/lib/Base.java", BASE);
    project.write("libs/lib/__init__.py", PYTHON_BASE);
    assert_eq!([counts(), counts()], [[1, 1]; 2]);
    project.write("libs/lib/Base.java", BASE.replace("{ a(); }", "{}"));
    project.write("libs/lib/__init__.py", PYTHON_BASE.replace("self.a()", "pass"));
    assert_eq!(counts(), [0, 0]);
}

#[test]
fn python_is_followed_into_folders_wheels_and_environments() {
    let project = Project::with(&[
        ("src/sub.py", PYTHON_HEIR),
        ("plain/lib.py", PYTHON_BASE),
        ("venv/pyvenv.cfg", "version = 3.12.1"),
        ("venv/bin/python", ""),
        ("venv/lib/python3.12/site-packages/lib/__init__.py", "from .inner import *"),
        ("venv/lib/python3.12/site-packages/lib/inner.py", "from lib.deep import Core\nBase = Core"),
        ("venv/lib/python3.12/site-packages/lib/deep.py", &PYTHON_BASE.replace("Base", "Core")),
        ("editable/lib/python3.12/site-packages/lib.pth", "import os\n../../../../plain\n"),
    ]);
    project.write("lib-1-py3-none-any.whl", zipped(&[("lib/__init__.py", PYTHON_BASE)]));
    let package = "venv/lib/python3.12/site-packages/lib";
    for library in ["plain", "plain/lib.py", "lib-1-py3-none-any.whl", "venv", "venv/bin/python", "editable", package] {
        assert_eq!(count(&project, &format!("python --in src --library {library}")), 1, "{library}");
    }
}

#[test]
fn a_stub_gives_the_hierarchy_and_no_behaviour() {
    let stub = "class Fault(ValueError): ...\nclass Base:\n    size: int\n    def check(self, n: int) -> int: ...\n";
    let source = "import lib\nclass Sub(lib.Base):\n    def check(self, n):\n        assert n > 0\n        return 1 / self.size\n";
    let project = Project::with(&[("src/sub.py", source), ("site/lib-stubs/__init__.pyi", stub)]);
    let log = project.sarif("python --in src --library site");
    assert_eq!((places(&log), notifications(&log)), (vec![], vec![]));
    assert_eq!(notifications(&project.sarif("python --in src")).len(), 1);
}

#[test]
fn a_library_in_eo_is_followed() {
    let base = "+package lib\n\n[] > base\n  [self] > a\n    1 > @\n  [self] > b\n    self.a self > @\n";
    let heir = "+alias lib.base\n\n[] > sub\n  base > @\n  [self] > a\n    self.b self > @\n";
    let project = Project::with(&[("src/sub.eo", heir), ("lib/base.eo", base)]);
    assert_eq!([count(&project, "eo --in src"), count(&project, "eo --in src --library lib")], [0, 1]);
}

#[test]
fn a_damaged_library_costs_only_itself_and_is_named() {
    let project = Project::with(&[
        ("src/Sub.java", HEIR),
        ("bad/lib/Base.class", "no class"),
        ("worse/lib/Base.java", "class {"),
    ]);
    let sound = zipped(&[("lib/Base.java", BASE)]);
    project.write("sound.jar", &sound);
    project.write("cut.jar", &sound[..sound.len() / 2]);
    let mut flipped = sound.clone();
    flipped[60] ^= 0xff;
    project.write("flipped.jar", flipped);
    project.write("huge.jar", zipped(&[("lib/Base.java", &" ".repeat(17 << 20))]));
    for _ in ["cold", "cached"] {
        let log = project.sarif("java --in src --library cut.jar:flipped.jar:huge.jar:bad:worse:sound.jar");
        let said = notifications(&log).join("\n");
        for name in
            ["cut.jar", "flipped.jar!/lib/Base.java", "limit of 16 MiB", "bad/lib/Base.class", "worse/lib/Base.java"]
        {
            assert!(said.contains(name), "{name} in {said}");
        }
        assert_eq!(places(&log).len(), 1);
    }
}

#[test]
fn a_path_that_is_no_library_is_an_error() {
    let project = Project::with(&[("src/Clean.java", CLEAN), ("notes.txt", "hello")]);
    project.run("java --in src --library absent.jar").expect(2).says("absent.jar: there is no such file");
    project.run("java --in src --library notes.txt").expect(2).says("lists no path that exists");
    project.run("java --in src --jdk src").expect(2).says("src is not the home of a JDK");
}

#[test]
fn missing_bases_and_ignored_files_are_counted_in_every_format() {
    let project = Project::with(&[
        ("src/Sub.java", HEIR),
        ("src/More.java", "import org.web.*; class Leaf extends Sub {} class Page extends org.web.View {}"),
        ("src/.gitignore", "gen"),
        ("src/gen/A.java", CLEAN),
        ("src/B.java", CLEAN),
    ]);
    let (bases, ignored) = ("3 classes have a base that was not found", "2 source files left out");
    let run = project.run("java --in src --ignore B.java").expect(0).prints(bases).prints(ignored);
    run.prints("lib.Base (2), org.web.View (1); --library PATH").prints("no findings; 3 classes with a missing base");
    project.run("java --in src -v").prints("src/More.java:1:25: `Leaf` inherits from `lib.Base`");
    project.run("java --in src --ignore B.java --html").prints(bases).prints(ignored);
    let said = notifications(&project.sarif("java --in src --ignore B.java"));
    assert!(said[0].contains(bases) && said[1].contains(ignored), "{said:?}");
}

#[test]
fn a_name_that_a_later_star_import_takes_back_from_its_package_resolves() {
    let project = Project::with(&[
        ("src/sub.py", PYTHON_HEIR),
        ("site/lib/__init__.py", "from .first import *\nfrom .second import *"),
        ("site/lib/first.py", PYTHON_BASE),
        ("site/lib/second.py", "from lib import Base"),
    ]);
    assert_eq!(count(&project, "python --in src --library site"), 1);
}

#[test]
fn an_import_that_the_environment_satisfies_wins_over_its_fallback() {
    let heir = "try:\n    from lib import Base\nexcept ImportError:\n    Base = object\nclass Sub(Base):\n    def a(self): self.b()\n";
    let project = Project::with(&[("src/sub.py", heir), ("site/lib.py", PYTHON_BASE)]);
    assert_eq!([count(&project, "python --in src"), count(&project, "python --in src --library site")], [0, 1]);
}

#[test]
fn a_submodule_that_its_package_imports_lazily_resolves() {
    let project = Project::with(&[
        ("src/sub.py", "import lib\nclass Sub(lib.first.Base):\n    def a(self): self.b()\n"),
        ("src/lib/__init__.py", "first = LazyModule('first')"),
        ("src/lib/first.py", PYTHON_BASE),
    ]);
    assert_eq!(count(&project, "python --in src --include mutual-recursion"), 1);
}
