//! Finds a jar on this machine, or else brings it here.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::download::WrongChecksum;
use crate::{Artifact, Repository, jar, maven};

pub struct Search<'a> {
    pub artifact: &'a Artifact,
    /// The jar that the user named. No other is then tried.
    pub given: Option<&'a Path>,
    /// Where downloaded jars are kept.
    pub cache: Option<PathBuf>,
    pub repository: Repository,
    /// Is told the bytes that have been downloaded, and those expected.
    pub progress: &'a dyn Fn(u64, Option<u64>),
}

/// The absolute path of a runnable jar.
pub fn locate(search: &Search) -> Result<PathBuf> {
    let (artifact, tool) = (search.artifact, search.artifact.tool);
    let nearby = [artifact.local_name(), format!("{tool}.jar")].map(PathBuf::from);
    if let Some(path) = search.given.or_else(|| nearby.iter().map(PathBuf::as_path).find(|path| path.exists())) {
        jar::check_file(path)?;
        return Ok(std::path::absolute(path)?);
    }

    let cached = search.cache.as_ref().map(|cache| cache.join(artifact.local_name()));
    let in_maven = std::env::home_dir().map(|home| home.join(".m2/repository").join(artifact.maven_path()));
    // The user did not put these here, so a damaged one is passed over.
    if let Some(path) = cached.iter().chain(&in_maven).find(|path| jar::check_file(path).is_ok()) {
        return Ok(std::path::absolute(path)?);
    }

    let advice =
        format!("name a jar with --{tool} PATH, or another source with --{tool}-version or --maven-repository");
    let cached = cached.with_context(|| format!("there is no cache folder to download {artifact} to\n{advice}"))?;
    let bytes = match search.repository.download(artifact, search.progress) {
        Ok(bytes) => bytes,
        Err(wrong) if wrong.is::<WrongChecksum>() => {
            let cause = "it was damaged or replaced, so no other source was tried";
            bail!("cannot get {artifact}\n  {wrong:#}\n  {cause}\n{advice}")
        }
        Err(direct) => match maven::ask(artifact, &search.repository) {
            Ok(bytes) => bytes,
            Err(maven) => bail!("cannot get {artifact}\n  {direct:#}\n  {maven:#}\n{advice}"),
        },
    };
    jar::install(&bytes, &cached)?;
    Ok(std::path::absolute(cached)?)
}
