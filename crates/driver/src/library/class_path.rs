//! Finds Java classes in jars, folders and a JDK. A package may lie under any prefix, such as `src/main/java`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use ignore::WalkBuilder;
use polystat_eo::Source;
use polystat_java::LibraryFile;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::archive::{Archive, is_archive};
use super::image::{self, Image};
use super::store::{File, Store};
use super::{Journal, expand};
use crate::cache::{self, Cache};
use crate::input;
use crate::options::Options;

pub struct ClassPath<'a> {
    image: Option<Image>,
    roots: Vec<Root>,
    journal: &'a Journal,
}

/// A class path between two runs, with the archives that it has listed.
pub struct OpenClassPath(Option<Image>, Vec<Root>);

struct Root {
    path: PathBuf,
    /// The sorted hashes of the packages that an archive may hold. Without them it may hold any.
    packages: Option<Vec<u32>>,
    store: OnceLock<Store>,
}

fn hash(package: &str) -> u32 {
    xxh3_64(package.as_bytes()) as u32
}

impl<'a> ClassPath<'a> {
    /// `None` if the options name no library.
    pub fn open(options: &Options, cache: Option<&Cache>, journal: &'a Journal) -> Result<Option<Self>> {
        if options.libraries.is_empty() && options.jdk.is_none() {
            return Ok(None);
        }
        let mut class_path = Self { image: None, roots: Vec::new(), journal };
        // As in the JVM, nothing hides the JDK's own classes.
        match options.jdk.as_deref().map(image::classes_of).transpose()? {
            Some(path) if image::is_image(&path) => class_path.image = Image::open(path, cache, journal),
            jar => class_path.roots.extend(jar.map(Root::packed)),
        }
        expand(&options.libraries, journal)?.into_iter().for_each(|path| class_path.add(path));
        class_path.list_packages(cache);
        Ok(Some(class_path))
    }

    pub fn resume(open: OpenClassPath, journal: &'a Journal) -> Self {
        Self { image: open.0, roots: open.1, journal }
    }

    pub fn suspend(self) -> OpenClassPath {
        OpenClassPath(self.image, self.roots)
    }

    /// A folder stands for its own files and then for the archives in it. A class path may name other files too.
    fn add(&mut self, path: PathBuf) {
        let (mut store, mut archives) = (Store::default(), Vec::new());
        let mut walk = WalkBuilder::new(&path);
        walk.standard_filters(false).follow_links(true).filter_entry(|entry| entry.file_name() != ".git");
        for entry in walk.sort_by_file_name(Ord::cmp).build() {
            let Ok(entry) = entry.inspect_err(|error| self.journal.reject(path.display(), error)) else { continue };
            let is_file = entry.file_type().is_some_and(|kind| kind.is_file());
            if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                self.journal.ledger.note(entry.path());
            } else if is_file && is_archive(entry.path()) {
                archives.push(Root::packed(entry.into_path()));
            } else if is_file && entry.path().extension().is_some_and(|it| it == "class" || it == "java") {
                let name = entry.path().to_string_lossy().replace('\\', "/");
                store.add_from_disk(&name, entry.into_path());
            }
        }
        let has_code = store.all().next().is_some();
        self.roots.extend(has_code.then(|| Root { path, packages: None, store: store.into() }));
        self.roots.extend(archives);
    }

    /// An archive that holds no package asked for is never opened again while it stays the same.
    fn list_packages(&mut self, cache: Option<&Cache>) {
        let journal = self.journal;
        let packed = self.roots.iter_mut().filter(|root| root.store.get().is_none());
        let stamped = packed.map(|root| (journal.ledger.note(&root.path), root));
        let (stamps, roots): (Vec<_>, Vec<_>) = stamped.unzip();
        let paths = Vec::from_iter(roots.iter().map(|root| &root.path));
        let lists: Vec<_> = cache::remembered(cache, ("packages", stamps), || {
            paths.into_par_iter().map(|path| packages_in(path)).collect()
        });
        for (root, list) in roots.into_iter().zip(lists) {
            root.packages =
                Some(list.inspect_err(|cause| journal.reject(root.path.display(), cause)).unwrap_or_default());
        }
    }

    fn stores(&self, folder: &str) -> impl Iterator<Item = &Store> {
        let wanted = hash(folder);
        let roots = self.roots.iter().filter(move |root| root.may_hold(wanted));
        roots.map(|root| root.store.get_or_init(|| Store::packed(&root.path, self.journal)))
    }
}

impl Root {
    fn packed(path: PathBuf) -> Self {
        Self { path, packages: None, store: OnceLock::new() }
    }

    fn may_hold(&self, package: u32) -> bool {
        self.packages.as_ref().is_none_or(|packages| packages.binary_search(&package).is_ok())
    }
}

/// Every tail of the path of a folder with code in it may be a package.
fn packages_in(path: &Path) -> Result<Vec<u32>, String> {
    let (mut packages, mut last) = (Vec::new(), None::<String>);
    let note = |name: &str, _| {
        let folder = name.rsplit_once('/').map_or("", |(folder, _)| folder);
        if last.as_deref() != Some(folder) {
            packages.push(hash(folder));
            packages.extend(folder.match_indices('/').map(|(at, _)| hash(&folder[at + 1..])));
            last = Some(folder.to_owned());
        }
    };
    Archive::open(path, note).map_err(|error| format!("{error:#}"))?;
    packages.sort_unstable();
    packages.dedup();
    Ok(packages)
}

fn lies_in(file: &File, package: &str) -> bool {
    file.folder
        .strip_suffix(package)
        .is_some_and(|prefix| package.is_empty() || prefix.is_empty() || prefix.ends_with('/'))
}

/// A file on the disk may lie anywhere.
fn may_be_of(file: &File, package: &str) -> bool {
    lies_in(file, package) || file.is_on_disk()
}

impl polystat_java::ClassPath for ClassPath<'_> {
    fn has_package(&self, folder: &str) -> bool {
        let wanted = hash(folder);
        self.image.iter().any(|image| image.has_package(folder)) || self.roots.iter().any(|root| root.may_hold(wanted))
    }

    fn may_have(&self, folder: &str, stem: &str) -> bool {
        let names = ["java", "class"].map(|extension| format!("{stem}.{extension}"));
        let is_in = |store: &Store| names.iter().flat_map(|name| store.named(name)).any(|file| may_be_of(file, folder));
        self.image.iter().any(|image| image.find(folder, stem).is_some()) || self.stores(folder).any(is_in)
    }

    /// In one library the source comes first, since it has the documentation.
    fn find(&self, folder: &str, stem: &str, accept: &mut dyn FnMut(LibraryFile) -> Result<bool, String>) {
        if let Some((image, class)) = self.image.as_ref().and_then(|it| Some((it, it.find(folder, stem)?))) {
            let accepted = accept(LibraryFile::Compiled(class.data().to_vec()));
            if accepted.inspect_err(|cause| self.journal.reject(image.shown(folder, stem), cause)) == Ok(true) {
                return;
            }
        }
        let (source, class) = (format!("{stem}.java"), format!("{stem}.class"));
        for store in self.stores(folder) {
            let sources = store.named(&source).iter().filter(|file| may_be_of(file, folder));
            let classes = store.named(&class).iter().filter(|file| may_be_of(file, folder));
            let mut files =
                Vec::from_iter(sources.map(|file| (&source, file)).chain(classes.map(|file| (&class, file))));
            files.sort_by_key(|(_, file)| !lies_in(file, folder));
            for (name, file) in files {
                let take = |bytes| {
                    let file = match name == &class {
                        true => LibraryFile::Compiled(bytes),
                        false => LibraryFile::Source(Source {
                            path: format!("{folder}/{name}"),
                            text: input::decode(bytes, false)?,
                        }),
                    };
                    accept(file).map_err(|cause| anyhow!(cause))
                };
                if store.offer(name, file, self.journal, take) == Some(true) {
                    return;
                }
            }
        }
    }

    fn sources(&self, folder: &str) -> Vec<String> {
        let files = self.stores(folder).flat_map(Store::sources).filter(|(_, file)| lies_in(file, folder));
        BTreeSet::from_iter(files.filter_map(|(name, _)| name.strip_suffix(".java")))
            .into_iter()
            .map(str::to_owned)
            .collect()
    }
}
