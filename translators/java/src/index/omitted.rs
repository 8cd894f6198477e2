//! The files of the input and of libraries that an index is built without. It serves as well as the whole while it misses none.

use std::sync::{Mutex, PoisonError};

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Omitted {
    /// By the package and the name of each top-level class.
    files: FxHashMap<(Symbol, Symbol), SmallVec<[usize; 1]>>,
    missed: Mutex<Vec<usize>>,
}

impl Omitted {
    pub fn add(&mut self, package: Symbol, name: Symbol, file: usize) {
        self.files.entry((package, name)).or_default().push(file);
    }

    pub(super) fn note_lookup(&self, package: Symbol, name: Symbol) {
        if let Some(files) = self.files.get(&(package, name)) {
            self.missed.lock().unwrap_or_else(PoisonError::into_inner).extend(files);
        }
    }

    /// Where a circle of supertypes is cut depends on all the classes that lead into it.
    pub(super) fn note_circle(&self) {
        self.missed.lock().unwrap_or_else(PoisonError::into_inner).extend(self.files.values().flatten());
    }

    /// The files that were asked for since the last call, with repeats.
    pub fn take_missed(&self) -> Vec<usize> {
        std::mem::take(&mut self.missed.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
