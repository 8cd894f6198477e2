//! The child process that checks one repository.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use ignore::WalkBuilder;
use polystat_eo::Severity;
use polystat_java::LombokConfig;
use polystat_report::Remark;
use polystat_report::ranking::Summary;
use serde::{Deserialize, Serialize};

use super::{limits, settings, unpack};
use crate::cache::Key;
use crate::config::scanned;
use crate::input::{self, Input};
use crate::language::Language;
use crate::options::Options;
use crate::{check, runtime};

/// Set for a worker, to the folder in which it finds [`JOB`] and [`FILES`] and leaves [`ANSWER`] and [`LOG`].
pub const VARIABLE: &str = "POLYSTAT_SCAN_WORKPLACE";
pub const JOB: &str = "job.json";
pub const FILES: &str = "files";
pub const ANSWER: &str = "answer.json";
pub const LOG: &str = "log.sarif";

#[derive(Serialize, Deserialize)]
pub struct Job {
    /// A folder or an archive. Without it, [`FILES`] has a commit.
    pub path: Option<std::ffi::OsString>,
    /// The digest of the content that has a log already.
    pub known: Option<String>,
    pub most_bytes: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Unchanged,
    /// A repository with no source has no summary, and no log.
    Done {
        content: String,
        summary: Option<Summary>,
    },
    Failed(String),
}

pub fn run(workplace: &Path, options: Options, given: &[&str]) -> Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(workplace.join(JOB))?)?;
    limits::watch_memory(job.most_bytes);
    let answer = answer(&job, workplace, options, given).unwrap_or_else(|error| Answer::Failed(format!("{error:#}")));
    Ok(fs::write(workplace.join(ANSWER), serde_json::to_vec(&answer)?)?)
}

fn answer(job: &Job, workplace: &Path, mut options: Options, given: &[&str]) -> Result<Answer> {
    let (mut root, mut skipped, mut packed) = (workplace.join(FILES), Vec::new(), None);
    if let Some(path) = job.path.as_ref().map(Path::new) {
        let kind = fs::metadata(path).context("cannot read it")?;
        if kind.is_dir() {
            root = path.to_owned();
        } else if !kind.is_file() || !(unpack::is_tar(path) || input::is_archive(path)) {
            bail!("it is neither a folder nor an archive (.jar, .srcjar, .tar, .tar.gz, .tgz, .whl, .zip)");
        } else if job.known == Some(packed.insert(settings::content(path).to_string()).clone()) {
            return Ok(Answer::Unchanged);
        } else if unpack::is_tar(path) {
            root = unpack::unpack(path, &root, &mut skipped).context("cannot unpack it")?;
        } else {
            // Alone in a folder, it is not taken for a part of the project that it lies in.
            let name = PathBuf::from(path.file_name().unwrap_or_default());
            fs::copy(path, root.join(&name)).context("cannot read it")?;
            options.input = Some(name);
        }
    }
    let root = root.canonicalize()?;
    env::set_current_dir(&root).context("cannot read it")?;
    let mut notes = if options.config.is_none() { scanned::apply(&root, &mut options, given) } else { Vec::new() };
    notes.extend(shun_own_environment(&mut options));
    if job.path.is_none() && root.join(".gitmodules").exists() {
        notes.push("its submodules were not fetched; give each a line of its own".into());
    }

    let under_root = |path: &PathBuf| path.strip_prefix(&root).unwrap_or(path).display().to_string();
    let settings = linked_settings(&root);
    notes.extend(settings.iter().map(|link| {
        let loss = if input::is_ignore_file(link) { "no ignore file was read" } else { "it was not read" };
        format!("{} is a link that leads outside the repository, so {loss}", under_root(link))
    }));
    let mut left_out = HashSet::from_iter(settings);
    let sources = runtime::on_pool(options.threads, || Sources::of(&root, &options, &left_out))?;
    let content =
        packed.unwrap_or_else(|| Key::of((sources.digest, &notes, settings::of_options(&options))).to_string());
    if job.known.as_ref() == Some(&content) {
        return Ok(Answer::Unchanged);
    }
    skipped.extend(sources.outside.iter().map(under_root));
    let gap = |name: &String| format!("{name} was not analyzed: it is a link, or leads outside the repository");
    let mut remarks = Vec::from_iter(skipped.iter().map(|it| Remark { severity: Severity::Error, message: gap(it) }));
    if sources.count == 0 {
        return match remarks.iter().map(|remark| &remark.message).chain(&sources.fault).next() {
            Some(fault) => bail!("{fault}"),
            None if sources.ignored > 0 => bail!("its ignore rules, or those of the scan, leave out all its source"),
            None => Ok(Answer::Done { content, summary: None }),
        };
    }

    let (least, mut summary) = (options.min_level.map(|it| it.min(options.fail_on.unwrap_or(it))), None);
    let options = Options { sarif: true, output: Some(workplace.join(LOG)), quiet: true, ..options };
    left_out.extend(sources.outside);
    check::run_with(options, Some(root.clone()), left_out, |examined, _| {
        examined.report.remarks.append(&mut remarks);
        summary = Some(Summary::of(&examined.report, least, notes));
        Ok(())
    })?;
    Ok(Answer::Done { content, summary })
}

/// `check` would take a Python environment in the repository for a library, and that can name any folder.
fn shun_own_environment(options: &mut Options) -> Option<String> {
    let is_environment = |name: &&str| ["pyvenv.cfg", "conda-meta"].iter().any(|it| Path::new(name).join(it).exists());
    let own = [".venv", "venv", "env"].into_iter().find(is_environment).filter(|_| !options.no_detect)?;
    options.no_detect = true;
    options.jdk = options.jdk.take().or_else(check::detect::jdk);
    Some(format!("its Python environment {own} was not used"))
}

/// The ignore files and `lombok.config` files that a link takes out of the repository.
fn linked_settings(root: &Path) -> Vec<PathBuf> {
    let entries = WalkBuilder::new(root).standard_filters(false).filter_entry(|it| it.file_name() != ".git").build();
    let links = entries.flatten().filter(|entry| entry.path_is_symlink()).map(|entry| entry.into_path());
    let is_setting = |path: &PathBuf| input::is_ignore_file(path) || path.ends_with(LombokConfig::FILE);
    let mut found = Vec::from_iter(links.filter(|link| is_setting(link) && !scanned::is_inside(root, link)));
    found.sort();
    found
}

/// What `check` is about to read.
struct Sources {
    digest: Key,
    count: usize,
    ignored: usize,
    /// Why something could not be read.
    fault: Option<String>,
    /// The files that a link takes out of the repository.
    outside: Vec<PathBuf>,
}

impl Sources {
    fn of(root: &Path, options: &Options, left_out: &HashSet<PathBuf>) -> Result<Self> {
        let named = options.input.as_deref().unwrap_or(Path::new("."));
        let (real, mut parts) = (input::real(named)?, Vec::new());
        let mut all = Self { digest: Key::of(()), count: 0, ignored: 0, fault: None, outside: Vec::new() };
        let own = Language::of(&real.to_string_lossy()).filter(|_| real.is_file());
        let is_wanted = |&language: &Language| options.language.iter().chain(&own).all(|&only| only == language);
        let languages = Vec::from_iter(Language::ALL.into_iter().filter(is_wanted));
        for input in Input::gather_each(named, &languages, &options.ignore, left_out)? {
            for file in &input.files {
                let place = real.join(&file.under_input);
                let is_outside = real.is_dir() && !scanned::is_inside(root, &place);
                all.outside.extend(is_outside.then_some(place));
                all.count += usize::from(!is_outside);
                parts.push(Key::of((&file.from_root, (!is_outside).then(|| (file.digest(), file.skipped.len())))));
                parts.push(Key::of(format!("{:?}", file.cells)));
            }
            parts.push(Key::of((input.ignored, format!("{:?}", input.remarks))));
            all.ignored += input.ignored;
            let fault = input.remarks.into_iter().find(|remark| remark.severity == Severity::Error);
            all.fault = all.fault.or(fault.map(|remark| remark.message));
        }
        Ok(Self { digest: Key::of(parts), ..all })
    }
}
