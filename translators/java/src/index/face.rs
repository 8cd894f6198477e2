//! A digest of all that the translation of other files can learn about a class.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use polystat_eo::{Digester, Symbol, digester};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::reads::{self, Name, name_of};
use super::{Index, Nesting, formals};
use crate::constant::Constant;
use crate::syntax::Modifiers;
use crate::types::{ClassId, Type, Variable};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Face {
    pub name: Name,
    /// Of all but the `methods`.
    digest: u64,
    #[serde(with = "polystat_eo::plain")]
    pub ancestors: Box<[Name]>,
    /// The methods that are only ever looked up by their names: a digest for each name, sorted.
    #[serde(with = "polystat_eo::plain")]
    methods: Box<[[Name; 2]]>,
}

impl Face {
    /// The names of the methods in which it differs from `other`, if it differs in nothing else.
    pub fn differing_methods(&self, other: &Self) -> Option<Vec<Name>> {
        let lacked = |a: &Self, b: &Self| {
            Vec::from_iter(a.methods.iter().filter(|it| b.methods.binary_search(it).is_err()).map(|it| it[0]))
        };
        let is_alike = (self.name, self.digest, &self.ancestors) == (other.name, other.digest, &other.ancestors);
        is_alike.then(|| [lacked(self, other), lacked(other, self)].concat())
    }
}

impl<'a> Index<'a> {
    /// `None` for a class that no other file can see.
    pub fn face(&'a self, id: ClassId) -> Option<Face> {
        if self.enclosing(id).any(|class| matches!(self[class].nesting, Nesting::Local | Nesting::Anonymous)) {
            return None;
        }
        let (class, members, out) = (&self[id], self.members(id), &mut digester());
        self.put_class(id, out);
        (discriminant(&class.kind), class.modifiers.bits(), class.arity, self.is_input(id)).hash(out);
        class.source().map(|(file, node)| (self.files[file].path, formals(node).count())).hash(out);
        (members.is_partial, members.is_damaged, members.fields.len()).hash(out);
        self.put_all(self.supertypes(id), out);
        for number in 0..class.variables.len() as u32 {
            self.put_all(self.bounds(Variable { class: id, number }), out);
        }
        let mut by_name: FxHashMap<Symbol, Digester> = FxHashMap::default();
        for method in &members.methods {
            // A lambda, or a class that implements an interface, goes through these whatever their names.
            let is_listed = class.is_interface() || method.modifiers.contains(Modifiers::ABSTRACT);
            let out = if is_listed { &mut *out } else { by_name.entry(method.name).or_insert_with(digester) };
            (method.name.as_str(), self.slot(method).as_str(), method.modifiers.bits(), &method.variables).hash(out);
            discriminant(&method.role).hash(out);
            self.put_all(&method.parameters, out);
            self.put(&method.result, out);
        }
        for field in &members.fields {
            (self.field_slot(field).as_str(), field.modifiers.bits(), field.is_enum_constant()).hash(out);
            self.put(&field.ty, out);
            let constant = self.constant(field);
            constant.map(discriminant).hash(out);
            match constant {
                Some(Constant::Boolean(value)) => value.hash(out),
                Some(Constant::Integer(_, value)) => value.hash(out),
                Some(Constant::Floating(_, value)) => value.to_bits().hash(out),
                Some(Constant::Text(value)) => value.hash(out),
                None => {}
            }
        }
        let name = |class: ClassId| name_of(self[class].name.as_str());
        let ancestors = self.ancestors(id).skip(1).map(name).collect();
        let mut methods =
            Box::from_iter(by_name.iter().map(|(name, out)| [name_of(name.as_str()), out.finish() as u32]));
        methods.sort_unstable();
        Some(Face { name: name(id), digest: out.finish(), ancestors, methods })
    }

    fn put_class(&self, id: ClassId, out: &mut Digester) {
        for class in self.enclosing(id) {
            self[class].label.as_str().hash(out);
        }
        self[id].package.as_str().hash(out);
    }

    fn put_all(&self, types: &[Type], out: &mut Digester) {
        types.len().hash(out);
        types.iter().for_each(|ty| self.put(ty, out));
    }

    fn put(&self, ty: &Type, out: &mut Digester) {
        discriminant(ty).hash(out);
        match ty {
            Type::Primitive(primitive) => (*primitive as u8).hash(out),
            Type::Class(class, arguments) => {
                self.put_class(*class, out);
                polystat_eo::deeper(|| self.put_all(arguments.as_deref().unwrap_or_default(), out));
            }
            Type::Absent(name) => {
                // The class may come, or one around it.
                name.as_str().split('.').for_each(|part| reads::note_name(part.into()));
                name.as_str().hash(out);
            }
            Type::Array(inner) | Type::Wildcard(inner) | Type::Above(inner) => self.put(inner, out),
            Type::Variable(Variable { class, number }) => {
                self.put_class(*class, out);
                number.hash(out);
            }
            Type::Unknown | Type::Void | Type::Null | Type::Function(_) => {}
        }
    }
}
