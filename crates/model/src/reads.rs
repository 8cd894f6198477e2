//! Records which parts of the model a computation reads, so that its result can outlive edits to the others.
//!
//! Every accessor of [`Model`](crate::Model) notes what it reads, and whatever remembers a result across
//! computations must be [`Derived`], which notes the same reads again for each one that uses it.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::sync::OnceLock;

use polystat_eo::{FileId, Symbol};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::Origin;

/// What other files do with a file's entities changes more often than the file, so each is read apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aspect {
    /// Its classes and their ancestors, without their methods and fields.
    Classes,
    /// The same before any code is read. Until the other is known, this stands in for it.
    Outline,
    /// Its methods and fields, and those that its classes inherit, without their places.
    Members,
    /// The signatures and bodies of its methods, wherever in the file each begins.
    Code,
    /// Its EO, with all places.
    Text,
    Heirs,
    Overrides,
    Callers,
    SelfCallers,
    /// How near its methods are to a failure.
    Failures,
    Writes,
    /// The methods that test its fields, and the results of its methods, for zero.
    Testers,
    /// The names that any file writes on objects of unknown class.
    StrayWrites,
    /// The calls by which its methods may come back to themselves.
    Rounds,
}

pub(crate) const ASPECTS: usize = Aspect::Rounds as usize + 1;

/// The entities of a file fall into groups by their names, so that an edit of one leaves the reads of most others be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Group(pub u8);

impl Group {
    pub const ALL: Self = Self(u8::MAX);

    pub fn of(name: Symbol) -> Self {
        Self((FxBuildHasher.hash_one(name.as_str()) % u64::from(u8::MAX)) as u8)
    }
}

/// One aspect of a group in a file, or what a qualified name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Read(u32);

impl Read {
    /// Where the file and the aspect start. The group is lowest.
    const FILE: u32 = 12;
    const ASPECT: u32 = 8;
    const NAME: u32 = 0xf << Self::ASPECT;
    /// It never gives what it gave.
    pub(crate) const UNFINISHED: Self = Self(u32::MAX);
    pub(crate) const MOST_FILES: usize = 1 << (u32::BITS - Self::FILE);

    #[inline]
    pub(crate) fn new(file: FileId, aspect: usize, group: Group) -> Self {
        Self(file.0 << Self::FILE | (aspect as u32) << Self::ASPECT | u32::from(group.0))
    }

    /// Names with the same hash count as one.
    pub(crate) fn of_name(name: Symbol) -> Self {
        Self(FxBuildHasher.hash_one(name.as_str()) as u32 | Self::NAME)
    }

    /// `None` for the read of a name.
    #[inline]
    pub(crate) fn parts(self) -> Option<(FileId, usize, Group)> {
        let (file, aspect) = (FileId(self.0 >> Self::FILE), (self.0 & Self::NAME) >> Self::ASPECT);
        (self.0 & Self::NAME != Self::NAME).then_some((file, aspect as usize, Group(self.0 as u8)))
    }

    /// The same of the whole file.
    fn widened(self) -> Self {
        self.parts().map_or(self, |(file, aspect, _)| Self::new(file, aspect, Group::ALL))
    }

    /// Counts as a read by the computation in hand.
    #[inline]
    pub(crate) fn note(self) {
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
    Read::new(file, aspect as usize, Group::ALL).note();
}

impl Origin {
    #[inline]
    pub(crate) fn note(&self, aspect: Aspect) {
        Read::new(self.file, aspect as usize, self.group).note();
    }
}

/// All that a computation read, sorted when it was made.
#[derive(Clone, Debug, Default)]
pub struct Reads(pub(crate) Box<[Read]>);

/// The steps between them take fewer bytes than they do.
impl Serialize for Reads {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let before = |at: usize| at.checked_sub(1).map_or(0, |at| self.0[at].0);
        out.collect_seq((0..self.0.len()).map(|at| self.0[at].0.wrapping_sub(before(at))))
    }
}

impl<'de> Deserialize<'de> for Reads {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let mut reads = Box::<[Read]>::deserialize(input)?;
        (1..reads.len()).for_each(|at| reads[at].0 = reads[at].0.wrapping_add(reads[at - 1].0));
        Ok(Self(reads))
    }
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

    pub fn finish(self) -> Reads {
        self.reads()
    }

    fn reads(&self) -> Reads {
        LOG.with_borrow_mut(|log| {
            log.drop_repeats();
            Reads(log.reads[log.start..].into())
        })
    }

    /// The reads count for nothing around it.
    pub fn finish_apart(self) -> Reads {
        let reads = self.reads();
        LOG.with_borrow_mut(|log| log.reads.truncate(log.start));
        reads
    }

    /// The reads of whole files, which are fewer.
    pub(crate) fn finish_widened(self) -> Reads {
        LOG.with_borrow_mut(|log| log.reads[log.start..].iter_mut().for_each(|read| *read = read.widened()));
        self.finish()
    }

    /// Leaves the reads to the recording around it, as those of whole files.
    pub fn dissolve(self) {
        let reads: SmallVec<[Read; 32]> = LOG.with_borrow_mut(|log| log.reads.drain(log.start..).collect());
        drop(self);
        reads.into_iter().for_each(|read| read.widened().note());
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
    reads: Reads,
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
        self.reads.0.iter().for_each(|read| read.note());
        &self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(recording: Recording) -> Vec<u32> {
        recording.finish().0.iter().map(|read| read.parts().unwrap().0.0).collect()
    }

    fn read(files: &[u32]) {
        files.iter().for_each(|&file| note(FileId(file), Aspect::Classes));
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
