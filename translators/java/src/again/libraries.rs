//! Loads the libraries again only if the input asks something else of them.

use rustc_hash::FxHashSet;

use crate::index::Modules;
use crate::index::reads::Name;
use crate::library::{self, ClassPath, Loaded, Mentions};

/// What is loaded, for as long as the process lives.
#[derive(Default)]
pub struct Libraries {
    pub(super) loaded: Loaded,
    /// The names of the members of what is loaded, and those of them that the input has.
    members: FxHashSet<Name>,
    named: FxHashSet<Name>,
}

impl Libraries {
    /// `files` has the mentions and the names of each file of the input.
    pub(super) fn load(files: &[(&Mentions, &[Name])], modules: Modules, path: &dyn ClassPath) -> Self {
        let mentions = Vec::from_iter(files.iter().map(|file| file.0));
        let names = || files.iter().flat_map(|file| file.1).copied().collect();
        let loaded = library::load_for(&mentions, names, modules, path);
        let members = loaded.member_names();
        Self { named: named(files, &members), members, loaded }
    }

    /// Whether they serve an input with the same mentions.
    pub(super) fn serve(&self, files: &[(&Mentions, &[Name])]) -> bool {
        named(files, &self.members) == self.named
    }
}

fn named(files: &[(&Mentions, &[Name])], members: &FxHashSet<Name>) -> FxHashSet<Name> {
    let names = files.iter().filter(|_| !members.is_empty()).flat_map(|file| file.1);
    names.copied().filter(|name| members.contains(name)).collect()
}
