//! The steps of one update: which files are due, their claims, and their translation.

use std::sync::Arc;

use polystat_eo::again::Files;
use polystat_eo::{Problem, Translation};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Entry, Record};
use crate::project::{Claim, Claims, Key, Layout, Library, Noted, Project, Shared, Stage, Topic};
use crate::summary::Summary;
use crate::{contained, lower};

const CLAIMING: [Stage; 2] = [Stage::Members, Stage::Ancestors];

/// A file of the input or of a library, on its way to its new entry.
pub struct Slot<'a, T> {
    name: &'a str,
    digest: u128,
    earlier: Option<&'a Arc<Entry<T>>>,
    /// If its text is new.
    summary: Option<Summary>,
    pub is_due: bool,
    /// Those of the stages that have been done again.
    claims: Vec<Noted<Vec<Claim>>>,
    /// A panic in one of them, which costs the whole file: without its claims, others may be misjudged.
    failure: Option<Problem>,
}

impl<'a, T> Slot<'a, T> {
    pub fn new(
        name: &'a str,
        digest: u128,
        earlier: Option<&'a Arc<Entry<T>>>,
        read: impl FnOnce() -> Summary,
    ) -> Self {
        let summary = earlier.is_none_or(|entry| entry.digest != digest).then(read);
        Self { name, digest, earlier, is_due: summary.is_some(), summary, claims: Vec::new(), failure: None }
    }

    pub fn unchanged(entry: &'a Arc<Entry<T>>) -> Self {
        Self::new(&entry.name, entry.digest, Some(entry), || entry.record.summary.clone())
    }

    pub fn imports_as_before(&self) -> bool {
        self.record().is_some_and(|record| self.summary.iter().all(|now| now.imports_as(&record.summary)))
    }

    fn record(&self) -> Option<&'a Record> {
        self.earlier.map(|entry| &entry.record)
    }

    pub fn summary(&self) -> &Summary {
        self.summary.as_ref().or(self.record().map(|record| &record.summary)).expect("a new file has been read")
    }

    fn claims(&self, stage: Stage) -> &[Claim] {
        let earlier = || self.record().map_or(&[][..], |record| &record.claims[stage as usize]);
        self.claims.get(stage as usize).map_or_else(earlier, |claims| &claims.value)
    }

    fn depends_on(&self, face: Key, changed: &FxHashSet<Key>) -> bool {
        let reads = self.record().into_iter().flat_map(|record| &record.reads);
        reads.chain(&[face]).any(|key| changed.contains(key))
    }

    /// Does the stages up to `last` that it has not done, and gives the keys of the claims that are new or gone.
    fn claim(&mut self, file: usize, last: Stage, shared: &Shared, wants_keys: bool) -> Vec<Key> {
        let mut changed = Vec::new();
        for &stage in CLAIMING[..=last as usize].iter().skip(self.claims.len()) {
            let Noted { value, reads } = shared.read(file, stage, |project| contained(|| project.claims()));
            let now = Noted { value: value.map_err(|problem| self.failure = Some(problem)).unwrap_or_default(), reads };
            let before = self.claims(stage);
            for (these, others) in [(before, &*now.value), (&now.value, before)].into_iter().filter(|_| wants_keys) {
                changed.extend(these.iter().filter(|claim| others.binary_search(claim).is_err()).map(|claim| claim.0));
            }
            self.claims.push(now);
        }
        changed
    }

    /// Translates the file if it is due.
    pub fn finish(
        self,
        file: usize,
        shared: &Shared,
        layout: &Layout,
        make: impl FnOnce(Translation) -> T,
    ) -> Arc<Entry<T>> {
        if let Some(entry) = self.earlier.filter(|_| !self.is_due) {
            return entry.clone();
        }
        let translate = |project: &Project| match project.whole_unit(file).problem.as_ref().or(self.failure.as_ref()) {
            Some(problem) => Err(problem.clone()),
            None => contained(|| lower::module(project, file)),
        };
        let Noted { value, mut reads } = shared.read(file, Stage::Code, translate);
        let (translation, counts) = value.unwrap_or_else(|problem| (Translation::failed(problem), Default::default()));
        reads.extend(self.claims.iter().flat_map(|claims| &claims.reads));
        reads.sort_unstable();
        reads.dedup();
        let summary = self.summary().clone();
        let mut claims = self.claims.into_iter().map(|claims| claims.value);
        let claims = CLAIMING.map(|_| claims.next().unwrap_or_default());
        let record = Record { summary, home: layout.homes[file], claims, reads, counts };
        Arc::new(Entry { name: self.name.to_owned(), digest: self.digest, record, made: make(translation) })
    }
}

/// What has changed with the files that came or went since the `earlier` ones. `None` if anything may have.
pub fn moved<T>(earlier: &Files<Record, T>, now: &Layout, library: &Library) -> Option<Vec<Key>> {
    let input = Vec::from_iter(earlier.input.iter().map(|file| (&*file.name, &file.record.summary)));
    let installed = Vec::from_iter(earlier.libraries.iter().map(|file| (&*file.name, file.record.home)));
    let before = Layout::new(&input, &installed, library);
    let mut keys = Vec::from_iter(now.moved_since(&before)?.into_iter().map(|name| Key::on(Topic::Module, name)));
    let present = FxHashSet::from_iter(&now.faces);
    for (file, &face) in earlier.input.iter().chain(&earlier.libraries).zip(&before.faces) {
        if !present.contains(&face) {
            keys.extend(file.record.claims.iter().flatten().map(|claim| claim.0).chain([face, face.code()]));
        }
    }
    Some(keys)
}

/// Finds all the files that are due, and gives `shared` the claims of all. It takes what [`moved`] gives.
pub fn settle<T: Send + Sync>(slots: &mut [Slot<T>], shared: &mut Shared, layout: &Layout, moved: Option<Vec<Key>>) {
    let mut changed = FxHashSet::from_iter([Key::ANYTHING]);
    if let Some(moved) = moved {
        changed.extend(moved);
        let mut likely = FxHashSet::default();
        for (slot, &face) in slots.iter().zip(&layout.faces).filter(|(slot, _)| slot.is_due) {
            let record = slot.record();
            changed.insert(face.code());
            changed.extend(record.is_none_or(|record| record.summary.face != slot.summary().face).then_some(face));
            likely.extend(record.iter().flat_map(|record| &record.reads).filter_map(|key| key.file()));
        }
        // One file's work would parse these one after another.
        let likely = Vec::from_iter((0..slots.len()).filter(|&file| likely.contains(&layout.faces[file])));
        likely.into_par_iter().with_max_len(1).for_each(|file| _ = shared.unit(file));
    } else {
        slots.iter_mut().for_each(|slot| slot.is_due = true);
    }
    for stage in CLAIMING {
        loop {
            slots
                .iter_mut()
                .enumerate()
                .for_each(|(file, slot)| slot.is_due = slot.is_due || slot.depends_on(layout.faces[file], &changed));
            let has_others = slots.iter().any(|slot| !slot.is_due);
            let is_behind = |(_, slot): &(usize, &mut Slot<T>)| slot.is_due && slot.claims.len() <= stage as usize;
            let behind = Vec::from_iter(slots.iter_mut().enumerate().filter(is_behind));
            if behind.is_empty() {
                break;
            }
            let keys =
                behind.into_par_iter().with_max_len(4).map(|(file, slot)| slot.claim(file, stage, shared, has_others));
            changed.extend(Vec::from_par_iter(keys).into_iter().flatten());
        }
        shared.claims.push(Claims::of(&Vec::from_iter(slots.iter().map(|slot| slot.claims(stage)))));
    }
}
