//! The config file: `.polystat.conf` in HOCON, or `[tool.polystat]` in `pyproject.toml`.

pub(crate) mod flows;
mod keys;
pub(crate) mod scanned;
mod syntax;
mod value;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde_json::Value;

use crate::options::Options;
use crate::spelling::nearest;
use crate::{input, terminal};
pub use keys::{KEYS, Key};

pub const DEFAULT_FILE: &str = ".polystat.conf";
const PYPROJECT: &str = "pyproject.toml";
const ROOT: &str = "polystat";

/// Where a config file is looked for if none is named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    Here,
    /// Also above the working directory, as far as the root of its repository.
    Upward,
}

/// Sets each option that the config file has a key for, unless one of the `given` flags wins over it.
/// Gives the folder in which it found the file, if it had to look.
pub fn apply(options: &mut Options, given: &[&str], search: Search) -> Result<Option<PathBuf>> {
    if let Some(path) = options.config.clone() {
        if !load(&path, Path::new(""), options, given)? {
            bail!("config file {}: it has no [tool.{ROOT}]", path.display());
        }
        return Ok(None);
    }
    let (working, mut home) = (std::env::current_dir().unwrap_or_default(), PathBuf::new());
    for folder in working.ancestors() {
        for path in [DEFAULT_FILE, PYPROJECT].map(|name| home.join(name)) {
            if path.symlink_metadata().is_ok() && load(&path, &home, options, given)? {
                options.config = Some(path);
                return Ok(Some(folder.to_owned()));
            }
        }
        if search == Search::Here || folder.join(".git").exists() {
            break;
        }
        home.push("..");
    }
    Ok(None)
}

/// Says whether the file is a config at all. Its paths start at `home`.
fn load(path: &Path, home: &Path, options: &mut Options, given: &[&str]) -> Result<bool> {
    let is_toml = path.extension().is_some_and(|extension| extension == "toml");
    let mut filler = Filler { options, given, home, is_toml, refused: None };
    let mut read = || {
        let root = match input::read_text(path) {
            Ok(text) if is_toml => syntax::pyproject(&text)?,
            Err(_) if is_toml && filler.options.config.is_none() => None,
            text => Some(hocon_root(&text?, path, syntax::hocon)?),
        };
        root.map_or(Ok(false), |root| filler.fill(&root, "").map(|()| true))
    };
    read().with_context(|| format!("config file {}", path.display()))
}

fn hocon_root(text: &str, path: &Path, parse: impl Fn(&str, &Path) -> Result<Value>) -> Result<Value> {
    let mut tree = parse(text, &Path::new(".").join(path.parent().unwrap_or(path)))?;
    let root = tree.as_object_mut().and_then(|fields| fields.remove(ROOT));
    let mut others = tree.as_object().into_iter().flat_map(|fields| fields.keys());
    let advice = format!("the keys belong inside `{ROOT} {{ ... }}`");
    let Some(root) = root else {
        return others
            .next()
            .map_or(Ok(Value::Object(Default::default())), |key| bail!("unknown key `{key}`; {advice}"));
    };
    for key in others.filter(|key| !["${", "${?"].iter().any(|mark| text.contains(&format!("{mark}{key}")))) {
        terminal::warn(&format!("config file {}: `{key}` has no effect; {advice}", path.display()));
    }
    Ok(root)
}

struct Filler<'a> {
    options: &'a mut Options,
    given: &'a [&'a str],
    home: &'a Path,
    is_toml: bool,
    /// For a file that is not trusted, the keys that it has and may not set.
    refused: Option<Vec<String>>,
}

impl Filler<'_> {
    /// A key's name as this kind of file writes it: `excludeRules` is `exclude-rules` in TOML.
    fn spelled(&self, key: &Key) -> String {
        let letter = |letter: char| match self.is_toml && letter.is_ascii_uppercase() {
            true => format!("-{}", letter.to_ascii_lowercase()),
            false => letter.to_string(),
        };
        key.name.chars().map(letter).collect()
    }

    fn fill(&mut self, object: &Value, prefix: &str) -> Result<()> {
        let root = if self.is_toml { "tool.polystat" } else { ROOT };
        let not_object =
            || anyhow!("`{}` must be an object in {{ }}", format!("{root}.{prefix}").trim_end_matches('.'));
        for (name, value) in object.as_object().ok_or_else(not_object)? {
            let name = format!("{prefix}{name}");
            let as_prefix = format!("{name}.");
            match KEYS.iter().find(|key| self.spelled(key) == name) {
                Some(_) if value.is_null() => {}
                Some(key) if self.refused.is_some() && !scanned::may_set(key) => {
                    self.refused.get_or_insert_default().push(format!("`{name}`"));
                }
                Some(key) => {
                    // An overridden key is still checked, so that its fault does not wait for another day.
                    let mut unused = Options::default();
                    let overridden = key.flags.iter().any(|flag| self.given.contains(flag));
                    let slot = (key.slot)(if overridden { &mut unused } else { &mut *self.options });
                    slot.set(value).map_err(|fault| anyhow!("`{root}.{name}` {fault}"))?;
                    slot.start_at(self.home);
                }
                None if KEYS.iter().any(|key| key.name.starts_with(&as_prefix)) => self.fill(value, &as_prefix)?,
                None => bail!(
                    "unknown key `{root}.{name}`; the nearest is `{root}.{}`\n`polystat list -c` lists the keys",
                    self.spelled(suggest(&name, value))
                ),
            }
        }
        Ok(())
    }
}

/// The valid key nearest to an unknown one.
fn suggest(name: &str, value: &Value) -> &'static Key {
    let misplaced = KEYS.iter().find(|key| key.name.rsplit('.').next() == name.rsplit('.').next());
    let named_as_flag = || KEYS.iter().find(|key| key.flags.first() == Some(&name));
    misplaced.or_else(named_as_flag).unwrap_or_else(|| {
        let inner = value.as_object().and_then(|fields| fields.keys().next());
        let name = inner.map_or(name.to_owned(), |inner| format!("{name}.{inner}")).replace(['-', '_'], "");
        let nearest = nearest(&name, KEYS.iter().map(|key| key.name));
        KEYS.iter().find(|key| key.name == nearest).unwrap_or(&KEYS[0])
    })
}
