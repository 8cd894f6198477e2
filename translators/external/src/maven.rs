//! Asks `mvn` for a jar. Maven knows the user's mirrors, proxies and credentials.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use crate::process::{self, Failure, Scratch, uninterrupted};
use crate::{Artifact, Repository, jar};

const TIME_LIMIT: Duration = Duration::from_secs(600);

/// `dependency:copy` has no option for a repository, so the named one is made the mirror of all. Maven prefers a
/// mirror of `central` to one of `*`, and the user's settings may have one.
const SETTINGS: &str = "\
<settings>
  <mirrors>
    <mirror><id>polystat</id><mirrorOf>central</mirrorOf><url>${polystat.repository}</url></mirror>
    <mirror><id>polystat-others</id><mirrorOf>*</mirrorOf><url>${polystat.repository}</url></mirror>
  </mirrors>
</settings>
";

pub fn ask(artifact: &Artifact, repository: &Repository) -> Result<Vec<u8>> {
    // In an empty folder, no project's own settings or extensions apply.
    let scratch = Scratch::new()?;
    let mut command = Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" });
    if repository.is_named {
        confine(&mut command, repository, scratch.path())?;
    }
    command.args(["--batch-mode", "--quiet", "--strict-checksums", "dependency:copy", "-DoutputDirectory=."]);
    command.arg(format!("-Dartifact={}", artifact.maven_id())).current_dir(scratch.path());
    match process::run(command, TIME_LIMIT) {
        Ok(_) => {}
        Err(Failure::Missing) => bail!("`mvn` is not installed, so it could not be asked"),
        Err(failure) => bail!("`mvn` {failure}"),
    }
    let bytes = fs::read(scratch.path().join(artifact.maven_name())).context("`mvn` gave no jar")?;
    jar::check_bytes(&bytes).context("`mvn`")?;
    Ok(bytes)
}

/// Has Maven ask `repository` and no other.
fn confine(command: &mut Command, repository: &Repository, folder: &Path) -> Result<()> {
    let address = repository.for_maven().context("`mvn` was not asked, since it cannot use an address with a query")?;
    let settings = folder.join("settings.xml");
    uninterrupted(|| fs::write(&settings, SETTINGS)).with_context(|| format!("cannot write {}", settings.display()))?;
    command.arg("--settings").arg(settings).arg(format!("-Dpolystat.repository={address}"));
    // As the global settings, the user's own keep their proxies and credentials, and their mirrors yield to ours.
    if let Some(own) = std::env::home_dir().map(|home| home.join(".m2/settings.xml")).filter(|own| own.is_file()) {
        command.arg("--global-settings").arg(own);
    }
    Ok(())
}
