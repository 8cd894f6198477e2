//! A folder that we share with the user. Only files that we wrote, unchanged since, are replaced or removed.
//!
//! A manifest in the folder lists each such file with the hash of its content. A line is added before
//! its file is written, so a run that is cut short leaves no file that the next one takes for the user's.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use super::{atomic, stays_inside};

const MANIFEST: &str = ".polystat-files";
const HEADER: &str = "# Polystat wrote these files. It replaces or removes them only while they are unchanged.\n";
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

/// Makes `paths` our only files in `folder`, where `content(i)` gives that of `paths[i]`.
/// Returns the paths that were not written because a file of the user's is there.
pub fn replace_all(
    folder: &Path,
    paths: &[PathBuf],
    content: impl Fn(usize) -> Vec<u8> + Sync,
) -> Result<Vec<PathBuf>> {
    write_all(folder, Path::new(MANIFEST), paths, content, false)
}

/// The same, but the other files that we wrote there stay.
pub fn add_all(folder: &Path, paths: &[PathBuf], content: impl Fn(usize) -> Vec<u8> + Sync) -> Result<Vec<PathBuf>> {
    write_all(folder, Path::new(MANIFEST), paths, content, true)
}

/// Some files of a folder, with a manifest of their own. Runs that write different shares of one folder do not
/// disturb each other, and their folders can be copied into one.
pub(crate) struct Share<'a> {
    pub folder: &'a Path,
    /// Under the folder.
    pub manifest: PathBuf,
}

impl Share<'_> {
    pub fn replace_all(&self, paths: &[PathBuf], content: impl Fn(usize) -> Vec<u8> + Sync) -> Result<Vec<PathBuf>> {
        write_all(self.folder, &self.manifest, paths, content, false)
    }

    pub fn add_all(&self, paths: &[PathBuf], content: impl Fn(usize) -> Vec<u8> + Sync) -> Result<Vec<PathBuf>> {
        write_all(self.folder, &self.manifest, paths, content, true)
    }

    /// Removes its unchanged files, and the manifest.
    pub fn dissolve(&self) -> Result<()> {
        self.replace_all(&[], |_| Vec::new())?;
        Ok(fs::remove_file(self.folder.join(&self.manifest))?)
    }
}

fn write_all(
    folder: &Path,
    name: &Path,
    paths: &[PathBuf],
    content: impl Fn(usize) -> Vec<u8> + Sync,
    keep_others: bool,
) -> Result<Vec<PathBuf>> {
    let store = Store::open(folder, name).with_context(|| format!("cannot write to {}", folder.display()))?;
    let put = |(index, path): (usize, &PathBuf)| {
        store.put(path, &content(index)).with_context(|| format!("cannot write {}", folder.join(path).display()))
    };
    let outcomes: Vec<Outcome> = paths.par_iter().enumerate().map(put).collect::<Result<_>>()?;
    let (mut manifest, mut occupied) = (HEADER.to_owned(), Vec::new());
    if keep_others {
        manifest.extend(store.others(paths).flat_map(|(line, _)| [line, "\n"]));
    } else {
        store.remove_all_but(paths)?;
    }
    for (path, outcome) in paths.iter().zip(outcomes) {
        match outcome {
            Outcome::Ours(line) => manifest.extend([&line, "\n"]),
            Outcome::AlreadyEqual => {}
            Outcome::Occupied => occupied.push(folder.join(path)),
        }
    }
    let path = folder.join(name);
    atomic::write(&path, manifest.as_bytes()).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(occupied)
}

/// The files in `folder` that we wrote, and that are still as we left them.
pub fn written(folder: &Path) -> Vec<PathBuf> {
    let manifest = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
    let unchanged = |line: &str| path_in(line).filter(|path| is_unchanged(folder, path, line));
    manifest.lines().skip(1).filter_map(unchanged).map(|path| folder.join(path)).collect()
}

fn is_unchanged(folder: &Path, path: &Path, line: &str) -> bool {
    let target = folder.join(path);
    let is_file = target.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    is_file && fs::read(&target).is_ok_and(|content| line_for(path, &content) == line)
}

/// What to tell the user of the paths that [`replace_all`] returned, if there are any.
pub fn describe_occupied(occupied: &[PathBuf]) -> Option<String> {
    let (first, others) = occupied.split_first()?;
    let more = if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
    Some(format!(
        "{}{more} is not overwritten: Polystat did not write it, or it was edited since\n\
         move it away, or choose another folder",
        first.display()
    ))
}

enum Outcome {
    /// With its line of the manifest.
    Ours(String),
    /// The user's file has the very content, and stays the user's.
    AlreadyEqual,
    Occupied,
}

struct Store<'a> {
    folder: &'a Path,
    /// The lines that earlier runs left in the manifest.
    earlier: BTreeSet<String>,
    manifest: File,
}

impl<'a> Store<'a> {
    fn open(folder: &'a Path, name: &Path) -> Result<Self> {
        let path = folder.join(name);
        if path.symlink_metadata().is_err() {
            atomic::write(&path, HEADER.as_bytes())?;
        }
        let text = fs::read_to_string(&path)?.replace("\r\n", "\n");
        let Some(lines) = text.strip_prefix(HEADER).filter(|_| !path.is_symlink()) else {
            bail!("its {} is not one that Polystat wrote", name.display());
        };
        let mut manifest = OpenOptions::new().append(true).open(&path)?;
        if !text.ends_with('\n') {
            // A full disk cut the last line short.
            manifest.write_all(b"\n")?;
        }
        Ok(Self { folder, earlier: lines.lines().map(str::to_owned).collect(), manifest })
    }

    fn put(&self, path: &Path, content: &[u8]) -> Result<Outcome> {
        let (target, line) = (self.folder.join(path), line_for(path, content));
        match target.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
            Ok(metadata) if !metadata.is_file() => return Ok(Outcome::Occupied),
            Ok(_) => {
                let old = line_for(path, &fs::read(&target)?);
                match (self.earlier.contains(&old), old == line) {
                    (true, true) => return Ok(Outcome::Ours(line)),
                    (true, false) => {}
                    (false, true) => return Ok(Outcome::AlreadyEqual),
                    (false, false) => return Ok(Outcome::Occupied),
                }
            }
        }
        (&self.manifest).write_all(format!("{line}\n").as_bytes())?;
        atomic::write(&target, content)?;
        Ok(Outcome::Ours(line))
    }

    /// The files of earlier runs that are not among `paths`, each with its line of the manifest.
    fn others(&self, paths: &[PathBuf]) -> impl Iterator<Item = (&str, PathBuf)> {
        let paths: HashSet<&PathBuf> = paths.iter().collect();
        let other = move |line| path_in(line).filter(|path| !paths.contains(path)).map(|path| (line, path));
        self.earlier.iter().map(String::as_str).filter_map(other)
    }

    fn remove_all_but(&self, kept: &[PathBuf]) -> Result<()> {
        for (line, path) in self.others(kept) {
            let target = self.folder.join(&path);
            if is_unchanged(self.folder, &path, line) {
                fs::remove_file(&target).with_context(|| format!("cannot remove the stale {}", target.display()))?;
                // This stops at the first folder that is not empty, at the latest the manifest's.
                let _ = target.ancestors().skip(1).try_for_each(fs::remove_dir);
            }
        }
        Ok(())
    }
}

fn line_for(path: &Path, content: &[u8]) -> String {
    format!("{:032x} {}", xxh3_128(content), percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}

/// A manifest may have come with a repository, so its paths are not trusted.
fn path_in(line: &str) -> Option<PathBuf> {
    let bytes: Vec<u8> = percent_decode_str(line.split_once(' ')?.1).collect();
    #[cfg(unix)]
    let path = PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8(bytes).ok()?);
    stays_inside(&path).then_some(path)
}
