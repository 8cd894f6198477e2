//! The classes of a JDK: `lib/modules` since Java 9, and `rt.jar` before.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use ristretto_jimage::Resource;

use super::Journal;
use crate::cache::{self, Cache};
use crate::runtime::contain;

const IMAGE: &str = "lib/modules";

/// The file of a JDK that holds its classes.
pub fn classes_of(home: &Path) -> Result<PathBuf> {
    let homes = [home.to_owned(), home.join("Contents/Home")];
    let mut files = homes.iter().flat_map(|home| [IMAGE, "jre/lib/rt.jar", "lib/rt.jar"].map(|file| home.join(file)));
    files.find(|file| file.is_file()).with_context(|| {
        format!("{} is not the home of a JDK: it has neither {IMAGE} nor jre/lib/rt.jar", home.display())
    })
}

pub fn is_image(path: &Path) -> bool {
    path.ends_with(IMAGE)
}

/// The modules that have classes in each package's folder.
type Packages = BTreeMap<String, Vec<String>>;

/// A class is found by the image's own hash table, which needs the name of its module.
pub struct Image {
    path: PathBuf,
    image: ristretto_jimage::Image,
    packages: Packages,
}

impl Image {
    /// One that cannot be read is named.
    pub fn open(path: PathBuf, cache: Option<&Cache>, journal: &Journal) -> Option<Self> {
        let stamp = journal.ledger.note(&path);
        let open = || -> Result<_> {
            let image = ristretto_jimage::Image::from_file(&path)?;
            // The reader panics on an image that jlink has compressed.
            let list = || match contain(|| packages_in(&image)) {
                Ok(listed) => listed.map_err(|error| format!("{error:#}")),
                Err(_) => Err("it is compressed or damaged; name the JDK's src.zip with --library instead".to_owned()),
            };
            let packages = cache::remembered(cache, ("modules", stamp), list).map_err(|cause| anyhow!(cause))?;
            Ok((image, packages))
        };
        let (image, packages) = open().inspect_err(|error| journal.reject(path.display(), error)).ok()?;
        Some(Self { path, image, packages })
    }

    pub fn has_package(&self, folder: &str) -> bool {
        self.packages.contains_key(folder)
    }

    pub fn find(&self, folder: &str, stem: &str) -> Option<Resource<'_>> {
        let read = |module| self.image.get_resource(&format!("/{module}/{folder}/{stem}.class")).ok();
        self.packages.get(folder)?.iter().find_map(read)
    }

    pub fn shown(&self, folder: &str, stem: &str) -> String {
        format!("file {}!/{folder}/{stem}.class", self.path.display())
    }
}

fn packages_in(image: &ristretto_jimage::Image) -> Result<Packages> {
    let mut packages = Packages::new();
    for resource in image {
        let resource = resource?;
        let (folder, module) = (resource.parent(), resource.module());
        if resource.extension() == "class" && packages.get(folder).is_none_or(|it| !it.iter().any(|it| it == module)) {
            packages.entry(folder.to_owned()).or_default().push(module.to_owned());
        }
    }
    Ok(packages)
}
