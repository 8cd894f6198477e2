//! Java's front end, which translates only what an edit bears on.

use std::sync::Arc;

use anyhow::Result;
use indicatif::ProgressBar;
use polystat_eo::{MissingBase, Problem, Span, Translation};
use polystat_java::Unit;
use polystat_java::again::{self, Entries, Project};
use polystat_model::{Part, Parts};

use super::{Front, Job};
use crate::input::InputFile;
use crate::library::{ClassPath, Journal, Ledger, OpenClassPath};
use crate::progress::Progress;

/// What is kept of a file's translation.
pub struct Made {
    pub part: Arc<Part>,
    pub problems: Vec<Problem>,
    pub missing_bases: Vec<MissingBase>,
}

#[derive(Default)]
pub struct Java {
    pub project: Project<Made>,
    class_path: Option<OpenClassPath>,
    /// What came of opening the class path, and of the last search of it.
    opening: Journal,
    loading: Journal,
}

struct Input<'a> {
    files: &'a [InputFile],
    keys: Vec<(&'a str, u128)>,
    bar: &'a ProgressBar,
}

impl again::Input for Input<'_> {
    type Made = Made;

    fn files(&self) -> &[(&str, u128)] {
        &self.keys
    }

    fn parse(&self, file: usize) -> Unit {
        match &self.files[file] {
            InputFile { failure: Some(cause), .. } => Unit::failed(Problem::error(Span::NONE, cause)),
            file => polystat_java::parse(&file.whole_source(), &file.settings),
        }
    }

    fn make(&self, Translation { program, problems, missing_bases }: Translation) -> Made {
        self.bar.inc(1);
        Made { part: Arc::new(Part::packed(program)), problems, missing_bases }
    }
}

impl Java {
    /// All that the translations have read of the libraries.
    pub fn ledger(&self) -> Ledger {
        let ledger = self.opening.ledger.clone();
        ledger.add(&self.loading.ledger);
        ledger
    }

    pub fn translate(&mut self, job: &Job, models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Front> {
        if self.class_path.is_none() {
            self.opening = Journal::default();
            let opened = progress.phase("libraries", || ClassPath::open(job.options, job.cache, &self.opening))?;
            self.class_path = opened.map(ClassPath::suspend);
        }
        let (files, loading) = (&job.input.files[..], Journal::default());
        let path = self.class_path.take().map(|open| ClassPath::resume(open, &loading));
        let keys = files.iter().zip(job.digests).map(|(file, digest)| (&*file.source.path, digest.0)).collect();
        let programs = Vec::from_iter(models.iter().map(|model| model.outline()));
        let update = progress.steps("translating", files.len(), |bar| {
            self.project.update(&Input { files, keys, bar }, path.as_ref().map(|path| path as _), &programs)
        });
        progress.split_off("parsing", update.parsing);
        progress.count("files translated", update.translated as u64);
        self.class_path = path.map(ClassPath::suspend);
        if update.has_loaded {
            self.loading = loading;
        }

        let Project { input, libraries, .. } = &self.project;
        let journal = Journal::default();
        [&self.opening, &self.loading].into_iter().for_each(|part| journal.add(part));
        libraries.iter().for_each(|file| journal.accept(&file.name, &file.made.problems));
        let parts = |files: &Entries<Made>| files.iter().map(|file| file.made.part.clone()).collect();
        let parts = Parts { input: parts(input), libraries: parts(libraries), models };
        let reports = input.iter().map(|file| (&file.made.problems[..], &file.made.missing_bases[..]));
        Ok(Front::new(parts, reports, &update.statistics, journal))
    }
}
