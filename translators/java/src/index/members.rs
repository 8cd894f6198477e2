//! The fields, methods and constructors that a class declares.

use std::ops::Range;
use std::sync::OnceLock;

use polystat_eo::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Index, Kind, Nesting, Origin, Site};
use crate::constant::Constant;
use crate::library::Compiled;
use crate::syntax::{Modifiers, Node, Tag};
use crate::types::{ClassId, Type};

/// Where a method's body comes from.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Declared(Node<'a>),
    /// A default constructor, or a record's canonical one.
    ImplicitConstructor,
    /// Of that record component.
    Accessor(Node<'a>),
    EnumValues,
    /// One that the compiler writes and whose result is not modelled.
    Opaque,
    Library,
    /// That method of the class file.
    Compiled(&'a Compiled, usize),
}

pub struct Method<'a> {
    /// `new` for a constructor.
    pub name: Symbol,
    pub owner: ClassId,
    pub modifiers: Modifiers,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub role: Role<'a>,
    /// The numbers of its own type variables.
    pub(super) variables: Range<u32>,
    /// The name and the parameter list with which its slot begins.
    pub(super) signature: Symbol,
    pub(super) slot: OnceLock<Symbol>,
}

impl<'a> Method<'a> {
    pub const CONSTRUCTOR: &'static str = "new";

    pub fn is_constructor(&self) -> bool {
        self.name == Self::CONSTRUCTOR
    }

    pub fn compiled(&self) -> Option<&'a polystat_bytecode::Method> {
        if let Role::Compiled(compiled, number) = self.role { Some(&compiled.class.methods()[number]) } else { None }
    }

    pub fn is_varargs(&self) -> bool {
        self.modifiers.contains(Modifiers::VARARGS)
    }
}

pub struct Field<'a> {
    pub name: Symbol,
    pub owner: ClassId,
    pub modifiers: Modifiers,
    pub ty: Type,
    /// Its declarator, enum constant or record component.
    pub source: Option<Node<'a>>,
    pub(super) constant: OnceLock<Option<Constant>>,
    pub(super) slot: OnceLock<Symbol>,
}

impl<'a> Field<'a> {
    pub(super) fn new(name: Symbol, owner: ClassId, modifiers: Modifiers, ty: Type, source: Option<Node<'a>>) -> Self {
        Self { name, owner, modifiers, ty, source, constant: OnceLock::new(), slot: OnceLock::new() }
    }

    pub fn initializer(&self) -> Option<Node<'a>> {
        self.source.filter(|source| source.is(Tag::Declarator))?.initializer()
    }

    pub fn is_enum_constant(&self) -> bool {
        self.source.is_some_and(|source| source.is(Tag::EnumConstant))
    }
}

#[derive(Default)]
pub struct Members<'a> {
    pub methods: Vec<Method<'a>>,
    pub fields: Vec<Field<'a>>,
    methods_by_name: FxHashMap<Symbol, SmallVec<[u32; 2]>>,
    fields_by_name: FxHashMap<Symbol, u32>,
    /// Methods that are known only by name.
    pub(super) unsigned: FxHashSet<Symbol>,
    /// Whether it has methods under names that are not listed at all.
    pub(super) is_partial: bool,
    /// Whether a syntax error hides some of its members.
    pub(super) is_damaged: bool,
}

impl<'a> Members<'a> {
    pub fn named(&self, name: Symbol) -> impl Iterator<Item = &Method<'a>> {
        super::reads::note_name(name);
        self.methods_by_name.get(&name).into_iter().flatten().map(|&at| &self.methods[at as usize])
    }

    pub fn field(&self, name: Symbol) -> Option<&Field<'a>> {
        self.fields_by_name.get(&name).map(|&at| &self.fields[at as usize])
    }

    pub(super) fn add_method(&mut self, method: Method<'a>) {
        self.methods_by_name.entry(method.name).or_default().push(self.methods.len() as u32);
        self.methods.push(method);
    }

    pub(super) fn add_field(&mut self, field: Field<'a>) {
        let next = self.fields.len() as u32;
        if *self.fields_by_name.entry(field.name).or_insert(next) == next {
            self.fields.push(field);
        }
    }
}

/// The parameters of a method or the components of a record, each with its name.
pub fn formals(declaration: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    declaration.under(Tag::Parameters).map(|formal| match formal.tag() {
        Tag::Parameter | Tag::RestParameter => (formal, formal.child(1)),
        _ => (formal, formal),
    })
}

impl<'a> Index<'a> {
    pub fn members(&self, id: ClassId) -> &Members<'a> {
        self[id].members.get_or_init(|| {
            let mut members = Members::default();
            match self[id].origin {
                Origin::Source(file, node) => self.add_declared(&mut members, Site { file, class: id }, node),
                Origin::Compiled(compiled) => self.add_compiled(&mut members, id, compiled),
                Origin::Signatures(entry) => self.add_signed(&mut members, id, entry),
                Origin::Model => members.is_partial = true,
            }
            self.add_modelled(&mut members, id);
            members.methods.shrink_to_fit();
            members
        })
    }

    pub fn method(
        &self,
        owner: ClassId,
        name: Symbol,
        modifiers: Modifiers,
        parameters: Vec<Type>,
        result: Type,
        role: Role<'a>,
    ) -> Method<'a> {
        let signature = self.signature(name, &parameters);
        Method { name, owner, modifiers, parameters, result, role, variables: 0..0, signature, slot: OnceLock::new() }
    }

    pub fn formal_type(&self, site: Site, formal: Node<'a>) -> Type {
        match formal.tag() {
            Tag::Parameter => self.resolve(site, formal.child(0)).array(formal.dimensions()),
            Tag::RestParameter => self.resolve(site, formal.child(0)).array(1),
            _ => Type::Unknown,
        }
    }

    fn add_declared(&self, members: &mut Members<'a>, site: Site, class: Node<'a>) {
        let shared = Modifiers::PUBLIC | Modifiers::STATIC | Modifiers::FINAL;
        members.is_partial = class.modifiers().contains(Modifiers::PARTIAL);
        for (component, name) in formals(class) {
            let modifiers = Modifiers::PRIVATE | Modifiers::FINAL;
            members.add_field(Field::new(
                name.symbol(),
                site.class,
                modifiers,
                self.formal_type(site, component),
                Some(component),
            ));
        }
        for member in class.under(Tag::Body) {
            match member.tag() {
                _ if member.is_broken() && !has_sound_header(member) => members.is_damaged = true,
                Tag::EnumConstant => {
                    members.add_field(Field::new(
                        member.child(0).symbol(),
                        site.class,
                        shared,
                        Type::raw(site.class),
                        Some(member),
                    ));
                }
                Tag::Field => {
                    let implied = if self[site.class].is_interface() { shared } else { Modifiers::empty() };
                    let ty = self.resolve(site, member.child(0));
                    for declarator in member.all(Tag::Declarator) {
                        let (name, ty) = (declarator.child(0).symbol(), ty.clone().array(declarator.dimensions()));
                        members.add_field(Field::new(
                            name,
                            site.class,
                            member.modifiers() | implied,
                            ty,
                            Some(declarator),
                        ));
                    }
                }
                Tag::Method | Tag::Constructor => members.add_method(self.declared_method(site, member, member)),
                Tag::CompactConstructor => members.add_method(self.declared_method(site, member, class)),
                _ => {}
            }
        }
        self.add_implicit(members, site, class);
    }

    /// `header` holds the parameters, which for a compact constructor is the record.
    fn declared_method(&self, site: Site, node: Node<'a>, header: Node<'a>) -> Method<'a> {
        let class = &self[site.class];
        let mut modifiers = node.modifiers();
        modifiers.set(Modifiers::VARARGS, formals(header).any(|(formal, _)| formal.is(Tag::RestParameter)));
        if class.is_interface() {
            modifiers.set(Modifiers::PUBLIC, !modifiers.is_private());
            modifiers.set(Modifiers::ABSTRACT, node.find(Tag::Block).is_none());
        }
        let generic = node.find(Tag::TypeParameters);
        let (name, result) = if node.is(Tag::Method) {
            let result = self.resolve(site, node.child(usize::from(generic.is_some())));
            (node.declared_name().symbol(), result.array(node.dimensions()))
        } else {
            if class.kind == Kind::Enum {
                modifiers |= Modifiers::PRIVATE;
            }
            (Symbol::new(Method::CONSTRUCTOR), Type::Void)
        };
        let parameters = formals(header).map(|(formal, _)| self.formal_type(site, formal)).collect();
        let number = |index: u32| class.variables.partition_point(|(declared, _)| declared.index() < index) as u32;
        Method {
            variables: generic.map_or(0..0, |generic| number(generic.index())..number(generic.extent().end)),
            ..self.method(site.class, name, modifiers, parameters, result, Role::Declared(node))
        }
    }

    fn add_implicit(&self, members: &mut Members<'a>, site: Site, node: Node<'a>) {
        let class = &self[site.class];
        let has_constructor = members.methods.iter().any(Method::is_constructor);
        let mut add = |method: Method<'a>| {
            if !members.named(method.name).any(|declared| declared.signature == method.signature) {
                members.add_method(method);
            }
        };
        let public = |name: &str, more: Modifiers, parameters: &[Type], result: Type, role: Role<'a>| {
            self.method(site.class, Symbol::new(name), Modifiers::PUBLIC | more, parameters.to_vec(), result, role)
        };
        if class.kind == Kind::Record
            || !(has_constructor || class.is_interface() || class.nesting == Nesting::Anonymous)
        {
            let access = class.modifiers & (Modifiers::PUBLIC | Modifiers::PROTECTED | Modifiers::PRIVATE);
            let mut constructor = self.implicit_constructor(site, node);
            constructor.modifiers |= if class.kind == Kind::Enum { Modifiers::PRIVATE } else { access };
            add(constructor);
        }
        if class.kind == Kind::Enum {
            add(public("values", Modifiers::STATIC, &[], Type::raw(site.class).array(1), Role::EnumValues));
            add(public("valueOf", Modifiers::STATIC, &[self.string()], Type::raw(site.class), Role::Opaque));
        }
        if class.kind == Kind::Record {
            for (component, name) in formals(node) {
                add(public(
                    name.symbol().as_str(),
                    Modifiers::FINAL,
                    &[],
                    self.formal_type(site, component),
                    Role::Accessor(name),
                ));
            }
            add(public("toString", Modifiers::FINAL, &[], self.string(), Role::Opaque));
            add(public("hashCode", Modifiers::FINAL, &[], Type::INT, Role::Opaque));
            add(public("equals", Modifiers::FINAL, &[Type::raw(self.lang.object)], Type::BOOLEAN, Role::Opaque));
        }
    }

    /// Takes a record's components, or nothing.
    fn implicit_constructor(&self, site: Site, class: Node<'a>) -> Method<'a> {
        let is_varargs = formals(class).any(|(formal, _)| formal.is(Tag::RestParameter));
        let modifiers = if is_varargs { Modifiers::VARARGS } else { Modifiers::empty() };
        let parameters = formals(class).map(|(formal, _)| self.formal_type(site, formal)).collect();
        self.method(
            site.class,
            Symbol::new(Method::CONSTRUCTOR),
            modifiers,
            parameters,
            Type::Void,
            Role::ImplicitConstructor,
        )
    }
}

/// Whether a broken member's errors all lie in its code, so that what it declares is still known.
fn has_sound_header(member: Node<'_>) -> bool {
    !member.is(Tag::Error)
        && member.children().filter(|part| part.is_broken()).all(|part| match part.tag() {
            Tag::Block | Tag::Body | Tag::Arguments => true,
            Tag::Declarator => part.child(0).is(Tag::Name),
            _ => member.is(Tag::Block),
        })
}
