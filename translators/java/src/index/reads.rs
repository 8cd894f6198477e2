//! Records which classes, and which names of classes and methods, the translation of one file asks the index about.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;

use polystat_eo::Symbol;
use rustc_hash::FxBuildHasher;

use crate::types::ClassId;

/// A simple name. Those with the same hash count as one.
pub type Name = u32;

pub fn name_of(name: &str) -> Name {
    polystat_eo::digest(name) as Name
}

#[derive(Default)]
pub struct Reads {
    pub classes: Vec<ClassId>,
    pub names: Vec<Symbol>,
}

const RECENT: usize = 1024;

thread_local! {
    static READS: RefCell<Option<Reads>> = const { RefCell::new(None) };
    /// Most reads repeat a recent one.
    static CLASSES: [Cell<u32>; RECENT] = const { [const { Cell::new(u32::MAX) }; RECENT] };
    static NAMES: [Cell<Option<Symbol>>; RECENT] = const { [const { Cell::new(None) }; RECENT] };
}

#[inline]
pub(super) fn note_class(class: ClassId) {
    #[cold]
    fn log(class: ClassId) {
        READS.with_borrow_mut(|reads| reads.iter_mut().for_each(|reads| reads.classes.push(class)));
    }
    if CLASSES.with(|recent| recent[class.0 as usize % RECENT].replace(class.0)) != class.0 {
        log(class);
    }
}

pub(super) fn note_name(name: Symbol) {
    if NAMES.with(|recent| recent[FxBuildHasher.hash_one(name) as usize % RECENT].replace(Some(name))) != Some(name) {
        READS.with_borrow_mut(|reads| reads.iter_mut().for_each(|reads| reads.names.push(name)));
    }
}

/// `work` must stay on its thread. What the index has worked out for an earlier caller is not read again.
pub fn recorded<T>(work: impl FnOnce() -> T) -> (T, Reads) {
    CLASSES.with(|recent| recent.iter().for_each(|class| class.set(u32::MAX)));
    NAMES.with(|recent| recent.iter().for_each(|name| name.set(None)));
    READS.set(Some(Reads::default()));
    let result = work();
    (result, READS.take().unwrap_or_default())
}
