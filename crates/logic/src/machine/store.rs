//! What a run has written into objects.

use std::rc::Rc;

use polystat_eo::Symbol;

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
        let entries = Rc::make_mut(&mut self.0);
        match entries[places.clone()].iter_mut().find(|entry| entry.slot == slot) {
            Some(entry) => entry.value = value,
            None => entries.insert(places.end, Entry { object, slot, value }),
        }
    }

    pub(super) fn replace(&mut self, object: Term, entries: Vec<Entry>) {
        let places = self.places(object);
        Rc::make_mut(&mut self.0).splice(places, entries);
    }

    /// The slots in which two heaps may differ.
    pub(super) fn differences(&self, other: &Self) -> Vec<(Term, Slot)> {
        let (mut own, mut theirs, mut found) = (self.entries(), other.entries(), Vec::new());
        while let Some(object) = own.first().into_iter().chain(theirs.first()).map(|entry| entry.object).min() {
            let [a, b] = [&mut own, &mut theirs].map(|entries| {
                let group;
                (group, *entries) = entries.split_at(entries.iter().take_while(|entry| entry.object == object).count());
                group
            });
            if a != b {
                let only_theirs = b.iter().filter(|entry| a.iter().all(|own| own.slot != entry.slot));
                found.extend(
                    a.iter().filter(|entry| !b.contains(entry)).chain(only_theirs).map(|entry| (object, entry.slot)),
                );
            }
        }
        found
    }
}
