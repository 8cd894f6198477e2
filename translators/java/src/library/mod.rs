//! Loads as much of the libraries as the input reaches, before any name is resolved.

mod bodies;
mod mentions;
mod reach;

use polystat_bytecode::Class;
use polystat_eo::{Source, Symbol};
use rustc_hash::FxHashSet;

use crate::index::reads::{Name, name_of};
use crate::syntax::Unit;
pub(crate) use mentions::Mentions;
pub(crate) use reach::{load, load_for};

/// Where the classes of libraries are kept. A package goes by its folder, as in `java/util`.
pub trait ClassPath {
    /// May say yes in error.
    fn has_package(&self, folder: &str) -> bool;

    /// Offers each `.java` or `.class` file of that name which may be in the package, until one is accepted.
    /// An error says why a file is of no use.
    fn find(&self, folder: &str, stem: &str, accept: &mut dyn FnMut(LibraryFile) -> Result<bool, String>);

    /// The names of the package's `.java` files, without the extension.
    fn sources(&self, folder: &str) -> Vec<String>;
}

pub enum LibraryFile {
    Source(Source),
    Compiled(Vec<u8>),
}

#[derive(Default)]
pub(crate) struct Loaded {
    pub units: Vec<Unit>,
    /// A class comes after the one that it is nested in.
    pub classes: Vec<Compiled>,
}

impl Loaded {
    /// The names whose occurrence in the input decides what else is loaded.
    pub fn member_names(&self) -> FxHashSet<Name> {
        let of_class = |Compiled { class, .. }: &Compiled| {
            let nested = class.members.iter().filter_map(|&member| Some(split_nested(member)?.1));
            let own = class.methods.iter().map(|it| it.name).chain(class.fields.iter().map(|it| it.name));
            Vec::from_iter(own.map(Symbol::as_str).chain(nested).map(name_of))
        };
        self.classes.iter().flat_map(of_class).collect()
    }
}

pub struct Compiled {
    pub class: Class,
    /// For each method whose code is wanted, how many calls into other classes lead to it.
    distances: Vec<Option<u8>>,
}

impl Compiled {
    pub(crate) fn wanted(&self) -> Vec<bool> {
        self.distances.iter().map(Option::is_some).collect()
    }

    pub fn is_wanted(&self, method: usize) -> bool {
        self.distances[method].is_some()
    }

    pub fn is_wanted_whole(&self) -> bool {
        self.distances.iter().all(Option::is_some)
    }
}

/// The binary name of the class around a class, if its own has that form, and its simple name.
pub(crate) fn split_nested(binary: Symbol) -> Option<(Symbol, &'static str)> {
    let (outer, name) = binary.as_str().rsplit_once('$')?;
    let is_nested = !name.is_empty() && !name.contains('/') && !outer.is_empty() && !outer.ends_with(['/', '$']);
    is_nested.then(|| (Symbol::new(outer), name))
}

/// The folder of a class's package, and the name of its file.
pub(crate) fn split_package(binary: Symbol) -> (&'static str, &'static str) {
    binary.as_str().rsplit_once('/').unwrap_or(("", binary.as_str()))
}
