//! The list of repositories: where each one is, what it is called, and which shard it falls to.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail};
use xxhash_rust::xxh3::xxh3_64;

use super::address::Address;
use crate::input;
use crate::options::with_home;

const ENDINGS: &[&str] = &[".git", ".jar", ".srcjar", ".tar", ".tar.gz", ".tgz", ".whl", ".zip"];
/// Leaves room for a suffix in the 255 bytes of a file's name.
const MOST_NAME_BYTES: usize = 200;

pub struct Repository {
    /// Of its files. No other in the list has it, even in another case.
    pub name: String,
    /// Its line, without credentials.
    pub source: String,
    pub place: Place,
}

pub enum Place {
    /// A folder or an archive, unless it is missing.
    Disk(PathBuf),
    Git(Address),
}

pub fn read(path: &Path) -> Result<Vec<Repository>> {
    let text = match path == "-" {
        true => io::read_to_string(io::stdin()).context("cannot read the list from standard input")?,
        false => {
            // It may be a URL that was meant for the list.
            let name = path.to_string_lossy();
            let shown = if name.contains("://") { Address::new(&name).shown().to_owned() } else { name.into_owned() };
            let advice = "LIST is a text file with a folder, an archive or a git URL on each line";
            input::read_text(path).map_err(|error| anyhow!("cannot read the list {shown}: {error:#}\n{advice}"))?
        }
    };
    let all = parse(&text, path.parent().unwrap_or(path));
    if all.is_empty() || text.contains('\0') {
        bail!(
            "the list {} names no repository; it takes a folder, an archive or a git URL on each line",
            path.display()
        );
    }
    Ok(all)
}

fn parse(text: &str, home: &Path) -> Vec<Repository> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut seen = HashSet::new();
    let mut all = Vec::from_iter(lines.map(|line| repository(line, home)).filter(|it| seen.insert(it.source.clone())));
    // Names do not depend on the order of the list, so none passes from one repository to another as lines move.
    let longer_names: [fn(&Repository) -> String; 2] =
        [|it| name(&it.source, 2), |it| format!("{}-{:012x}", it.name, xxh3_64(it.source.as_bytes()) >> 16)];
    for longer in longer_names {
        let mut uses: HashMap<String, usize> = HashMap::new();
        all.iter().for_each(|it| *uses.entry(it.name.to_lowercase()).or_default() += 1);
        all.iter_mut().filter(|it| uses[&it.name.to_lowercase()] > 1).for_each(|it| it.name = longer(it));
    }
    all
}

fn repository(line: &str, home: &Path) -> Repository {
    let written = with_home(line);
    let found = [home.join(&written), written.clone()].into_iter().find_map(|path| path.canonicalize().ok());
    let names_host = line.split('/').next().is_some_and(|first| first.contains([':', '@'])) && !written.has_root();
    let is_bare = |path: &Path| path.join("HEAD").is_file() && path.join("objects").is_dir();
    let (source, place) = match &found {
        None if names_host || line.contains("://") => {
            let address = Address::new(line);
            (address.shown().to_owned(), Place::Git(address))
        }
        Some(path) if is_bare(path) => (line.into(), Place::Git(Address::new(&path.to_string_lossy()))),
        _ => (line.into(), Place::Disk(found.clone().unwrap_or(written.clone()))),
    };
    let source = Some(source.trim_end_matches('/')).filter(|it| !it.is_empty()).unwrap_or(&source).to_owned();
    // `.` and `..` go by the name of the folder that they stand for.
    let real = found.filter(|_| written.file_name().is_none());
    Repository { name: real.map_or_else(|| name(&source, 1), |real| name(&real.to_string_lossy(), 1)), source, place }
}

/// The last parts of a path or URL, as a file's name.
fn name(source: &str, count: usize) -> String {
    let stem = ENDINGS.iter().find_map(|ending| source.strip_suffix(ending)).unwrap_or(source);
    let parts = Vec::from_iter(stem.split(['/', '\\', ':']).filter(|part| !matches!(*part, "" | "." | "..")));
    let joined = parts[parts.len().saturating_sub(count)..].join("-");
    let safe = joined.replace(|c: char| !c.is_alphanumeric() && !"._-=+@".contains(c), "_");
    let safe = safe.trim_start_matches(['.', '-']);
    if safe.is_empty() { "repository".into() } else { safe[..safe.floor_char_boundary(MOST_NAME_BYTES)].into() }
}

/// Every `count`th repository. The index is taken modulo the count, so it may run from 0 or from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) fn has(self, position: usize) -> bool {
        (position + 1) % self.count == self.index % self.count
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            Some(Self { index: text.split_once('/')?.0.parse().ok()?, count: text.split_once('/')?.1.parse().ok()? })
        };
        parse().filter(|it| it.count > 0 && it.index <= it.count).ok_or("expected I/N with I at most N, as in 2/5")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(list: &str) -> Vec<String> {
        parse(list, Path::new("absent")).into_iter().map(|it| it.name).collect()
    }

    #[test]
    fn a_name_is_as_short_as_keeps_it_apart() {
        let list = "# note\n\n a/lib-1.0.tar.gz \r\ngit@example.org:x/app.git\nhttps://example.org/y/App/\nb/<i> x";
        assert_eq!(names(list), ["lib-1.0", "x-app", "y-App", "_i__x"]);
        assert_eq!(names("https://a:b@example.org/app\nhttps://example.org/app/"), ["app"]);
        let (forth, back) = (names("a/x/app\nb/x/app"), names("b/x/app\na/x/app"));
        assert!(forth[0] != forth[1] && forth[0] == back[1] && forth[0].starts_with("x-app-"), "{forth:?}");
    }

    #[test]
    fn shards_cover_the_list_once_whether_they_count_from_0_or_1() {
        for shards in [["0/3", "1/3", "2/3"], ["1/3", "2/3", "3/3"]] {
            let shards = shards.map(|text| text.parse::<Shard>().unwrap());
            assert!((0..10).all(|position| shards.iter().filter(|shard| shard.has(position)).count() == 1));
        }
        assert!(["4/3", "0/0", "1", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err()));
    }
}
