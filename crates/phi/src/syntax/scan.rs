//! The tokens of φ. Each method that takes one also takes the white space after it.

use crate::{Error, Result};

/// What the letter after `!` is in Unicode.
const META_LETTERS: [(char, char); 8] =
    [('e', '𝑒'), ('n', '𝑛'), ('k', '𝑘'), ('t', '𝜏'), ('i', '𝑖'), ('B', '𝐵'), ('d', 'δ'), ('F', '𝑓')];

/// A meta variable, given as `!e1`, in Unicode.
pub(crate) fn meta_text(name: &str) -> String {
    let letter = META_LETTERS.iter().find(|(ascii, _)| name[1..].starts_with(*ascii));
    letter.map_or(name.to_owned(), |(_, letter)| format!("{letter}{}", &name[2..]))
}

/// How many bytes at the start of the text may stand in an attribute's name.
pub(crate) fn label_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| match c {
        ',' | '.' | '|' | '\'' | ':' | ';' | '!' | '?' | '[' | ']' | '{' | '}' | '(' | ')' | '⟦' | '⟧' | '↦' => {
            true
        }
        '-' => text[at..].starts_with("->"),
        _ => c.is_whitespace() || c.is_control(),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    pub rest: &'a str,
    /// Whether this is the notation of programs in braces.
    pub braced: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, braced: bool) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let mut scanner = Self { text, rest: text, braced };
        scanner.advance(0);
        scanner
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        while self.braced && self.rest.starts_with("//") {
            self.rest = self.rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
        }
        token
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    /// A token that has a Unicode and an ASCII spelling.
    #[inline]
    pub fn either(&mut self, unicode: &str, ascii: &str) -> bool {
        self.eat(unicode) || self.eat(ascii)
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub fn end(&self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { self.expected("the end of the text") }
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let found: String = self.rest.chars().take_while(|c| !c.is_whitespace()).take(16).collect();
        let found = if found.is_empty() { "the text ends".to_owned() } else { format!("found `{found}`") };
        self.refuse(format!("expected {what}, but {found}"))
    }

    pub fn refuse<T>(&self, cause: impl std::fmt::Display) -> Result<T> {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let (line, column) = (before.split('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count() + 1);
        Err(Error::new(format!("line {line}, column {column}: {cause}")))
    }

    pub fn label(&mut self) -> Option<&'a str> {
        self.rest.starts_with(|c: char| c.is_ascii_lowercase()).then(|| self.advance(label_length(self.rest)))
    }

    pub fn atom(&mut self) -> Option<&'a str> {
        let allowed = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '_' | 'φ') || self.braced && c.is_alphanumeric();
        let tail = self.rest.strip_prefix(|c: char| c.is_ascii_uppercase())?;
        let length = self.rest.len() - tail.trim_start_matches(allowed).len();
        Some(self.advance(length))
    }

    /// A meta variable whose letter is one of `kinds`, in its ASCII spelling.
    pub fn meta(&mut self, kinds: &str) -> Option<String> {
        let mut chars = self.rest.chars();
        let kind = match chars.next()? {
            '!' => chars.next()?,
            other => META_LETTERS.iter().find(|(_, letter)| *letter == other)?.0,
        };
        if !kinds.contains(kind) {
            return None;
        }
        let tail = chars.as_str();
        let ends =
            |&(at, c): &(usize, char)| !(c.is_ascii_alphanumeric() || "_-".contains(c)) || tail[at..].starts_with("->");
        let suffix = &tail[..tail.char_indices().find(ends).map_or(tail.len(), |(at, _)| at)];
        self.advance(self.rest.len() - tail.len() + suffix.len());
        Some(format!("!{kind}{suffix}"))
    }

    /// Where the digits that start at `from` end, if there are any.
    fn digits(&self, from: usize) -> Option<usize> {
        let count = self.rest.as_bytes().get(from..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then_some(from + count)
    }

    fn signed_digits(&self, from: usize) -> Option<usize> {
        self.digits(from + usize::from(self.rest[from..].starts_with(['+', '-'])))
    }

    pub fn position(&mut self) -> Result<u32> {
        let Some(end) = self.digits(0) else { return self.expected("the number of an argument") };
        let Ok(position) = self.rest[..end].parse() else {
            return self.refuse("this number of an argument is too large");
        };
        self.advance(end);
        Ok(position)
    }

    pub fn number(&mut self) -> Option<f64> {
        let mut end = self.signed_digits(0)?;
        if self.rest[end..].starts_with('.') {
            end = self.digits(end + 1).unwrap_or(end);
        }
        if self.rest[end..].starts_with(['e', 'E']) {
            end = self.signed_digits(end + 1).unwrap_or(end);
        }
        self.advance(end).parse().ok()
    }

    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        if self.eat("--") {
            return Ok(Vec::new());
        }
        let text = self.rest.as_bytes();
        let digit = |at: usize| char::from(*text.get(at).filter(|byte| !byte.is_ascii_lowercase())?).to_digit(16);
        let mut data = Vec::new();
        while let Some((high, low)) = digit(data.len() * 3).zip(digit(data.len() * 3 + 1)) {
            data.push((high << 4 | low) as u8);
            if text.get(data.len() * 3 - 1) != Some(&b'-') {
                break;
            }
        }
        match data.len() {
            1 if text.get(2) == Some(&b'-') => self.advance(3),
            0 | 1 => return self.expected("bytes such as `--`, `2A-` or `00-FF`"),
            count => self.advance(count * 3 - 1),
        };
        Ok(data)
    }

    pub fn string(&mut self) -> Result<String> {
        let Some(mut rest) = self.rest.strip_prefix('"') else { return self.expected("a string") };
        let mut value = String::new();
        loop {
            let Some(stop) = rest.find(['"', '\\']) else { return self.refuse("this string is never closed") };
            value.push_str(&rest[..stop]);
            if rest[stop..].starts_with('"') {
                self.advance(self.rest.len() - rest.len() + stop + 1);
                return Ok(value);
            }
            let Some((c, length)) = escaped(&rest[stop + 1..]) else {
                self.rest = &rest[stop..];
                return self.expected("an escape such as `\\n`, `\\x0A` or `\\u000A`, with surrogates in pairs");
            };
            value.push(c);
            rest = &rest[stop + 1 + length..];
        }
    }
}

/// The character that the text after a backslash stands for, and how much of the text that takes.
fn escaped(text: &str) -> Option<(char, usize)> {
    let hex = |from: usize, count: usize| {
        text.get(from..from + count)?.chars().try_fold(0, |sum, digit| Some(sum << 4 | digit.to_digit(16)? as u16))
    };
    let simple = match text.chars().next()? {
        c @ ('"' | '\\') => c,
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\u{8}',
        'f' => '\u{C}',
        'x' => return Some((char::from(hex(1, 2)? as u8), 3)),
        'u' => {
            let second = text.get(5..7).filter(|&mark| mark == "\\u").and_then(|_| hex(7, 4));
            let c = char::decode_utf16([hex(1, 4)?].into_iter().chain(second)).next()?.ok()?;
            return Some((c, c.len_utf16() * 6 - 1));
        }
        _ => return None,
    };
    Some((simple, 1))
}
