//! A seeded mutation fuzzer. `make fuzz-eo` runs it for longer, through `FUZZ_SECONDS` and `FUZZ_SEED`.

use std::time::{Duration, Instant};
use std::{env, panic};

use fastrand::Rng;
use polystat_eo::{Dialect, Kind, Translation, parse, print, xmir};

use crate::generate;
use crate::support::{TOUR, nodes, outline, tree};

const QUICK_ROUNDS: u64 = 1500;

#[rustfmt::skip]
const EO_TOKENS: &[&str] = &[
    " ", "  ", "\n", "\n  ", "\r\n", "\r", "\t", "(", ")", "[", "]", "[x]", ".", "?.", "...", "'", "!", ":a", ":0", " > ", " > a",
    " >>", " >> a", " > [a]", " +> t", " --> t", "++> t", "| ", "? > v", " /A", " /{A b}", " /?", " *", " *1", "%", "@", "^", "$",
    "Q", "QQ", "T", "&", "\"", "\"\"\"\n", "\\", "\\u", "0A-0B-\n", "--", "0x", "1.5e", "-", "# c\n", "+alias a\n", "+package ",
    "é", "🌵", "\0", "cti 1 \"error\" \"m\"", "TRUE",
];
#[rustfmt::skip]
const XML_TOKENS: &[&str] = &[
    "<o>", "</o>", "<o/>", "<o base=\"∅\" name=\"v\"/>", "<o base=\".\"/>", "<o name=\"λ\"/>", " method=\"\"", " abstract=\"\"",
    " base=\"\"", " base=\"Φ\"", " base=\"ξ.ρ.ρ\"", " base=\"∅\"", " data=\"bytes\"", " line=\"4294967295\"", " line=\"0\"",
    " pos=\"4294967295\"", " pos=\"7\"", " as=\"α9\"", " local=\"h\"", "&amp;", "&#0;", "&e;", "<![CDATA[x]]>", "é", ".", "-", "\n",
];

fn mutate(rng: &mut Rng, text: &mut String, tokens: &[&str], marks: &[char]) {
    // Half of the changes are made between tokens, where they more often leave the text valid.
    let place = |rng: &mut Rng| {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        if rng.bool() { text[start..].find(marks).map_or(start, |ahead| start + ahead) } else { start }
    };
    let (start, other) = (place(rng), place(rng));
    let end = text.floor_char_boundary(start + rng.usize(..30));
    match rng.u8(..5) {
        0 => text.replace_range(start..end, ""),
        1 => text.insert_str(other, &String::from(&text[start..end])),
        _ => text.insert_str(start, tokens[rng.usize(..tokens.len())]),
    }
}

/// What the model and the report take for granted.
fn check_sound(translation: &Translation, text: Option<&str>) {
    let program = &translation.program;
    let all = nodes(program);
    assert_eq!(all.len(), program.node_count());
    for &id in &all {
        assert!(!matches!(program[id].kind, Kind::Dot(_) | Kind::Apply) || !program.children(id).is_empty());
        assert!(program[id].kind != Kind::Void || program[id].binding.is_some());
    }
    let normalized = text.unwrap_or_default().replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<_> = normalized.split('\n').collect();
    for span in all.iter().map(|&id| program.span(id)).chain(translation.problems.iter().map(|it| it.span)) {
        assert!(span.start <= span.end, "{span:?}");
        for place in text.iter().flat_map(|_| [span.start, span.end]) {
            assert!(lines[place.line as usize - 1].is_char_boundary(place.column as usize), "{span:?}");
        }
    }
}

fn check_source(text: &str, dialect: Dialect) {
    let translation = parse(text, dialect);
    check_sound(&translation, Some(text));
    let read = xmir::read(&xmir::from_source("fuzz", text, dialect).xml);
    assert!(read.program.listing().is_some(), "the XMIR is not well-formed: {:?}", read.problems);
    assert!(translation.is_failed() || !read.is_failed(), "{:?}", read.problems);
    if !translation.is_failed() && translation.program.dialect() == Dialect::Classic {
        assert_eq!(tree(&print(&translation.program), Dialect::Classic), outline(&translation.program));
    }
}

fn fuzz(tokens: &[&str], marks: &[char], sample: impl Fn(&mut Rng) -> String, check: fn(&str)) {
    let setting = |name| env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let deadline = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut rng = Rng::with_seed(setting("FUZZ_SEED").unwrap_or(0));
    let mut rounds = 0;
    while deadline.map_or(rounds < QUICK_ROUNDS, |deadline| Instant::now() < deadline) {
        let mut text = sample(&mut rng);
        (0..rng.u8(1..5)).for_each(|_| mutate(&mut rng, &mut text, tokens, marks));
        assert!(panic::catch_unwind(|| check(&text)).is_ok(), "on {text:?}");
        rounds += 1;
    }
    println!("{rounds} inputs");
}

/// A few lines of a program, so that a change is a large part of it.
fn sample(rng: &mut Rng, modern: bool) -> String {
    if modern && rng.bool() {
        let lines: Vec<_> = TOUR.split_inclusive('\n').skip_while(|line| !line.starts_with('[')).collect();
        return lines[0].to_owned() + &lines[rng.usize(1..lines.len())..].iter().take(8).copied().collect::<String>();
    }
    let text = if modern { generate::modern(rng.u64(..)).0 } else { print(&generate::classic(rng.u64(..))) };
    text.split_inclusive('\n').take(rng.usize(1..12)).collect()
}

#[test]
fn classic_source() {
    fuzz(EO_TOKENS, &[' ', '\n'], |rng| sample(rng, false), |text| check_source(text, Dialect::Classic));
}

#[test]
fn modern_source() {
    let check =
        |text: &str| [Dialect::Modern, Dialect::Auto].into_iter().for_each(|dialect| check_source(text, dialect));
    fuzz(EO_TOKENS, &[' ', '\n'], |rng| sample(rng, true), check);
}

#[test]
fn xmir_documents() {
    let document = |rng: &mut Rng| {
        let modern = rng.bool();
        xmir::from_source("fuzz", &sample(rng, modern), if modern { Dialect::Modern } else { Dialect::Classic }).xml
    };
    fuzz(XML_TOKENS, &[' ', '<'], document, |xml| check_sound(&xmir::read(xml), None));
}

#[test]
fn earlier_finds() {
    for text in [
        "(a:b 1).c\n",
        "*. a b\n",
        "[a].TRUE\n",
        "CA-FE- \nBA-BE\n",
        "[] \"\"\"\na\n",
        "1\r > [a]\n > @\n",
        "+alias \r a:0\n",
        "[] > a\n  1:0 > @\n  * /A\n",
    ] {
        [Dialect::Classic, Dialect::Modern, Dialect::Auto].into_iter().for_each(|dialect| check_source(text, dialect));
    }
}
