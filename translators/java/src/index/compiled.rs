//! Classes and members that come from class files.

use polystat_bytecode::{self as bytecode, Access, Member, Signature, TypeParameter};
use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use super::{Catalog, Class, Field, Index, Kind, Members, Method, Origin, Role, join};
use crate::constant::Constant;
use crate::library::{Compiled, split_nested, split_package};
use crate::syntax::Modifiers;
use crate::types::{ClassId, Primitive, Type, Variable};

fn modifiers(access: Access) -> Modifiers {
    let flags = [
        (Access::PUBLIC, Modifiers::PUBLIC),
        (Access::PROTECTED, Modifiers::PROTECTED),
        (Access::PRIVATE, Modifiers::PRIVATE),
        (Access::STATIC, Modifiers::STATIC),
        (Access::FINAL, Modifiers::FINAL),
        (Access::ABSTRACT, Modifiers::ABSTRACT),
    ];
    flags.into_iter().filter(|&(flag, _)| access.has(flag)).map(|(_, modifier)| modifier).collect()
}

fn package(binary: Symbol) -> Symbol {
    Symbol::new(&split_package(binary).0.replace('/', "."))
}

/// Gives them by their binary names. An enum or a record is declared as the plain class that it was compiled to.
pub(super) fn declare<'a>(
    catalog: &mut Catalog<'a>,
    classes: impl Iterator<Item = &'a Compiled>,
) -> FxHashMap<Symbol, ClassId> {
    let mut ids: FxHashMap<Symbol, ClassId> = FxHashMap::default();
    for compiled in classes {
        let own = &compiled.class.head;
        let nested = split_nested(own.name).and_then(|(outer, name)| Some((Some(*ids.get(&outer)?), name)));
        let (outer, name) = nested.unwrap_or((None, split_package(own.name).1));
        let kind = if own.access.has(Access::INTERFACE) { Kind::Interface } else { Kind::Class };
        let mut class = Class::new(name.into(), package(own.name), outer, kind, Origin::Compiled(compiled));
        (class.modifiers, class.arity) = (modifiers(own.access), own.signature.variables.len() as u32);
        ids.insert(own.name, catalog.add(class));
    }
    ids
}

/// The type variables that a method adds to its class's, and the number of the first.
#[derive(Clone, Copy, Default)]
struct Own<'a>(&'a [TypeParameter], u32);

/// For each method of the class.
fn method_variables(class: &bytecode::Class) -> impl Iterator<Item = Own<'_>> {
    class.methods().iter().scan(class.head.signature.variables.len() as u32, |next, method| {
        let variables = method.generic.as_ref().map_or(&[][..], |generic| &generic.variables);
        Some(Own(variables, std::mem::replace(next, *next + variables.len() as u32)))
    })
}

impl<'a> Index<'a> {
    /// The class of that binary name, wherever it comes from.
    pub fn binary_class(&self, name: Symbol) -> Type {
        if let Some(&class) = self.compiled.get(&name) {
            return Type::raw(class);
        }
        if name.as_str().contains('$') {
            // It is a top-level class if the one around it is not compiled.
            self.omitted().note_lookup(package(name), split_package(name).1.into());
        }
        let (class, container, simple) = match split_nested(name) {
            Some((outer, simple)) => match polystat_eo::deeper(|| self.binary_class(outer)) {
                Type::Class(outer, _) => {
                    (self.catalog.find(name, Some(outer), simple.into()), self.qualified_name(outer), simple)
                }
                Type::Absent(outer) => (None, outer, simple),
                other => return other,
            },
            None => {
                let (package, simple) = (package(name), split_package(name).1);
                (self.catalog.find(package, None, simple.into()), package, simple)
            }
        };
        class.map_or_else(|| Type::Absent(join(container, simple.into())), Type::raw)
    }

    fn compiled_type(&self, class: ClassId, own: Own<'_>, ty: &bytecode::Type) -> Type {
        let inner = |ty| self.compiled_type(class, own, ty);
        match ty {
            bytecode::Type::Primitive(letter) => {
                "ZBSCIJFD".find(*letter).map_or(Type::Void, |at| Type::Primitive(Primitive::ALL[at]))
            }
            bytecode::Type::Class(name, arguments) => match self.binary_class(*name) {
                Type::Class(class, _) if !arguments.is_empty() && self[class].arity as usize == arguments.len() => {
                    Type::Class(class, Some(arguments.iter().map(inner).collect()))
                }
                raw => raw,
            },
            bytecode::Type::Array(element) => inner(element).array(1),
            bytecode::Type::Extends(bound) => Type::Wildcard(inner(bound).into()),
            bytecode::Type::Super(bound) => Type::Above(inner(bound).into()),
            bytecode::Type::Any => Type::Unknown,
            bytecode::Type::Variable(name) => {
                let around = self
                    .enclosing(class)
                    .filter_map(|id| Some((id, Own(&self[id].compiled()?.class.head.signature.variables, 0))));
                let found = [(class, own)].into_iter().chain(around).find_map(|(class, Own(variables, first))| {
                    Some(Variable { class, number: first + variables.iter().position(|it| it.name == *name)? as u32 })
                });
                found.map_or(Type::Unknown, Type::Variable)
            }
        }
    }

    fn erased_types(&self, types: &[bytecode::Type]) -> Vec<Type> {
        types.iter().map(|ty| self.compiled_type(self.lang.object, Own::default(), ty)).collect()
    }

    pub(super) fn compiled_supertypes(&self, id: ClassId, compiled: &Compiled) -> Vec<Type> {
        compiled.class.head.signature.types.iter().map(|ty| self.compiled_type(id, Own::default(), ty)).collect()
    }

    /// Those of each type variable of the class and its methods, by number.
    pub(super) fn compiled_bounds(&self, id: ClassId, compiled: &Compiled) -> Vec<Vec<Type>> {
        let scopes =
            [Own(&compiled.class.head.signature.variables, 0)].into_iter().chain(method_variables(&compiled.class));
        let bounds =
            |own, variable: &TypeParameter| variable.bounds.iter().map(|ty| self.compiled_type(id, own, ty)).collect();
        scopes.flat_map(|own| own.0.iter().map(move |variable| bounds(own, variable))).collect()
    }

    pub(super) fn add_compiled(&self, members: &mut Members<'a>, id: ClassId, compiled: &'a Compiled) {
        for own in compiled.class.fields() {
            let ty = self.compiled_type(id, Own::default(), &own.ty);
            let mut field = Field::new(own.name, id, modifiers(own.access), ty, None);
            field.modifiers.set(Modifiers::ANNOTATED, own.is_annotated);
            field.constant.get_or_init(|| constant(own.value.filter(|_| own.access.has(Access::FINAL))?, &field.ty));
            members.add_field(field);
        }
        for ((number, own), variables) in
            compiled.class.methods().iter().enumerate().zip(method_variables(&compiled.class))
        {
            let mut types = self.erased_types(&[&own.erased.parameters[own.hidden..], &own.erased.types[..1]].concat());
            let generic = own.generic.iter().flat_map(|generic| generic.parameters.iter().chain([generic.result()]));
            for (erased, generic) in types.iter_mut().zip(generic.map(|ty| self.compiled_type(id, variables, ty))) {
                // The descriptor decides. A variable may be one of a method around the class, which is not known here.
                if self.erase(&generic) == *erased {
                    *erased = generic;
                }
            }
            let mut modifiers = modifiers(own.access);
            let result = types.pop().unwrap_or_default();
            modifiers.set(
                Modifiers::VARARGS,
                own.access.has(Access::VARARGS) && matches!(types.last(), Some(Type::Array(_))),
            );
            let method =
                self.method(id, source_name(own.name), modifiers, types, result, Role::Compiled(compiled, number));
            members.add_method(Method { variables: variables.1..variables.1 + variables.0.len() as u32, ..method });
        }
    }

    /// The method that an instruction names. An inner class's constructor lacks the first of the parameters named.
    pub fn linked_method(&'a self, named: Member) -> Option<&'a Method<'a>> {
        let (class, name) = (self.binary_class(named.class).class()?, source_name(named.name));
        let parameters = self.erased_types(&Signature::parse(named.descriptor.as_str())?.parameters);
        let is_constructor = name == Method::CONSTRUCTOR;
        let is_inner = is_constructor && self[class].outer.is_some() && !self[class].modifiers.is_static();
        let owners = self.ancestors(class).take(if is_constructor { 1 } else { usize::MAX });
        let mut methods = owners.flat_map(|owner| self.members(owner).named(name));
        methods.find(|method| {
            let given = parameters.iter().skip(usize::from(is_inner && method.parameters.len() < parameters.len()));
            method.parameters.iter().map(|ty| self.erase(ty)).eq(given.cloned())
        })
    }
}

fn source_name(name: Symbol) -> Symbol {
    if name == bytecode::Method::CONSTRUCTOR { Symbol::new(Method::CONSTRUCTOR) } else { name }
}

fn constant(value: bytecode::Constant, ty: &Type) -> Option<Constant> {
    match (value, ty.primitive()) {
        (bytecode::Constant::Text(text), None) => Some(Constant::Text(text.as_str().into())),
        (bytecode::Constant::Integer(value), Some(Primitive::Boolean)) => Some(Constant::Boolean(value != 0)),
        (bytecode::Constant::Integer(value), Some(primitive)) => {
            Constant::Integer(Primitive::Long, value).convert(primitive)
        }
        (bytecode::Constant::Floating(value), Some(primitive)) => {
            Constant::Floating(Primitive::Double, value).convert(primitive)
        }
        _ => None,
    }
}
