use polystat_eo::{Dialect, xmir};

use crate::support::{TOUR, assert_errors, outline, spanned, tree, valid};

#[test]
fn modern_sugar_comes_back_as_the_parser_leaves_it() {
    let text = "[n] > top\n  ? >> v\n  f n! > @\n  a.b >> h!\n  [] > k!\n  g h:x v:y > l\n  $.absent?.c ^ Q.n > m\n  \
                (dataized n).as-bytes > o\n  tuple * 1 1 > p\n  number 7F-F0-00-00-00-00-00-00 > q\n  [] > r /Q.bytes\n    \
                ? > s /A?\n\n  n --> t\n";
    let read = |text| outline(&valid(xmir::read(&xmir::from_source("test", text, Dialect::Modern).xml)));
    assert_eq!(read(text), tree(text, Dialect::Modern));
    // XMIR cannot tell these spellings from the ones that it gives back.
    let tour = TOUR.replace("^.size", "size").replace(":0", "").replace(":1", "").replace("{string", "{Q.string");
    assert_eq!(read(&tour), tree(&tour, Dialect::Modern));
}

#[test]
fn spans_point_into_the_listing() {
    for (dialect, comment) in [(Dialect::Classic, "  # Why.\n"), (Dialect::Modern, "")] {
        let text =
            format!("[a] > box\n  \"é\".plus (a.div 0) > sum\n{comment}  [] > inner\n    (f a).mod a.b > rest\n");
        let program = valid(xmir::read(&xmir::from_source("test", &text, dialect).xml));
        let spans = ["box", "sum", "inner", "rest"].map(|name| spanned(program.listing().unwrap(), &program, name));
        assert_eq!(spans, ["box", "\"é\".plus (a.div 0)", "inner", "(f a).mod a.b"]);
    }
}

#[test]
fn recorded_lines_hold_without_a_listing() {
    let program =
        valid(xmir::read("<object><o name='a' line='40' pos='0'><o name='φ' base='Φ.b' line='42'/></o></object>"));
    assert_eq!(program.span(program.children(program.roots()[0])[0]).start.line, 42);
    assert_eq!(program.listing(), Some(""));
}

#[test]
fn a_listing_that_was_escaped_twice_is_restored() {
    let program = valid(xmir::read("<object><listing>[] &amp;gt; a</listing><o name='a'/></object>"));
    assert_eq!(program.listing(), Some("[] > a"));
}

#[test]
fn later_stages_of_classic_xmir_are_read() {
    let xml = "<program><metas><meta><head>alias</head><tail>b p.b</tail></meta></metas><objects>\
               <o abstract='' name='a'><o base='.div' name='@'><o base='org.eolang.int' data='int'>1</o><o base='p.b'/>\
               <o base='org.eolang.memory'/><o base='q.c'/></o></o></objects></program>";
    assert_eq!(outline(&valid(xmir::read(xml))), "a=[](@=.div(1 b memory .c(.q(Q))))");
}

#[test]
fn a_recorded_syntax_error_fails_the_file_and_a_lint_does_not() {
    let with = |attributes| xmir::read(&format!("<object><errors><error {attributes}>bad</error></errors></object>"));
    assert_errors(&with("line='3' severity='error'"), &[(3, "records a syntax error: bad")]);
    assert!(!with("line='3' severity='error' check='style'").is_failed());
}

#[test]
fn declared_entities_are_never_expanded() {
    let folder = tempfile::tempdir().unwrap();
    let private = folder.path().join("private");
    std::fs::write(&private, "private").unwrap();
    for entity in [format!("SYSTEM 'file://{}'", private.display()), "'&e;&e;'".to_owned()] {
        let xml = format!("<!DOCTYPE object [<!ENTITY e {entity}>]>\n<object><listing>&e;</listing></object>");
        assert_errors(&xmir::read(&xml), &[(1, "DOCTYPE")]);
    }
    assert_errors(&xmir::read("<object>\n<listing>&e;</listing></object>"), &[(2, "`&e;` is unknown")]);
    assert!(xmir::read("<object><o name='&e;'/></object>").is_failed());
}

#[test]
fn what_is_not_xmir_is_refused_with_its_cause() {
    for (xml, line, cause) in [
        ("", 1, "no XML element"),
        ("<object>\n<o>", 2, "ends before"),
        ("<object>\n</program>", 2, "cannot be read as XMIR"),
        ("<object/><object/>", 1, "more than one root"),
        ("<html/>", 0, "<html>"),
        ("<object><o base='.f' line='5'/></object>", 5, "missing its receiver"),
        ("<program><objects><o data='int' line='6'>six</o></objects></program>", 6, "type `int`"),
    ] {
        assert_errors(&xmir::read(xml), &[(line, cause)]);
    }
}
