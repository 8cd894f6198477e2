//! The built-in Python front end: source text to the EO of docs/eo-encoding.md.
//!
//! [`parse`] reads one file on its own. [`translate`] then resolves names across all the files and
//! lowers each of them.

mod installed;
mod lower;
mod names;
pub mod notebook;
mod project;
mod scopes;
mod syntax;

use polystat_eo::{Problem, Program, Source, Span, Translation, contain, deeper};
use rayon::prelude::*;

pub use crate::installed::ImportPath;
use crate::lower::Counts;
use crate::project::{Library, Project};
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
    home: Home,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Input,
    Installed,
    Standard,
}

impl Unit {
    /// A stub says what there is, and nothing of what it does.
    fn is_stub(&self) -> bool {
        self.path.ends_with(".pyi")
    }
}

pub struct Output {
    /// One for each unit, in the same order.
    pub translations: Vec<Translation>,
    /// As much of the libraries as the units reach, each file with its name.
    pub libraries: Vec<(String, Translation)>,
    pub statistics: Vec<(&'static str, u64)>,
}

/// The text of a notebook is that of [`notebook::read`].
pub fn parse(source: &Source) -> Unit {
    let bound = |tree: Tree| (Scopes::of(&tree), tree);
    let ((scopes, tree), problem) =
        match contained(|| syntax::read(&source.text, notebook::is_notebook(&source.path)).map(bound)).flatten() {
            Ok(parsed) => (parsed, None),
            Err(problem) => (bound(Tree::empty()), Some(problem)),
        };
    Unit { path: source.path.clone(), tree, scopes, problem, home: Home::Input }
}

/// Translates a whole program. `models` describe the libraries whose source is absent.
pub fn translate(mut units: Vec<Unit>, import_path: Option<&dyn ImportPath>, models: &[&Program]) -> Output {
    let (input_count, library) = (units.len(), Library::new(models));
    units.extend(import_path.map(|path| installed::load(&units, path, &library)).unwrap_or_default());
    let project = Project::new(&units, library);
    let lower = |(index, unit): (usize, &Unit)| match &unit.problem {
        Some(problem) => Err(problem.clone()),
        None => contained(|| lower::module(&project, index)),
    };
    let mut results: Vec<_> = units.par_iter().enumerate().map(lower).collect();
    let libraries = results.drain(input_count..).map(|result| result.map_or_else(Translation::failed, |(own, _)| own));
    let libraries = units[input_count..].iter().map(|unit| unit.path.clone()).zip(libraries).collect();

    let mut total = Counts::default();
    let mut translations = Vec::with_capacity(results.len());
    for result in results {
        translations.push(result.map_or_else(Translation::failed, |(translation, counts)| {
            total += counts;
            translation
        }));
    }
    let mut statistics = total.statistics();
    statistics.extend(import_path.map(|_| ("library files loaded", (units.len() - input_count) as u64)));
    Output { translations, libraries, statistics }
}

/// Turns a panic into a problem of the one file that caused it.
fn contained<T>(job: impl FnOnce() -> T) -> Result<T, Problem> {
    contain(job).map_err(|cause| Problem::error(Span::NONE, cause))
}
