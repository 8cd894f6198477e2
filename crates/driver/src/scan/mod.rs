//! `polystat scan`: checks each repository of a list in a process of its own, and ranks them on one page.

mod address;
mod attempt;
mod fetch;
mod folder;
mod limits;
mod list;
mod settings;
mod unpack;
mod worker;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant, SystemTime};
use std::{env, io};

use anyhow::{Result, bail};
use polystat_finding::Level;
use polystat_report::ranking::{self, Outcome};
use polystat_report::text::printable;

use crate::analyze::Verdict;
use crate::options::Options;
use crate::terminal;
use attempt::{Attempt, Ends};
use folder::{Folder, Record};
use list::Repository;
pub use list::Shard;

/// The page is made from all the records, which takes a while if there are thousands.
const INDEX_INTERVAL: Duration = Duration::from_secs(10);

/// The help of the flag of the same name explains each field.
pub struct Request {
    pub list: PathBuf,
    pub out: PathBuf,
    pub shard: Option<Shard>,
    pub merge: Option<Vec<PathBuf>>,
    pub time_limit: Option<Duration>,
    pub timeout: Duration,
    /// In MiB.
    pub memory_limit: u64,
    pub fail_on: Option<Level>,
    pub quiet: bool,
    /// The command that makes this same request again, which is how a worker is started.
    pub again: fn() -> io::Result<Command>,
}

/// `given` has the ids of the flags that were given, which win over any config file.
pub fn run(request: &Request, flags: Options, given: &[&str]) -> Result<Verdict> {
    let options = settings::resolve(flags, given)?;
    if let Some(workplace) = env::var_os(worker::VARIABLE) {
        return worker::run(Path::new(&workplace), options, given).map(|()| Verdict::Passed);
    }
    let (all, folder) = (list::read(&request.list)?, Folder(&request.out));
    if request.out.exists() && !request.out.is_dir() {
        bail!("cannot write to {}: it is not a folder", request.out.display());
    }
    let is_ours = |position: usize| request.shard.is_none_or(|shard| shard.has(position));
    let settings = request.merge.is_none().then(|| settings::digest(&options)).transpose()?;
    // A folder that cannot take the page is found out before the long work.
    folder.write_index(&all, settings.as_deref())?;
    if let stale @ [_, ..] = &folder.prune(&all)?[..] {
        terminal::say(Level::Note, &format!("removed the results of what is no longer listed: {}", stale.join(", ")));
    }
    let mut faults = Vec::new();
    if let Some(settings) = &settings {
        limits::Workplace::sweep();
        // From here, so that a slow start does not use up every run.
        let end = request.time_limit.map(|limit| Instant::now() + limit);
        let scan = Scan { request, folder: &folder, settings, all: &all, end };
        faults = scan.work(all.iter().enumerate().filter(|(position, _)| is_ours(*position)).map(|(_, it)| it))?;
    }
    request.merge.iter().flatten().try_for_each(|other| folder.merge(&Folder(other), &all))?;

    let rows = folder.write_index(&all, settings.as_deref())?;
    let rows = Vec::from_iter(rows.into_iter().enumerate().filter(|(position, _)| is_ours(*position)).map(|it| it.1));
    let mut has_failed = false;
    for row in &rows {
        match &row.outcome {
            Outcome::Failed(cause) => terminal::say(Level::Error, &format!("{} was not analyzed: {cause}", row.source)),
            Outcome::Waiting if request.merge.is_some() => {
                terminal::say(Level::Error, &format!("{} has a result in none of the folders", row.source));
            }
            Outcome::Analyzed(it) if it.files == 0 || request.fail_on.is_some_and(|level| it.reaches(level)) => {}
            _ => continue,
        }
        has_failed = true;
    }
    if !request.quiet {
        terminal::print(format!("\n{}\nThe ranking is in {}\n", ranking::totals(&rows), folder.index().display()))?;
    }
    if !faults.is_empty() {
        bail!(faults.join("\n"));
    }
    Ok(if has_failed { Verdict::Failed } else { Verdict::Passed })
}

struct Scan<'a> {
    request: &'a Request,
    folder: &'a Folder<'a>,
    settings: &'a str,
    all: &'a [Repository],
    end: Option<Instant>,
}

impl Scan<'_> {
    /// Visits those first that have waited longest. Gives what could not be written, which costs only its repository.
    fn work<'a>(&self, ours: impl Iterator<Item = &'a Repository>) -> Result<Vec<String>> {
        let mut queue = Vec::from_iter(ours.map(|repository| (repository, self.folder.record(repository))));
        queue.sort_by_key(|(_, record)| record.visited);
        // Another machine's clock may have been ahead.
        let mut clock = queue.last().map_or(0, |(_, record)| record.visited);
        let (count, mut faults, mut indexed, mut is_first) = (queue.len(), Vec::new(), Instant::now(), true);
        for (done, (repository, record)) in queue.into_iter().enumerate() {
            let started = Instant::now();
            clock = (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64).max(clock + 1);
            let said = match self.end.is_some_and(|end| started >= end) {
                true => Ok(None),
                false => self.visit(repository, record, clock, &mut is_first),
            };
            let said = said.unwrap_or_else(|error| {
                faults.push(format!("{error:#}"));
                Some("its result could not be written".into())
            });
            let Some(said) = said else {
                let left = count - done;
                terminal::say(Level::Note, &format!("the time is up with {left} of {count} left for the next run"));
                break;
            };
            if !self.request.quiet {
                let (name, seconds) = (&repository.name, started.elapsed().as_secs_f64());
                let lines = Vec::from_iter(said.lines().map(printable)).join("\n    ");
                terminal::print(format!("[{}/{count}] {name} ({seconds:.1} s): {lines}\n", done + 1))?;
            }
            if indexed.elapsed() > INDEX_INTERVAL {
                self.folder.write_index(self.all, Some(self.settings))?;
                indexed = Instant::now();
            }
        }
        Ok(faults)
    }

    /// Gives what to tell the user, unless the time was up. `is_first` holds until a repository has needed work.
    fn visit(&self, repository: &Repository, old: Record, now: u64, is_first: &mut bool) -> Result<Option<String>> {
        // Noted first, so that a repository that takes the whole machine down is not the next run's first as well.
        let record = Record { visited: now, ..old.clone() };
        self.folder.note(repository, &record)?;
        let known = Some(old.revision.as_str()).filter(|it| !it.is_empty() && old.settings == self.settings);
        // Or else a repository that takes longer than the limit would never be done.
        let ends = Ends { fetching: self.end, analyzing: self.end.filter(|_| !*is_first) };
        match attempt::run(repository, known, self.request, ends)? {
            Attempt::Unchanged => Ok(Some(format!("unchanged, {}", record.outcome))),
            // It has had a whole run, and must not hold up the next.
            Attempt::CutShort if *is_first => Ok(None),
            Attempt::CutShort => self.folder.note(repository, &old).map(|()| None),
            Attempt::Finished { outcome, revision, log } => {
                *is_first = false;
                let mut record = Record { outcome, revision, settings: self.settings.into(), ..record };
                self.folder.save(repository, &mut record, log)?;
                let notes = record.outcome.notes().iter().map(|note| format!("\n{note}"));
                Ok(Some(record.outcome.to_string() + &String::from_iter(notes)))
            }
        }
    }
}
