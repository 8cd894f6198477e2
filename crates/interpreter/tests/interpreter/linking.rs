use polystat_interpreter::Limits;

use crate::support::{linked, run};

#[track_caller]
fn value(input: &[&str], library: &[&str]) -> String {
    run(&linked(input, library), &[], Limits::DEFAULT).unwrap_or_else(|failure| failure.message)
}

#[test]
fn a_bare_name_is_an_alias_then_a_sibling_then_of_the_root() {
    let others = ["+package p\n\n1 > x\n", "2 > x\n", "+package q\n\n3 > x\n"];
    for (metas, expected) in [("+package p", "1"), ("+package r", "2"), ("+alias q.x\n+package p", "3")] {
        assert_eq!(value(&[&format!("{metas}\n\nx > app\n")], &others), expected);
    }
    assert!(value(&["+alias a.b.x\n\nx > app\n"], &others).starts_with("there is no object `a.b.x`"));
}

#[test]
fn an_attribute_falls_back_to_the_package_of_its_object() {
    let halved = "+package number\n\nn.div 2 > [n] > halved\n";
    assert_eq!(value(&["(1.plus 2).halved > app\n", halved], &[]), "1.5");
    let boxes = ["[x] > box\n  x.neg > @\n", "+package box\n\nb.x > [b] > abs\n"];
    assert_eq!(value(&["(box -4).abs > app\n"], &boxes), "-4");
}

#[test]
fn the_input_hides_a_library_but_does_not_change_ours() {
    assert_eq!(value(&["x > app\n", "1 > x\n"], &["2 > x\n"]), "1");
    assert_eq!(value(&["malloc.for 01- I > app\n", "[x] > seq\n", "[] > bool\n"], &[]), "01- (as a bool, true)");
    assert_eq!(linked(&["1 > x\n", "2 > x\n"], &[]).clashes(), ["0.eo and 1.eo both define `x`"]);
}

#[test]
fn a_file_with_no_sign_of_its_dialect_follows_the_others() {
    let half = "7.div 2 > app\n";
    assert_eq!(value(&[half], &[]), "3");
    assert_eq!(value(&["seq (* 1 (7.div 2)) > app\n"], &[]), "3.5");
    assert_eq!(value(&["(7.div 2).floor.div 2 > app\n"], &[]), "1.5");
    assert_eq!(value(&[half], &["true > yes\n"]), "3.5");
    assert_eq!(value(&[half, "TRUE > old\n", "true > yes\n"], &[]), "3");
}

/// The shapes that the real library gives these atoms.
#[test]
fn the_real_librarys_atoms_reach_the_console_and_nothing_else() {
    let posix = "+spdx none\n\n[name args] > posix\n  [] > @ /Q.posix.return\n  [code output] > return\n";
    let call = |lines: &str| value(&[&format!("[] > app\n  {lines} > @\n")], &[posix]);
    assert_eq!(call("(posix \"write\" (* 1 \"abc\" 2)).code"), "ab2");
    assert_eq!(call("string (posix \"read\" (* 0 3)).output"), "fir");
    assert!(call("posix \"write\" (* 3 \"abc\" 2)").contains("`write` is not implemented"));
    assert!(call("posix \"unlink\" (* \"a\")").contains("`unlink` is not implemented"));
}

#[test]
fn a_regular_expression_is_read_as_java_reads_it() {
    let regex = "+package string\n\n[source] > regex\n  [] > compile /Q.x\n    ? > otherwise\n  [bytes] > pattern\n    \
        [text] > match\n      [place start from to groups] > matched\n      [] > matched-from-index /Q.x\n        \
        ? > place\n        ? > start\n";
    for (source, text, expected) in [
        (r"/\\d+/", "é٣ 42", "3"),
        ("/(?:ki)/ui", "aKı", "1"),
        ("/b/", "a", "the regular expression has no match here"),
        ("/[a/", "a", "the regular expression \"/[a/\" has a syntax error"),
        ("/a(?=b)/", "a", "the regular expression \"a(?=b)\" needs what this interpreter does not have"),
    ] {
        let app = format!("((\"{source}\".regex.compile.match \"{text}\").matched-from-index 1 0).from > app\n");
        assert_eq!(value(&[&app], &[regex]), expected);
    }
}
