//! A front end's translations in the cache. The files are spread over shelves, so that an edit writes few of them again.

use std::sync::Arc;

use bytes::Bytes;
use polystat_eo::again::{Entries, Entry};
use polystat_eo::{MissingBase, Problem};
use polystat_model::{Part, PartHead};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::again::Made;
use crate::cache::{self, Cache, Key};
use crate::library::Ledger;

const FILES_ON_A_SHELF: usize = 64;

/// It is written last, and a shelf counts only if it has the stamp that this gives it.
#[derive(Serialize, Deserialize)]
struct Catalog {
    ledger: Ledger,
    stamps: Vec<Key>,
}

/// The files of the input, then those of libraries.
type Shelf<Record> = [Entries<Record, Made>; 2];

/// What precedes the trees of a shelf's files: its stamp, and for each file this.
type Head<Text, Rest, Problems, Bases> = (Text, u128, Rest, (Problems, Bases), PartHead, [usize; 4]);

/// What the cache holds of one project.
pub struct Shelves<Record> {
    key: Key,
    stored: Vec<(Key, Shelf<Record>)>,
}

impl<Record: Serialize + DeserializeOwned + Send + Sync> Shelves<Record> {
    /// Whatever is missing, damaged or out of date leaves nothing.
    pub fn load(cache: &Cache, key: Key) -> Self {
        let load = || {
            let Catalog { stamps, .. } = cache.get(key).filter(|catalog: &Catalog| catalog.ledger.still_holds())?;
            let shelf =
                |(number, stamp): (usize, Key)| Some((stamp, read(cache.get_bytes(Key::of((key, number)))?, stamp)?));
            stamps.into_par_iter().enumerate().map(shelf).collect::<Option<Vec<_>>>()
        };
        Self { key, stored: load().unwrap_or_default() }
    }

    /// `of` takes the files of the input and those of libraries.
    pub fn project<P>(&self, of: fn(Entries<Record, Made>, Entries<Record, Made>) -> P) -> P {
        let all = |kind: usize| self.stored.iter().flat_map(|(_, shelf)| shelf[kind].iter().cloned()).collect();
        of(all(0), all(1))
    }

    pub fn store(&self, cache: &Cache, kinds: [&Entries<Record, Made>; 2], ledger: Ledger) {
        let mut shelves = vec![Shelf::default(); (kinds[0].len() / FILES_ON_A_SHELF).next_power_of_two()];
        for (kind, files) in kinds.into_iter().enumerate() {
            for file in files {
                let number = Key::of(&file.name).bucket(shelves.len() as u64);
                shelves[number as usize][kind].push(file.clone());
            }
        }
        let fresh = Key::unique();
        let store = |(number, shelf): (usize, &Shelf<Record>)| match self.stored.get(number) {
            Some((stamp, stored)) if is_same(stored, shelf) => *stamp,
            _ => {
                write(shelf, fresh, |pieces| cache.put_bytes(Key::of((self.key, number)), pieces));
                fresh
            }
        };
        let stamps = shelves.par_iter().enumerate().map(store).collect();
        cache.put(self.key, &Catalog { ledger, stamps });
    }
}

fn is_same<Record>(a: &Shelf<Record>, b: &Shelf<Record>) -> bool {
    a.iter().zip(b).all(|(a, b)| a.iter().map(Arc::as_ptr).eq(b.iter().map(Arc::as_ptr)))
}

/// A file that cannot be stored is left out, and so is translated again.
fn write<Record: Serialize>(shelf: &Shelf<Record>, stamp: Key, put: impl FnOnce(&[&[u8]])) {
    let mut trees = Vec::new();
    let heads = shelf.each_ref().map(|files| {
        let heads = files.iter().filter_map(|file| -> Option<Head<_, _, _, _>> {
            let (part, pieces) = file.made.part.to_stored()?;
            let lengths = pieces.each_ref().map(Bytes::len);
            trees.extend(pieces);
            Some((
                &file.name,
                file.digest,
                &file.record,
                (&file.made.problems, &file.made.missing_bases),
                part,
                lengths,
            ))
        });
        Vec::from_iter(heads)
    });
    let head = cache::encode(&(stamp, heads));
    put(&Vec::from_iter(std::iter::once(&head[..]).chain(trees.iter().map(|tree| &tree[..]))));
}

fn read<Record: DeserializeOwned>(bytes: Vec<u8>, stamp: Key) -> Option<Shelf<Record>> {
    type Heads<Record> = [Vec<Head<String, Record, Vec<Problem>, Vec<MissingBase>>>; 2];
    let bytes = Bytes::from(bytes);
    let ((_, heads), trees) =
        postcard::take_from_bytes::<(Key, Heads<Record>)>(&bytes).ok().filter(|it| it.0.0 == stamp)?;
    let mut trees = bytes.slice_ref(trees);
    Some(heads.map(|heads| {
        let entries = heads.into_iter().map(|(name, digest, record, (problems, missing_bases), part, lengths)| {
            let part = Arc::new(Part::from_stored(part, lengths.map(|length| trees.split_to(length))));
            Arc::new(Entry { name, digest, record, made: Made { part, problems, missing_bases } })
        });
        entries.collect()
    }))
}
