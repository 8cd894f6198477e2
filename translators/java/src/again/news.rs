//! How the faces of classes have changed, and which files that bears on.

use polystat_eo::Program;
use rustc_hash::FxHashSet;

use super::{Record, record};
use crate::index::Face;
use crate::index::reads::Name;

#[derive(Default)]
pub struct News {
    classes: Changed,
    /// The classes in which only some methods have changed, and the names of those.
    owners: Changed,
    methods: FxHashSet<Name>,
}

#[derive(Default)]
struct Changed {
    names: FxHashSet<Name>,
    /// A model refers to one of them, and any file may use a model.
    is_of_models: bool,
}

impl Changed {
    fn bears_on(&self, record: &Record) -> bool {
        self.is_of_models || record.needs_any(&self.names)
    }
}

impl News {
    /// Takes the faces of one file.
    pub fn compare(&mut self, before: &[Face], now: &[Face]) {
        for (faces, others) in [(before, now), (now, before)].into_iter().filter(|_| before != now) {
            for (place, face) in faces.iter().enumerate() {
                match others.get(place).into_iter().chain(others).find_map(|other| face.differing_methods(other)) {
                    Some(methods) => {
                        self.owners.names.extend(methods.first().map(|_| face.name));
                        self.methods.extend(methods);
                    }
                    None => _ = self.classes.names.insert(face.name),
                }
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.classes.names.is_empty() && self.methods.is_empty()
    }

    /// What has changed in a class has changed in its heirs too.
    pub fn spread<'a>(&mut self, faces: impl Iterator<Item = &'a Face> + Clone, models: &[&Program]) {
        let lacked = record::lacked_by(models);
        for Changed { names, is_of_models } in [&mut self.classes, &mut self.owners] {
            *is_of_models = !lacked.is_disjoint(names);
            let heirs = faces.clone().filter(|face| face.ancestors.iter().any(|name| names.contains(name)));
            names.extend(Vec::from_iter(heirs.map(|face| face.name)));
        }
    }

    pub fn bears_on(&self, record: &Record) -> bool {
        self.classes.bears_on(record) || (record.needs_any(&self.methods) && self.owners.bears_on(record))
    }
}
