//! From source files to the object model: source -> EO tree -> model.

mod built_in;
mod front_end;
mod models;
mod outcome;
mod reproducers;
mod syntax;
mod warm;

use anyhow::{Result, bail};
use polystat_eo::{FileId, Program, Translation};
use polystat_finding::Notice;
use polystat_model::Model;

use crate::cache::Cache;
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
    models: Vec<Program>,
    statistics: Vec<(&'static str, u64)>,
}

/// For the commands that analyze nothing, and have no use for the cache.
pub fn translate(language: Language, input: &Input, options: &Options, progress: &mut Progress) -> Result<Translated> {
    Job { language, input, models: &models::read(&options.models)?, options, cache: None }.translate(progress)
}

struct Job<'a> {
    language: Language,
    input: &'a Input,
    /// The user's.
    models: &'a [InputFile],
    options: &'a Options,
    cache: Option<&'a Cache>,
}

impl Job<'_> {
    fn translate(&self, progress: &mut Progress) -> Result<Translated> {
        let models = progress.phase("models", || self.parse_models())?;
        self.translate_by(models, progress, |job, models| built_in::translate(self.language, job, models))
    }

    fn parse_models(&self) -> Result<Vec<Program>> {
        let mut models = models::of_user(self.models)?;
        models.extend(models::embedded(self.language.front_end().library)?);
        Ok(models)
    }

    fn translate_by(
        &self,
        mut models: Vec<Program>,
        progress: &mut Progress,
        mut translate: impl FnMut(&mut FrontEndJob, &[&Program]) -> Result<Vec<Translation>>,
    ) -> Result<Translated> {
        let Self { language, input, options, cache, .. } = *self;
        let (mut statistics, mut libraries, journal) = (Vec::new(), Vec::new(), Journal::default());
        let mut built_in = |progress: &mut Progress| {
            let (libraries, statistics) = (&mut libraries, &mut statistics);
            let mut job =
                FrontEndJob { files: &input.files, options, cache, journal: &journal, progress, libraries, statistics };
            translate(&mut job, &Vec::from_iter(&models))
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
            let referred = models::referred_to(programs.chain(&libraries).chain(&models));
            models.extend(models::embedded(referred)?);
        }
        Ok(Translated { translations, libraries, journal, models, statistics })
    }
}

impl Translated {
    /// Frees the trees, which are the largest thing that a run holds. The model lives as long as the process.
    pub fn into_model(self, progress: &mut Progress) -> &'static Model {
        progress.phase("linking", || {
            let model = keep(self.link());
            drop(self);
            model
        })
    }

    fn link(&self) -> Model {
        let programs = Vec::from_iter(self.translations.iter().map(|translation| &translation.program));
        Model::build(&programs, &Vec::from_iter(&self.libraries), &Vec::from_iter(&self.models))
    }

    /// The files, and the parts of files, that were not translated.
    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        self.translations.iter().zip(0..).flat_map(|(translation, file)| {
            translation.problems.iter().map(move |problem| Notice { file: FileId(file), problem: problem.clone() })
        })
    }
}
