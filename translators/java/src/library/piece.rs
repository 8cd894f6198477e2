//! What is loaded of a library, in the pieces that are translated each on its own, and how to load one again.

use polystat_bytecode::{Class, Head};
use polystat_eo::{Severity, Symbol, digest};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::mentions::package_of;
use super::{ClassPath, LibraryFile, split_nested, split_package};
use crate::index::reads::{Name, name_of};
use crate::syntax::{Unit, parse};

pub(crate) enum Piece {
    /// With the binary name under which it was found.
    Source(Symbol, Unit),
    /// A top-level class, then those in it, each after the one that it is nested in.
    Classes(Vec<Compiled>),
}

pub struct Compiled {
    pub class: Class,
    /// For each method, whether its code is wanted.
    pub(super) wanted: Vec<bool>,
}

/// What is stored of a [`Piece`].
#[derive(Serialize, Deserialize)]
pub(crate) struct Recipe {
    files: Files,
    /// The names whose occurrence in the input decides what else is loaded.
    #[serde(with = "polystat_eo::plain")]
    pub members: Box<[Name]>,
}

#[derive(Serialize, Deserialize)]
enum Files {
    Source(Symbol),
    /// Each with the methods that are wanted of it.
    Classes(Vec<(Head, Vec<bool>)>),
}

pub(super) enum File {
    Source(Unit),
    Class(Class),
}

/// The first file on the path that has the class of that binary name.
pub(super) fn read(path: &dyn ClassPath, name: Symbol) -> Option<File> {
    let ((folder, stem), mut found) = (split_package(name), None);
    path.find(folder, stem, &mut |file| {
        found = match file {
            LibraryFile::Compiled(bytes) => {
                Some(Class::read(bytes)?).filter(|it| it.head.name == name).map(File::Class)
            }
            LibraryFile::Source(source) => {
                let unit = parse(&source, "");
                if let Some(problem) = unit.problems.iter().find(|problem| problem.severity == Severity::Error) {
                    return Err(format!("line {}: {}", problem.span.start.line, problem.message));
                }
                (package_of(&unit) == folder).then_some(File::Source(unit))
            }
        };
        Ok(found.is_some())
    });
    found
}

impl Piece {
    /// Sorted by name, so that nothing depends on the order in which they were found.
    pub(super) fn all(units: Vec<(Symbol, Unit)>, mut classes: Vec<Compiled>) -> Vec<Self> {
        classes.sort_unstable_by_key(|compiled| compiled.class.head.name);
        let (mut nests, mut places) = (Vec::<Vec<Compiled>>::new(), FxHashMap::default());
        for compiled in classes {
            let outer = split_nested(compiled.class.head.name).and_then(|(outer, _)| places.get(&outer).copied());
            let place = outer.unwrap_or(nests.len());
            nests.resize_with(nests.len().max(place + 1), Vec::new);
            places.insert(compiled.class.head.name, place);
            nests[place].push(compiled);
        }
        let sources = units.into_iter().map(|(name, unit)| Self::Source(name, unit));
        let mut pieces = Vec::from_iter(sources.chain(nests.into_iter().map(Self::Classes)));
        pieces.sort_by_cached_key(Self::name);
        pieces
    }

    pub fn name(&self) -> String {
        match self {
            Self::Source(_, unit) => unit.path.clone(),
            Self::Classes(classes) => classes[0].class.head.name.as_str().replace('/', "."),
        }
    }

    pub fn unit(&self) -> Option<&Unit> {
        if let Self::Source(_, unit) = self { Some(unit) } else { None }
    }

    pub fn classes(&self) -> &[Compiled] {
        if let Self::Classes(classes) = self { classes } else { &[] }
    }

    pub fn file_count(&self) -> usize {
        self.classes().len().max(1)
    }

    /// Stands for what is wanted of it. The caller vouches for the files themselves.
    pub fn digest(&self) -> u128 {
        digest(Vec::from_iter(self.classes().iter().map(|it| (it.class.head.name.as_str(), &it.wanted)))).into()
    }

    /// See [`Recipe::members`].
    pub fn members(&self) -> Vec<Name> {
        let mut members = Vec::new();
        for Compiled { class, .. } in self.classes() {
            let nested = class.members().iter().filter_map(|&member| Some(split_nested(member)?.1));
            let own = class.methods().iter().map(|it| it.name).chain(class.fields().iter().map(|it| it.name));
            members.extend(own.map(Symbol::as_str).chain(nested).map(name_of));
        }
        members
    }

    pub fn recipe(&self) -> Recipe {
        let files = match self {
            Self::Source(name, _) => Files::Source(*name),
            Self::Classes(all) => {
                Files::Classes(all.iter().map(|it| (it.class.head.clone(), it.wanted.clone())).collect())
            }
        };
        Recipe { files, members: self.members().into() }
    }
}

impl Recipe {
    pub fn file_count(&self) -> usize {
        if let Files::Classes(classes) = &self.files { classes.len() } else { 1 }
    }

    /// `None` if the files are no longer what they were.
    pub fn load(&self, path: &dyn ClassPath) -> Option<Piece> {
        let compiled = |(head, wanted): &(Head, Vec<bool>)| {
            let ((folder, stem), mut class) = (split_package(head.name), None);
            path.find(folder, stem, &mut |file| {
                class = if let LibraryFile::Compiled(bytes) = file { Class::again(head, bytes) } else { None };
                Ok(class.is_some())
            });
            Some(Compiled { class: class?, wanted: wanted.clone() })
        };
        match &self.files {
            &Files::Source(name) => match read(path, name)? {
                File::Source(unit) => Some(Piece::Source(name, unit)),
                File::Class(_) => None,
            },
            Files::Classes(classes) => classes.iter().map(compiled).collect::<Option<_>>().map(Piece::Classes),
        }
    }
}

impl Compiled {
    pub fn is_wanted(&self, method: usize) -> bool {
        self.wanted[method]
    }

    pub fn is_wanted_whole(&self) -> bool {
        !self.wanted.contains(&false)
    }
}
