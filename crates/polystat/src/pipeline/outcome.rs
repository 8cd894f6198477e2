//! The whole way from source to findings, which the cache skips when nothing has changed.

use anyhow::Result;
use polystat_finding::{Analysis, Confidence, Statistic};
use polystat_rules::Rule;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Job, models};
use crate::cache::{Cache, Key};
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::options::Options;
use crate::output;
use crate::progress::Progress;

/// What the rules found, before levels, skipped paths, suppressions and the baseline apply.
#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// With the notices and statistics of the front end too.
    pub analysis: Analysis,
    /// By the number of an XMIR file, the EO that it lists, whose lines are those that it records.
    pub listings: Vec<(usize, String)>,
}

impl Outcome {
    pub fn of(
        language: Language,
        input: &Input,
        rules: &[&Rule],
        options: &Options,
        progress: &mut Progress,
    ) -> Result<Self> {
        let cache = Cache::open(options);
        let models = models::read(&options.models)?;
        let job = Job { language, input, models: &models, options, cache: cache.as_ref() };
        let lowest = options.confidence.unwrap_or(Confidence::Medium);
        // What a jar makes of the source is not ours to predict, and --tmp asks for the translations.
        let usable = options.external.chosen(language).is_none() && options.tmp.is_none();
        let Some(cache) = job.cache.filter(|_| usable) else { return Self::compute(&job, rules, lowest, progress) };

        let (key, known) = progress.phase("recalling", || {
            let digests = |files: &[InputFile]| files.par_iter().map(InputFile::digest).collect::<Vec<Key>>();
            let ids = Vec::from_iter(rules.iter().map(|rule| rule.text.id));
            let settings = (language as u8, options.dialect.unwrap_or_default() as u8, ids, lowest);
            let key = cache.key(("outcome", settings, digests(&input.files), digests(&models)));
            (key, cache.get::<Self>(key))
        });
        if let Some(outcome) = known {
            progress.count("files whose results came from the cache", input.files.len() as u64);
            return Ok(outcome);
        }
        let outcome = Self::compute(&job, rules, lowest, progress)?;
        cache.put(key, &outcome);
        Ok(outcome)
    }

    fn compute(job: &Job, rules: &[&Rule], lowest: Confidence, progress: &mut Progress) -> Result<Self> {
        let translated = job.translate(progress)?;
        if let Some(folder) = &job.options.tmp {
            let save =
                || output::save_intermediate(folder, job.language, job.input, &translated.translations, job.options);
            progress.phase("saving", save)?;
        }
        let listings = translated.translations.iter().enumerate();
        let listings = listings.filter_map(|(file, it)| Some((file, it.program.listing()?.to_owned()))).collect();
        let notices = Vec::from_iter(translated.notices());
        let statistic = |&(name, count): &(&str, u64)| Statistic { name: name.to_owned(), count };
        let statistics = Vec::from_iter(translated.statistics.iter().map(statistic));
        let model = translated.into_model(progress);
        let mut analysis = progress.phase("analyzing", || polystat_rules::analyze(model, rules, lowest));
        analysis.notices.splice(..0, notices);
        analysis.statistics.splice(..0, statistics);
        Ok(Self { analysis, listings })
    }
}
