//! Walks a folder.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use anyhow::anyhow;
use ignore::{DirEntry, WalkBuilder, WalkState};
use polystat_eo::Severity;
use polystat_report::Remark;
use rayon::iter::Either;
use rayon::prelude::*;

use super::{Input, Patterns, Place, read_source};
use crate::git;
use crate::language::Language;

/// Folders of tools and of other people's code. None of these names can be a package's.
const NEVER_SOURCE: &[&str] =
    &[".git", ".hg", ".svn", ".eggs", ".ipynb_checkpoints", ".nox", ".tox", ".venv", "node_modules"];

/// How many entries of ignored folders are looked at to count the source files among them.
const MOST_IGNORED_ENTRIES: usize = 200_000;

/// More threads than these only wait for the file system.
const MOST_WALKERS: usize = 8;

pub fn is_ignore_file(path: &Path) -> bool {
    path.ends_with(".gitignore") || path.ends_with(".ignore")
}

/// An input for each language, from one walk.
pub fn read(folder: &Path, languages: &[Language], ignored: &Patterns, left_out: &HashSet<PathBuf>) -> Vec<Input> {
    let place = Place::of(folder);
    // The others are links, and what is no regular file.
    let (mut paths, mut others, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
    let is_wanted = |path: &Path| language_of(path).is_some_and(|language| languages.contains(&language));
    // The walker reads all the ignore files or none.
    let reads_ignore_files = !left_out.iter().any(|path| is_ignore_file(path));
    let mut folders = HashSet::new();
    for entry in walk(folder, &place, ignored, reads_ignore_files) {
        match entry {
            Err(error) => remarks.push(Remark { severity: Severity::Error, message: format!("cannot read {error}") }),
            Ok(entry) if entry.depth() == 0 || is_dir(&entry) => {
                folders.insert(entry.into_path().into_os_string());
            }
            Ok(entry) if entry.path_is_symlink() && entry.path().is_dir() => remarks.extend(linked(&entry, folder)),
            Ok(entry) if !is_wanted(entry.path()) => {}
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => paths.push(entry.into_path()),
            Ok(entry) => others.push(entry.into_path()),
        }
    }
    // What `.gitignore` names is still part of the project if git tracks it.
    let tracked = if place.in_repository { git::tracked_but_ignored(folder) } else { Vec::new() };
    let is_source = |under: &&PathBuf| {
        is_wanted(under)
            && !under.iter().any(|part| NEVER_SOURCE.iter().any(|name| part == *name))
            && !is_ignored(under, &place, ignored, false)
    };
    let tracked = tracked.iter().filter(is_source).map(|under| folder.join(under));
    paths.extend(tracked.filter(|path| path.symlink_metadata().is_ok_and(|it| it.is_file())));
    paths.par_sort();
    others.sort();
    paths.dedup();
    let found = Vec::from_iter(paths.iter().chain(&others).filter_map(|path| language_of(path)));
    let real_folder = folder.canonicalize().unwrap_or_default();
    let repeats = |link: &PathBuf| {
        let target = link.canonicalize().unwrap_or_default();
        target.strip_prefix(&real_folder).is_ok_and(|under| paths.binary_search(&folder.join(under)).is_ok())
    };
    others.retain(|link| !repeats(link));
    let read = |path: &PathBuf, language| {
        // Opening a pipe would wait for ever.
        let special =
            others.binary_search(path).is_ok() && fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
        let text = if special { Err(anyhow!("it is not a regular file")) } else { read_source(path, language) };
        place.file(path.strip_prefix(folder).unwrap_or(path).into(), text)
    };
    let read_all = |&language: &Language| {
        let own = paths.par_iter().chain(&others).filter(|path| language_of(path) == Some(language));
        own.map(|path| read(path, language)).collect()
    };
    let (files, (all, may_ignore_more)) =
        rayon::join(|| Vec::from_iter(languages.iter().map(read_all)), || unfiltered(&folders));
    let input = |(files, language)| {
        let [all, found] = [&all, &found].map(|list| list.iter().filter(|&it| it == language).count());
        Input {
            files,
            remarks: remarks.clone(),
            ignored: all.saturating_sub(found),
            may_ignore_more,
            from_stdin: false,
        }
    };
    files.into_iter().zip(languages).map(input).collect()
}

fn language_of(path: &Path) -> Option<Language> {
    Language::of(&path.file_name()?.to_string_lossy())
}

/// The language of each source file in and under the folders that were `walked`, whatever ignore rules say, and whether
/// the count was given up.
fn unfiltered(walked: &HashSet<OsString>) -> (Vec<Language>, bool) {
    let list = |folder: &OsString| {
        let language_or_folder = |entry: fs::DirEntry| match entry.file_type().ok()?.is_dir() {
            true => Some(entry.path())
                .filter(|path| !walked.contains(path.as_os_str()) && !is_foreign(path))
                .map(Either::Right),
            false => Language::of(&entry.file_name().to_string_lossy()).map(Either::Left),
        };
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(language_or_folder)
    };
    let (mut languages, mut hidden): (Vec<_>, Vec<_>) = walked.par_iter().flat_map_iter(list).partition_map(|it| it);
    hidden.sort();
    let mut walk = WalkBuilder::from_iter(hidden);
    let mut entries = walk.standard_filters(false).filter_entry(|it| !(is_dir(it) && is_foreign(it.path()))).build();
    let language = |entry: DirEntry| language_of(entry.path()).filter(|_| !is_dir(&entry));
    languages.extend(entries.by_ref().take(MOST_IGNORED_ENTRIES).flatten().filter_map(language));
    (languages, entries.next().is_some())
}

fn is_foreign(folder: &Path) -> bool {
    folder.file_name().is_some_and(|own| NEVER_SOURCE.iter().any(|name| own == *name))
        || folder.join("pyvenv.cfg").exists()
}

/// In no order.
fn walk(
    folder: &Path,
    place: &Place,
    ignored: &Patterns,
    reads_ignore_files: bool,
) -> mpsc::IntoIter<Result<DirEntry, ignore::Error>> {
    let mut builder = WalkBuilder::new(folder);
    // Inside a repository, requiring git keeps the .gitignore files above its root from applying.
    builder.standard_filters(reads_ignore_files).hidden(false).require_git(place.in_repository);
    let (folder, place, ignored) = (folder.to_owned(), place.clone(), ignored.clone());
    builder.filter_entry(move |entry| {
        let under = entry.path().strip_prefix(&folder).unwrap_or(entry.path());
        !((is_dir(entry) && is_foreign(entry.path()))
            || is_ignored(under, &place, &ignored, is_dir(entry) || entry.path_is_symlink()))
    });
    let (sender, entries) = mpsc::channel();
    let walker = builder.threads(rayon::current_num_threads().min(MOST_WALKERS)).build_parallel();
    walker.run(|| Box::new(|entry| sender.send(entry).map_or(WalkState::Quit, |()| WalkState::Continue)));
    entries.into_iter()
}

fn is_ignored(under: &Path, place: &Place, ignored: &Patterns, is_dir: bool) -> bool {
    !ignored.is_empty() && ignored.cover(&[under, &place.as_given.join(under), &place.from_root.join(under)], is_dir)
}

fn is_dir(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

/// Links to folders are not followed. That deserves no word when the walk reaches the folder anyway.
fn linked(link: &DirEntry, input: &Path) -> Option<Remark> {
    let target = link.path().canonicalize().ok()?;
    let cause = if link.path().parent()?.canonicalize().ok()?.starts_with(&target) {
        "is a symbolic link that forms a loop"
    } else if target.starts_with(input.canonicalize().ok()?) {
        return None;
    } else {
        "is a symbolic link to a folder outside the input"
    };
    Some(Remark { severity: Severity::Warning, message: format!("{} {cause}; not followed", link.path().display()) })
}
