//! Work that is done a file at a time, and done again only where something that it read has changed.

use std::sync::atomic::{AtomicBool, Ordering};

use polystat_eo::FileId;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Renumber;
use crate::Model;
use crate::reads::{self, Aspect, Reads, Recording};

/// For each file of one model, the results of its pieces of work, each with what it read.
#[derive(Serialize, Deserialize)]
pub struct Kept<T>(Vec<Vec<(Reads, T)>>);

impl<T> Default for Kept<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Kept<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().flatten().map(|(_, value)| value)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flatten().map(|(_, value)| value)
    }

    /// The result of a file's first piece.
    #[inline]
    pub(crate) fn of(&self, file: FileId) -> &T {
        &self.0[file.0 as usize][0].1
    }
}

impl Model {
    /// Does one piece of `work` for each file. `earlier` is what that gave for the model that this one follows.
    pub(crate) fn by_file<T: Renumber + Send>(&self, earlier: Kept<T>, work: impl Fn(FileId) -> T + Sync) -> Kept<T> {
        self.by_piece(earlier, |_| 1, |file, _, _| work(file))
    }

    /// Also says whether every result is what it was, which means something only if no id has changed.
    pub(crate) fn by_file_compared<T: Renumber + PartialEq + Send>(
        &self,
        earlier: Kept<T>,
        work: impl Fn(FileId) -> T + Sync,
    ) -> (Kept<T>, bool) {
        let are_same = AtomicBool::new(true);
        let work = |file, _, stale: Option<T>| {
            let value = work(file);
            are_same.fetch_and(stale.as_ref() == Some(&value), Ordering::Relaxed);
            value
        };
        (self.by_piece(earlier, |_| 1, work), are_same.into_inner())
    }

    /// `pieces` must follow from the file's declarations. `work` must depend on nothing but the model, the file and
    /// the number of the piece, and stay on its thread. It gets the result that no longer holds, in the old numbering.
    pub fn by_piece<T: Renumber + Send>(
        &self,
        mut earlier: Kept<T>,
        pieces: impl Fn(FileId) -> usize + Sync,
        work: impl Fn(FileId, usize, Option<T>) -> T + Sync,
    ) -> Kept<T> {
        let changes = self.changes();
        let mut before = |file| Some(std::mem::take(earlier.0.get_mut(changes?.earlier(file)?)?));
        let files = Vec::from_iter(self.file_ids().map(|file| (file, before(file).unwrap_or_default())));
        let renew = |file: FileId, piece: usize, before: Option<(Reads, T)>| {
            let mut stale = None;
            if let (Some((mut reads, mut value)), Some(changes)) = (before, changes) {
                if !changes.keep(&reads) || !value.holds(changes) {
                    stale = Some(value);
                } else if changes.carry(&mut reads).and(changes.carry(&mut value)).is_some() {
                    return (reads, value);
                }
            }
            let recording = changes.map(|_| Recording::start());
            [Aspect::Classes, Aspect::Members].into_iter().for_each(|aspect| reads::note(file, aspect));
            let value = work(file, piece, stale);
            (recording.map(Recording::finish_widened).unwrap_or_default(), value)
        };
        let of_file = |(file, before): (FileId, Vec<_>)| {
            let (count, mut before) = (pieces(file), before.into_iter());
            if count <= 1 {
                return (0..count).map(|piece| renew(file, piece, before.next())).collect();
            }
            let pieces = Vec::from_iter((0..count).map(|piece| (piece, before.next())));
            pieces.into_par_iter().with_max_len(1).map(|(piece, before)| renew(file, piece, before)).collect()
        };
        Kept(files.into_par_iter().with_max_len(4).map(of_file).collect())
    }
}
