//! The way from source to findings for a process that takes it again and again, and must free what it makes.

use anyhow::Result;
use polystat_finding::Confidence;
use polystat_rules::{IsStale, Rule};

use super::memory::Memory;
use super::{Job, Outcome};
use crate::cache::{Cache, Key};
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::library::Ledger;
use crate::options::Options;
use crate::progress::Progress;

pub(crate) struct Warm {
    language: Language,
    options: Options,
    rules: Vec<&'static Rule>,
    model_files: Vec<InputFile>,
    memory: Option<Memory>,
    /// What the last run read of the libraries.
    ledger: Ledger,
}

impl Warm {
    pub fn new(language: Language, options: Options, rules: Vec<&'static Rule>, model_files: Vec<InputFile>) -> Self {
        Self { language, options, rules, model_files, memory: None, ledger: Ledger::default() }
    }

    /// Takes over the options and the models as they now are. Says whether they, or the libraries, have changed.
    pub fn renew(&mut self, options: Options, model_files: Vec<InputFile>) -> bool {
        let digests = |files: &[InputFile]| Vec::from_iter(files.iter().map(InputFile::digest));
        let is_same = (&options.libraries, &options.jdk) == (&self.options.libraries, &self.options.jdk)
            && digests(&model_files) == digests(&self.model_files)
            && self.ledger.still_holds();
        if !is_same {
            (self.options, self.model_files, self.ledger) = (options, model_files, Ledger::default());
            self.memory.iter_mut().for_each(Memory::forget_translations);
        }
        !is_same
    }

    /// `digests` are those of the input's files. Gives up, with `None`, if `is_stale` says so after translating, or
    /// between two checks.
    pub fn run(
        &mut self,
        (input, digests): (&Input, &[Key]),
        progress: &mut Progress,
        is_stale: IsStale,
    ) -> Result<Option<Outcome>> {
        // The cache on the disk serves the first run, and what that leaves there serves the next start.
        let cache = self.memory.is_none().then(|| Cache::open(&self.options)).flatten();
        let Self { language, options, rules, model_files, memory, .. } = self;
        let job = Job { language: *language, input, digests, models: model_files, options, cache: cache.as_ref() };
        let lowest = options.confidence.unwrap_or(Confidence::Medium);
        let (loaded, stored) = job.cache.map(|cache| Memory::load(&job, cache, rules, lowest)).unzip();
        let memory = memory.get_or_insert_with(|| loaded.unwrap_or_default());
        let front = memory.translate(&job, progress)?;
        self.ledger = front.outcome.ledger.clone();
        let is_first = stored.is_some();
        let is_stale = || !is_first && is_stale();
        if is_stale() {
            return Ok(None);
        }
        let (outcome, _) = memory.analyze(&job, front, (rules, lowest), (true, &is_stale), progress);
        if let Some(stored) = &stored {
            memory.store_translations(stored, &self.ledger);
            memory.store_answers(stored);
        }
        Ok(outcome)
    }
}
