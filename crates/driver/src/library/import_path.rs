//! Finds Python modules in environments, folders and wheels.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, anyhow};
use polystat_eo::Source;

use super::archive::is_archive;
use super::environment::{self, Environment};
use super::store::Store;
use super::{Journal, expand};
use crate::input;
use crate::options::Options;
use crate::runtime::locked;

pub struct ImportPath<'a> {
    roots: Vec<Root>,
    /// The folders that have been listed.
    listings: Mutex<HashMap<PathBuf, Vec<PathBuf>>>,
    journal: &'a Journal,
}

/// An import path between two runs.
pub struct OpenImportPath(Vec<Root>);

enum Root {
    Packed(Box<Store>),
    Standard(PathBuf),
    Folder(PathBuf),
    /// A package or a module that is named itself, and not by the folder that holds it.
    Single(PathBuf),
}

impl<'a> ImportPath<'a> {
    /// `None` if the options name no library.
    pub fn open(options: &Options, journal: &'a Journal) -> Result<Option<Self>> {
        let mut import_path = Self { roots: Vec::new(), listings: Mutex::default(), journal };
        expand(&options.libraries, journal)?.iter().for_each(|path| import_path.add(path));
        Ok(Some(import_path).filter(|_| !options.libraries.is_empty()))
    }

    pub fn resume(open: OpenImportPath, journal: &'a Journal) -> Self {
        Self { roots: open.0, listings: Mutex::default(), journal }
    }

    pub fn suspend(self) -> OpenImportPath {
        OpenImportPath(self.roots)
    }

    fn add(&mut self, path: &Path) {
        let journal = self.journal;
        if path.is_file() && is_archive(path) {
            journal.ledger.note(path);
            self.roots.push(Root::Packed(Store::packed(path, journal).into()));
        } else if let Some(Environment { standard, packages }) = Environment::at(path, journal) {
            self.roots.extend(standard.map(Root::Standard));
            packages.iter().for_each(|folder| self.add_folder(folder));
        } else {
            if path.is_file() || ["__init__.py", "__init__.pyi"].iter().any(|name| path.join(name).is_file()) {
                self.roots.extend(path.canonicalize().map(Root::Single));
            }
            self.add_folder(path);
            self.roots.push(Root::Folder(path.join("src")));
            let is_wheel = |file: &PathBuf| file.extension().is_some_and(|it| it == "whl") && file.is_file();
            environment::entries(path, journal).into_iter().filter(is_wheel).for_each(|wheel| self.add(&wheel));
        }
    }

    fn add_folder(&mut self, folder: &Path) {
        self.roots.push(if folder.join("os.py").is_file() { Root::Standard } else { Root::Folder }(folder.to_owned()));
        self.roots.extend(environment::added_by(folder, self.journal).into_iter().map(Root::Folder));
    }

    /// Goes by listings, so that the ledger has a few folders and not every name that was tried.
    fn file_in(&self, root: &Path, name: &str) -> Option<PathBuf> {
        let mut listings = locked(&self.listings);
        let found = name.split('/').try_fold(root.to_owned(), |folder, part| {
            let (path, entries) = (folder.join(part), listings.entry(folder));
            let entries = entries.or_insert_with_key(|folder| environment::entries(folder, self.journal));
            entries.binary_search(&path).is_ok().then_some(path)
        });
        found.filter(|path| path.is_file())
    }

    /// Says whether the root has a file of that name, which goes by `path` whatever it is called there.
    fn offer(
        &self,
        root: &Root,
        name: &str,
        path: &str,
        accept: &mut dyn FnMut(Source, bool) -> Result<(), String>,
    ) -> bool {
        let (folder, last) = name.rsplit_once('/').unwrap_or(("", name));
        let mut on_disk = Store::default();
        let file = match root {
            Root::Packed(_) => None,
            Root::Standard(root) | Root::Folder(root) => self.file_in(root, name),
            Root::Single(own) => own
                .parent()
                .filter(|parent| parent.join(name).starts_with(own))
                .and_then(|parent| self.file_in(parent, name)),
        };
        file.into_iter().for_each(|file| on_disk.add_from_disk(name, file));
        let store = if let Root::Packed(store) = root { store } else { &on_disk };
        let Some(file) = store.named(last).iter().find(|file| file.folder == folder) else { return false };
        store.offer(last, file, self.journal, |bytes| {
            let source = Source { path: path.to_owned(), text: input::decode(bytes, true)? };
            accept(source, matches!(root, Root::Standard(_))).map_err(|cause| anyhow!(cause))
        });
        true
    }
}

impl polystat_python::ImportPath for ImportPath<'_> {
    /// A stub serves only where no library has the code, as for a compiled module.
    fn find(&self, module: &str, accept: &mut dyn FnMut(Source, bool) -> Result<(), String>) {
        let (top, rest) = module.split_at(module.find('/').unwrap_or(module.len()));
        let of_stubs = format!("{top}-stubs{rest}");
        for (stem, extension) in [(module, "py"), (module, "pyi"), (&of_stubs, "pyi")] {
            for root in &self.roots {
                for tail in ["/__init__", ""] {
                    let [name, path] = [stem, module].map(|stem| format!("{stem}{tail}.{extension}"));
                    if self.offer(root, &name, &path, accept) {
                        return;
                    }
                }
            }
        }
    }
}
