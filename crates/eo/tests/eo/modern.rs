use polystat_eo::{Dialect::Modern, names, parse};

use crate::support::{spanned, tree, valid};

/// The attributes that these lines give a formation.
#[track_caller]
fn body(lines: &str) -> String {
    let text = format!("[] > top\n  {}\n", lines.replace('\n', "\n  "));
    tree(&text, Modern).strip_prefix("top=[](").unwrap().strip_suffix(')').unwrap().to_owned()
}

#[test]
fn sugar_is_spelled_out() {
    for (lines, expected) in [
        ("seq * > @\n  a\n  b", "@=seq(*(a b))"),
        ("printf *1 > @\n  a\n  b", "@=printf(a *(b))"),
        ("joined. *1 > @\n  a\n  b", "@=.joined(a *(b))"),
        ("list * > @", "@=list(*)"),
        ("f (list * > [x]) > @", "@=f([](x=? @=list(*)))"),
        ("x.neg > [x] > f", "f=[](x=? @=.neg(x))"),
        ("seq * > [x] > f\n  x", "f=[](x=? @=seq(*(x)))"),
        ("of 8 (m.put 1 > [m]) > @", "@=of(8 [](m=? @=.put(m 1)))"),
        ("[a] > f\n  ? > b", "f=[](a=? b=?)"),
        ("[] > f /Q.bytes\n  ? > a /A?\n  ? > b /{string B}", "f=[]/Q.bytes(a=?/A? b=?/{string B})"),
        ("a?.b?.c > x\nd?. > y\n  e", "x=.c?(.b?(a)) y=.d?(e)"),
        ("if. c 1:a 2:b > x", "x=.if(c 1:a 2:b)"),
        ("T > x", "x=T"),
        ("I > @", "@=[](x=? @=x)"),
        ("a.mapped I > @", "@=.mapped(a [](x=? @=x))"),
        ("I 5 > @", "@=a🌵2-2-0(5) a🌵2-2-0=[](x=? @=x)"),
        ("I > f\n| 5 > @", "f=[](x=? @=x) @=f(5)"),
    ] {
        assert_eq!(body(lines), expected);
    }
}

#[test]
fn literals_are_data_and_whole_numbers_are_integers() {
    assert_eq!(body("* 2.0 -0.0 0x1F +1.5 1.0e300 4.9E-324 -- 0A- > x"), "x=*(2 -0.0 31 1.5 1.0e300 5.0e-324 -- 0A-)");
    assert_eq!(body("0A-0B-\n0C-0D > x"), "x=0A-0B-0C-0D");
    assert_eq!(body("\"\"\"\na\\t\n\n  \"\"\"\n\"\"\".length > x"), r#"x=.length("a\t\n\n  \"\"\"")"#);
    assert_eq!(body(r#""\uD83C\uDF35" > x"#), r#"x="🌵""#);
}

#[test]
fn named_arguments_become_attributes_and_tests_come_last() {
    assert_eq!(body("\n++> ok\n  a > @\nf > @\n  g > x\n    h > y"), "@=f(x) x=g(y) y=h +ok=[](@=a)");
    assert_eq!(body("\na.div 0 --> fails"), "-fails=[](@=.div(a 0))");
    assert_eq!(body("f a! > @"), "@=f(a🌵2-4) a🌵2-4=a!");
    assert_eq!(body("[] > x!"), "x=x-1! x-1=[]");
}

#[test]
fn a_pipe_applies_the_formation_above_it() {
    assert_eq!(body("[x] > f\n| 5 > y"), "f=[](x=?) y=f(5)");
    assert_eq!(body("g > @\n  [x] > f\n  | 5\n  .neg"), "@=g(.neg(f(5))) f=[](x=?)");
    assert_eq!(body("[x y] >>\n| 1 >>\n| > z\n  2"), "a🌵2-2=[](x=? y=?) a🌵3-2=a🌵2-2(1) z=a🌵3-2(2)");
}

#[test]
fn handles_and_the_self_reference_lead_to_their_formation() {
    assert_eq!(body("[] >>\n  % 1 > @"), "a🌵2-2=[](@=a🌵2-2(1))");
    let uses = body("[] >> h\n  * h ^.h top.h $.h other.h > @\n[h] > shadow\n  h > @");
    assert_eq!(uses.replace("h--a🌵2-2", "H"), "H=[](@=*(H .H(^) .H(top) .h($) .h(other))) shadow=[](h=? @=h)");
    assert_eq!(names::display("h--a🌵2-2"), "h");
}

#[test]
fn spans_are_as_in_classic_eo() {
    let text = "[] > box\n  (f \"é\").div (g 0) > a\n  x > [x] > b\n  div. > c\n    1\n    0\n";
    let program = valid(parse(text, Modern));
    let spans = ["box", "a", "b", "c"].map(|name| spanned(text, &program, name));
    assert_eq!(spans, ["box", "(f \"é\").div (g 0)", "b", "div."]);
}
