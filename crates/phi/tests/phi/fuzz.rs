//! A seeded mutation fuzzer. `make fuzz-phi` runs it for longer, through `FUZZ_SECONDS` and `FUZZ_SEED`.

use std::time::{Duration, Instant};
use std::{env, panic};

use fastrand::Rng;
use polystat_phi::metrics::Metrics;
use polystat_phi::{Bounds, Printer, Store, Style, eo, parse, xmir};

use crate::formats::as_xmir;
use crate::support::{CANONICAL, ONE_STEP, SWEET, converted, matches, printed, rewritten};

const QUICK_ROUNDS: u64 = 1500;

#[rustfmt::skip]
const PHI_TOKENS: &[&str] = &[
    " ", "\n", ",", ".", "(", ")", "⟦", "⟧", "[[", "]]", "{", "}", " ↦ ", "->", "⤍", "∅", "?", "Φ", "Φ̇", "ξ", "⊥",
    "ρ", "φ", "Δ ⤍ ", "D>", "λ ⤍ F", "α0", "~", "α𝑖", "𝑒", "𝑛1", "!k", "𝜏", "𝐵, ", "δ", "𝑓", "!", "--", "0A-",
    "1e999", "-", "1.", "\"", "\\", "\\u", "\\uD83C", "\\x", "// c\n", ".a", "(a)", "(b) ↦ ⟦⟧", "é", "🌵", "\0",
    "\u{A0}",
];
#[rustfmt::skip]
const RULE_TOKENS: &[&str] = &[
    "\n", "\n  ", "- ", ": ", "[", "]", "{", "}", "'", "\"", "&a ", "*a", "|", "#", "---\n", "~", ", ", "not(", ")",
    "length(", "𝐵", "𝑒1", "𝜏", "𝑖", "δ", "λ", "1", "-", "\\\\", "/", "$1", "(", "(?<=", "[^", "+", "%x", "%", "⟦⟧",
    ".a", "é",
];
#[rustfmt::skip]
const XML_TOKENS: &[&str] = &[
    "<o>", "</o>", "<o/>", "<o name=\"λ\"/>", "<o base=\".a\"/>", " base=\"∅\"", " base=\"\"", " as=\"α9\"",
    " name=\"A b\"", ".", "Φ", "01-", "&amp;", "&#0;", "&e;", "<![CDATA[x]]>", "é",
];

const RULES: &[&str] = &[
    "name: a\npattern: ⟦ 𝐵1, 𝜏 ↦ 𝑒1, 𝐵2 ⟧\nresult: ⟦ 𝐵1, 𝜏1 ↦ 𝑒2, 𝐵2 ⟧\n\
     when:\n  or:\n    - matches: ['^[a-c]+', 𝑒1]\n    \
     - gt: [{length: 𝐵1}, 9]\nwhere:\n  - {meta: 𝜏1, function: random-tau}\n  \
     - {meta: 𝑒2, function: sed, args: [𝑒1, '\"s/(a)(b*)/$2\\\\/$1/g\"']}\n",
    "name: b\npattern: ⟦ 𝐵 ⟧(α𝑖 ↦ 𝑛)\nresult: ⟦ 𝐵1 ⟧(𝑒)\nwhere:\n  - {meta: 𝐵1, function: join, args: [𝐵, 𝐵]}\n  \
     - {meta: 𝑒, function: random-string, args: ['\"%d\"']}\nhaving: {disjoint: [[λ, Δ], [𝐵1]]}\n",
    "name: c\npattern: Δ ⤍ δ\nresult: Δ ⤍ δ1, s ↦ 𝑒\nwhere:\n  - {meta: 𝑒, function: concat, args: [δ, 41-]}\n  \
     - {meta: δ1, function: dataize, args: [𝑒]}\n",
];
const CONDITIONS: &[&str] = &[
    "and(not(eq(length(𝐵), 2)), or(in(λ, 𝐵), gt(domain(𝐵), 0)), eq(𝜏, a))",
    r#"or(matches("^a(b|c)*$", 𝑒1), part-of(𝑒1, 𝐵), nf(⟦ 𝐵 ⟧.a), absolute(𝑒1), disjoint([a, Δ], [𝐵]))"#,
];
const SUBJECT: &str = r#"⟦ a ↦ "abb", b ↦ ⟦ c ↦ ∅ ⟧(5), d ↦ ⟦ Δ ⤍ 01- ⟧ ⟧"#;

/// Few names are used, so that most dispatches and arguments meet an attribute.
fn expression(rng: &mut Rng, depth: u8) -> String {
    let name = |rng: &mut Rng| ["a", "b", "φ", "ρ"][rng.usize(..4)];
    match rng.u8(..if depth == 0 { 2 } else { 10 }) {
        0 => ["Φ", "ξ.a", "ξ.ρ", "⊥", "2.5", "\"s\\n\""][rng.usize(..6)].to_owned(),
        1 => ["⟦⟧", "⟦ a ↦ ∅, b ↦ ξ.a ⟧", "⟦ Δ ⤍ 01-02 ⟧", "⟦ λ ⤍ F, a ↦ ∅ ⟧", "⟦ a ↦ ξ ⟧"][rng.usize(..5)].to_owned(),
        2..=4 => format!("{}.{}", expression(rng, depth - 1), name(rng)),
        5 | 6 => {
            let label = if rng.bool() { name(rng).to_owned() } else { format!("α{}", rng.u8(..4)) };
            let head = expression(rng, depth - 1);
            format!("{head}{}({label} ↦ {})", if head == "Φ" { ".a" } else { "" }, expression(rng, depth - 1))
        }
        _ => {
            let binding = |name| match rng.u8(..4) {
                0 => None,
                1 => Some(format!("{name} ↦ ∅")),
                _ => Some(format!("{name} ↦ {}", expression(rng, depth - 1))),
            };
            format!("⟦ {} ⟧", ["a", "b", "φ"].into_iter().filter_map(binding).collect::<Vec<_>>().join(", "))
        }
    }
}

fn mutate(rng: &mut Rng, text: &mut String, tokens: &[&str]) {
    let mut place = || text.floor_char_boundary(rng.usize(..=text.len()));
    let (start, other) = (place(), place());
    let end = text.floor_char_boundary(start + rng.usize(..20));
    match rng.u8(..5) {
        0 => text.replace_range(start..end, ""),
        1 => text.insert_str(other, &String::from(&text[start..end])),
        _ => text.insert_str(start, tokens[rng.usize(..tokens.len())]),
    }
}

/// `check` tells whether the input was valid. Some must be, or only the error paths would be tried.
fn fuzz(tokens: &[&str], sample: impl Fn(&mut Rng) -> String, check: fn(&str) -> bool) {
    let setting = |name| env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let deadline = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut rng = Rng::with_seed(setting("FUZZ_SEED").unwrap_or(0));
    let (mut rounds, mut valid) = (0, 0);
    while deadline.map_or(rounds < QUICK_ROUNDS, |deadline| Instant::now() < deadline) {
        let mut text = sample(&mut rng);
        if !tokens.is_empty() {
            (0..rng.u8(1..4)).for_each(|_| mutate(&mut rng, &mut text, tokens));
        }
        valid += u64::from(panic::catch_unwind(|| check(&text)).unwrap_or_else(|_| panic!("on {text:?}")));
        rounds += 1;
    }
    println!("{rounds} inputs, {valid} valid");
    assert!(valid > rounds / 100);
}

#[test]
fn expressions_are_printed_so_that_they_read_back() {
    let sample = |rng: &mut Rng| match (rng.bool(), expression(rng, 3)) {
        (true, text) => format!("{{⟦ a ↦ {text} ⟧}}"),
        (false, text) => text,
    };
    fuzz(PHI_TOKENS, sample, |text| {
        let Ok(canonical) = printed(text, CANONICAL) else { return false };
        let again = |style| {
            let shown = printed(text, style).unwrap();
            if text.contains('{') && parse(&mut Store::default(), &shown).is_err() {
                format!("{{{shown}}}")
            } else {
                shown
            }
        };
        assert_eq!(printed(&again(Style { margin: 20, ..Style::default() }), CANONICAL).unwrap(), canonical);
        assert_eq!(printed(&again(SWEET), SWEET), printed(text, SWEET));
        assert!(Metrics::of_text(&mut Store::default(), text, None).is_ok());
        let _ = rewritten(text, &[], Bounds { max_cycles: 4, max_depth: 4, ..Bounds::USUAL });
        true
    });
}

#[test]
fn rule_files() {
    let sample = |rng: &mut Rng| RULES[rng.usize(..RULES.len())].to_owned();
    fuzz(RULE_TOKENS, sample, |rule| rewritten(SUBJECT, &[rule], Bounds { max_cycles: 2, ..ONE_STEP }).is_ok());
}

#[test]
fn conditions() {
    let sample = |rng: &mut Rng| CONDITIONS[rng.usize(..CONDITIONS.len())].to_owned();
    fuzz(RULE_TOKENS, sample, |when| matches(SUBJECT, "⟦ 𝜏 ↦ 𝑒1, 𝐵 ⟧", Some(when)).is_ok());
}

#[test]
fn xmir_documents() {
    let sample = |rng: &mut Rng| loop {
        if let Ok(xml) = as_xmir(&format!("⟦ a ↦ {} ⟧", expression(rng, 3))) {
            return xml;
        }
    };
    fuzz(XML_TOKENS, sample, |xml| {
        converted(xmir::read, xml, SWEET).is_ok_and(|text| printed(&text, SWEET).map(|_| true).unwrap())
    });
}

#[test]
fn eo_sources() {
    let source = "+package p\n\n[x y...] > a\n  x.f (^.g 1 > n) \"s\":k > b!\n  [] > c /int\n  * a $.b 01- > @\n";
    let tokens = [" ", "\n  ", " > z", " >>", "(", ")", "[q]", ".", "&", "$", "Q", "T", "'", "é", ":0", " 1.5"];
    fuzz(
        &tokens,
        |_| source.to_owned(),
        |source| {
            let store = &mut Store::default();
            let Ok(term) = eo::read(store, source) else { return false };
            let text = Printer::print(store, term, CANONICAL).unwrap();
            assert_eq!(parse(store, &text), Ok(term));
            true
        },
    );
}

/// The built-in rules are code. Here the same rules are data, and the general engine must agree with that code.
#[test]
fn built_in_rules_agree_with_written_ones() {
    const SLOT: &str = "when: {eq: [𝑖, {domain: 𝐵1}]}";
    #[rustfmt::skip]
    const WRITTEN: [(&str, &str, &str); 14] = [
        ("⟦ 𝐵1, 𝜏 ↦ ∅, 𝐵2 ⟧(α𝑖 ↦ 𝑒)", "⟦ 𝐵1, 𝜏 ↦ ∅, 𝐵2 ⟧(𝜏 ↦ 𝑒)", SLOT),
        ("⟦ 𝐵 ⟧(α𝑖 ↦ 𝑒)", "⊥", "when: {or: [{gt: [𝑖, {domain: 𝐵}]}, {eq: [𝑖, {domain: 𝐵}]}]}"),
        ("⟦ 𝐵1, 𝜏 ↦ ∅, 𝐵2 ⟧(𝜏 ↦ 𝑒)", "⟦ 𝐵1, 𝜏 ↦ 𝑒, 𝐵2 ⟧", "when: {and: [{nf: 𝑒}, {absolute: 𝑒}]}"),
        ("⊥(𝜏 ↦ 𝑒)", "⊥", ""),
        ("⊥(α𝑖 ↦ 𝑒)", "⊥", ""),
        ("⊥.𝜏", "⊥", ""),
        ("⟦ 𝐵 ⟧", "⊥", "when: {and: [{in: [Δ, 𝐵]}, {in: [λ, 𝐵]}]}"),
        ("⟦ 𝐵1, 𝜏 ↦ 𝑛, 𝐵2 ⟧.𝜏", "𝑒(ρ ↦ ⟦ 𝐵1, 𝜏 ↦ 𝑛, 𝐵2 ⟧)",
         "where: {meta: 𝑒, function: contextualize, args: [𝑛, '⟦ 𝐵1, 𝐵2 ⟧']}"),
        ("⟦ 𝐵 ⟧(𝜏 ↦ 𝑒)", "⊥", "when: {disjoint: [𝜏, 𝐵]}"),
        ("⟦ 𝐵1, 𝜏 ↦ ∅, 𝐵2 ⟧.𝜏", "⊥", ""),
        ("⟦ 𝐵1, 𝜏 ↦ 𝑒1, 𝐵2 ⟧(𝜏 ↦ 𝑒)", "⊥", "when: {in: [ρ, 𝐵2]}"),
        ("⟦ 𝐵1, 𝜏 ↦ 𝑒1, 𝐵2 ⟧(α𝑖 ↦ 𝑒)", "⊥", "when: {and: [{in: [ρ, 𝐵2]}, {eq: [𝑖, {domain: 𝐵1}]}]}"),
        ("⟦ 𝐵, ρ ↦ 𝑒1 ⟧(ρ ↦ 𝑒)", "⟦ 𝐵, ρ ↦ 𝑒1 ⟧", ""),
        ("⟦ 𝐵 ⟧.𝜏", "⊥", "when: {disjoint: [[𝜏, φ, λ], 𝐵]}"),
    ];
    fuzz(
        &[],
        |rng| expression(rng, 5),
        |text| {
            let rules = WRITTEN.map(|(pattern, result, more)| crate::support::rule(pattern, result, more));
            let built_in = rewritten(text, &[], Bounds { depth_sensitive: true, max_cycles: 12, ..Bounds::USUAL });
            let written = rewritten(text, &rules.each_ref().map(String::as_str), Bounds::USUAL);
            built_in.and_then(|built_in| written.map(|written| assert_eq!(built_in, written))).is_ok()
        },
    );
}
