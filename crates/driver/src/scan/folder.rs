//! The output folder. A repository's files are its own alone, so shards can share a folder or be copied into one.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use polystat_report::ranking::{self, Outcome, Row};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::list::Repository;
use crate::output::sealed;
use crate::output::store::{self, Share};

/// Not hidden, since CI systems leave hidden files out of an artifact.
const STATUS: &str = "status";
const INDEX: &str = "index.html";

/// What is known of a repository. One that cannot be read counts as none.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Record {
    pub source: String,
    /// When a run last turned to it, in microseconds since 1970.
    pub visited: u64,
    pub outcome: Outcome,
    /// The commit, or the digest of the content, and the digest of the settings, that the outcome is for.
    pub revision: String,
    pub settings: String,
    /// The hash of its log, which a kill may have kept from being written along with this.
    pub log: Option<String>,
}

pub struct Folder<'a>(pub &'a Path);

fn log_path(name: &str) -> PathBuf {
    format!("{name}.sarif").into()
}

fn record_path(name: &str) -> PathBuf {
    Path::new(STATUS).join(format!("{name}.json"))
}

fn hash(log: &[u8]) -> String {
    format!("{:032x}", xxh3_128(log))
}

fn refuse(occupied: &[PathBuf]) -> Result<()> {
    store::describe_occupied(occupied).map_or(Ok(()), |message| bail!(message))
}

impl Folder<'_> {
    fn share(&self, name: &str) -> Share<'_> {
        Share { folder: self.0, manifest: record_path(name).with_extension("files") }
    }

    fn any_record(&self, name: &str) -> Option<Record> {
        serde_json::from_slice(&fs::read(self.0.join(record_path(name))).ok()?).ok()
    }

    /// A record whose log is lost or changed has no outcome.
    pub fn record(&self, repository: &Repository) -> Record {
        let blank = Record { source: repository.source.clone(), ..Record::default() };
        match self.any_record(&repository.name).filter(|record| record.source == repository.source) {
            Some(it) if it.log.is_some() && it.log != self.log(repository).as_deref().map(hash) => {
                Record { visited: it.visited, ..blank }
            }
            record => record.unwrap_or(blank),
        }
    }

    fn log(&self, repository: &Repository) -> Option<Vec<u8>> {
        fs::read(self.0.join(log_path(&repository.name))).ok()
    }

    /// Writes the record alone.
    pub fn note(&self, repository: &Repository, record: &Record) -> Result<()> {
        let (name, json) = (&repository.name, serde_json::to_vec_pretty(record)?);
        refuse(&self.share(name).add_all(&[record_path(name)], |_| json.clone())?)
    }

    /// Writes the record and the log. With no log, an earlier one is removed: it would pass for today's.
    pub fn save(&self, repository: &Repository, record: &mut Record, log: Option<Vec<u8>>) -> Result<()> {
        record.log = log.as_deref().map(hash);
        let (name, mut contents) = (&repository.name, vec![serde_json::to_vec_pretty(record)?]);
        contents.extend(log);
        let paths = [record_path(name), log_path(name)];
        refuse(&self.share(name).replace_all(&paths[..contents.len()], |index| contents[index].clone())?)
    }

    /// Takes over each result that another folder has a later one of.
    pub fn merge(&self, other: &Folder, all: &[Repository]) -> Result<()> {
        if !other.0.join(INDEX).is_file() && !other.0.join(STATUS).is_dir() {
            bail!("cannot merge {}: no scan has written there", other.0.display());
        }
        for repository in all {
            let (own, mut theirs) = (self.record(repository), other.record(repository));
            let rank = |record: &Record| (record.outcome != Outcome::Waiting, record.visited);
            if rank(&theirs) > rank(&own) {
                let log = theirs.log.as_ref().and_then(|_| other.log(repository));
                self.save(repository, &mut theirs, log)?;
            }
        }
        Ok(())
    }

    /// Removes what was written for repositories that are no longer in the list. Gives their names.
    pub fn prune(&self, all: &[Repository]) -> Result<Vec<String>> {
        let listed = HashSet::<&str>::from_iter(all.iter().map(|it| it.name.as_str()));
        let entries = fs::read_dir(self.0.join(STATUS)).into_iter().flatten().flatten();
        let names = entries.filter_map(|it| Some(it.file_name().to_str()?.strip_suffix(".files")?.to_owned()));
        let mut stale = Vec::from_iter(names.filter(|it| !listed.contains(&**it) && self.any_record(it).is_some()));
        stale.sort();
        stale.iter().try_for_each(|name| self.share(name).dissolve())?;
        Ok(stale)
    }

    pub fn index(&self) -> PathBuf {
        self.0.join(INDEX)
    }

    /// Writes the page of the whole list, and gives its rows. Results for other `settings` are marked.
    pub fn write_index(&self, all: &[Repository], settings: Option<&str>) -> Result<Vec<Row>> {
        // Of shards that end together, the one that writes last has then seen the results of all.
        let _turn = File::open(self.0).inspect(|folder| _ = folder.lock());
        let row = |repository: &Repository| {
            let record = self.record(repository);
            Row {
                name: repository.name.clone(),
                source: record.source,
                commit: Some(record.revision).filter(|it| it.len() >= 40),
                log: record.log.map(|_| log_path(&repository.name).display().to_string()),
                is_outdated: settings.is_some_and(|settings| settings != record.settings),
                outcome: record.outcome,
            }
        };
        let rows = Vec::from_iter(all.iter().map(row));
        sealed::write(&self.index(), &ranking::page(&rows))?;
        Ok(rows)
    }
}
