//! The bases of each class, with no circle among them.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::hierarchy::OBJECT;
use super::{Ancestor, Key, Lineage, Noted, Place, Project, Stage, Table, Target};
use crate::deeper;
use crate::scopes::ScopeKind;
use crate::syntax::{Id, Kind};

/// Bases that add nothing to what instances do.
const MARKERS: &[&str] = &["abc.ABC", "typing.Generic", "typing.Protocol", OBJECT];

pub struct Descent {
    /// The bases as they are written, each with its expression.
    listed: Vec<(Ancestor, Id)>,
    is_grounded: OnceLock<bool>,
    pub lineage: OnceLock<Noted<Lineage>>,
}

impl<'a> Project<'a> {
    pub(super) fn descents(&self, unit: usize) -> &'a Table<Descent> {
        let read = || self.shared.read(unit, Stage::Ancestors, |it| it.table(ScopeKind::Class, Project::read_descent));
        self.shared.tables[unit].descents.get_or_init(read)
    }

    /// Notes no read.
    pub(super) fn descent(&self, class: Place) -> &'a Descent {
        &self.descents(class.unit).value[&class.scope]
    }

    fn read_descent(&self, class: Place) -> Descent {
        let (tree, outer) = (self.tree(class), self.parent(class));
        let base = |&argument: &Id| {
            let base = match self.resolve_class(outer, argument) {
                _ if matches!(tree.kind(argument), Kind::Keyword(_)) => return None,
                Target::Library(name) if MARKERS.contains(&name.as_str()) => return None,
                Target::Library(name) => Ancestor::Library(name),
                Target::Class(base) => Ancestor::Source(base),
                _ => Ancestor::Unknown(class, argument),
            };
            Some((base, argument))
        };
        let [_, _, arguments] = tree.parts(self.scope(class).node);
        let listed = tree.children(arguments).iter().filter_map(base).collect();
        Descent { listed, is_grounded: OnceLock::new(), lineage: OnceLock::new() }
    }

    /// A base that descends from the class itself is unknown.
    pub(super) fn bases(&self, class: Place) -> Vec<Ancestor> {
        let is_grounded = self.is_grounded(class);
        if !is_grounded {
            self.note(Key::ANYTHING);
        }
        let usable = |&(base, argument): &(Ancestor, Id)| match base {
            Ancestor::Source(base) if !is_grounded && self.leads_to(base, class) => Ancestor::Unknown(class, argument),
            base => base,
        };
        self.descent(class).listed.iter().map(usable).collect()
    }

    fn listed_classes(&self, class: Place) -> impl Iterator<Item = Place> {
        self.descent(class).listed.iter().filter_map(|(base, _)| base.source())
    }

    /// Whether no line of its ancestors runs into a circle.
    pub(super) fn is_grounded(&self, class: Place) -> bool {
        self.is_grounded_within(class, &mut FxHashSet::default())
    }

    fn is_grounded_within(&self, class: Place, entered: &mut FxHashSet<Place>) -> bool {
        let known = &self.descent(class).is_grounded;
        known.get().copied().unwrap_or_else(|| {
            let is_grounded = entered.insert(class)
                && self.listed_classes(class).all(|base| deeper(|| self.is_grounded_within(base, entered)));
            *known.get_or_init(|| is_grounded)
        })
    }

    fn leads_to(&self, from: Place, goal: Place) -> bool {
        let (mut pending, mut seen) = (vec![from], FxHashSet::from_iter([from]));
        while let Some(class) = pending.pop() {
            pending.extend(self.listed_classes(class).filter(|&base| seen.insert(base)));
        }
        seen.contains(&goal)
    }
}
