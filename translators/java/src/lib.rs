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
use library::Piece;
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
    let library = |(piece, subject): (&Piece, _)| (piece.name(), lower::subject(&index, subject).0);
    let libraries = loaded.par_iter().zip(index.subjects(&Vec::from_iter(&loaded))).map(library).collect();
    let library_files = class_path.map(|_| loaded.iter().map(Piece::file_count).sum());
    Output { translations, libraries, statistics: summarize(&Vec::from_iter(&statistics), library_files) }
}

fn summarize(files: &[&Statistics], library_files: Option<usize>) -> Vec<(&'static str, u64)> {
    let mut statistics = Statistics::summarize(files);
    statistics.extend(library_files.map(|count| ("library files loaded", count as u64)));
    statistics
}

/// How Java code names what [`translate`] makes of the same arguments.
pub fn declarations(units: &[Unit], class_path: Option<&dyn ClassPath>, models: &[&Program]) -> Declarations {
    let loaded = class_path.map(|path| library::load(units, path)).unwrap_or_default();
    Declarations::of(&Index::new(units, &loaded, models))
}
