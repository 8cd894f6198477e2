//! How the model of an earlier run relates to this one.

use polystat_eo::{FileId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Digests, Item};
use crate::lists::Lists;
use crate::reads::{ASPECTS, Aspect, Group, Read, Reads};
use crate::{ClassId, FieldId, MethodId};

const GONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Changes {
    /// For each earlier file, its id now and which of its aspects are the same.
    files: Vec<Option<(FileId, [bool; ASPECTS])>>,
    /// For a present file and an aspect that is not the same, the groups that differ, unless all do.
    groups: FxHashMap<(FileId, usize), FxHashSet<u8>>,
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

    pub(super) fn compare(&mut self, aspect: Aspect, earlier: &Lists<Item>, now: &Lists<Item>) {
        for (number, file) in self.files.iter_mut().enumerate() {
            let Some((file, is_same)) = file else { continue };
            let (before, after) = (&earlier[number], &now[file.0 as usize]);
            is_same[aspect as usize] = before == after;
            if before != after {
                self.groups.extend(groups_that_differ(before, after).map(|groups| ((*file, aspect as usize), groups)));
            }
        }
    }

    pub(super) fn assume_same(&mut self, aspect: Aspect) {
        self.files.iter_mut().flatten().for_each(|(_, is_same)| is_same[aspect as usize] = true);
    }

    /// Until `aspect` is compared itself, it is the same if `other` is.
    pub(super) fn stand_in(&mut self, aspect: Aspect, other: Aspect) {
        self.files.iter_mut().flatten().for_each(|(_, is_same)| is_same[aspect as usize] = is_same[other as usize]);
    }

    /// What differs in the files of a file's ancestors differs in it too.
    pub(super) fn inherit<I: Iterator<Item = FileId>>(&mut self, aspect: Aspect, ancestors: impl Fn(FileId) -> I) {
        let aspect = aspect as usize;
        let mut differs = vec![true; self.earlier.len()];
        self.files.iter().flatten().for_each(|(file, is_same)| differs[file.0 as usize] = !is_same[aspect]);
        let own = self.groups.clone();
        for (file, is_same) in self.files.iter_mut().flatten() {
            let sources = ancestors(*file).chain([*file]).filter(|source| differs[source.0 as usize]);
            let sources = FxHashSet::from_iter(sources);
            if !sources.is_empty() {
                is_same[aspect] = false;
                let groups = sources.into_iter().map(|source| own.get(&(source, aspect))).collect::<Option<Vec<_>>>();
                match groups {
                    Some(groups) => {
                        self.groups.insert((*file, aspect), groups.into_iter().flatten().copied().collect())
                    }
                    None => self.groups.remove(&(*file, aspect)),
                };
            }
        }
    }

    /// The number that a file had.
    pub(crate) fn earlier(&self, file: FileId) -> Option<usize> {
        self.earlier[file.0 as usize]
    }

    /// Puts `value` in the present numbering. `None` if something that it names is gone or has changed.
    pub fn carry<T: Renumber>(&self, value: &mut T) -> Option<()> {
        if self.ids.is_some() { value.renumber(self) } else { Some(()) }
    }

    /// The present files of which earlier work read an aspect, with repeats.
    pub(crate) fn files_read(&self, reads: &Reads, aspect: Aspect) -> impl Iterator<Item = FileId> {
        let parts = reads.0.iter().filter_map(|read| read.parts()).filter(move |part| part.1 == aspect as usize);
        parts.filter_map(|(file, ..)| Some(self.files[file.0 as usize]?.0))
    }

    /// Whether each of the reads would give what it gave.
    pub fn keep(&self, reads: &Reads) -> bool {
        reads.0.iter().all(|read| match read.parts() {
            Some((file, aspect, group)) => match &self.files[file.0 as usize] {
                Some((_, is_same)) if is_same[aspect] => true,
                Some((file, _)) if group != Group::ALL => {
                    self.groups.get(&(*file, aspect)).is_some_and(|groups| !groups.contains(&group.0))
                }
                _ => false,
            },
            None => *read != Read::UNFINISHED && !self.names.contains(read),
        })
    }
}

/// `None` if all do, as when the others have changed their order.
fn groups_that_differ(before: &[Item], after: &[Item]) -> Option<FxHashSet<u8>> {
    let [earlier, now] = [before, after].map(FxHashSet::from_iter);
    let groups = FxHashSet::from_iter(earlier.symmetric_difference(&now).map(|item| item.group().0));
    let others = |items: &'_ [Item]| Vec::from_iter(items.iter().copied().filter(|it| !groups.contains(&it.group().0)));
    (others(before) == others(after) && !groups.contains(&Group::ALL.0)).then_some(groups)
}

/// A value that holds ids.
pub trait Renumber {
    /// Replaces each by the present one. `None` if there is none.
    fn renumber(&mut self, changes: &Changes) -> Option<()>;

    /// Whether the reads that it holds itself, if any, would give what they gave.
    fn holds(&self, _: &Changes) -> bool {
        true
    }
}

impl Renumber for Reads {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.0.iter_mut().try_for_each(|read| {
            let Some((mut file, aspect, group)) = read.parts() else { return Some(()) };
            file.renumber(changes).map(|()| *read = Read::new(file, aspect, group))
        })
    }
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
    fn holds(&self, changes: &Changes) -> bool {
        self.iter().all(|value| value.holds(changes))
    }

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
