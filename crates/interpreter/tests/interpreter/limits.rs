use polystat_interpreter::{Cause, Limits};

use crate::support::{CLASSIC, MODERN, app, run};

#[test]
fn what_does_not_end_meets_a_limit() {
    let limits = Limits { depth: 50_000, steps: 2_000_000, memory: 1 << 30 };
    for (metas, lines, cause) in [
        (CLASSIC, "app > @", Cause::Depth),
        (CLASSIC, "a > a\na > @", Cause::Depth),
        (CLASSIC, "[] > a\n  b > @\n[] > b\n  a > @\na.x > @", Cause::Depth),
        (CLASSIC, "cage 0 > c\nseq (c.write c) c > @", Cause::Depth),
        (CLASSIC, "* a > a\na > @", Cause::Depth),
        (CLASSIC, "try app 1 nop > @", Cause::Depth),
        (CLASSIC, "TRUE.while 1 > @", Cause::Steps),
        (CLASSIC, "goto ([g] (g.backward > @)) > @", Cause::Steps),
        (CLASSIC, "sprintf \"%2000000000d\" 1 > @", Cause::Memory),
        (MODERN, "T t > t\nt > @", Cause::Depth),
        (MODERN, "recovered app 1 > @", Cause::Depth),
        (MODERN, "malloc.of 2000000000 I > @", Cause::Memory),
    ] {
        assert_eq!(run(&app(metas, lines), &[], limits).unwrap_err().cause, cause, "{lines}");
    }
}

#[test]
fn data_objects_and_stack_all_count_as_memory() {
    let limits = Limits { memory: 12 << 20, depth: usize::MAX, ..Limits::DEFAULT };
    for lines in [
        "memory \"ab\" > m\nTRUE.while (m.write (m.concat m)) > @",
        "[n] > from\n  from (n.plus 1) > @\nfrom 0 > @",
        "a > a\na > @",
    ] {
        assert_eq!(run(&app(CLASSIC, lines), &[], limits).unwrap_err().cause, Cause::Memory, "{lines}");
    }
}

#[test]
fn a_loop_needs_neither_depth_nor_more_memory_than_one_turn() {
    let limits = Limits { depth: 100, memory: 1 << 20, ..Limits::DEFAULT };
    let classic = "memory 0 > m\n(m.lt 20000).while ([i] (m.write (m.plus 1) > @)) > @";
    assert_eq!(run(&app(CLASSIC, classic), &[], limits).unwrap(), "20000");
    assert_eq!(run(&app(MODERN, "while (i.lt 20000 > [i]) I > @"), &[], limits).unwrap(), "19999");
}

#[test]
fn an_argument_is_not_worked_out_again_at_each_level() {
    let sum = "[n] > sum\n  (n.eq 0).if 0 (n.plus (sum (n.minus 1))) > @\nsum 10000 > @";
    for metas in [CLASSIC, MODERN] {
        assert_eq!(run(&app(metas, sum), &[], Limits { steps: 1_000_000, ..Limits::DEFAULT }).unwrap(), "50005000");
    }
}

#[test]
fn a_long_stack_is_cut_in_the_middle() {
    let code = app(CLASSIC, "[] > a\n  b.x > @\n[] > b\n  a.x > @\na > @");
    let stack = run(&code, &[], Limits { depth: 1000, ..Limits::DEFAULT }).unwrap_err().stack;
    assert_eq!(stack.iter().filter(|frame| frame.omitted > 0).count(), 1);
    assert_eq!((stack.len(), &*stack[15].source), (16, "[] > app"));
}
