//! `polystat reproduce`: writes the tests of a project's errors and warnings, and runs them if asked to.

mod java;
mod python;
mod trial;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use polystat_finding::{Level, Reproducer, Test};
use polystat_report::Entry;

use crate::analyze::Verdict;
use crate::check::{self, Examined};
use crate::language::Language;
use crate::options::Options;
use crate::output::store;
use crate::progress::Progress;
use trial::{Bench, Subject};

/// No config file has a say in these: `run` runs the user's code.
pub struct Request {
    pub out: PathBuf,
    pub run: bool,
    /// For each test.
    pub time_limit: Duration,
}

/// `home` is the folder in which the config file was found.
pub fn run(mut options: Options, home: Option<PathBuf>, request: &Request) -> Result<Verdict> {
    if request.out.exists() && !request.out.is_dir() {
        bail!("cannot write to {}: it is not a folder", request.out.display());
    }
    options.wants_tests = true;
    // They would be taken for calls that the program makes.
    let earlier = request.out.canonicalize().map(|out| store::written(&out)).unwrap_or_default();
    check::run_with(options, home, earlier.into_iter().collect(), |examined, progress| {
        for entry in examined.report.entries.iter_mut().filter(|entry| !is_wanted(entry)) {
            entry.finding.reproducer = None;
        }
        let written = write(&request.out, examined);
        if request.run && written.is_ok() {
            run_all(examined, request.time_limit, progress)?;
        }
        written
    })
}

fn is_wanted(entry: &Entry) -> bool {
    entry.is_active() && entry.finding.level > Level::Note
}

fn test_of(entry: &Entry) -> Option<&Test> {
    entry.finding.reproducer.as_ref()?.test.as_ref().ok()
}

fn write(out: &Path, examined: &mut Examined) -> Result<()> {
    let tests = Vec::from_iter(examined.report.entries.iter().filter_map(test_of));
    let paths = Vec::from_iter(tests.iter().map(|test| PathBuf::from(&test.path)));
    let occupied = store::replace_all(out, &paths, |index| tests[index].text.clone().into_bytes())?;
    for Reproducer { test, .. } in examined.report.entries.iter_mut().filter_map(|it| it.finding.reproducer.as_mut()) {
        if test.as_ref().is_ok_and(|test| occupied.contains(&out.join(&test.path))) {
            *test = Err("a file of yours has the test's name".to_owned());
        }
    }
    examined.report.tests_folder = Some(out.to_string_lossy().trim_end_matches('/').to_owned());
    store::describe_occupied(&occupied).map_or(Ok(()), |message| bail!(message))
}

fn run_all(examined: &mut Examined, limit: Duration, progress: &mut Progress) -> Result<()> {
    let Examined { report, files, options } = examined;
    let mut trials = Vec::new();
    for (language, options) in &*options {
        let is_ours = |file: usize| Language::of(&files[file].source.path) == Some(*language);
        let tests = report.entries.iter().enumerate().filter(|(_, it)| is_ours(it.finding.location.file.0 as usize));
        let (places, tests): (Vec<usize>, Vec<&Test>) = tests.filter_map(|(at, it)| Some((at, test_of(it)?))).unzip();
        let sources = (0..files.len()).filter(|&file| is_ours(file));
        let sources = sources.map(|file| (&*files[file].source.path, report.files[file].text())).collect();
        let subject = Subject { options, sources };
        let bench: Box<dyn Bench> = match language {
            _ if tests.is_empty() => continue,
            Language::Java => Box::new(progress.phase("compiling", || java::Compiled::new(&subject, &tests))?),
            _ => Box::new(python::Interpreter::new(&subject)?),
        };
        let own = progress.steps("running", tests.len(), |bar| trial::hold_all(&*bench, &tests, limit, bar));
        trials.extend(places.into_iter().zip(own));
    }
    for (place, trial) in trials {
        report.entries[place].finding.reproducer.iter_mut().for_each(|it| it.trial = Some(trial.clone()));
    }
    for Reproducer { test, trial } in report.entries.iter_mut().filter_map(|it| it.finding.reproducer.as_mut()) {
        test.as_ref().err().into_iter().for_each(|cause| *trial = Some(trial::not_run(format!("no test: {cause}"))));
    }
    Ok(())
}
