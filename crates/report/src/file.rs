//! A source file as the reports show it.

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use polystat_eo::{CellLine, Position, Span};

const ESCAPED_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub struct SourceFile {
    /// What a person in the working directory would call it.
    pub name: String,
    /// Its path from the root of the project, percent-encoded.
    pub uri: String,
    text: OnceLock<String>,
    /// Gives the text while that is not there.
    fetch: Box<dyn Fn() -> String + Send + Sync>,
    line_count: usize,
    /// For a notebook, where each line of the text comes from. Otherwise empty.
    pub cells: Vec<CellLine>,
    /// Made on demand, since most files have no finding.
    line_starts: OnceLock<Vec<usize>>,
}

/// A [`Span`] as editors count: lines and columns from 1, columns in Unicode code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub start_line: usize,
    pub start_column: usize,
    pub end_line: usize,
    /// The column after the last character.
    pub end_column: usize,
}

impl SourceFile {
    pub fn new(name: String, from_root: &Path, text: String) -> Self {
        let parts = from_root.iter().map(|part| percent_encode(part.as_encoded_bytes(), ESCAPED_IN_URI).to_string());
        let is_open = !text.is_empty() && !text.ends_with('\n');
        let line_count = memchr::memchr_iter(b'\n', text.as_bytes()).count() + usize::from(is_open);
        Self {
            name,
            uri: parts.collect::<Vec<_>>().join("/"),
            text: text.into(),
            fetch: Box::new(String::new),
            line_count,
            cells: Vec::new(),
            line_starts: OnceLock::new(),
        }
    }

    /// The text is fetched again if it is asked for, since most files have no finding.
    pub fn on_demand(name: String, from_root: &Path, fetch: impl Fn() -> String + Send + Sync + 'static) -> Self {
        let whole = Self::new(name, from_root, fetch());
        Self { text: OnceLock::new(), fetch: Box::new(fetch), ..whole }
    }

    /// Looks at the text without keeping it.
    pub fn peek<T>(&self, look: impl FnOnce(&str) -> T) -> T {
        match self.text.get() {
            Some(text) => look(text),
            None => look(&(self.fetch)()),
        }
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(&self.fetch)
    }

    /// The line of that number, counted from 1, without its line break.
    pub fn line(&self, number: usize) -> &str {
        &self.text()[self.line_range(number)]
    }

    pub fn line_count(&self) -> usize {
        self.line_count
    }

    /// The source under a span.
    pub fn excerpt(&self, span: Span) -> &str {
        let start = self.offset(span.start);
        &self.text()[start..self.offset(span.end).max(start)]
    }

    /// A span that lies beyond the text, as one read from XMIR may, keeps its lines.
    pub fn region(&self, span: Span) -> Region {
        let (start_line, start_column) = self.place(span.start);
        let (end_line, end_column) = self.place(span.end).max((start_line, start_column));
        Region { start_line, start_column, end_line, end_column }
    }

    pub fn cell_line(&self, line: usize) -> Option<CellLine> {
        self.cells.get(line.saturating_sub(1)).or(self.cells.last()).copied()
    }

    /// The name of the file or the cell that holds a line of the text, and the line's number there.
    pub fn holder(&self, line: usize) -> (String, usize) {
        match self.cell_line(line) {
            Some(own) => (format!("{}:cell {}", self.name, own.cell), own.line as usize),
            None => (self.name.clone(), line),
        }
    }

    /// The region in the file as it is stored, which for a notebook is the JSON string of the span's first line.
    pub fn stored_region(&self, span: Span) -> Region {
        let Some(CellLine { stored: Span { start, end }, .. }) = self.cell_line(span.start.line as usize) else {
            return self.region(span);
        };
        let [start_line, start_column, end_line, end_column] =
            [start.line, start.column + 1, end.line, end.column + 1].map(|number| number as usize);
        Region { start_line, start_column, end_line, end_column }
    }

    /// What a message needs to be found in a notebook, where the region points into JSON.
    pub fn cell_note(&self, span: Span) -> String {
        let own = self.cell_line(span.start.line as usize).filter(|_| !span.is_none());
        own.map_or_else(String::new, |own| format!(" (cell {}, line {})", own.cell, own.line))
    }

    fn place(&self, position: Position) -> (usize, usize) {
        let line = position.line.max(1) as usize;
        (line, self.text()[self.line_range(line).start..self.offset(position)].chars().count() + 1)
    }

    fn offset(&self, position: Position) -> usize {
        let line = self.line_range(position.line as usize);
        self.text().floor_char_boundary(line.end.min(line.start + position.column as usize))
    }

    fn line_range(&self, number: usize) -> Range<usize> {
        let starts = self.line_starts();
        let index = number.saturating_sub(1);
        let start = starts.get(index).copied().unwrap_or(self.text().len());
        start..starts.get(index + 1).map_or(self.text().len(), |next| next - 1)
    }

    fn line_starts(&self) -> &[usize] {
        let after_breaks = memchr::memchr_iter(b'\n', self.text().as_bytes()).map(|offset| offset + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(text: &str) -> SourceFile {
        SourceFile::new(String::new(), Path::new("a b/100%#?:é.java"), text.to_owned())
    }

    #[test]
    fn uris_are_percent_encoded() {
        assert_eq!(file("").uri, "a%20b/100%25%23%3F%3A%C3%A9.java");
    }

    #[test]
    fn columns_count_code_points() {
        let file = file("first\n\"é😀\" / 0\n");
        let span = Span::new(2, 9, 2, 12);
        assert_eq!(file.excerpt(span), "/ 0");
        assert_eq!(file.region(span), Region { start_line: 2, start_column: 6, end_line: 2, end_column: 9 });
    }

    #[test]
    fn spans_outside_the_text_or_inside_a_character_are_clamped() {
        let file = file("é");
        assert_eq!(file.excerpt(Span::new(1, 1, 7, 7)), "é");
        assert_eq!(file.region(Span::NONE), Region { start_line: 1, start_column: 1, end_line: 1, end_column: 1 });
        assert_eq!(file.region(Span::new(9, 4, 9, 8)).start_line, 9);
    }
}
