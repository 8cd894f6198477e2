//! The EO text in a document. XMIR records only where objects start, so the rest of a span comes from here.

use super::elements::Element;
use crate::{Position, Span};

/// A token is looked for only this far into a line, which keeps the time linear on very long lines.
const MAX_COLUMN: usize = 1000;
/// The same for the lines of a comment.
const MAX_COMMENT: usize = 1000;

pub(super) struct Listing<'a> {
    lines: Vec<&'a str>,
}

impl<'a> Listing<'a> {
    pub fn new(text: &'a str) -> Self {
        let clip = |line: &'a str| &line[..line.floor_char_boundary(MAX_COLUMN)];
        Self { lines: text.lines().map(clip).collect() }
    }

    /// The place that an element records, or else that of its parent.
    pub fn origin(element: &Element, parent: Position) -> Position {
        match (element.number("line"), element.number("pos")) {
            (Some(line), Some(column)) => Position { line, column },
            (Some(line), None) if line != parent.line => Position { line, column: 0 },
            _ => parent,
        }
    }

    fn line(&self, number: u32) -> Option<&'a str> {
        self.lines.get((number as usize).checked_sub(1)?).copied()
    }

    /// The word around a place: `a.b.c` for any of its dots.
    pub fn token(&self, origin: Position) -> Span {
        let Some(line) = self.line(origin.line) else { return Span { start: origin, end: origin } };
        let indent = line.len() - line.trim_start().len();
        let offset = line.char_indices().nth(origin.column as usize).map_or(indent, |(offset, _)| offset).max(indent);
        let is_gap = [' ', '(', ')'];
        let start = line[..offset].rfind(is_gap).map_or(0, |gap| gap + 1);
        let end = line[offset..].find(is_gap).map_or(line.len(), |gap| offset + gap);
        Span::new(origin.line, start as u32, origin.line, end as u32)
    }

    /// The indentation of a line that is a comment.
    fn comment(&self, number: u32) -> Option<u32> {
        let line = self.line(number)?;
        line.find(|c| c != ' ').filter(|&indent| line[indent..].starts_with('#')).map(|indent| indent as u32)
    }

    /// The start of the comment right above an object that starts its line, or else the object's own place.
    pub fn comment_above(&self, origin: Position) -> Position {
        let lines = (1..origin.line).rev().filter(|&line| self.line(line).is_some_and(|text| !text.trim().is_empty()));
        let starts_line =
            self.line(origin.line).and_then(|line| line.find(|c| c != ' ')) == Some(origin.column as usize);
        let comments =
            lines.take_while(|_| starts_line).map_while(|line| Some(Position { line, column: self.comment(line)? }));
        comments.last().unwrap_or(origin)
    }

    /// The name that a line gives its formation, or else the token at the place. The place may be that of a
    /// comment above the line.
    pub fn name(&self, mut origin: Position) -> Span {
        let comments = (origin.line..u32::MAX).take(MAX_COMMENT).take_while(|&line| self.comment(line).is_some());
        origin.line += comments.count() as u32;
        let name = self.line(origin.line).and_then(|line| {
            let start = line.rfind("> ")? + 2;
            let length = line[start..].find([' ', '!']).unwrap_or(line.len() - start);
            Some(Span::new(origin.line, start as u32, origin.line, (start + length) as u32))
        });
        name.unwrap_or_else(|| self.token(origin))
    }

    /// Widens a span over another on its line, and then over the parentheses that this leaves unpaired.
    pub fn cover(&self, span: Span, other: Span) -> Span {
        if other.start.line != span.start.line {
            return span;
        }
        let (mut start, mut end) = (span.start.column.min(other.start.column), span.end.column.max(other.end.column));
        let line = self.line(span.start.line).unwrap_or_default().as_bytes();
        let mut open = 0u32;
        for &byte in line.get(start as usize..end as usize).unwrap_or_default() {
            match byte {
                b'(' => open += 1,
                b')' if open > 0 => open -= 1,
                b')' if start > 0 && line[start as usize - 1] == b'(' => start -= 1,
                _ => {}
            }
        }
        end += line.iter().skip(end as usize).take(open as usize).take_while(|&&byte| byte == b')').count() as u32;
        Span::new(span.start.line, start, span.start.line, end)
    }
}
