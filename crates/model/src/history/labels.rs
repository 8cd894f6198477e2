//! Numbers that stand for the same files and entities in every run.

use polystat_eo::{FileId, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Encode, Encoder, Item};
use crate::{ClassId, MethodId, Model};

/// Ids shift with every edit. These go by the paths of files and the names of entities.
#[derive(Default)]
pub struct Labels {
    pub(super) files: Vec<u64>,
    pub(super) classes: Vec<u64>,
    pub(super) methods: Vec<u64>,
    pub(super) fields: Vec<u64>,
}

impl Labels {
    /// `paths` are those of the input files.
    pub(super) fn of(model: &Model, paths: &[&str]) -> Self {
        let none = &Self::default();
        let of_file = |file: FileId| {
            let ([classes, methods, fields], file) = (model.contents(file), file.0 as usize);
            let own = match paths.get(file) {
                Some(path) => Self::of_path(path),
                None if file >= model.first_model => none.digest(&(file - model.first_model)),
                // Which files of the libraries are loaded changes with the input, so each goes by what it holds first.
                None => {
                    let classes = model.classes[classes.clone()].iter().map(|class| (class.package, class.name));
                    let first =
                        classes.chain(model.methods[methods.clone()].iter().map(|it| (it.package, it.name))).next();
                    none.digest(&(first, 1_u64))
                }
            };
            let mut namesakes = FxHashMap::default();
            namesakes.reserve(classes.len() + methods.len() + fields.len());
            let mut label = |kind: u64, owner: Option<u64>, name: Symbol| {
                let earlier: &mut u64 = namesakes.entry((kind, owner, name)).or_default();
                *earlier += 1;
                none.digest(&((owner.unwrap_or(own), name), (kind, *earlier)))
            };
            let mut labels = Self { files: vec![own], ..Self::default() };
            let owner = |labels: &Self, class: ClassId| labels.classes[class.index() - classes.start];
            for class in &model.classes[classes.clone()] {
                labels.classes.push(label(0, class.outer.map(|outer| owner(&labels, outer)), class.name));
            }
            let of_method = |it: &crate::Method| label(1, it.class.map(|class| owner(&labels, class)), it.name);
            labels.methods = model.methods[methods].iter().map(of_method).collect();
            labels.fields =
                model.fields[fields].iter().map(|it| label(2, Some(owner(&labels, it.class)), it.name)).collect();
            labels
        };
        let mut all = Self::default();
        for part in model.par_file_ids().map(of_file).collect::<Vec<_>>() {
            all.files.extend(part.files);
            all.classes.extend(part.classes);
            all.methods.extend(part.methods);
            all.fields.extend(part.fields);
        }
        all
    }

    pub(super) fn of_path(path: &str) -> u64 {
        Self::default().digest(&(path, 0_u64))
    }

    /// Names a question about some methods, and perhaps a class.
    pub fn question(&self, class: Option<ClassId>, methods: &[&[MethodId]]) -> u64 {
        self.digest(&(class, methods))
    }

    pub(crate) fn method_item(&self, model: &Model, method: usize, value: &impl Encode) -> Item {
        Item::new(model.methods[method].origin.group, self.digest(&(self.methods[method], value)))
    }

    pub(super) fn field_item(&self, model: &Model, field: usize, value: &impl Encode) -> Item {
        Item::new(model.fields[field].origin.group, self.digest(&(self.fields[field], value)))
    }

    pub(crate) fn digest(&self, value: &impl Encode) -> u64 {
        Encoder::digest(self, |out| out.put(value))
    }
}
