//! Text as the protocol sees it: three kinds of line break, and columns in UTF-16.

use lsp_types::{Position, TextDocumentContentChangeEvent};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Each line with its break. The last has none, and may be empty.
fn with_breaks(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some(at) = text.find(['\n', '\r']) else { return Some(text) };
        let (line, after) = text.split_at(at + if text[at..].starts_with("\r\n") { 2 } else { 1 });
        rest = Some(after);
        Some(line)
    })
}

fn without_break(line: &str) -> &str {
    line.trim_end_matches(['\n', '\r'])
}

/// The lines as the analysis has them: with no break, and no byte-order mark.
pub fn lines(text: &str) -> Vec<&str> {
    with_breaks(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)).map(without_break).collect()
}

/// The column at which the text proper starts on a line.
pub fn first_column(text: &str, line: usize) -> u32 {
    u32::from(line == 0 && text.starts_with(BYTE_ORDER_MARK))
}

/// The column of a byte of a line.
pub fn column(line: &str, bytes: usize) -> u32 {
    line[..line.floor_char_boundary(bytes)].encode_utf16().count() as u32
}

pub fn line_break(text: &str) -> &str {
    let first = with_breaks(text).next().unwrap_or_default();
    Some(&first[without_break(first).len()..]).filter(|it| !it.is_empty()).unwrap_or("\n")
}

/// A position past the end of its line, or of the text, stands for that end.
fn offset(text: &str, position: Position) -> usize {
    let mut lines = with_breaks(text);
    let start: usize = lines.by_ref().take(position.line as usize).map(str::len).sum();
    let mut column = 0;
    let before = without_break(lines.next().unwrap_or_default()).chars().take_while(|letter| {
        column += letter.len_utf16();
        column <= position.character as usize
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

pub fn apply(text: &mut String, change: TextDocumentContentChangeEvent) {
    match change.range {
        Some(range) => {
            let (start, end) = (offset(text, range.start), offset(text, range.end));
            text.replace_range(start.min(end)..start.max(end), &change.text);
        }
        None => *text = change.text,
    }
}

#[cfg(test)]
mod tests {
    use lsp_types::Range;

    use super::*;

    fn edited(text: &str, [a, b, c, d]: [u32; 4], new: &str) -> String {
        let (mut text, range) = (text.to_owned(), Some(Range::new(Position::new(a, b), Position::new(c, d))));
        apply(&mut text, TextDocumentContentChangeEvent { range, range_length: None, text: new.into() });
        text
    }

    #[test]
    fn edits_count_in_utf16_after_any_line_break() {
        assert_eq!(edited("a\r\nb\ré😀x\n", [2, 3, 2, 4], "y"), "a\r\nb\ré😀y\n");
        assert_eq!(edited("a\r\nb", [0, 1, 1, 0], ""), "ab");
    }

    #[test]
    fn impossible_positions_are_clamped() {
        assert_eq!(edited("a\r\nb", [0, 9, 0, 9], "!"), "a!\r\nb");
        assert_eq!(edited("a\nb", [7, 7, 1, 0], "!"), "a\n!");
        assert_eq!(edited("😀", [0, 1, 0, 1], "!"), "!😀");
    }
}
