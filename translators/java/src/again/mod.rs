//! Translates only the files that an edit bears on.
//!
//! A file depends on the classes whose names it has or that its translation asked about. It is translated again when
//! the [`Face`](crate::index::Face) of a class of such a name changes, or that of an ancestor, which may change its own
//! faces in turn. A change of some methods concerns only the files that ask for their names too. The index is built of
//! as few files as it needs.

mod libraries;
mod news;
mod record;
mod run;

use std::sync::Arc;
use std::time::Duration;

use polystat_eo::Program;
use polystat_eo::again::{self, Files, Input, Update};
use rustc_hash::FxHashMap;

use crate::Unit;
use crate::library::{ClassPath, Piece, Recipe};
pub use record::Record;
use run::{Run, Slot};

type Entry<T> = again::Entry<Record, T>;
type Entries<T> = again::Entries<Record, T>;

/// A translated program. It serves later runs of the same build that have the same class path and models.
pub struct Project<T> {
    pub files: Files<Record, T>,
    /// The files of the last edit, and the syntax of those that it needed, unless that was all: that of the input by
    /// its digests, and that of libraries by their places.
    edited: Vec<usize>,
    units: FxHashMap<u128, Arc<Unit>>,
    pieces: Vec<Option<Arc<Piece>>>,
}

impl<T> Default for Project<T> {
    fn default() -> Self {
        Self { files: Files::default(), edited: Vec::new(), units: FxHashMap::default(), pieces: Vec::new() }
    }
}

fn by_name<T>(entries: Entries<T>) -> FxHashMap<String, Arc<Entry<T>>> {
    entries.into_iter().map(|entry| (entry.name.clone(), entry)).collect()
}

impl<T: Send + Sync> Project<T> {
    /// Gives the same as a translation of all the files would. It works on rayon's current pool.
    pub fn update(
        &mut self,
        input: &impl Input<Unit, Made = T>,
        path: Option<&dyn ClassPath>,
        models: &[&Program],
    ) -> Update {
        let Self { files: Files { input: earlier, mut libraries, asked }, edited, units: mut parsed, pieces } =
            std::mem::take(self);
        let mut gone = by_name(earlier);
        let slots = Vec::from_iter(input.files().iter().map(|&(path, digest)| Slot::new(gone.remove(path), digest)));
        self.edited = (0..slots.len()).filter(|&file| slots[file].is_due).collect();
        parsed.retain(|_, _| self.edited == edited);
        let units = input.files().iter().map(|(_, digest)| parsed.get(digest).cloned()).collect();
        let (requests, parsing) = (FxHashMap::default(), Duration::ZERO);
        let mut run = Run { input, path, models, slots, units, pieces: Vec::new(), requests, parsing };
        let is_module_edited = run.parse_edited(gone.values().any(|entry| entry.record.is_module));
        let asked = asked.filter(|_| !is_module_edited);
        let (asked, has_loaded) = path.map(|path| run.load(path, &mut libraries, asked, !gone.is_empty())).unzip();
        let has_loaded = has_loaded.unwrap_or_default();
        if !has_loaded && self.edited == edited && pieces.len() == run.pieces.len() {
            run.pieces = pieces;
        }
        let mut gone = Vec::from_iter(gone.into_values().chain(libraries));
        loop {
            let Some(mut news) = run.translate_due() else {
                // A library has changed under us. Nothing is kept now, so the next try searches.
                return self.update(input, path, models);
            };
            gone.drain(..).for_each(|entry| news.compare(&entry.record.faces, &[]));
            if !run.make_dependents_due(news) {
                break;
            }
        }
        let Run { slots, units, pieces, parsing, .. } = run;
        let translated = slots[..units.len()].iter().filter(|slot| slot.is_done).count();
        let mut entries = Vec::from_iter(slots.into_iter().filter_map(|slot| slot.entry));
        let libraries = entries.split_off(units.len());
        if units.iter().any(Option::is_none) {
            self.units = input.files().iter().zip(units).filter_map(|(file, unit)| Some((file.1, unit?))).collect();
        }
        if !has_loaded {
            self.pieces = pieces;
        }
        let counts = Vec::from_iter(entries.iter().map(|entry| &entry.record.statistics));
        let recipes = libraries.iter().filter_map(|entry| entry.record.recipe.as_ref());
        let statistics = crate::summarize(&counts, path.map(|_| recipes.map(Recipe::file_count).sum()));
        self.files = Files { input: entries, libraries, asked };
        Update { statistics, translated, parsing, has_loaded }
    }
}
