//! The built-in Java front end: source to EO, with names resolved across the whole program.
//!
//! `syntax` parses each file to a flat tree, `index` answers questions about the classes of all
//! of them, and `lower` writes each file in the words of docs/eo-encoding.md.

pub mod again;
mod constant;
mod declarations;
mod index;
mod library;
mod lombok;
mod lower;
mod statistics;
mod syntax;
mod types;

use polystat_eo::{Program, Translation};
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
    let loaded = class_path.map(|path| library::load(units, path)).unwrap_or_default();
    let index = Index::new(units, &loaded, models);
    let file = |(number, unit)| lower::file(&index, number, unit);
    let (translations, statistics): (_, Vec<_>) = units.par_iter().enumerate().map(file).unzip();
    let source =
        |number: usize| (loaded.units[number].path.clone(), file((units.len() + number, &loaded.units[number])).0);
    let compiled = |id| (index.qualified_name(id).to_string(), lower::compiled_class(&index, id));
    let sources = (0..loaded.units.len()).into_par_iter().map(source);
    let mut libraries: Vec<_> = sources.chain(index.compiled_classes().into_par_iter().map(compiled)).collect();
    libraries.sort_by(|a, b| a.0.cmp(&b.0));
    Output { translations, libraries, statistics: summarize(&Vec::from_iter(&statistics), class_path.map(|_| &loaded)) }
}

fn summarize(files: &[&Statistics], loaded: Option<&library::Loaded>) -> Vec<(&'static str, u64)> {
    let mut statistics = Statistics::summarize(files);
    statistics.extend(loaded.map(|it| ("library files loaded", (it.units.len() + it.classes.len()) as u64)));
    statistics
}

/// How Java code names what [`translate`] makes of the same arguments.
pub fn declarations(units: &[Unit], class_path: Option<&dyn ClassPath>, models: &[&Program]) -> Declarations {
    let loaded = class_path.map(|path| library::load(units, path)).unwrap_or_default();
    Declarations::of(&Index::new(units, &loaded, models))
}
