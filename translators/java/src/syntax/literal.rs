//! The values of character and string literals.

use std::borrow::Cow;

pub(super) fn character(literal: &str) -> u32 {
    let body = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or_default();
    unescape(body).first().map_or(0, |&unit| unit.into())
}

/// `None` if the string holds half of a surrogate pair.
pub(super) fn string(literal: &str) -> Option<Cow<'_, str>> {
    let body = match literal.strip_prefix("\"\"\"") {
        Some(block) => Cow::Owned(strip_indentation(block.strip_suffix("\"\"\"")?)),
        None => Cow::Borrowed(literal.strip_prefix('"')?.strip_suffix('"')?),
    };
    if body.contains('\\') { String::from_utf16(&unescape(&body)).ok().map(Cow::Owned) } else { Some(body) }
}

fn strip_indentation(block: &str) -> String {
    let lines: Vec<&str> = block.split('\n').skip(1).collect();
    let indentation = |line: &str| line.chars().take_while(|c| c.is_whitespace()).count();
    let counted = lines.iter().enumerate().filter(|(at, line)| !line.trim().is_empty() || at + 1 == lines.len());
    let common = counted.map(|(_, line)| indentation(line)).min().unwrap_or(0);
    let stripped: Vec<String> = lines.iter().map(|line| line.trim_end().chars().skip(common).collect()).collect();
    stripped.join("\n")
}

fn unescape(body: &str) -> Vec<u16> {
    let mut units = Vec::with_capacity(body.len());
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let Some(first) = escape.chars().next() else { return units };
        let (unit, length) = match first {
            'u' => match escape.get(1..5).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
                Some(code) => (Some(code), 5),
                None => (None, 1),
            },
            '0'..='7' => {
                let most = if first <= '3' { 3 } else { 2 };
                let length = escape.bytes().take(most).take_while(|digit| (b'0'..=b'7').contains(digit)).count();
                (u16::from_str_radix(&escape[..length], 8).ok(), length)
            }
            '\n' => (None, 1),
            'b' => (Some(8), 1),
            't' => (Some(9), 1),
            'n' => (Some(10), 1),
            'f' => (Some(12), 1),
            'r' => (Some(13), 1),
            's' => (Some(32), 1),
            other => (Some(other as u16), other.len_utf8()),
        };
        units.extend(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    units
}
