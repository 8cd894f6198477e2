//! Everything that a run writes.

mod atomic;
mod deliver;
mod intermediate;
mod plan;
pub(crate) mod sealed;
pub mod store;
mod texts;

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use crate::input::InputFile;
pub use intermediate::save_intermediate;
pub use plan::Plan;
pub use texts::{eo_text, packages_of, xmir_of};

/// Whether a path, joined to a folder, names something under that folder.
pub fn stays_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_))) && path.file_name().is_some()
}

/// For each input file, its path with another extension. Files that would collide keep their old one too.
pub fn paths_with_extension(files: &[InputFile], extension: &str) -> Vec<PathBuf> {
    let replaced = |file: &InputFile| file.under_input.with_extension(extension);
    let mut uses: HashMap<PathBuf, usize> = HashMap::new();
    files.iter().for_each(|file| *uses.entry(replaced(file)).or_default() += 1);
    let path = |file| match replaced(file) {
        path if uses[&path] == 1 => path,
        _ => file.under_input.with_added_extension(extension),
    };
    files.iter().map(path).collect()
}
