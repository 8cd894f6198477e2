//! What a run looked at on the disk, so that a stored result can be checked without doing its work again.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::cache::Key;
use crate::runtime::locked;

/// Paths with their stamps. A folder's changes when a name in it does.
#[derive(Default, Serialize, Deserialize)]
pub struct Ledger(Mutex<Vec<(PathBuf, Key)>>);

impl Ledger {
    /// To be called before the path is read, so that a change in between shows.
    pub fn note(&self, path: &Path) -> Key {
        let stamp = stamp(path);
        locked(&self.0).push((path.to_owned(), stamp));
        stamp
    }

    pub fn add(&self, other: &Self) {
        locked(&self.0).extend_from_slice(&locked(&other.0));
    }

    pub fn still_holds(&self) -> bool {
        locked(&self.0).iter().all(|(path, earlier)| stamp(path) == *earlier)
    }
}

impl Clone for Ledger {
    fn clone(&self) -> Self {
        Self(locked(&self.0).clone().into())
    }
}

fn stamp(path: &Path) -> Key {
    Key::of(fs::metadata(path).ok().map(|metadata| crate::cache::identity(&metadata)))
}
