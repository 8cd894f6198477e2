//! Drives a front end so that a file that is unreadable, or that makes its parser panic, costs only itself.

use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::ProgressBar;
use polystat_eo::{Dialect, Problem, Source, Span, Translation};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cache::{self, Cache};
use crate::input::InputFile;
use crate::progress::Progress;
use crate::runtime::contain;

type Statistics = Vec<(&'static str, u64)>;
/// A unit, or why the file has none.
type Parsed<Unit> = Result<Unit, String>;

pub struct FrontEndJob<'a> {
    pub files: &'a [InputFile],
    pub dialect: Dialect,
    pub cache: Option<&'a Cache>,
    pub progress: &'a mut Progress,
    pub statistics: &'a mut Statistics,
}

impl FrontEndJob<'_> {
    /// Parses each file on its own, then has `translate` make a translation of each unit, and statistics.
    pub fn run<Unit: Send>(
        &mut self,
        parse: impl Fn(&Source) -> Unit + Sync,
        translate: impl FnOnce(Vec<Unit>) -> (Vec<Translation>, Statistics),
    ) -> Vec<Translation> {
        let files = self.files;
        let parsed = self.progress.steps("parsing", files.len(), |bar| parse_all(files, &parse, bar));
        self.translate(parsed, translate)
    }

    /// The same for a parser that is slower than the cache. Its units must depend on their source alone.
    pub fn run_cached<Unit: Send + Serialize + DeserializeOwned>(
        &mut self,
        parse: impl Fn(&Source) -> Unit + Sync,
        translate: impl FnOnce(Vec<Unit>) -> (Vec<Translation>, Statistics),
    ) -> Vec<Translation> {
        let Some(cache) = self.cache else { return self.run(parse, translate) };
        let batches = Vec::from_iter(self.files.split_inclusive(|file| cache::ends_batch(&file.source.path)));
        let recalled = AtomicU64::new(0);
        let parsed = self.progress.steps("parsing", self.files.len(), |bar| {
            let batch = |files: &[InputFile]| {
                let key =
                    cache.key((std::any::type_name::<Unit>(), Vec::from_iter(files.iter().map(InputFile::digest))));
                if let Some(parsed) = cache.get(key) {
                    bar.inc(files.len() as u64);
                    recalled.fetch_add(files.len() as u64, Ordering::Relaxed);
                    return parsed;
                }
                let parsed = parse_all(files, &parse, bar);
                cache.put(key, &parsed);
                parsed
            };
            batches.into_par_iter().with_max_len(1).flat_map_iter(batch).collect()
        });
        self.progress.count("files whose syntax came from the cache", recalled.into_inner());
        self.translate(parsed, translate)
    }

    fn translate<Unit>(
        &mut self,
        parsed: Vec<Parsed<Unit>>,
        translate: impl FnOnce(Vec<Unit>) -> (Vec<Translation>, Statistics),
    ) -> Vec<Translation> {
        let mut units = Vec::new();
        let outcomes: Vec<_> = parsed.into_iter().map(|unit| unit.map(|unit| units.push(unit))).collect();
        let (translations, statistics) = self.progress.phase("translating", || translate(units));
        self.statistics.extend(statistics);
        let mut translations = translations.into_iter();
        let translation = |outcome| match outcome {
            Ok(()) => translations.next().expect("a front end gives a translation for each unit"),
            Err(cause) => Translation::failed(Problem::error(Span::NONE, cause)),
        };
        outcomes.into_iter().map(translation).collect()
    }
}

fn parse_all<Unit: Send>(
    files: &[InputFile],
    parse: &(impl Fn(&Source) -> Unit + Sync),
    bar: &ProgressBar,
) -> Vec<Parsed<Unit>> {
    let parse = |file: &InputFile| file.failure.clone().map_or_else(|| contain(|| parse(&file.source)), Err);
    files.par_iter().with_max_len(1).map(parse).inspect(|_| bar.inc(1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_parser_costs_one_file() {
        let files = ["a", "b", "c"].map(|name| InputFile::new(name.into(), name.into(), name.into(), Ok(name.into())));
        let mut job = FrontEndJob {
            files: &files,
            dialect: Dialect::Auto,
            cache: None,
            progress: &mut Progress::new(true),
            statistics: &mut Vec::new(),
        };
        let parse = |source: &Source| {
            assert_ne!(source.text, "b", "the parser's own fault");
            Translation { problems: vec![Problem::warning(Span::NONE, &source.text)], ..Translation::default() }
        };
        let translations = job.run(parse, |units| (units, Vec::new()));
        assert_eq!(translations.iter().map(Translation::is_failed).collect::<Vec<_>>(), [false, true, false]);
        assert!(translations[1].problems[0].message.contains("the parser's own fault"));
        assert_eq!(translations[2].problems[0].message, "c");
    }
}
