//! Which classes are loaded: those that the input names, those that their members give, and all their ancestors.

use polystat_bytecode::{Class, Method, Type};
use polystat_eo::{Symbol, digest};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::sorted;
use super::piece::{self, File};
use super::{ClassPath, Compiled, LibraryFile, Mentions, Piece, split_nested, split_package};
use crate::index::Modules;
use crate::index::reads::{Name, name_of};
use crate::syntax::Unit;

/// A class that the input names is at distance zero, and the result of one of its methods at one. From here on a class
/// is wanted only for what it declares.
pub(super) const FAR: u8 = 3;

#[derive(Clone, Copy)]
pub(super) enum Place {
    Input,
    Nowhere,
    Unit(usize),
    Class(usize),
}

pub(super) struct Reach<'a> {
    path: &'a dyn ClassPath,
    modules: Modules,
    units: Vec<(Symbol, Unit)>,
    pub classes: Vec<Class>,
    /// By binary name.
    places: FxHashMap<Symbol, Place>,
    /// The same by folder and simple name.
    binaries: FxHashMap<(Symbol, Symbol), Place>,
    packages: FxHashMap<Symbol, bool>,
    searched: FxHashSet<(Symbol, Symbol)>,
    /// The least distance at which each unit and each class has been asked for.
    unit_distances: Vec<u8>,
    class_distances: Vec<u8>,
    pending: Vec<Place>,
    /// Every name in the input and in the sources that it names, and those among them that are supertypes'.
    names: FxHashSet<Name>,
    extended: FxHashSet<Symbol>,
}

pub(crate) fn load(input: &[Unit], path: &dyn ClassPath) -> Vec<Piece> {
    let modules = Modules::declared_in(input);
    let mentions: Vec<Mentions> = input.par_iter().map(|unit| Mentions::of(unit, &modules)).collect();
    load_for(&mentions, || input.par_iter().flat_map_iter(Unit::names).collect(), modules, path)
}

/// `input_names` gives every name in the input.
pub(crate) fn load_for(
    mentions: &[Mentions],
    input_names: impl FnOnce() -> FxHashSet<Name>,
    modules: Modules,
    path: &dyn ClassPath,
) -> Vec<Piece> {
    let (places, packages, searched, unit_distances, class_distances, pending, extended) = Default::default();
    // The built-in signatures and models have these whether or not anything names them.
    let names = ["Entry", Method::CONSTRUCTOR].into_iter().map(name_of).collect();
    let mut reach = Reach {
        path,
        modules,
        units: Vec::new(),
        classes: Vec::new(),
        places,
        binaries: FxHashMap::default(),
        packages,
        searched,
        unit_distances,
        class_distances,
        pending,
        names,
        extended,
    };
    for file in mentions {
        reach.places.extend(file.declared.iter().map(|&name| (binary(file.folders[0], name), Place::Input)));
    }
    mentions.iter().for_each(|file| reach.follow(file, Some(0), 0));
    if reach.pending.is_empty() {
        return Vec::new();
    }
    reach.names.extend(input_names());
    reach.settle();
    let distances = reach.want_bodies();
    reach.settle();
    let compiled = |(number, class): (usize, Class)| {
        let wanted = (0..class.methods().len()).map(|method| distances.contains_key(&(number, method))).collect();
        Compiled { class, wanted }
    };
    Piece::all(reach.units, reach.classes.into_iter().enumerate().map(compiled).collect())
}

/// Stands for all that [`load_for`] takes from the mentions. Most names are of no library, and those do not count.
pub(crate) fn asked(mentions: &[Mentions], path: &dyn ClassPath) -> u64 {
    let (mut packages, mut sought, mut parts) = (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
    let mut is_there = |folder: Symbol| *packages.entry(folder).or_insert_with(|| path.has_package(folder.as_str()));
    let texts = |names: &[Symbol]| Vec::from_iter(names.iter().map(|name| name.as_str()));
    for file in mentions {
        let folders = file.folders.iter().copied().filter(|&folder| is_there(folder));
        sought.extend(folders.flat_map(|folder| file.simple.iter().map(move |&name| (folder, name))));
        sought.extend(file.spelled.iter().filter(|&&(folder, _)| is_there(folder)));
        parts.extend(file.extended.iter().map(|name| digest(("extended", name.as_str()))));
        if is_there(file.folders[0]) {
            parts.extend(file.declared.iter().map(|&name| digest(("declared", texts(&[file.folders[0], name])))));
            for &name in file.extended.intersection(&file.simple).filter(|name| !file.declared.contains(name)) {
                let homes = sorted(file.spelled.iter().filter(|it| it.1 == name).map(|it| it.0));
                parts.insert(digest(("perhaps lost", name.as_str(), texts(&file.folders), texts(&homes))));
            }
        }
    }
    // A name with a `$` leads to the class around it too.
    let sought = sought.into_par_iter().map(|(folder, name)| (folder.as_str(), name.as_str()));
    let found = sought.filter(|(folder, name)| name.contains('$') || path.may_have(folder, name));
    parts.par_extend(found.map(digest));
    parts.into_iter().fold(0, u64::wrapping_add)
}

fn binary(folder: Symbol, name: Symbol) -> Symbol {
    if folder == "" { name } else { Symbol::new(&format!("{folder}/{name}")) }
}

impl Reach<'_> {
    /// Asks for the supertypes of a file's classes at its own distance, and for the other classes that it names at `rest`.
    fn follow(&mut self, file: &Mentions, rest: Option<u8>, own: u8) {
        if rest.is_some() {
            self.extended.extend(&file.extended);
        }
        let folders = Vec::from_iter(file.folders.iter().copied().filter(|&folder| self.has_package(folder)));
        let simple = folders.iter().flat_map(|&folder| file.simple.iter().map(move |&name| (folder, name)));
        let spelled = Vec::from_iter(file.spelled.iter().copied().filter(|&(folder, _)| self.has_package(folder)));
        let distance = |name| if file.extended.contains(&name) { Some(own) } else { rest };
        let mut wanted =
            Vec::from_iter(simple.chain(spelled).filter_map(|(folder, name)| Some((name, folder, distance(name)?))));
        let mut found = FxHashSet::default();
        wanted.retain(|&(name, folder, _)| match self.binaries.get(&(folder, name)) {
            Some(Place::Nowhere) => false,
            Some(Place::Input) => {
                found.insert(name);
                false
            }
            _ => true,
        });
        wanted.sort_unstable();
        for (name, folder, distance) in wanted {
            let place = self.want(binary(folder, name), distance);
            self.binaries.insert((folder, name), place);
            found.extend((!matches!(place, Place::Nowhere)).then_some(name));
        }
        // A base that is not public need not be in a file of its name.
        let is_lost =
            |name: &Symbol| file.simple.contains(name) && !found.contains(name) && !file.declared.contains(name);
        if self.has_package(file.folders[0]) {
            for name in sorted(file.extended.iter().copied().filter(is_lost)) {
                self.search_package(file.folders[0], name, own);
            }
        }
    }

    fn has_package(&mut self, folder: Symbol) -> bool {
        *self.packages.entry(folder).or_insert_with(|| self.path.has_package(folder.as_str()))
    }

    fn search_package(&mut self, folder: Symbol, name: Symbol, distance: u8) {
        let declares =
            |text: &str| ["class", "interface"].iter().any(|keyword| text.contains(&format!("{keyword} {name}")));
        if !self.searched.insert((folder, name)) {
            return;
        }
        let path = self.path;
        for stem in path.sources(folder.as_str()) {
            let mut has_it = false;
            path.find(folder.as_str(), &stem, &mut |file| {
                has_it = matches!(file, LibraryFile::Source(source) if declares(&source.text));
                Ok(true)
            });
            if has_it {
                self.want(binary(folder, Symbol::new(&stem)), distance);
            }
        }
    }

    pub fn want(&mut self, name: Symbol, distance: u8) -> Place {
        let place = self.place(name);
        let known = match place {
            Place::Input | Place::Nowhere => return place,
            Place::Unit(unit) => &mut self.unit_distances[unit],
            Place::Class(class) => &mut self.class_distances[class],
        };
        if distance < *known {
            *known = distance;
            self.pending.push(place);
        }
        place
    }

    fn place(&mut self, name: Symbol) -> Place {
        if let Some(&place) = self.places.get(&name) {
            return place;
        }
        let outer = split_nested(name).map(|(outer, _)| polystat_eo::deeper(|| self.want(outer, FAR)));
        let place = match outer {
            Some(place @ Place::Unit(_)) => place,
            // A library may hold an older copy of the input, whose nested classes must not be mixed in.
            Some(place @ Place::Input) => place,
            _ => self.read(name),
        };
        self.places.insert(name, place);
        place
    }

    fn read(&mut self, name: Symbol) -> Place {
        let is_there = self.has_package(Symbol::new(split_package(name).0));
        match is_there.then(|| piece::read(self.path, name)).flatten() {
            Some(File::Source(unit)) => {
                self.units.push((name, unit));
                self.unit_distances.push(u8::MAX);
                Place::Unit(self.units.len() - 1)
            }
            Some(File::Class(class)) => {
                self.classes.push(class);
                self.class_distances.push(u8::MAX);
                Place::Class(self.classes.len() - 1)
            }
            None => Place::Nowhere,
        }
    }

    /// Until nothing more is wanted. A source that is loaded brings new names, so the classes are looked at again.
    fn settle(&mut self) {
        loop {
            let names = self.names.len();
            while let Some(place) = self.pending.pop() {
                match place {
                    Place::Unit(unit) => {
                        let ((_, unit), own) = (&self.units[unit], self.unit_distances[unit]);
                        let file = Mentions::of(unit, &self.modules);
                        self.names.extend(unit.names().into_iter().filter(|_| own == 0));
                        self.follow(&file, (own == 0).then_some(FAR - 1), own);
                    }
                    Place::Class(class) => self.follow_class(class),
                    Place::Input | Place::Nowhere => {}
                }
            }
            if self.names.len() == names {
                return;
            }
            self.pending.extend((0..self.classes.len()).map(Place::Class));
        }
    }

    fn follow_class(&mut self, number: usize) {
        let (class, own) = (&self.classes[number], self.class_distances[number]);
        let mut wanted =
            Vec::from_iter(class.head.signature.types.iter().filter_map(Type::class).map(|base| (base, own)));
        let is_named = |member: &&Symbol| split_nested(**member).is_some_and(|(_, name)| self.is_named(name));
        wanted.extend(class.members().iter().filter(is_named).map(|&member| (member, own)));
        if own < FAR {
            let methods = class.methods().iter().filter(|method| self.is_named(method.name.as_str()));
            let signatures = methods.map(|method| method.generic.as_ref().unwrap_or(&method.erased));
            let fields =
                class.fields().iter().filter(|field| self.is_named(field.name.as_str())).map(|field| &field.ty);
            let given =
                signatures.clone().map(|signature| signature.result()).chain(fields).chain(&class.head.signature.types);
            wanted.extend(given.flat_map(Type::classes).map(|class| (class, own + 1)));
            wanted.extend(signatures.flat_map(|it| &it.parameters).filter_map(Type::class).map(|class| (class, FAR)));
        }
        wanted.into_iter().for_each(|(class, distance)| _ = self.want(class, distance));
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.names.contains(&name_of(name))
    }

    pub fn is_near(&self, class: usize) -> bool {
        self.class_distances[class] == 0
    }

    /// Whether a class of the source may extend it directly.
    pub fn is_extended(&self, class: usize) -> bool {
        let name = self.classes[class].head.name;
        let simple = split_nested(name).map_or(split_package(name).1, |(_, simple)| simple);
        self.is_near(class) && self.extended.contains(&Symbol::new(simple))
    }
}
