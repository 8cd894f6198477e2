//! Drives the front ends that translate only what an edit bears on, and keeps their translations.

use std::sync::Arc;

use anyhow::Result;
use indicatif::ProgressBar;
use polystat_eo::again::{self, Entries, Files, Update};
use polystat_eo::{Program, Translation};
use polystat_model::{Part, Parts};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::shelves::{Made, Shelves};
use super::{Front, Job};
use crate::cache::{Cache, Key};
use crate::input::InputFile;
use crate::library::{Journal, Ledger};
use crate::progress::Progress;

/// What one language adds.
pub trait FrontEnd: Default + Send + Sync {
    type Record: Serialize + DeserializeOwned + Send + Sync;
    type Libraries: Send + Sync;

    fn files(&mut self) -> &mut Files<Self::Record, Made>;

    /// `None` if the options name no library.
    fn open(job: &Job, journal: &Journal) -> Result<Option<Self::Libraries>>;

    fn update(
        &mut self,
        job: &Job,
        models: &[&Program],
        libraries: &mut Option<Self::Libraries>,
        journal: &Journal,
        progress: &mut Progress,
    ) -> Update;
}

/// The translations of a project, in any language.
pub trait Translations: Send + Sync {
    fn load(&mut self, cache: &Cache, key: Key);
    fn is_empty(&mut self) -> bool;
    fn update(&mut self, job: &Job, models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Front>;
    /// Puts them where they were loaded from. `ledger` has all that they have read of the libraries.
    fn store(&mut self, cache: &Cache, ledger: &Ledger);
}

pub struct Kept<F: FrontEnd> {
    front_end: F,
    libraries: Option<F::Libraries>,
    /// What came of opening the libraries, and of the last search of them.
    opening: Journal,
    search: Journal,
    shelves: Option<Shelves<F::Record>>,
}

impl<F: FrontEnd> Default for Kept<F> {
    fn default() -> Self {
        Self {
            front_end: F::default(),
            libraries: None,
            opening: Journal::default(),
            search: Journal::default(),
            shelves: None,
        }
    }
}

impl<F: FrontEnd> Translations for Kept<F> {
    fn load(&mut self, cache: &Cache, key: Key) {
        let shelves;
        (shelves, *self.front_end.files(), self.search) = Shelves::load(cache, key);
        self.shelves = Some(shelves);
    }

    fn is_empty(&mut self) -> bool {
        self.front_end.files().input.is_empty()
    }

    fn update(&mut self, job: &Job, models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Front> {
        if self.libraries.is_none() {
            self.opening = Journal::default();
            self.libraries = progress.phase("libraries", || F::open(job, &self.opening))?;
        }
        let (programs, searching) = (Vec::from_iter(models.iter().map(|model| model.outline())), Journal::default());
        let update = self.front_end.update(job, &programs, &mut self.libraries, &searching, progress);
        if update.has_loaded {
            self.search = searching;
        }
        let (Files { input, libraries, .. }, journal) = (&*self.front_end.files(), Journal::default());
        [&self.opening, &self.search].into_iter().for_each(|part| journal.add(part));
        libraries.iter().for_each(|file| journal.accept(&file.name, &file.made.problems));
        let parts = |files: &Entries<F::Record, Made>| files.iter().map(|file| file.made.part.clone()).collect();
        let parts = Parts { input: parts(input), libraries: parts(libraries), models };
        let reports = input.iter().map(|file| (&file.made.problems[..], &file.made.missing_bases[..]));
        Ok(Front::new(parts, reports, &update.statistics, journal))
    }

    fn store(&mut self, cache: &Cache, ledger: &Ledger) {
        if let Some(shelves) = self.shelves.take() {
            shelves.store(cache, self.front_end.files(), ledger, &self.search);
        }
    }
}

pub struct Input<'a, Unit> {
    files: &'a [InputFile],
    keys: Vec<(&'a str, u128)>,
    parse: fn(&InputFile) -> Unit,
    bar: &'a ProgressBar,
}

impl<Unit> again::Input<Unit> for Input<'_, Unit> {
    type Made = Made;

    fn files(&self) -> &[(&str, u128)] {
        &self.keys
    }

    fn parse(&self, file: usize) -> Unit {
        (self.parse)(&self.files[file])
    }

    fn make(&self, Translation { program, problems, missing_bases }: Translation) -> Made {
        self.bar.inc(1);
        Made { part: Arc::new(Part::packed(program)), problems, missing_bases }
    }
}

pub fn update<Unit>(
    job: &Job,
    parse: fn(&InputFile) -> Unit,
    progress: &mut Progress,
    update: impl FnOnce(&Input<Unit>) -> Update,
) -> Update {
    let files = &job.input.files[..];
    let keys = files.iter().zip(job.digests).map(|(file, digest)| (&*file.source.path, digest.0)).collect();
    let update = progress.steps("translating", files.len(), |bar| update(&Input { files, keys, parse, bar }));
    progress.split_off("parsing", update.parsing);
    progress.count("files translated", update.translated as u64);
    update
}
