//! The steps of one update: which files are due, which are parsed for them, and their translation.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};

use polystat_eo::{Program, digester};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::libraries::Libraries;
use super::news::News;
use super::{Entry, Input, Record, record};
use crate::index::reads::{Name, name_of};
use crate::index::{Index, Modules, Omitted};
use crate::library::{ClassPath, Loaded, Mentions};
use crate::statistics::Statistics;
use crate::types::ClassId;
use crate::{Unit, lower};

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

    fn record(&self) -> Option<&Record> {
        self.entry.as_ref().map(|entry| &entry.record)
    }
}

pub struct Run<'a, I: Input<Unit>> {
    pub input: &'a I,
    pub models: &'a [&'a Program],
    pub slots: Vec<Slot<I::Made>>,
    /// Those of the files that the index is built of.
    pub units: Vec<Option<Arc<Unit>>>,
    /// Those of the files whose records do not have them.
    pub mentions: FxHashMap<usize, Mentions>,
    /// In the order of [`library_files`], once there is an index to list them.
    pub libraries: Option<Vec<Slot<I::Made>>>,
    pub parsing: Duration,
}

/// What one translation is made of.
#[derive(Clone, Copy)]
enum Subject<'a> {
    /// With its number in the index.
    Source(usize, &'a Unit),
    Compiled(ClassId),
}

/// Each with its name and its digest.
fn library_files<'a>(index: &Index<'_>, loaded: &'a Loaded) -> Vec<(String, u128, Subject<'a>)> {
    let first = index.files.len() - loaded.units.len();
    let sources =
        loaded.units.iter().zip(first..).map(|(unit, file)| (unit.path.clone(), 0, Subject::Source(file, unit)));
    let compiled = index.compiled_classes().into_iter().map(|id| {
        let mut digest = digester();
        for compiled in index.with_nested(id).into_iter().filter_map(|class| index[class].compiled()) {
            (compiled.class.name.as_str(), compiled.wanted()).hash(&mut digest);
        }
        (index.qualified_name(id).to_string(), digest.finish().into(), Subject::Compiled(id))
    });
    sources.chain(compiled).collect()
}

impl<I: Input<Unit>> Run<'_, I> {
    fn parse(&mut self, is_wanted: impl Fn(usize, &Slot<I::Made>) -> bool + Sync) {
        let (Self { input, slots, units, .. }, start) = (&mut *self, Instant::now());
        units.par_iter_mut().enumerate().with_max_len(8).for_each(|(file, unit)| {
            if unit.is_none() && is_wanted(file, &slots[file]) {
                *unit = Some(Arc::new(input.parse(file)));
            }
        });
        self.parsing += start.elapsed();
    }

    /// What a module exports bears on any file.
    pub fn parse_edited(&mut self, is_module_gone: bool) {
        let was_module = |slot: &Slot<I::Made>| slot.record().is_some_and(|record| record.is_module);
        self.parse(|_, slot| slot.is_due || was_module(slot));
        let is_module = |(slot, unit): (&Slot<_>, &Option<Arc<Unit>>)| {
            slot.is_due && (was_module(slot) || unit.as_deref().is_some_and(record::is_module))
        };
        if is_module_gone || self.slots.iter().zip(&self.units).any(is_module) {
            self.slots.iter_mut().for_each(|slot| slot.is_due = true);
            self.parse(|_, _| true);
        }
    }

    /// Also says whether it searched the class path.
    pub fn load(&mut self, earlier: Option<Libraries>, path: &dyn ClassPath) -> (Libraries, bool) {
        let modules = Modules::declared_in(self.units.iter().flatten().map(|unit| &**unit));
        let known = |file: usize| self.slots[file].record().and_then(|it| Some((it.mentions.as_ref()?, &*it.names)));
        let read = |(file, unit): (usize, &Option<Arc<Unit>>)| {
            let unit = unit.as_deref().filter(|_| self.slots[file].is_due)?;
            Some((file, (Mentions::of(unit, &modules), unit.names())))
        };
        let fresh: FxHashMap<_, _> = self.units.par_iter().enumerate().filter_map(read).collect();
        let of_file = |file| fresh.get(&file).map(|(mentions, names)| (mentions, &**names)).or_else(|| known(file));
        let files = Vec::from_iter((0..self.slots.len()).filter_map(of_file));
        let is_same = fresh.iter().all(|(&file, now)| known(file).is_some_and(|before| *before.0 == now.0));
        let earlier = earlier.filter(|earlier| is_same && earlier.serve(&files));
        let has_loaded = earlier.is_none();
        let libraries = earlier.unwrap_or_else(|| Libraries::load(&files, modules, path));
        self.mentions = fresh.into_iter().map(|(file, (mentions, _))| (file, mentions)).collect();
        (libraries, has_loaded)
    }

    /// Parses the files that the due ones needed last time, with their ancestors.
    fn parse_likely(&mut self) {
        let due = || self.slots.iter().filter(|slot| slot.is_due);
        if due().count() * FEW > self.slots.len() {
            return self.parse(|_, _| true);
        }
        let mut names: FxHashSet<Name> = due().filter_map(Slot::record).flat_map(Record::needs).collect();
        let faces = self.slots.iter().filter_map(Slot::record).flat_map(|record| &record.faces);
        let ancestors = Vec::from_iter(faces.filter(|face| names.contains(&face.name)).flat_map(|it| &it.ancestors));
        names.extend(ancestors);
        let declares = |record: &Record| record.declared.iter().any(|it| names.contains(&name_of(it.1.as_str())));
        self.parse(|_, slot| slot.is_due || slot.record().is_some_and(declares));
    }

    /// Gives what has changed in their faces. It takes the libraries that it knows out of `earlier`.
    pub fn translate_due(&mut self, loaded: &Loaded, earlier: &mut FxHashMap<String, Arc<Entry<I::Made>>>) -> News {
        self.parse_likely();
        loop {
            match self.try_translating(loaded, earlier) {
                Ok(news) => return news,
                Err(missed) => self.parse(|file, _| missed.contains(&file)),
            }
        }
    }

    /// An error gives the files that the index turned out to need.
    fn try_translating(
        &mut self,
        loaded: &Loaded,
        earlier: &mut FxHashMap<String, Arc<Entry<I::Made>>>,
    ) -> Result<News, FxHashSet<usize>> {
        let (mut present, mut omitted) = (Vec::new(), Omitted::default());
        for (file, (unit, slot)) in self.units.iter().zip(&self.slots).enumerate() {
            present.extend(unit.as_deref().map(|unit| (file, unit)));
            let declared = slot.record().filter(|_| unit.is_none()).into_iter().flat_map(|record| &record.declared);
            declared.for_each(|&(package, name)| omitted.add(package, name, file));
        }
        let is_whole = present.len() == self.units.len();
        let units = Vec::from_iter(present.iter().map(|&(file, unit)| (unit, is_whole || self.slots[file].is_due)));
        let index = &Index::of_some(&units, omitted, loaded, self.models);
        let is_enough = || {
            Some(index.omitted().take_missed())
                .filter(|it| !it.is_empty())
                .map_or(Ok(()), |it| Err(FxHashSet::from_iter(it)))
        };
        is_enough()?;

        let files = library_files(index, loaded);
        let slots = || files.iter().map(|(name, digest, _)| Slot::new(earlier.remove(name), *digest)).collect();
        let libraries = self.libraries.get_or_insert_with(slots);
        let mut due = Vec::new();
        for (number, &(file, unit)) in present.iter().enumerate().filter(|(_, it)| self.slots[it.0].is_due) {
            let (name, digest) = self.input.files()[file];
            due.push((Ok(file), name, digest, Subject::Source(number, unit)));
        }
        let of_libraries = files.iter().enumerate().filter(|(file, _)| libraries[*file].is_due);
        due.extend(of_libraries.map(|(file, (name, digest, subject))| (Err(file), &**name, *digest, *subject)));
        let translate = |(place, name, digest, subject): (Result<usize, usize>, &str, _, _)| {
            let (record, translation) = match subject {
                Subject::Source(file, unit) => {
                    let classes = Vec::from_iter(index.files[file].classes.iter().map(|it| it.1));
                    Record::of(index, &classes, Some(unit), || lower::file(index, file, unit))
                }
                Subject::Compiled(id) => Record::of(index, &index.with_nested(id), None, || {
                    (lower::compiled_class(index, id), Statistics::default())
                }),
            };
            (place, Entry { name: name.to_owned(), digest, record, made: self.input.make(translation) })
        };
        let entries: Vec<_> = due.into_par_iter().with_max_len(8).map(translate).collect();
        is_enough()?;

        let mut news = News::default();
        for (place, mut entry) in entries {
            let slot = place.map_or_else(|file| &mut libraries[file], |file| &mut self.slots[file]);
            let known = || slot.record()?.mentions.clone();
            entry.record.mentions = place.ok().and_then(|file| self.mentions.remove(&file).or_else(known));
            news.compare(slot.record().map_or(&[], |record| &record.faces), &entry.record.faces);
            *slot = Slot { entry: Some(Arc::new(entry)), is_due: false, is_done: true };
        }
        Ok(news)
    }

    /// Says whether any file is due.
    pub fn make_dependents_due(&mut self, mut news: News) -> bool {
        let mut slots = Vec::from_iter(self.slots.iter_mut().chain(self.libraries.iter_mut().flatten()));
        slots.retain(|slot| !slot.is_done);
        if news.is_empty() || slots.is_empty() {
            return false;
        }
        news.spread(slots.iter().filter_map(|slot| slot.record()).flat_map(|record| &record.faces), self.models);
        slots.par_iter_mut().for_each(|slot| slot.is_due = slot.record().is_some_and(|record| news.bears_on(record)));
        slots.iter().any(|slot| slot.is_due)
    }
}
