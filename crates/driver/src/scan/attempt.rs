//! Takes one repository through git and a worker, within its limits.

use std::fs;
use std::time::Instant;

use anyhow::{Context, Result};
use polystat_external::process::{self, Failure};
use polystat_report::ranking::Outcome;

use super::Request;
use super::fetch::Remote;
use super::limits::{self, Workplace};
use super::list::{Place, Repository};
use super::worker::{self, Answer, Job};

pub enum Attempt {
    Unchanged,
    Finished {
        outcome: Outcome,
        revision: String,
        log: Option<Vec<u8>>,
    },
    /// The time of the whole run was up.
    CutShort,
}

/// When the run's time is up, for fetching and for analyzing.
#[derive(Clone, Copy)]
pub struct Ends {
    pub fetching: Option<Instant>,
    pub analyzing: Option<Instant>,
}

fn failed(cause: String) -> Attempt {
    Attempt::Finished { outcome: Outcome::Failed(cause), revision: String::new(), log: None }
}

/// `known` is the revision that needs no new log. An error is the machine's fault, and not the repository's.
pub fn run(repository: &Repository, known: Option<&str>, request: &Request, ends: Ends) -> Result<Attempt> {
    let (workplace, own_end) = (Workplace::new()?, Instant::now() + request.timeout);
    let files = workplace.path().join(worker::FILES);
    fs::create_dir(&files)?;
    let deadline = |end: Option<Instant>| end.unwrap_or(own_end).min(own_end);
    let stopped = |what: &str| match Instant::now() < own_end {
        true => Attempt::CutShort,
        false => failed(format!("{what} did not end within {} s (--timeout)", request.timeout.as_secs())),
    };
    let most_bytes = request.memory_limit.saturating_mul(1 << 20);
    let (mut job, mut commit) = (Job { path: None, known: None, most_bytes }, None);
    match &repository.place {
        Place::Disk(path) => (job.path, job.known) = (Some(path.into()), known.map(str::to_owned)),
        Place::Git(address) => {
            let remote = Remote { address, folder: &files, deadline: deadline(ends.fetching), most_bytes };
            let fetched = match remote.head() {
                Ok(None) => return Ok(failed("it has no commit on its default branch".into())),
                Ok(head) if head.as_deref() == known => return Ok(Attempt::Unchanged),
                Ok(Some(head)) => remote.check_out(&head),
                Err(failure) => Err(failure),
            };
            match fetched {
                Ok(fetched) => commit = Some(fetched),
                Err(Failure::TimedOut(_)) => return Ok(stopped("fetching it")),
                Err(Failure::Crashed(status, said)) if status.code().is_some() && !said.0.trim().is_empty() => {
                    return Ok(failed(format!("git cannot fetch it{said}")));
                }
                Err(failure) => return Ok(failed(format!("git {failure}"))),
            }
        }
    }

    fs::write(workplace.path().join(worker::JOB), serde_json::to_vec(&job)?)?;
    let mut command = (request.again)().context("cannot find the running program")?;
    // A partial clone on disk would fetch what it lacks, by a program that its own config names.
    command.env(worker::VARIABLE, workplace.path()).env("GIT_NO_LAZY_FETCH", "1").env("GIT_ALLOW_PROTOCOL", "");
    limits::fix_search_paths(&mut command);
    let left = deadline(ends.analyzing).saturating_duration_since(Instant::now());
    let read = |name| fs::read(workplace.path().join(name)).context("cannot read the result of a worker");
    Ok(match process::run(command, left) {
        Ok(_) => match serde_json::from_slice(&read(worker::ANSWER)?)? {
            Answer::Unchanged => Attempt::Unchanged,
            Answer::Failed(cause) => failed(cause),
            Answer::Done { content, summary } => Attempt::Finished {
                log: summary.is_some().then(|| read(worker::LOG)).transpose()?,
                outcome: summary.map_or(Outcome::NoSource, Outcome::Analyzed),
                revision: commit.unwrap_or(content),
            },
        },
        Err(Failure::TimedOut(_)) => stopped("its analysis"),
        Err(Failure::Crashed(status, _)) if status.code() == Some(limits::OUT_OF_MEMORY) => {
            failed(format!("its analysis needs more than {} MiB of memory (--memory-limit)", request.memory_limit))
        }
        Err(Failure::Crashed(status, said)) if status.code().is_none() => {
            failed(format!("its analysis was killed ({status}), perhaps for lack of memory{said}"))
        }
        Err(failure) => failed(format!("its analysis {failure}")),
    })
}
