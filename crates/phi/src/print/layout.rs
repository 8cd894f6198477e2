//! Breaks spelled terms into lines.

use std::num::NonZeroU32;
use std::ops::Range;

use polystat_eo::deeper;

use crate::Result;
use crate::limits::check_output;

/// Deeper levels are indented no further, or the output would grow with the square of the depth.
const MAX_INDENT: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct PieceId(NonZeroU32);

#[derive(Clone, Copy)]
pub(super) struct Word {
    start: usize,
    length: u32,
    width: u32,
}

/// A binding or an argument: its text up to the value, and the value if that is a term.
pub(super) type Item = (Word, Option<PieceId>);

enum Shape {
    Word(Word),
    Formation(Range<u32>),
    Suffixed(PieceId, Word),
    Call(PieceId, Range<u32>),
}

struct Piece {
    shape: Shape,
    /// In characters, on one line.
    width: usize,
}

#[derive(Default)]
pub(super) struct Pieces {
    text: String,
    pieces: Vec<Piece>,
    items: Vec<Item>,
}

impl Pieces {
    pub fn word(&mut self, parts: &[&str]) -> Word {
        let start = self.text.len();
        self.text.extend(parts.iter().copied());
        Word { start, length: (self.text.len() - start) as u32, width: self.text[start..].chars().count() as u32 }
    }

    pub fn plain(&mut self, parts: &[&str]) -> PieceId {
        let word = self.word(parts);
        self.add(Shape::Word(word), word.width as usize)
    }

    pub fn suffixed(&mut self, head: PieceId, parts: &[&str]) -> PieceId {
        let word = self.word(parts);
        self.add(Shape::Suffixed(head, word), self.piece(head).width + word.width as usize)
    }

    pub fn formation(&mut self, items: &[Item]) -> PieceId {
        if items.is_empty() {
            return self.plain(&["⟦⟧"]);
        }
        let range = self.list(items);
        self.add(Shape::Formation(range), self.width(items) + 4)
    }

    pub fn call(&mut self, head: PieceId, items: &[Item]) -> PieceId {
        if items.is_empty() {
            return head;
        }
        let range = self.list(items);
        self.add(Shape::Call(head, range), self.piece(head).width + self.width(items) + 4)
    }

    fn list(&mut self, items: &[Item]) -> Range<u32> {
        let start = self.items.len() as u32;
        self.items.extend_from_slice(items);
        start..self.items.len() as u32
    }

    fn add(&mut self, shape: Shape, width: usize) -> PieceId {
        let id = PieceId(NonZeroU32::MIN.saturating_add(self.pieces.len() as u32));
        self.pieces.push(Piece { shape, width });
        id
    }

    fn piece(&self, id: PieceId) -> &Piece {
        &self.pieces[id.0.get() as usize - 1]
    }

    fn items(&self, range: &Range<u32>) -> &[Item] {
        &self.items[range.start as usize..range.end as usize]
    }

    fn width(&self, items: &[Item]) -> usize {
        let width = |&(word, value): &Item| word.width as usize + value.map_or(0, |id| self.piece(id).width) + 2;
        items.iter().map(width).sum::<usize>() - 2
    }

    /// With no margin, writes one line.
    pub fn write(&self, out: &mut String, id: PieceId, margin: Option<usize>) -> Result<()> {
        Writer { pieces: self, out, margin: margin.unwrap_or(usize::MAX) }.piece(id, 0, Some(0))
    }
}

struct Writer<'a> {
    pieces: &'a Pieces,
    out: &'a mut String,
    margin: usize,
}

impl Writer<'_> {
    /// `taken` is the room that is used up to the left, or `None` inside what is known to fit. As in phino, whose
    /// output this agrees with, a level of indentation counts as one character though it is printed as two.
    fn piece(&mut self, id: PieceId, level: usize, taken: Option<usize>) -> Result<()> {
        let piece = self.pieces.piece(id);
        let taken = taken.filter(|&taken| taken + piece.width > self.margin);
        check_output(self.out)?;
        match &piece.shape {
            Shape::Word(word) => self.word(*word),
            Shape::Suffixed(head, word) => {
                deeper(|| self.piece(*head, level, taken))?;
                self.word(*word);
            }
            Shape::Formation(items) => {
                self.out.push('⟦');
                deeper(|| self.items(self.pieces.items(items), taken.map(|_| level), false))?;
                self.out.push('⟧');
            }
            Shape::Call(head, items) => deeper(|| self.call(*head, self.pieces.items(items), level, taken))?,
        }
        Ok(())
    }

    fn call(&mut self, head: PieceId, items: &[Item], level: usize, taken: Option<usize>) -> Result<()> {
        let start = self.out.len();
        self.piece(head, level, taken)?;
        let width = self.pieces.width(items);
        let broken = taken.is_some_and(|taken| {
            let last_line = self.out[start..].chars().rev().take(self.margin).take_while(|&c| c != '\n');
            taken + self.pieces.piece(head).width <= self.margin || last_line.count() + width + 4 > self.margin
        });
        let together = items[0].0.length == 0 && width + level < self.margin;
        self.out.push('(');
        self.items(items, broken.then_some(level), together)?;
        self.out.push(')');
        Ok(())
    }

    /// With the `level` of the brackets, the items go on lines of their own: one each, or one for all.
    fn items(&mut self, items: &[Item], level: Option<usize>, together: bool) -> Result<()> {
        let inner = level.map(|level| level + 1);
        for (index, &(word, value)) in items.iter().enumerate() {
            if index > 0 {
                self.out.push(',');
            }
            self.gap(inner.filter(|_| index == 0 || !together));
            self.word(word);
            if let Some(value) = value {
                self.piece(value, inner.unwrap_or(0), inner.map(|inner| inner + word.width as usize))?;
            }
        }
        self.gap(level);
        Ok(())
    }

    fn gap(&mut self, new_line_at: Option<usize>) {
        match new_line_at {
            Some(level) => {
                self.out.push('\n');
                self.out.extend(std::iter::repeat_n("  ", level.min(MAX_INDENT)));
            }
            None => self.out.push(' '),
        }
    }

    fn word(&mut self, word: Word) {
        self.out.push_str(&self.pieces.text[word.start..][..word.length as usize]);
    }
}
