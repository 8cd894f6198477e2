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
use polystat_eo::again::{self, Input, Update};
use rustc_hash::FxHashMap;

use crate::Unit;
use crate::library::ClassPath;
use libraries::Libraries;
pub use record::Record;
use run::{Run, Slot};

type Entry<T> = again::Entry<Record, T>;
type Entries<T> = again::Entries<Record, T>;

/// A translated program. It serves later runs of the same build that have the same class path and models.
pub struct Project<T> {
    pub input: Entries<T>,
    /// Sorted by name.
    pub libraries: Entries<T>,
    loaded: Option<Libraries>,
    /// The files of the last edit, and by their digests the syntax of those that it needed, unless that was all.
    edited: Vec<usize>,
    units: FxHashMap<u128, Arc<Unit>>,
}

impl<T> Default for Project<T> {
    fn default() -> Self {
        Self::of(Vec::new(), Vec::new())
    }
}

impl<T> Project<T> {
    pub fn of(input: Entries<T>, libraries: Entries<T>) -> Self {
        Self { input, libraries, loaded: None, edited: Vec::new(), units: FxHashMap::default() }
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
        let Self { input: earlier, libraries, loaded, edited, units: mut parsed } = std::mem::take(self);
        let mut gone = by_name(earlier);
        let slots = Vec::from_iter(input.files().iter().map(|&(path, digest)| Slot::new(gone.remove(path), digest)));
        self.edited = (0..slots.len()).filter(|&file| slots[file].is_due).collect();
        parsed.retain(|_, _| self.edited == edited);
        let units = input.files().iter().map(|(_, digest)| parsed.get(digest).cloned()).collect();
        let mut run = Run {
            input,
            models,
            slots,
            units,
            mentions: FxHashMap::default(),
            libraries: None,
            parsing: Duration::ZERO,
        };
        let mut gone = Vec::from_iter(gone.into_values());
        run.parse_edited(gone.iter().any(|entry| entry.record.is_module));
        let (loaded, has_loaded) = match path {
            Some(path) => run.load(loaded.filter(|_| gone.is_empty()), path),
            None => Default::default(),
        };
        let mut libraries = by_name(libraries);
        loop {
            let mut news = run.translate_due(&loaded.loaded, &mut libraries);
            gone.extend(libraries.drain().map(|(_, entry)| entry));
            gone.drain(..).for_each(|entry| news.compare(&entry.record.faces, &[]));
            if !run.make_dependents_due(news) {
                break;
            }
        }
        let translated = run.slots.iter().filter(|slot| slot.is_done).count();
        let Run { slots, units, libraries, parsing, .. } = run;
        if units.iter().any(Option::is_none) {
            self.units = input.files().iter().zip(units).filter_map(|(file, unit)| Some((file.1, unit?))).collect();
        }
        let entries = |slots: Vec<Slot<T>>| Vec::from_iter(slots.into_iter().filter_map(|slot| slot.entry));
        (self.input, self.libraries) = (entries(slots), entries(libraries.unwrap_or_default()));
        self.libraries.sort_by(|a, b| a.name.cmp(&b.name));
        let counts = Vec::from_iter(self.input.iter().map(|entry| &entry.record.statistics));
        let statistics = crate::summarize(&counts, path.map(|_| &loaded.loaded));
        self.loaded = Some(loaded);
        Update { statistics, translated, parsing, has_loaded }
    }
}
