//! Interned names.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use inturn::sync::Interner;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

static NAMES: LazyLock<Interner<inturn::Symbol, FxBuildHasher>> =
    LazyLock::new(|| Interner::with_hasher(FxBuildHasher));

const RECENT_NAMES: usize = 1 << 13;

thread_local! {
    /// The shared table takes a lock and three reads of memory, and most names are short and were seen a moment ago.
    static RECENT: [Cell<Recent>; RECENT_NAMES] =
        const { [const { Cell::new(Recent { words: [0; 3], length: 0, symbol: None }) }; RECENT_NAMES] };
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Recent {
    words: [u64; 3],
    length: u32,
    symbol: Option<Symbol>,
}

/// With its length, these tell a short text from all others. They may overlap.
#[inline]
fn words_of(text: &[u8]) -> Option<[u64; 3]> {
    let long = |at: usize| text[at..].first_chunk().map(|bytes| u64::from_le_bytes(*bytes));
    let short = |at: usize| text[at..].first_chunk().map(|bytes| u32::from_le_bytes(*bytes).into());
    match text.len() {
        0 => Some([0; 3]),
        length @ 1..4 => Some([0, length / 2, length - 1].map(|at| text[at].into())),
        length @ 4..8 => Some([short(0)?, short(length - 4)?, 0]),
        length @ 8..=24 => Some([long(0)?, long(length / 2 - 4)?, long(length - 8)?]),
        _ => None,
    }
}

/// A string interned for the life of the process.
///
/// The number behind it depends on which thread came first, so symbols order by their text, and
/// the iteration order of a hash map keyed by them must never reach the output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(inturn::Symbol);

impl Symbol {
    pub fn new(text: &str) -> Self {
        let Some(words) = words_of(text.as_bytes()) else { return Self(NAMES.intern(text)) };
        let length = text.len() as u32;
        RECENT.with(|recent| {
            let slot = &recent[FxBuildHasher.hash_one((words[0], words[1], words[2])) as usize % RECENT_NAMES];
            let known = slot.get();
            known.symbol.filter(|_| (known.words, known.length) == (words, length)).unwrap_or_else(|| {
                let symbol = Self(NAMES.intern(text));
                slot.set(Recent { words, length, symbol: Some(symbol) });
                symbol
            })
        })
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        NAMES.resolve(self.0)
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<&String> for Symbol {
    fn from(text: &String) -> Self {
        Self::new(text)
    }
}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        <&str>::deserialize(input).map(Self::new)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_keep_apart() {
        for length in 0..40 {
            let plain = "a".repeat(length);
            for place in 0..length {
                let other = format!("{}b{}", &plain[..place], &plain[place + 1..]);
                assert_eq!([&plain, &other].map(|text| Symbol::new(text).as_str()), [&plain, &other]);
                assert!(words_of(plain.as_bytes()).is_none_or(|words| Some(words) != words_of(other.as_bytes())));
            }
        }
    }
}
