//! From source files to the object model: source -> EO tree -> model.

mod again;
mod built_in;
mod front_end;
mod java;
mod memory;
mod models;
mod outcome;
mod python;
mod reproducers;
mod shelves;
mod syntax;
mod warm;

use std::sync::Arc;

use anyhow::{Result, bail};
use polystat_eo::{FileId, MissingBase, Problem, Program, Translation};
use polystat_finding::{Analysis, Notice, Statistic};
use polystat_model::{Model, Part, Parts};

use crate::cache::{Cache, Key};
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::library::Journal;
use crate::options::Options;
use crate::progress::Progress;
use crate::runtime::keep;
use front_end::FrontEndJob;
pub(crate) use models::read as read_models;
pub(crate) use outcome::Outcome;
pub(crate) use reproducers::package_name;
pub(crate) use syntax::Faults;
pub(crate) use warm::Warm;

/// A whole input in EO.
pub struct Translated {
    /// One for each input file, in their order.
    pub translations: Vec<Translation>,
    /// As much of them as the input reaches.
    libraries: Vec<Program>,
    journal: Journal,
    /// The user's models, then the embedded ones.
    models: Vec<Arc<Part>>,
    statistics: Vec<(&'static str, u64)>,
}

/// For the commands that analyze nothing, and have no use for the cache.
pub fn translate(language: Language, input: &Input, options: &Options, progress: &mut Progress) -> Result<Translated> {
    let job = Job { language, input, digests: &[], models: &models::read(&options.models)?, options, cache: None };
    job.translate_with(models::parts(job.parse_models()?), progress)
}

#[derive(Clone, Copy)]
struct Job<'a> {
    language: Language,
    input: &'a Input,
    /// Those of the input's files, if it is to be analyzed.
    digests: &'a [Key],
    /// The user's.
    models: &'a [InputFile],
    options: &'a Options,
    cache: Option<&'a Cache>,
}

impl Job<'_> {
    fn model_digests(&self) -> Vec<Key> {
        self.models.iter().map(InputFile::digest).collect()
    }

    fn parse_models(&self) -> Result<Vec<Program>> {
        let mut models = models::of_user(self.models)?;
        models.extend(models::embedded(self.language.front_end().library)?);
        Ok(models)
    }

    fn translate_with(&self, mut models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Translated> {
        let Self { language, input, options, cache, .. } = *self;
        let (mut statistics, mut libraries, journal) = (Vec::new(), Vec::new(), Journal::default());
        let mut built_in = |progress: &mut Progress| {
            let (libraries, statistics) = (&mut libraries, &mut statistics);
            let mut job =
                FrontEndJob { files: &input.files, options, cache, journal: &journal, progress, libraries, statistics };
            built_in::translate(language, &mut job, &Vec::from_iter(models.iter().map(|model| model.outline())))
        };
        let translations = match options.external.chosen(language) {
            Some(_) if !options.libraries.is_empty() || options.jdk.is_some() => {
                bail!("--library and --jdk work with the built-in translators only")
            }
            Some(tool) => options.external.translate(tool, &input.files, progress, built_in)?,
            None => built_in(progress)?,
        };
        if language.front_end().library.is_none() {
            let programs = translations.iter().map(|translation| &translation.program);
            let referred =
                models::referred_to(programs.chain(&libraries).chain(models.iter().map(|model| model.outline())));
            models.extend(models::parts(models::embedded(referred)?));
        }
        Ok(Translated { translations, libraries, journal, models, statistics })
    }
}

impl Translated {
    /// With the files, and the parts of files, that were not translated. The model lives as long as the process.
    pub fn into_model(self, progress: &mut Progress) -> (&'static Model, Vec<Notice>) {
        let Front { parts, outcome } = self.into_front();
        (progress.phase("linking", || keep(Model::link(parts, None))), outcome.analysis.notices)
    }

    fn into_front(self) -> Front {
        let Self { translations, libraries, journal, models, statistics } = self;
        let (programs, reports): (_, Vec<_>) =
            translations.into_iter().map(|it| (it.program, (it.problems, it.missing_bases))).unzip();
        let parts = Parts { input: models::parts(programs), libraries: models::parts(libraries), models };
        Front::new(parts, reports.iter().map(|(problems, bases)| (&problems[..], &bases[..])), &statistics, journal)
    }
}

/// What a front end gives: the EO, and all of the outcome but what the rules will find.
struct Front {
    parts: Parts,
    outcome: Outcome,
}

impl Front {
    /// `reports` has the problems and the missing bases of each input file.
    fn new<'a>(
        parts: Parts,
        reports: impl Iterator<Item = (&'a [Problem], &'a [MissingBase])>,
        statistics: &[(&str, u64)],
        journal: Journal,
    ) -> Self {
        let (mut analysis, mut missing_bases) = (Analysis::default(), Vec::new());
        for ((problems, bases), file) in reports.zip((0..).map(FileId)) {
            analysis.notices.extend(problems.iter().map(|problem| Notice { file, problem: problem.clone() }));
            missing_bases.extend(bases.iter().map(|base| (file, base.clone())));
        }
        analysis.statistics =
            statistics.iter().map(|&(name, count)| Statistic { name: name.to_owned(), count }).collect();
        let files = parts.input.iter().enumerate();
        let listings = files.filter_map(|(file, part)| Some((file, part.outline().listing()?.to_owned()))).collect();
        let (remarks, ledger) = (journal.remarks(), journal.ledger);
        Self { parts, outcome: Outcome { analysis, listings, missing_bases, remarks, ledger } }
    }
}
