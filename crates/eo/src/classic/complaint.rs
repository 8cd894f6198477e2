//! Words the grammar's failures.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::stack::too_deep;
use crate::{Position, Problem, Span};

pub(super) const TAB: &str = "a tab is used here, but EO indents with two spaces and separates with one";

/// `source` starts at `start` and goes on to the end of the file.
pub(super) fn explain(error: &Error<Rule>, source: &str, start: Position) -> Problem {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let (before, after) = source.split_at(offset);
    let line = start.line + before.matches('\n').count() as u32;
    let column = before.rfind('\n').map_or(start.column as usize + offset, |newline| offset - newline - 1) as u32;
    let found = after.chars().next().filter(|c| !matches!(c, '\n' | '\r'));
    let span = Span::new(line, column, line, column + found.map_or(0, char::len_utf8) as u32);
    let ErrorVariant::ParsingError { positives: expected, .. } = &error.variant else { return too_deep(span) };
    let wanted = |rule| expected.contains(&rule);
    let message = match found {
        Some('\t') => TAB.to_owned(),
        Some('"') if before.ends_with("\"\"") => {
            "a text block needs a line break after its opening `\"\"\"`, and a closing `\"\"\"`".to_owned()
        }
        Some('"') if wanted(Rule::string) || wanted(Rule::application) => "the string is not closed".to_owned(),
        Some('#') => "a comment must stand on a line of its own".to_owned(),
        Some('>') if !before.is_empty() => "`>` needs a space on each side, and then a name".to_owned(),
        None if wanted(Rule::close) => "a `)` is missing".to_owned(),
        None if wanted(Rule::voids_end) => "a `]` is missing".to_owned(),
        _ => {
            let what = if wanted(Rule::binding) {
                "a name after `>`"
            } else if wanted(Rule::voids_end) {
                "the name of a free attribute, or `]`"
            } else if wanted(Rule::name) || wanted(Rule::application) {
                "an object"
            } else {
                "a space or the end of the line"
            };
            let found = found.map_or("the end of the line".to_owned(), |c| format!("`{}`", c.escape_debug()));
            format!("expected {what}, found {found}")
        }
    };
    Problem::error(span, message)
}
