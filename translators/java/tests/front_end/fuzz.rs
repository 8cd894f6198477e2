//! Mutates a program token by token. `FUZZ_SECONDS` makes the run a long one, and `FUZZ_SEED` a different one.

use std::time::{Duration, Instant};

use polystat_eo::{Kind, Program};

use crate::{assert_reads_back, translate_one};

/// Uses most of the language, with a space between tokens.
const SEED: &str = include_str!("seed.txt");
const QUICK_ROUNDS: u64 = 400;

fn mutate(round: u64) -> String {
    let mut random = fastrand::Rng::with_seed(round);
    let original: Vec<&str> = SEED.split(' ').collect();
    let is_word = |token: &str| token.starts_with(char::is_alphanumeric);
    let mut tokens = original.clone();
    for _ in 0..random.usize(1..6) {
        let (at, from) = (random.usize(..tokens.len()), random.usize(..original.len()));
        let end = tokens.len().min(at + random.usize(1..4));
        match random.u8(..6) {
            0 => drop(tokens.drain(at..end)),
            1 => drop(tokens.splice(at..at, original[from..].iter().take(random.usize(1..8)).copied())),
            2 => tokens[at] = original[from],
            // A word for a word mostly parses, and so gets as far as the lowering.
            _ if is_word(tokens[at]) => {
                tokens[at] = original[from..].iter().copied().find(|token| is_word(token)).unwrap_or("n")
            }
            _ => {}
        }
    }
    tokens.join(" ")
}

/// No node is used twice, and no formation binds a name twice.
fn assert_well_formed(program: &Program) {
    let mut seen = std::collections::HashSet::new();
    let mut pending = program.roots().to_vec();
    while let Some(node) = pending.pop() {
        assert!(seen.insert(node), "a node has two parents");
        pending.extend(program.children(node));
        if program[node].kind == Kind::Formation {
            let mut names = std::collections::HashSet::new();
            for &attribute in program.children(node) {
                assert!(
                    names.insert(program[attribute].binding.unwrap()),
                    "{:?} is bound twice",
                    program[attribute].binding
                );
            }
        }
    }
}

fn check(text: &str) {
    let translation = translate_one(text);
    assert!(
        translation.problems.iter().all(|problem| !problem.message.contains("internal error")),
        "{:?}",
        translation.problems
    );
    assert_well_formed(&translation.program);
}

#[test]
fn the_seed_is_sound_java() {
    let translation = translate_one(SEED);
    assert_eq!(translation.problems, []);
    assert_well_formed(&translation.program);
    assert_reads_back(&translation.program);
}

#[test]
fn what_the_fuzzer_found_stays_mended() {
    for text in ["class A { Object o = new Object() { A() {} }; }", "import static this.B.*; class A { int n = m; }"] {
        check(text);
    }
}

#[test]
fn mutants_are_translated_or_refused() {
    let setting = |name| std::env::var(name).map_or(0, |number| number.parse::<u64>().unwrap());
    let deadline = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS"));
    let mut rounds = 0;
    while rounds < QUICK_ROUNDS || Instant::now() < deadline {
        let text = mutate((setting("FUZZ_SEED") << 32) + rounds);
        assert!(std::panic::catch_unwind(|| check(&text)).is_ok(), "round {rounds}:\n{text}");
        rounds += 1;
    }
    println!("{rounds} mutants");
}
