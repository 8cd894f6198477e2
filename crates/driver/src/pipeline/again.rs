//! What the front ends that translate only what an edit bears on are given, and what is made of their results.

use std::sync::Arc;

use indicatif::ProgressBar;
use polystat_eo::again::{self, Entries, Update};
use polystat_eo::{MissingBase, Problem, Translation};
use polystat_model::{Part, Parts};

use super::{Front, Job};
use crate::input::InputFile;
use crate::library::Journal;
use crate::progress::Progress;

/// What is kept of a file's translation.
pub struct Made {
    pub part: Arc<Part>,
    pub problems: Vec<Problem>,
    pub missing_bases: Vec<MissingBase>,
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

/// `journals` tell of the libraries.
pub fn front<Record>(
    [input, libraries]: [&Entries<Record, Made>; 2],
    models: Vec<Arc<Part>>,
    update: &Update,
    journals: &[&Journal],
) -> Front {
    let journal = Journal::default();
    journals.iter().for_each(|part| journal.add(part));
    libraries.iter().for_each(|file| journal.accept(&file.name, &file.made.problems));
    let parts = |files: &Entries<Record, Made>| files.iter().map(|file| file.made.part.clone()).collect();
    let parts = Parts { input: parts(input), libraries: parts(libraries), models };
    let reports = input.iter().map(|file| (&file.made.problems[..], &file.made.missing_bases[..]));
    Front::new(parts, reports, &update.statistics, journal)
}
