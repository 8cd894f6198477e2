//! What a run has written into objects.

use std::rc::Rc;

use polystat_eo::Symbol;
use smallvec::SmallVec;

use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Field(Symbol),
    Length,
    /// Zero until code that was not followed gets hold of the object.
    Epoch,
    /// Zero until an element is replaced.
    Version,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    pub object: Term,
    pub slot: Slot,
    pub value: Term,
}

/// A slot of an object in which two heaps may differ, and what each has written there.
type Difference = (Term, Slot, [Option<Term>; 2]);

/// Entries are grouped by object, and shared between paths until one of them writes.
/// Different variables are taken to be different objects.
#[derive(Clone, Default)]
pub struct Heap(Rc<Vec<Entry>>);

impl Heap {
    fn places(&self, object: Term) -> std::ops::Range<usize> {
        let start = self.0.partition_point(|entry| entry.object < object);
        start..start + self.0[start..].iter().take_while(|entry| entry.object == object).count()
    }

    pub(super) fn of(&self, object: Term) -> &[Entry] {
        &self.0[self.places(object)]
    }

    pub(super) fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn get(&self, object: Term, slot: Slot) -> Option<Term> {
        self.of(object).iter().find(|entry| entry.slot == slot).map(|entry| entry.value)
    }

    /// The length that the run left a collection with, if it wrote that.
    pub fn length(&self, object: Term) -> Option<Term> {
        self.get(object, Slot::Length)
    }

    /// What the run left in a field, if it wrote that.
    pub fn field(&self, object: Term, name: Symbol) -> Option<Term> {
        self.get(object, Slot::Field(name))
    }

    pub(super) fn set(&mut self, object: Term, slot: Slot, value: Term) {
        let places = self.places(object);
        let entries = self.entries_mut();
        match entries[places.clone()].iter_mut().find(|entry| entry.slot == slot) {
            Some(entry) => entry.value = value,
            None => entries.insert(places.end, Entry { object, slot, value }),
        }
    }

    /// Gives an object a new epoch, and keeps of its other slots only those that are `fixed`.
    pub(super) fn renew(&mut self, object: Term, epoch: Term, fixed: impl Fn(Slot) -> bool) {
        let places = self.places(object);
        let (entries, mut end) = (self.entries_mut(), places.start);
        for place in places.clone() {
            if fixed(entries[place].slot) {
                entries[end] = entries[place];
                end += 1;
            }
        }
        let renewed = Entry { object, slot: Slot::Epoch, value: epoch };
        if end == places.end {
            entries.insert(end, renewed);
        } else {
            entries[end] = renewed;
            entries.drain(end + 1..places.end);
        }
    }

    /// A copy has room to grow, or its first new entry would copy it again.
    fn entries_mut(&mut self) -> &mut Vec<Entry> {
        if Rc::strong_count(&self.0) > 1 {
            let mut copy = Vec::with_capacity(self.0.len() + 8);
            copy.extend_from_slice(&self.0);
            self.0 = Rc::new(copy);
        }
        Rc::make_mut(&mut self.0)
    }

    pub(super) fn differences(&self, other: &Self) -> SmallVec<[Difference; 16]> {
        let (mut own, mut theirs, mut found) = (self.entries(), other.entries(), SmallVec::new());
        loop {
            let same = own.iter().zip(theirs).take_while(|(a, b)| a == b).count();
            (own, theirs) = (&own[same..], &theirs[same..]);
            let Some(object) = own.first().into_iter().chain(theirs.first()).map(|entry| entry.object).min() else {
                return found;
            };
            let [a, b] = [&mut own, &mut theirs].map(|entries| {
                let group;
                (group, *entries) = entries.split_at(entries.iter().take_while(|entry| entry.object == object).count());
                group
            });
            let value = |group: &[Entry], slot| group.iter().find(|entry| entry.slot == slot).map(|entry| entry.value);
            for entry in a.iter().filter(|entry| !b.contains(entry)) {
                found.push((object, entry.slot, [Some(entry.value), value(b, entry.slot)]));
            }
            for entry in b.iter().filter(|entry| value(a, entry.slot).is_none()) {
                found.push((object, entry.slot, [None, Some(entry.value)]));
            }
        }
    }
}
