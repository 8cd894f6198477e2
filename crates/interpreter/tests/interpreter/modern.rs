use polystat_interpreter::{Cause, Limits};

use crate::support::{MODERN, app, assert_gives, linked, run};

#[test]
fn data_has_its_operations() {
    assert_gives(
        MODERN,
        &[
            ("7.div 2", "3.5"),
            ("(1.plus 2).neg.abs.power 2", "9"),
            ("number.floor -1.5", "-2"),
            ("(0.div 0).as-bytes.eq nan.as-bytes", "true"),
            ("0.eq -0.0", "true"),
            ("-7.mod 3", "-1"),
            ("7.mod 0", "! division by zero"),
            ("(7.as-i64.div 2.as-i64).as-number", "3"),
            ("1.plus \"a\"", "! a number of 8 bytes is needed"),
            ("(\"грач\".at -1).chained (* \"!\")", "ч!"),
            ("\"-\".joined (\"a b\".up-cased.split \" \")", "A-B"),
            ("\"%s %d %.1f %b %x\".printf (* \"a\" 2.7 1 true 0A-0B)", "a 2 1.0 true 0A-0B"),
            ("FF-01.right 4", "0F-F0"),
            ("01-02.slice 1 2", "! a length of 2 from position 1"),
            ("(* 1 2 3).at -1", "3"),
            ("(* 1).at 1", "! there is no element 1 in a tuple of 1"),
            ("((* 1 2 3).filtered (x.gt 1 > [x])).reduced 0 (a.plus b > [a b])", "5"),
            ("((* 1 2).mapped I).eq (* 1 2)", "true"),
            ("false.or (1.lt 2)", "true"),
            ("stdin", "first\nsecond"),
        ],
    );
}

#[test]
fn the_bottom_is_a_value_until_it_is_dataized() {
    assert_gives(
        MODERN,
        &[
            ("(T \"why\").plus 1", "! why"),
            ("recovered (7.mod 0) 1", "1"),
            ("recovered 2 T", "2"),
            ("recovered nowhere 1", "! there is no object `nowhere`"),
            ("[] > f\nrecovered f.g 1 > @", "1"),
            ("01-.slice 0 2 (\"short\" > [why])", "short"),
        ],
    );
}

#[test]
fn an_atom_sees_each_write_and_a_constant_does_not() {
    let with = |lines: &str| format!("malloc.for > @\n  1\n  [m]\n    {}", lines.replace('\n', "\n    "));
    let show = "stdout (\"%d \".printf (* x))";
    let twice = format!("seq * > @\n  {show}\n  m.put 5\n  {show}\n  true");
    assert_gives(
        MODERN,
        &[
            (&with(&format!("1.plus m > x\n{twice}")), "2 6 01- (as a bool, true)"),
            (&with(&format!("1.plus m > x!\n{twice}")), "2 2 01- (as a bool, true)"),
            (&with("m.put \"too long for it\" > @"), "! 15 bytes do not fit"),
            (&with("(m.resized 2).get > @"), "3F-F0"),
            ("while (i.lt 3 > [i]) (stdout (\"%d\".printf (* i)) > [i])", "012true"),
            ("while (false > [i]) T", "false"),
        ],
    );
}

#[test]
fn a_formation_runs_at_each_mention_and_an_application_once() {
    assert_gives(
        MODERN,
        &[
            ("stdout \"a\" > [] > say\nseq (* say say 0) > @", "aa0"),
            ("stdout \"a\" > say\nseq (* say say 0) > @", "a0"),
            ("seq (* x x 0) > [x] > twice\ntwice (stdout \"a\" > []) > @", "aa0"),
            ("seq (* (stdout \"a\") 1) > one\none.plus one > @", "a2"),
            ("stdin.next-line > line\nline.chained (* line stdin.next-line) > @", "firstfirstsecond"),
        ],
    );
}

#[test]
fn the_command_line_is_one_tuple() {
    let code = linked(&["[args] > app\n  stdout (args.at 1) > @\n"], &[]);
    assert_eq!(run(&code, &["a", "b"], Limits::DEFAULT).unwrap(), "btrue");
}

#[test]
fn only_the_programs_own_failure_satisfies_a_test_that_must_fail() {
    for (body, expected) in [
        ("T", None),
        ("1.plus \"a\"", None),
        ("false", Some(Cause::Expectation)),
        ("nowhere", Some(Cause::Missing)),
        ("Q.no.where", Some(Cause::Missing)),
        ("number.nowhere 1", Some(Cause::Missing)),
        ("1.nowhere", Some(Cause::Missing)),
        ("foreign", Some(Cause::Missing)),
        ("T nowhere", Some(Cause::Missing)),
        ("endless", Some(Cause::Depth)),
    ] {
        let code = app(MODERN, &format!("[] > foreign /Q.bytes\nendless.neg > endless\n{body} --> fails"));
        let outcome = code.check(&code.tests()[0], &mut Vec::new(), Limits { depth: 1000, ..Limits::DEFAULT });
        assert_eq!(outcome.err().map(|failure| failure.cause), expected, "{body}");
    }
}
