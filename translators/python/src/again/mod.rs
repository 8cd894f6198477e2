//! Translates only the files that an edit bears on.
//!
//! The work on a file notes the [`Key`]s that it reads: the face or the code of another file, or what all files claim
//! about a name or a class, or the modules of a name. It is done again when one of them changes.

mod once;
mod run;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use polystat_eo::again::{self, Files, Input, Update};
use polystat_eo::{Problem, Program, Span, digest};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::installed::{self, ImportPath, Requests};
use crate::lower::Counts;
use crate::project::{Claim, Key, Layout, Library, Shared};
use crate::summary::Summary;
use crate::{Home, Unit};
pub use once::{Output, translate};
use run::Slot;

type Entry<T> = again::Entry<Record, T>;
type Entries<T> = again::Entries<Record, T>;

/// What the translation of a file leaves to the next run, to tell whether it still holds.
#[derive(Serialize, Deserialize)]
pub struct Record {
    summary: Summary,
    home: Home,
    /// Those of each stage.
    claims: [Vec<Claim>; 2],
    reads: Vec<Key>,
    counts: Counts,
}

/// A translated program. It serves later runs of the same build that have the same import path and models.
pub struct Project<T> {
    pub files: Files<Record, T>,
    /// By their digests, the syntax of the libraries, and of the files that edits have needed, unless that was all.
    units: FxHashMap<u128, Arc<Unit>>,
}

impl<T> Default for Project<T> {
    fn default() -> Self {
        Self { files: Files::default(), units: FxHashMap::default() }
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
        let Self { files: before, units: known } = std::mem::take(self);
        let &Files { input: ref earlier, ref libraries, asked } = &before;
        let (files, start) = (input.files(), Instant::now());
        let cell = |digest: u128| known.get(&digest).cloned().map_or_else(OnceLock::new, OnceLock::from);
        let (mut units, has_libraries) = (Vec::from_iter(files.iter().map(|file| cell(file.1))), path.is_some());
        let parsed = |file: usize| &**units[file].get_or_init(|| input.parse(file).into());
        let (named, named_libraries) = (by_name(earlier), by_name(libraries));
        let are_all_named = (named.len(), named_libraries.len()) == (earlier.len(), libraries.len());
        let slot = |file: usize| {
            let (name, digest) = files[file];
            Slot::new(name, digest, named.get(name).copied(), || Summary::of(parsed(file), has_libraries))
        };
        let slots = || Vec::from_par_iter((0..files.len()).into_par_iter().with_max_len(4).map(slot));
        let (mut slots, library) = rayon::join(slots, || Library::new(models));
        let parsing = start.elapsed();

        let summaries = Vec::from_iter(files.iter().zip(&slots).map(|(file, slot)| (file.0, slot.summary())));
        let mut installed = Vec::from_iter(libraries.iter().map(|file| (&*file.name, file.record.home)));
        let mut layout = Layout::new(&summaries, &installed, &library);
        let is_as_before = earlier.len() == files.len() && slots.iter().all(Slot::imports_as_before);
        let mut found = None;
        let asked = path.map(|path| {
            asked.filter(|_| is_as_before).unwrap_or_else(|| {
                let requests = Requests::of(&summaries, &layout, &library);
                let now = digest((requests.digest(), layout.input_digest));
                found = (asked != Some(now)).then(|| requests.search(path, &layout, &library, &known));
                now
            })
        });
        if let Some(found) = &found {
            installed = found.iter().map(|file| (&*file.unit.path, file.home)).collect();
            layout = Layout::new(&summaries, &installed, &library);
            for file in found {
                let (name, summary) = (&*file.unit.path, || Summary::of(&file.unit, false));
                slots.push(Slot::new(name, file.digest, named_libraries.get(name).copied(), summary));
                units.push(file.unit.clone().into());
            }
        } else {
            slots.extend(libraries.iter().map(Slot::unchanged));
            units.extend(libraries.iter().map(|file| cell(file.digest)));
        }

        let is_library_changed = AtomicBool::new(false);
        let parse = |file: usize| {
            let Some(entry) = file.checked_sub(files.len()).map(|it| &libraries[it]) else { return input.parse(file) };
            path.and_then(|path| installed::reload(path, &entry.name, entry.digest)).unwrap_or_else(|| {
                is_library_changed.store(true, Ordering::Relaxed);
                Unit::failed(&entry.name, Problem::error(Span::NONE, "it has changed"))
            })
        };
        let mut shared = Shared::new(&library, &layout, &units, &parse);
        let is_unmoved = is_as_before && found.is_none();
        let moved = if is_unmoved { Some(Vec::new()) } else { run::moved(&before, &layout, &library) };
        run::settle(&mut slots, &mut shared, &layout, moved.filter(|_| are_all_named));
        let translated = slots[..files.len()].iter().filter(|slot| slot.is_due).count();
        let finish = |(file, slot): (usize, Slot<T>)| slot.finish(file, &shared, &layout, |it| input.make(it));
        let mut entries: Entries<T> = slots.into_par_iter().enumerate().with_max_len(4).map(finish).collect();
        drop(shared);
        if is_library_changed.into_inner() {
            // Nothing is kept now, so the next try searches.
            return self.update(input, path, models);
        }

        let spent = if translated < files.len() { 0 } else { files.len() };
        units.par_drain(..spent).for_each(drop);
        let kept = entries[spent..].iter().zip(units);
        self.units = kept.filter_map(|(file, unit)| Some((file.digest, unit.into_inner()?))).collect();
        let libraries = entries.split_off(files.len());
        let mut total = Counts::default();
        entries.iter().for_each(|entry| total += entry.record.counts);
        let mut statistics = total.statistics();
        statistics.extend(path.map(|_| ("library files loaded", libraries.len() as u64)));
        self.files = Files { input: entries, libraries, asked };
        Update { statistics, translated, parsing, has_loaded: found.is_some() }
    }
}
