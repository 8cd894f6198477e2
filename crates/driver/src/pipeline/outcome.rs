//! The whole way from source to findings, which the cache skips when nothing has changed.

use anyhow::Result;
use polystat_eo::{FileId, MissingBase};
use polystat_finding::{Analysis, Confidence, Statistic};
use polystat_model::Model;
use polystat_rules::Rule;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Job, Translated, models, reproducers};
use crate::cache::{Cache, Key};
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::library::{Journal, Ledger};
use crate::options::Options;
use crate::output;
use crate::progress::Progress;
use crate::rules::Selection;

/// What the rules found, before levels, skipped paths, suppressions and the baseline apply.
#[derive(Serialize, Deserialize)]
pub(crate) struct Outcome {
    /// With the notices and statistics of the front end too.
    pub analysis: Analysis,
    /// By the number of an XMIR file, the EO that it lists, whose lines are those that it records.
    pub listings: Vec<(usize, String)>,
    pub missing_bases: Vec<(FileId, MissingBase)>,
    /// Why some libraries, or files of them, were left out.
    pub remarks: Vec<String>,
    /// What was read of the libraries, which is not in the key.
    pub(super) ledger: Ledger,
}

impl Outcome {
    pub fn of(
        language: Language,
        input: &Input,
        selection: &Selection,
        options: &Options,
        progress: &mut Progress,
    ) -> Result<Self> {
        let cache = Cache::open(options);
        let models = models::read(&options.models)?;
        let job = Job { language, input, models: &models, options, cache: cache.as_ref() };
        let lowest = options.confidence.unwrap_or(Confidence::Medium);
        // What a jar makes of the source is not ours to predict, and --tmp asks for the translations.
        let usable = options.external.chosen(language).is_none() && options.tmp.is_none();
        let Some(cache) = job.cache.filter(|_| usable) else { return Self::compute(&job, selection, lowest, progress) };

        let (key, known) = progress.phase("recalling", || {
            let digests = |files: &[InputFile]| files.par_iter().map(InputFile::digest).collect::<Vec<Key>>();
            let ids =
                Vec::from_iter(selection.rules().iter().map(|rule| (rule.text.id, rule.text.level, rule.flows())));
            let tests = options.wants_tests.then(|| (selection.levels(), reproducers::package_name(options)));
            let settings = (language as u8, options.dialect.unwrap_or_default() as u8, ids, lowest, tests);
            let key = cache.key((
                "outcome",
                settings,
                digests(&input.files),
                digests(&models),
                &options.libraries,
                &options.jdk,
            ));
            (key, cache.get::<Self>(key).filter(|outcome| outcome.ledger.still_holds()))
        });
        if let Some(outcome) = known {
            progress.count("files whose results came from the cache", input.files.len() as u64);
            return Ok(outcome);
        }
        let outcome = Self::compute(&job, selection, lowest, progress)?;
        cache.put(key, &outcome);
        Ok(outcome)
    }

    fn compute(job: &Job, selection: &Selection, lowest: Confidence, progress: &mut Progress) -> Result<Self> {
        let mut translated = job.translate(progress)?;
        if let Some(folder) = &job.options.tmp {
            let save =
                || output::save_intermediate(folder, job.language, job.input, &translated.translations, job.options);
            progress.phase("saving", save)?;
        }
        let front = Self::of_front_end(&mut translated);
        let model = translated.into_model(progress);
        let (mut analysis, recalled) = progress.phase("analyzing", || analyze(job, model, &selection.rules(), lowest));
        if let Some(recalled) = recalled {
            progress.count("answers that came from the cache", recalled);
        }
        if job.options.wants_tests {
            progress.phase("planning tests", || {
                reproducers::add(job, model, &selection.levels(), &mut analysis.findings)
            })?;
        }
        Ok(front.with(analysis))
    }

    /// All but what the rules will find.
    pub(super) fn of_front_end(translated: &mut Translated) -> Self {
        let listings = translated.translations.iter().enumerate();
        let listings = listings.filter_map(|(file, it)| Some((file, it.program.listing()?.to_owned()))).collect();
        let notices = Vec::from_iter(translated.notices());
        let statistic = |&(name, count): &(&str, u64)| Statistic { name: name.to_owned(), count };
        let statistics = Vec::from_iter(translated.statistics.iter().map(statistic));
        let Journal { ledger, remarks } = std::mem::take(&mut translated.journal);
        let files = (0..).map(FileId).zip(&mut translated.translations);
        let missing_bases =
            files.flat_map(|(file, it)| it.missing_bases.drain(..).map(move |base| (file, base))).collect();
        let analysis = Analysis { notices, statistics, ..Analysis::default() };
        Self { analysis, listings, missing_bases, remarks: remarks.into_inner(), ledger }
    }

    pub(super) fn with(self, mut analysis: Analysis) -> Self {
        analysis.notices.splice(..0, self.analysis.notices);
        analysis.statistics.splice(..0, self.analysis.statistics);
        Self { analysis, ..self }
    }
}

/// Runs the rules, on what has changed since the last run over this input. Also gives how many answers were reused.
fn analyze(job: &Job, model: &Model, rules: &[&Rule], lowest: Confidence) -> (Analysis, Option<u64>) {
    let Some(cache) = job.cache else { return (polystat_rules::analyze(model, rules, lowest), None) };
    let key = answers_key(job, cache, rules, lowest);
    let paths = Vec::from_iter(job.input.files.iter().map(|file| file.source.path.as_str()));
    let earlier = cache.get(key).unwrap_or_default();
    let (analysis, memory, recalled) = polystat_rules::analyze_again(model, rules, lowest, earlier, &paths);
    cache.put(key, &memory);
    (analysis, Some(recalled))
}

/// The memory checks for itself which answers hold, so the input's place only tells projects apart.
pub(super) fn answers_key(job: &Job, cache: &Cache, rules: &[&Rule], lowest: Confidence) -> Key {
    let place = job.options.input.as_deref().and_then(|input| std::path::absolute(input).ok());
    let ids = Vec::from_iter(rules.iter().map(|rule| rule.text.id));
    cache.key(("answers", job.language as u8, place, ids, lowest))
}
