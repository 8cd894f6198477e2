//! What a run looked at on the disk, so that a stored result can be checked without doing its work again.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::cache::Key;

/// Paths with their stamps. A folder's changes when a name in it does.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Ledger(RefCell<Vec<(PathBuf, Key)>>);

impl Ledger {
    /// To be called before the path is read, so that a change in between shows.
    pub fn note(&self, path: &Path) -> Key {
        let stamp = stamp(path);
        self.0.borrow_mut().push((path.to_owned(), stamp));
        stamp
    }

    pub fn add(&self, other: &Self) {
        self.0.borrow_mut().extend_from_slice(&other.0.borrow());
    }

    pub fn still_holds(&self) -> bool {
        self.0.borrow().iter().all(|(path, earlier)| stamp(path) == *earlier)
    }
}

fn stamp(path: &Path) -> Key {
    Key::of(fs::metadata(path).ok().map(|metadata| crate::cache::identity(&metadata)))
}
