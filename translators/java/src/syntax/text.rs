//! The text that the parser is given: Unicode escapes decoded, comments and indentation left out.
//!
//! Half of a typical file is comment, and the parser reads it far more slowly than this pass does.

use std::borrow::Cow;

use memchr::memmem;
use polystat_eo_std::Remarks;

use super::{Anchor, Tag};

#[derive(Default)]
pub(super) struct Condensed {
    pub text: String,
    pub anchors: Vec<Anchor>,
    /// The tags of each javadoc comment that matter, by the offset of what follows it.
    pub documented: Vec<(u32, Tag, String)>,
}

pub(super) fn condense(source: &str) -> Condensed {
    let (decoded, shifts) = decode_escapes(source);
    let mut copier = Copier {
        source,
        decoded: &decoded,
        shifts: &shifts,
        seen: 0,
        line: 1,
        line_start: 0,
        out: Condensed::default(),
    };
    copier.out.text.reserve(decoded.len() / 2);
    let bytes = decoded.as_bytes();
    let (mut run, mut at) = (0, 0);
    while at < bytes.len() {
        match &bytes[at..] {
            [b'\n' | b'\r' | 0x1a, ..] | [b'/', b'/' | b'*', ..] => {
                copier.copy(run, at);
                run = copier.skip_blanks(at);
                at = run + usize::from(bytes[run..].starts_with(b"/*"));
            }
            [b'"', b'"', b'"', ..] => {
                at = literal_end(bytes, at + 3, b"\"\"\"");
                copier.copy(run, at);
                run = at;
            }
            [quote @ (b'"' | b'\''), ..] => at = literal_end(bytes, at + 1, &[*quote]),
            _ => at += 1,
        }
    }
    copier.copy(run, bytes.len());
    copier.out.anchors.shrink_to_fit();
    copier.out
}

fn literal_end(bytes: &[u8], mut at: usize, closer: &[u8]) -> usize {
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            b'\n' if closer.len() == 1 => return at,
            byte if byte == closer[0] && bytes[at..].starts_with(closer) => return at + closer.len(),
            _ => at += 1,
        }
    }
    bytes.len()
}

struct Copier<'a> {
    source: &'a str,
    decoded: &'a str,
    shifts: &'a [(usize, usize)],
    /// How much of the source has had its lines counted.
    seen: usize,
    line: u32,
    line_start: usize,
    out: Condensed,
}

impl Copier<'_> {
    fn copy(&mut self, start: usize, end: usize) {
        if start == end {
            return;
        }
        let offset = self.out.text.len();
        let (before, after) = self.shifts.split_at(self.shifts.partition_point(|shift| shift.0 <= start));
        self.anchor(offset, before.last().map_or(start, |(decoded, original)| original + (start - decoded)));
        for &(decoded, original) in after.iter().take_while(|shift| shift.0 <= end) {
            self.anchor(offset + (decoded - start), original);
        }
        self.out.text.push_str(&self.decoded[start..end]);
    }

    fn anchor(&mut self, offset: usize, original: usize) {
        for newline in memchr::memchr_iter(b'\n', &self.source.as_bytes()[self.seen..original]) {
            self.line += 1;
            self.line_start = self.seen + newline + 1;
        }
        self.seen = original;
        let column = (original - self.line_start) as u32;
        self.out.anchors.push(Anchor { offset: offset as u32, line: self.line, column });
    }

    /// Puts one line break for a run of blanks and comments. An unclosed comment is left for the parser to report.
    fn skip_blanks(&mut self, mut at: usize) -> usize {
        let bytes = self.decoded.as_bytes();
        self.out.text.push('\n');
        loop {
            match &bytes[at..] {
                [b' ' | b'\t' | b'\n' | b'\r' | 0x0c | 0x1a, ..] => at += 1,
                [b'/', b'/', rest @ ..] => at += 2 + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                [b'/', b'*', rest @ ..] => {
                    let Some(length) = memmem::find(rest, b"*/") else { return at };
                    if let Some(javadoc) = self.decoded[at + 2..][..length].strip_prefix('*') {
                        let offset = self.out.text.len() as u32;
                        self.out
                            .documented
                            .extend(thrown(javadoc).map(|class| (offset, Tag::Documented, class.to_owned())));
                        self.out.documented.extend(remarks(javadoc).map(|remark| (offset, Tag::Remark, remark)));
                    }
                    at += length + 4;
                }
                _ => return at,
            }
        }
    }
}

fn thrown(javadoc: &str) -> impl Iterator<Item = &str> {
    javadoc.split('@').skip(1).filter_map(|tag| {
        let text = tag.strip_prefix("throws").or_else(|| tag.strip_prefix("exception"))?;
        let text = text.strip_prefix(char::is_whitespace)?.trim_start_matches(|c: char| c.is_whitespace() || c == '*');
        let class = text.split(|c: char| !c.is_alphanumeric() && !"._$".contains(c)).next()?.trim_matches('.');
        (!class.is_empty()).then_some(class)
    })
}

/// The `@param` tags that allow or forbid some value, each from its parameter's name on.
fn remarks(javadoc: &str) -> impl Iterator<Item = String> {
    javadoc.split("@param").skip(1).filter_map(|tag| {
        let starts_tag = |&(at, _): &(usize, &str)| !tag[..at].ends_with('{');
        let end = tag.match_indices('@').find(starts_tag).map_or(tag.len(), |(at, _)| at);
        let (name, description) = tag[..end].trim_start().split_once(char::is_whitespace)?;
        (!Remarks::of(description).is_empty()).then(|| format!("{name} {description}"))
    })
}

/// Also gives, for the end of each escape, its offset in the result and in the source.
///
/// What can only stand in a literal or a comment, such as a surrogate or NUL, stays an escape.
fn decode_escapes(source: &str) -> (Cow<'_, str>, Vec<(usize, usize)>) {
    let mut decoded = String::new();
    let mut shifts = Vec::new();
    let mut copied = 0;
    for at in memmem::find_iter(source.as_bytes(), b"\\u") {
        let is_escaped = source[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let Some((code, mut end)) = escape_at(source, at).filter(|_| !is_escaped && at >= copied) else { continue };
        let mut character = char::from_u32(code.into());
        if let (None, Some((low, pair_end))) = (character, escape_at(source, end))
            && let Some(Ok(joined)) = char::decode_utf16([code, low]).next()
        {
            (character, end) = (Some(joined), pair_end);
        }
        decoded.push_str(&source[copied..at]);
        match character.filter(|c| !c.is_control() || c.is_ascii_whitespace()) {
            Some(character) => decoded.push(character),
            None => decoded.extend(["\\u", &source[end - 4..end]]),
        }
        copied = end;
        shifts.push((decoded.len(), end));
    }
    if shifts.is_empty() {
        return (Cow::Borrowed(source), shifts);
    }
    decoded.push_str(&source[copied..]);
    (Cow::Owned(decoded), shifts)
}

/// The code of the escape that starts there, and its end.
fn escape_at(source: &str, at: usize) -> Option<(u16, usize)> {
    let rest = source[at..].strip_prefix("\\u")?.trim_start_matches('u');
    let digits = rest.get(..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    Some((u16::from_str_radix(digits, 16).ok()?, source.len() - rest.len() + 4))
}
