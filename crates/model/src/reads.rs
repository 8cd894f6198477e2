//! Records which parts of the model a computation reads, so that its result can outlive edits to the others.
//!
//! Every accessor of [`Model`](crate::Model) notes what it reads, and whatever remembers a result across
//! computations must be [`Derived`], which notes the same reads again for each one that uses it.

use std::cell::{Cell, RefCell};
use std::sync::OnceLock;

use polystat_eo::FileId;
use serde::{Deserialize, Serialize};

/// What other files do with a file's entities changes more often than the file, so each is read apart.
#[derive(Clone, Copy)]
pub(crate) enum Aspect {
    /// Its classes with all that they inherit, its methods with their code, and its fields.
    Declarations,
    Heirs,
    Callers,
    SelfCallers,
    Writes,
    /// The methods that test its fields, and the results of its methods, for zero.
    Testers,
    /// The names that any file writes on objects of unknown class.
    StrayWrites,
}

pub(crate) const ASPECTS: usize = Aspect::StrayWrites as usize + 1;

/// One aspect of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Read(u32);

impl Read {
    const NONE: Self = Self(u32::MAX);

    pub(crate) fn new(file: FileId, aspect: usize) -> Self {
        Self(file.0 * ASPECTS as u32 + aspect as u32)
    }

    pub(crate) fn file(self) -> FileId {
        FileId(self.0 / ASPECTS as u32)
    }

    pub(crate) fn aspect(self) -> usize {
        self.0 as usize % ASPECTS
    }
}

struct Log {
    reads: Vec<Read>,
    /// For each read, the place in `reads` where it was last put.
    places: Vec<u32>,
    /// Where the reads of the innermost open recording start.
    start: Option<usize>,
}

thread_local! {
    static LOG: RefCell<Log> = const { RefCell::new(Log { reads: Vec::new(), places: Vec::new(), start: None }) };
    /// Most reads repeat the one before.
    static LATEST: Cell<Read> = const { Cell::new(Read::NONE) };
}

#[inline]
pub(crate) fn note(file: FileId, aspect: Aspect) {
    note_read(Read::new(file, aspect as usize));
}

#[inline]
fn note_read(read: Read) {
    if LATEST.replace(read) != read {
        log(read);
    }
}

fn log(read: Read) {
    LOG.with_borrow_mut(|Log { reads, places, start }| {
        let (Some(start), index) = (*start, read.0 as usize) else { return };
        if places.len() <= index {
            places.resize(index + 1, 0);
        }
        let place = places[index] as usize;
        if place < start || reads.get(place) != Some(&read) {
            places[index] = reads.len() as u32;
            reads.push(read);
        }
    });
}

/// Collects this thread's reads while it lives. They count for the recordings around it too.
pub struct Recording {
    start: usize,
    outer: Option<usize>,
}

impl Recording {
    pub fn start() -> Self {
        LATEST.set(Read::NONE);
        LOG.with_borrow_mut(|log| Self { start: log.reads.len(), outer: log.start.replace(log.reads.len()) })
    }

    pub fn finish(self) -> Vec<Read> {
        let mut reads = LOG.with_borrow(|log| log.reads[self.start..].to_vec());
        reads.sort_unstable();
        reads.dedup();
        reads
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        LOG.with_borrow_mut(|log| {
            log.start = self.outer;
            if self.outer.is_none() {
                log.reads.clear();
            }
        });
    }
}

/// A value computed from the model, whose every use counts as the reads that it took.
#[derive(Debug)]
pub struct Derived<T> {
    value: T,
    reads: Box<[Read]>,
}

impl<T> Derived<T> {
    pub fn by(compute: impl FnOnce() -> T) -> Self {
        let recording = Recording::start();
        Self { value: compute(), reads: recording.finish().into() }
    }

    /// The value in `cell`, which is computed on first use.
    pub fn once(cell: &OnceLock<Self>, compute: impl FnOnce() -> T) -> &T {
        cell.get_or_init(|| Self::by(compute)).get()
    }

    pub fn get(&self) -> &T {
        self.reads.iter().for_each(|&read| note_read(read));
        &self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(recording: Recording) -> Vec<u32> {
        recording.finish().into_iter().map(|read| read.file().0).collect()
    }

    fn read(files: &[u32]) {
        files.iter().for_each(|&file| note(FileId(file), Aspect::Declarations));
    }

    #[test]
    fn an_inner_recording_has_its_own_reads_and_the_outer_has_all() {
        read(&[9, 1]);
        let outer = Recording::start();
        read(&[1, 2]);
        let inner = Recording::start();
        read(&[2, 3, 1]);
        assert_eq!(files(inner), [1, 2, 3]);
        read(&[4]);
        assert_eq!(files(outer), [1, 2, 3, 4]);
        let next = Recording::start();
        read(&[4, 2]);
        assert_eq!(files(next), [2, 4]);
    }

    #[test]
    fn a_derived_value_is_read_again_by_each_user() {
        let derived = Derived::by(|| read(&[5, 6]));
        let recording = Recording::start();
        derived.get();
        assert_eq!(files(recording), [5, 6]);
    }
}
