//! A translation that no other follows.

use std::sync::{Arc, Mutex};

use polystat_eo::again::Input;
use polystat_eo::{Program, Translation};

use super::{Entries, Project};
use crate::{ImportPath, Unit};

pub struct Output {
    /// One for each unit, in the same order.
    pub translations: Vec<Translation>,
    /// As much of the libraries as the units reach, each file with its name.
    pub libraries: Vec<(String, Translation)>,
    pub statistics: Vec<(&'static str, u64)>,
}

struct Parsed<'a> {
    files: Vec<(&'a str, u128)>,
    units: Mutex<Vec<Option<Unit>>>,
}

impl Input<Unit> for Parsed<'_> {
    type Made = Translation;

    fn files(&self) -> &[(&str, u128)] {
        &self.files
    }

    fn parse(&self, file: usize) -> Unit {
        self.units.lock().ok().and_then(|mut units| units[file].take()).expect("an update parses a file once")
    }

    fn make(&self, translation: Translation) -> Translation {
        translation
    }
}

/// Translates a whole program. `models` describe the libraries whose source is absent.
pub fn translate(units: Vec<Unit>, import_path: Option<&dyn ImportPath>, models: &[&Program]) -> Output {
    let paths = Vec::from_iter(units.iter().map(|unit| unit.path.clone()));
    let files = paths.iter().map(|path| (&**path, 0)).collect();
    let (input, mut project) =
        (Parsed { files, units: Mutex::new(units.into_iter().map(Some).collect()) }, Project::default());
    let statistics = project.update(&input, import_path, models).statistics;
    let made =
        |entries: Entries<_>| entries.into_iter().filter_map(Arc::into_inner).map(|entry| (entry.name, entry.made));
    Output {
        translations: made(project.files.input).map(|file| file.1).collect(),
        libraries: made(project.files.libraries).collect(),
        statistics,
    }
}
