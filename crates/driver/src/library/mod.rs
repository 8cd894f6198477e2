//! The libraries that `--library` and `--jdk` name. The front ends ask for a file when they reach it.

mod archive;
mod class_path;
mod environment;
mod image;
mod import_path;
mod ledger;
mod store;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};
use polystat_eo::{Problem, Span, Translation};
use serde::{Deserialize, Serialize};

use crate::input::{self, Input};
use crate::language::{Language, parse_eo};
use crate::options::Options;
use crate::runtime::locked;
pub use class_path::{ClassPath, OpenClassPath};
pub(crate) use environment::is_interpreter;
pub use import_path::{ImportPath, OpenImportPath};
pub use ledger::Ledger;

/// What came of using the libraries, beside their code.
#[derive(Default, Serialize, Deserialize)]
pub struct Journal {
    pub ledger: Ledger,
    remarks: Mutex<BTreeSet<String>>,
}

impl Journal {
    /// Names a file of a library that could not be translated in full.
    pub fn accept(&self, name: &str, problems: &[Problem]) {
        if let Some(Problem { span, message, .. }) = problems.first() {
            let line = if span.is_none() { String::new() } else { format!(":{}", span.start.line) };
            locked(&self.remarks).insert(format!("library file {name}{line}: {message}"));
        }
    }

    pub fn add(&self, other: &Self) {
        self.ledger.add(&other.ledger);
        locked(&self.remarks).extend(other.remarks());
    }

    /// Sorted, since threads make them.
    pub fn remarks(&self) -> Vec<String> {
        locked(&self.remarks).iter().cloned().collect()
    }

    /// A library, or a file of one, that cannot be used costs only itself.
    fn reject(&self, name: impl std::fmt::Display, cause: impl std::fmt::Display) {
        locked(&self.remarks).insert(format!("library {name} was left out: {cause:#}"));
    }
}

pub fn is_jdk(home: &Path) -> bool {
    image::classes_of(home).is_ok()
}

/// Libraries in EO are read whole: it has no rule that ties an object's name to its file.
pub fn eo_programs(options: &Options, journal: &Journal) -> Result<Vec<(String, Translation)>> {
    let mut programs = Vec::new();
    for path in expand(&options.libraries, journal)? {
        let entries = ignore::WalkBuilder::new(&path).standard_filters(false).build().flatten();
        entries.for_each(|entry| _ = journal.ledger.note(entry.path()));
        let read = Input::read(&path, Language::Eo, &[]).inspect_err(|error| journal.reject(path.display(), error));
        for file in read.unwrap_or_default().files {
            let failed = file.failure.map(|cause| Translation::failed(Problem::error(Span::NONE, cause)));
            programs.push((
                file.name,
                failed.unwrap_or_else(|| parse_eo(&file.source, options.dialect.unwrap_or_default())),
            ));
        }
    }
    Ok(programs)
}

/// The folders and files that the values of `--library` stand for, in their order.
///
/// A path that does not exist is an error, unless it is one of many in a class path: build tools list folders there
/// that they have not made.
pub(crate) fn expand(values: &[PathBuf], journal: &Journal) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for value in values {
        let listed: Vec<PathBuf> = if is_list(value) {
            journal.ledger.note(value);
            let text =
                input::read_text(value).with_context(|| format!("cannot read the library {}", value.display()))?;
            text.lines().flat_map(|line| std::env::split_paths(line.trim())).collect()
        } else if value.exists() {
            vec![value.clone()]
        } else {
            std::env::split_paths(value).collect()
        };
        let listed = listed.iter().filter(|path| !path.as_os_str().is_empty());
        let listed = listed.map(|path| {
            if path.ends_with("*") { Path::new(".").join(path.parent().unwrap_or(path)) } else { path.clone() }
        });
        let (found, missing): (Vec<PathBuf>, Vec<PathBuf>) = listed.partition(|path| path.exists());
        if found.is_empty() && !missing.is_empty() {
            let cause = if is_list(value) {
                "it is no archive, and lists no path that exists"
            } else {
                "there is no such file or folder"
            };
            bail!("cannot use the library {}: {cause}", value.display());
        }
        for path in missing {
            journal.ledger.note(&path);
            journal.reject(path.display(), "there is no such file or folder");
        }
        paths.extend(found);
    }
    Ok(paths)
}

/// A path, and if it is a folder, the archives with that extension under it.
pub(crate) fn with_archives(path: PathBuf, extension: &str) -> Vec<PathBuf> {
    let mut walk = ignore::WalkBuilder::new(&path);
    let entries = walk.standard_filters(false).sort_by_file_name(Ord::cmp).build().flatten().skip(1);
    let archives =
        entries.map(ignore::DirEntry::into_path).filter(|it| it.extension().is_some_and(|it| it == extension));
    [path.clone()].into_iter().chain(archives).collect()
}

/// Whether a file holds a class path, as Maven's `dependency:build-classpath` writes one.
fn is_list(path: &Path) -> bool {
    let is_code = path
        .extension()
        .is_some_and(|it| ["class", "eo", "java", "py", "pyi", "xmir"].iter().any(|known| it == *known));
    path.is_file() && !is_code && !archive::is_archive(path) && !environment::is_interpreter(path)
}
