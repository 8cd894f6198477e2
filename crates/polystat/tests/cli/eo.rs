//! Dialects, XMIR in and out, and `translate`.

use crate::project::{CLEAN, CYCLE, EO_DIVISION, Project, notifications, places};

const PYTHON: &str = "def ratio(a):\n    return a // 0\n";

#[test]
fn the_dialect_comes_from_the_flag_or_the_config() {
    let project = Project::with(&[("a.eo", "[] > a\n  # Why.\n  TRUE > @\n"), ("c.conf", "polystat.dialect = modern")]);
    project.run("eo --in a.eo").expect(0);
    project.run("eo --in a.eo --dialect modern").expect(2);
    project.run("eo --in a.eo --config c.conf").expect(2);
    project.run("eo --in a.eo --config c.conf --dialect classic").expect(0);
}

#[test]
fn xmir_goes_from_standard_input_to_standard_output_in_the_form_of_the_dialect() {
    let project = Project::with(&[]);
    project.pipe("xmir", EO_DIVISION).expect(0).prints("<program name=\"stdin\"");
    project.pipe("xmir --dialect modern", EO_DIVISION).expect(0).prints("base=\"ξ.a.div\"");
    project.pipe("xmir python", PYTHON).expect(0).prints("base=\".floor-div\"");
}

#[test]
fn a_syntax_error_still_gives_a_document() {
    let project = Project::with(&[]);
    project.pipe("xmir", "[] > a\n  f (b\n").expect(1).prints("<error line=\"2\"").says("stdin.eo:2:");
    project.pipe("xmir", "\0\0\0\u{1}").expect(1).prints("<error line=");
}

#[test]
fn a_folder_gives_a_document_for_each_source_file_of_any_language() {
    let project = Project::with(&[("src/a/A.java", CLEAN), ("src/b.py", PYTHON), ("src/c.eo", EO_DIVISION)]);
    project.run("xmir --in src").expect(2).says("add --out DIR");
    project.run("xmir --in src --out out").expect(0);
    assert_eq!(project.names("out"), [".polystat-files", "a/A.xmir", "b.xmir", "c.xmir"]);
    assert!(project.read("out/a/A.xmir").contains("name=\"class__Clean\""));
    project.run("xmir --in out").expect(2).says("XMIR already");
}

#[test]
fn findings_in_xmir_are_at_the_recorded_lines_and_show_the_listing() {
    let project = Project::with(&[("ratio.eo", EO_DIVISION)]);
    project.run("xmir --in ratio.eo --out out").expect(0);
    assert_eq!(project.findings("eo --in out"), ["division-by-zero out/ratio.xmir:2"]);
    project.pipe("eo", &project.read("out/ratio.xmir")).expect(0).prints("a.div b > @");
}

#[test]
fn a_broken_document_costs_only_itself() {
    let project = Project::with(&[("src/a.eo", EO_DIVISION), ("src/b.xmir", "<object>\n<o>")]);
    let log = project.sarif("eo --in src");
    assert_eq!(places(&log), ["division-by-zero src/a.eo:2"]);
    assert!(notifications(&log)[0].contains("src/b.xmir") && notifications(&log)[0].contains("cannot be read as XMIR"));
}

#[test]
fn a_translation_and_its_xmir_have_the_finding_of_the_source() {
    let project = Project::with(&[("src/p/Cycle.java", CYCLE), ("src/p/package-info.java", "package p;\n")]);
    project.run("translate java --in src --out eo").expect(0);
    assert!(project.read("eo/p/package-info.eo").ends_with("[] > no-declarations\n"));
    project.run("java --in src --tmp tmp").expect(0);
    assert_eq!(project.read("tmp/eo/p/Cycle.eo"), project.read("eo/p/Cycle.eo"));
    let [finding] = &project.findings("eo --in eo")[..] else { panic!("expected one finding") };
    let line = finding.strip_prefix("mutual-recursion eo/p/Cycle.eo:").unwrap();
    assert_eq!(
        project.findings("eo --in tmp/xmir/p/Cycle.xml"),
        [format!("mutual-recursion tmp/xmir/p/Cycle.xml:{line}")]
    );
}

#[test]
fn a_file_that_cannot_be_translated_is_named_and_the_others_are_written() {
    let project = Project::with(&[("src/a.py", PYTHON), ("src/b.py", "\0\0\0\u{1}")]);
    project.run("translate python --in src --out eo").expect(1).says("b.py");
    assert_eq!(project.names("eo"), [".polystat-files", "a.eo"]);
    project.run("translate eo --in eo").expect(2).says("java or python");
}

#[test]
fn the_output_folder_loses_nothing() {
    let project = Project::with(&[("A.java", CLEAN), ("B.java", CYCLE), ("out/B.eo", "mine")]);
    project.run("translate java --in A.java --out out").expect(0);
    project.run("xmir --in out/A.eo --out out").expect(0);
    project.run("translate java --in B.java --out out").expect(2).says("is not overwritten");
    assert_eq!(project.names("out"), [".polystat-files", "A.eo", "A.xmir", "B.eo"]);
    assert_eq!(project.read("out/B.eo"), "mine");
    // What the first run wrote is still known as ours.
    project.write("A.java", CYCLE);
    project.run("translate java --in A.java --out out").expect(0);
    assert!(project.read("out/A.eo").contains("class__Derived"));
}

#[test]
fn a_bare_name_in_xmir_means_the_sibling_first_and_the_findings_stay() {
    let project = Project::with(&[
        ("src/base.eo", "+package p\n\n[] > base\n  self.g self n > [self n] > f\n  n > [self n] > g\n"),
        ("src/kid.eo", "+package p\n\n[] > kid\n  base > @\n  self.f self n > [self n] > g\n  seq * other > more\n"),
        ("src/other.eo", "+package q\n\ntrue > other\n"),
    ]);
    project.run("xmir --in src --out xmir").expect(0);
    let written = project.read("xmir/kid.xmir");
    for base in ["Φ.p.base", "Φ.seq", "Φ.other"] {
        assert!(written.contains(&format!("base=\"{base}\"")), "no {base} in {written}");
    }
    assert_eq!(project.findings("eo --in xmir"), ["mutual-recursion xmir/kid.xmir:5"]);
    project.run("eo --in src --tmp tmp").expect(0);
    assert!(project.read("tmp/xmir/kid.xml").contains("base=\"Φ.p.base\""));
}

#[test]
fn the_identity_object_is_modern() {
    Project::with(&[]).pipe("xmir", "[] > a\n  I > @\n").expect(0).prints("base=\"ξ.x\"");
}
