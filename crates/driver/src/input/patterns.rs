//! Path patterns, written as in `.gitignore`.

use std::path::Path;

use anyhow::{Context, Result};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

#[derive(Clone)]
pub struct Patterns(Gitignore);

impl Patterns {
    pub fn new(patterns: &[String]) -> Result<Self> {
        let mut builder = GitignoreBuilder::new("");
        builder.allow_unclosed_class(false);
        for pattern in patterns {
            let anchored = pattern.strip_prefix("./").map(|rest| format!("/{rest}"));
            builder.add_line(None, anchored.as_ref().unwrap_or(pattern)).context("invalid path pattern")?;
        }
        Ok(Self(builder.build()?))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// People write a pattern from the input, from the working directory or from the repository's root,
    /// so the path is given in each of its spellings.
    pub fn cover(&self, spellings: &[&Path], is_dir: bool) -> bool {
        let mut relative = spellings.iter().filter(|path| !path.has_root() && !path.starts_with(".."));
        !self.is_empty() && relative.any(|path| self.0.matched_path_or_any_parents(path, is_dir).is_ignore())
    }
}
