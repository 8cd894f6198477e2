//! The pinned projects and their files.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use clap::ValueEnum;
use walkdir::WalkDir;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Project {
    Jdk,
    Hadoop,
    Guava,
    Django,
    Sympy,
}

impl Project {
    /// The name of its folder.
    pub fn name(self) -> &'static str {
        match self {
            Self::Jdk => "jdk",
            Self::Hadoop => "hadoop",
            Self::Guava => "guava",
            Self::Django => "django",
            Self::Sympy => "sympy",
        }
    }

    pub fn is_python(self) -> bool {
        matches!(self, Self::Django | Self::Sympy)
    }
}

/// The source files under `root`, relative to it and sorted.
pub fn sources(root: &Path) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|extension| extension == "java" || extension == "py") {
            paths.push(path.strip_prefix(root)?.display().to_string());
        }
    }
    Ok(paths)
}

/// Makes `copy` a tree like `root`, of hard links where the file system allows them.
pub fn link(root: &Path, copy: &Path) -> Result<()> {
    for entry in WalkDir::new(root) {
        let entry = entry?;
        let target = copy.join(entry.path().strip_prefix(root)?);
        if entry.file_type().is_dir() {
            fs::create_dir_all(&target)?;
        } else if fs::hard_link(entry.path(), &target).is_err() {
            save(&target, &fs::read(entry.path())?)?;
        }
    }
    Ok(())
}

/// Replaces the file and never writes into it, since it may be a link to the original.
pub fn save(path: &Path, content: &[u8]) -> Result<()> {
    if path.exists() {
        fs::remove_file(path)?;
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}
