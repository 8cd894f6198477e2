//! Numbers, strings and bytes: as terms, and as text.

use std::fmt::Write;

use crate::term::{Binding, Bytes, Label, Name, Node, Value};
use crate::{Store, Term};

#[derive(Clone, Copy)]
pub(crate) enum Literal<'a> {
    Number(f64),
    String(&'a str),
}

impl Store {
    /// `⟦ Δ ⤍ … ⟧`
    pub(crate) fn data_formation(&mut self, bytes: Bytes) -> Term {
        self.sound_formation(&[Binding { name: Name::DELTA, value: Value::Data(bytes) }, Binding::VOID_RHO])
    }

    /// `Φ.bytes(data ↦ ⟦ Δ ⤍ … ⟧)`
    pub(crate) fn bytes_object(&mut self, bytes: Bytes) -> Term {
        let (head, data) = (self.dispatch(Term::GLOBAL, Name::BYTES), self.data_formation(bytes));
        self.apply(head, Label::Name(Name::DATA), data)
    }

    /// `Φ.kind(as-bytes ↦ Φ.bytes(data ↦ ⟦ Δ ⤍ … ⟧))`
    pub(crate) fn wrap(&mut self, kind: Name, bytes: Bytes) -> Term {
        let (head, object) = (self.dispatch(Term::GLOBAL, kind), self.bytes_object(bytes));
        self.apply(head, Label::Name(Name::AS_BYTES), object)
    }

    pub(crate) fn number(&mut self, value: f64) -> Term {
        let bytes = self.bytes(&value.to_be_bytes());
        self.wrap(Name::NUMBER, bytes)
    }

    pub(crate) fn string(&mut self, value: &str) -> Term {
        let bytes = self.bytes(value.as_bytes());
        self.wrap(Name::STRING, bytes)
    }

    /// Undoes [`Self::wrap`]. Either argument may be positional.
    pub(crate) fn unwrap(&self, term: Term) -> Option<(Name, Bytes)> {
        let Node::Application(head, label, argument) = self.node(term) else { return None };
        self.unwrap_parts(head, label, argument)
    }

    pub(crate) fn unwrap_parts(&self, head: Term, label: Label, argument: Term) -> Option<(Name, Bytes)> {
        let Node::Dispatch(Term::GLOBAL, kind) = self.node(head) else { return None };
        let fits = matches!(label, Label::Name(Name::AS_BYTES) | Label::Position(0));
        self.unwrap_bytes(argument).filter(|_| fits).map(|bytes| (kind, bytes))
    }

    /// Undoes [`Self::bytes_object`].
    pub(crate) fn unwrap_bytes(&self, term: Term) -> Option<Bytes> {
        let Node::Application(head, Label::Name(Name::DATA) | Label::Position(0), data) = self.node(term) else {
            return None;
        };
        match (self.node(head), self.formed(data)?) {
            (
                Node::Dispatch(Term::GLOBAL, Name::BYTES),
                &[Binding { value: Value::Data(bytes), .. }, Binding::VOID_RHO],
            ) => Some(bytes),
            _ => None,
        }
    }

    /// The value of a wrapped sequence of bytes, if the syntax has a literal for it.
    pub(crate) fn literal(&self, (kind, bytes): (Name, Bytes)) -> Option<Literal<'_>> {
        match kind {
            Name::NUMBER => number_value(self.data(bytes)).filter(|value| value.is_finite()).map(Literal::Number),
            Name::STRING => str::from_utf8(self.data(bytes)).ok().map(Literal::String),
            _ => None,
        }
    }
}

impl Literal<'_> {
    pub fn write(self, out: &mut String) {
        match self {
            Self::Number(value) => out.push_str(&number_text(value)),
            Self::String(value) => {
                out.push('"');
                value.chars().for_each(|c| write_escaped(out, c));
                out.push('"');
            }
        }
    }
}

fn write_escaped(out: &mut String, c: char) {
    match c {
        '"' | '\\' => out.extend(['\\', c]),
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        _ if c.is_control() => drop(write!(out, "\\x{:02x}", c as u32)),
        '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}' => drop(write!(out, "\\u{:04X}", c as u32)),
        _ => out.push(c),
    }
}

pub(crate) fn number_value(data: &[u8]) -> Option<f64> {
    data.try_into().ok().map(f64::from_be_bytes)
}

/// A whole number has no point. Other numbers have an exponent below 0.1 and from ten million on.
pub(crate) fn number_text(value: f64) -> String {
    let whole = value as i64;
    if (whole as f64).to_bits() == value.to_bits() && whole != i64::MAX {
        whole.to_string()
    } else if value == 0.0 || !value.is_finite() || (0.1..1e7).contains(&value.abs()) {
        format!("{value:?}")
    } else {
        let text = format!("{value:e}");
        if text.contains('.') { text } else { text.replace('e', ".0e") }
    }
}

/// Bytes as φ writes them: `--`, `0A-`, `0A-0B`.
pub fn bytes_text(data: &[u8]) -> String {
    let mut text = String::with_capacity(data.len() * 3);
    for byte in data {
        text.extend([byte >> 4, byte & 15].map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])));
        text.push('-');
    }
    match data.len() {
        0 => text.push_str("--"),
        1 => {}
        _ => drop(text.pop()),
    }
    text
}

/// Reads bytes as XMIR and EO hold them, with any hyphens and spaces between the pairs of digits.
pub(crate) fn bytes_value(text: &str) -> Option<Vec<u8>> {
    let pairs = text.split(|c: char| c == '-' || c.is_whitespace()).filter(|pair| !pair.is_empty());
    pairs.map(|pair| u8::from_str_radix(pair, 16).ok().filter(|_| pair.len() == 2)).collect()
}
