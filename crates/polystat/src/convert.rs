//! The commands that write source in another form, and analyze nothing.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use polystat_eo::xmir::{self, Document};
use polystat_eo::{Dialect, FileId, Problem, Program, Translation};
use polystat_finding::Notice;
use polystat_report::Report;
use polystat_report::console::Console;
use rayon::prelude::*;

use crate::input::{Input, InputFile};
use crate::language::{Language, is_xmir};
use crate::options::{Options, word};
use crate::output::{paths_with_extension, store};
use crate::progress::Progress;
use crate::{Status, pipeline, runtime, terminal};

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
    #[arg(hide_possible_values = true)]
    language: Language,
    #[command(flatten)]
    files: Files,
}

#[derive(Args)]
pub struct Xmir {
    /// The language of the source [default: by the names of the files; eo for standard input]
    language: Option<Language>,
    #[command(flatten)]
    files: Files,
    /// Which EO the source is in [default: auto]
    #[arg(long, value_parser = word::<Dialect>())]
    dialect: Option<Dialect>,
}

/// One output file, or none if the source gave nothing to write, and what is wrong with the source.
type Converted = (Option<String>, Vec<Problem>);

pub fn translate(Translate { language, files }: Translate) -> Result<Status> {
    if language == Language::Eo {
        bail!("EO needs no translation; `translate` takes java or python");
    }
    let options = files.options(None);
    runtime::on_pool(None, || {
        let mut progress = Progress::new(files.quiet);
        let input = Input::of(&options, language)?;
        let translations = pipeline::translate(language, &input, &options, &mut progress)?.translations;
        files.deliver(input, "eo", |index, _| {
            let translation = &translations[index];
            ((!translation.is_failed()).then(|| eo_text(&translation.program)), translation.problems.clone())
        })
    })
}

pub fn xmir(Xmir { language, files, dialect }: Xmir) -> Result<Status> {
    let options = files.options(dialect);
    runtime::on_pool(None, || {
        let mut progress = Progress::new(files.quiet);
        let mut all = Input::default();
        let mut translations = Vec::new();
        for (language, mut input) in inputs(&options, language)? {
            if language == Language::Eo {
                input.files.retain(|file| !is_xmir(&file.source));
                translations.extend(input.files.iter().map(|_| None));
            } else {
                let translated = pipeline::translate(language, &input, &options, &mut progress)?;
                translations.extend(translated.translations.iter().map(Some));
            }
            all.files.append(&mut input.files);
            all.remarks.append(&mut input.remarks);
        }
        if all.files.is_empty() {
            bail!("the input is XMIR already");
        }
        files.deliver(all, "xmir", |index, file| {
            let document = xmir_of(file, translations[index], &options);
            (Some(document.xml), document.problems)
        })
    })
}

/// A translation as a file. EO has no empty files, so one that declares nothing gets an object that says so.
pub fn eo_text(program: &Program) -> String {
    let text = polystat_eo::print(program);
    match (program.roots(), &*text) {
        ([], "") => "[] > no-declarations\n".to_owned(),
        ([], _) => text + "\n[] > no-declarations\n",
        _ => text,
    }
}

/// `translation` is `None` for a file that is EO itself.
pub fn xmir_of(file: &InputFile, translation: Option<&Translation>, options: &Options) -> Document {
    let name = file.source.path.rsplit_once('.').map_or(&*file.source.path, |(stem, _)| stem).replace('/', ".");
    let dialect = options.dialect.unwrap_or_default();
    match (&file.failure, translation) {
        (_, Some(translation)) => xmir::from_translation(&name, &file.source.text, translation),
        (Some(cause), None) => xmir::from_failure(&name, cause, dialect),
        (None, None) => xmir::from_source(&name, &file.source.text, dialect),
    }
}

/// The source files of the language, or with none named, of every language that the input holds.
fn inputs(options: &Options, language: Option<Language>) -> Result<Vec<(Language, Input)>> {
    let path = options.input.as_deref().filter(|path| *path != "-");
    let is_archive = |path: &Path| path.extension().is_some_and(|extension| extension == "jar" || extension == "zip");
    if language.is_none() && path.is_some_and(|path| path.is_dir() || is_archive(path)) {
        let read = |&language: &Language| Some((language, Input::of(options, language).ok()?));
        let found: Vec<_> = Language::value_variants().iter().filter_map(read).collect();
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let language = language.or_else(|| Language::of(&path?.to_string_lossy())).unwrap_or(Language::Eo);
    Ok(vec![(language, Input::of(options, language)?)])
}

impl Files {
    fn options(&self, dialect: Option<Dialect>) -> Options {
        let (input, ignore, models) = (self.input.clone(), self.ignore.clone(), self.models.clone());
        Options { input, ignore, models, dialect, ..Options::default() }
    }

    /// Writes what `convert` makes of each file, and shows the problems.
    fn deliver(
        &self,
        mut input: Input,
        extension: &str,
        convert: impl Fn(usize, &InputFile) -> Converted + Sync,
    ) -> Result<Status> {
        if self.out.is_none() && input.files.len() > 1 {
            bail!("there are {} source files, and standard output takes one; add --out DIR", input.files.len());
        }
        let converted = input.files.par_iter().enumerate().map(|(index, file)| convert(index, file));
        let (texts, problems): (Vec<_>, Vec<_>) = converted.unzip();
        let paths = paths_with_extension(&input.files, extension);
        let (paths, texts): (Vec<_>, Vec<_>) = paths.into_iter().zip(texts).filter_map(|(path, text)| Some((path, text?))).unzip();

        let files = input.files.iter_mut().map(InputFile::take_for_report).collect();
        let mut report = Report::new(files, Vec::new(), Vec::new());
        report.remarks = input.remarks;
        report.add_notices((0..).map(FileId).zip(problems).flat_map(|(file, problems)| {
            problems.into_iter().map(move |problem| Notice { file, problem })
        }));
        terminal::eprint_styled(&Console { report: &report, verbose: true, width: None }.gaps(!self.quiet));

        match &self.out {
            None => texts.iter().try_for_each(terminal::print)?,
            Some(folder) => {
                let occupied = store::replace_all(folder, &paths, |index| texts[index].clone().into_bytes())?;
                if let Some(message) = store::describe_occupied(&occupied) {
                    bail!(message);
                }
            }
        }
        Ok(if report.analyzed().count() == input.files.len() { Status::Completed } else { Status::Failed })
    }
}
