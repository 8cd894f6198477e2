//! From offsets to lines and columns, which every node of a translation asks for.

use polystat_eo::Position;

/// The bytes of text for one entry of the index, so that few lines start among them.
const BLOCK: usize = 32;

pub struct Lines {
    /// The last is past any offset.
    starts: Vec<u32>,
    /// For each block, the index of the line that its first byte is on.
    first_lines: Vec<u32>,
}

impl Lines {
    pub fn of(text: &str) -> Self {
        let (mut starts, mut first_lines) = (vec![0], Vec::with_capacity(text.len() / BLOCK + 1));
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            first_lines.resize(end / BLOCK + 1, starts.len() as u32 - 1);
            starts.push(if end == text.len() { u32::MAX } else { end as u32 + 1 });
        }
        Self { starts, first_lines }
    }

    pub fn position(&self, offset: u32) -> Position {
        let mut index = self.first_lines[(offset as usize / BLOCK).min(self.first_lines.len() - 1)] as usize;
        while self.starts[index + 1] <= offset {
            index += 1;
        }
        Position { line: index as u32 + 1, column: offset - self.starts[index] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_offset_has_its_line_and_column() {
        let lengths = [0, 0, 29, 31, 0, 32, 100, 1, 0];
        let text = lengths.map(|length| "x".repeat(length)).join("\n");
        let lines = Lines::of(&text);
        let expected =
            (1..).zip(lengths).flat_map(|(line, length)| (0..=length as u32).map(move |column| (line, column)));
        let found = (0..=text.len() as u32).map(|offset| lines.position(offset)).map(|it| (it.line, it.column));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
}
