//! The built-in Java front end: source to EO, with names resolved across the whole program.
//!
//! `syntax` parses each file to a flat tree, `index` answers questions about the classes of all
//! of them, and `lower` writes each file in the words of docs/eo-encoding.md.

mod constant;
mod declarations;
mod index;
mod library;
mod lombok;
mod lower;
mod statistics;
mod syntax;
mod types;

use std::panic::{AssertUnwindSafe, catch_unwind};

use polystat_eo::{Problem, Program, Span, Translation};
use rayon::prelude::*;

pub use declarations::{Access, ClassDeclaration, Declarations, MethodDeclaration, TypeName};
use index::Index;
pub use library::{ClassPath, LibraryFile};
pub use lombok::Config as LombokConfig;
use statistics::Statistics;
pub use syntax::{NESTING_LIMIT, Unit, parse};

/// A whole program in EO.
#[derive(Debug)]
pub struct Output {
    /// One for each unit, in their order.
    pub translations: Vec<Translation>,
    /// As much of the libraries as the units reach, each file with its name.
    pub libraries: Vec<(String, Translation)>,
    /// How many supertypes and self-calls there are, and how many were resolved.
    pub statistics: Vec<(&'static str, u64)>,
}

/// Translates the units as one program, on rayon's current pool.
///
/// A class that no unit declares is sought on the class path, then among the built-in signatures, then among `models`.
pub fn translate(units: &[Unit], class_path: Option<&dyn ClassPath>, models: &[&Program]) -> Output {
    units.par_iter().for_each(|unit| _ = unit.symbols());
    let loaded = class_path.map(|path| library::load(units, path)).unwrap_or_default();
    let index = Index::new(units, &loaded, models);
    let failed = |cause| Translation::failed(Problem::error(Span::NONE, cause));
    let file = |(number, unit)| {
        contain(|| lower::file(&index, number, unit)).unwrap_or_else(|cause| (failed(cause), Statistics::default()))
    };
    let (translations, statistics): (_, Vec<_>) = units.par_iter().enumerate().map(file).unzip();
    let sources = loaded
        .units
        .par_iter()
        .enumerate()
        .map(|(number, unit)| (unit.path.clone(), file((units.len() + number, unit)).0));
    let compiled =
        Vec::from_iter(index.ids().filter(|&id| index[id].compiled().is_some() && index[id].outer.is_none()));
    let compiled = compiled.into_par_iter().map(|id| {
        (index.qualified_name(id).to_string(), contain(|| lower::compiled_class(&index, id)).unwrap_or_else(failed))
    });
    let mut statistics = Statistics::summarize(&statistics);
    if class_path.is_some() {
        statistics.push(("library files loaded", (loaded.units.len() + loaded.classes.len()) as u64));
    }
    Output { translations, libraries: sources.chain(compiled).collect(), statistics }
}

/// How Java code names what [`translate`] makes of the same arguments.
pub fn declarations(units: &[Unit], class_path: Option<&dyn ClassPath>, models: &[&Program]) -> Declarations {
    let loaded = class_path.map(|path| library::load(units, path)).unwrap_or_default();
    Declarations::of(&Index::new(units, &loaded, models))
}

/// Turns a panic into a message, so that it costs only the file or the method in hand.
fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("internal error in the Java front end: {}", cause.unwrap_or("no cause given"))
    })
}

/// Goes around each step of a recursion whose depth the input decides.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    const NEEDED: usize = 512 << 10;
    stacker::maybe_grow(NEEDED, 8 * NEEDED, step)
}
