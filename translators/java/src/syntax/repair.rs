//! Valid Java that tree-sitter-java refuses or misreads, respelled so that it parses.
//!
//! Every byte keeps its offset, and names and literals are still read from the text as it was.

use std::borrow::Cow;

use super::{Node, Tag, Unit};

/// `(a) - b` can be read as a cast of `-b`, so the parentheses go. Returns whether any did.
pub(super) fn undo_false_casts(unit: &Unit, bytes: &mut Cow<'_, [u8]>) -> bool {
    let mut is_changed = false;
    for cast in
        unit.root().into_iter().flat_map(Node::descendants).filter(|node| node.is(Tag::Cast) && !node.is_broken())
    {
        let (start, operand) = (cast.record().start as usize, cast.last().record().start as usize);
        if !cast.child(0).is(Tag::Primitive)
            && matches!(bytes[operand], b'+' | b'-')
            && let Some(close) = bytes[..operand].iter().rposition(|&byte| byte == b')')
        {
            (bytes.to_mut()[start], bytes.to_mut()[close]) = (b' ', b' ');
            is_changed = true;
        }
    }
    is_changed
}

/// Respells in `bytes`, a copy of the text, what the grammar lacks. Returns whether there was any.
pub(super) fn respell(text: &str, bytes: &mut [u8]) -> bool {
    for (at, _) in text.match_indices("...") {
        blank_annotations_before(&mut bytes[..at]);
    }
    for (at, _) in text.match_indices("this") {
        // As a resource it has to pass for a name.
        let before = text[..at].trim_end();
        let is_first = before.strip_suffix('(').is_some_and(|before| before.trim_end().ends_with("try"));
        if (is_first || before.ends_with(';')) && text[at + "this".len()..].trim_start().starts_with([')', ';']) {
            bytes[at] = b'$';
        }
    }
    for (at, _) in text.match_indices("when") {
        // Before a colon it is the variable of a loop, and no guard.
        if !bytes[..at].last().is_some_and(is_name) && text[at + "when".len()..].trim_start().starts_with(':') {
            bytes[at] = b'$';
        }
    }
    for keyword in ["case", "instanceof"] {
        for (at, _) in text.match_indices(keyword) {
            let end = at + keyword.len();
            if !bytes[..at].last().is_some_and(is_name) && bytes.get(end).is_some_and(u8::is_ascii_whitespace) {
                simplify_pattern(&mut bytes[end..]);
            }
        }
    }
    bytes != text.as_bytes()
}

fn is_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_$.".contains(byte) || !byte.is_ascii()
}

/// `Object @Nullable ... rest`
fn blank_annotations_before(bytes: &mut [u8]) {
    loop {
        let end = bytes.trim_ascii_end().len();
        match bytes[..end].iter().rposition(|byte| !is_name(byte)) {
            Some(start) if bytes[start] == b'@' => bytes[start..end].fill(b' '),
            _ => return,
        }
    }
}

/// Drops `final` from a pattern, and makes one identifier of the qualified name of a record.
fn simplify_pattern(bytes: &mut [u8]) {
    let (mut at, mut depth) = (0, 0);
    while let Some(byte) = bytes.get(at) {
        let end = at + bytes[at..].iter().take_while(|byte| is_name(byte)).count();
        match byte {
            _ if &bytes[at..end] == b"final" => bytes[at..end].fill(b' '),
            _ if end > at && bytes[end..].trim_ascii_start().starts_with(b"(") => {
                bytes[at..end].iter_mut().filter(|byte| **byte == b'.').for_each(|dot| *dot = b'$');
            }
            b'(' => depth += 1,
            b')' if depth > 1 => depth -= 1,
            _ if byte.is_ascii_whitespace() => {}
            _ if depth > 0 && (end > at || b",<>?[]".contains(byte)) => {}
            _ => return,
        }
        at = end.max(at + 1);
    }
}
