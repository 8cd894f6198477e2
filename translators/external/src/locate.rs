//! Finds a jar on this machine, or else brings it here.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use crate::process::{self, Failure, Scratch};
use crate::{Artifact, Repository, jar};

const MAVEN_TIME_LIMIT: Duration = Duration::from_secs(600);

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
        Err(direct) => match ask_maven(artifact) {
            Ok(bytes) => bytes,
            Err(maven) => bail!("cannot get {artifact}\n  {direct:#}\n  {maven:#}\n{advice}"),
        },
    };
    jar::install(&bytes, &cached)?;
    Ok(std::path::absolute(cached)?)
}

/// Maven knows the user's mirrors and their credentials.
fn ask_maven(artifact: &Artifact) -> Result<Vec<u8>> {
    // In an empty folder, no project's own settings or extensions apply.
    let scratch = Scratch::new()?;
    let mut command = Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" });
    command.args(["--batch-mode", "--quiet", "--strict-checksums", "dependency:copy", "-DoutputDirectory=."]);
    command.arg(format!("-Dartifact={}", artifact.maven_id())).current_dir(scratch.path());
    match process::run(command, MAVEN_TIME_LIMIT) {
        Ok(_) => {}
        Err(Failure::Missing) => bail!("`mvn` is not installed, so it could not be asked"),
        Err(failure) => bail!("`mvn` {failure}"),
    }
    let bytes = fs::read(scratch.path().join(artifact.maven_name())).context("`mvn` gave no jar")?;
    jar::check_bytes(&bytes).context("`mvn`")?;
    Ok(bytes)
}
