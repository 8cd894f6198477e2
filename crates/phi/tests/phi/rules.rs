//! Written rules: patterns, conditions, functions and the order of steps.

use polystat_phi::Bounds;

use crate::support::{ONE_STEP, assert_fails, matches, rewritten, rule};

#[track_caller]
fn step(text: &str, pattern: &str, result: &str, more: &str) -> String {
    rewritten(text, &[&rule(pattern, result, more)], ONE_STEP).unwrap()
}

#[test]
fn a_step_replaces_every_match_and_no_match_that_it_makes() {
    assert_eq!(step("f(a.old.old, b.old)", "𝑒.old", "𝑒.new", ""), "f( a.new.new, b.new )");
    assert_eq!(step("Φ", "Φ", "Φ.more", ""), "Φ.more");
    assert_eq!(step("Φ.a", "𝑒", "𝑒.z", ""), "Φ.z.a.z");
}

#[test]
fn one_step_changes_all_windows_that_do_not_overlap() {
    let text = "⟦ a ↦ 1, b ↦ 1, c ↦ 1, d ↦ ⟦ e ↦ 2, f ↦ 2 ⟧, g ↦ 3, h ↦ 3 ⟧";
    let joined = step(text, "⟦ 𝐵1, 𝜏1 ↦ 𝑒, 𝜏2 ↦ 𝑒, 𝐵2 ⟧", "⟦ 𝐵1, 𝜏2 ↦ 𝑒.twice, 𝐵2 ⟧", "");
    assert_eq!(joined, "⟦ b ↦ 1.twice, c ↦ 1, d ↦ ⟦ f ↦ 2.twice ⟧, h ↦ 3.twice ⟧");
}

#[test]
fn a_match_that_changes_nothing_gives_way_to_the_next() {
    assert_eq!(step("⟦ a ↦ Φ, b ↦ ξ ⟧.k", "⟦ 𝐵1, 𝜏 ↦ 𝑒, 𝐵2 ⟧.k", "⟦ 𝐵1, 𝜏 ↦ Φ, 𝐵2 ⟧.k", ""), "⟦ a ↦ Φ, b ↦ Φ ⟧.k");
}

#[test]
fn a_pattern_may_be_bindings() {
    assert_eq!(step("⟦ a ↦ ⟦ b ↦ ∅, Δ ⤍ 01- ⟧ ⟧", "Δ ⤍ !d", "Δ ⤍ 02-", ""), "⟦ a(b) ↦ ⟦ Δ ⤍ 02- ⟧ ⟧");
}

#[test]
fn matches_are_listed_with_every_kind_of_meta_variable() {
    let found = matches("⟦ Δ ⤍ 01-, λ ⤍ F, a ↦ 5, b ↦ ∅ ⟧(α3 ↦ Φ)", "⟦ Δ ⤍ δ, λ ⤍ 𝑓, 𝜏 ↦ 𝑛, 𝐵 ⟧(α𝑖 ↦ 𝑘)", None);
    assert_eq!(found.unwrap().1, "B >> ⟦ b ↦ ∅ ⟧\nF >> F\nd >> 01-\ni >> 3\nk >> Φ\nn >> 5\nt >> a");
    assert_eq!(matches("f(⊥.a, ξ.b, Φ.c)", "𝑒(α𝑖 ↦ 𝑘)", None).unwrap().0, 1);
    assert_eq!(matches("f(⊥.a, ξ.b, Φ.c)", "𝑒(α𝑖 ↦ 𝑛)", None).unwrap().0, 2);
}

#[test]
fn conditions_hold_or_do_not() {
    let text = r#"⟦ s ↦ "a[1]", n ↦ 7, f ↦ ⟦ g ↦ 7 ⟧, r ↦ ⊥.x, λ ⤍ F ⟧"#;
    let holds = |when: &str| matches(text, "⟦ 𝜏 ↦ 𝑒1, n ↦ 𝑒2, 𝐵 ⟧", Some(when)).unwrap().0 == 1;
    for (met, unmet) in [
        ("eq(𝜏, s)", "eq(𝜏, ρ)"),
        ("eq(𝑒2, 7)", "eq(𝑒1, 𝑒2)"),
        ("eq(length(𝐵), 4)", "eq(domain(𝐵), 4)"),
        ("gt(length(𝐵), domain(𝐵))", "gt(3, domain(𝐵))"),
        ("in(λ, 𝐵)", "in(𝜏, 𝐵)"),
        ("disjoint([Δ, g], [𝐵])", "disjoint([Δ, f], [𝐵])"),
        ("nf(𝑒1)", "nf(⟦ 𝐵 ⟧)"),
        ("absolute(𝑒1)", "absolute(𝑒1(ξ))"),
        ("formation(⟦ 𝐵 ⟧)", "formation(𝑒1)"),
        ("part-of(𝑒2, 𝐵)", "part-of(𝑒1, 𝐵)"),
        (r#"matches("^a[[]\\d(?=])", 𝑒1)"#, r#"matches("(.)\\1", 𝑒1)"#),
        ("or(eq(1, 2), eq(1, 1))", "and(eq(1, 1), eq(1, 2))"),
    ] {
        assert!(holds(met) && !holds(&format!("not({met})")), "{met}");
        assert!(!holds(unmet) && holds(&format!("not({unmet})")), "{unmet}");
    }
    assert!(!holds(r#"matches("a", Φ.x)"#) && !holds(r#"not(matches("a", Φ.x))"#));
}

fn call(function: &str, arguments: &str, meta: &str, result: &str) -> polystat_phi::Result<String> {
    let calls = format!("where: [{{meta: {meta}, function: {function}, args: [{arguments}]}}]");
    rewritten(r#"⟦ s ↦ "a-b-c", n ↦ 2.5, v ↦ ∅ ⟧.key"#, &[&rule("⟦ s ↦ 𝑒1, n ↦ 𝑒2, 𝐵 ⟧.𝜏", result, &calls)], ONE_STEP)
}

#[test]
fn functions_give_their_values() {
    for (function, arguments, value) in [
        ("concat", r#"𝑒1, '"!"', 3F-"#, r#""a-b-c!?""#),
        ("contextualize", "'ξ.a(ξ, ⟦ b ↦ ξ ⟧)', Φ.c", "Φ.c.a( Φ.c, ⟦ b ↦ ξ ⟧ )"),
        ("number", r#"'"-1e3"'"#, "-1000"),
        ("sed", r#"𝑒1, '"s/(.)-(.)/$2\\/$1$9/"'"#, r#""b/a$9-c""#),
        ("sed", r#"𝑒1, '"s/-//g"', '"s/^/<init>/"', '"s/\\<i/I/"'"#, r#""Init>abc""#),
        ("size", "𝐵", "2"),
        ("string", "𝑒2", r#""2.5""#),
        ("string", "𝜏", r#""key""#),
        ("sum", "𝑒2, 𝑒2, 1", "6"),
    ] {
        assert_eq!(call(function, arguments, "𝑒", "𝑒").unwrap(), value, "{function}");
    }
    assert_eq!(call("tau", "𝑒1", "𝜏1", "Φ.𝜏1").unwrap(), "Φ.a-b-c");
    assert_eq!(call("dataize", "'⟦ φ ↦ ⟦ Δ ⤍ 09- ⟧ ⟧'", "δ", "⟦ Δ ⤍ δ ⟧").unwrap(), "⟦ Δ ⤍ 09- ⟧");
    assert_eq!(call("join", "𝐵, 𝐵", "𝐵1", "⟦ 𝐵1 ⟧").unwrap(), "⟦ v ↦ ∅, ρ ↦ ∅, a🌵0 ↦ ∅ ⟧");
}

#[test]
fn a_function_that_cannot_work_says_why() {
    assert_fails(call("number", "𝑒1", "𝑒", "𝑒"), r#"rule `test`: `number`: "a-b-c" is not a number"#);
    assert_fails(call("sum", "𝑒1", "𝑒", "𝑒"), "argument 1 is not a number");
    assert_fails(call("tau", r#"'"A b"'"#, "𝜏1", "Φ.𝜏1"), "cannot be the name");
    assert_fails(call("sed", r#"𝑒1, '"y/a/b/"'"#, "𝑒", "𝑒"), "not of the form");
    assert_fails(call("size", "𝐵", "𝜏1", "Φ.𝜏1"), "another kind");
    assert_fails(call("size", "𝐵", "𝑒", "𝑒9"), "`!e9` is bound neither");
}

#[test]
fn equal_subterms_get_fresh_names_of_their_own() {
    let fresh = step("f(Φ.x, Φ.x, a🌵1)", "Φ.x", "Φ.𝜏", "where: [{meta: 𝜏, function: random-tau}]");
    assert_eq!(fresh, "f( Φ.a🌵0, Φ.a🌵2, a🌵1 )");
}

#[test]
fn random_strings_follow_the_seed_and_never_repeat() {
    let text = format!("f({})", ["Φ"; 12_000].join(", "));
    let rule = rule("Φ", "𝑒", r#"where: [{meta: 𝑒, function: random-string, args: ['"%d"']}]"#);
    let strings = |seed| rewritten(&text, &[&rule], Bounds { seed, ..ONE_STEP }).unwrap();
    assert_eq!(strings(0).split('"').skip(1).step_by(2).collect::<std::collections::HashSet<_>>().len(), 12_000);
    assert!(strings(0) == strings(0) && strings(0) != strings(1));
}

#[test]
fn having_sees_what_where_binds() {
    let more = "where: [{meta: 𝑒, function: size, args: [𝐵]}]\nhaving: {gt: [𝑒, 2]}";
    assert_eq!(step("f(⟦ a ↦ ∅ ⟧.z, ⟦ a ↦ ∅, b ↦ ∅ ⟧.z)", "⟦ 𝐵 ⟧.z", "𝑒", more), "f( ⟦ a ↦ ∅ ⟧.z, 3 )");
}

#[test]
fn a_bad_rule_is_refused() {
    for (text, cause) in [
        ("- a".to_owned(), "a rule is a mapping"),
        ("name: a\npattern: Q".to_owned(), "`result`: it is missing"),
        ("name: a\npattern: [[ ]]\nresult: Q".to_owned(), "needs quotes"),
        ("name: [a".to_owned(), "line 2"),
        (rule("⟦", "Φ", ""), "`pattern`: line 1"),
        (rule("Φ", "Φ", "when: {same: [1, 1]}"), "`when`: `same` is not a condition"),
        (rule("Φ", "Φ", "when: {eq: [1]}"), "too few"),
        (rule("Φ", "Φ", "having: {nf: [Φ, Φ]}"), "too many"),
        (rule("Φ", "Φ", "when: {nf: Φ, absolute: Φ}"), "one key"),
        (rule("Φ", "Φ", "when: {matches: ['(', Φ]}"), "regular expression"),
        (rule("Φ", "Φ", "where: [{meta: 𝑒, function: morph}]"), "not a function"),
        (rule("Φ", "Φ", "where: [{meta: 𝑒, function: size}]"), "is 1, not 0"),
        (rule("Φ", "Φ", "where: [{meta: x, function: concat}]"), "must be a meta variable"),
        (rule("⟦ 𝐵 ⟧", "⟦ a ↦ Φ, 𝐵 ⟧", ""), "the attribute `a` twice"),
    ] {
        assert_fails(rewritten("⟦ a ↦ Φ ⟧", &[&text], ONE_STEP), cause);
    }
}

#[test]
fn must_bounds_the_rounds_that_change_something() {
    let rules = [rule("Φ.b", "Φ.c", ""), rule("Φ.a", "Φ.b", "")];
    let run = |must: &str| rewritten("Φ.a", &[&rules[0], &rules[1]], Bounds { must: must.parse()?, ..Bounds::USUAL });
    ["0", "2", "1..2", "..2", "2.."].into_iter().for_each(|must| assert_eq!(run(must).unwrap(), "Φ.c"));
    ["1", "3", "..1", "3..", "..0"].into_iter().for_each(|must| assert_fails(run(must), "is not met"));
    ["", "..", "3..2", "-1", "a"].into_iter().for_each(|must| assert_fails(run(must), "not a number of rounds"));
}
