//! The commands that write source in another form, and analyze nothing.

use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Result, bail};
use clap::Args;
use polystat_eo::{Dialect, FileId, Problem};
use polystat_finding::Notice;
use polystat_report::Report;
use polystat_report::console::Console;

use polystat_driver::input::{Input, InputFile};
use polystat_driver::language::{Language, is_xmir};
use polystat_driver::options::Options;
use polystat_driver::output::{eo_text, packages_of, paths_with_extension, store, xmir_of};
use polystat_driver::progress::Progress;
use polystat_driver::{pipeline, runtime, terminal};

use crate::Status;
use crate::flags::word;

#[derive(Args)]
pub struct Files {
    /// A folder, a source file, a jar or zip of sources, or - [default: standard input]
    #[arg(long = "in", value_name = "PATH")]
    input: Option<PathBuf>,
    /// A folder to write a file for each source file to [default: standard output, for one file]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Leave out the files that match a .gitignore-style pattern; repeatable
    #[arg(long, value_name = "GLOB")]
    ignore: Vec<String>,
    /// Code that the input uses, so that its names resolve: as for `polystat java` and `polystat python`; repeatable
    #[arg(long = "library", value_name = "PATH")]
    libraries: Vec<PathBuf>,
    /// A JDK whose own classes are used [default: built-in models of the common ones]
    #[arg(long, value_name = "HOME")]
    jdk: Option<PathBuf>,
    /// A folder of EO models for libraries whose source is absent; repeatable
    #[arg(long, value_name = "DIR")]
    models: Vec<PathBuf>,
    /// Print no progress and no warnings, only errors
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Args)]
pub struct Translate {
    /// The language of the source: java or python
    #[arg(hide_possible_values = true, value_parser = word::<Language>())]
    language: Language,
    #[command(flatten)]
    files: Files,
}

#[derive(Args)]
pub struct Xmir {
    /// The language of the source [default: by the names of the files; eo for standard input]
    #[arg(value_parser = word::<Language>())]
    language: Option<Language>,
    #[command(flatten)]
    files: Files,
    /// Which EO the source is in [default: auto]
    #[arg(long, value_parser = word::<Dialect>())]
    dialect: Option<Dialect>,
}

pub fn translate(Translate { language, files }: Translate) -> Result<Status> {
    if language == Language::Eo {
        bail!("EO needs no translation; `translate` takes java or python");
    }
    let options = files.options(None);
    runtime::on_pool(None, || {
        let mut progress = Progress::new(files.quiet);
        let input = Input::of(&options, language)?;
        let translations = pipeline::translate(language, &input, &options, &mut progress)?.translations;
        let convert =
            |index: usize, _: &InputFile| (eo_text(&translations[index].program), translations[index].problems.clone());
        files.deliver(input, "eo", |index| !translations[index].is_failed(), convert)
    })
}

pub fn xmir(Xmir { language, files, dialect }: Xmir) -> Result<Status> {
    let options = files.options(dialect);
    runtime::on_pool(None, || {
        let mut progress = Progress::new(files.quiet);
        let mut all = Input::default();
        let mut translations = Vec::new();
        for (language, mut input) in Input::by_language(&options, language)? {
            if language == Language::Eo {
                input.files.retain(|file| !is_xmir(&file.source));
                translations.extend(input.files.iter().map(|_| None));
            } else {
                let translated = pipeline::translate(language, &input, &options, &mut progress)?;
                translations.extend(translated.translations.into_iter().map(Some));
            }
            all.files.append(&mut input.files);
            all.remarks.append(&mut input.remarks);
        }
        if all.files.is_empty() {
            bail!("the input is XMIR already");
        }
        let written = all.files.iter().zip(&translations).filter(|(_, translation)| translation.is_none());
        let packages = packages_of(written.map(|(file, _)| file), &options);
        files.deliver(
            all,
            "xmir",
            |_| true,
            |index, file| {
                let document = xmir_of(file, translations[index].as_ref(), &packages, &options);
                (document.xml, document.problems)
            },
        )
    })
}

impl Files {
    fn options(&self, dialect: Option<Dialect>) -> Options {
        let (input, ignore, models) = (self.input.clone(), self.ignore.clone(), self.models.clone());
        let (libraries, jdk) = (self.libraries.clone(), self.jdk.clone());
        Options { input, ignore, libraries, jdk, models, dialect, ..Options::default() }
    }

    /// Writes the text that `convert` makes of each file that is `wanted`, and shows the problems of all.
    fn deliver(
        &self,
        mut input: Input,
        extension: &str,
        wanted: impl Fn(usize) -> bool,
        convert: impl Fn(usize, &InputFile) -> (String, Vec<Problem>) + Sync,
    ) -> Result<Status> {
        let count = input.files.len();
        let problems = vec![OnceLock::new(); count];
        // Each text is written as it is made: those of a large project would not fit in memory together.
        let text = |index: usize| {
            let (text, found) = convert(index, &input.files[index]);
            problems[index].get_or_init(|| found);
            text.into_bytes()
        };
        let paths = paths_with_extension(&input.files, extension).into_iter().enumerate();
        let (written, paths): (Vec<_>, Vec<_>) = paths.filter(|&(index, _)| wanted(index)).unzip();
        let occupied = match &self.out {
            Some(folder) => store::add_all(folder, &paths, |place| text(written[place]))?,
            None if count > 1 => bail!("there are {count} source files, and standard output takes one; add --out DIR"),
            None => written.iter().try_for_each(|&index| terminal::print(text(index))).map(|()| Vec::new())?,
        };
        let mut notices = Vec::new();
        for (index, found) in problems.into_iter().enumerate() {
            let found = found.into_inner().unwrap_or_else(|| convert(index, &input.files[index]).1);
            notices.extend(found.into_iter().map(|problem| Notice { file: FileId(index as u32), problem }));
        }
        let mut report =
            Report::new(input.files.iter_mut().map(InputFile::take_for_report).collect(), Vec::new(), Vec::new());
        report.remarks = input.remarks;
        report.add_notices(notices);
        terminal::eprint_styled(&Console { report: &report, verbose: false, width: None }.gaps(!self.quiet));
        if let Some(message) = store::describe_occupied(&occupied) {
            bail!(message);
        }
        Ok(if report.analyzed().count() == count { Status::Completed } else { Status::Failed })
    }
}
