//! What does not end, grows or is nested deep meets a limit.

use polystat_phi::{Bounds, MAX_DEPTH, Rule, Store, Style, merge, parse, rewrite, xmir};

use crate::evaluation::{NUMBERS, data};
use crate::support::{ONE_STEP, SWEET, assert_fails, converted, matches, printed, rewritten, rule};

#[test]
fn rules_that_go_round_in_a_circle_fail() {
    let swap = rule("Φ.f(𝑒1, 𝑒2)", "Φ.f(𝑒2, 𝑒1)", "");
    assert_fails(rewritten("Φ.f(a, b)", &[&swap], Bounds::USUAL), "returns to an earlier result");
}

#[test]
fn rules_that_still_apply_at_the_limit_are_named() {
    let unfinished = |pattern, result| {
        let store = &mut Store::default();
        let rules = [Rule::parse(store, &rule(pattern, result, "")).unwrap()];
        let term = parse(store, "Φ.a").unwrap();
        rewrite(store, term, &rules, ONE_STEP).unwrap().unfinished
    };
    assert_eq!(unfinished("Φ", "Φ.a").as_deref(), Some("test"));
    assert_eq!(unfinished("Φ", "ξ"), None);
    let strict = Bounds { depth_sensitive: true, ..Bounds::USUAL };
    assert_fails(rewritten("Φ", &[&rule("Φ", "Φ.a", "")], strict), "--max-depth=25");
}

#[test]
fn a_term_or_a_string_that_doubles_fails() {
    assert_fails(rewritten("Φ", &[&rule("Φ", "ξ.f(Φ, Φ)", "")], Bounds::USUAL), "has grown to more than");
    let double = rule("⟦ s ↦ 𝑒 ⟧", "⟦ s ↦ 𝑒1 ⟧", "where: [{meta: 𝑒1, function: concat, args: [𝑒, 𝑒]}]");
    assert_fails(rewritten(r#"⟦ s ↦ "a" ⟧"#, &[&double], Bounds::USUAL), "the string is longer");
}

#[test]
#[cfg_attr(debug_assertions, ignore = "uses up the whole allowance of work, which is slow without optimization")]
fn a_pattern_with_too_many_ways_to_match_fails() {
    let text = format!("⟦ {} ⟧", Vec::from_iter((0..300).map(|at| format!("a{at} ↦ ∅"))).join(", "));
    assert_fails(matches(&text, "⟦ 𝐵1, 𝐵2, 𝐵3, 𝐵4, 𝐵5, 𝐵6, z ↦ ∅, 𝐵7 ⟧", None), "the limit on work");
}

#[test]
fn endless_recursion_fails() {
    assert_fails(data("⟦ a ↦ Φ.a.b, φ ↦ a ⟧"), "which is the limit");
    assert_fails(
        data(&format!("⟦ {NUMBERS}, f(n) ↦ ⟦ φ ↦ 1.plus(Φ.f(n.plus(1))) ⟧, φ ↦ f(0) ⟧")),
        "which is the limit",
    );
    assert_fails(data("⟦ x ↦ ⟦ y ↦ ξ.ρ.x.y ⟧ ⟧.x.y"), "no normal form");
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let depth = 40_000;
    for (open, close) in [("⟦ x ↦ ", " ⟧"), ("f( ", " )"), ("", ".x"), ("⟦ x ↦ ", " ⟧.y")] {
        let nested = |core: &str| format!("⟦ x ↦ {}{core}{} ⟧", open.repeat(depth), close.repeat(depth));
        let text = nested("Φ.old");
        assert!(rewritten(&text, &[&rule("Φ.old", "Φ.new", "")], Bounds::USUAL).unwrap() == nested("Φ.new"));
        assert!(rewritten(&text, &[], Bounds::USUAL).is_ok_and(|normal| normal == text || normal == "⟦ x ↦ ⊥ ⟧"));
        assert!(printed(&text, Style::default()).unwrap().len() < 1000 * depth);
        assert_eq!(matches(&text, "Φ.𝜏", None).unwrap().0, 1);
        let store = &mut Store::default();
        let term = parse(store, &text).unwrap();
        assert_eq!(merge(store, &[term, term]).unwrap(), term);
        let xml = xmir::write(store, term, xmir::Extras { listing: false, comments: false }).unwrap();
        assert!(converted(xmir::read, &xml, SWEET).unwrap() == text);
    }
}

#[test]
fn nesting_past_the_limits_is_refused() {
    let depth = MAX_DEPTH as usize + 1;
    assert_fails(printed(&"f(".repeat(depth), SWEET), "nested more than");
    assert_fails(printed(&format!("Φ{}", ".x".repeat(depth)), SWEET), "nested more than");
    assert_fails(matches("Φ", "Φ", Some(&"not(".repeat(depth))), "nested more than");
    assert_fails(Rule::parse(&mut Store::default(), &"- ".repeat(depth)).map(drop), "nested more than");
}

#[test]
fn aliases_cannot_blow_a_rule_file_up() {
    let levels: String = (0..40).map(|at| format!("k{}: &a{} [*a{at}, *a{at}]\n", at + 1, at + 1)).collect();
    assert_fails(Rule::parse(&mut Store::default(), &format!("k0: &a0 x\n{levels}")).map(drop), "aliases");
}
