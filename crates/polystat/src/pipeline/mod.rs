//! From source files to the object model: source -> EO tree -> model.

mod front_end;
mod models;

use anyhow::Result;
use polystat_eo::{FileId, Program, Translation};
use polystat_finding::Notice;
use polystat_model::Model;

use crate::input::Input;
use crate::language::Language;
use crate::options::Options;
use crate::progress::Progress;
use crate::runtime::keep;
pub use front_end::FrontEndJob;

/// A whole input in EO. It lives as long as the process.
pub struct Translated {
    /// One for each input file, in their order.
    pub translations: &'static [Translation],
    /// The user's models, then the embedded ones.
    models: &'static [Program],
}

pub fn translate(language: Language, input: &Input, options: &Options, progress: &mut Progress) -> Result<Translated> {
    let front_end = language.front_end();
    let mut models = progress.phase("models", || -> Result<_> {
        let mut models = models::of_user(&options.models)?;
        models.extend(models::embedded(front_end.library)?);
        Ok(models)
    })?;
    let built_in = |progress: &mut Progress| {
        let mut job = FrontEndJob { files: &input.files, dialect: options.dialect.unwrap_or_default(), progress };
        (front_end.translate)(&mut job, &Vec::from_iter(&models))
    };
    let translations = keep(match options.external.chosen(language) {
        Some(tool) => options.external.translate(tool, &input.files, progress, built_in)?,
        None => built_in(progress),
    });
    if front_end.library.is_none() {
        let programs = translations.iter().map(|translation| &translation.program);
        let libraries = models::referred_to(programs.chain(&models));
        models.extend(models::embedded(libraries)?);
    }
    Ok(Translated { translations, models: keep(models) })
}

impl Translated {
    pub fn model(&self, progress: &mut Progress) -> &'static Model {
        let programs = keep(Vec::from_iter(self.translations.iter().map(|translation| &translation.program)));
        let models = keep(Vec::from_iter(self.models));
        progress.phase("linking", || keep(Model::build(programs, models)))
    }

    /// The files, and the parts of files, that were not translated.
    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        self.translations.iter().zip(0..).flat_map(|(translation, file)| {
            translation.problems.iter().map(move |problem| Notice { file: FileId(file), problem: problem.clone() })
        })
    }
}
