//! The built-in Python front end: source text to the EO of docs/eo-encoding.md.
//!
//! [`parse`] reads one file on its own. [`translate`] then resolves names across all the files and
//! lowers each of them.

mod lower;
mod names;
mod project;
mod scopes;
mod syntax;

use std::panic::{AssertUnwindSafe, catch_unwind};

use polystat_eo::{Problem, Program, Source, Span, Translation};
use rayon::prelude::*;

use crate::lower::Counts;
use crate::project::Project;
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
}

pub struct Output {
    /// One for each unit, in the same order.
    pub translations: Vec<Translation>,
    pub statistics: Vec<(&'static str, u64)>,
}

pub fn parse(source: &Source) -> Unit {
    let bound = |tree: Tree| (Scopes::of(&tree), tree);
    let ((scopes, tree), problem) = match contained(|| syntax::read(&source.text).map(bound)).flatten() {
        Ok(parsed) => (parsed, None),
        Err(problem) => (bound(Tree::empty()), Some(problem)),
    };
    Unit { path: source.path.clone(), tree, scopes, problem }
}

/// Translates a whole program. `models` describe the libraries whose source is absent.
pub fn translate(units: &[Unit], models: &[&Program]) -> Output {
    let project = Project::new(units, models);
    let lower = |(index, unit): (usize, &Unit)| match &unit.problem {
        Some(problem) => Err(problem.clone()),
        None => contained(|| lower::module(&project, index)),
    };
    let results: Vec<_> = units.par_iter().enumerate().map(lower).collect();

    let mut total = Counts::default();
    let mut translations = Vec::with_capacity(results.len());
    for result in results {
        translations.push(result.map_or_else(Translation::failed, |(program, counts)| {
            total += counts;
            Translation { program, problems: Vec::new() }
        }));
    }
    Output { translations, statistics: total.statistics() }
}

/// Turns a panic into a problem of the one file that caused it.
fn contained<T>(job: impl FnOnce() -> T) -> Result<T, Problem> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Problem::error(Span::NONE, format!("internal error in the Python front end: {cause}"))
    })
}

/// Runs one step of a recursion, on a new stack segment if the thread's own is nearly used up.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, step)
}
