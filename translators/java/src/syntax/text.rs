//! Unicode escapes, and the way back from an offset in the decoded text to a place in the user's file.

use std::borrow::Cow;

use memchr::memmem;
use polystat_eo::{Position, Span};

/// Ties an offset in the text that was parsed to a place in the user's file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    offset: u32,
    line: u32,
    column: u32,
}

pub(super) fn position(anchors: &[Anchor], offset: u32) -> Position {
    last_of(&anchors[..anchors.partition_point(|anchor| anchor.offset <= offset)], offset)
}

/// Most spans end on the line on which they start.
pub(super) fn span(anchors: &[Anchor], start: u32, end: u32) -> Span {
    let (before, after) = anchors.split_at(anchors.partition_point(|anchor| anchor.offset <= start));
    let is_short = start <= end && after.first().is_none_or(|next| end < next.offset);
    Span { start: last_of(before, start), end: if is_short { last_of(before, end) } else { position(anchors, end) } }
}

fn last_of(anchors: &[Anchor], offset: u32) -> Position {
    match anchors.last() {
        Some(anchor) => Position { line: anchor.line, column: anchor.column + (offset - anchor.offset) },
        None => Position { line: 1, column: 0 },
    }
}

/// An anchor for each of the decoded offsets, and for the end of each escape.
pub(super) fn anchors(source: &str, shifts: &[(usize, usize)], mut offsets: Vec<u32>) -> Vec<Anchor> {
    if !shifts.is_empty() {
        offsets.extend(shifts.iter().map(|shift| shift.0 as u32));
        offsets.sort_unstable();
    }
    let mut newlines = memchr::memchr_iter(b'\n', source.as_bytes()).peekable();
    let (mut line, mut line_start) = (1, 0);
    let anchor = |offset: u32| {
        let at = offset as usize;
        let shift = shifts[..shifts.partition_point(|shift| shift.0 <= at)].last();
        let original = shift.map_or(at, |(decoded, original)| original + (at - decoded));
        while let Some(newline) = newlines.next_if(|&newline| newline < original) {
            (line, line_start) = (line + 1, newline + 1);
        }
        Anchor { offset, line, column: (original - line_start) as u32 }
    };
    offsets.into_iter().map(anchor).collect()
}

/// Also gives, for the end of each escape, its offset in the result and in the source.
///
/// What can only stand in a literal or a comment, such as a surrogate or NUL, stays an escape.
pub(super) fn decode_escapes(source: &str) -> (Cow<'_, str>, Vec<(usize, usize)>) {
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
