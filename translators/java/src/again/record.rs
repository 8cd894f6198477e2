//! What the translation of a file leaves to the next run, to tell whether it still holds.

use polystat_eo::{Kind, Program, Symbol, Translation, names};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::index::reads::{self, Name, name_of};
use crate::index::{Face, Index, Subject};
use crate::library::{Mentioned, Recipe};
use crate::statistics::Statistics;
use crate::syntax::{Tag, Unit};

#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    /// The package and the name of each top-level class.
    pub(super) declared: Vec<(Symbol, Symbol)>,
    pub(super) is_module: bool,
    /// A circle of supertypes was cut in it, so it holds only while no file changes.
    pub(super) has_cut: bool,
    pub(super) faces: Vec<Face>,
    /// Every name in its text, sorted.
    #[serde(with = "polystat_eo::plain")]
    pub(super) names: Box<[Name]>,
    /// The other names of classes and methods that were asked about, sorted.
    #[serde(with = "polystat_eo::plain")]
    reads: Box<[Name]>,
    /// For a file of the input, if there is a class path.
    pub(super) mentions: Option<Mentioned>,
    /// For a file of a library.
    pub(super) recipe: Option<Recipe>,
    pub(super) statistics: Statistics,
}

pub(super) fn is_module(unit: &Unit) -> bool {
    unit.root().is_some_and(|root| root.find(Tag::Module).is_some())
}

impl Record {
    /// Translates a file. `names` are those of its unit, if they are at hand.
    pub(super) fn of<'a>(
        index: &'a Index<'a>,
        subject: Subject<'a>,
        names: Option<Box<[Name]>>,
    ) -> (Self, Translation) {
        let (classes, unit) = match subject {
            Subject::Source(file, unit) => {
                (Vec::from_iter(index.files[file].classes.iter().map(|it| it.1)), Some(unit))
            }
            Subject::Compiled(id) => (index.with_nested(id), None),
        };
        let faces = || polystat_eo::contain(|| classes.iter().filter_map(|&class| index.face(class)).collect());
        let (((translation, statistics), faces), mut read) =
            reads::recorded(|| (crate::lower::subject(index, subject), faces()));
        read.classes.sort_unstable();
        read.classes.dedup();
        // A class that is only described has no face to tell of its ancestors.
        let described = read.classes.iter().filter(|&&class| !index[class].is_present());
        let asked = described.flat_map(|&class| index.ancestors(class)).chain(read.classes.iter().copied());
        // The slots of its own methods depend on their namesakes, and another file may have asked for them first.
        let own = classes.iter().flat_map(|&class| &index.members(class).methods).map(|method| method.name);
        let own = polystat_eo::contain(|| Vec::from_iter(own)).unwrap_or_default();
        let asked = asked.map(|class| index[class].name).chain(read.names).chain(own);
        let names = names.or_else(|| unit.map(Unit::names)).unwrap_or_default();
        let mut reads = Vec::from_iter(asked.map(|name| name_of(name.as_str())));
        reads.sort_unstable();
        reads.dedup();
        reads.retain(|name| names.binary_search(name).is_err());
        let top = classes.iter().map(|&class| &index[class]).filter(|class| class.outer.is_none());
        let record = Self {
            declared: top.map(|class| (class.package, class.name)).collect(),
            is_module: unit.is_some_and(is_module),
            has_cut: classes.iter().any(|&class| index.is_cut(class)),
            faces: faces.unwrap_or_default(),
            names,
            reads: reads.into(),
            mentions: None,
            recipe: None,
            statistics,
        };
        (record, translation)
    }

    /// The names of all classes and methods that its translation may depend on, among others.
    pub(super) fn needs(&self) -> impl Iterator<Item = Name> {
        self.names.iter().chain(&self.reads).copied()
    }

    pub(super) fn needs_any(&self, names: &FxHashSet<Name>) -> bool {
        let has = |name| self.names.binary_search(name).is_ok() || self.reads.binary_search(name).is_ok();
        if names.len() < 16 { names.iter().any(has) } else { self.needs().any(|name| names.contains(&name)) }
    }
}

/// The classes that models refer to and do not declare. What the index makes of a model changes as those come and go.
pub(super) fn lacked_by(models: &[&Program]) -> FxHashSet<Name> {
    let (mut used, mut declared) = (FxHashSet::default(), FxHashSet::default());
    for program in models {
        used.extend(program.aliases().filter_map(|(_, path)| path.rsplit('.').next()).map(Symbol::new));
        let mut pending = program.roots().to_vec();
        declared.extend(pending.iter().filter_map(|&root| program[root].binding));
        while let Some(node) = pending.pop() {
            used.extend(if let Kind::Name(name) = program[node].kind { Some(name) } else { None });
            pending.extend(program.children(node));
        }
    }
    used.difference(&declared).map(|name| name_of(&names::display(name.as_str()))).collect()
}
