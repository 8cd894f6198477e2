//! The regular expressions of `matches` and `sed`. Rule files write them as PCRE does.

use fancy_regex::Regex;
use rustc_hash::FxHashMap;

use crate::limits::MAX_STRING;
use crate::{Error, Result, fail};

/// Expressions may be computed from the program, so the number that is kept has a bound.
const MAX_KEPT: usize = 2000;

#[derive(Default)]
pub(super) struct Regexes(FxHashMap<String, Regex>);

impl Regexes {
    fn get(&mut self, expression: &str) -> Result<&Regex> {
        if !self.0.contains_key(expression) {
            if self.0.len() == MAX_KEPT {
                self.0.clear();
            }
            self.0.insert(expression.to_owned(), compile(expression)?);
        }
        Ok(&self.0[expression])
    }

    pub fn is_found(&mut self, expression: &str, text: &str) -> Result<bool> {
        self.get(expression)?.is_match(text).map_err(|error| failure(expression, &error))
    }

    /// Runs `s/expression/replacement/`, with `g` after it for every occurrence. `$1` is the first group.
    pub fn substitute(&mut self, command: &str, text: &str) -> Result<String> {
        let parts = command.strip_prefix("s/").map(split).map(|(expression, rest)| (expression, split(rest)));
        let Some((expression, (replacement, flags @ ("" | "g")))) = parts else {
            fail!("{command:?} is not of the form s/old/new/ or s/old/new/g");
        };
        let (mut out, mut copied) = (String::new(), 0);
        for groups in self.get(expression)?.captures_iter(text).take(if flags == "g" { usize::MAX } else { 1 }) {
            let groups = groups.map_err(|error| failure(expression, &error))?;
            let Some(whole) = groups.get(0) else { continue };
            out.push_str(text.get(copied..whole.start()).unwrap_or_default());
            copied = whole.end();
            let mut chars = replacement.chars();
            while let Some(c) = chars.next() {
                let rest = chars.as_str();
                let digits = &rest[..if c == '$' { rest.bytes().take_while(u8::is_ascii_digit).count() } else { 0 }];
                match digits.parse::<usize>() {
                    Ok(group) if group < groups.len() => {
                        out.push_str(groups.get(group).map_or("", |group| group.as_str()));
                        chars = rest[digits.len()..].chars();
                    }
                    _ if c == '\\' => out.extend(chars.next()),
                    _ => out.push(c),
                }
                check_length(out.len())?;
            }
        }
        Ok(out + &text[copied..])
    }
}

/// The text before the first slash that has no backslash, and the text after it.
fn split(text: &str) -> (&str, &str) {
    let mut escaped = false;
    let is_end = |c: char| {
        let ends = c == '/' && !escaped;
        escaped = c == '\\' && !escaped;
        ends
    };
    text.split_once(is_end).unwrap_or((text, ""))
}

pub(super) fn check_length(length: usize) -> Result<()> {
    if length > MAX_STRING {
        fail!("the string is longer than {} MB, which is the limit", MAX_STRING >> 20);
    }
    Ok(())
}

fn failure(expression: &str, error: &fancy_regex::Error) -> Error {
    Error::new(format!("the regular expression `{expression}` fails: {error}"))
}

/// Respells what is plain text to PCRE and syntax to the library: `\<`, `\>`, and `[`, `&`, `~` in a class.
pub(super) fn compile(expression: &str) -> Result<Regex> {
    let (mut spelled, mut chars, mut class) = (String::new(), expression.chars(), None);
    while let Some(c) = chars.next() {
        match (c, class) {
            ('\\', _) => match chars.next() {
                Some(c @ ('<' | '>' | '/')) => spelled.push(c),
                other => spelled.extend(['\\'].into_iter().chain(other)),
            },
            ('[', None) => {
                spelled.push(c);
                class = Some(spelled.len());
            }
            ('[', Some(_)) if let Some((name, rest)) = chars.as_str().split_once(":]").filter(is_named_class) => {
                spelled.extend(["[", name, ":]"]);
                chars = rest.chars();
            }
            (']', Some(start)) if !matches!(&spelled[start..], "" | "^") => {
                spelled.push(c);
                class = None;
            }
            ('[' | ']' | '&' | '~', Some(_)) => spelled.extend(['\\', c]),
            _ => spelled.push(c),
        }
    }
    Regex::new(&spelled).map_err(|error| failure(expression, &error))
}

fn is_named_class((name, _): &(&str, &str)) -> bool {
    name.strip_prefix(':').is_some_and(|name| name.bytes().all(|byte| byte.is_ascii_lowercase()))
}
