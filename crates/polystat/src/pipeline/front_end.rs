//! Drives a front end so that a file that is unreadable, or that makes its parser panic, costs only itself.

use polystat_eo::{Dialect, Problem, Source, Span, Translation};
use rayon::prelude::*;

use crate::input::InputFile;
use crate::progress::Progress;
use crate::runtime::contain;

pub struct FrontEndJob<'a> {
    pub files: &'a [InputFile],
    pub dialect: Dialect,
    pub progress: &'a mut Progress,
}

impl FrontEndJob<'_> {
    /// Parses each file on its own, then has `translate` make a translation of each unit, and statistics.
    pub fn run<Unit: Send>(
        &mut self,
        parse: impl Fn(&Source) -> Unit + Sync,
        translate: impl FnOnce(Vec<Unit>) -> (Vec<Translation>, Vec<(&'static str, u64)>),
    ) -> Vec<Translation> {
        let files = self.files;
        let parsed: Vec<Result<Unit, String>> = self.progress.steps("parsing", files.len(), |bar| {
            let parse = |file: &InputFile| file.failure.clone().map_or_else(|| contain(|| parse(&file.source)), Err);
            files.par_iter().with_max_len(1).map(parse).inspect(|_| bar.inc(1)).collect()
        });
        let mut units = Vec::new();
        let outcomes: Vec<_> = parsed.into_iter().map(|unit| unit.map(|unit| units.push(unit))).collect();
        let (translations, statistics) = self.progress.phase("translating", || translate(units));
        for (name, count) in statistics {
            self.progress.count(name, count);
        }
        let mut translations = translations.into_iter();
        let translation = |outcome| match outcome {
            Ok(()) => translations.next().expect("a front end gives a translation for each unit"),
            Err(cause) => Translation::failed(Problem::error(Span::NONE, cause)),
        };
        outcomes.into_iter().map(translation).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_parser_costs_one_file() {
        let files = ["a", "b", "c"].map(|name| InputFile::new(name.into(), name.into(), name.into(), Ok(name.into())));
        let mut job = FrontEndJob { files: &files, dialect: Dialect::Auto, progress: &mut Progress::new(true) };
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
