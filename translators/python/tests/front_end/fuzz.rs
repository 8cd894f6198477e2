//! A seeded mutation fuzzer. `FUZZ_SEED` and `FUZZ_SECONDS` make it a long run.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use polystat_eo::{Dialect, Kind, Program};

use crate::translate_all;

/// A program with every construct that the front end knows.
const SEED_PROGRAM: &str = include_str!("everything.txt");

const LEAST_ROUNDS: u64 = 60;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

fn tokens(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let pieces = text.split_inclusive(|c| !is_word(c));
    pieces.flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len()))).collect()
}

/// Changes one line, mostly in ways that leave valid Python.
fn mutate(lines: &mut Vec<String>, random: &mut fastrand::Rng) {
    let (at, from) = (random.usize(..lines.len()), lines[random.usize(..lines.len())].clone());
    let line = lines[at].clone();
    let indent = &line[..line.len() - line.trim_start().len()];
    let (mut own, theirs) = (tokens(&line), tokens(&from));
    let word = |tokens: &[&str], random: &mut fastrand::Rng| {
        random.choice(
            (0..tokens.len())
                .filter(|&it| tokens[it].starts_with(|c: char| c.is_alphanumeric() || c == '_'))
                .collect::<Vec<_>>(),
        )
    };
    let expression = from.rsplit_once(" = ").or(from.rsplit_once("return ")).map(|(_, value)| format!("({value})"));
    match (random.u8(..10), word(&own, random), word(&theirs, random)) {
        (0, ..) => drop(lines.remove(at)),
        (1 | 2, ..) => lines.insert(at, format!("{indent}{}", from.trim_start())),
        (3, Some(place), _) => lines[at] = [&own[..place], &own[place + 1..]].concat().concat(),
        (choice, Some(place), Some(other)) => {
            own[place] = expression.as_deref().filter(|_| choice < 7).unwrap_or(theirs[other]);
            lines[at] = own.concat();
        }
        _ => {}
    }
}

/// No formation binds a name twice, and no node is used twice.
fn check_shape(program: &Program) -> Result<(), String> {
    let (mut pending, mut seen) = (program.roots().to_vec(), HashSet::new());
    let mut lists = vec![program.roots()];
    while let Some(node) = pending.pop() {
        if !seen.insert(node) {
            return Err(format!("{:?} is used twice", program[node].kind));
        }
        lists.extend((program[node].kind == Kind::Formation).then(|| program.children(node)));
        pending.extend(program.children(node));
    }
    for list in lists {
        let mut names = HashSet::new();
        if let Some(name) = list.iter().filter_map(|&child| program[child].binding).find(|&name| !names.insert(name)) {
            return Err(format!("{name} is bound twice"));
        }
    }
    Ok(())
}

/// Whether the text is valid Python. If so, its translation must be well-formed EO.
fn check(text: &str) -> Result<bool, String> {
    let translation = translate_all(&[("other.py", "from main import *\n"), ("main.py", text)]).remove(1);
    match translation.problems.first() {
        Some(problem) if problem.message.contains("internal error") => return Err(problem.message.clone()),
        Some(_) => return Ok(false),
        None => check_shape(&translation.program)?,
    }
    let printed = polystat_eo::print(&translation.program);
    let read = polystat_eo::parse(&printed, Dialect::Classic);
    match read.problems.first() {
        Some(problem) => Err(format!("{problem:?} in\n{printed}")),
        None if polystat_eo::print(&read.program) != printed => Err("it prints differently when read back".into()),
        None => Ok(true),
    }
}

#[test]
fn mutants_translate_to_well_formed_eo() {
    assert_eq!(check(SEED_PROGRAM), Ok(true));
    let mut random = fastrand::Rng::with_seed(setting("FUZZ_SEED", 1));
    let original: Vec<String> = SEED_PROGRAM.lines().map(str::to_owned).collect();
    let deadline = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS", 0));
    let (mut current, mut valid, mut rounds) = (original.clone(), 0, 0);
    while rounds < LEAST_ROUNDS || Instant::now() < deadline {
        rounds += 1;
        // A valid mutant is mutated further, until it has drifted too far or grown too large.
        if rounds % 2_000 == 0 || current.iter().map(String::len).sum::<usize>() > 3 * SEED_PROGRAM.len() {
            current.clone_from(&original);
        }
        let mut mutant = current.clone();
        mutate(&mut mutant, &mut random);
        let text = mutant.join("\n") + "\n";
        if check(&text).unwrap_or_else(|fault| panic!("round {rounds}: {fault}\n{text}")) {
            (current, valid) = (mutant, valid + 1);
        }
    }
    println!("{rounds} mutants, {valid} of them valid Python");
    assert!(valid * 5 > rounds, "only {valid} of {rounds} mutants reached the lowering");
}

#[test]
fn odd_programs_translate_to_well_formed_eo() {
    for text in [
        "def f(a, a, *a, **a): pass\n",
        "class A:\n    def f(self, self): pass\n",
        "class A(A): pass\nclass B(C): pass\nclass C(B, B): pass\n",
        "class A:\n    @property\n    def x(self): pass\n    @x.setter\n    def x(self, v): pass\n    x = x\n",
        "class A:\n    def f(self): pass\n    g = f\n    def f(self): pass\n    def about(): pass\n",
        "break\nreturn 1\nraise\nnonlocal x\nx = yield\n",
        "def größe(число='\\x00\\ud800\"\\\\'): return 1e999, 10**30, 99999999999999999999, 1j\n",
    ] {
        assert_eq!(check(text), Ok(true), "{text}");
    }
}
