//! Random programs, nearly all of them wrong, end in a value or a failure and never in a panic.

use fastrand::Rng;
use polystat_interpreter::Limits;

use crate::support::{CLASSIC, MODERN, app, run};

const SHARED_WORDS: &str =
    "a b f g $ ^ @ * Q 0 1 -1 3 2.5 4000000000 \"\" \"é%s%3$d\" -- 01- 00-FF seq nop switch stdout";
const SHARED_DOTS: &str =
    "a x y @ ^ plus div mod eq lt if not and at with slice concat length size right as-bytes write";

fn expression(rng: &mut Rng, (words, dots): (&[&str], &[&str]), depth: u32) -> String {
    let mut text = words[rng.usize(..words.len())].to_owned();
    for _ in 0..rng.u32(0..3).min(depth) {
        if rng.u8(..4) > 0 {
            text = format!("{text}.{}", dots[rng.usize(..dots.len())]);
        }
        let arguments: Vec<_> = (0..rng.u8(..4)).map(|_| expression(rng, (words, dots), depth - 1)).collect();
        if !arguments.is_empty() {
            text = format!("({text} {})", arguments.join(" "));
        }
    }
    text
}

#[test]
fn no_program_makes_the_interpreter_panic() {
    let rounds = std::env::var("POLYSTAT_FUZZ_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    let limits = Limits { depth: 300, steps: 20_000, memory: 8 << 20 };
    for (metas, words, dots) in [
        (CLASSIC, "TRUE & memory cage try goto error sprintf int array", "while & < pow forward backward map as-int"),
        (MODERN, "true T I while malloc.for chunk recovered number tuple bool i64", "put read resized printf mapped"),
    ] {
        let words: Vec<_> = SHARED_WORDS.split(' ').chain(words.split(' ')).collect();
        let dots: Vec<_> = SHARED_DOTS.split(' ').chain(dots.split(' ')).collect();
        let mut ended_well = 0;
        for seed in 0..rounds {
            let mut rng = Rng::with_seed(seed);
            let [a, b, f, g, body] = [2, 1, 2, 1, 2].map(|depth| expression(&mut rng, (&words, &dots), depth));
            let lines = format!("{a} > a\n{b} > b!\n[a] > f\n  {f} > @\n[x y] > g\n  {g} > a\n{body} > @");
            let outcome = std::panic::catch_unwind(|| run(&app(metas, &lines), &[], limits).is_ok());
            ended_well += u64::from(outcome.unwrap_or_else(|_| panic!("a panic for\n{lines}")));
        }
        assert!(ended_well > rounds / 20, "only {ended_well} programs gave a value");
    }
}
