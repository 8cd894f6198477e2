//! The built-in rules, and dataization.

use polystat_phi::{Bounds, Result, Store, dataize, parse};

use crate::support::{assert_fails, rewritten};

pub const NUMBERS: &str = "bytes(data) ↦ ⟦ φ ↦ data ⟧, number(as-bytes) ↦ ⟦ φ ↦ as-bytes,
    plus(x) ↦ ⟦ λ ⤍ L_number_plus ⟧, times(x) ↦ ⟦ λ ⤍ L_number_times ⟧, eq(x, y) ↦ ⟦ λ ⤍ L_number_eq ⟧ ⟧";

pub fn data(text: &str) -> Result<Vec<u8>> {
    let store = &mut Store::default();
    let term = parse(store, text)?;
    dataize(store, term, term, Bounds::USUAL)
}

fn number(bindings: &str) -> f64 {
    f64::from_be_bytes(data(&format!("⟦ {NUMBERS}, {bindings} ⟧")).unwrap().try_into().unwrap())
}

#[test]
fn normal_forms() {
    for (text, normal) in [
        ("⟦ λ ⤍ F, a ↦ ∅, b ↦ ∅ ⟧(α1 ↦ Φ)", "⟦ λ ⤍ F, a ↦ ∅, b ↦ Φ ⟧"),
        ("⟦ a ↦ ∅ ⟧(α2 ↦ Φ)", "⊥"),
        ("⟦ a ↦ ∅ ⟧(α0 ↦ ξ.b)", "⟦ a ↦ ∅ ⟧( a ↦ b )"),
        ("⊥(a ↦ Φ)(Φ).b", "⊥"),
        ("⟦ Δ ⤍ --, λ ⤍ F ⟧", "⊥"),
        ("⟦ a ↦ Φ.f(ξ), b ↦ ∅ ⟧.a", "Φ.f( α0 ↦ ⟦ b ↦ ∅ ⟧, ρ ↦ ⟦ a ↦ Φ.f( ξ ), b ↦ ∅ ⟧ )"),
        ("⟦⟧(a ↦ Φ)", "⊥"),
        ("⟦ a ↦ ∅ ⟧.a", "⊥"),
        ("⟦ a ↦ Φ ⟧(a ↦ Φ)", "⊥"),
        ("⟦ a ↦ Φ ⟧(Φ)", "⊥"),
        ("⟦ ρ ↦ Φ.a ⟧(ρ ↦ Φ.b)", "⟦ ρ ↦ Φ.a ⟧"),
        ("⟦⟧.a", "⊥"),
        ("⟦ φ ↦ Φ ⟧.a", "⟦ φ ↦ Φ ⟧.a"),
        ("{⟦ r ↦ ⟦ a ↦ ∅, α0 ↦ ∅ ⟧(α0 ↦ Φ) ⟧}", "⟦ r(a) ↦ ⟦ α0 ↦ Φ ⟧ ⟧"),
    ] {
        assert_eq!(rewritten(text, &[], Bounds::USUAL).unwrap(), normal, "{text}");
    }
}

#[test]
fn arithmetic() {
    assert_eq!(number("φ ↦ side.times(side).plus(0.5), side ↦ 3"), 9.5);
    assert_eq!(number("φ ↦ 4.eq(4, ⊥).plus(4.eq(5, 10))"), 14.0);
}

#[test]
fn recursion_is_not_exponential() {
    assert_eq!(number("sum(n) ↦ ⟦ φ ↦ n.eq(0, n.plus(Φ.sum(n.plus(-1)))) ⟧, φ ↦ sum(300)"), 45_150.0);
    let doublings: String = (0..100).map(|at| format!("d{} ↦ Φ.d{at}.plus(Φ.d{at}), ", at + 1)).collect();
    assert_eq!(number(&format!("d0 ↦ 1, {doublings} φ ↦ d100")), 2f64.powi(100));
}

#[test]
fn a_failed_dataization_says_why() {
    assert_fails(data("⟦ a ↦ Φ ⟧"), "no attached `φ`");
    assert_fails(data("⟦ φ ↦ ξ.absent.b, a ↦ Φ ⟧"), "`absent.b` has no data: it comes to `⊥`");
    assert_fails(data("⟦ λ ⤍ L_other ⟧"), "`L_other` is not one of the atoms");
    assert_fails(data(&format!("⟦ {NUMBERS}, φ ↦ 1.plus(⟦ Δ ⤍ 01- ⟧) ⟧")), "its `x` is 01-");
    assert_fails(data("⟦ φ ↦ Φ ⟧"), "would never end");
}
