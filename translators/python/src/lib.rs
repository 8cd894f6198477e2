//! The built-in Python front end: source text to the EO of docs/eo-encoding.md.
//!
//! [`parse`] reads one file on its own. [`again`] then resolves names across all the files and lowers each of them,
//! or after an edit those that it bears on.

pub mod again;
mod installed;
mod lower;
mod names;
pub mod notebook;
mod project;
mod scopes;
mod summary;
mod syntax;

use polystat_eo::{Problem, Source, Span, contain, deeper};
use serde::{Deserialize, Serialize};

pub use crate::again::{Output, translate};
pub use crate::installed::ImportPath;
use crate::scopes::Scopes;
pub use crate::syntax::MAX_NESTING;
use crate::syntax::Tree;

/// One parsed file.
pub struct Unit {
    path: String,
    tree: Tree,
    scopes: Scopes,
    /// Why the file could not be read. Its tree is then empty.
    problem: Option<Problem>,
    /// See [`summary::face`].
    face: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Home {
    Input,
    Installed,
    Standard,
}

impl Unit {
    pub fn failed(path: &str, problem: Problem) -> Self {
        let tree = Tree::empty();
        Self { path: path.to_owned(), scopes: Scopes::of(&tree), tree, problem: Some(problem), face: 0 }
    }

    /// A stub says what there is, and nothing of what it does.
    fn is_stub(&self) -> bool {
        self.path.ends_with(".pyi")
    }
}

/// The text of a notebook is that of [`notebook::read`].
pub fn parse(Source { path, text }: &Source) -> Unit {
    let bound = |tree: Tree| {
        let scopes = Scopes::of(&tree);
        Unit { path: path.clone(), face: summary::face(text, &tree, &scopes), tree, scopes, problem: None }
    };
    let parsed = contained(|| syntax::read(text, notebook::is_notebook(path)).map(bound));
    parsed.flatten().unwrap_or_else(|problem| Unit::failed(path, problem))
}

/// Turns a panic into a problem of the one file that caused it.
fn contained<T>(job: impl FnOnce() -> T) -> Result<T, Problem> {
    contain(job).map_err(|cause| Problem::error(Span::NONE, cause))
}
