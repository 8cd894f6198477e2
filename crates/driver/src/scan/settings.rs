//! The options that a scan gives every repository, and a digest of all that a result depends on but the repository.

use std::fs::{self, File};
use std::io::Read;
use std::path::{self, Path, PathBuf};
use std::{env, io};

use anyhow::{Context, Result, bail};
use ignore::WalkBuilder;
use xxhash_rust::xxh3::Xxh3Default;

use crate::cache::Key;
use crate::check::detect;
use crate::config::{self, Search};
use crate::library::{self, Journal};
use crate::options::{Configured, Options};
use crate::rules::Selection;

/// The flags, completed from the config file that they name. Its keys about one project's input and outputs are not
/// used. The paths become absolute, since each repository is analyzed from its own folder.
pub fn resolve(mut flags: Options, given: &[&str]) -> Result<Options> {
    if flags.config.is_some() {
        config::apply(&mut flags, given, Search::Here)?;
    }
    let absolute = |path: &PathBuf| path::absolute(path).with_context(|| format!("cannot use {}", path.display()));
    let existing = |path: &PathBuf| path.canonicalize().with_context(|| format!("cannot read {}", path.display()));
    let Configured { levels, skipped_paths, flows, .. } = flags.configured;
    let options = Options {
        libraries: library::expand(&flags.libraries, &Journal::default())?
            .iter()
            .map(absolute)
            .collect::<Result<_>>()?,
        models: flags.models.iter().map(existing).collect::<Result<_>>()?,
        jdk: flags.jdk.as_ref().map(existing).transpose()?,
        cache_dir: flags.cache_dir.as_ref().map(absolute).transpose()?,
        config: flags.config,
        language: flags.language,
        ignore: flags.ignore,
        dialect: flags.dialect,
        include: flags.include,
        exclude: flags.exclude,
        confidence: flags.confidence,
        min_level: flags.min_level,
        no_detect: flags.no_detect,
        no_cache: flags.no_cache,
        threads: flags.threads,
        configured: Configured { levels, skipped_paths, flows, ..Configured::default() },
        ..Options::default()
    };
    if let Some(home) = options.jdk.as_ref().filter(|home| !library::is_jdk(home)) {
        bail!("{} is not the home of a JDK", home.display());
    }
    Selection::new(&options)?;
    crate::input::Patterns::new(&options.ignore)?;
    Ok(options)
}

/// It goes by content and not by path or time, so that it is the same on each machine of a CI matrix.
pub fn digest(options: &Options) -> Result<String> {
    let build = content(&env::current_exe().context("cannot find the running program")?);
    let jdk = options.jdk.clone().or_else(|| detect::jdk().filter(|_| !options.no_detect));
    let release = jdk.map(|home| fs::read(home.join("release")).unwrap_or_else(|_| format!("{home:?}").into()));
    let active = ["VIRTUAL_ENV", "CONDA_PREFIX"].into_iter().filter_map(env::var_os).filter(|_| !options.no_detect);
    let installed = Vec::from_iter(active.map(|home| installed(Path::new(&home))));
    Ok(Key::of((build, release, installed, options.config.is_some(), of_options(options))).to_string())
}

/// Stands for the options that can change a log, and for the files that they name.
pub fn of_options(options: &Options) -> Key {
    let named = [&options.libraries[..], &options.models, options.baseline.as_slice()];
    let named = named.map(|paths| Vec::from_iter(paths.iter().map(|path| content(path))));
    let mut rest = Options { config: None, jdk: None, cache_dir: None, threads: None, ..options.clone() };
    (rest.libraries, rest.models, rest.no_cache) = (Vec::new(), Vec::new(), false);
    Key::of((named, format!("{rest:?}")))
}

/// Stands for a file, or for the names and contents of the files under a folder.
pub fn content(path: &Path) -> Key {
    let mut walk = WalkBuilder::new(path);
    walk.standard_filters(false).follow_links(true).filter_entry(|entry| entry.file_name() != ".git");
    let entries = walk.sort_by_file_name(Ord::cmp).build().flatten().map(ignore::DirEntry::into_path);
    let digest = |file: PathBuf| (hash(&file).ok(), file.strip_prefix(path).map(Path::to_owned).ok());
    Key::of(Vec::from_iter(entries.filter(|file| file.is_file()).map(digest)))
}

fn hash(path: &Path) -> io::Result<u128> {
    let (mut file, mut hasher, mut chunk) = (File::open(path)?, Xxh3Default::new(), vec![0; 64 << 10]);
    while let count @ 1.. = file.read(&mut chunk)? {
        hasher.update(&chunk[..count]);
    }
    Ok(hasher.digest128())
}

/// The packages of a Python environment, whose folders have their versions in their names.
fn installed(home: &Path) -> Vec<std::ffi::OsString> {
    let mut walk = WalkBuilder::new(home);
    let entries = walk.standard_filters(false).max_depth(Some(4)).sort_by_file_name(Ord::cmp).build().flatten();
    let packages = entries.filter(|entry| entry.path().extension().is_some_and(|it| it == "dist-info"));
    packages.map(|entry| entry.file_name().to_owned()).collect()
}
