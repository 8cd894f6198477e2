//! The entry to the parsers.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::draft::Reading;
use crate::{Translation, classic, detect, modern};

/// Which EO a text is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// Whichever fits the file.
    #[default]
    Auto,
    /// The language of 2022, release 0.23.19.
    Classic,
    /// Release 0.62.1.
    Modern,
}

/// Reads EO source. Every line with a syntax error gives a problem.
pub fn parse(text: &str, dialect: Dialect) -> Translation {
    read(&normalized(text), dialect).into()
}

/// The text with no byte-order mark, and with `\n` for each line break.
pub(crate) fn normalized(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// `text` must be [`normalized`].
pub(crate) fn read(text: &str, dialect: Dialect) -> Reading {
    match dialect {
        Dialect::Auto => detect::read(text),
        Dialect::Classic => classic::read(text),
        Dialect::Modern => modern::read(text, true).0,
    }
}
