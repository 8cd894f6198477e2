use polystat_eo::{Dialect, parse};

use crate::support::{assert_errors, tree, valid};

#[track_caller]
fn detected(body: &str) -> Dialect {
    valid(parse(&format!("[x] > app\n  {body}\n"), Dialect::Auto)).dialect()
}

#[test]
fn syntax_or_vocabulary_tells_a_modern_file() {
    for body in ["x > [y] > f", "[] >>", "seq * > @\n    x", "? > y", "x.if true 1 > @", "malloc.of 8 x > @", "x > a+b"]
    {
        assert_eq!(detected(body), Dialect::Modern, "{body}");
    }
    assert_eq!(valid(parse("+spdx MIT\n\n[] > app\n", Dialect::Auto)).dialect(), Dialect::Modern);
}

#[test]
fn anything_else_is_classic() {
    let translated = "class > about\n  malloc true > @";
    for body in ["1.div x > @", "f * x > @", "memory true > m", "f TRUE tuple > @", "1 > true\n  true > @", translated]
    {
        assert_eq!(detected(body), Dialect::Classic, "{body}");
    }
}

#[test]
fn the_releases_in_between_are_read_unless_modern_is_asked_for() {
    let text = "+alias org.eolang.io.stdout\n# The app.\n[args] > app\n\n\n  # Why.\n  QQ.txt.sprintf|1.0.0 (args.~0) > @\n    \
                [i]>>\n      TRUE > @\n  [x] > native ?\n[] > second\n";
    let expected =
        "app=[](args=? @=.sprintf(.txt(QQ) .α0(args) a🌵8-4) native=[]/?(x=?) a🌵8-4=[](i=? @=true)) second=[]";
    assert_eq!(tree(text, Dialect::Auto), expected);
    let scoped = "[] > app\n  f +> @\n    g 1 [m]>>\n      m > x'\n";
    assert_eq!(tree(scoped, Dialect::Auto), "app=[](@=f(g(1 a🌵3-8)) a🌵3-8=[](m=? x=m'))");
    assert!(parse(text, Dialect::Modern).is_failed());
    assert!(parse(text, Dialect::Classic).is_failed());
}

#[test]
fn a_broken_file_gets_the_errors_of_its_own_dialect() {
    assert_errors(&parse("[] > a\n  # Why.\n  TRUE >b\n", Dialect::Auto), &[(3, "a space on each side")]);
    assert_errors(&parse("[] > a\n  x > [x] >>\n  f (g > b\n", Dialect::Auto), &[(3, "`)` is missing")]);
}
