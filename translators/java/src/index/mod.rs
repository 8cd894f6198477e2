//! The classes of the whole program, and the questions that Java's static semantics asks about them.
//!
//! Classes are declared and put in order at once. Their members are worked out when first asked for.

mod compiled;
mod constants;
mod declare;
mod face;
mod hierarchy;
mod lookup;
mod members;
mod models;
mod modules;
mod omitted;
mod overload;
pub mod reads;
mod scope;
mod signatures;
mod slots;
mod subtyping;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32};

use polystat_eo::{NodeId, Program, Symbol, names};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::library::{Compiled, Piece};
use crate::syntax::{Modifiers, Node, Unit};
use crate::types::{ClassId, Primitive, Type};
pub use face::Face;
use hierarchy::Lineage;
pub use lookup::{Candidates, Lookup};
pub use members::{Field, Members, Method, Role, formals};
pub(crate) use modules::Modules;
pub use omitted::Omitted;
pub use overload::{Choice, Target};
pub use scope::{Site, dotted, join};
pub use slots::{alias_path, package_path};
pub use subtyping::Fit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Class,
    Interface,
    Enum,
    Record,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    Top,
    Member,
    Local,
    /// The body of a `new` or of an enum constant.
    Anonymous,
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// The file's number, and the node that holds the class's body.
    Source(usize, Node<'a>),
    Compiled(&'a Compiled),
    Signatures(signatures::Entry),
    /// Known only from [`Class::model`].
    Model,
}

/// What one translation is made of.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// With the file's number.
    Source(usize, &'a Unit),
    Compiled(ClassId),
}

pub struct Class<'a> {
    pub name: Symbol,
    /// The name of its formation.
    pub label: Symbol,
    pub package: Symbol,
    pub outer: Option<ClassId>,
    pub kind: Kind,
    pub nesting: Nesting,
    pub modifiers: Modifiers,
    pub origin: Origin<'a>,
    /// How many type parameters it has.
    pub arity: u32,
    model: Option<(&'a Program, NodeId)>,
    member_classes: FxHashMap<Symbol, ClassId>,
    /// Type variables and local classes, each with the nodes that see it, in the order of the source.
    scoped: FxHashMap<Symbol, Vec<(Range<u32>, Type)>>,
    /// The declarations of its type variables and its methods', with their bounds.
    variables: Vec<(Node<'a>, OnceLock<Vec<Type>>)>,
    /// The same bounds for a compiled class.
    bounds: OnceLock<Vec<Vec<Type>>>,
    /// The direct supertypes, raw, which are needed before type arguments can be resolved.
    heads: OnceLock<Vec<Type>>,
    finding_heads: AtomicBool,
    /// A circle of supertypes was cut at it.
    is_cut: AtomicBool,
    members: OnceLock<Members<'a>>,
    path: OnceLock<Symbol>,
}

impl<'a> Class<'a> {
    fn new(name: Symbol, package: Symbol, outer: Option<ClassId>, kind: Kind, origin: Origin<'a>) -> Self {
        Self {
            name,
            label: Symbol::new(&names::class(name.as_str())),
            package,
            outer,
            kind,
            nesting: if outer.is_some() { Nesting::Member } else { Nesting::Top },
            modifiers: Modifiers::PUBLIC,
            origin,
            arity: 0,
            model: None,
            member_classes: FxHashMap::default(),
            scoped: FxHashMap::default(),
            variables: Vec::new(),
            bounds: OnceLock::new(),
            heads: OnceLock::new(),
            finding_heads: AtomicBool::new(false),
            is_cut: AtomicBool::new(false),
            members: OnceLock::new(),
            path: OnceLock::new(),
        }
    }

    pub fn source(&self) -> Option<(usize, Node<'a>)> {
        if let Origin::Source(file, node) = self.origin { Some((file, node)) } else { None }
    }

    pub fn compiled(&self) -> Option<&'a Compiled> {
        if let Origin::Compiled(compiled) = self.origin { Some(compiled) } else { None }
    }

    /// Whether the class itself is at hand, and not just a description of it.
    pub fn is_present(&self) -> bool {
        matches!(self.origin, Origin::Source(..) | Origin::Compiled(_))
    }

    /// In the order in which they were declared.
    pub fn member_classes(&self) -> Vec<ClassId> {
        let mut classes = Vec::from_iter(self.member_classes.values().copied());
        classes.sort_unstable();
        classes
    }

    pub fn is_interface(&self) -> bool {
        self.kind == Kind::Interface
    }
}

pub struct File<'a> {
    pub path: &'a str,
    pub package: Symbol,
    /// By the node that holds each one's body, in the order of the source.
    pub classes: Vec<(u32, ClassId)>,
    /// By the name that each brings in.
    imports: FxHashMap<Symbol, Vec<Import<'a>>>,
    imports_on_demand: Vec<Import<'a>>,
    /// Those of the modules that it imports.
    module_packages: Vec<Symbol>,
}

struct Import<'a> {
    /// What stands before the last dot.
    container: Node<'a>,
    is_static: bool,
    resolved: OnceLock<scope::Container>,
}

/// The classes of `java.lang` that the language itself refers to.
pub struct Lang {
    pub package: Symbol,
    pub object: ClassId,
    pub string: ClassId,
    pub class: ClassId,
    pub enumeration: ClassId,
    pub record: ClassId,
    pub throwable: ClassId,
    pub exception: ClassId,
    pub runtime_exception: ClassId,
    pub arithmetic_exception: ClassId,
    pub error: ClassId,
    pub assertion_error: ClassId,
    pub iterable: ClassId,
    boxes: [ClassId; 8],
}

/// Classes by name, while they are being declared and afterwards.
#[derive(Default)]
struct Catalog<'a> {
    classes: Vec<Class<'a>>,
    /// By package and name. Several source roots may each define one.
    top_level: FxHashMap<(Symbol, Symbol), SmallVec<[ClassId; 1]>>,
    /// Most type names are of no member class, which spares searching the supertypes for them.
    member_names: FxHashSet<Symbol>,
    omitted: Omitted,
}

impl<'a> Catalog<'a> {
    fn add(&mut self, mut class: Class<'a>) -> ClassId {
        let id = ClassId(self.classes.len() as u32);
        match class.outer {
            None => {
                self.omitted.note_lookup(class.package, class.name);
                let namesakes = self.top_level.entry((class.package, class.name)).or_default();
                namesakes.push(id);
                if namesakes.len() > 1 {
                    class.label = Symbol::new(&format!("{}--{}", class.label, namesakes.len()));
                }
            }
            Some(outer) if class.nesting == Nesting::Member => {
                self.member_names.insert(class.name);
                if *self.classes[outer.0 as usize].member_classes.entry(class.name).or_insert(id) != id {
                    let place = class.source().map_or(id.0 - outer.0, |(_, node)| node.index());
                    class.label = Symbol::new(&format!("{}--again{place}", class.label));
                }
            }
            Some(_) => {}
        }
        self.classes.push(class);
        id
    }

    fn find(&self, package: Symbol, outer: Option<ClassId>, name: Symbol) -> Option<ClassId> {
        match outer {
            Some(outer) => {
                reads::note_name(name);
                self.classes[outer.0 as usize].member_classes.get(&name).copied()
            }
            None => self.namesakes(package, name).map(|namesakes| namesakes[0]),
        }
    }

    fn namesakes(&self, package: Symbol, name: Symbol) -> Option<&[ClassId]> {
        reads::note_name(name);
        self.omitted.note_lookup(package, name);
        self.top_level.get(&(package, name)).map(SmallVec::as_slice)
    }
}

pub struct Index<'a> {
    catalog: Catalog<'a>,
    /// Those of the input, then the sources of libraries.
    pub files: Vec<File<'a>>,
    input_count: usize,
    /// By their binary names.
    compiled: FxHashMap<Symbol, ClassId>,
    /// By the simple names that the signatures use.
    library: FxHashMap<&'static str, ClassId>,
    /// By the paths that aliases use.
    modelled: FxHashMap<String, ClassId>,
    /// By class; empty until all are put in order.
    lineages: Vec<Lineage>,
    /// The innermost class whose direct supertypes are being found.
    in_hand: AtomicU32,
    pub lang: Lang,
}

impl<'a> Index<'a> {
    pub fn new(units: &'a [Unit], libraries: &'a [Piece], models: &[&'a Program]) -> Self {
        let units = Vec::from_iter(units.iter().map(|unit| (unit, true)));
        Self::of_some(&units, Omitted::default(), &Vec::from_iter(libraries), models)
    }

    /// With each unit, whether the classes in its code are wanted, which no other file can see.
    pub fn of_some(
        units: &[(&'a Unit, bool)],
        omitted: Omitted,
        libraries: &[&'a Piece],
        models: &[&'a Program],
    ) -> Self {
        let mut catalog = Catalog { omitted, ..Catalog::default() };
        let modules = Modules::declared_in(units.iter().map(|it| it.0));
        let declare = |(number, (unit, with_code))| {
            declare::file(&mut catalog, number, unit, with_code, modules.imported_by(unit))
        };
        let files = units
            .iter()
            .copied()
            .chain(libraries.iter().filter_map(|piece| Some((piece.unit()?, true))))
            .enumerate()
            .map(declare)
            .collect();
        let compiled = compiled::declare(&mut catalog, libraries.iter().flat_map(|piece| piece.classes()));
        let library = signatures::declare(&mut catalog);
        let modelled = models::declare(&mut catalog, models);
        let lang = Lang {
            package: Symbol::new("java.lang"),
            object: library["Object"],
            string: library["String"],
            class: library["Class"],
            enumeration: library["Enum"],
            record: library["Record"],
            throwable: library["Throwable"],
            exception: library["Exception"],
            runtime_exception: library["RuntimeException"],
            arithmetic_exception: library["ArithmeticException"],
            error: library["Error"],
            assertion_error: library["AssertionError"],
            iterable: library["Iterable"],
            boxes: Primitive::ALL.map(|primitive| library[primitive.box_name()]),
        };
        let mut index = Self {
            catalog,
            files,
            input_count: units.len(),
            compiled,
            library,
            modelled,
            lineages: Vec::new(),
            in_hand: AtomicU32::new(u32::MAX),
            lang,
        };
        index.lineages = index.order_classes();
        index
    }

    pub fn omitted(&self) -> &Omitted {
        &self.catalog.omitted
    }

    /// A compiled class and all that are nested in it.
    pub fn with_nested(&self, class: ClassId) -> Vec<ClassId> {
        let (mut found, mut next) = (vec![class], 0);
        while let Some(&class) = found.get(next) {
            found.extend(self[class].member_classes());
            next += 1;
        }
        found
    }

    /// What the pieces that it was built of are translated from, in their order.
    pub fn subjects(&self, libraries: &[&'a Piece]) -> Vec<Subject<'a>> {
        let mut next = self.input_count;
        let subject = |piece: &&'a Piece| match piece {
            Piece::Source(_, unit) => {
                next += 1;
                Subject::Source(next - 1, unit)
            }
            Piece::Classes(classes) => Subject::Compiled(self.compiled[&classes[0].class.head.name]),
        };
        libraries.iter().map(subject).collect()
    }

    pub fn ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.catalog.classes.len() as u32).map(ClassId)
    }

    pub fn is_input(&self, class: ClassId) -> bool {
        self[class].source().is_some_and(|(file, _)| file < self.input_count)
    }

    /// The class, then each class around it.
    pub fn enclosing(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].outer)
    }

    pub fn top_level(&self, class: ClassId) -> ClassId {
        self.enclosing(class).last().unwrap_or(class)
    }

    /// The class whose body that node of that file holds.
    pub fn class_at(&self, file: usize, node: Node<'_>) -> Option<ClassId> {
        let classes = &self.files[file].classes;
        classes.binary_search_by_key(&node.index(), |entry| entry.0).ok().map(|at| classes[at].1)
    }

    pub fn string(&self) -> Type {
        Type::raw(self.lang.string)
    }

    pub fn box_of(&self, primitive: Primitive) -> ClassId {
        self.lang.boxes[primitive as usize]
    }

    /// The primitive that a value of the type is or holds.
    pub fn unboxed(&self, ty: &Type) -> Option<Primitive> {
        match ty {
            Type::Primitive(primitive) => Some(*primitive),
            Type::Class(class, _) => self.lang.boxes.iter().position(|own| own == class).map(|at| Primitive::ALL[at]),
            Type::Variable(_) => self.unboxed(&self.erase(ty)),
            _ => None,
        }
    }
}

impl<'a> std::ops::Index<ClassId> for Index<'a> {
    type Output = Class<'a>;

    #[inline]
    fn index(&self, id: ClassId) -> &Class<'a> {
        reads::note_class(id);
        &self.catalog.classes[id.0 as usize]
    }
}
