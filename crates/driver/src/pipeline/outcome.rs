//! The whole way from source to findings, which the cache skips when nothing has changed.

use anyhow::Result;
use polystat_eo::{FileId, MissingBase};
use polystat_finding::{Analysis, Confidence};
use serde::{Deserialize, Serialize};

use super::memory::Memory;
use super::{Job, models, reproducers};
use crate::cache::Cache;
use crate::input::{Input, LEAST_COMPRESSED_BYTES};
use crate::language::Language;
use crate::library::Ledger;
use crate::options::Options;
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
        input: &mut Input,
        selection: &Selection,
        options: &Options,
        progress: &mut Progress,
    ) -> Result<Self> {
        let (cache, models) = (Cache::open(options), models::read(&options.models)?);
        let digests = progress.phase("recalling", || input.digests());
        // The texts change their form on the way, so each step is lent the input anew.
        let job = Job {
            language,
            input: &Input::default(),
            digests: &digests,
            models: &models,
            options,
            cache: cache.as_ref(),
        };
        let lowest = options.confidence.unwrap_or(Confidence::Medium);
        let Some(cache) = job.cache.filter(|_| job.may_reuse()) else {
            return Self::compute(job, input, selection, lowest, progress);
        };

        let ids = Vec::from_iter(selection.rules().iter().map(|rule| (rule.text.id, rule.text.level, rule.flows())));
        let tests = options.wants_tests.then(|| (selection.levels(), reproducers::package_name(options)));
        let settings = (language as u8, options.dialect.unwrap_or_default() as u8, ids, lowest, tests);
        let key = cache.key(("outcome", settings, &digests, job.model_digests(), &options.libraries, &options.jdk));
        if let Some(outcome) = cache.get::<Self>(key).filter(|outcome| outcome.ledger.still_holds()) {
            progress.count("files whose results came from the cache", input.files.len() as u64);
            return Ok(outcome);
        }
        let outcome = Self::compute(job, input, selection, lowest, progress)?;
        cache.put(key, &outcome);
        Ok(outcome)
    }

    fn compute(
        job: Job,
        input: &mut Input,
        selection: &Selection,
        lowest: Confidence,
        progress: &mut Progress,
    ) -> Result<Self> {
        let rules = selection.rules();
        let load = |cache| progress.phase("loading", || Memory::load(&job, cache, &rules, lowest));
        let (memory, stored) = job.cache.map(load).unzip();
        let mut memory: Memory = memory.unwrap_or_default();
        let is_cold = job.is_incremental() && !memory.has_translations();
        let is_large = is_cold && progress.phase("compressing", || input.compress(LEAST_COMPRESSED_BYTES));
        let front = memory.translate(&Job { input, ..job }, progress)?;
        if let Some(stored) = &stored {
            progress.phase("storing translations", || memory.store_translations(stored, &front.outcome.ledger));
        }
        memory.forget_translations();
        let (outcome, model) =
            memory.analyze(&Job { input, ..job }, front, (&rules, lowest), (stored.is_some(), &|| false), progress);
        let mut outcome = outcome.expect("only stale work is given up");
        if job.options.wants_tests {
            input.restore();
            let (job, findings) = (Job { input, ..job }, &mut outcome.analysis.findings);
            progress.phase("planning tests", || reproducers::add(&job, model, &selection.levels(), findings))?;
        }
        if is_large {
            progress.phase("freeing", || memory.free_model());
        }
        stored.iter().for_each(|stored| progress.phase("storing answers", || memory.store_answers(stored)));
        // The end of the process frees them faster.
        std::mem::forget((memory, stored));
        Ok(outcome)
    }

    pub(super) fn with(self, mut analysis: Analysis) -> Self {
        analysis.notices.splice(..0, self.analysis.notices);
        analysis.statistics.splice(..0, self.analysis.statistics);
        Self { analysis, ..self }
    }
}
