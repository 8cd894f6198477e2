use polystat_eo::{Dialect::Modern, parse};

use crate::support::assert_errors;

#[track_caller]
fn check(cases: &[(&str, u32, &str)]) {
    for &(text, line, message) in cases {
        println!("{text}");
        assert_errors(&parse(text, Modern), &[(line, message)]);
    }
}

#[test]
fn tokens() {
    check(&[
        ("007 > x", 1, "leading zeros"),
        ("2.7182818284590452354 > x", 1, "is 2.718281828459045"),
        ("9007199254740993 > x", 1, "over-precise"),
        ("1.0e-999 > x", 1, "over-precise"),
        ("1.0e999 > x", 1, "out of range"),
        ("0xFFFFFFFFFFFFFFFFF > x", 1, "out of range"),
        (r#""\u12" > x"#, 1, "four hexadecimal digits"),
        (r#""\uD800" > x"#, 1, "surrogate"),
        (r#""\400" > x"#, 1, "octal"),
        (r#""\q" > x"#, 1, "not an escape"),
        ("f \"a > x", 1, "not closed"),
        ("f > x\n  \"\"\"\n  a\n", 2, "unclosed text block"),
        ("f > x\n  \"\"\"\n a\n  \"\"\"", 3, "less indent"),
        ("f > x\n  0A-0B-\n0C-0D", 3, "indent of their first line"),
        ("f > x\n  0A-0B-\n  g", 2, "no bytes continue"),
        ("f \"\"\"\na\n\"\"\" > x", 1, "line of their own"),
        ("\"\"\"\na\n\"\"\" > x\n  b", 4, "under a text block"),
        ("a > x\n\t\n", 2, "tab"),
        ("a🌵 > x", 1, "cactus"),
        ("a > X", 1, "lowercase"),
        ("a.$ > x", 1, "after the dot"),
        ("f a:^ > x", 1, "after `:`"),
        ("f  a > x", 1, "one space"),
        ("QQ.io > x", 1, "no longer"),
    ]);
}

#[test]
fn lines() {
    check(&[
        ("f (a) > x", 1, "single token"),
        ("(f a) > x", 1, "whole object"),
        ("f (a b", 1, "`)` is missing"),
        ("f > x\n  g [a]", 2, "line of its own"),
        ("f (g a > b) > x", 1, "cannot be named"),
        ("[ a] > x", 1, "next to the brackets"),
        ("[^] > x", 1, "name of a void"),
        ("a > [b] > [c] > x", 1, "only one `> [...]`"),
        ("f a:b c > x", 1, "all-or-nothing"),
        ("f. a:b c > x", 1, "receiver"),
        ("[a] > x /number", 1, "vertically"),
        ("[] > x! /number", 1, "cannot be const"),
        ("[] >> /number", 1, "can be an atom"),
        ("[] > x /G", 1, "A to F"),
        ("[] > x /Q", 1, "expected a type"),
        ("[] > x /A?", 1, "optional"),
        ("[] > x /A\n  ? > a /A /B", 2, "only one type"),
        ("[] > x\n  ? > a /A", 2, "only inside an atom"),
        ("[] > x\n  ? > a!", 2, "a void is written"),
        ("[] > x\n  ?", 2, "a void is written"),
        ("[] > x\n  f ? > a", 2, "not a value"),
        ("[] > x\n\n  ++> @", 3, "identifier"),
    ]);
}

#[test]
fn nesting() {
    check(&[
        ("  a > x", 1, "first object"),
        ("f > x\n   a", 2, "odd"),
        ("f > x\n    a", 2, "more than one level"),
        ("f > x\n\ta", 2, "tab"),
        ("f a > x\n  b", 2, "horizontal arguments"),
        ("f a\n.g > x", 2, "horizontal application"),
        ("a > [b] > x\n.g > y", 2, "only-phi"),
        ("f. > x\n  .g", 2, "needs an object above it"),
        ("f. > x", 1, "missing its receiver"),
        ("f *2 > x\n  a", 1, "needs 2 lines"),
        ("f. * > x\n  a", 1, "`*1` or more"),
        ("[] > x\n  a\n  .b", 2, "must have a name"),
        ("[] > x\n  a:b > c", 2, "only an argument"),
        ("f > x\n  a:b\n  c", 3, "all-or-nothing"),
        ("f > x\n  a:b\n  .c", 3, "last method"),
        ("f > [] > x\n  g\n    a > b", 3, "cannot be named"),
        ("[] > x /A\n  a > b", 2, "only voids and test"),
        ("[] > x\n  a > b\n  ? > c", 3, "above the other"),
        ("f > x\n  ? > c", 2, "under a formation"),
        ("[] > x\n  ? > c\n    d", 3, "under a void"),
        ("[] > x\n  [] > y\n\n    ++> t", 4, "top-level object"),
        ("[] > x\n  a > b\n  | 5 > c", 3, "pipe needs"),
        ("[] > x\n  % > @", 2, "no anonymous formation"),
        ("[] > x\n  a >> h\n  b >> h", 3, "duplicate local name"),
    ]);
}

#[test]
fn spacing() {
    check(&[
        ("# a\n[] > x", 2, "after the comment"),
        ("# a\n\n# b\n\n[] > x", 3, "one comment block"),
        ("[] > x\n  # a\n  b > c", 2, "top of the file"),
        ("+a\n[] > x", 2, "after the metas"),
        ("+a\n\n+b\n\n[] > x", 3, "blank line"),
        ("+a b  c\n\n[] > x", 1, "exactly one space"),
        ("+ a\n\n[] > x", 1, "needs a name"),
        ("[] > x\n+a", 2, "precede"),
        ("[] > x\n\n  a > b", 3, "plain object"),
        ("[] > x\n  ++> t", 2, "before this test"),
        ("[] > x\n\n\n", 3, "two blank lines"),
    ]);
}

#[test]
fn one_run_lists_every_error_and_no_consequence_of_one() {
    let text = "[] > x\n  ??? > a\n    b\n      c d\n  .e > f\n  g. > h\n    'i'\n  j\n  007 > k\n";
    assert_errors(&parse(text, Modern), &[(2, ""), (7, "expected an object"), (8, "must have a name"), (9, "zeros")]);
}
