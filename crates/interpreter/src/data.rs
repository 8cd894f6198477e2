//! What dataization ends in.

use std::sync::Arc;

use polystat_eo::bytes_text;

/// Modern EO has only bytes. The other kinds are those of classic EO.
#[derive(Clone, Debug)]
pub(crate) enum Data {
    Bytes(Arc<[u8]>),
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Arc<str>),
    /// The elements are in the node that carries this.
    Array,
}

impl Data {
    pub fn bytes(&self) -> Option<Arc<[u8]>> {
        Some(match self {
            Self::Bytes(bytes) => bytes.clone(),
            Self::Bool(truth) => [u8::from(*truth)].into(),
            Self::Int(whole) => whole.to_be_bytes().into(),
            Self::Float(number) => number.to_be_bytes().into(),
            Self::Text(text) => text.clone().into(),
            Self::Array => return None,
        })
    }

    /// The bytes that it holds outside itself, and how many hold them.
    pub fn payload(&self) -> (usize, usize) {
        match self {
            Self::Bytes(bytes) => (bytes.len(), Arc::strong_count(bytes)),
            Self::Text(text) => (text.len(), Arc::strong_count(text)),
            _ => (0, 1),
        }
    }

    /// How a message names it.
    pub fn mention(&self) -> String {
        match self {
            Self::Bytes(bytes) if bytes.len() > 16 => format!("{} bytes", bytes.len()),
            Self::Bytes(bytes) => format!("the bytes {}", bytes_text(bytes)),
            Self::Bool(_) => format!("the bool {}", self.text()),
            Self::Int(_) => format!("the int {}", self.text()),
            Self::Float(_) => format!("the float {}", self.text()),
            Self::Text(text) => format!("the string {:?}", text.chars().take(40).collect::<String>()),
            Self::Array => self.text(),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Bytes(bytes) => bytes_text(bytes),
            Self::Bool(truth) => truth.to_string(),
            Self::Int(whole) => whole.to_string(),
            Self::Float(number) if number.is_finite() => format!("{number:?}"),
            Self::Float(number) => number_text(*number),
            Self::Text(text) => text.to_string(),
            Self::Array => "an array".to_owned(),
        }
    }
}

/// A number of modern EO, where a whole one has no fraction.
pub(crate) fn number_text(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ if number.fract() == 0.0 && number.abs() < 1e21 => number.to_string(),
        _ => format!("{number:?}"),
    }
}

/// The bytes as text, if they look like it.
pub(crate) fn readable(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| text.chars().all(|c| !c.is_control() || c.is_whitespace()))
}
