//! What the user is told about a file that cannot be read.

use std::fmt::Display;

use polystat_eo::{Problem, Span};

use super::MAX_NESTING;

pub fn too_deep(span: Span) -> Problem {
    Problem::error(span, format!("the code nests more than {MAX_NESTING} levels deep; split it into smaller parts"))
}

pub fn syntax(text: &str, span: Span, error: &impl Display) -> Problem {
    let line = text.lines().nth(span.start.line as usize - 1).unwrap_or_default();
    let message = match python2_feature(line, span.start.column as usize) {
        Some(feature) => format!("this looks like Python 2 ({feature}), and only Python 3 can be analyzed"),
        None => format!("syntax error: {error}"),
    };
    Problem::error(span, message)
}

/// The Python 2 syntax that explains an error at that column of the line.
fn python2_feature(line: &str, column: usize) -> Option<&'static str> {
    let (before, after) = line.split_at_checked(column)?;
    let statement = line.trim_start();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let last_word = before.trim_end().rsplit(|c| !is_word(c)).next().unwrap_or_default();
    let word_here = after.split(|c| !is_word(c)).next().unwrap_or_default();
    let token = format!("{}{word_here}", before.rsplit(|c| !is_word(c)).next().unwrap_or_default());
    let is_number = token.starts_with(|c: char| c.is_ascii_digit());

    let features = [
        (last_word == "print" && !after.starts_with('('), "a print statement"),
        (last_word == "exec" && !after.starts_with('('), "an exec statement"),
        (statement.starts_with("raise ") && statement.contains(',') && !before.contains('('), "raise with a comma"),
        (after.starts_with('`'), "backticks"),
        (after.starts_with("<>") || (before.ends_with('<') && after.starts_with('>')), "the <> operator"),
        (is_number && token.ends_with(['L', 'l']), "a long literal"),
        (
            token.len() > 1 && token.starts_with('0') && token.bytes().all(|b| b.is_ascii_digit()),
            "an old octal literal",
        ),
        (token.eq_ignore_ascii_case("ur") && after.starts_with(['"', '\'']), "a ur string"),
    ];
    features.into_iter().find_map(|(found, feature)| found.then_some(feature))
}
