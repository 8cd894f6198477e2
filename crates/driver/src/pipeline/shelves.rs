//! A front end's translations in the cache. The files are spread over shelves, so that an edit writes few of them again.

use std::sync::Arc;

use bytes::Bytes;
use polystat_eo::again::{Entries, Entry, Files};
use polystat_eo::{MissingBase, Problem};
use polystat_model::{Part, PartHead};
use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cache::{self, Cache, Key};
use crate::library::{Journal, Ledger};

const FILES_ON_A_SHELF: usize = 64;

/// What is kept of a file's translation.
pub struct Made {
    pub part: Arc<Part>,
    pub problems: Vec<Problem>,
    pub missing_bases: Vec<MissingBase>,
}

/// It is written last, and a shelf counts only if it has the stamp that this gives it.
#[derive(Serialize, Deserialize)]
struct Catalog<Ledger, Journal> {
    ledger: Ledger,
    stamps: Vec<Key>,
    file_count: usize,
    /// What the last search of the libraries was for, and what came of it.
    search: (Option<u64>, Journal),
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
    /// With what came of the last search of the libraries. Whatever is missing, damaged or out of date leaves nothing.
    pub fn load(cache: &Cache, key: Key) -> (Self, Files<Record, Made>, Journal) {
        let load = || {
            let catalog: Catalog<Ledger, Journal> = cache.get(key)?;
            let shelf =
                |(number, stamp): (usize, Key)| Some((stamp, read(cache.get_bytes(Key::of((key, number)))?, stamp)?));
            let stamps = catalog.ledger.still_holds().then_some(catalog.stamps)?;
            let stored: Vec<_> = stamps.into_par_iter().enumerate().map(shelf).collect::<Option<_>>()?;
            let file_count: usize = stored.iter().flat_map(|(_, shelf)| shelf).map(Vec::len).sum();
            (file_count == catalog.file_count).then_some((stored, catalog.search))
        };
        let (stored, (asked, search)) = load().unwrap_or_default();
        let [input, libraries] = [0, 1].map(|kind| {
            let mut files = Vec::from_iter(stored.iter().flat_map(|(_, shelf)| shelf[kind].iter().cloned()));
            files.sort_by(|a, b| a.name.cmp(&b.name));
            files
        });
        (Self { key, stored }, Files { input, libraries, asked }, search)
    }

    pub fn store(&self, cache: &Cache, files: &Files<Record, Made>, ledger: &Ledger, search: &Journal) {
        let kinds = [&files.input, &files.libraries];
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
        let file_count = files.input.len() + files.libraries.len();
        cache.put(self.key, &Catalog { ledger, stamps, file_count, search: (files.asked, search) });
    }
}

fn is_same<Record>(a: &Shelf<Record>, b: &Shelf<Record>) -> bool {
    a.iter().zip(b).all(|(a, b)| a.iter().map(Arc::as_ptr).eq(b.iter().map(Arc::as_ptr)))
}

/// A file that cannot be stored is left out, so the next run finds too few and starts afresh.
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
