//! Literals as they are written, and their values.

use std::borrow::Cow;
use std::fmt::Write;

use crate::{DataKind, Dialect, Kind, Symbol};

/// A finite number in a form that EO reads back as the same float.
pub(crate) fn float_text(value: f64) -> String {
    let mut text = format!("{value:?}");
    if let (false, Some(exponent)) = (text.contains('.'), text.find('e')) {
        text.insert_str(exponent, ".0");
    }
    text
}

/// What stands between the quotes of a string with this value.
pub(crate) fn escape(value: &str) -> String {
    let mut text = String::with_capacity(value.len());
    for c in value.chars() {
        match c {
            '"' => text.push_str("\\\""),
            '\\' => text.push_str("\\\\"),
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '\t' => text.push_str("\\t"),
            // XML cannot hold the last two, and a string must survive in XMIR.
            c if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => {
                let _ = write!(text, "\\u{:04X}", c as u32);
            }
            c => text.push(c),
        }
    }
    text
}

/// The value of a string with Java's escapes, or what is wrong with it.
///
/// Classic EO takes half a surrogate pair, which becomes U+FFFD here, and reads `\400` as `\40` and a digit.
/// Modern EO refuses both.
pub(crate) fn unescape(text: &str, dialect: Dialect) -> Result<Cow<'_, str>, String> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let strict = dialect == Dialect::Modern;
    let mut units = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        if strict && matches!(after.as_bytes(), [b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]) {
            return Err(format!(
                "the octal escape `\\{}` is out of range; above 255, use a unicode escape",
                &after[..3]
            ));
        }
        let (unit, length) = escaped_unit(after).ok_or_else(|| match after.chars().next() {
            Some('u') => "invalid unicode escape: `\\u` takes four hexadecimal digits".to_owned(),
            Some(other) => format!("`\\{}` is not an escape sequence", other.escape_debug()),
            None => "the string ends with a lone backslash".to_owned(),
        })?;
        units.push(unit);
        rest = &after[length..];
    }
    units.extend(rest.encode_utf16());
    match String::from_utf16(&units) {
        Ok(value) => Ok(Cow::Owned(value)),
        Err(_) if strict => Err("invalid unicode escape: it is half of a surrogate pair".to_owned()),
        Err(_) => Ok(Cow::Owned(String::from_utf16_lossy(&units))),
    }
}

/// A finite number of modern EO, which has only doubles. One with no fraction is an integer to the rules.
pub(crate) fn modern_number(value: f64) -> Kind {
    let whole = value as i64;
    if (whole as f64).to_bits() == value.to_bits() && whole != i64::MAX {
        Kind::Data(DataKind::Int, Symbol::new(&whole.to_string()))
    } else {
        Kind::Data(DataKind::Float, Symbol::new(&float_text(value)))
    }
}

/// Bytes as EO writes them: `--`, `0A-`, `0A-0B`.
pub fn bytes_text(bytes: &[u8]) -> String {
    let pairs: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    pairs.join("-") + &"-".repeat(2usize.saturating_sub(bytes.len()))
}

/// The bytes that pairs of hexadecimal digits stand for, with hyphens or spaces between them.
pub fn bytes_value(text: &str) -> Option<Vec<u8>> {
    let pairs = text.split(|c: char| c == '-' || c.is_whitespace()).filter(|pair| !pair.is_empty());
    pairs.map(|pair| u8::from_str_radix(pair, 16).ok().filter(|_| pair.len() == 2)).collect()
}

/// The UTF-16 unit that the text after a backslash stands for, and how much of the text that takes.
fn escaped_unit(text: &str) -> Option<(u16, usize)> {
    let first = *text.as_bytes().first()?;
    let simple = match first {
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        b'r' => b'\r',
        b'"' | b'\'' | b'\\' => first,
        b'0'..=b'7' => {
            let longest = if first <= b'3' { 3 } else { 2 };
            let length = text.bytes().take(longest).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Some((u16::from_str_radix(&text[..length], 8).ok()?, length));
        }
        b'u' => {
            let code = text.trim_start_matches('u');
            let digits = code.get(..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
            return Some((u16::from_str_radix(digits, 16).ok()?, text.len() - code.len() + 4));
        }
        _ => return None,
    };
    Some((simple.into(), 1))
}
