//! The subclasses of a class, which are claims of their own files.

use polystat_eo::Symbol;
use rustc_hash::FxHashSet;

use super::claims::{Claim, Key, Topic};
use super::{Ancestor, Member, Place, Project, Stage};
use crate::scopes::ScopeId;

/// A method that Python calls for an attribute of any name.
#[derive(Clone, Copy, Hash)]
pub enum Hook {
    Get,
    Set,
}

impl Hook {
    pub fn name(self) -> Symbol {
        Symbol::new(match self {
            Self::Get => "__getattr__",
            Self::Set => "__setattr__",
        })
    }
}

impl<'a> Project<'a> {
    pub(super) fn claim_heir(&self, heir: Place, claims: &mut Vec<Claim>) {
        let (lineage, value) = (self.lineage(heir), Some(heir.scope.0.into()));
        let bases = || lineage.bases.iter().copied().filter_map(Ancestor::source);
        claims.extend(bases().map(|base| (Key::on(Topic::Heirs, self.label(base)), value)));
        for hook in [Hook::Get, Hook::Set] {
            let has_hook = |&class: &Place| matches!(self.lookup(class, hook.name()), Some(Member::Method(_)));
            if has_hook(&heir) {
                let covered = bases().filter(has_hook).flat_map(|base| self.lineage(base).source_classes());
                let covered = FxHashSet::from_iter(covered);
                let classes = lineage.source_classes().filter(|class| !covered.contains(class));
                claims.extend(classes.map(|class| (Key::on(Topic::HookedHeirs, (self.label(class), hook)), value)));
            }
        }
    }

    /// The direct ones.
    pub fn subclasses(&self, class: Place) -> impl Iterator<Item = Place> + use<'a> {
        self.claimed_classes(Key::on(Topic::Heirs, self.label(class)))
    }

    /// The topmost classes that have the hook and whose instances run the methods of `class`.
    pub fn hooked_heirs(&self, class: Place, hook: Hook) -> impl Iterator<Item = Place> + use<'a> {
        self.claimed_classes(Key::on(Topic::HookedHeirs, (self.label(class), hook)))
    }

    fn claimed_classes(&self, key: Key) -> impl Iterator<Item = Place> + use<'a> {
        let values = self.claimed(Stage::Ancestors, key).values(key);
        values.iter().map(|&(unit, scope)| Place { unit, scope: ScopeId(scope as u32) })
    }
}
