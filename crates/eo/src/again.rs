//! What the front ends that translate only what an edit bears on have in common with their callers.

use std::sync::Arc;
use std::time::Duration;

use crate::Translation;

/// The files of the input, in their order. `Unit` is a front end's parsed file.
pub trait Input<Unit>: Sync {
    /// What is kept of a translation.
    type Made: Send + Sync;

    /// The path of each, and what stands for its path and its text.
    fn files(&self) -> &[(&str, u128)];
    fn parse(&self, file: usize) -> Unit;
    fn make(&self, translation: Translation) -> Self::Made;
}

/// One file of the input or of a library.
pub struct Entry<Record, Made> {
    pub name: String,
    /// Stands for its text.
    pub digest: u128,
    /// By this the front end tells whether the translation still holds.
    pub record: Record,
    pub made: Made,
}

pub type Entries<Record, Made> = Vec<Arc<Entry<Record, Made>>>;

/// All that a translated program leaves to a later process.
pub struct Files<Record, Made> {
    pub input: Entries<Record, Made>,
    /// Sorted by name.
    pub libraries: Entries<Record, Made>,
    /// Stands for what the input asked of the libraries. They are not searched again while it asks the same.
    pub asked: Option<u64>,
}

impl<Record, Made> Default for Files<Record, Made> {
    fn default() -> Self {
        Self { input: Vec::new(), libraries: Vec::new(), asked: None }
    }
}

/// What one update of a translated program did.
pub struct Update {
    pub statistics: Vec<(&'static str, u64)>,
    pub translated: usize,
    /// The part of its time that parsing took.
    pub parsing: Duration,
    /// Whether the libraries were searched.
    pub has_loaded: bool,
}
