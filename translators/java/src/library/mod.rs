//! Loads as much of the libraries as the input reaches, before any name is resolved.

mod bodies;
mod mentions;
mod piece;
mod reach;

use polystat_eo::{Source, Symbol};

pub(crate) use mentions::{Mentioned, Mentions};
pub use piece::Compiled;
pub(crate) use piece::{Piece, Recipe};
pub(crate) use reach::{asked, load, load_for};

/// Where the classes of libraries are kept. A package goes by its folder, as in `java/util`.
pub trait ClassPath: Sync {
    /// May say yes in error.
    fn has_package(&self, folder: &str) -> bool;

    /// Whether [`Self::find`] may offer anything.
    fn may_have(&self, folder: &str, _stem: &str) -> bool {
        self.has_package(folder)
    }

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
