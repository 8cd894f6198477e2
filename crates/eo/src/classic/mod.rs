//! Reads classic EO. The grammar reads a line at a time, and indentation joins the lines into a tree.

mod complaint;
mod line;

use pest::Parser;

use self::line::{Line, Lowered};
use crate::draft::{Draft, DraftId};
use crate::stack::with_room_for;
use crate::{Kind, Span, Translation};

#[derive(pest_derive::Parser)]
#[grammar = "classic/grammar.pest"]
struct Grammar;

/// The last object read at one depth of indentation.
struct Level {
    indent: usize,
    /// `None` for a line with an error; the lines under it are only checked.
    object: Option<Lowered>,
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    levels: Vec<Level>,
}

pub(crate) fn parse(text: &str) -> Translation {
    let mut reader = Reader::default();
    let mut rest = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let mut number = 1;
    while !rest.is_empty() {
        let (read, after) = rest.split_at(reader.read_line(rest, number));
        number += read.bytes().filter(|&byte| byte == b'\n').count() as u32;
        rest = after;
    }
    reader.draft.finish()
}

impl Reader {
    /// Reads the line that `rest` starts with, and returns its length.
    fn read_line(&mut self, rest: &str, number: u32) -> usize {
        let physical = rest.split_inclusive('\n').next().unwrap_or(rest);
        let content = physical.trim_start_matches([' ', '\t']);
        let indent = physical.len() - content.len();
        if content.trim_end().is_empty() {
            return physical.len();
        }
        if let Some(comment) = content.strip_prefix('#') {
            if self.levels.is_empty() && self.draft.program.metas.is_empty() {
                self.draft.program.header.push(comment.trim().to_owned());
            }
            return physical.len();
        }
        let margin = Span::new(number, 0, number, indent as u32);
        if physical[..indent].contains('\t') {
            self.draft.error(margin, complaint::TAB);
            return physical.len();
        }
        let source = &rest[indent..];
        match with_room_for(content, || Grammar::parse(Rule::line, source)) {
            Ok(mut pairs) => {
                let (Some(pair), Some(end)) = (pairs.next(), pairs.next()) else { return physical.len() };
                let length = end.as_span().end();
                let mut line = Line::new(&mut self.draft, &source[..length], margin.end);
                if pair.as_rule() == Rule::meta {
                    line.meta(&pair);
                } else {
                    self.object(pair, &source[..length], margin);
                }
                indent + length
            }
            Err(error) => {
                self.draft.problems.push(complaint::explain(&error, source, margin.end));
                self.close_levels(indent);
                self.levels.push(Level { indent, object: None });
                physical.len()
            }
        }
    }

    /// Leaves only the levels above `indent` open, and returns the last one closed.
    fn close_levels(&mut self, indent: usize) -> Option<Level> {
        let open = self.levels.partition_point(|level| level.indent < indent);
        self.levels.drain(open..).next()
    }

    fn object(&mut self, pair: pest::iterators::Pair<Rule>, source: &str, margin: Span) {
        let indent = margin.end.column as usize;
        let above = self.close_levels(indent);
        let broken = above.as_ref().is_some_and(|above| above.object.is_none());
        if !broken && above.as_ref().map_or(self.levels.is_empty() && indent > 0, |above| above.indent != indent) {
            self.draft.error(margin, "the indentation matches no line above");
        }
        let object = if pair.as_rule() == Rule::application {
            Some(Line::new(&mut self.draft, source, margin.end).application(pair))
        } else if let Some(receiver) = above.and_then(|above| above.object) {
            self.siblings().and_then(Vec::pop);
            Some(Line::new(&mut self.draft, source, margin.end).continuation(receiver.id, pair))
        } else {
            if !broken {
                let dot = Span::new(margin.end.line, margin.end.column, margin.end.line, margin.end.column + 1);
                self.draft.error(dot, "a line that starts with a dot needs an object above it, indented the same");
            }
            None
        };
        if let (Some(object), Some(siblings)) = (object, self.siblings()) {
            siblings.push(object.id);
        }
        self.levels.push(Level { indent, object });
    }

    /// The list that an object at the innermost open level joins.
    fn siblings(&mut self) -> Option<&mut Vec<DraftId>> {
        let Some(level) = self.levels.last_mut() else { return Some(&mut self.draft.roots) };
        let parent = level.object.as_mut()?;
        Some(parent.arguments(&mut self.draft))
    }
}

impl Lowered {
    /// Where the objects after or under this one go.
    fn arguments<'a>(&mut self, draft: &'a mut Draft) -> &'a mut Vec<DraftId> {
        match draft[self.id].kind {
            Kind::Data(..) => draft.wrap_in_apply(self.id),
            Kind::Formation if self.grouped => draft.wrap_in_apply(self.id),
            _ => {}
        }
        &mut draft[self.id].children
    }
}
