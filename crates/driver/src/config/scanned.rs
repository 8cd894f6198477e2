//! The config file of a repository that is not trusted. It says how to read the repository, and reaches nothing else.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};
use hocon::TokenKind;
use ignore::WalkBuilder;

use super::{DEFAULT_FILE, Filler, Key, PYPROJECT, hocon_root, syntax};
use crate::input;
use crate::options::Options;

/// Any other key is refused, so a new one is until it is listed here.
const ALLOWED: &[&str] = &[
    "lang",
    "input",
    "ignore",
    "libraries",
    "models",
    "dialect",
    "includeRules",
    "excludeRules",
    "levels",
    "skipPaths",
    "flows",
    "confidence",
    "baseline",
    "failOn",
    "minLevel",
    "noDetect",
];

pub(super) fn may_set(key: &Key) -> bool {
    ALLOWED.contains(&key.name)
}

/// Completes the options from the config file in `root`, which is the working directory and has no link in its path.
/// Gives a sentence for each thing that was left out. A file that cannot be used does not keep its repository from
/// being analyzed.
pub fn apply(root: &Path, options: &mut Options, given: &[&str]) -> Vec<String> {
    for name in [DEFAULT_FILE, PYPROJECT].into_iter().filter(|name| root.join(name).symlink_metadata().is_ok()) {
        let mut filled = options.clone();
        match load(root, name, &mut filled, given) {
            Ok(None) => {}
            Ok(Some(refused)) => {
                let outside = confine(root, &mut filled, options);
                *options = filled;
                let note = format!("{name}: a scanned repository may not set {}", refused.join(", "));
                let paths = outside.iter().map(|key| {
                    format!("{name}: a path in `{key}` was not used: it is missing, or can lead outside the repository")
                });
                return (!refused.is_empty()).then_some(note).into_iter().chain(paths).collect();
            }
            Err(error) => return vec![format!("{name} was not used: {error:#}")],
        }
    }
    Vec::new()
}

/// The keys that were refused, if the file is a config at all.
fn load(root: &Path, name: &str, options: &mut Options, given: &[&str]) -> Result<Option<Vec<String>>> {
    let (path, is_toml) = (Path::new(name), name == PYPROJECT);
    if !is_inside(root, path) || !path.is_file() {
        bail!("it is not a file of the repository");
    }
    let parse = |text: &str, folder: &Path| {
        screen_includes(root, text, root, &mut HashSet::new())?;
        syntax::hocon_without_environment(text, folder)
    };
    let tree = match input::read_text(path) {
        Ok(text) if is_toml => syntax::pyproject(&text)?,
        Err(_) if is_toml => None,
        text => Some(hocon_root(&text?, path, parse)?),
    };
    let mut filler = Filler { options, given, home: Path::new(""), is_toml, refused: Some(Vec::new()) };
    let Some(tree) = tree else { return Ok(None) };
    filler.fill(&tree, "")?;
    Ok(filler.refused)
}

/// Whether a path exists, and is under `root` once its links are followed. `.git` does not count: a clone's credentials
/// are there.
pub fn is_inside(root: &Path, path: &Path) -> bool {
    let is_own = |under: &Path| !under.iter().any(|part| part.eq_ignore_ascii_case(".git"));
    root.join(path).canonicalize().is_ok_and(|real| real.strip_prefix(root).is_ok_and(is_own))
}

/// Takes back each path that the file set and that leads outside. Gives their keys.
fn confine(root: &Path, filled: &mut Options, before: &Options) -> Vec<&'static str> {
    let mut refused = Vec::new();
    let mut keeps = |key, is_safe: bool| {
        refused.extend((!is_safe).then_some(key));
        is_safe
    };
    // The links under the input are dealt with file by file.
    filled.input.take_if(|path| !keeps("input", is_inside(root, path)));
    filled.baseline.take_if(|path| !keeps("baseline", is_inside(root, path) && path.is_file()));
    filled.models.retain(|path| before.models.contains(path) || keeps("models", is_closed(root, path)));
    filled.libraries.retain(|path| {
        // Any other file is read as a list of paths, and `*` stands for its folder.
        let is_code = (path.is_dir() || input::is_archive(path)) && !path.ends_with("*");
        before.libraries.contains(path) || keeps("libraries", is_code && is_closed(root, path))
    });
    refused.dedup();
    refused
}

/// Whether nothing under a path leads out of `root`: no link, and no file by which Python names other folders.
fn is_closed(root: &Path, path: &Path) -> bool {
    let stays = |path: &Path| {
        let points_on = path.ends_with("pyvenv.cfg") || path.extension().is_some_and(|it| it == "pth");
        is_inside(root, path) && !points_on
    };
    let mut entries = WalkBuilder::new(root.join(path)).standard_filters(false).follow_links(true).build();
    entries.all(|entry| entry.is_ok_and(|entry| stays(entry.path())))
}

/// Refuses a text that includes a file outside `root`, by itself or through others. The parser opens files by itself,
/// so this looks at all that it might: from either folder, and with each extension.
fn screen_includes(root: &Path, text: &str, folder: &Path, seen: &mut HashSet<PathBuf>) -> Result<()> {
    let mut is_awaited = false;
    for token in hocon::tokenize(text).unwrap_or_default() {
        match token.kind {
            TokenKind::Unquoted => is_awaited |= token.value == "include",
            TokenKind::QuotedString | TokenKind::TripleQuotedString if is_awaited => {
                is_awaited = false;
                for start in [folder, root] {
                    screen_file(root, &start.join(&token.value), seen)
                        .with_context(|| format!("line {}: include", token.line))?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn screen_file(root: &Path, named: &Path, seen: &mut HashSet<PathBuf>) -> Result<()> {
    let extended = ["conf", "json", "properties"].map(|it| [named.with_extension(it), named.with_added_extension(it)]);
    for path in extended.iter().flatten().map(PathBuf::as_path).chain([named]) {
        if !path.exists() {
            // Refused all the same, or the report would tell which files the machine has.
            let climbs = path.components().any(|part| part == Component::ParentDir);
            if !path.starts_with(root) && !climbs {
                bail!("it leads outside the repository");
            }
            continue;
        }
        let folder = path.parent().unwrap_or(root).canonicalize()?;
        if !is_inside(root, path) || !folder.starts_with(root) {
            bail!("it leads outside the repository");
        }
        if !path.is_dir() && seen.insert(folder.join(path.file_name().unwrap_or_default())) {
            if !path.is_file() {
                bail!("it is not a regular file");
            }
            screen_includes(root, &fs::read_to_string(path)?, &folder, seen)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::KEYS;

    #[test]
    fn each_allowed_key_exists() {
        assert_eq!(KEYS.iter().filter(|key| may_set(key)).count(), ALLOWED.len());
    }
}
