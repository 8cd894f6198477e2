use polystat_eo::{Dialect::Classic, parse, print};

use crate::support::{assert_errors, spanned, tree, valid};

#[test]
fn the_notations_of_a_call_mean_the_same() {
    for text in
        ["a.f b c > x", "a.f > x\n  b\n  c", "f. > x\n  a\n  b\n  c", "a\n.f b c > x", "f. a b c > x", "(a.f b) c > x"]
    {
        assert_eq!(tree(text, Classic), "x=.f(a b c)");
    }
}

#[test]
fn objects_are_read() {
    for (text, expected) in [
        ("[a b...] > f /int", "f=[]/int(a=? b=?...)"),
        ("[args[]] > Main", "Main=[](args=?)"),
        ("f a.b (g 1).c > x!", "x=f!(.b(a) .c(g(1)))"),
        ("f a:x (g 1):y ...rest", "f(a:x g(1):y rest...)"),
        ("f ([x] (x > @)) b'", "f([](x=? @=x) b')"),
        ("([x] (x > @)) 5", "apply([](x=? @=x) 5)"),
        ("* ^.@ $.^ & QQ.io", "*(.@(^) .^($) & .io(QQ))"),
        ("1.div 0 > @\n  (arr).elements > @", "@=.div(1 0 @=.elements(arr))"),
        ("f +07 -0 0xff 1.50 2.0E10 TRUE -- 0A-", "f(7 0 255 1.5 20000000000.0 TRUE -- 0A-)"),
        ("0A-0B-\n  0C-0D > x", "x=0A-0B-0C-0D"),
        (r#""a\"\t\u0416\101""#, r#""a\"\tЖA""#),
        ("f\n  \"\"\"\n  one\n    two\n  \"\"\" > x\n  b", r#"f(x="one\n  two" b)"#),
        ("\u{FEFF}# a\r\n\r\n\r\n[] > größe  \r\n  # b\r\n\r\n    1 > x", "größe=[](x=1)"),
    ] {
        assert_eq!(tree(text, Classic), expected);
    }
}

#[test]
fn metas_are_read() {
    let program = valid(parse("+package a.b\n+alias c.d\n+alias e f.g\n+junit\n\n[] > x\n", Classic));
    assert_eq!(program.package(), Some("a.b"));
    assert_eq!(Vec::from_iter(program.aliases()), [("d", "c.d"), ("e", "f.g")]);
}

#[test]
fn a_formation_points_at_its_name_and_an_application_at_its_own_line() {
    let text = "[] > box\n  (f \"é\").div (g 0) > a\n  div. > b\n    1\n    0\n  x\n  .neg 1 > c\n";
    let program = valid(parse(text, Classic));
    let spans = ["box", "a", "b", "c"].map(|name| spanned(text, &program, name));
    assert_eq!(spans, ["box", "(f \"é\").div (g 0)", "div.", ".neg 1"]);
}

#[test]
fn every_bad_line_is_reported_once() {
    let text = "[] > a\n  f (b > x\n    c\n  \"d > y\n  e\tf\n  [x > z\n  .g\n  h # i\n  j >\n  k. > l\n  o\n  \"\\q\"\n    m\n   n\n";
    let expected = [
        (2, "`)` is missing"),
        (4, "string is not closed"),
        (5, "tab"),
        (6, "`>`"),
        (8, "comment"),
        (9, "then a name"),
        (10, "missing its receiver"),
        (12, "not an escape"),
        (14, "indentation"),
    ];
    assert_errors(&parse(text, Classic), &expected);
    assert_errors(&parse("f\n  .g\n", Classic), &[(2, "needs an object above it")]);
}

#[test]
fn short_applications_are_printed_on_one_line_and_long_ones_vertically() {
    let long = "x".repeat(80);
    let text = format!(
        "# Header.\n\n+package p\n\n[] > a\n  f (b.c) (g 1):d > x!\n\n  [self v...] > m\n    seq > @\n      a\n      \
         div.\n        f\n          {long}\n        0\n"
    );
    assert_eq!(print(&valid(parse(&text, Classic))), text);
}
