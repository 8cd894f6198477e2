//! The project as it was at a commit.

use std::fs;
use std::path::Path;

use anyhow::Result;
use polystat_java::LombokConfig;
use tempfile::TempDir;

use crate::git;
use crate::input::{Input, InputFile};
use crate::language::Language;
use crate::output::stays_inside;

pub struct Past {
    copy: TempDir,
    submodules: Vec<std::path::PathBuf>,
}

impl Past {
    /// Copies the source files that `root` had to a folder of our own.
    pub fn of(root: &Path, commit: &str) -> Result<Self> {
        let is_wanted = |path: &str| {
            Language::of(path).is_some() || path.ends_with(LombokConfig::FILE) || path.ends_with(".ignore")
        };
        let (snapshot, copy) = (git::snapshot(root, commit, is_wanted)?, TempDir::new()?);
        for (path, content) in snapshot.files.iter().filter(|(path, _)| stays_inside(path)) {
            let path = copy.path().join(path);
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            fs::write(path, content)?;
        }
        Ok(Self { copy, submodules: snapshot.submodules })
    }

    /// The input that `present` once was. The files of a submodule are taken as they are now.
    pub fn input(&self, language: Language, present: &Input, ignored: &[String]) -> Result<Input> {
        let from_root =
            present.files.first().and_then(|it| it.from_root.ancestors().nth(it.under_input.iter().count()));
        let from_root = from_root.unwrap_or(Path::new(""));
        let mut input = Input::gather(self.copy.path(), language, ignored)?;
        input.files.iter_mut().for_each(|file| file.from_root = from_root.join(&file.under_input));
        let is_foreign = |file: &&InputFile| self.submodules.iter().any(|it| file.under_input.starts_with(it));
        let files = present.files.iter().filter(is_foreign).cloned().collect();
        input.absorb(Input { files, ..Input::default() }, Path::new(""));
        Ok(input)
    }
}
