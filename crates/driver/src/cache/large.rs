//! Values that may outgrow an entry. They are stored in pieces while they are encoded, which saves their memory too.

use postcard::ser_flavors::Flavor;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Cache, Key, decode};

const PIECE_BYTES: usize = 2 << 20;

struct Pieces<'a> {
    cache: &'a Cache,
    key: Key,
    open: Vec<u8>,
    /// The digests of those that have been stored.
    stored: Vec<Key>,
}

impl Pieces<'_> {
    #[cold]
    fn store(&mut self) {
        self.cache.put_bytes(Key::of((self.key, self.stored.len())), &[&self.open]);
        self.stored.push(Key::of(&self.open));
        self.open.clear();
    }
}

impl Flavor for Pieces<'_> {
    type Output = Vec<Key>;

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.open.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        if self.open.len() + bytes.len() > PIECE_BYTES {
            self.store();
        }
        match bytes {
            &[byte] => self.open.push(byte),
            _ => self.open.extend_from_slice(bytes),
        }
        Ok(())
    }

    fn finalize(mut self) -> postcard::Result<Vec<Key>> {
        self.store();
        Ok(self.stored)
    }
}

impl Cache {
    /// The entry that vouches for the pieces is stored last.
    pub fn put_large(&self, key: Key, value: &impl Serialize) {
        let pieces = Pieces { cache: self, key, open: Vec::new(), stored: Vec::new() };
        postcard::serialize_with_flavor(value, pieces).iter().for_each(|digests| self.put(key, digests));
    }

    pub fn get_large<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        let digests: Vec<Key> = self.get(key)?;
        let mut bytes = Vec::with_capacity(digests.len() * PIECE_BYTES);
        for (number, digest) in digests.into_iter().enumerate() {
            bytes.extend(self.get_bytes(Key::of((key, number))).filter(|piece| Key::of(piece) == digest)?);
        }
        decode(&bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn a_value_comes_back_from_its_pieces_unless_one_is_of_another() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(&Options { cache_dir: Some(folder.path().into()), ..Options::default() }).unwrap();
        let (key, value) = (cache.key("large"), ["a", "b", "c"].map(|letter| letter.repeat(PIECE_BYTES * 2 / 3)));
        cache.put_large(key, &value);
        assert!(cache.get_large::<[String; 3]>(key) == Some(value));
        let piece = Key::of((key, 1_usize));
        let other =
            Vec::from_iter(cache.get_bytes(piece).unwrap().iter().map(|&it| if it == b'b' { b'x' } else { it }));
        cache.put_bytes(piece, &[&other]);
        assert!(cache.get_large::<[String; 3]>(key).is_none());
    }
}
