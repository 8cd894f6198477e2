//! Names an entry by a digest of all that its value depends on.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key(pub u128);

impl Key {
    /// `Hash` may differ between builds, which never share an entry. Another Z3 may answer otherwise.
    pub fn of(value: impl Hash) -> Self {
        let mut digest = Digest(Xxh3Default::new());
        (polystat_rules::z3_version(), value).hash(&mut digest);
        Self(digest.0.digest128())
    }

    /// One that no other run makes.
    pub fn unique() -> Self {
        Self::of((std::time::SystemTime::now(), std::process::id()))
    }

    /// One of `count` buckets.
    pub fn bucket(self, count: u64) -> u64 {
        self.0 as u64 % count
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

struct Digest(Xxh3Default);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.digest()
    }
}
