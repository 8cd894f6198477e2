//! Reads classic EO. The grammar reads a line at a time, and indentation joins the lines into a tree.

mod complaint;
mod line;

use pest::iterators::Pair;

use self::line::{Line, Lowered};
use crate::draft::{Draft, DraftId, Reading};
use crate::scan::{Physical, Places, Scanner};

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

pub(crate) fn read(text: &str) -> Reading {
    let mut reader = Reader::default();
    let mut scanner = Scanner::new(text);
    while let Some(line) = scanner.next(&mut reader.draft) {
        if let Some(comment) = line.content.strip_prefix('#') {
            if reader.levels.is_empty() && reader.draft.program.metas.is_empty() {
                reader.draft.program.header.push(comment.trim().to_owned());
            }
        } else if !line.is_blank() {
            match scanner.parse::<Grammar>(line, Rule::line, complaint::explain) {
                Ok((pair, _)) if pair.as_rule() == Rule::meta => reader.draft.program.metas.push(line.meta()),
                Ok((pair, places)) => reader.object(line, pair, &places),
                Err(problem) => {
                    reader.draft.report(problem);
                    reader.close_levels(line.indent);
                    reader.levels.push(Level { indent: line.indent, object: None });
                }
            }
        }
    }
    reader.draft.finish()
}

impl Reader {
    /// Leaves only the levels above `indent` open, and returns the outermost one closed.
    fn close_levels(&mut self, indent: usize) -> Option<Level> {
        let open = self.levels.partition_point(|level| level.indent < indent);
        self.levels.drain(open..).next()
    }

    fn object(&mut self, line: Physical, pair: Pair<Rule>, places: &Places) {
        let indent = line.indent;
        let above = self.close_levels(indent);
        let after_error = above.as_ref().is_some_and(|above| above.object.is_none());
        let misplaced = above.as_ref().map_or(self.levels.is_empty() && indent > 0, |above| above.indent != indent);
        if misplaced && !after_error {
            self.draft.error(line.margin(), "the indentation matches no line above");
        }
        let object = if pair.as_rule() == Rule::application {
            Some(Line { draft: &mut self.draft, places }.application(pair))
        } else if let Some(receiver) = above.and_then(|above| above.object) {
            self.siblings().and_then(Vec::pop);
            Some(Line { draft: &mut self.draft, places }.continuation(receiver.id, pair))
        } else {
            if !after_error {
                self.draft
                    .error(line.span(), "a line that starts with a dot needs an object above it, indented the same");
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
        let Some(level) = self.levels.last() else { return Some(&mut self.draft.roots) };
        Some(level.object?.operands(&mut self.draft))
    }
}
