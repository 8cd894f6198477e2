//! The atoms of modern strings. Positions count characters.

use super::bytes::beyond;
use super::format::format;
use super::{Atom, fall_back};
use crate::failure::Outcome;
use crate::heap::Ref;
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    (path == "string.printf").then_some(|machine, atom| {
        let pattern = machine.argument(atom, 0, Machine::text_of)?;
        let arguments = machine.argument(atom, 1, Machine::items)?;
        format(machine, &pattern, &arguments, false).and_then(|text| machine.string(text))
    })
}

pub(super) fn find_ours(path: &str) -> Option<Atom> {
    Some(match path.strip_prefix("string.")? {
        "length" => |machine, atom| own(machine, atom).and_then(|text| machine.number(text.chars().count() as f64)),
        "up-cased" => |machine, atom| own(machine, atom).and_then(|text| machine.string(text.to_ascii_uppercase())),
        "low-cased" => |machine, atom| own(machine, atom).and_then(|text| machine.string(text.to_ascii_lowercase())),
        "trimmed" => |machine, atom| own(machine, atom).and_then(|text| machine.string(text.trim_ascii())),
        "starts-with" => |machine, atom| both(machine, atom).and_then(|(text, x)| machine.truth(text.starts_with(&x))),
        "ends-with" => |machine, atom| both(machine, atom).and_then(|(text, x)| machine.truth(text.ends_with(&x))),
        "index-of" => |machine, atom| {
            let (text, part) = both(machine, atom)?;
            machine.number(text.find(&part).map_or(-1.0, |start| text[..start].chars().count() as f64))
        },
        "as-number" => |machine, atom| {
            let text = own(machine, atom)?;
            match text.parse::<f64>().ok().filter(|number| number.is_finite()) {
                Some(number) => machine.number(number),
                None => fall_back(machine, atom, 1, format!("{text:?} is not a number")),
            }
        },
        "slice" => |machine, atom| {
            let text = own(machine, atom)?;
            let start = machine.natural(atom, 1, "the start of a slice")?;
            match slice(&text, start, machine.natural(atom, 2, "the length of a slice")?) {
                Ok(part) => machine.string(part),
                Err(message) => Ok(machine.bottom(message, false)),
            }
        },
        "split" => |machine, atom| {
            let (text, delimiter) = both(machine, atom)?;
            machine.reserve(text.matches(&delimiter).count() * 1024)?;
            let parts = text.split(&delimiter).map(|part| machine.string(part)).collect::<Outcome<_>>()?;
            machine.tuple(parts)
        },
        _ => return None,
    })
}

pub(super) fn slice(text: &str, start: usize, length: usize) -> Result<String, String> {
    match text.chars().count() {
        size if start.saturating_add(length) > size => Err(beyond(start, length, size)),
        _ => Ok(text.chars().skip(start).take(length).collect()),
    }
}

fn own(machine: &mut Machine, atom: &Ref) -> Outcome<String> {
    machine.argument(atom, 0, Machine::text_of)
}

fn both(machine: &mut Machine, atom: &Ref) -> Outcome<(String, String)> {
    Ok((own(machine, atom)?, machine.argument(atom, 1, Machine::text_of)?))
}
