//! Literals as they are written, and their values.

use std::borrow::Cow;
use std::fmt::Write;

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

/// The value of a string with Java's escapes, or what is wrong with it. Half a surrogate pair becomes U+FFFD.
pub(crate) fn unescape(text: &str) -> Result<Cow<'_, str>, String> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut units = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let (unit, length) = escaped_unit(after).ok_or_else(|| match after.chars().next() {
            Some('u') => "`\\u` must be followed by four hexadecimal digits".to_owned(),
            Some(other) => format!("`\\{}` is not an escape sequence", other.escape_debug()),
            None => "the string ends with a lone backslash".to_owned(),
        })?;
        units.push(unit);
        rest = &after[length..];
    }
    units.extend(rest.encode_utf16());
    Ok(Cow::Owned(String::from_utf16_lossy(&units)))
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
