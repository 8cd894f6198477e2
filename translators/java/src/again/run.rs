//! The steps of one update: which files are due, which are parsed for them, and their translation.

use std::sync::Arc;
use std::time::{Duration, Instant};

use polystat_eo::Program;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::libraries::Request;
use super::news::News;
use super::{Entry, Input, Record, record};
use crate::Unit;
use crate::index::reads::{Name, name_of};
use crate::index::{Index, Omitted, Subject};
use crate::library::{ClassPath, Piece};

/// If more than one file in so many is to be translated, the index is built of them all.
const FEW: usize = 8;

/// A file of the input or of a library, on its way to its new entry.
pub struct Slot<T> {
    pub entry: Option<Arc<Entry<T>>>,
    pub is_due: bool,
    pub is_done: bool,
}

impl<T> Slot<T> {
    pub fn new(entry: Option<Arc<Entry<T>>>, digest: u128) -> Self {
        Self {
            is_due: entry.as_ref().is_none_or(|entry| entry.digest != digest || entry.record.has_cut),
            entry,
            is_done: false,
        }
    }

    pub fn record(&self) -> Option<&Record> {
        self.entry.as_ref().map(|entry| &entry.record)
    }
}

pub struct Run<'a, I: Input<Unit>> {
    pub input: &'a I,
    pub path: Option<&'a dyn ClassPath>,
    pub models: &'a [&'a Program],
    /// The files of the input, then those of libraries.
    pub slots: Vec<Slot<I::Made>>,
    /// Of each kind, those that the index is built of.
    pub units: Vec<Option<Arc<Unit>>>,
    pub pieces: Vec<Option<Arc<Piece>>>,
    /// Those of the edited files.
    pub requests: FxHashMap<usize, Request>,
    pub parsing: Duration,
}

impl<I: Input<Unit>> Run<'_, I> {
    /// `None` if a file of a library is no longer there.
    fn parse(&mut self, is_wanted: impl Fn(usize, &Slot<I::Made>) -> bool + Sync) -> Option<()> {
        let (Self { input, path, slots, units, pieces, .. }, start) = (&mut *self, Instant::now());
        units.par_iter_mut().enumerate().with_max_len(8).for_each(|(file, unit)| {
            if unit.is_none() && is_wanted(file, &slots[file]) {
                *unit = Some(Arc::new(input.parse(file)));
            }
        });
        pieces.par_iter_mut().zip(units.len()..slots.len()).with_max_len(8).try_for_each(|(piece, file)| {
            if piece.is_none() && is_wanted(file, &slots[file]) {
                *piece = Some(Arc::new(slots[file].record()?.recipe.as_ref()?.load((*path)?)?));
            }
            Some(())
        })?;
        self.parsing += start.elapsed();
        Some(())
    }

    /// What a module exports bears on any file. Says whether that may have changed.
    pub fn parse_edited(&mut self, is_module_gone: bool) -> bool {
        let was_module = |slot: &Slot<I::Made>| slot.record().is_some_and(|record| record.is_module);
        self.parse(|_, slot| slot.is_due || was_module(slot));
        let is_module = |(slot, unit): (&Slot<_>, &Option<Arc<Unit>>)| {
            slot.is_due && (was_module(slot) || unit.as_deref().is_some_and(record::is_module))
        };
        let is_edited = is_module_gone || self.slots.iter().zip(&self.units).any(is_module);
        if is_edited {
            self.slots.iter_mut().for_each(|slot| slot.is_due = true);
            self.parse(|_, _| true);
        }
        is_edited
    }

    /// Parses the due files, and those that declare a class of one of the names or an ancestor of it.
    fn parse_named(&mut self, mut names: FxHashSet<Name>) -> Option<()> {
        let faces = self.slots.iter().filter_map(Slot::record).flat_map(|record| &record.faces);
        let ancestors = Vec::from_iter(faces.filter(|face| names.contains(&face.name)).flat_map(|it| &it.ancestors));
        names.extend(ancestors);
        let declares = |record: &Record| record.declared.iter().any(|it| names.contains(&name_of(it.1.as_str())));
        self.parse(|_, slot| slot.is_due || slot.record().is_some_and(declares))
    }

    /// Gives what has changed in their faces, or `None` if a file of a library is no longer there.
    pub fn translate_due(&mut self) -> Option<News> {
        if self.slots[..self.units.len()].iter().filter(|slot| slot.is_due).count() * FEW > self.units.len() {
            self.parse(|_, _| true)?;
        } else {
            // What they needed last time is likely to be needed again.
            let records = self.slots.iter().filter(|slot| slot.is_due).filter_map(Slot::record);
            self.parse_named(records.flat_map(Record::needs).collect())?;
        }
        loop {
            match self.try_translating() {
                Ok(news) => return Some(news),
                Err(missed) => {
                    let declared =
                        missed.iter().filter_map(|&file| self.slots[file].record()).flat_map(|it| &it.declared);
                    self.parse_named(declared.map(|(_, name)| name_of(name.as_str())).collect())?;
                }
            }
        }
    }

    /// An error gives the files that the index turned out to need.
    fn try_translating(&mut self) -> Result<News, FxHashSet<usize>> {
        let units = Vec::from_iter((0..).zip(&self.units).filter_map(|(file, unit)| Some((file, unit.as_deref()?))));
        let pieces = (self.units.len()..).zip(&self.pieces).filter_map(|(file, piece)| Some((file, piece.as_deref()?)));
        let (of_libraries, pieces): (Vec<usize>, Vec<&Piece>) = pieces.unzip();
        let mut omitted = Omitted::default();
        let are_absent = self.units.iter().map(Option::is_none).chain(self.pieces.iter().map(Option::is_none));
        for (file, (slot, _)) in self.slots.iter().zip(are_absent).enumerate().filter(|(_, it)| it.1) {
            let declared = slot.record().into_iter().flat_map(|record| &record.declared);
            declared.for_each(|&(package, name)| omitted.add(package, name, file));
        }
        let is_whole = units.len() == self.units.len();
        let with_code = Vec::from_iter(units.iter().map(|&(file, unit)| (unit, is_whole || self.slots[file].is_due)));
        let index = &Index::of_some(&with_code, omitted, &pieces, self.models);
        let is_enough = || {
            Some(index.omitted().take_missed())
                .filter(|it| !it.is_empty())
                .map_or(Ok(()), |it| Err(FxHashSet::from_iter(it)))
        };
        is_enough()?;

        let of_input = units.iter().enumerate().map(|(number, &(file, unit))| (file, Subject::Source(number, unit)));
        let files = of_input.chain(of_libraries.into_iter().zip(index.subjects(&pieces)));
        let due = Vec::from_iter(files.filter(|&(file, _)| self.slots[file].is_due));
        let translate = |(file, subject): (usize, _)| {
            let (mentions, names) = self.requests.get(&file).cloned().unzip();
            let (mut record, translation) = Record::of(index, subject, names);
            let piece = file.checked_sub(self.units.len()).and_then(|number| self.pieces[number].as_deref());
            let (name, digest) = match piece {
                Some(piece) => (piece.name(), piece.digest()),
                None => (self.input.files()[file].0.to_owned(), self.input.files()[file].1),
            };
            record.mentions = mentions.or_else(|| self.slots[file].record()?.mentions.clone());
            record.recipe = piece.map(Piece::recipe);
            (file, Entry { name, digest, record, made: self.input.make(translation) })
        };
        let entries: Vec<_> = due.into_par_iter().with_max_len(8).map(translate).collect();
        is_enough()?;

        let mut news = News::default();
        for (file, entry) in entries {
            let slot = &mut self.slots[file];
            news.compare(slot.record().map_or(&[], |record| &record.faces), &entry.record.faces);
            *slot = Slot { entry: Some(Arc::new(entry)), is_due: false, is_done: true };
        }
        Ok(news)
    }

    /// Says whether any file is due.
    pub fn make_dependents_due(&mut self, mut news: News) -> bool {
        let mut slots = Vec::from_iter(self.slots.iter_mut().filter(|slot| !slot.is_done));
        if news.is_empty() || slots.is_empty() {
            return false;
        }
        news.spread(slots.iter().filter_map(|slot| slot.record()).flat_map(|record| &record.faces), self.models);
        slots.par_iter_mut().for_each(|slot| slot.is_due = slot.record().is_some_and(|record| news.bears_on(record)));
        slots.iter().any(|slot| slot.is_due)
    }
}
