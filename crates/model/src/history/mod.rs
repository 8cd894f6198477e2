//! Digests of all that can be [read](crate::reads) of each file, which tell what two models have in common.
//!
//! Linking takes them in stages, and each stage reuses what the digests before it show to hold still.

mod changes;
mod encode;
mod kept;
mod labels;

use std::ops::Range;

use polystat_eo::{FileId, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::reads::{ASPECTS, Aspect, Read};
use crate::{Class, ClassId, FieldId, MethodId, Model, Subject};
pub use changes::{Changes, Renumber};
pub(crate) use encode::{Encode, Encoder};
pub use kept::Kept;
pub use labels::Labels;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Digests {
    files: Vec<FileDigests>,
    /// What each qualified name stands for, sorted.
    names: Vec<(Read, u64)>,
}

#[derive(Serialize, Deserialize)]
struct FileDigests {
    label: u64,
    /// Its classes, methods and fields.
    ids: [Range<u32>; 3],
    /// Their labels, in their order.
    entities: u64,
    /// Its declarations before any code is read.
    outline: u64,
    aspects: [u64; ASPECTS],
}

pub(crate) struct History {
    pub labels: Labels,
    pub changes: Changes,
    pub now: Digests,
    earlier: Digests,
}

impl History {
    /// For a model that has its declarations.
    pub fn start(model: &Model, paths: &[&str], earlier: Digests) -> Self {
        let labels = Labels::of(model, paths);
        let own: Vec<u64> = model.par_file_ids().map(|file| declarations(model, &labels, file)).collect();
        let of_file = |file: FileId| {
            let (ids, number) = (model.contents(file), file.0 as usize);
            let [classes, methods, fields] = ids.clone();
            let outline = Encoder::digest(&labels, |out| {
                out.put(&own[number]);
                ancestors(model, classes.clone()).for_each(|class| out.put(&own[class.origin.file.0 as usize]));
            });
            let entities =
                labels.digest(&(&labels.classes[classes], (&labels.methods[methods], &labels.fields[fields])));
            let mut aspects = [0; ASPECTS];
            aspects[Aspect::Text as usize] = model.names.parts[number].digest();
            let ids = ids.map(|ids| ids.start as u32..ids.end as u32);
            FileDigests { label: labels.files[number], ids, entities, outline, aspects }
        };
        let (files, names) = rayon::join(|| model.par_file_ids().map(of_file).collect(), || names(model, &labels));
        let now = Digests { files, names };
        let mut changes = Changes::between(&earlier, &now);
        changes.compare(Aspect::Declarations, |before, file| earlier.files[before].outline == now.files[file].outline);
        let mut history = Self { labels, changes, now, earlier };
        history.compare(Aspect::Text);
        history
    }

    /// Takes an aspect's digest for each file.
    pub fn settle(&mut self, aspect: Aspect, digests: impl IntoIterator<Item = u64>) {
        self.now.files.iter_mut().zip(digests).for_each(|(file, digest)| file.aspects[aspect as usize] = digest);
        self.compare(aspect);
    }

    fn compare(&mut self, aspect: Aspect) {
        let of = |digests: &Digests, file: usize| digests.files[file].aspects[aspect as usize];
        self.changes.compare(aspect, |before, file| of(&self.earlier, before) == of(&self.now, file));
    }

    /// For a model that has its indexes of calls, writes and tests.
    pub fn settle_indexes(&mut self, model: &Model) {
        let (labels, calls) = (&self.labels, &model.calls);
        let shared = labels.digest(&(&calls.hooks, &model.misuses));
        let stray = model.writes.stray.iter().fold(0_u64, |sum, name| sum.wrapping_add(labels.digest(name)));
        let by_name: FxHashMap<Symbol, u64> =
            calls.callers_by_name.par_iter().map(|(&name, callers)| (name, labels.digest(callers))).collect();
        let digest = |file: FileId, aspect: Aspect, out: &mut Encoder<'_>| {
            let [classes, methods, fields] = model.contents(file);
            match aspect {
                Aspect::Declarations => {
                    out.put(&(self.now.files[file.0 as usize].outline, shared));
                    let classes = model.classes[classes.clone()].iter().chain(ancestors(model, classes));
                    classes.for_each(|class| out.put(&class.traits));
                    out.put(&&calls.is_overridden[methods]);
                }
                Aspect::Heirs => model.classes[classes].iter().for_each(|class| out.put(&class.heirs)),
                Aspect::Callers => {
                    methods.for_each(|it| out.put(&(&calls.callers[it], by_name.get(&model.methods[it].name))));
                }
                Aspect::SelfCallers => methods.for_each(|method| out.put(&&calls.heritable_callers[method])),
                Aspect::Failures => out.put(&&calls.failure_distance[methods]),
                Aspect::Writes => fields.for_each(|field| {
                    out.put(&(&model.writes.by_field[field], model.writes.stray.contains(&model.fields[field].name)));
                }),
                Aspect::Testers => {
                    let of_fields = fields.map(|field| Subject::Field(FieldId(field as u32)));
                    let of_methods = methods.map(|method| Subject::Result(MethodId(method as u32)));
                    of_fields.chain(of_methods).for_each(|subject| out.put(&model.testers.get(&subject)));
                }
                _ => out.put(&stray),
            }
        };
        use Aspect::*;
        const INDEXED: [Aspect; 8] =
            [Declarations, Heirs, Callers, SelfCallers, Failures, Writes, Testers, StrayWrites];
        let of_file = |file| INDEXED.map(|aspect| Encoder::digest(labels, |out| digest(file, aspect, out)));
        let digests: Vec<_> = model.par_file_ids().map(of_file).collect();
        for (place, aspect) in INDEXED.into_iter().enumerate() {
            self.settle(aspect, digests.iter().map(|file| file[place]));
        }
    }
}

fn ancestors(model: &Model, classes: Range<usize>) -> impl Iterator<Item = &Class> {
    model.classes[classes].iter().flat_map(|class| &class.order[1..]).map(|&class| model.ancestor(class))
}

/// All that the file itself declares.
fn declarations(model: &Model, labels: &Labels, file: FileId) -> u64 {
    let [classes, methods, fields] = model.contents(file);
    Encoder::digest(labels, |out| {
        out.put(&model.files[file.0 as usize].spellings);
        out.put(&(model.is_input_file(file), file.0 as usize >= model.first_model));
        for class in classes {
            out.put(&(&model.classes[class], model.modelled.contains(&ClassId(class as u32))));
        }
        for method in methods {
            out.put(&(&model.methods[method], model.stand_ins.get(&MethodId(method as u32))));
        }
        out.put(&&model.fields[fields]);
    })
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
