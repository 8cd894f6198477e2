//! The library that is carried answers as arithmetic does.

use super::*;

/// `None` if nothing satisfies the truth.
fn value<'c>(z3: &'c Context, truth: Expr<'c>, integer: Expr<'c>) -> Option<i64> {
    let solver = z3.solver(c"smt", &[]);
    solver.assert(truth);
    match solver.check() {
        Answer::Satisfiable(model) => model.value(integer),
        Answer::Unsatisfiable => None,
        Answer::Unknown => panic!("undecided"),
    }
}

#[test]
fn the_version_named_is_the_librarys_own() {
    assert_eq!(version(), api::reported_version());
    let numbers: Vec<u32> = version().split('.').map(|number| number.parse().unwrap()).collect();
    assert!(numbers >= vec![4, 13, 3]);
}

#[test]
fn each_operation_is_the_one_that_it_is_named_for() {
    let z3 = Context::open();
    let (a, b, yes, no) = (z3.number(-7), z3.number(2), z3.truth(true), z3.truth(false));
    let integers = [a + b, a - b, a * b, -a, a.quotient(b), a.modulo(b)];
    assert_eq!(integers.map(|integer| value(&z3, yes, integer)), [-5, -9, -14, 7, -4, 1].map(Some));
    let holds = |truth| value(&z3, truth, a).is_some();
    assert_eq!([a.lt(b), a.le(b), a.eq(b), a.ge(b), a.gt(b)].map(holds), [true, true, false, false, false]);
    assert_eq!([a.lt(a), a.le(a), a.eq(a), a.ge(a), a.gt(a)].map(holds), [false, true, true, true, false]);
    assert_eq!([yes.and(no), yes.or(no), !no, no.ite(yes, no)].map(holds), [false, true, true, false]);
}

#[test]
fn numbers_may_exceed_64_bits_and_values_may_not() {
    let z3 = Context::open();
    let (x, large) = (z3.variable(0), z3.number(1 << 100));
    assert_eq!(value(&z3, (x + large).eq(z3.number((1 << 100) - 5)), x), Some(-5));
    assert_eq!(value(&z3, x.eq(large), x), None);
}

#[test]
fn a_spent_budget_decides_nothing() {
    let z3 = Context::open();
    let solver = z3.solver(c"smt", &[Setting::Number(c"rlimit", 1)]);
    solver.assert((z3.variable(0) * z3.variable(1)).eq(z3.number(1_000_003)));
    assert!(matches!(solver.check(), Answer::Unknown));
}

#[test]
#[should_panic(expected = "unknown tactic")]
fn an_error_in_z3_is_a_panic_and_not_the_end_of_the_process() {
    Context::open().solver(c"no-such-tactic", &[]);
}

#[cfg(not(feature = "vendored"))]
#[test]
fn the_library_loads_from_a_temporary_file_too() {
    let library = library::from_temporary_file().unwrap();
    assert!(unsafe { library.get::<unsafe extern "C" fn()>(b"Z3_mk_context") }.is_ok());
}
