//! From a file's text to its [`Unit`].

use polystat_eo::{Problem, Source, Span};

use super::Unit;
use super::lexer::{Lexed, lex, pair_brackets};
use super::parser::{self, Parsed};
use super::text::{self, Anchor, position};
use super::token::{Kind, Token};
use crate::lombok;

/// Offsets have 32 bits.
const LONGEST_TEXT: usize = 1 << 31;

/// Parses one file. What is wrong with it is reported when it is translated.
///
/// `lombok_config` is the text of the `lombok.config` files that apply to it, the outermost first.
pub fn parse(source: &Source, lombok_config: &str) -> Unit {
    let parsed = polystat_eo::contain(|| parse_source(source, lombok_config));
    let parsed = parsed.unwrap_or_else(|cause| Err(Problem::error(Span::NONE, cause)));
    Unit { path: source.path.clone(), ..parsed.unwrap_or_else(Unit::failed) }
}

impl Unit {
    /// That of a file which could not be read.
    pub fn failed(problem: Problem) -> Self {
        Self { problems: vec![problem], ..Self::default() }
    }
}

fn parse_source(source: &Source, lombok_config: &str) -> Result<Unit, Problem> {
    if source.text.len() >= LONGEST_TEXT {
        return Err(Problem::error(Span::NONE, "the file is larger than 2 GiB"));
    }
    let (text, shifts) = text::decode_escapes(&source.text);
    let mut lexed = lex(&text, 0);
    let anchors = text::anchors(&source.text, &shifts, std::mem::take(&mut lexed.line_starts));
    let name = source.path.rsplit('/').next().and_then(|file| file.split('.').next()).unwrap_or_default();
    let mut unit = parse_tokens(&text, &mut lexed, name, &anchors)?;
    if unit.symbols.iter().any(|name| name.as_str().starts_with("lombok"))
        && let Some(mut additions) = lombok::additions(&unit, &text, &lombok::Config::parse(lombok_config))
    {
        let mut text = text.into_owned();
        additions.splice(&mut text, &mut lexed);
        // The user's own errors have been found, and any other is ours.
        let problems = unit.problems;
        unit = Unit { problems, ..parse_tokens(&text, &mut lexed, name, &anchors)? };
        additions.apply(&mut unit);
    }
    unit.symbols.shrink_to_fit();
    Ok(Unit { anchors, ..unit })
}

fn parse_tokens(text: &str, lexed: &mut Lexed, name: &str, anchors: &[Anchor]) -> Result<Unit, Problem> {
    let span = |token: Token| Span { start: position(anchors, token.start), end: position(anchors, token.end) };
    // Without its braces there is no telling what belongs to which class.
    pair_brackets(&mut lexed.tokens).map_err(|brace| {
        let cause = if brace.kind == Kind::OpenBrace { "this `{` is never closed" } else { "this `}` closes nothing" };
        Problem::error(span(brace), format!("syntax error: {cause}"))
    })?;
    let Parsed { unit, skipped } =
        parser::parse(text, lexed, name).map_err(|fault| Problem::error(span(fault.token), fault.message()))?;
    let warning = |fault: &parser::Fault| {
        Problem::warning(span(fault.token), format!("{}; the declaration around it was skipped", fault.message()))
    };
    Ok(Unit { problems: skipped.iter().map(warning).collect(), ..unit })
}
