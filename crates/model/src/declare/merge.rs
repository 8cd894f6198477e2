//! Declares all files side by side, and then numbers their entities in the order of the files.

use std::sync::{Arc, OnceLock};

use polystat_eo::{FileId, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Declared;
use crate::hierarchy::Definers;
use crate::lower::j2eo;
use crate::resolve::{FileNames, Names, qualify};
use crate::{ClassId, File, Member, Model, Part};

pub(crate) fn declare(model: &mut Model, parts: Vec<Arc<Part>>) -> Names {
    let mut names = Names::default();
    let (phi, spell) = (names.phi, Symbol::new("spell"));
    let of_file = |(index, part): (usize, &Arc<Part>)| {
        let (program, package) = (&part.outline, Symbol::new(part.outline.package().unwrap_or("")));
        let spelled = program.metas.iter().filter(|meta| meta.head == spell);
        let spellings = spelled.filter_map(|meta| meta.tail.trim().split_once(' ')).map(|(a, b)| (a.into(), b.into()));
        let file = File { ids: Default::default(), spellings: spellings.collect(), code: OnceLock::new() };
        let names = FileNames { package, top: FxHashMap::default(), j2eo: j2eo::Output::of(program) };
        (Declared::by(program, FileId(index as u32), package, phi), (file, names))
    };
    let mut all: Vec<Declared>;
    (all, (model.files, names.files)) = parts.par_iter().enumerate().with_max_len(16).map(of_file).collect();

    let mut ends = [0; 3];
    for (own, file) in all.iter().zip(&mut model.files) {
        let counts = [own.classes.len(), own.methods.len(), own.fields.len()];
        file.ids = [0, 1, 2].map(|kind| ends[kind]..ends[kind] + counts[kind]);
        ends = file.ids.each_ref().map(|ids| ids.end);
    }
    (&mut all, &model.files, &mut names.files).into_par_iter().for_each(|(own, file, names)| {
        own.shift(file.ids.each_ref().map(|ids| ids.start as u32));
        for (name, member) in &mut own.roots {
            names.top.entry(*name).or_insert(*member);
            *name = qualify(names.package, *name);
        }
    });

    let roots = Vec::from_iter(all.iter_mut().map(|own| std::mem::take(&mut own.roots)));
    model.classes.reserve_exact(ends[0]);
    all.iter_mut().for_each(|own| model.classes.append(&mut own.classes));
    let rest = || {
        model.methods.reserve_exact(ends[1]);
        model.fields.reserve_exact(ends[2]);
        for ((mut own, roots), file) in all.into_iter().zip(roots).zip((0..).map(FileId)) {
            model.methods.append(&mut own.methods);
            model.fields.append(&mut own.fields);
            names.export(file, roots);
        }
    };
    (model.definers, ()) = rayon::join(|| Definers::among(&model.classes), rest);
    Names { parts, ..names }
}

impl Declared {
    /// Takes the first id of its classes, methods and fields.
    fn shift(&mut self, [classes, methods, fields]: [u32; 3]) {
        let shift = |id: &mut ClassId| id.0 += classes;
        let shift_member = |member: &mut Member| match member {
            Member::Class(id) => shift(id),
            Member::Method(id) => id.0 += methods,
            Member::Field(id) => id.0 += fields,
            Member::Alias(_) | Member::Opaque => {}
        };
        for class in &mut self.classes {
            class.outer.iter_mut().chain(&mut class.order).for_each(shift);
            class.members.values_mut().for_each(shift_member);
        }
        self.methods.iter_mut().flat_map(|method| &mut method.class).for_each(shift);
        self.fields.iter_mut().for_each(|field| shift(&mut field.class));
        self.roots.iter_mut().for_each(|(_, member)| shift_member(member));
    }
}
