//! `polystat check`: analyzes a whole project in all its languages, and reports on some paths of it.

pub(crate) mod detect;
mod generated;
mod root;
mod since;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use polystat_eo::{FileId, Severity};
use polystat_finding::Level;
use polystat_report::baseline::Baseline;
use polystat_report::text::counted;
use polystat_report::{Entry, Novelty, Remark, Report};
use rayon::prelude::*;

use crate::analyze::{self, Request, Verdict};
use crate::input::{self, Input, InputFile, Patterns};
use crate::language::Language;
use crate::options::Options;
use crate::progress::Progress;
use crate::{git, runtime, terminal};
pub use generated::is_generated;
pub(crate) use since::Past;

/// `home` is the folder in which the config file was found.
pub fn run(mut options: Options, home: Option<PathBuf>) -> Result<Verdict> {
    options.fail_on.get_or_insert(options.min_level.unwrap_or(Level::Warning));
    options.fail_on_unanalyzed = true;
    run_with(options, home, HashSet::new(), |_, _| Ok(()))
}

/// What a project's analysis gave, before it is delivered.
pub(crate) struct Examined {
    pub report: Report,
    /// The same as the report's, without their texts.
    pub files: Vec<InputFile>,
    /// For each language the options that it was analyzed with, whose input is an absolute path.
    pub options: Vec<(Language, Options)>,
}

/// `left_out` has the absolute paths of files that are not to be read. An error of `finish` comes after the report.
pub(crate) fn run_with(
    mut options: Options,
    home: Option<PathBuf>,
    left_out: HashSet<PathBuf>,
    finish: impl FnOnce(&mut Examined, &mut Progress) -> Result<()> + Send,
) -> Result<Verdict> {
    options.min_level.get_or_insert(Level::Warning);
    let mut request = Request::new(&options)?;
    request.plan.omits_suppressed = true;
    let analyzed = Options { wants_tests: options.wants_tests || request.plan.shows_tests(), ..options.clone() };
    let project = Project { left_out, ..Project::find(analyzed, home.as_deref())? };
    let verdict = runtime::on_pool(options.threads, || {
        let mut progress = Progress::new(options.quiet);
        let mut examined = project.examine(&request, &mut progress)?;
        let finished = finish(&mut examined, &mut progress);
        let verdict = request.verdict(request.deliver(examined.report, &examined.files, &mut progress)?);
        finished.map(|()| verdict)
    })?;
    Ok(if options.exit_zero { Verdict::Passed } else { verdict })
}

/// Its paths are absolute.
pub(crate) struct Project {
    pub options: Options,
    working: PathBuf,
    /// What is analyzed: the root, unless the options name an input.
    pub input: PathBuf,
    pub is_folder: bool,
    root: PathBuf,
    /// What is reported on.
    paths: Vec<PathBuf>,
    past: Option<Past>,
    left_out: HashSet<PathBuf>,
}

impl Project {
    pub fn find(options: Options, home: Option<&Path>) -> Result<Self> {
        if options.paths.iter().chain(&options.input).any(|path| path == "-") {
            bail!("check reads a project on disk; `polystat java`, `python` and `eo` read standard input");
        }
        let working = input::real(Path::new("."))?;
        let named = options.input.as_deref().map(input::real).transpose()?;
        let mut paths = options.paths.iter().map(|path| input::real(path)).collect::<Result<Vec<_>>>()?;
        if paths.is_empty() {
            paths.push(named.clone().filter(|named| !working.starts_with(named)).unwrap_or(working.clone()));
        }
        let root = root::of(&input::common_folder(&paths), home, &working);
        let input = named.unwrap_or(root.clone());
        let past = |reference: &str| {
            let read = || Past::of(&input, &git::commit(&input, reference)?);
            read().with_context(|| format!("cannot use --since {reference}"))
        };
        let past = options.since.as_deref().map(past).transpose()?;
        Ok(Self { options, working, is_folder: input.is_dir(), input, root, paths, past, left_out: HashSet::new() })
    }

    /// The project of one file, which need not be on the disk.
    pub fn only(self, file: PathBuf) -> Self {
        Self { input: file.clone(), is_folder: false, paths: vec![file], ..self }
    }

    pub fn shown(&self, path: &Path) -> PathBuf {
        root::relative(path, &self.working)
    }

    pub fn place_of(&self, file: &InputFile) -> PathBuf {
        if self.is_folder { self.input.join(&file.under_input) } else { self.input.clone() }
    }

    pub fn is_asked_about(&self, file: &InputFile) -> bool {
        let place = self.place_of(file);
        self.paths.iter().any(|path| place.starts_with(path))
    }

    pub fn read(&self, language: Language) -> Result<Input> {
        Ok(self.read_each(vec![language])?.pop().map(|(_, input)| input).unwrap_or_default())
    }

    /// The project's files in those of the languages that it may have.
    fn read_each(&self, mut languages: Vec<Language>) -> Result<Vec<(Language, Input)>> {
        languages.retain(|&language| may_hold(&self.input, language));
        let inputs = self.gather(&self.input, &languages)?;
        languages
            .into_iter()
            .zip(inputs)
            .map(|(language, input)| Ok((language, self.complete(input, language)?)))
            .collect()
    }

    fn gather(&self, path: &Path, languages: &[Language]) -> Result<Vec<Input>> {
        Input::gather_each(&self.shown(path), languages, &self.options.ignore, &self.left_out)
    }

    /// Adds the files of any named path that `.gitignore` hides from a walk of the project.
    fn complete(&self, mut all: Input, language: Language) -> Result<Input> {
        let patterns = Patterns::new(&self.options.ignore)?;
        for path in self.paths.iter().filter(|path| may_hold(path, language)) {
            let Ok(under) = path.strip_prefix(&self.input) else { continue };
            let is_known = *path == self.input || all.files.iter().any(|file| file.under_input.starts_with(under));
            if !is_known && !patterns.cover(&[under, &self.shown(path)], path.is_dir()) {
                let holder = input::holder(path).strip_prefix(&self.input).unwrap_or(under);
                all.absorb(Input { ignored: 0, ..self.gather(path, &[language])?.remove(0) }, holder);
            }
        }
        all.files.retain(|file| !self.left_out.contains(&self.place_of(file)));
        if self.is_folder {
            for file in &mut all.files {
                file.name = self.shown(&self.place_of(file)).to_string_lossy().into_owned();
            }
        }
        Ok(all)
    }

    /// The options for one language, with the libraries that were found for it.
    pub fn options_for(&self, language: Language, is_alone: bool) -> Options {
        // The paths only narrow the report, so checks of different paths share the cache.
        let mut options = Options { input: Some(self.input.clone()), paths: Vec::new(), ..self.options.clone() };
        options.tmp = options.tmp.map(|tmp| if is_alone { tmp } else { tmp.join(language.front_end().command) });
        let (what, found) = match language {
            _ if options.no_detect || options.external.chosen(language).is_some() => return options,
            Language::Java if options.jdk.is_none() => {
                options.jdk = detect::jdk();
                ("JDK", options.jdk.clone())
            }
            Language::Python => {
                let found = detect::python_environment(&self.root, &self.working);
                options.libraries.extend(found.clone());
                ("Python environment", found)
            }
            _ => return options,
        };
        let message = match found {
            Some(path) => format!("using the {what} {}; --no-detect leaves it out", self.shown(&path).display()),
            None => format!("no {what} was found, so the built-in models stand in for it"),
        };
        if !options.quiet {
            terminal::say(Level::Note, &message);
        }
        options
    }

    fn examine(&self, request: &Request, progress: &mut Progress) -> Result<Examined> {
        let languages = Language::ALL.into_iter().filter(|&it| self.options.language.is_none_or(|only| only == it));
        let mut inputs = progress.phase("reading", || self.read_each(languages.collect()))?;
        let has_source = |path: &&PathBuf| {
            inputs.iter().flat_map(|(_, input)| &input.files).any(|file| self.place_of(file).starts_with(path))
        };
        let barren = Vec::from_iter(
            self.paths
                .iter()
                .filter(|path| !has_source(path))
                .map(|path| format!("{} has no source file that is analyzed", self.shown(path).display())),
        );
        if barren.len() == self.paths.len() {
            bail!(
                "{}\ncheck reads Java, Python and EO, outside what .gitignore, --ignore, `input` and `lang` leave out",
                barren[0]
            );
        }
        let gaps = inputs.iter_mut().flat_map(|(_, input)| std::mem::take(&mut input.remarks));
        let mut remarks = Vec::from_iter(gaps.chain(barren.into_iter().map(warning)));
        inputs.retain(|(_, input)| input.files.iter().any(|file| self.is_asked_about(file)));

        let is_alone = inputs.len() == 1;
        let (mut report, mut files) = (Report::new(Vec::new(), request.selection.texts(), Vec::new()), Vec::new());
        let (mut unchanged, mut all_options) = (HashSet::new(), Vec::new());
        for (language, mut input) in inputs {
            let options = self.options_for(language, is_alone);
            let earlier = self.earlier(language, &input, request, &options, progress, &mut unchanged)?;
            let mut own = analyze::examine(language, &mut input, &request.selection, &options, progress)?;
            earlier.iter().for_each(|earlier| earlier.apply(&mut own));
            report.append(own);
            files.append(&mut input.files);
            all_options.push((language, options));
        }
        if self.past.is_some() {
            report.drop_entries(|entry| entry.novelty == Some(Novelty::Known));
            report.is_since = true;
        }
        request.baseline.iter().for_each(|baseline| baseline.apply(&mut report));
        report.project = analyze::project_name(&self.root);
        remarks.extend(self.narrow(&mut report, &mut files, &unchanged));
        remarks.sort();
        remarks.dedup();
        report.remarks.extend(remarks);
        Ok(Examined { report, files, options: all_options })
    }

    /// The findings at the commit of `--since`. It also adds the files that are as they were to `unchanged`.
    fn earlier(
        &self,
        language: Language,
        present: &Input,
        request: &Request,
        options: &Options,
        progress: &mut Progress,
        unchanged: &mut HashSet<PathBuf>,
    ) -> Result<Option<Baseline>> {
        let Some(past) = &self.past else { return Ok(None) };
        let mut input = past.input(language, present, &options.ignore)?;
        let before = HashSet::<_>::from_iter(input.files.iter().map(InputFile::digest));
        unchanged
            .extend(present.files.iter().filter(|it| before.contains(&it.digest())).map(|it| it.under_input.clone()));
        let options = Options { tmp: None, wants_tests: false, ..options.clone() };
        Ok(Some(Baseline::of(&analyze::examine(language, &mut input, &request.selection, &options, progress)?)))
    }

    /// Keeps of the report what concerns the paths. A broken file that does not is only named, and fails nothing.
    pub fn narrow(&self, report: &mut Report, files: &mut Vec<InputFile>, unchanged: &HashSet<PathBuf>) -> Vec<Remark> {
        let is_asked = Vec::from_iter(files.iter().map(|file| self.is_asked_about(file)));
        let is_asked = |file: FileId| is_asked[file.0 as usize];
        report.drop_entries(|Entry { finding, .. }| {
            !is_asked(finding.location.file) && !finding.trace.iter().any(|step| is_asked(step.location.file))
        });
        let of_findings = report.entries.iter().map(|entry| entry.finding.location.file);
        let others = report.notices.iter().map(|it| it.file).chain(report.unseen.bases.iter().map(|it| it.0));
        let named = HashSet::<_>::from_iter(of_findings.chain(others));
        let generated: HashSet<_> = named.into_par_iter().filter(|&file| report[file].peek(is_generated)).collect();
        let is_generated = |file: FileId| generated.contains(&file);
        let least = self.options.min_level.min(self.options.fail_on);
        report.drop_entries(|it| is_generated(it.finding.location.file) && Some(it.finding.level) < least);
        let count = report.drop_entries(|entry| is_generated(entry.finding.location.file));
        report.left_out.extend((count > 0).then(|| format!("{} in generated files", counted(count, "finding"))));

        let is_ours = |file: FileId| is_asked(file) && !is_generated(file);
        let is_excused = |&file: &FileId| !is_ours(file) || unchanged.contains(&files[file.0 as usize].under_input);
        let excused = Vec::from_iter(report.file_ids().filter(|&file| !report.is_analyzed(file)).filter(is_excused));
        let remarks = excused.iter().map(|&file| {
            let cause = report.notices_in(file).iter().find(|notice| notice.problem.severity == Severity::Error);
            warning(format!("{} was not analyzed: {}", report[file].name, cause.map_or("", |it| &it.problem.message)))
        });
        let remarks = remarks.collect();
        report.notices.retain(|notice| notice.problem.severity == Severity::Error || is_ours(notice.file));
        report.unseen.bases.retain(|&(file, _)| is_ours(file));
        report.remove_files(&excused);
        excused.iter().rev().for_each(|file| drop(files.remove(file.0 as usize)));
        remarks
    }
}

fn may_hold(path: &Path, language: Language) -> bool {
    path.is_dir() || input::is_archive(path) || Language::of(&path.to_string_lossy()) == Some(language)
}

fn warning(message: String) -> Remark {
    Remark { severity: Severity::Warning, message }
}
