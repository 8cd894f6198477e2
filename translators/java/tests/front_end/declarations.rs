use crate::{at, programs};

#[test]
fn a_constructor_calls_its_base_then_the_initializers() {
    let text =
        "class A extends B { int n = m; { n++; } A(int m) { n = m; } A() { this(1); } } class B { static int m; }";
    assert_eq!(
        at(&[text], "A/new--int/@"),
        "seq (B.new-- self) (self.n.write B.m) (self.n.write (int32.add self.n 1)) (self.n.write m)"
    );
    assert_eq!(at(&[text], "A/new--/@"), "A.new--int self 1");
    assert_eq!(at(&[text], "B/new--/about"), "method constructor internal synthetic");
}

#[test]
fn a_record_has_accessors_and_a_canonical_constructor() {
    let text = "public record A(int x, int y) { public A { x = -x; } public int y() { return 7; } }";
    assert_eq!(at(&[text], "A/new--int-int/@"), "seq (x.write (int32.neg x)) (self.x.write x) (self.y.write y)");
    assert_eq!(at(&[text], "A/x--/@"), "self.x");
    assert_eq!(at(&[text], "A/y--/@"), "return 7");
}

#[test]
fn enum_constants_are_constant_objects() {
    let text = "enum A { X(1), Y(2) { }; A(long n) {} }";
    assert_eq!(at(&[text], "A/u-X"), "constant (new A A.new--long 1)");
    assert_eq!(at(&[text], "A/u-Y"), "constant (new A.Y--1 A.Y--1.new--long 2)");
    assert_eq!(at(&[text], "A/Y--1/new/@"), "A.new--long self argument");
    assert_eq!(at(&[text], "A/values/@"), "sequence unknown A.u-X A.u-Y");
}

#[test]
fn a_field_starts_at_zero_only_if_nothing_unseen_sets_it() {
    let text =
        "public class A { public int a; @Inject public int b; public int[] c; public static int d = 2, e = 2, g = h();
                public static final int K; static { K = e++; } static native int h(); }";
    let fields = ["a", "b", "c", "d", "e", "g", "u-K"].map(|name| at(&[text], &format!("A/{name}")));
    assert_eq!(
        fields,
        [
            "field int32",
            "field int32 (initially unknown)",
            "field any-type (initially null)",
            "field int32 static (initially 2)",
            "field int32 static (initially unknown)",
            "field int32 static (initially unknown)",
            "field int32 static final (initially unknown)",
        ]
    );
    assert!(at(&[text], "A/static/@").starts_with("seq (A.e.write 2) (A.g.write A.h----in) (A.u-K.write"));
}

#[test]
fn raises_lists_the_clause_and_the_javadoc() {
    let text = "public class A { /** @throws ArithmeticException if so\n * @exception java.io.IOException */
                @Deprecated public native void f(int n) throws Missing; public void g() {} }";
    let raises = "(raises Missing ArithmeticException IOException division-failure)";
    assert_eq!(at(&[text], "A/f/about"), format!("method (takes int32) {raises}"));
    assert_eq!(at(&[text], "A/f/@"), "foreign self n");
    assert_eq!(at(&[text], "A/g/about"), "method");
}

#[test]
fn what_outside_code_cannot_reach_is_internal() {
    let text = "public class A { void a() {} protected void b() {} public static void main(String... args) {}
                private class B implements Runnable { public void run() {} public void c() {} } }";
    let abouts = ["A/a", "A/b", "A/main", "A/B/run", "A/B/c"].map(|path| at(&[text], &format!("{path}/about")));
    assert_eq!(
        abouts,
        ["method internal", "method protected", "function entry (takes any-type)", "method", "method internal"]
    );
}

#[test]
fn a_generic_override_answers_to_the_erased_name_too() {
    let text = "class A extends B<String> implements I<Integer> { public void put(String s) {} }
                class B<T> { public void put(T t) {} public void take(Integer n) {} } interface I<U> { void take(U u); }";
    assert_eq!(at(&[text], "A/put--Object"), "put--String");
    assert_eq!(at(&[text], "A/take--Object"), "B.take--Integer");
}

#[test]
fn only_an_override_shares_a_name() {
    let slots = |program: &polystat_eo::Program| {
        let names = program.children(program.roots()[0]).iter().filter_map(|&node| program[node].binding);
        names
            .map(|name| name.as_str())
            .filter(|name| name.len() > 1 && !["about", "new--"].contains(name))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let all = programs(&[
        "package p; public class A { int id; void f() {} private void g() {} public void h(java.util.Date d) {} }",
        "package q; public class B extends p.A { int id; void f() {} private void g() {} public void h(java.sql.Date d) {} }",
        "package p; public class C extends A { public void f() {} }",
        "package q; public class D extends p.C { public void f() {} public void k(x.T t) {} public void k(y.T t) {} }",
    ]);
    assert_eq!(
        all.iter().map(slots).collect::<Vec<_>>(),
        [
            "id f----in-p g----private1 h--Date",
            "id--2 f----in-q g----private2 h--Date--java-sql-Date",
            "f-- f----in-p",
            "f-- k--T k--T--y-T f----in-p",
        ]
    );
}

#[test]
fn module_and_package_descriptions_are_empty_programs() {
    for program in programs(&["import a.B; open module a.b { requires c; }", "@Deprecated package a.b;", ""]) {
        assert_eq!(program.roots(), []);
    }
}
