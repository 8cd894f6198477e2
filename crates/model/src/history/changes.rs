//! How the model of an earlier run relates to this one.

use polystat_eo::{FileId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Digests;
use crate::lists::Lists;
use crate::reads::{ASPECTS, Aspect, Read};
use crate::{ClassId, FieldId, MethodId};

const GONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Changes {
    /// For each earlier file, its id now and which of its aspects are the same.
    files: Vec<Option<(FileId, [bool; ASPECTS])>>,
    /// For each present file, its number then.
    earlier: Vec<Option<usize>>,
    /// The qualified names that stand for something else.
    names: FxHashSet<Read>,
    /// The present id of each earlier class, method and field, unless all files and ids are as they were.
    ids: Option<[Vec<u32>; 3]>,
}

impl Changes {
    /// No aspect counts as the same until it has been [compared](Self::compare).
    pub(super) fn between(earlier: &Digests, now: &Digests) -> Self {
        let mut places = FxHashMap::default();
        for (place, file) in now.files.iter().enumerate() {
            // Two files that answer to one path cannot be told apart.
            places.entry(file.label).and_modify(|known| *known = None).or_insert(Some(place));
        }
        let mut changes = Self { earlier: vec![None; now.files.len()], ..Self::default() };
        let (mut ids, mut last) = (<[Vec<u32>; 3]>::default(), None);
        let mut is_as_it_was = earlier.files.len() == now.files.len();
        for (number, before) in earlier.files.iter().enumerate() {
            // Results follow the order of the ids, so a file that has changed places with another is a new one.
            let place = places.get(&before.label).copied().flatten().filter(|&place| Some(place) > last);
            last = place.or(last);
            changes.files.push(place.map(|place| (FileId(place as u32), [false; ASPECTS])));
            place.into_iter().for_each(|place| changes.earlier[place] = Some(number));
            let alike = place.map(|place| &now.files[place]).filter(|file| file.entities == before.entities);
            is_as_it_was &= place == Some(number) && alike.is_some();
            for (kind, ids) in ids.iter_mut().enumerate() {
                match alike {
                    Some(file) => ids.extend(file.ids[kind].clone()),
                    None => ids.resize(before.ids[kind].end as usize, GONE),
                }
            }
        }
        changes.ids = (!is_as_it_was).then_some(ids);
        if earlier.names != now.names {
            let [before, after] = [earlier, now].map(|it| FxHashSet::from_iter(&it.names));
            changes.names = before.symmetric_difference(&after).map(|(name, _)| *name).collect();
        }
        changes
    }

    pub(super) fn compare(&mut self, aspect: Aspect, is_same: impl Fn(usize, usize) -> bool) {
        for (before, file) in self.files.iter_mut().enumerate() {
            file.iter_mut().for_each(|(now, same)| same[aspect as usize] = is_same(before, now.0 as usize));
        }
    }

    /// The number that a file had.
    pub(crate) fn earlier(&self, file: FileId) -> Option<usize> {
        self.earlier[file.0 as usize]
    }

    /// Puts `value` in the present numbering. `None` if something that it names is gone or has changed.
    pub(crate) fn carry<T: Renumber>(&self, value: &mut T) -> Option<()> {
        if self.ids.is_some() { value.renumber(self) } else { Some(()) }
    }

    /// Makes them the same reads of the present model, if each gives what it gave.
    pub fn repeat(&self, reads: &mut [Read]) -> Option<()> {
        let repeated = |read: Read| match read.file_and_aspect() {
            Some((file, aspect)) => {
                let (file, is_same) = self.files.get(file.0 as usize)?.as_ref()?;
                is_same[aspect].then(|| Read::new(*file, aspect))
            }
            None => (!self.names.contains(&read)).then_some(read),
        };
        reads.iter_mut().try_for_each(|read| repeated(*read).map(|now| *read = now))
    }
}

/// A value that holds ids.
pub trait Renumber {
    /// Replaces each by the present one. `None` if there is none.
    fn renumber(&mut self, changes: &Changes) -> Option<()>;
}

impl Renumber for FileId {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        changes.files.get(self.0 as usize)?.map(|(file, _)| *self = file)
    }
}

macro_rules! by_table {
    ($($id:ty => $kind:literal),*) => {$(
        impl Renumber for $id {
            fn renumber(&mut self, changes: &Changes) -> Option<()> {
                self.0 = changes.ids.as_ref().map_or(self.0, |ids| ids[$kind][self.index()]);
                (self.0 != GONE).then_some(())
            }
        }
    )*};
}

by_table!(ClassId => 0, MethodId => 1, FieldId => 2);

macro_rules! as_it_is {
    ($($plain:ty),*) => {$(
        impl Renumber for $plain {
            fn renumber(&mut self, _: &Changes) -> Option<()> {
                Some(())
            }
        }
    )*};
}

as_it_is!(bool, u64, Symbol);

impl<T: Renumber> Renumber for Option<T> {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.iter_mut().try_for_each(|value| value.renumber(changes))
    }
}

impl<T: Renumber> Renumber for Vec<T> {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.iter_mut().try_for_each(|value| value.renumber(changes))
    }
}

impl<T: Renumber> Renumber for Lists<T> {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.items.renumber(changes)
    }
}

impl<A: Renumber, B: Renumber> Renumber for (A, B) {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.0.renumber(changes).and_then(|()| self.1.renumber(changes))
    }
}
