//! Drives a front end so that a file that is unreadable, or that makes its parser panic, costs only itself.

use indicatif::ProgressBar;
use polystat_eo::{Problem, Program, Span, Translation};
use rayon::prelude::*;

use crate::cache::Cache;
use crate::input::InputFile;
use crate::library::Journal;
use crate::options::Options;
use crate::progress::Progress;
use crate::runtime::contain;

type Statistics = Vec<(&'static str, u64)>;
/// A unit, or why the file has none.
type Parsed<Unit> = Result<Unit, String>;

pub struct FrontEndJob<'a> {
    pub files: &'a [InputFile],
    pub options: &'a Options,
    pub cache: Option<&'a Cache>,
    pub journal: &'a Journal,
    pub progress: &'a mut Progress,
    pub libraries: &'a mut Vec<Program>,
    pub statistics: &'a mut Statistics,
}

/// What a front end makes of all the units.
#[derive(Default)]
pub struct Made {
    /// One for each unit.
    pub translations: Vec<Translation>,
    /// Each file with its name.
    pub libraries: Vec<(String, Translation)>,
    pub statistics: Statistics,
}

impl FrontEndJob<'_> {
    /// Parses each file on its own, then translates them together.
    pub fn run<Unit: Send>(
        &mut self,
        parse: impl Fn(&InputFile) -> Unit + Sync,
        translate: impl FnOnce(Vec<Unit>) -> Made,
    ) -> Vec<Translation> {
        let files = self.files;
        let parsed = self.progress.steps("parsing", files.len(), |bar| parse_all(files, &parse, bar));
        let mut units = Vec::new();
        let outcomes: Vec<_> = parsed.into_iter().map(|unit| unit.map(|unit| units.push(unit))).collect();
        let made = self.progress.phase("translating", || translate(units));
        made.libraries.iter().for_each(|(name, own)| self.journal.accept(name, &own.problems));
        self.libraries.extend(made.libraries.into_iter().map(|(_, own)| own.program));
        self.statistics.extend(made.statistics);
        let mut translations = made.translations.into_iter();
        let translation = |outcome| match outcome {
            Ok(()) => translations.next().expect("a front end gives a translation for each unit"),
            Err(cause) => Translation::failed(Problem::error(Span::NONE, cause)),
        };
        outcomes.into_iter().map(translation).collect()
    }
}

fn parse_all<Unit: Send>(
    files: &[InputFile],
    parse: &(impl Fn(&InputFile) -> Unit + Sync),
    bar: &ProgressBar,
) -> Vec<Parsed<Unit>> {
    let parse = |file: &InputFile| file.failure.clone().map_or_else(|| contain(|| parse(file)), Err);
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
            options: &Options::default(),
            cache: None,
            journal: &Journal::default(),
            libraries: &mut Vec::new(),
            progress: &mut Progress::new(true),
            statistics: &mut Vec::new(),
        };
        let parse = |InputFile { source, .. }: &InputFile| {
            assert_ne!(source.text, "b", "the parser's own fault");
            Translation { problems: vec![Problem::warning(Span::NONE, &source.text)], ..Translation::default() }
        };
        let translations = job.run(parse, |translations| Made { translations, ..Made::default() });
        assert_eq!(translations.iter().map(Translation::is_failed).collect::<Vec<_>>(), [false, true, false]);
        assert!(translations[1].problems[0].message.contains("the parser's own fault"));
        assert_eq!(translations[2].problems[0].message, "c");
    }
}
