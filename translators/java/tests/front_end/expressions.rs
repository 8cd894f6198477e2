use crate::{at, check_bodies, node_at, programs};

const NUMBERS: &str = "public void f(int i, long l, byte b, char c, double d, Integer box, boolean p, Missing m)";

#[test]
fn arithmetic_is_done_in_the_promoted_type() {
    check_bodies(
        "",
        NUMBERS,
        &[
            ("i = i / b;", "i.write (int32.div i (int32.of b))"),
            ("l = i % l;", "l.write (int64.rem (int64.of i) l)"),
            ("d = d / i;", "d.write (float.div d (float.of i))"),
            ("b /= l;", "b.write (int8.of (int64.div (int64.of b) l))"),
            ("c++;", "c.write (uint16.of (int32.add (int32.of c) 1))"),
            ("i = i << l;", "i.write (int32.shl i (int32.bit-and (int32.of l) 31))"),
            ("l = l >>> 65;", "l.write (int64.ushr l 1)"),
            ("i = ~b;", "i.write (int32.bit-xor (int32.of b) -1)"),
            ("b = (byte) d;", "b.write (int8.of (int32.of d))"),
            ("box = i / box;", "box.write (Integer.valueOf--int (int32.div i (Integer.intValue-- box)))"),
            ("i = Math.floorMod(l, i);", "i.write (int32.of (int64.floor-mod l (int64.of i)))"),
            ("l = p ? i : l;", "l.write (p.if (int64.of i) l)"),
        ],
    );
}

#[test]
fn an_operand_of_unknown_type_makes_no_integer_division() {
    check_bodies(
        "",
        NUMBERS,
        &[
            ("i = m.total() / 0;", "i.write (unknown (foreign m) 0)"),
            ("i = i / m.count;", "i.write (unknown i (unknown m))"),
            ("p = m.count == 0;", "p.write (unknown (unknown m) 0)"),
        ],
    );
}

#[test]
fn operands_are_evaluated_once_and_in_order() {
    check_bodies(
        "int n; public A g() { return this; }",
        "public void f(int[] a, int i, boolean p)",
        &[
            (
                "g().n += 2;",
                "seq (temporary.write (self.g-- self)) (set-field temporary A.n (int32.add (field-of temporary A.n) 2))",
            ),
            ("a[i++] = i;", "set-element a (seq (temporary.write i) (i.write (int32.add temporary 1)) temporary) i"),
            ("p = p & i > 0;", "p.write (seq (temporary.write p) ((int32.gt i 0).and temporary))"),
            ("p = p ^ i > 0;", "p.write (same p (int32.gt i 0)).not"),
        ],
    );
}

#[test]
fn what_the_grammar_misreads_is_read_as_javac_does() {
    check_bodies(
        "int n;",
        "public void f(int a, int b)",
        &[
            ("a = (a) - b * 2;", "a.write (int32.sub a (int32.mul b 2))"),
            ("a = b / (this.n) - 1;", "a.write (int32.sub (int32.div b self.n) 1)"),
            ("a = (int) -b;", "a.write (int32.neg b)"),
            ("a = -b++;", "a.write (int32.neg (seq (temporary.write b) (b.write (int32.add temporary 1)) temporary))"),
        ],
    );
}

#[test]
fn constants_fold_as_the_jvm_computes_them() {
    let cases = [
        ("0x7fff_ffff + 1", "-2147483648"),
        ("-2147483648 / -1", "-2147483648"),
        ("-7 / 2 + -7 % 2 * 10", "-13"),
        ("(byte) 200 + 010 + 0b11", "-45"),
        ("-1 >>> 28", "15"),
        ("1L << 65", "2"),
        ("(int) 1e20 + (char) -1", "-2147418114"),
        ("(int) 0x1.8p1 + '\\n' + '\\101'", "78"),
        ("Integer.MAX_VALUE + 1L", "2147483648"),
        ("1 / 0", "int64.of (int32.div 1 0)"),
    ];
    for (code, wanted) in cases {
        assert_eq!(
            at(&[&format!("class A {{ static final long X = {code}; }}")], "A/u-X").replace(['(', ')'], ""),
            format!("constant {wanted}").replace(['(', ')'], "")
        );
    }
}

#[test]
fn constants_fold_across_files_unless_they_need_themselves() {
    let user = "import static p.B.TWO; class A { static final int X = p.B.Inner.FOUR - TWO * 2, Y = A.Z, Z = Y; }";
    let other =
        "package p; public interface B { int TWO = 2; class Inner { public static final int FOUR = TWO + TWO; } }";
    assert_eq!(at(&[user, other], "A/u-X"), "constant 0");
    assert_eq!(at(&[user, other], "A/u-Y"), "constant A.u-Z");
}

#[test]
fn strings_are_decoded_and_joined() {
    check_bodies(
        "",
        "public void f(String s, int i)",
        &[
            (r#"s = 1 + 2 + "a" + 'b' + i + 3;"#, r#"s.write (concat "3ab" i "3")"#),
            (r#"s = "\u0041\t\\u0041";"#, r#"s.write "A\t\\u0041""#),
            ("s = \"\"\"\n  a \\\n  b\\s\n   // c\n  \"\"\";", r#"s.write "a b \n // c\n""#),
            (r#"s = "\ud800";"#, "s.write unknown"),
            ("final int k = 2; s += k;", r#"seq (k.write 2) (s.write (concat s "2"))"#),
        ],
    );
}

#[test]
fn printing_this_calls_to_string() {
    check_bodies(
        "",
        "public void f(String s, StringBuilder out, A other)",
        &[
            (r#"s = "" + this;"#, "s.write (concat (self.toString-- self))"),
            ("s += other;", "s.write (concat s (String.valueOf--Object other))"),
            ("out.append(this);", "send-to out StringBuilder.append--Object (self.toString-- self)"),
            ("System.out.println(this);", "send-to System.out PrintStream.println--Object (self.toString-- self)"),
            (
                r#"String.format("%h %% %5s", this, this);"#,
                r#"String.format--String-Object_ "%h %% %5s" (sequence unknown self (self.toString-- self))"#,
            ),
        ],
    );
}

#[test]
fn lambdas_and_method_references_are_deferred() {
    check_bodies(
        "public void g(int n) {}",
        "public void f(Runnable r)",
        &[
            ("r = () -> f(r);", "r.write (deferred (self.f--Runnable self r))"),
            ("Object o = (java.util.function.IntConsumer) this::g;", "o.write (deferred (self.g--int self unknown))"),
        ],
    );
}

#[test]
fn a_lambda_takes_its_parameter_types_from_its_use() {
    let divides = "(deferred (seq (x.write unknown) (int32.div (send-to x String.length--) n)))";
    check_bodies(
        "interface F<T> { int of(T t); } public static <T> void each(T[] all, F<? super T> f) {}",
        "public void f(List<String> list, String[] array, int n)",
        &[
            ("F<String> g = x -> x.length() / n;", &format!("g.write {divides}")),
            ("each(array, x -> x.length() / n);", &format!("A.u-each--Object_-F array {divides}")),
            (
                "list.stream().map(x -> x.length() / n);",
                &format!("send-to (send-to list Collection.stream--) Stream.map--Function {divides}"),
            ),
            ("other(x -> x / n);", "foreign self (deferred (seq (x.write unknown) (unknown x n)))"),
        ],
    );
}

#[test]
fn pattern_variables_follow_the_flow() {
    let test = "((is-a o String).and (seq (s.write o) TRUE))";
    check_bodies(
        "String s;",
        "public Object f(Object o)",
        &[
            ("return o instanceof String s ? s : s;", &format!("return ({test}.if s self.s)")),
            (
                "if (!(o instanceof String s)) return s; return s;",
                &format!("seq ({test}.not.if (return self.s)) (return s)"),
            ),
            (
                "if (o instanceof String s || s == null) {} return s;",
                &format!("seq (({test}.or (same self.s null)).if null) (return self.s)"),
            ),
        ],
    );
}

#[test]
fn spans_point_at_the_source_as_it_was_saved() {
    let text = "class A { /* é */ int \\u0066(int n) {\n\t// \\u000a return n\n\t\t/ n; } }";
    let program = &programs(&[text])[0];
    let place = |node| {
        let span = program.span(node);
        (span.start.line, span.start.column, span.end.line, span.end.column)
    };
    assert_eq!(place(node_at(program, "A/f")), (1, 23, 1, 29));
    assert_eq!(place(program.children(node_at(program, "A/f/@"))[0]), (3, 2, 3, 5));
}
