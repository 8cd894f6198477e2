//! The way from source to findings for a process that takes it again and again, and must free what it makes.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use polystat_eo::{Program, Translation};
use polystat_finding::Confidence;
use polystat_rules::{Memory, Rule};

use super::front_end::{FrontEndJob, Made};
use super::outcome::answers_key;
use super::{Job, Outcome, built_in};
use crate::cache::{Cache, Key};
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::library::{ClassPath, Journal, Ledger, OpenClassPath};
use crate::options::Options;
use crate::progress::Progress;

/// What one run leaves to the next.
pub(crate) struct Warm {
    language: Language,
    options: Options,
    rules: Vec<&'static Rule>,
    model_files: Vec<InputFile>,
    models: Option<Vec<Program>>,
    java: Java,
    memory: Option<Memory>,
    /// What the last run read of the libraries.
    ledger: Ledger,
}

/// Only Java's front end leaves its units to the caller.
#[derive(Default)]
struct Java {
    /// By the digests of their files.
    units: HashMap<Key, polystat_java::Unit>,
    class_path: Option<OpenClassPath>,
    /// What came of opening the class path.
    opening: Journal,
}

impl Warm {
    pub fn new(language: Language, options: Options, rules: Vec<&'static Rule>, model_files: Vec<InputFile>) -> Self {
        let (java, ledger) = Default::default();
        Self { language, options, rules, model_files, models: None, java, memory: None, ledger }
    }

    /// Takes over the options and the models as they now are. Says whether they, or the libraries, have changed.
    pub fn renew(&mut self, options: Options, model_files: Vec<InputFile>) -> bool {
        let digests = |files: &[InputFile]| Vec::from_iter(files.iter().map(InputFile::digest));
        let is_same = (&options.libraries, &options.jdk) == (&self.options.libraries, &self.options.jdk)
            && digests(&model_files) == digests(&self.model_files)
            && self.ledger.still_holds()
            && self.java.opening.ledger.still_holds();
        if !is_same {
            (self.options, self.model_files, self.models) = (options, model_files, None);
            (self.java.class_path, self.java.opening, self.ledger) = Default::default();
        }
        !is_same
    }

    /// Gives up, with `None`, if `is_stale` says so between two phases.
    pub fn run(
        &mut self,
        input: &Input,
        progress: &mut Progress,
        is_stale: &dyn Fn() -> bool,
    ) -> Result<Option<Outcome>> {
        // The cache on the disk serves the first run, and what that leaves there serves the next start.
        let cache = self.memory.is_none().then(|| Cache::open(&self.options)).flatten();
        let Self { language, options, rules, model_files, models, java, .. } = self;
        let job = Job { language: *language, input, models: model_files, options, cache: cache.as_ref() };
        let models = match models {
            Some(models) => models.clone(),
            None => models.insert(progress.phase("models", || job.parse_models())?).clone(),
        };
        let mut translated = job.translate_by(models, progress, |job, models| match *language {
            Language::Java => java.translate(job, models),
            other => built_in::translate(other, job, models),
        })?;
        if is_stale() {
            return Ok(None);
        }
        let mut front = Outcome::of_front_end(&mut translated);
        front.remarks.extend_from_slice(&java.opening.remarks.borrow());
        let model = progress.phase("linking", || translated.link());
        drop(translated);
        if is_stale() {
            return Ok(None);
        }

        let lowest = options.confidence.unwrap_or(Confidence::Medium);
        let stored = job.cache.map(|cache| (cache, answers_key(&job, cache, rules, lowest)));
        let earlier = self.memory.take().or_else(|| stored.and_then(|(cache, key)| cache.get(key))).unwrap_or_default();
        let paths = Vec::from_iter(input.files.iter().map(|file| file.source.path.as_str()));
        let (analysis, memory, recalled) =
            progress.phase("analyzing", || polystat_rules::analyze_again(&model, rules, lowest, earlier, &paths));
        progress.count("answers that were kept", recalled);
        stored.inspect(|(cache, key)| cache.put(*key, &memory));
        (self.memory, self.ledger) = (Some(memory), std::mem::take(&mut front.ledger));
        progress.phase("freeing", || drop(model));
        Ok(Some(front.with(analysis)))
    }
}

impl Java {
    fn translate(&mut self, job: &mut FrontEndJob, models: &[&Program]) -> Result<Vec<Translation>> {
        if self.class_path.is_none() {
            self.opening = Journal::default();
            let opened = job.progress.phase("libraries", || ClassPath::open(job.options, job.cache, &self.opening))?;
            self.class_path = opened.map(ClassPath::suspend);
        }
        let path = self.class_path.take().map(|open| ClassPath::resume(open, job.journal));
        let earlier = Mutex::new(std::mem::take(&mut self.units));
        let parse = |file: &InputFile| {
            let digest = file.digest();
            let known = earlier.lock().unwrap_or_else(PoisonError::into_inner).remove(&digest);
            (digest, known.unwrap_or_else(|| polystat_java::parse(&file.source, &file.settings)))
        };
        let translations = job.run(parse, |parsed| {
            let (digests, units): (Vec<_>, Vec<_>) = parsed.into_iter().unzip();
            let output = polystat_java::translate(&units, path.as_ref().map(|path| path as _), models);
            self.units = digests.into_iter().zip(units).collect();
            Made { translations: output.translations, libraries: output.libraries, statistics: output.statistics }
        });
        self.class_path = path.map(ClassPath::suspend);
        Ok(translations)
    }
}
