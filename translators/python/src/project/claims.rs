//! What one file says of others, as in `class B(A)` or `settings.LIMIT = 3`, and the keys by which all is read.

use std::hash::Hash;

use polystat_eo::digest;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// Something that the work on a file can read of the rest of the program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(u64);

/// What the files together say about a name or a class.
#[derive(Clone, Copy, Hash)]
pub enum Topic {
    /// Of a name: the modules that have it.
    Module,
    /// Of a name: it is quoted, passed as a keyword, or assigned on something other than a method's receiver.
    Loose,
    /// Of a name: some class has it.
    InClass,
    /// Of a name: it is assigned on some class object.
    OnClass,
    /// Of a class: other code sets attributes on it by computed names.
    Patched,
    /// Of a class: its direct subclasses.
    Heirs,
    /// Of a class and a hook: the classes at or below it that add the hook.
    HookedHeirs,
}

impl Key {
    /// It changes with every edit.
    pub const ANYTHING: Self = Self(u64::MAX);
    const TOPIC: u64 = 1 << 63;

    /// All that the file at `place` declares outside the code of its functions, and which of its variables other code
    /// assigns to. It stands for the file in every run.
    pub(super) fn of_file(place: impl Hash) -> Self {
        Self(digest(place) & !Self::TOPIC & !1)
    }

    /// For a file's key, that of the rest of the file.
    pub fn code(self) -> Self {
        Self(self.0 | 1)
    }

    pub fn on(topic: Topic, subject: impl Hash) -> Self {
        Self(digest((topic, subject)) | Self::TOPIC)
    }

    /// The key of the file that this is about, if any.
    pub fn file(self) -> Option<Self> {
        (self.0 < Self::TOPIC).then_some(Self(self.0 & !1))
    }
}

/// A key changes when any file's claims under it do.
pub type Claim = (Key, Option<u64>);

/// The claims of all the files.
#[derive(Default)]
pub struct Claims {
    plain: FxHashSet<Key>,
    /// Each with the file that gives it, in the order of the files.
    values: FxHashMap<Key, Vec<(usize, u64)>>,
}

impl Claims {
    pub fn of(files: &[&[Claim]]) -> Self {
        let mut all = Self::default();
        all.plain.reserve(files.iter().map(|claims| claims.len()).sum::<usize>() / 2);
        for (unit, claims) in files.iter().enumerate() {
            for &(key, value) in *claims {
                match value {
                    Some(value) => all.values.entry(key).or_default().push((unit, value)),
                    None => drop(all.plain.insert(key)),
                }
            }
        }
        all
    }

    pub fn has(&self, key: Key) -> bool {
        self.plain.contains(&key)
    }

    pub fn values(&self, key: Key) -> &[(usize, u64)] {
        self.values.get(&key).map_or(&[], Vec::as_slice)
    }
}
