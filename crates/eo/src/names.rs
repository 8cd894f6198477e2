//! Other languages' identifiers as EO names, and back.
//!
//! An EO name starts with `a`-`z` and goes on with letters, digits, `_` and `-`. No source
//! identifier has a hyphen, which leaves it free for the marks used here.

use std::borrow::Cow;
use std::fmt::Write;

const CLASS_PREFIX: &str = "class__";
const ESCAPE_PREFIX: &str = "u-";
/// What follows this tells namesakes apart, and is not shown to the user.
pub const SUFFIX_MARK: &str = "--";

/// Escapes an identifier that EO cannot spell, or that `reserved` says would capture a built-in.
pub fn escape(identifier: &str, reserved: bool) -> Cow<'_, str> {
    let plain =
        identifier.starts_with(|c: char| c.is_ascii_lowercase()) && !identifier.starts_with(CLASS_PREFIX) && !reserved;
    match spell(identifier) {
        spelled if plain => spelled,
        spelled => Cow::Owned(format!("{ESCAPE_PREFIX}{spelled}")),
    }
}

/// The name of a class, as j2eo also writes it.
pub fn class(identifier: &str) -> String {
    format!("{CLASS_PREFIX}{}", spell(identifier))
}

/// Writes each character that may not stand in a name as `-x<hex>_`.
pub fn spell(text: &str) -> Cow<'_, str> {
    let allowed = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if text.bytes().map(char::from).all(allowed) {
        return Cow::Borrowed(text);
    }
    let mut spelled = String::new();
    for c in text.chars() {
        if allowed(c) {
            spelled.push(c);
        } else {
            // A hyphen right after the escape prefix would read as the suffix mark.
            let guard = if spelled.is_empty() { "_" } else { "" };
            let code = if guard.is_empty() { 'x' } else { 'y' };
            let _ = write!(spelled, "{guard}-{code}{:x}_", c as u32);
        }
    }
    Cow::Owned(spelled)
}

/// The identifier that the user wrote. A name that was never escaped comes back as it is.
pub fn display(name: &str) -> Cow<'_, str> {
    let stem = name.split_once(SUFFIX_MARK).map_or(name, |(stem, _)| stem);
    let stem = stem.strip_prefix(CLASS_PREFIX).or_else(|| stem.strip_prefix(ESCAPE_PREFIX)).unwrap_or(stem);
    if !stem.contains('-') {
        return Cow::Borrowed(stem);
    }
    let mut shown = String::new();
    let mut rest = stem;
    while let Some(first) = rest.chars().next() {
        let escaped = rest.strip_prefix("_-y").or_else(|| rest.strip_prefix("-x")).and_then(|code| {
            let (hex, after) = code.split_once('_')?;
            Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, after))
        });
        let (c, after) = escaped.unwrap_or((first, &rest[first.len_utf8()..]));
        shown.push(c);
        rest = after;
    }
    Cow::Owned(shown)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_survive_escaping() {
        for identifier in ["size", "MAX", "_state", "__init__", "$", "a$$b", "größe", "число", "class__x"] {
            let name = escape(identifier, false);
            assert!(name.starts_with(|c: char| c.is_ascii_lowercase()) && name.is_ascii(), "{name}");
            assert_eq!(display(&format!("{name}--int")), identifier);
            assert_eq!(display(&class(identifier)), identifier);
        }
    }

    #[test]
    fn names_written_in_eo_are_shown_as_they_are() {
        assert_eq!(display("as-int"), "as-int");
        assert_eq!(display("to-xml"), "to-xml");
    }
}
