//! Checks a jar, and moves one into the cache.

use std::fs::{self, File};
use std::io::{BufReader, Cursor, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::process::uninterrupted;

const MAX_MANIFEST_BYTES: u64 = 1 << 20;

fn check(jar: impl Read + Seek) -> Result<()> {
    let mut archive = zip::ZipArchive::new(jar).context("it is not a zip archive")?;
    let mut manifest = Vec::new();
    let entry = archive.by_name("META-INF/MANIFEST.MF").context("it has no manifest")?;
    entry.take(MAX_MANIFEST_BYTES).read_to_end(&mut manifest).context("its manifest is damaged")?;
    let names_main = |line: &str| line.to_ascii_lowercase().starts_with("main-class:");
    ensure!(String::from_utf8_lossy(&manifest).lines().any(names_main), "its manifest names no Main-Class");
    Ok(())
}

pub fn check_file(path: &Path) -> Result<()> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    check(BufReader::new(file)).with_context(|| format!("{} is not a runnable jar", path.display()))
}

pub fn check_bytes(bytes: &[u8]) -> Result<()> {
    check(Cursor::new(bytes)).context("the file is not a runnable jar")
}

/// Writes the file whole or not at all.
pub fn install(bytes: &[u8], path: &Path) -> Result<()> {
    let write = || -> Result<()> {
        let folder = path.parent().context("it has no folder")?;
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map_err(|failure| failure.error)?;
        Ok(())
    };
    uninterrupted(write).with_context(|| format!("cannot write {}", path.display()))
}
