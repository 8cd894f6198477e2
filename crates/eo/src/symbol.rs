//! Interned names.

use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::LazyLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};

use inturn::sync::Interner;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

static NAMES: LazyLock<Interner<inturn::Symbol, FxBuildHasher>> =
    LazyLock::new(|| Interner::with_hasher(FxBuildHasher));

/// The interner takes a lock, and most names are known. A slot has the high half of a hash, and a symbol's number.
static SEEN: [AtomicU64; 1 << 18] = [const { AtomicU64::new(0) }; 1 << 18];

/// A string interned for the life of the process.
///
/// The number behind it depends on which thread came first, so symbols order by their text, and
/// the iteration order of a hash map keyed by them must never reach the output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(inturn::Symbol);

impl Symbol {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        let (slot, tag) = (&SEEN[hash as usize % SEEN.len()], hash >> 32 | 1);
        let seen = slot.load(Acquire);
        let known = inturn::Symbol::try_new(seen as u32).filter(|_| seen >> 32 == tag).map(Self);
        known.filter(|known| known.as_str() == text).unwrap_or_else(|| {
            let symbol = NAMES.intern(text);
            slot.store(tag << 32 | u64::from(symbol.get()), Release);
            Self(symbol)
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
