use polystat_interpreter::Limits;

use crate::support::{CLASSIC, assert_gives, linked, run};

#[test]
fn data_has_its_operations() {
    assert_gives(
        CLASSIC,
        &[
            ("1.plus 2 3", "6"),
            ("-7.div 2", "-3"),
            ("-7.mod 3", "2"),
            ("2.pow 10", "1024"),
            ("9223372036854775807.plus 1", "-9223372036854775808"),
            ("-3.abs.neg", "-3"),
            ("1.div 0", "! division by zero"),
            ("1.0.div 0.0", "Infinity"),
            ("1.5.times 2.0", "3.0"),
            ("1.plus 1.5", "! `int.plus` cannot work on the int 1 and the float 1.5"),
            ("0.eq 0.0", "false"),
            ("2.9.as-int.as-float", "2.0"),
            ("\"грач\".slice 1 2", "ра"),
            ("(\"a\".concat \"bc\").length", "3"),
            ("\"42\".as-int.plus 1", "43"),
            ("\"abc\".slice 2 2", "! a length of 2 from position 2"),
            ("(01-80.left 1).xor 00-0F", "03-0F"),
            ("FALSE.and (error \"not reached\")", "false"),
            ("(1.gt 2).or FALSE (2.lte 2)", "true"),
            ("((* 1 2).with 3).at 2", "3"),
            ("(* 1 2).at -1", "! there is no element -1"),
            ("(* 1 2 3).map ([x] (x.times x > @))", "[1, 4, 9]"),
            ("(* \"a\" \"b\").each ([x] (stdout x > @))", "abtrue"),
            ("switch (* FALSE 1) (* TRUE 2)", "2"),
            ("QQ.io.stdin.next-line", "first"),
        ],
    );
}

#[test]
fn sprintf_formats_as_java_does() {
    assert_gives(
        CLASSIC,
        &[
            ("sprintf \"%s|%5d|%-3s|%b|%x|%%\" 1.5 42 \"a\" TRUE 255", "1.5|   42|a  |true|ff|%"),
            ("sprintf \"%,d %+d %05d %(d\" 1234567 1 -42 -1", "1,234,567 +1 -0042 (1)"),
            ("sprintf \"%.2f %.0f %.1f %f\" 1.005 2.5 99.96 0.1", "1.01 3 100.0 0.100000"),
            ("sprintf \"%2$s%1$s%s\" \"a\" \"b\"", "baa"),
            ("sprintf \"%d\" \"a\"", "! `%d` cannot format the string"),
            ("sprintf \"%d %d\" 1", "! `%d` needs argument 2"),
            ("sprintf \"100%\"", "! the format \"100%\" has a `%`"),
        ],
    );
}

#[test]
fn objects_are_lazy_and_decorate() {
    assert_gives(
        CLASSIC,
        &[
            ("[a b] > first\n  a > @\nfirst 1 (1.div 0) > @", "1"),
            ("[a b] > less\n  a.minus b > @\nless 1:b 5:a > @", "4"),
            ("[a b] > less\n  a.minus b > @\nless 5 > partly\npartly 1 > @", "4"),
            ("[a rest...] > count\n  rest.length > @\ncount 1 2 ...(* 3 4) > @", "3"),
            ("[rest...] > count\n  rest.length > @\ncount > @", "0"),
            ("[] > base\n  1 > x\n[] > kid\n  base > @\n  @.x.plus 1 > x\nkid.x > @", "2"),
            ("seq > @\n  5 > five\n  five.plus five", "10"),
            ("[a] > f\n  a > @\nf 1 2 > @", "! `app.f` takes 1 argument, and is given 2"),
            ("[a] > f\n  a > @\nf > @", "! the void `a` of `app.f` is not set"),
            ("[] > f\nf.g > @", "! `app.f` has no attribute `g`"),
        ],
    );
}

#[test]
fn state_is_read_when_it_is_dataized() {
    assert_gives(
        CLASSIC,
        &[
            ("memory 1 > m\nm.plus 1 > next\nseq next (m.write 5) next > @", "6"),
            ("memory 1 > m\nm.plus 1 > next!\nseq next (m.write 5) next > @", "2"),
            ("stdout \"a\" > say\nseq say say 0 > @", "aa0"),
            ("stdout \"a\" > say!\nseq say say 0 > @", "a0"),
            ("(seq (stdout \"a\") 1).plus 1", "a2"),
            ("memory > m\nm > @", "! this `memory` is read before"),
            ("[] > box\n  memory 0 > m\nbox' > a\nbox' > b\nseq (a.m.write 1) b.m > @", "0"),
            ("[x] > box\ncage 0 > c\nc.x > x\nseq (c.write (box 1)) x (c.write (box 2)) x > @", "2"),
            ("memory 1 > m\ncage 0 > c\nseq (c.write (m.neg)) (m.write 7) c > @", "-7"),
            (
                "memory 0 > m\nwhile. > @\n  m.lt 3\n  [i]\n    seq (stdout (i.as-string)) (m.write (m.plus 1)) > @",
                "0123",
            ),
            ("memory 0 > m\n(seq (m.write (m.plus 1)) (m.lt 3)).while (stdout \".\") > @", "..2"),
        ],
    );
}

#[test]
fn control_can_leave_early() {
    assert_gives(
        CLASSIC,
        &[
            ("try > @\n  error 4\n  [e]\n    e.plus 1 > @\n  stdout \"end \"", "end 5"),
            ("try > @\n  1.div 0\n  [e]\n    e > @\n  nop", "division by zero"),
            ("try nowhere 1 nop", "! there is no object `nowhere`"),
            ("goto > @\n  [g]\n    seq (try (g.forward 1) 2 nop) 3 > @", "1"),
            ("memory 0 > m\ngoto > @\n  [g]\n    seq (m.write (m.plus 1)) ((m.lt 5).if g.backward m) > @", "5"),
        ],
    );
}

#[test]
fn the_command_line_fills_the_voids() {
    for (source, expected) in [("[args...] > app\n  args > @\n", "[a, b]"), ("[x y] > app\n  y > @\n", "b")] {
        assert_eq!(run(&linked(&[source], &[]), &["a", "b"], Limits::DEFAULT).unwrap(), expected);
    }
}
