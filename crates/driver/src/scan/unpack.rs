//! Unpacks a tar archive. Only its regular files are made, so nothing in it can lead out of the folder.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, bail};
use flate2::bufread::MultiGzDecoder;

use crate::language::Language;
use crate::output::stays_inside;

const MOST_BYTES: u64 = 4 << 30;
const MOST_FILES: usize = 500_000;

pub fn is_tar(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    [".tar", ".tar.gz", ".tgz"].iter().any(|ending| name.ends_with(ending))
}

/// Gives the root of the project: `folder`, or the one folder in it that a release is usually wrapped in.
/// `skipped` gets the names of the source files that were not made.
pub fn unpack(archive: &Path, folder: &Path, skipped: &mut Vec<String>) -> Result<PathBuf> {
    let mut file = BufReader::new(File::open(archive)?);
    let is_gzip = file.fill_buf()?.starts_with(&[0x1f, 0x8b]);
    let reader: Box<dyn Read> = if is_gzip { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let mut left = MOST_BYTES;
    for (count, entry) in tar::Archive::new(reader).entries()?.enumerate() {
        let mut entry = entry?;
        let path: PathBuf = entry.path()?.components().filter(|part| *part != Component::CurDir).collect();
        if entry.size() > left || count >= MOST_FILES {
            bail!("it exceeds the limit of {} GiB or {MOST_FILES} files; unpack it first", MOST_BYTES >> 30);
        }
        left -= entry.size();
        if !entry.header().entry_type().is_file() || !stays_inside(&path) {
            let name = path.to_string_lossy();
            skipped.extend(Language::of(&name).map(|_| name.into_owned()));
        } else if !path.iter().any(|part| part.eq_ignore_ascii_case(".git")) {
            let target = folder.join(path);
            fs::create_dir_all(target.parent().unwrap_or(folder))?;
            if io::copy(&mut entry, &mut File::create(target)?)? < entry.size() {
                bail!("it is cut short");
            }
        }
    }
    let tops = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    Ok(match &tops[..] {
        [top] if top.is_dir() && !top.join("__init__.py").exists() => top.clone(),
        _ => folder.to_owned(),
    })
}
