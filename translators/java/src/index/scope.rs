//! What a type's name means at a place in the source.

use std::cmp::Reverse;
use std::sync::{Arc, LazyLock};

use memchr::memmem::Finder;
use polystat_eo::Symbol;

use super::{Import, Index, Nesting};
use crate::syntax::{Node, Tag};
use crate::types::{ClassId, Primitive, Type, Variable};

static SHADED_GUAVA: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(".com.google.common."));

/// A place in the input. The node that is asked about tells the rest.
#[derive(Clone, Copy)]
pub struct Site {
    pub file: usize,
    /// The innermost class around the place.
    pub class: ClassId,
}

/// What stands before a dot in a name.
#[derive(Clone)]
pub(super) enum Container {
    Package(Symbol),
    Type(Type),
}

/// The names of a qualified name, without type arguments.
fn parts(node: Node<'_>) -> Vec<Symbol> {
    let mut parts = Vec::new();
    let mut rest = node;
    while !rest.is(Tag::Name) {
        if rest.is(Tag::Qualified) {
            parts.push(rest.last().symbol());
        }
        rest = rest.child(0);
    }
    parts.push(rest.symbol());
    parts.reverse();
    parts
}

pub fn dotted(node: Node<'_>) -> String {
    parts(node).iter().map(|part| part.as_str()).collect::<Vec<_>>().join(".")
}

pub fn join(container: Symbol, name: Symbol) -> Symbol {
    if container == "" { name } else { Symbol::new(&format!("{container}.{name}")) }
}

impl<'a> Index<'a> {
    pub fn resolve(&self, site: Site, node: Node<'a>) -> Type {
        match node.tag() {
            Tag::Primitive => Primitive::named(node.symbol().as_str()).map_or(Type::Void, Type::Primitive),
            Tag::ArrayType => self.resolve(site, node.child(0)).array(node.last().number()),
            Tag::Wildcard => match node.children().next() {
                Some(bound) if !bound.is(Tag::Super) => Type::Wildcard(Arc::new(self.resolve(site, bound))),
                Some(_) => Type::Above(Arc::new(self.resolve(site, node.last()))),
                None => Type::Unknown,
            },
            Tag::Generic => match self.resolve_raw(site, node) {
                Type::Class(class, _) if self[class].arity as usize == node.last().children().count() => {
                    let arguments = node.last().children().map(|node| polystat_eo::deeper(|| self.resolve(site, node)));
                    Type::Class(class, Some(arguments.collect()))
                }
                other => other,
            },
            _ => self.resolve_raw(site, node),
        }
    }

    pub fn resolve_raw(&self, site: Site, node: Node<'a>) -> Type {
        match node.tag() {
            Tag::Name => self.simple_type(site, node, node.symbol()),
            Tag::Qualified => self.qualified_type(site, node, &parts(node)),
            Tag::Documented => self.written_type(site, node, node.symbol()),
            Tag::Generic => self.resolve_raw(site, node.child(0)),
            _ => Type::Unknown,
        }
    }

    /// The type that a dotted name means at a node.
    pub fn written_type(&self, site: Site, at: Node<'a>, written: Symbol) -> Type {
        self.qualified_type(site, at, &Vec::from_iter(written.as_str().split('.').map(Symbol::new)))
    }

    /// What a file imports all classes of, and `java.lang`.
    pub fn packages_on_demand(&self, file: usize) -> impl Iterator<Item = Symbol> {
        let imports = self.files[file].imports_on_demand.iter().filter(|import| !import.is_static);
        imports.map(|import| Symbol::new(&dotted(import.container))).chain([self.lang.package])
    }

    /// The classes from which a file may import a static member of that name.
    pub fn static_importers(&self, file: usize, name: Symbol) -> Vec<Symbol> {
        let imports = self.files[file].imports.get(&name).unwrap_or(&self.files[file].imports_on_demand);
        imports.iter().filter(|import| import.is_static).map(|import| Symbol::new(&dotted(import.container))).collect()
    }

    fn simple_type(&self, site: Site, at: Node<'a>, name: Symbol) -> Type {
        self.type_in_scope(site, at, name).unwrap_or_else(|| Type::Absent(join(self.files[site.file].package, name)))
    }

    fn qualified_type(&self, site: Site, at: Node<'a>, parts: &[Symbol]) -> Type {
        let first = match self.type_in_scope(site, at, parts[0]) {
            Some(ty) => Container::Type(ty),
            None if parts.len() == 1 || parts[0].as_str().starts_with(char::is_uppercase) => {
                Container::Type(self.simple_type(site, at, parts[0]))
            }
            None => Container::Package(parts[0]),
        };
        self.follow(site.file, first, &parts[1..]).into_type()
    }

    fn follow(&self, file: usize, first: Container, rest: &[Symbol]) -> Container {
        rest.iter().fold(first, |container, &name| match (self.inside(file, &container, name), container) {
            (Some(class), _) => Container::Type(Type::raw(class)),
            (None, Container::Package(package)) => Container::Package(join(package, name)),
            (None, Container::Type(outer)) => Container::Type(self.absent_member(&outer, name)),
        })
    }

    fn absent_member(&self, outer: &Type, name: Symbol) -> Type {
        match *outer {
            Type::Absent(outer) => Type::Absent(join(outer, name)),
            Type::Class(outer, _) => Type::Absent(join(self.qualified_name(outer), name)),
            _ => Type::Unknown,
        }
    }

    pub fn qualified_name(&self, class: ClassId) -> Symbol {
        join(self[class].outer.map_or(self[class].package, |outer| self.qualified_name(outer)), self[class].name)
    }

    fn inside(&self, file: usize, container: &Container, name: Symbol) -> Option<ClassId> {
        match container {
            Container::Package(package) => self.in_package(file, *package, name),
            Container::Type(ty) => self.member_class(ty.class()?, name),
        }
    }

    /// Of namesakes in several source roots, gives the one whose path has most in common with the file's.
    pub fn in_package(&self, file: usize, package: Symbol, name: Symbol) -> Option<ClassId> {
        let Some(namesakes) = self.catalog.namesakes(package, name) else {
            // Large projects bundle Guava under a prefix of their own.
            let original = SHADED_GUAVA.find(package.as_str().as_bytes())?;
            return self.in_package(file, Symbol::new(&package.as_str()[original + 1..]), name);
        };
        if let [only] = namesakes[..] {
            return Some(only);
        }
        let nearness = |class: ClassId| {
            let other = self[class].source().map_or(file, |(other, _)| other);
            let (own_path, path) = (self.files[file].path.split('/'), self.files[other].path.split('/'));
            (other == file, own_path.zip(path.clone()).take_while(|(a, b)| a == b).count(), Reverse(path.count()))
        };
        namesakes.iter().copied().min_by_key(|&class| Reverse(nearness(class)))
    }

    /// A member class that is declared or inherited.
    pub fn member_class(&self, class: ClassId, name: Symbol) -> Option<ClassId> {
        super::reads::note_name(name);
        if !self.catalog.member_names.contains(&name) {
            return None;
        }
        self.inherited(class, |owner| {
            self[owner].member_classes.get(&name).map(|&member| (member, self[member].modifiers))
        })
    }

    /// `None` if nothing declares or imports the name.
    pub fn type_in_scope(&self, site: Site, at: Node<'a>, name: Symbol) -> Option<Type> {
        for id in self.enclosing(site.class) {
            let scoped = self[id].scoped.get(&name).map_or(&[][..], Vec::as_slice);
            let begun = &scoped[..scoped.partition_point(|(extent, _)| extent.start <= at.index())];
            if let Some((_, ty)) = begun.iter().rfind(|(extent, _)| extent.contains(&at.index())) {
                return Some(ty.clone());
            }
            if self.catalog.member_names.contains(&name)
                && !(id == site.class && self.is_in_header(id, at))
                && let Some(member) = self.member_class(id, name)
            {
                return Some(Type::raw(member));
            }
        }
        let file = &self.files[site.file];
        for import in file.imports.get(&name).into_iter().flatten() {
            match self.follow(site.file, self.container(site.file, import).clone(), &[name]).into_type() {
                // A static import of something absent is more likely of a member than of a class.
                Type::Absent(_) if import.is_static => {}
                ty => return Some(ty),
            }
        }
        let on_demand = |import| self.inside(site.file, self.container(site.file, import), name);
        self.in_package(site.file, file.package, name)
            .or_else(|| self.in_package(site.file, self.lang.package, name))
            .or_else(|| file.imports_on_demand.iter().find_map(on_demand))
            .or_else(|| file.module_packages.iter().find_map(|&package| self.in_package(site.file, package, name)))
            .map(Type::raw)
    }

    /// A class's own members are not in scope where it names its supertypes.
    fn is_in_header(&self, class: ClassId, at: Node<'a>) -> bool {
        let Some((_, node)) = self[class].source() else { return false };
        let holder = node.children().find(|part| part.extent().contains(&at.index()));
        holder.is_some_and(|part| {
            part.is(Tag::Extends)
                || part.is(Tag::Implements)
                || (self[class].nesting == Nesting::Anonymous && !part.is(Tag::Body))
        })
    }

    fn container<'i>(&self, file: usize, import: &'i Import<'a>) -> &'i Container {
        // Not `get_or_init`: finding a member class can lead back to this import.
        import.resolved.get().unwrap_or_else(|| {
            let parts = parts(import.container);
            let container = self.follow(file, Container::Package(parts[0]), &parts[1..]);
            import.resolved.get_or_init(|| container)
        })
    }

    /// The classes whose static members of that name are imported: those by name, then those on demand.
    /// `None` stands for one that is absent.
    pub(super) fn static_imports(&self, file: usize, name: Symbol) -> [Vec<Option<ClassId>>; 2] {
        let by_name = self.files[file].imports.get(&name).map_or(&[][..], Vec::as_slice);
        [by_name, &self.files[file].imports_on_demand].map(|imports| {
            let containers =
                imports.iter().filter(|import| import.is_static).map(|import| self.container(file, import));
            containers.map(|container| container.clone().into_type().class()).collect()
        })
    }

    pub fn bounds(&self, variable: Variable) -> &[Type] {
        let class = &self[variable.class];
        if let Some(compiled) = class.compiled() {
            let all = class.bounds.get_or_init(|| self.compiled_bounds(variable.class, compiled));
            return all.get(variable.number as usize).map_or(&[], Vec::as_slice);
        }
        let (Some((node, bounds)), Some((file, _))) = (class.variables.get(variable.number as usize), class.source())
        else {
            return &[];
        };
        let site = Site { file, class: variable.class };
        bounds.get_or_init(|| node.children().skip(1).map(|bound| self.resolve(site, bound)).collect())
    }
}

impl Container {
    fn into_type(self) -> Type {
        match self {
            Self::Type(ty) => ty,
            Self::Package(name) => Type::Absent(name),
        }
    }
}
