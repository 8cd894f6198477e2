//! How much longer ten times the input takes, from text to text. Fails if any job passes `MAX_RATIO`.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Duration;

use cpu_time::ThreadTime;
use polystat_phi::metrics::Metrics;
use polystat_phi::{Bounds, Printer, Query, Rule, Store, Style, Term, merge, on_large_stack, parse, rewrite, xmir};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const MAX_RATIO: f64 = 12.0;
/// The least time counts, since other work on the machine only adds to it.
const REPEATS: usize = 9;

/// Rules of the kinds that optimize bytecode: one on an instruction, one on neighbours, with fresh names and
/// regular expressions, and one on two instructions with any others between them.
const BYTECODE_RULES: [&str; 3] = [
    r#"
name: recognize
pattern: ⟦ φ ↦ Φ.op.invoke, owner ↦ 𝑒-owner, method ↦ 𝑒-method, type ↦ 𝑒-type ⟧
result: ⟦ φ ↦ Φ.stage, method ↦ 𝑒-method, gives ↦ 𝑒-gives ⟧
when: {and: [{matches: ['^java/util/stream/', 𝑒-owner]}, {matches: ['^(map|filter)$', 𝑒-method]}]}
where: [{meta: 𝑒-gives, function: sed, args: [𝑒-type, '"s/^\\(.*\\)L(.+);$/$1/"']}]
"#,
    r#"
name: fuse
pattern: ⟦ 𝐵1, 𝜏1 ↦ ⟦ φ ↦ Φ.stage, 𝐵-first ⟧, 𝜏2 ↦ ⟦ φ ↦ Φ.stage, 𝐵-second ⟧, 𝐵2 ⟧
result: ⟦ 𝐵1, 𝜏3 ↦ ⟦ φ ↦ Φ.fused, name ↦ 𝑒, first ↦ ⟦ 𝐵-first ⟧, second ↦ ⟦ 𝐵-second ⟧ ⟧, 𝐵2 ⟧
where: [{meta: 𝜏3, function: random-tau}, {meta: 𝑒, function: random-string, args: ['"fused_%x"']}]
"#,
    r#"
name: unlock
pattern: ⟦ 𝐵1, 𝜏1 ↦ ⟦ φ ↦ Φ.op.lock, on ↦ 𝑒 ⟧, 𝐵2, 𝜏2 ↦ ⟦ φ ↦ Φ.op.unlock, on ↦ 𝑒 ⟧, 𝐵3 ⟧
result: ⟦ 𝐵1, 𝐵2, 𝐵3 ⟧
"#,
];

fn formation(count: usize, binding: impl Fn(usize) -> String) -> String {
    format!("⟦ {} ⟧", (0..count).map(binding).collect::<Vec<_>>().join(",\n"))
}

/// Names and numbers differ throughout the inputs, so that sharing does not make the larger one cheap.
fn method(seed: usize, pipelines: usize) -> String {
    let body = (0..pipelines).map(|at| {
        let call = |name| {
            let kind = format!("(Lp/F{seed};)Lp/S{at};");
            format!(r#"⟦ φ ↦ Φ.op.invoke, owner ↦ "java/util/stream/Stream", method ↦ "{name}", type ↦ "{kind}" ⟧"#)
        };
        format!(
            "a{at} ↦ ⟦ φ ↦ Φ.op.push, value ↦ {seed}.{at}1 ⟧, b{at} ↦ {}, c{at} ↦ {}, ",
            call("map"),
            call("filter")
        )
    });
    let body: String = body.collect();
    format!("⟦ i ↦ ⟦ φ ↦ Φ.op.lock, on ↦ {seed} ⟧, {body} o ↦ ⟦ φ ↦ Φ.op.unlock, on ↦ {seed} ⟧ ⟧")
}

fn class(seed: usize) -> String {
    format!("c{seed} ↦ {}", formation(3, |at| format!("m{at} ↦ {}", method(seed * 3 + at, 2))))
}

fn classes(count: usize) -> String {
    format!("⟦ app ↦ {} ⟧", formation(count, class))
}

fn redexes(count: usize) -> String {
    formation(count, |at| format!("r{at} ↦ ⟦ x ↦ ∅, y ↦ ξ.x.k, z ↦ ⟦⟧.none ⟧(⟦ k ↦ ⟦ v ↦ {at} ⟧ ⟧).y"))
}

fn as_xmir(count: usize) -> String {
    let store = &mut Store::default();
    let term = read(store, &classes(count));
    xmir::write(store, term, xmir::Extras { listing: false, comments: false }).unwrap()
}

fn read(store: &mut Store, text: &str) -> Term {
    let term = parse(store, text).unwrap();
    store.budget_for(term);
    term
}

fn print(store: &mut Store, term: Term) -> String {
    Printer::print(store, term, Style { sweet: true, ..Style::default() }).unwrap()
}

fn rewritten(store: &mut Store, text: &str, rules: &[Rule], gone: &[&str]) -> String {
    let term = read(store, text);
    let outcome = rewrite(store, term, rules, Bounds::USUAL).unwrap();
    let text = print(store, outcome.result());
    assert!(outcome.unfinished.is_none() && !gone.iter().any(|word| text.contains(word)));
    text
}

fn optimize(store: &mut Store, text: &str) -> String {
    let rules = BYTECODE_RULES.map(|rule| Rule::parse(store, rule).unwrap());
    rewritten(store, text, &rules, &["invoke", "stage", "lock"])
}

fn list_matches(store: &mut Store, text: &str) -> String {
    let (term, mut printer) = (read(store, text), Printer::new(Style::default()));
    let query = Query::parse(store, "⟦ φ ↦ Φ.op.𝜏, 𝐵 ⟧", Some("gt(length(𝐵), 2)")).unwrap();
    assert!(query.list(store, term, &mut printer).unwrap() > 0);
    printer.finish()
}

fn merge_files(store: &mut Store, files: &str) -> String {
    let terms: Vec<_> = files.split('\0').map(|file| parse(store, file).unwrap()).collect();
    let merged = merge(store, &terms).unwrap();
    print(store, merged)
}

/// A name, the smaller size, the input of a size, and the work.
type Job = (&'static str, usize, fn(usize) -> String, fn(&mut Store, &str) -> String);

const JOBS: [Job; 9] = [
    ("read and print", 250, classes, |store, text| rewritten(store, text, &[], &[])),
    ("normalize", 1000, redexes, |store, text| rewritten(store, text, &Rule::built_in(), &["none", ".y"])),
    ("bytecode rules, more classes", 250, classes, optimize),
    ("bytecode rules, a longer method", 1000, |size| method(1, size), optimize),
    (
        "deeper nesting",
        19_000,
        |size| "⟦ x ↦ ".repeat(size) + "⊥.y" + &" ⟧".repeat(size),
        |store, text| rewritten(store, text, &Rule::built_in(), &[".y"]),
    ),
    ("match", 250, classes, list_matches),
    (
        "merge",
        250,
        |size| Vec::from_iter((0..size).map(|at| format!("⟦ p ↦ ⟦ {} ⟧ ⟧", class(at)))).join("\0"),
        merge_files,
    ),
    ("metrics", 250, classes, |store, text| Metrics::of_text(store, text, Some("app")).unwrap().json()),
    ("read XMIR", 250, as_xmir, |store, text| {
        let term = xmir::read(store, text).unwrap();
        print(store, term)
    }),
];

fn main() -> ExitCode {
    println!("{:32} {:>9} {:>9} {:>9} {:>6} {:>6}", "job", "larger", "smaller", "larger", "input", "time");
    let mut passed = true;
    for (name, size, input, work) in JOBS {
        let (inputs, mut best) = ([input(size), input(size * 10)], [Duration::MAX; 2]);
        for _ in 0..REPEATS {
            for (text, best) in inputs.iter().zip(&mut best) {
                let start = ThreadTime::now();
                black_box(on_large_stack(|| work(&mut Store::default(), text)));
                *best = start.elapsed().min(*best);
            }
        }
        let [small, large] = best.map(|time| time.as_secs_f64() * 1e3);
        let (megabytes, growth) = (inputs[1].len() as f64 / 1e6, inputs[1].len() as f64 / inputs[0].len() as f64);
        println!("{name:32} {megabytes:6.1} MB {small:6.1} ms {large:6.1} ms {growth:5.1}x {:5.1}x", large / small);
        passed &= large / small <= MAX_RATIO;
    }
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
