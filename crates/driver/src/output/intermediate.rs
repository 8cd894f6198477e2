//! What `--tmp` keeps. The analysis needs none of it, so a file of the user's in the way is only a warning.

use std::path::{Path, PathBuf};

use anyhow::Result;
use polystat_eo::Translation;

use super::texts::{eo_text, packages_of, xmir_of};
use super::{paths_with_extension, store};
use crate::input::Input;
use crate::language::{Language, is_xmir};
use crate::options::Options;
use crate::terminal;

pub fn save_intermediate(
    tmp: &Path,
    language: Language,
    input: &Input,
    translations: &[Translation],
    options: &Options,
) -> Result<()> {
    std::fs::create_dir_all(tmp).map_err(|error| anyhow::anyhow!("cannot write to {}: {error}", tmp.display()))?;
    if input.from_stdin {
        let file = &input.files[0];
        save(&tmp.join("stdin"), std::slice::from_ref(&file.under_input), |_| file.source.text.clone())?;
    }
    if language != Language::Eo {
        let all = paths_with_extension(&input.files, "eo").into_iter().zip(translations);
        let (paths, translations): (Vec<_>, Vec<_>) = all.filter(|(_, translation)| !translation.is_failed()).unzip();
        save(&tmp.join("eo"), &paths, |index| eo_text(&translations[index].program))?;
    }
    let all = paths_with_extension(&input.files, "xml").into_iter().zip(input.files.iter().zip(translations));
    let (paths, sources): (Vec<_>, Vec<_>) = all.filter(|(_, (file, _))| !is_xmir(&file.source)).unzip();
    let packages = packages_of(sources.iter().map(|(file, _)| *file).filter(|_| language == Language::Eo), options);
    save(&tmp.join("xmir"), &paths, |index| {
        let (file, translation) = sources[index];
        xmir_of(file, Some(translation).filter(|_| language != Language::Eo), &packages, options).xml
    })
}

fn save(folder: &Path, paths: &[PathBuf], text: impl Fn(usize) -> String + Sync) -> Result<()> {
    let occupied = store::replace_all(folder, paths, |index| text(index).into_bytes())?;
    if let Some(message) = store::describe_occupied(&occupied) {
        terminal::warn(&message);
    }
    Ok(())
}
