//! The atoms of `string.regex`. A compiled pattern is its own text, in the syntax of the `regex` crate.

use regex::Regex;

use super::{Atom, fall_back};
use crate::failure::{Outcome, fail, missing};
use crate::heap::Ref;
use crate::machine::Machine;

/// How many compiled patterns are kept.
const KEPT: usize = 16;
/// What compiling one counts as, in bytes of work.
const COMPILING: usize = 1 << 20;
/// Java has these, and we do not: looking around, atomic groups, back references, and quoting.
const JAVA_ONLY: [&str; 10] = ["(?=", "(?!", "(?<=", "(?<!", "(?>", "\\1", "\\2", "\\k<", "\\Q", "\\Z"];

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "string.regex.compile" => compile,
        "string.regex.pattern.match.matched-from-index" => search,
        _ => return None,
    })
}

/// Java's `\d`, `\s` and `\w` are ASCII, and its flags `d` and `u` are how the crate always works, except that
/// Java also takes the dotted and the dotless i for one letter.
fn translated(body: &str, flags: &str) -> String {
    let folds_i = flags.contains('u') && flags.contains('i');
    // What ends the class, the property or the head of a group that we are in.
    let mut closers = "";
    let flags = flags.replace(['d', 'u'], "");
    let mut pattern = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let mut characters = body.chars();
    while let Some(c) = characters.next() {
        let Some(escaped) = (c == '\\').then(|| characters.next()).flatten() else {
            match c {
                'i' | 'I' | 'ı' | 'İ' if folds_i && closers.is_empty() => pattern.push_str("[iıİ]"),
                _ => pattern.push(c),
            }
            closers = match c {
                _ if closers.contains(c) => "",
                _ if !closers.is_empty() => closers,
                '[' => "]",
                '{' => "}",
                '(' if characters.as_str().starts_with('?') => ":)>",
                _ => "",
            };
            continue;
        };
        let class = match escaped.to_ascii_lowercase() {
            'd' => "digit",
            's' => "space",
            'w' => "word",
            '<' | '>' => {
                pattern.push(escaped);
                continue;
            }
            _ => {
                pattern.extend([c, escaped]);
                continue;
            }
        };
        pattern.extend(["[[:", if escaped.is_ascii_uppercase() { "^" } else { "" }, class, ":]]"]);
    }
    pattern
}

fn compiled(machine: &mut Machine, pattern: &str) -> Outcome<Option<Regex>> {
    if let Some(known) = machine.patterns.get(pattern) {
        return Ok(Some(known.clone()));
    }
    machine.spend(COMPILING)?;
    match Regex::new(pattern) {
        Ok(regex) => {
            if machine.patterns.len() == KEPT {
                machine.patterns.clear();
            }
            machine.patterns.insert(pattern.to_owned(), regex.clone());
            Ok(Some(regex))
        }
        Err(regex::Error::Syntax(_)) if !JAVA_ONLY.iter().any(|mark| pattern.contains(mark)) => Ok(None),
        Err(_) => missing(format!("the regular expression {pattern:?} needs what this interpreter does not have")),
    }
}

fn compile(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let regex = machine.receiver(atom)?;
    let written = machine.argument(&regex, 0, Machine::text_of)?;
    let Some((body, flags)) = written.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) else {
        return fall_back(machine, atom, 0, format!("the regular expression {written:?} is not between slashes"));
    };
    let pattern = translated(body, flags);
    if compiled(machine, &pattern)?.is_none() {
        return fall_back(machine, atom, 0, format!("the regular expression {written:?} has a syntax error"));
    }
    let (holder, pattern) = (machine.take(&regex, "pattern".into())?, machine.bytes(pattern.as_bytes())?);
    machine.apply(&holder, [pattern])
}

/// Gives `matched position start from to groups`.
fn search(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let matcher = machine.receiver(atom)?;
    let (pattern, text) = (machine.receiver(&matcher)?, machine.argument(&matcher, 0, Machine::text_of)?);
    let pattern = machine.argument(&pattern, 0, Machine::text_of)?;
    let Some(regex) = compiled(machine, &pattern)? else { return fail("these bytes are not a compiled pattern") };
    let start = machine.natural(atom, 1, "the start of a search")?;
    let Some(offset) = text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(start) else {
        return fail(format!("a search cannot start at {start}, past the end of its text"));
    };
    let mut parts = vec![machine.operand(atom, 0)?];
    if let Some(captures) = regex.captures_at(&text, offset) {
        let whole = captures.get_match();
        for position in [start, text[..whole.start()].chars().count(), text[..whole.end()].chars().count()] {
            parts.push(machine.number(position as f64)?);
        }
        let groups = captures.iter().map(|group| machine.string(group.map_or("", |group| group.as_str())));
        let groups = groups.collect::<Outcome<_>>()?;
        parts.push(machine.tuple(groups)?);
    } else {
        let nothing = machine.bottom("the regular expression has no match here".to_owned(), false);
        parts.extend([machine.number(-1.0)?, nothing.clone(), nothing.clone(), nothing]);
    }
    let matched = machine.take(&matcher, "matched".into())?;
    machine.apply(&matched, parts)
}
