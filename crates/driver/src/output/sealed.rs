//! A page that ends with the hash of the rest, and so needs no manifest to be known as ours and unchanged.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use xxhash_rust::xxh3::xxh3_128;

use super::{atomic, store};

fn seal(body: &[u8]) -> String {
    format!("<!-- Polystat replaces this page only while it is unchanged: {:032x} -->\n", xxh3_128(body))
}

fn is_sealed(page: &[u8]) -> bool {
    let (body, end) = page.split_at(page.len().saturating_sub(seal(b"").len()));
    end == seal(body).as_bytes()
}

pub fn write(path: &Path, body: &str) -> Result<()> {
    if let Ok(old) = path.symlink_metadata()
        && !(old.is_file() && fs::read(path).is_ok_and(|page| is_sealed(&page)))
    {
        bail!(store::describe_occupied(&[path.to_owned()]).unwrap_or_default());
    }
    let page = [body, &seal(body.as_bytes())].concat();
    atomic::write(path, page.as_bytes()).with_context(|| format!("cannot write {}", path.display()))
}
