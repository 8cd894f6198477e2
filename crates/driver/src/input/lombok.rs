//! Finds the `lombok.config` files that apply to a source file, as Lombok does: in its folder and those above.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use polystat_java::LombokConfig;
use rayon::prelude::*;

use super::{InputFile, read_text};

pub fn configure(files: &mut [InputFile], left_out: &HashSet<PathBuf>) {
    let mut by_folder = HashMap::new();
    for file in Vec::from_par_iter(files.par_iter_mut().filter(|file| file.source.text.contains("lombok."))) {
        if let Some(folder) = Path::new(&file.name).canonicalize().ok().as_deref().and_then(Path::parent) {
            file.settings = settings(folder, left_out, &mut by_folder);
        }
    }
}

fn settings(folder: &Path, left_out: &HashSet<PathBuf>, known: &mut HashMap<PathBuf, String>) -> String {
    if let Some(text) = known.get(folder) {
        return text.clone();
    }
    let file = Some(folder.join(LombokConfig::FILE)).filter(|file| !left_out.contains(file) && file.is_file());
    let own = file.and_then(|file| read_text(&file).ok()).map_or_else(String::new, |text| text + "\n");
    let above = folder.parent().filter(|_| !LombokConfig::is_outermost(&own));
    let text = above.map_or_else(String::new, |above| settings(above, left_out, known)) + &own;
    known.insert(folder.to_owned(), text.clone());
    text
}
