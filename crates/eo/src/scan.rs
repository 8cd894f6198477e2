//! Feeds a grammar one line at a time, so that an error costs only its line.

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest::{Parser, RuleType};
use rustc_hash::FxHashMap;

use crate::draft::Draft;
use crate::guard::{too_deep, with_room_for};
use crate::{Meta, Position, Problem, Span, Symbol};

/// A file with more syntax errors than this is hardly EO, and is read no further.
const MAX_ERRORS: usize = 1000;

/// How many parsed lines are remembered at a time.
const MAX_KNOWN: usize = 1024;

pub(crate) const TAB: &str = "a tab character stands here, but EO indents with two spaces and separates with one";

/// A line of the file, without its line break.
#[derive(Clone, Copy)]
pub(crate) struct Physical<'a> {
    pub number: u32,
    pub indent: usize,
    /// What follows the indentation.
    pub content: &'a str,
    /// The file from the start of this line.
    onward: &'a str,
}

impl Physical<'_> {
    pub fn is_blank(&self) -> bool {
        self.content.trim_end().is_empty()
    }

    pub fn margin(&self) -> Span {
        Span::new(self.number, 0, self.number, self.indent as u32)
    }

    pub fn span(&self) -> Span {
        Span::new(self.number, self.indent as u32, self.number, (self.indent + self.content.len()) as u32)
    }

    /// The line as a meta: `+head tail`.
    pub fn meta(&self) -> Meta {
        let text = self.content[1..].trim_end();
        let (head, tail) = text.split_once(' ').unwrap_or((text, ""));
        Meta { head: Symbol::new(head), tail: tail.trim().to_owned(), span: self.span() }
    }
}

/// Where a grammar gave up.
pub(crate) struct Failure<'a, R> {
    pub before: &'a str,
    /// `None` at the end of the line.
    pub found: Option<char>,
    pub expected: &'a [R],
}

impl<R> Failure<'_, R> {
    pub fn instead_of(&self, expected: &str) -> String {
        match self.found {
            Some(c) => format!("expected {expected}, found `{}`", c.escape_debug()),
            None => format!("expected {expected}, found the end of the line"),
        }
    }
}

pub(crate) struct Scanner<'a, R> {
    rest: &'a str,
    number: u32,
    /// Generated EO repeats its lines, and looking one up costs far less than parsing it.
    known: FxHashMap<&'a str, Pair<'a, R>>,
}

impl<'a, R: RuleType> Scanner<'a, R> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0, known: FxHashMap::default() }
    }

    pub fn next(&mut self, draft: &mut Draft) -> Option<Physical<'a>> {
        let onward = self.rest;
        let whole = onward.split_inclusive('\n').next()?;
        self.rest = &onward[whole.len()..];
        self.number += 1;
        let content = whole.trim_start_matches(' ');
        let indent = whole.len() - content.len();
        let line = Physical { number: self.number, indent, content: content.trim_end_matches('\n'), onward };
        if draft.faults.len() >= MAX_ERRORS {
            draft.error(line.span(), format!("reading stops here, after {MAX_ERRORS} errors"));
            return None;
        }
        Some(line)
    }

    /// Parses the line that `next` gave, with the lines that continue it. `rule` must give two pairs: the
    /// line and its end.
    pub fn parse<G: Parser<R>>(
        &mut self,
        line: Physical<'a>,
        rule: R,
        explain: fn(&Failure<R>) -> String,
    ) -> Result<(Pair<'a, R>, Places), Problem> {
        // A failure takes pest time in proportion to its input, so it gets no more than it may need.
        let own = &line.onward[..line.onward.len() - self.rest.len()];
        let continued = own.trim_end().ends_with('-') || own.trim_end().ends_with("\"\"\"");
        if let Some(pair) = self.known.get(own).cloned() {
            return Ok((pair, self.take(line, own.len())));
        }
        let input = if continued { line.onward } else { own };
        match with_room_for(own, || G::parse(rule, input)) {
            Ok(mut pairs) => {
                let (pair, end) = pairs.next().zip(pairs.next()).expect("a line has a body and an end");
                if self.known.len() == MAX_KNOWN {
                    self.known.clear();
                }
                if !continued {
                    self.known.insert(own, pair.clone());
                }
                Ok((pair, self.take(line, end.as_span().end())))
            }
            Err(error) => {
                let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
                let (before, after) = input.split_at(offset);
                let found = after.chars().next().filter(|&c| c != '\n');
                let end = after.find('\n').map_or(input.len(), |newline| offset + newline + 1);
                let span = self.take(line, end).stretch(offset, found.map_or(0, char::len_utf8));
                Err(match &error.variant {
                    ErrorVariant::CustomError { .. } => too_deep(span),
                    _ if found == Some('\t') => Problem::error(span, TAB),
                    ErrorVariant::ParsingError { positives, .. } => {
                        Problem::error(span, explain(&Failure { before, found, expected: positives }))
                    }
                })
            }
        }
    }

    /// Moves past the first `length` bytes from the start of `line`.
    fn take(&mut self, line: Physical<'a>, length: usize) -> Places {
        let (taken, rest) = line.onward.split_at(length);
        let places = Places::new(taken.strip_suffix('\n').unwrap_or(taken), line.number);
        self.rest = rest;
        self.number = line.number + places.breaks.len() as u32;
        places
    }
}

/// Turns offsets in a parsed line into places in the file.
pub(crate) struct Places {
    line: u32,
    /// The offsets that follow a line break inside a text block or bytes.
    breaks: Vec<usize>,
    /// The offsets of the bytes that do not start a character.
    trailers: Vec<usize>,
}

impl Places {
    fn new(text: &str, line: u32) -> Self {
        let mut places = Self { line, breaks: Vec::new(), trailers: Vec::new() };
        if text.is_ascii() && !text.contains('\n') {
            return places;
        }
        for (offset, byte) in text.bytes().enumerate() {
            match byte {
                b'\n' => places.breaks.push(offset + 1),
                0x80..0xC0 => places.trailers.push(offset),
                _ => {}
            }
        }
        places
    }

    fn line_start(&self, breaks_passed: usize) -> usize {
        breaks_passed.checked_sub(1).map_or(0, |last| self.breaks[last])
    }

    pub fn position(&self, offset: usize) -> Position {
        let passed = self.breaks.partition_point(|&start| start <= offset);
        Position { line: self.line + passed as u32, column: (offset - self.line_start(passed)) as u32 }
    }

    pub fn stretch(&self, offset: usize, length: usize) -> Span {
        Span { start: self.position(offset), end: self.position(offset + length) }
    }

    pub fn span(&self, span: pest::Span) -> Span {
        self.stretch(span.start(), span.end() - span.start())
    }

    /// The same place with its column in characters, as XMIR counts.
    pub fn origin(&self, place: Position) -> Position {
        let start = self.line_start((place.line - self.line) as usize);
        let trailers_before = |offset| self.trailers.partition_point(|&trailer| trailer < offset);
        let extra = trailers_before(start + place.column as usize) - trailers_before(start);
        Position { column: place.column - extra as u32, ..place }
    }
}
