//! Translates only the files that an edit bears on.
//!
//! The work on a file notes the [`Key`]s that it reads: the face or the code of another file, or what all files claim
//! about a name or a class. It is done again when one of them changes. A file that comes or goes may change what any
//! import means, so then all are translated.

mod once;
mod run;

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use polystat_eo::Program;
use polystat_eo::again::{self, Input, Update};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Unit;
use crate::installed::{ImportPath, Loaded};
use crate::lower::Counts;
use crate::project::{Claim, Key, Layout, Library, Shared};
use crate::summary::Summary;
pub use once::{Output, translate};
use run::Slot;

type Entry<T> = again::Entry<Record, T>;
type Entries<T> = again::Entries<Record, T>;

/// What the translation of a file leaves to the next run, to tell whether it still holds.
#[derive(Serialize, Deserialize)]
pub struct Record {
    summary: Summary,
    /// The digest of the layout, whose numbers of files are in the keys.
    layout: u64,
    /// Those of each stage.
    claims: [Vec<Claim>; 2],
    reads: Vec<Key>,
    counts: Counts,
}

/// A translated program. It serves later runs of the same build that have the same import path and models.
pub struct Project<T> {
    pub input: Entries<T>,
    /// Sorted by name.
    pub libraries: Entries<T>,
    loaded: Loaded,
    /// By their digests, the syntax of the files that edits have needed, unless that was all.
    units: FxHashMap<u128, Arc<Unit>>,
}

impl<T> Default for Project<T> {
    fn default() -> Self {
        Self::of(Vec::new(), Vec::new())
    }
}

impl<T> Project<T> {
    pub fn of(input: Entries<T>, libraries: Entries<T>) -> Self {
        Self { input, libraries, loaded: Loaded::default(), units: FxHashMap::default() }
    }
}

/// None are of use if two have one name, as files whose names are not text may.
fn by_name<T>(entries: &Entries<T>) -> FxHashMap<&str, &Arc<Entry<T>>> {
    let named = FxHashMap::from_iter(entries.iter().map(|entry| (&*entry.name, entry)));
    if named.len() == entries.len() { named } else { FxHashMap::default() }
}

impl<T: Send + Sync> Project<T> {
    /// Gives the same as a translation of all the files would. It works on rayon's current pool.
    pub fn update(
        &mut self,
        input: &impl Input<Unit, Made = T>,
        path: Option<&dyn ImportPath>,
        models: &[&Program],
    ) -> Update {
        let Self { input: earlier, libraries, mut loaded, units: mut known } = std::mem::take(self);
        let (files, start) = (input.files(), Instant::now());
        let cell = |(_, digest): &(&str, u128)| known.remove(digest).map_or_else(OnceLock::new, OnceLock::from);
        let (mut units, has_libraries) = (Vec::from_iter(files.iter().map(cell)), path.is_some());
        let parsed = |file: usize| &**units[file].get_or_init(|| input.parse(file).into());
        let (earlier, libraries) = (by_name(&earlier), by_name(&libraries));
        let slot = |file: usize| {
            let (name, digest) = files[file];
            Slot::new(name, digest, earlier.get(name).copied(), || Summary::of(parsed(file), has_libraries))
        };
        let slots = || Vec::from_par_iter((0..files.len()).into_par_iter().with_max_len(4).map(slot));
        let (mut slots, library) = rayon::join(slots, || Library::new(models));
        let parsing = start.elapsed();

        let summaries = Vec::from_iter(files.iter().zip(&slots).map(|(file, slot)| (file.0, slot.summary())));
        let has_loaded = path.is_some_and(|path| loaded.update(&summaries, path, &library));
        let installed = Vec::from_iter(loaded.files.iter().map(|file| (&*file.unit.path, file.home)));
        let layout = Layout::new(&summaries, &installed, &library);
        slots.extend(loaded.files.iter().map(|file| {
            let name = &*file.unit.path;
            Slot::new(name, file.digest, libraries.get(name).copied(), || Summary::of(&file.unit, false))
        }));

        units.extend(loaded.files.iter().map(|file| OnceLock::from(file.unit.clone())));
        let parse = |file| input.parse(file);
        let mut shared = Shared::new(&library, &layout, &units, &parse);
        run::settle(&mut slots, &mut shared, layout.digest);
        let translated = slots[..files.len()].iter().filter(|slot| slot.is_due).count();
        let finish = |(file, slot): (usize, Slot<T>)| slot.finish(file, &shared, layout.digest, |it| input.make(it));
        self.input = slots.into_par_iter().enumerate().with_max_len(4).map(finish).collect();
        self.libraries = self.input.split_off(files.len());
        drop(shared);

        if translated < files.len() {
            self.units =
                files.iter().zip(units).filter_map(|(file, unit)| Some((file.1, unit.into_inner()?))).collect();
        } else {
            units.into_par_iter().for_each(drop);
        }
        let mut total = Counts::default();
        self.input.iter().for_each(|entry| total += entry.record.counts);
        let mut statistics = total.statistics();
        statistics.extend(path.map(|_| ("library files loaded", self.libraries.len() as u64)));
        self.loaded = loaded;
        Update { statistics, translated, parsing, has_loaded }
    }
}
