//! Digests of all that can be [read](crate::reads) of each file, which tell what two models have in common.
//!
//! Linking takes them in stages, and each stage reuses what the digests before it show to hold still.

mod changes;
mod encode;
mod kept;
mod labels;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use polystat_eo::{FileId, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::lists::{Lists, Plain};
use crate::reads::{ASPECTS, Aspect, Group, Read};
use crate::{Class, ClassId, FieldId, Member, MethodId, Model, Subject};
pub use changes::{Changes, Renumber};
pub(crate) use encode::{Encode, Encoder};
pub use kept::Kept;
pub use labels::Labels;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Digests {
    files: Vec<FileDigests>,
    /// What each qualified name stands for, sorted.
    names: Vec<(Read, u64)>,
    items: [OfAspect; ASPECTS],
}

/// A list for each file.
#[derive(Default, Serialize, Deserialize)]
struct OfAspect(#[serde(with = "Plain")] Lists<Item>);

#[derive(Serialize, Deserialize)]
struct FileDigests {
    label: u64,
    /// Its classes, methods and fields.
    ids: [Range<u32>; 3],
    /// Their labels, in their order.
    entities: u64,
}

/// The digest of one aspect of one entity, with its group. An entity of which there is nothing to say may have none.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Item(u64);

impl Item {
    fn new(group: Group, digest: u64) -> Self {
        Self(digest << u8::BITS | u64::from(group.0))
    }

    fn of_file(digest: u64) -> Self {
        Self::new(Group::ALL, digest)
    }

    fn group(self) -> Group {
        Group(self.0 as u8)
    }
}

/// Those of one file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Items(#[serde(with = "polystat_eo::plain")] pub Vec<Item>);

impl Renumber for Items {
    fn renumber(&mut self, _: &Changes) -> Option<()> {
        Some(())
    }
}

pub(crate) struct History {
    pub labels: Labels,
    pub changes: Changes,
    pub now: Digests,
    earlier: Digests,
}

impl History {
    /// The aspects that [`Self::settle_indexes`] settles, the dearest first.
    pub const INDEXES: [Aspect; 9] = {
        use Aspect::*;
        [Callers, Writes, Overrides, Failures, Testers, SelfCallers, Classes, Heirs, StrayWrites]
    };

    /// For a model that has its declarations.
    pub fn start(model: &Model, paths: &[&str], earlier: Digests) -> Self {
        let labels = Labels::of(model, paths);
        let of_file = |file: FileId| {
            let [classes, methods, fields] = model.contents(file);
            let entities =
                labels.digest(&(&labels.classes[classes], (&labels.methods[methods], &labels.fields[fields])));
            let ids = model.contents(file).map(|ids| ids.start as u32..ids.end as u32);
            let digests = FileDigests { label: labels.files[file.0 as usize], ids, entities };
            (digests, (classes_of(model, &labels, file), members_of(model, &labels, file)))
        };
        let ((files, (own, members)), names): ((_, (Vec<u64>, Vec<_>)), _) =
            rayon::join(|| model.par_file_ids().map(of_file).collect(), || names(model, &labels));
        let outline = |file: FileId| {
            let digest = Encoder::digest(&labels, |out| {
                out.put(&own[file.0 as usize]);
                ancestors(model, file).for_each(|class| out.put(&own[class.origin.file.0 as usize]));
            });
            (Item::of_file(digest), Item::of_file(model.names.parts[file.0 as usize].digest()))
        };
        let (outlines, texts): (Vec<_>, Vec<_>) = model.par_file_ids().map(outline).unzip();
        let now = Digests { files, names, items: Default::default() };
        let mut history = Self { changes: Changes::between(&earlier, &now), labels, now, earlier };
        history.settle(Aspect::Outline, outlines.into_iter().map(Some).collect());
        history.settle(Aspect::Text, texts.into_iter().map(Some).collect());
        history.settle(Aspect::Members, members.into_iter().collect());
        history.changes.stand_in(Aspect::Classes, Aspect::Outline);
        history.changes.inherit(Aspect::Members, |file| ancestors(model, file).map(|class| class.origin.file));
        history
    }

    /// Starts anew for the same model, in which nothing has changed but the code of some files.
    pub fn restart(&mut self, model: &Model) {
        self.changes = Changes::between(&self.now, &self.now);
        self.earlier.items = std::mem::take(&mut self.now.items);
        self.keep(&[Aspect::Outline, Aspect::Members]);
        self.changes.stand_in(Aspect::Classes, Aspect::Outline);
        self.settle(Aspect::Text, model.names.parts.iter().map(|part| Some(Item::of_file(part.digest()))).collect());
    }

    /// For aspects that are known to be as they were.
    pub fn keep(&mut self, aspects: &[Aspect]) {
        for &aspect in aspects {
            self.now.items[aspect as usize] = std::mem::take(&mut self.earlier.items[aspect as usize]);
            self.changes.assume_same(aspect);
        }
    }

    /// Whether these are the paths of the input files.
    pub fn has_paths(&self, paths: &[&str]) -> bool {
        paths.iter().zip(&self.labels.files).all(|(path, label)| Labels::of_path(path) == *label)
    }

    /// Takes an aspect's list for each file.
    pub fn settle(&mut self, aspect: Aspect, items: Lists<Item>) {
        self.changes.compare(aspect, &std::mem::take(&mut self.earlier.items[aspect as usize]).0, &items);
        self.now.items[aspect as usize] = OfAspect(items);
    }

    /// For a model that has its indexes of calls, writes and tests.
    pub fn settle_indexes(&mut self, model: &Model) {
        let (labels, calls, writes) = (&self.labels, &model.calls, &model.writes);
        let shared = labels.digest(&((&calls.hooks, &model.misuses), &model.null_attributes));
        let stray = writes.stray.iter().fold(0_u64, |sum, name| sum.wrapping_add(labels.digest(name)));
        let by_name: FxHashMap<Symbol, u64> =
            calls.callers_by_name.par_iter().map(|(&name, callers)| (name, labels.digest(callers))).collect();
        let of_method = |aspect: Aspect, id: usize| {
            let item = |value: &dyn Encode| labels.method_item(model, id, &value);
            match aspect {
                Aspect::Overrides => Some((&calls.overridden[id], calls.is_overridden[id]))
                    .filter(|(bases, is_overridden)| !bases.is_empty() || *is_overridden)
                    .map(|it| item(&it)),
                Aspect::Callers => Some((&calls.callers[id], by_name.get(&model.methods[id].name)))
                    .filter(|(named, by_name)| !named.is_empty() || by_name.is_some())
                    .map(|it| item(&it)),
                Aspect::SelfCallers => {
                    Some(&calls.heritable_callers[id]).filter(|it| !it.is_empty()).map(|it| item(&it))
                }
                Aspect::Failures => Some(calls.failure_distance[id]).filter(|&it| it != u32::MAX).map(|it| item(&it)),
                _ => model.testers.get(&Subject::Result(MethodId(id as u32))).map(|it| item(it)),
            }
        };
        let of_file = |aspect: Aspect, file: FileId| -> SmallVec<[Item; 16]> {
            let [classes, methods, fields] = model.contents(file);
            let of_methods = methods.filter_map(|id| of_method(aspect, id));
            match aspect {
                Aspect::Classes => smallvec![Item::of_file(Encoder::digest(labels, |out| {
                    out.put(&(self.now.items[Aspect::Outline as usize].0[file.0 as usize][0].0, shared));
                    model.classes[classes]
                        .iter()
                        .chain(ancestors(model, file))
                        .for_each(|class| out.put(&class.traits));
                }))],
                Aspect::StrayWrites => smallvec![Item::of_file(stray)],
                Aspect::Heirs => {
                    let classes =
                        classes.map(|id| (labels.classes[id], &model.classes[id])).filter(|it| !it.1.heirs.is_empty());
                    let named =
                        |class: &Class| Vec::from_iter(class.heirs.iter().map(|&it| (it, model.ancestor(it).called)));
                    classes.map(|(label, it)| Item::new(it.origin.group, labels.digest(&(label, named(it))))).collect()
                }
                Aspect::Writes => {
                    let written = |id: usize| (&writes.by_field[id], writes.stray.contains(&model.fields[id].name));
                    fields.map(|id| labels.field_item(model, id, &written(id))).collect()
                }
                Aspect::Testers => {
                    let tested = |id| {
                        Some(labels.field_item(model, id, model.testers.get(&Subject::Field(FieldId(id as u32)))?))
                    };
                    fields.filter_map(tested).chain(of_methods).collect()
                }
                _ => of_methods.collect(),
            }
        };
        let of_aspect = |aspect| (aspect, model.file_ids().map(|file| of_file(aspect, file)).collect());
        for (aspect, items) in Self::INDEXES.into_par_iter().with_max_len(1).map(of_aspect).collect::<Vec<_>>() {
            self.settle(aspect, items);
        }
    }
}

fn ancestors(model: &Model, file: FileId) -> impl Iterator<Item = &Class> {
    let [classes, ..] = model.contents(file);
    model.classes[classes].iter().flat_map(|class| &class.order[1..]).map(|&class| model.ancestor(class))
}

/// The file's own classes, with those of their members that are not simply a method or a field of theirs.
fn classes_of(model: &Model, labels: &Labels, file: FileId) -> u64 {
    Encoder::digest(labels, |out| {
        out.put(&model.files[file.0 as usize].spellings);
        out.put(&(model.is_input_file(file), file.0 as usize >= model.first_model));
        for id in model.classes_in(file) {
            let (class, own) = (model.ancestor(id), Some(id));
            let others = class.members.iter().filter(|&(&name, member)| match *member {
                Member::Method(it) => (model.methods[it.index()].name, model.methods[it.index()].class) != (name, own),
                Member::Field(it) => (model.fields[it.index()].name, model.fields[it.index()].class) != (name, id),
                _ => true,
            });
            let others = others.fold(0_u64, |sum, member| sum.wrapping_add(labels.digest(&member)));
            out.put(&((class, others), model.modelled.contains(&id)));
        }
    })
}

/// In the order of their ids.
fn members_of(model: &Model, labels: &Labels, file: FileId) -> Vec<Item> {
    let has = |class: Option<ClassId>, name, member| {
        class.is_some_and(|it| model.ancestor(it).members.get(name) == Some(&member))
    };
    let [_, methods, fields] = model.contents(file);
    let of_methods = methods.map(|id| {
        let (method, own) = (&model.methods[id], MethodId(id as u32));
        let is_member = has(method.class, &method.name, Member::Method(own));
        labels.method_item(model, id, &((method, is_member), model.stand_ins.get(&own)))
    });
    let of_fields = fields.map(|id| {
        let field = &model.fields[id];
        labels.field_item(model, id, &(field, has(Some(field.class), &field.name, Member::Field(FieldId(id as u32)))))
    });
    of_methods.chain(of_fields).collect()
}

fn names(model: &Model, labels: &Labels) -> Vec<(Read, u64)> {
    let inputs = labels.digest(&&labels.files[..model.input_count]);
    let defined = model.names.globals.iter().map(|(&name, definitions)| {
        let digest = Encoder::digest(labels, |out| {
            definitions.iter().for_each(|(file, member)| out.put(&(labels.files[file.0 as usize], member)));
            // Of several the nearest wins, which any file that comes or goes may change.
            out.put(&definitions.get(1).filter(|(file, _)| model.is_input_file(*file)).map(|_| inputs));
        });
        (Read::of_name(name), digest)
    });
    let packages = model.names.packages.iter().map(|name| (Read::of_name(*name), labels.digest(name)));
    let mut names = Vec::from_iter(defined.chain(packages));
    names.sort_unstable();
    names
}
