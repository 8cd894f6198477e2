//! The incremental cache. An entry is named by all that its value depends on, so none is ever stale.

mod key;
mod large;
mod store;

use std::hash::Hash;
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::options::Options;
pub use key::Key;
use store::Store;

const MOST_BYTES: u64 = 1 << 30;

pub struct Cache {
    store: Store,
    build: Key,
}

impl Cache {
    /// `None` if the cache is turned off, or has no place.
    pub fn open(options: &Options) -> Option<Self> {
        if options.no_cache {
            return None;
        }
        let folder = options.cache_dir.clone().or_else(|| Some(user_folder()?.join("analysis")))?;
        Some(Self { store: Store::new(folder, MOST_BYTES), build: build()? })
    }

    pub fn key(&self, inputs: impl Hash) -> Key {
        Key::of((self.build, inputs))
    }

    pub fn get<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        decode(&self.get_bytes(key)?)
    }

    pub fn get_bytes(&self, key: Key) -> Option<Vec<u8>> {
        self.store.get(key)
    }

    /// A value that cannot be stored is computed again next time.
    pub fn put(&self, key: Key, value: &impl Serialize) {
        self.put_bytes(key, &[&encode(value)]);
    }

    /// Stores the pieces end to end.
    pub fn put_bytes(&self, key: Key, pieces: &[&[u8]]) {
        let _ = self.store.put(key, pieces);
    }
}

/// What the cache has for `inputs`, or else what `compute` gives, which it then stores.
pub fn remembered<T: Serialize + DeserializeOwned>(
    cache: Option<&Cache>,
    inputs: impl Hash,
    compute: impl FnOnce() -> T,
) -> T {
    let Some(cache) = cache else { return compute() };
    let key = cache.key(inputs);
    cache.get(key).unwrap_or_else(|| {
        let value = compute();
        cache.put(key, &value);
        value
    })
}

/// What cannot be encoded gives nothing that can be decoded.
pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).unwrap_or_default()
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}

impl Drop for Cache {
    fn drop(&mut self) {
        self.store.trim();
    }
}

/// Polystat's part of the user's cache folder.
pub fn user_folder() -> Option<PathBuf> {
    let configured = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(configured.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("polystat"))
}

/// Changes whenever the executable does. Reading all of it would take a good part of a small run.
fn build() -> Option<Key> {
    Some(Key::of((env!("CARGO_PKG_VERSION"), identity(&std::env::current_exe().ok()?.metadata().ok()?))))
}

/// Changes whenever a file does.
pub fn identity(file: &std::fs::Metadata) -> impl Hash + use<> {
    // Unlike the time of modification, these cannot be set by a packager.
    #[cfg(unix)]
    let unforged = {
        use std::os::unix::fs::MetadataExt;
        (file.ino(), file.ctime(), file.ctime_nsec())
    };
    #[cfg(not(unix))]
    let unforged = file.created().ok();
    (file.len(), file.modified().ok(), unforged)
}
