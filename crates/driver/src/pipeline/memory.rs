//! The way from source to findings, and what one run of it leaves to the next.

use std::sync::Arc;

use anyhow::Result;
use polystat_finding::Confidence;
use polystat_model::{Model, Part};
use polystat_rules::{IsStale, Rule};

use super::again::{Kept, Translations};
use super::java::Java;
use super::python::Python;
use super::{Front, Job, Outcome, models};
use crate::cache::{Cache, Key};
use crate::language::Language;
use crate::library::Ledger;
use crate::output;
use crate::progress::Progress;

const LINKING: &str = "linking";
const ANSWERS: &str = "answers";

/// It serves runs that have the same language, rules, confidence, models and libraries.
#[derive(Default)]
pub(super) struct Memory {
    models: Option<Vec<Arc<Part>>>,
    translations: Option<Box<dyn Translations>>,
    /// The last model, or else what it left in the cache. The answers are about that.
    model: Option<Model>,
    linking: polystat_model::Memory,
    answers: polystat_rules::Memory,
}

/// Where a [`Memory`] is in the cache.
pub(super) struct Stored<'a> {
    cache: &'a Cache,
    answers: Key,
}

impl Memory {
    /// Each part checks for itself what of it holds, so the input's place only tells projects apart.
    pub fn load<'a>(job: &Job, cache: &'a Cache, rules: &[&Rule], lowest: Confidence) -> (Self, Stored<'a>) {
        let options = job.options;
        let places = options.input.iter().chain(&options.paths).map(|path| std::path::absolute(path).ok());
        let places = Vec::from_iter(places);
        let ids = Vec::from_iter(rules.iter().map(|rule| rule.text.id));
        let key = cache.key(("answers", job.language as u8, &places, ids, lowest));
        let shelves = cache.key((
            "translations",
            job.language as u8,
            &places,
            job.model_digests(),
            &options.libraries,
            &options.jdk,
        ));
        let recall = || {
            // Two parts of one memory have the same stamp.
            let (linking, answers) = rayon::join(
                || cache.get_large::<(Key, _)>(Key::of((key, LINKING))),
                || cache.get_large::<(Key, _)>(Key::of((key, ANSWERS))),
            );
            linking.zip(answers).filter(|(a, b)| a.0 == b.0).map(|(a, b)| (a.1, b.1))
        };
        let mut translations = job.translations();
        let load = || translations.iter_mut().for_each(|it| it.load(cache, shelves));
        let (recalled, ()) = rayon::join(recall, load);
        let (linking, answers) = recalled.unwrap_or_default();
        (Self { translations, linking, answers, ..Self::default() }, Stored { cache, answers: key })
    }

    pub fn has_translations(&mut self) -> bool {
        self.translations.as_mut().is_some_and(|it| !it.is_empty())
    }

    /// `ledger` has all that they have read of the libraries.
    pub fn store_translations(&mut self, stored: &Stored<'_>, ledger: &Ledger) {
        self.translations.iter_mut().for_each(|it| it.store(stored.cache, ledger));
    }

    pub fn store_answers(&self, Stored { cache, answers: key }: &Stored<'_>) {
        let (linking, stamp) = (self.model.as_ref().map_or_else(|| self.linking.view(), Model::memory), Key::unique());
        let answers = &self.answers;
        rayon::join(
            || cache.put_large(Key::of((key, LINKING)), &(stamp, &linking)),
            || cache.put_large(Key::of((key, ANSWERS)), &(stamp, answers)),
        );
    }

    /// Keeps only what a later process needs of it.
    pub fn free_model(&mut self) {
        self.model.take().into_iter().for_each(|mut model| self.linking = model.take_memory());
    }

    /// For when the models or the libraries have changed, or no run follows.
    pub fn forget_translations(&mut self) {
        (self.models, self.translations) = (None, None);
    }

    pub fn translate(&mut self, job: &Job, progress: &mut Progress) -> Result<Front> {
        let models = match &self.models {
            Some(models) => models.clone(),
            None => self.models.insert(models::parts(progress.phase("models", || job.parse_models())?)).clone(),
        };
        self.translations = self.translations.take().or_else(|| job.translations());
        if let Some(translations) = &mut self.translations {
            return translations.update(job, models, progress);
        }
        let translated = job.translate_with(models, progress)?;
        if let Some(folder) = &job.options.tmp {
            let save =
                || output::save_intermediate(folder, job.language, job.input, &translated.translations, job.options);
            progress.phase("saving", save)?;
        }
        Ok(translated.into_front())
    }

    /// Gives no outcome if `is_stale` says so on the way. Unless `is_kept`, no later run can use this memory.
    pub fn analyze(
        &mut self,
        job: &Job,
        Front { parts, outcome }: Front,
        (rules, lowest): (&[&Rule], Confidence),
        (is_kept, is_stale): (bool, IsStale),
        progress: &mut Progress,
    ) -> (Option<Outcome>, &Model) {
        let paths = Vec::from_iter(job.input.files.iter().map(|file| file.source.path.as_str()));
        let (linking, answers) = (std::mem::take(&mut self.linking), std::mem::take(&mut self.answers));
        let model = progress.phase("linking", || match self.model.take() {
            Some(model) => model.relink(parts, &paths),
            None => Model::link(parts, is_kept.then_some((&paths, linking))),
        });
        let model = &*self.model.insert(model);
        let (analysis, answers, recalled) =
            progress.phase("analyzing", || polystat_rules::analyze_again(model, rules, lowest, answers, is_stale));
        self.answers = answers;
        if is_kept {
            progress.count("files whose code was read", model.lowered_files() as u64);
            progress.count("answers that came from the cache", recalled);
        }
        (analysis.map(|analysis| outcome.with(analysis)), model)
    }
}

impl Job<'_> {
    /// What a jar makes of the source is not ours to predict, and `--tmp` asks for all the translations.
    pub(super) fn may_reuse(&self) -> bool {
        self.options.external.chosen(self.language).is_none() && self.options.tmp.is_none()
    }

    pub(super) fn is_incremental(&self) -> bool {
        self.translations().is_some()
    }

    /// None so far, if the language's can be kept.
    fn translations(&self) -> Option<Box<dyn Translations>> {
        match self.language {
            Language::Java if self.may_reuse() => Some(Box::new(Kept::<Java>::default())),
            Language::Python if self.may_reuse() => Some(Box::new(Kept::<Python>::default())),
            _ => None,
        }
    }
}
