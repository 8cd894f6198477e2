//! The outcome of a run, which every format renders.

use std::collections::HashMap;
use std::ops::Index;

use polystat_eo::{FileId, Severity};
use polystat_finding::{Finding, IdleEntry, Level, Location, Notice, RuleText};

use crate::text::{counted, level_name};
use crate::{Fingerprint, Region, SourceFile, Unseen};

pub struct Report {
    /// `files[i]` has `FileId(i)`.
    pub files: Vec<SourceFile>,
    /// The rules that ran, each with the level that it has in this run.
    pub rules: Vec<(&'static RuleText, Level)>,
    /// Sorted by location.
    pub entries: Vec<Entry>,
    /// Sorted by file.
    pub notices: Vec<Notice>,
    pub remarks: Vec<Remark>,
    pub unseen: Unseen,
    pub idle_entries: Vec<IdleEntry>,
    /// The name of what was analyzed.
    pub project: String,
    /// The lowest level that is listed, if that was chosen.
    pub least: Option<Level>,
    /// It holds only what is new since some commit.
    pub is_since: bool,
    /// A phrase for each kind of finding that is only counted.
    pub left_out: Vec<String>,
    /// Where the tests of the findings were written, if they were.
    pub tests_folder: Option<String>,
}

/// A finding, and what the team has said about it.
pub struct Entry {
    pub finding: Finding,
    pub fingerprint: Fingerprint,
    /// Counts the findings of one cause, from 1.
    pub occurrence: usize,
    pub suppression: Option<Suppression>,
    /// Absent when the run has no baseline.
    pub novelty: Option<Novelty>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suppression {
    pub kind: SuppressionKind,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SuppressionKind {
    Comment,
    Baseline,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Novelty {
    New,
    Known,
}

/// A gap in the analysis that belongs to no source file, such as a folder that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub severity: Severity,
    pub message: String,
}

impl Entry {
    /// Whether it asks for attention: it is neither suppressed nor in the baseline.
    pub fn is_active(&self) -> bool {
        self.suppression.is_none() && self.novelty != Some(Novelty::Known)
    }
}

impl Report {
    pub fn new(files: Vec<SourceFile>, rules: Vec<(&'static RuleText, Level)>, mut findings: Vec<Finding>) -> Self {
        findings.sort_by(|a, b| (a.location, &a.rule).cmp(&(b.location, &b.rule)));
        let mut seen = HashMap::new();
        let entry = |finding: Finding| {
            let fingerprint = Fingerprint::new(&finding, &files[finding.location.file.0 as usize]);
            let occurrence = *seen.entry(fingerprint.cause.clone()).and_modify(|count| *count += 1).or_insert(1);
            Entry { finding, fingerprint, occurrence, suppression: None, novelty: None }
        };
        let entries = findings.into_iter().map(entry).collect();
        Self {
            files,
            rules,
            entries,
            notices: Vec::new(),
            remarks: Vec::new(),
            unseen: Unseen::default(),
            idle_entries: Vec::new(),
            project: String::new(),
            least: None,
            is_since: false,
            left_out: Vec::new(),
            tests_folder: None,
        }
    }

    pub fn add_notices(&mut self, notices: impl IntoIterator<Item = Notice>) {
        self.notices.extend(notices);
        self.notices.sort_by(|a, b| {
            (a.file, a.problem.span, &a.problem.message).cmp(&(b.file, b.problem.span, &b.problem.message))
        });
        self.notices.dedup();
    }

    /// Adds the report on the files of another language.
    pub fn append(&mut self, mut other: Self) {
        let offset = self.files.len() as u32;
        // An entry may be meant for one language alone.
        other.idle_entries.retain(|entry| offset == 0 || self.idle_entries.iter().any(|own| own.entry == entry.entry));
        self.idle_entries = std::mem::take(&mut other.idle_entries);
        other.renumber(|file| FileId(file.0 + offset));
        self.files.append(&mut other.files);
        self.entries.append(&mut other.entries);
        self.notices.append(&mut other.notices);
        self.remarks.append(&mut other.remarks);
        self.remarks.sort();
        self.remarks.dedup();
        self.unseen.append(other.unseen);
    }

    /// Forgets some files that were not analyzed, given in order. No finding can lie in them.
    pub fn remove_files(&mut self, removed: &[FileId]) {
        let is_kept = |file: FileId| removed.binary_search(&file).is_err();
        self.notices.retain(|notice| is_kept(notice.file));
        let mut ids = self.file_ids();
        self.files.retain(|_| ids.next().is_some_and(is_kept));
        self.renumber(|file| FileId(file.0 - removed.partition_point(|&other| other < file) as u32));
    }

    fn renumber(&mut self, new: impl Fn(FileId) -> FileId) {
        let findings = self.entries.iter_mut().map(|entry| &mut entry.finding);
        let places =
            findings.flat_map(|it| it.trace.iter_mut().map(|step| &mut step.location).chain([&mut it.location]));
        let files = places.map(|place| &mut place.file).chain(self.notices.iter_mut().map(|notice| &mut notice.file));
        files.chain(self.unseen.bases.iter_mut().map(|(file, _)| file)).for_each(|file| *file = new(*file));
    }

    /// Drops the entries that `is_out` picks, and gives how many of them were active.
    pub fn drop_entries(&mut self, is_out: impl Fn(&Entry) -> bool) -> usize {
        self.entries.extract_if(.., |entry| is_out(entry)).filter(Entry::is_active).count()
    }

    /// Only counts the findings below a level.
    pub fn list_from(&mut self, least: Level) {
        self.least = Some(least);
        for level in [Level::Warning, Level::Note].into_iter().filter(|&level| level < least) {
            let (count, name) = (self.drop_entries(|entry| entry.finding.level == level), level_name(level));
            self.left_out
                .extend((count > 0).then(|| format!("{} not listed (--min-level {name})", counted(count, name))));
        }
    }

    /// Whether some file or folder could not be analyzed.
    pub fn is_incomplete(&self) -> bool {
        self.analyzed().count() < self.files.len() || self.remarks.iter().any(|it| it.severity == Severity::Error)
    }

    /// The gaps that belong to no one file.
    pub(crate) fn about_run(&self) -> Vec<(Level, String)> {
        let remarks = self.remarks.iter().map(|remark| (level_of(remark.severity), remark.message.clone()));
        remarks.chain(self.unseen.messages()).collect()
    }

    pub fn active(&self) -> impl Iterator<Item = &Finding> {
        self.entries.iter().filter(|entry| entry.is_active()).map(|entry| &entry.finding)
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn entries_in(&self, file: FileId) -> &[Entry] {
        run_of(&self.entries, file, |entry| entry.finding.location.file)
    }

    pub fn notices_in(&self, file: FileId) -> &[Notice] {
        run_of(&self.notices, file, |notice| notice.file)
    }

    pub fn is_analyzed(&self, file: FileId) -> bool {
        self.notices_in(file).iter().all(|notice| notice.problem.severity != Severity::Error)
    }

    pub fn analyzed(&self) -> impl Iterator<Item = &SourceFile> {
        self.file_ids().filter(|&file| self.is_analyzed(file)).map(|file| &self[file])
    }

    pub fn region(&self, location: Location) -> Region {
        self[location.file].region(location.span)
    }

    /// `path:line:column`, or the path alone where there is no span. A notebook has `path:cell 3:line:column`.
    pub fn place(&self, location: Location) -> String {
        let name = &self[location.file].name;
        if location.span.is_none() {
            return name.clone();
        }
        let region = self.region(location);
        let (holder, line) = self[location.file].holder(region.start_line);
        format!("{holder}:{line}:{}", region.start_column)
    }
}

impl Index<FileId> for Report {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}

fn run_of<T>(sorted: &[T], file: FileId, file_of: fn(&T) -> FileId) -> &[T] {
    &sorted[sorted.partition_point(|item| file_of(item) < file)..sorted.partition_point(|item| file_of(item) <= file)]
}

pub(crate) fn level_of(severity: Severity) -> Level {
    match severity {
        Severity::Error => Level::Error,
        Severity::Warning => Level::Warning,
    }
}

pub(crate) fn location_of(notice: &Notice) -> Location {
    Location { file: notice.file, span: notice.problem.span }
}
