//! From a HOCON file to a tree.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use hocon_rs::{Config, ConfigOptions, Error};
use regex::{Captures, Regex};
use serde_json::Value;

use crate::input;

/// hocon-rs limits the nesting of brackets, but recurses without limit on the parts of `a.b.c`.
const MOST_DOTS: usize = 200;

pub fn load(path: &Path) -> Result<Value> {
    let text = prepare(&input::read_text(path)?);
    if text.split(['\n', ',']).any(|field| field.matches('.').count() > MOST_DOTS) {
        bail!("a key or value has more than {MOST_DOTS} dots");
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let parse = |text: &str| {
        Config::parse_str::<Value>(text, Some(ConfigOptions::new(false, vec![folder.to_string_lossy().into_owned()])))
    };
    parse(&text).map_err(|error| match error {
        Error::Eof => anyhow!("it ends before a bracket, a quote or a value is complete"),
        Error::UnexpectedToken { .. } | Error::InvalidEscape => {
            // The parser tells no position, but the first lines that fail in the same way do.
            let mut ends = text.match_indices('\n').map(|(offset, _)| offset + 1).chain([text.len()]);
            let alike = |end| parse(&text[..end]).is_err_and(|other| other.to_string() == error.to_string());
            anyhow!("line {}: {}", ends.position(alike).unwrap_or_default() + 1, describe(&error))
        }
        other => other.into(),
    })
}

/// Works round two faults of hocon-rs, changing no key, value or line number. It reads escapes in comments,
/// so comments go. It takes a key such as `includeRules` for an include statement, so such words get quotes.
fn prepare(text: &str) -> String {
    let pattern = r#""""(?s:.*?)"""|"(?:\\.|[^"\\\n])*"|(?<comment>(?:#|//).*)|(?<word>include[A-Za-z0-9_-]+)"#;
    let replacement = |token: &Captures| match (token.name("comment"), token.name("word")) {
        (Some(_), _) => String::new(),
        (_, Some(word)) => format!("\"{}\"", word.as_str()),
        _ => token[0].to_owned(),
    };
    Regex::new(pattern).expect("the pattern is valid").replace_all(text, replacement).into_owned()
}

fn describe(error: &Error) -> String {
    match error {
        Error::UnexpectedToken { .. } => {
            "invalid HOCON; check the brackets, and put a value with any of * ? ! @ : \\ in double quotes".to_owned()
        }
        _ => "invalid escape; write a backslash as \\\\, or use /".to_owned(),
    }
}
