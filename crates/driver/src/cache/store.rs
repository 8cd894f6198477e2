//! A bounded folder of checksummed entries. Whatever goes wrong here is a miss.

use std::fs::{self, DirBuilder, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use xxhash_rust::xxh3::Xxh3Default;

use super::Key;
use crate::runtime;

/// Each has its share of the limit, so a run looks through only those that it added to.
const SHARDS: u64 = 16;
/// An entry counts as at least this large, which bounds their number too.
const LEAST_BYTES: u64 = 64 << 10;
const BUFFER_BYTES: usize = 256 << 10;
/// Marks the files that are ours to delete, drafts that a killed run left among them.
const SUFFIX: &str = ".polystat-cache";

pub struct Store {
    folder: PathBuf,
    shard_bytes: u64,
    grown: [AtomicBool; SHARDS as usize],
}

impl Store {
    pub fn new(folder: PathBuf, most_bytes: u64) -> Self {
        Self { folder, shard_bytes: most_bytes / SHARDS, grown: Default::default() }
    }

    pub fn get(&self, key: Key) -> Option<Vec<u8>> {
        let path = self.path(key);
        fs::metadata(&path).ok().filter(|entry| entry.is_file() && entry.len() <= self.shard_bytes)?;
        let mut file = File::open(path).ok()?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).ok()?;
        let (content, recorded) = bytes.split_last_chunk()?;
        if *recorded != checksum(key, &[content]) {
            return None;
        }
        bytes.truncate(content.len());
        // `trim` takes this for the time of last use.
        let _ = file.set_modified(SystemTime::now());
        Some(bytes)
    }

    pub fn put(&self, key: Key, pieces: &[&[u8]]) -> io::Result<()> {
        if pieces.iter().map(|piece| piece.len() as u64).sum::<u64>() > self.shard_bytes {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let shard = key.bucket(SHARDS);
        let folder = self.shard(shard);
        if !self.grown[shard as usize].swap(true, Ordering::Relaxed) || !folder.is_dir() {
            make_private(&folder)?;
        }
        runtime::uninterrupted(|| {
            let mut draft = tempfile::Builder::new().suffix(SUFFIX).tempfile_in(&folder)?;
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, draft.as_file_mut());
            pieces.iter().try_for_each(|piece| out.write_all(piece))?;
            out.write_all(&checksum(key, pieces))?;
            out.into_inner()?;
            // ext4 writes a file out at once if it takes another's place.
            let _ = fs::remove_file(self.path(key));
            draft.persist(self.path(key))?;
            Ok(())
        })
    }

    /// Removes what was used longest ago, until the limit holds again.
    pub fn trim(&self) {
        for shard in (0..SHARDS).filter(|&shard| self.grown[shard as usize].swap(false, Ordering::Relaxed)) {
            let describe = |entry: fs::DirEntry| {
                entry.file_name().to_str()?.strip_suffix(SUFFIX)?;
                let metadata = entry.metadata().ok()?;
                Some((metadata.modified().ok()?, metadata.len().max(LEAST_BYTES), entry.path()))
            };
            let listed = fs::read_dir(self.shard(shard)).into_iter().flatten().flatten();
            let mut entries: Vec<_> = listed.filter_map(describe).collect();
            entries.sort_unstable();
            let mut total = 0;
            for (_, bytes, path) in entries.into_iter().rev() {
                total += bytes;
                if total > self.shard_bytes {
                    let _ = fs::remove_file(path);
                }
            }
        }
    }

    fn shard(&self, shard: u64) -> PathBuf {
        self.folder.join(format!("{shard:x}"))
    }

    fn path(&self, key: Key) -> PathBuf {
        self.shard(key.bucket(SHARDS)).join(format!("{key}{SUFFIX}"))
    }
}

/// It covers the key, so that a sound entry under another's name is refused too.
fn checksum(key: Key, pieces: &[&[u8]]) -> [u8; 16] {
    let mut digest = Xxh3Default::new();
    pieces.iter().for_each(|piece| digest.update(piece));
    (digest.digest128() ^ key.0).to_le_bytes()
}

/// Entries tell much about the source, so other users are kept out.
fn make_private(folder: &Path) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn past_the_limit_the_entry_used_longest_ago_goes_and_other_files_stay() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().into(), SHARDS * 3 * LEAST_BYTES);
        let keys = [0, 1, 2, 3].map(|number| Key(u128::from(number * SHARDS)));
        for (key, seconds) in keys.into_iter().zip(1..) {
            store.put(key, &[b"va", b"lue"]).unwrap();
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
            File::open(store.path(key)).unwrap().set_modified(time).unwrap();
        }
        let foreign = store.shard(0).join("notes.txt");
        fs::write(&foreign, vec![0; 4 * LEAST_BYTES as usize]).unwrap();
        assert_eq!(store.get(keys[0]).unwrap(), b"value");
        store.trim();
        assert_eq!(keys.map(|key| store.get(key).is_some()), [true, false, true, true]);
        assert!(foreign.exists());
    }

    #[test]
    fn an_entry_under_another_name_is_a_miss() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().into(), 1 << 30);
        let (first, second) = (Key(0), Key(SHARDS.into()));
        store.put(first, &[b"value"]).unwrap();
        fs::copy(store.path(first), store.path(second)).unwrap();
        assert_eq!((store.get(first).is_some(), store.get(second)), (true, None));
    }
}
