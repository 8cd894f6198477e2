//! Carries places in a text that was analyzed over to the text that the editor has now.

use std::time::{Duration, Instant};

use lsp_types::{Position, Range};
use polystat_eo::Span;
use similar::{Algorithm, DiffOp};

use crate::text;

/// After this, more lines count as changed than are.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Shift<'a> {
    now: &'a str,
    old: Vec<&'a str>,
    /// For each old line its number now, unless it has changed.
    numbers: Vec<Option<usize>>,
}

impl<'a> Shift<'a> {
    pub fn new(analyzed: &'a str, now: &'a str) -> Self {
        let (old, new) = (text::lines(analyzed), text::lines(now));
        let mut numbers = vec![None; old.len()];
        for step in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE))
        {
            if let DiffOp::Equal { old_index, new_index, len } = step {
                (0..len).for_each(|line| numbers[old_index + line] = Some(new_index + line));
            }
        }
        Self { now, old, numbers }
    }

    /// `None` if its first or its last line has changed. What has no place is put at the start.
    pub fn range(&self, span: Span) -> Option<Range> {
        if span.is_none() {
            return Some(Range::default());
        }
        let start = self.position(span.start)?;
        Some(Range::new(start, self.position(span.end)?.max(start)))
    }

    pub fn position(&self, position: polystat_eo::Position) -> Option<Position> {
        let old = (position.line as usize).clamp(1, self.old.len()) - 1;
        let line = self.numbers[old]?;
        let column = text::first_column(self.now, line) + text::column(self.old[old], position.column as usize);
        Some(Position::new(line as u32, column))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_follow_their_lines_between_two_edits() {
        let shift = Shift::new("a\n\"😀\" / 0\nb\nc\n", "new\r\na\r\n\"😀\" / 0\r\nb(\r\nc\r\n");
        assert_eq!(shift.range(Span::new(2, 7, 2, 10)), Some(Range::new(Position::new(2, 5), Position::new(2, 8))));
        assert_eq!(shift.range(Span::new(3, 0, 3, 1)), None);
        assert_eq!(shift.range(Span::new(4, 0, 4, 1)).map(|it| it.start.line), Some(4));
    }

    #[test]
    fn a_byte_order_mark_takes_a_column() {
        let range = Shift::new("ab", "\u{feff}ab").range(Span::new(1, 1, 1, 2));
        assert_eq!(range, Some(Range::new(Position::new(0, 2), Position::new(0, 3))));
    }
}
