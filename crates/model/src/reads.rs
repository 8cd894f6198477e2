//! Records which parts of the model a computation reads, so that its result can outlive edits to the others.
//!
//! Every accessor of [`Model`](crate::Model) notes what it reads, and whatever remembers a result across
//! computations must be [`Derived`], which notes the same reads again for each one that uses it.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::sync::OnceLock;

use polystat_eo::{FileId, Symbol};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

/// What other files do with a file's entities changes more often than the file, so each is read apart.
#[derive(Clone, Copy)]
pub(crate) enum Aspect {
    /// Its classes with all that they inherit, its methods and its fields, without their places.
    Declarations,
    /// The signatures and bodies of its methods, and the places of all that it declares.
    Code,
    /// Its EO.
    Text,
    Heirs,
    Callers,
    SelfCallers,
    /// How near each of its methods is to a failure.
    Failures,
    Writes,
    /// The methods that test its fields, and the results of its methods, for zero.
    Testers,
    /// The names that any file writes on objects of unknown class.
    StrayWrites,
    /// The calls of its methods by which they may come back to themselves.
    Rounds,
}

pub(crate) const ASPECTS: usize = Aspect::Rounds as usize + 1;

/// One aspect of one file, or what a qualified name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Read(u32);

impl Read {
    const ASPECT_BITS: u32 = 4;
    const NAME: u32 = (1 << Self::ASPECT_BITS) - 1;

    #[inline]
    pub(crate) fn new(file: FileId, aspect: usize) -> Self {
        Self(file.0 << Self::ASPECT_BITS | aspect as u32)
    }

    /// Names with the same hash count as one.
    pub(crate) fn of_name(name: Symbol) -> Self {
        Self(FxBuildHasher.hash_one(name.as_str()) as u32 | Self::NAME)
    }

    /// `None` for the read of a name.
    pub(crate) fn file_and_aspect(self) -> Option<(FileId, usize)> {
        let aspect = self.0 & Self::NAME;
        (aspect != Self::NAME).then_some((FileId(self.0 >> Self::ASPECT_BITS), aspect as usize))
    }

    /// Counts as a read by the computation in hand.
    #[inline]
    pub fn note(self) {
        RECENT.with(|recent| {
            let (stamp, slot) = (recent.stamp.get(), (self.0.wrapping_mul(0x9e37_79b9) >> 22) as usize);
            let stamped = stamp << 32 | u64::from(self.0);
            if stamp != 0 && recent.reads[slot].replace(stamped) != stamped {
                log(self);
            }
        });
    }
}

/// Most reads repeat one that the innermost open recording has.
struct Recent {
    /// Tells that recording from all others. Zero if none is open.
    stamp: Cell<u64>,
    reads: [Cell<u64>; 1024],
}

struct Log {
    reads: Vec<Read>,
    /// Where the reads of the innermost open recording start.
    start: usize,
    last_stamp: u32,
}

thread_local! {
    static LOG: RefCell<Log> = const { RefCell::new(Log { reads: Vec::new(), start: 0, last_stamp: 0 }) };
    static RECENT: Recent = const { Recent { stamp: Cell::new(0), reads: [const { Cell::new(0) }; 1024] } };
}

#[inline]
pub(crate) fn note(file: FileId, aspect: Aspect) {
    Read::new(file, aspect as usize).note();
}

fn log(read: Read) {
    LOG.with_borrow_mut(|log| {
        if log.reads.len() == log.reads.capacity() {
            log.drop_repeats();
            log.reads.reserve(log.reads.len().max(1024));
        }
        log.reads.push(read);
    });
}

impl Log {
    fn drop_repeats(&mut self) {
        let own = &mut self.reads[self.start..];
        own.sort_unstable();
        let mut kept = 0;
        for next in 0..own.len() {
            if kept == 0 || own[kept - 1] != own[next] {
                own[kept] = own[next];
                kept += 1;
            }
        }
        self.reads.truncate(self.start + kept);
    }
}

/// Does work whose result is an aspect of its own, so that what it reads counts for nothing around it.
pub(crate) fn apart<T>(work: impl FnOnce() -> T) -> T {
    let recording = Recording::start();
    let result = work();
    LOG.with_borrow_mut(|log| log.reads.truncate(log.start));
    drop(recording);
    result
}

/// Collects this thread's reads while it lives. They count for the recordings around it too.
pub struct Recording {
    outer_start: usize,
    outer_stamp: u64,
}

impl Recording {
    pub fn start() -> Self {
        LOG.with_borrow_mut(|log| {
            log.last_stamp = log.last_stamp.checked_add(1).unwrap_or_else(|| {
                RECENT.with(|recent| recent.reads.iter().for_each(|read| read.set(0)));
                1
            });
            let outer_stamp = RECENT.with(|recent| recent.stamp.replace(log.last_stamp.into()));
            Self { outer_start: std::mem::replace(&mut log.start, log.reads.len()), outer_stamp }
        })
    }

    /// The result tells where some of the things that were read are declared.
    pub fn note_places(&self) {
        let read = LOG.with_borrow(|log| log.reads[log.start..].to_vec());
        let declared = read.into_iter().filter_map(Read::file_and_aspect);
        declared.filter(|it| it.1 == Aspect::Declarations as usize).for_each(|(file, _)| note(file, Aspect::Code));
    }

    pub fn finish(self) -> Box<[Read]> {
        LOG.with_borrow_mut(|log| {
            log.drop_repeats();
            log.reads[log.start..].into()
        })
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        RECENT.with(|recent| recent.stamp.set(self.outer_stamp));
        LOG.with_borrow_mut(|log| {
            log.start = self.outer_start;
            if self.outer_stamp == 0 {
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
        Self { value: compute(), reads: recording.finish() }
    }

    /// The value in `cell`, which is computed on first use.
    pub fn once(cell: &OnceLock<Self>, compute: impl FnOnce() -> T) -> &T {
        cell.get_or_init(|| Self::by(compute)).get()
    }

    pub fn get(&self) -> &T {
        self.reads.iter().for_each(|read| read.note());
        &self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(recording: Recording) -> Vec<u32> {
        recording.finish().iter().map(|read| read.file_and_aspect().unwrap().0.0).collect()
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
    fn work_apart_counts_for_nothing_and_hides_no_later_read() {
        let recording = Recording::start();
        apart(|| read(&[1, 2]));
        (0..100_000).for_each(|file| read(&[2, 3 + file % 3000]));
        assert_eq!(files(recording), Vec::from_iter(2..3003));
    }

    #[test]
    fn a_derived_value_is_read_again_by_each_user() {
        let derived = Derived::by(|| read(&[5, 6]));
        let recording = Recording::start();
        derived.get();
        assert_eq!(files(recording), [5, 6]);
    }
}
