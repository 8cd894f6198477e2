//! The files of one library by their names, wherever it keeps them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Journal;
use super::archive::{Archive, Entry};
use crate::input;

#[derive(Default)]
pub struct Store {
    path: PathBuf,
    archive: Option<Archive>,
    /// By the last part of their paths.
    files: HashMap<String, Vec<File>>,
    /// The names of its `.java` files.
    sources: BTreeSet<String>,
}

pub struct File {
    /// Its folder in the library, with `/` between the parts.
    pub folder: String,
    place: Place,
}

enum Place {
    Disk(PathBuf),
    Archived(Entry),
}

impl File {
    pub fn is_on_disk(&self) -> bool {
        matches!(self.place, Place::Disk(_))
    }
}

impl Store {
    /// An archive that cannot be read is empty, and is named.
    pub fn packed(path: &Path, journal: &Journal) -> Self {
        let mut store = Self { path: path.to_owned(), ..Self::default() };
        let opened = Archive::open(path, |name, entry| store.add(name, Place::Archived(entry)))
            .map(|it| store.archive = Some(it));
        opened.inspect_err(|error| journal.reject(path.display(), error)).map_or_else(|_| Self::default(), |()| store)
    }

    /// `name` is the file's path in the library.
    pub fn add_from_disk(&mut self, name: &str, path: PathBuf) {
        self.add(name, Place::Disk(path));
    }

    fn add(&mut self, name: &str, place: Place) {
        let (folder, name) = name.rsplit_once('/').unwrap_or(("", name));
        self.sources.extend(name.ends_with(".java").then(|| name.to_owned()));
        self.files.entry(name.to_owned()).or_default().push(File { folder: folder.to_owned(), place });
    }

    pub fn named(&self, name: &str) -> &[File] {
        self.files.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn sources(&self) -> impl Iterator<Item = (&str, &File)> {
        self.sources.iter().flat_map(|name| self.named(name).iter().map(move |file| (name.as_str(), file)))
    }

    pub fn all(&self) -> impl Iterator<Item = (&str, &File)> {
        self.files.iter().flat_map(|(name, files)| files.iter().map(move |file| (name.as_str(), file)))
    }

    /// Hands over the bytes of a file of that name. If they cannot be read or are refused, the file is named.
    pub fn offer<T>(
        &self,
        name: &str,
        file: &File,
        journal: &Journal,
        take: impl FnOnce(Vec<u8>) -> Result<T>,
    ) -> Option<T> {
        let bytes = match (&file.place, &self.archive) {
            (Place::Disk(path), _) => {
                journal.ledger.note(path);
                input::read_file(path)
            }
            (Place::Archived(entry), Some(archive)) => archive.read(*entry),
            _ => return None,
        };
        let shown = || match &file.place {
            Place::Disk(path) => path.display().to_string(),
            _ => format!("{}!/{}", self.path.display(), Path::new(&file.folder).join(name).display()),
        };
        bytes.and_then(take).inspect_err(|error| journal.reject(format!("file {}", shown()), error)).ok()
    }
}
