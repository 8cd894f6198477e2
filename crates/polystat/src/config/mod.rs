//! The HOCON config file.

mod keys;
mod syntax;
mod value;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde_json::Value;

use crate::options::Options;
use crate::spelling::nearest;
pub use keys::{KEYS, Key};

pub const DEFAULT_FILE: &str = ".polystat.conf";
const ROOT: &str = "polystat";

/// Sets each option that the config file has a key for, unless one of the `given` flags wins over it.
pub fn apply(options: &mut Options, given: &[&str]) -> Result<()> {
    let default = || Path::new(DEFAULT_FILE).symlink_metadata().is_ok().then(|| PathBuf::from(DEFAULT_FILE));
    let Some(path) = options.config.clone().or_else(default) else { return Ok(()) };
    let commanded = options.language;
    let fill = |tree: Value| fill(&tree, options, given);
    syntax::load(&path).and_then(fill).with_context(|| format!("config file {}", path.display()))?;
    options.config = Some(path);
    if commanded.is_some() {
        if !given.contains(&"input") {
            // An input that the file gives for another language is not meant for this command.
            options.input = options.input.take().filter(|_| options.language == commanded);
            options.prefer_stdin = true;
        }
        options.language = commanded;
    }
    Ok(())
}

fn fill(tree: &Value, options: &mut Options, given: &[&str]) -> Result<()> {
    // Other top-level keys are left alone: they may be there to be substituted.
    match tree.get(ROOT) {
        Some(root) => fill_object(root, "", options, given),
        None => match tree.as_object().and_then(|fields| fields.keys().next()) {
            Some(key) => bail!("unknown key `{key}`; the keys belong inside `{ROOT} {{ ... }}`"),
            None => Ok(()),
        },
    }
}

fn fill_object(object: &Value, prefix: &str, options: &mut Options, given: &[&str]) -> Result<()> {
    let not_object = || anyhow!("`{}` must be an object in {{ }}", format!("{ROOT}.{prefix}").trim_end_matches('.'));
    for (name, value) in object.as_object().ok_or_else(not_object)? {
        let name = format!("{prefix}{name}");
        let as_prefix = format!("{name}.");
        match KEYS.iter().find(|key| key.name == name) {
            Some(_) if value.is_null() => {}
            Some(key) => {
                // An overridden key is still checked, so that its fault does not wait for another day.
                let mut unused = Options::default();
                let overridden = key.flags.iter().any(|flag| given.contains(flag));
                let slot = (key.slot)(if overridden { &mut unused } else { &mut *options });
                slot.set(value).map_err(|fault| anyhow!("`{ROOT}.{name}` {fault}"))?;
            }
            None if KEYS.iter().any(|key| key.name.starts_with(&as_prefix)) => {
                fill_object(value, &as_prefix, options, given)?;
            }
            None => bail!(
                "unknown key `{ROOT}.{name}`; the nearest is `{ROOT}.{}`\n`polystat list -c` lists the keys",
                suggest(&name, value)
            ),
        }
    }
    Ok(())
}

/// The valid key nearest to an unknown one.
fn suggest(name: &str, value: &Value) -> &'static str {
    let misplaced = KEYS.iter().find(|key| key.name.rsplit('.').next() == name.rsplit('.').next());
    let named_as_flag = || KEYS.iter().find(|key| key.flags.first() == Some(&name));
    if let Some(key) = misplaced.or_else(named_as_flag) {
        return key.name;
    }
    let inner = value.as_object().and_then(|fields| fields.keys().next());
    let name = inner.map_or(name.to_owned(), |inner| format!("{name}.{inner}"));
    nearest(&name, KEYS.iter().map(|key| key.name))
}
