use crate::check_bodies;

#[test]
fn loops_leave_labeled_blocks() {
    check_bodies(
        "",
        "public void f(int n, boolean p, List<Integer> all)",
        &[
            ("for (int i = 0; i < n; i++);", "seq (i.write 0) (loop (int32.lt i n) null (i.write (int32.add i 1)))"),
            ("for (;;) break;", r#"block "break-1" (loop TRUE (leave "break-1"))"#),
            (
                "do continue; while (p);",
                r#"block "break-1" (loop TRUE (block "continue-1" (leave "continue-1")) (p.not.if (leave "break-1")))"#,
            ),
            ("out: while (p) while (p) continue out;", r#"loop p (block "continue-2" (loop p (leave "continue-2")))"#),
            ("out: { if (p) break out; n = 1; }", r#"block "break-1" (seq (p.if (leave "break-1")) (n.write 1))"#),
            (
                "for (int x : all) n = x;",
                "each temporary all (seq (x.write (Integer.intValue-- temporary)) (n.write x))",
            ),
        ],
    );
}

#[test]
fn for_each_over_this_calls_iterator() {
    let iterator = "public Iterator<A> iterator() { return null; }";
    check_bodies(
        iterator,
        "public void f()",
        &[("for (Object o : this);", "each o (seq (self.iterator-- self) self) null")],
    );
}

#[test]
fn a_switch_tries_its_default_last() {
    check_bodies(
        "",
        "public void f(int n, String s)",
        &[
            (
                "switch (n) { default: n = 0; break; case 1: case 2: return; }",
                r#"block "break-1" (seq (((int32.eq n 1).or (int32.eq n 2)).if return) (seq (n.write 0) (leave "break-1")))"#,
            ),
            (
                "switch (n) { default: n = 0; case 1: return; }",
                r#"block "break-1" (seq (temporary.write FALSE) ((temporary.or (int32.eq n 1).not).if (seq (temporary.write TRUE) (n.write 0))) ((temporary.or (int32.eq n 1)).if (seq (temporary.write TRUE) return)))"#,
            ),
            (
                r#"switch (s) { case "a" -> n = 1; }"#,
                r#"seq (assume (same s null).not) (block "break-1" ((equal s "a").if (seq (n.write 1) (leave "break-1"))))"#,
            ),
        ],
    );
}

#[test]
fn an_exhaustive_switch_ends_in_unreachable() {
    let present = "(assume (same e null).not)";
    check_bodies(
        "enum E { X }",
        "public long f(E e, int n)",
        &[
            (
                "return switch (e) { case X -> 1L; };",
                &format!(
                    r#"return (seq {present} (block "yield-1" (seq ((same e A.E.u-X).if (leave "yield-1" 1)) unreachable)))"#
                ),
            ),
            (
                "switch (e) { case X: return 1; default: throw new Error(); }",
                &format!(
                    r#"seq {present} (block "break-1" (seq ((same e A.E.u-X).if (return 1)) (FALSE.if (throw Error)) unreachable))"#
                ),
            ),
            (
                "return switch (n) { case 0 -> n; default -> { yield 2L; } };",
                r#"return (block "result-1" (leave "result-1" (block "yield2-1" (leave "result-1" (int64.of (block "yield-1" (seq ((int32.eq n 0).if (leave "yield-1" n)) (leave "yield2-1" 2))))))))"#,
            ),
        ],
    );
}

#[test]
fn record_patterns_call_the_accessors() {
    check_bodies(
        "record P(int x) {}",
        "public void f(Object o)",
        &[(
            "switch (o) { case A.P(final int x) when x > 0 -> f(x); case null, default -> {} }",
            r#"block "break-1" (seq ((((is-a o A.P).and (seq (temporary.write (send-to o A.P.x--)) (seq (x.write temporary) TRUE))).and (int32.gt x 0)).if (seq (self.f--Object self (Integer.valueOf--int x)) (leave "break-1"))) (leave "break-1"))"#,
        )],
    );
}

#[test]
fn a_catch_lists_the_failures_that_it_covers() {
    let caught = |classes: &str| format!("try null (catch (* {classes}) (e.write unknown))");
    check_bodies(
        "",
        "public void f()",
        &[
            (
                "try {} catch (ArithmeticException | Missing e) {}",
                &caught("ArithmeticException Missing division-failure"),
            ),
            ("try {} catch (Exception e) {}", &caught("Exception division-failure any-failure")),
            ("try {} catch (Error e) {}", &caught("Error assertion-failure")),
            ("try {} catch (Throwable e) {}", &caught("Throwable division-failure assertion-failure any-failure")),
        ],
    );
}

#[test]
fn a_throw_names_its_class_only_if_that_is_known() {
    check_bodies(
        "",
        "public void f(int n, RuntimeException any)",
        &[
            ("throw new IllegalStateException(\"n: \" + n);", r#"throw IllegalStateException (concat "n: " n)"#),
            ("throw any;", "throw unknown any"),
            ("try {} catch (Missing e) { throw e; }", "try null (catch (* Missing) (seq (e.write unknown) rethrow))"),
            ("assert n > 0 : \"positive\";", "assert (int32.gt n 0)"),
        ],
    );
}

#[test]
fn resources_are_closed_in_reverse() {
    let close = |name: &str| format!("((same {name} null).not.if (send-to {name} A.close--))");
    check_bodies(
        "public void close() {}",
        "public void f(A a)",
        &[
            ("try (this) {}", "try null (finally (self.close-- self))"),
            (
                "try (a; A b = a) {}",
                &format!("seq (b.write null) (try (b.write a) (finally (seq {} {})))", close("b"), close("a")),
            ),
        ],
    );
}
