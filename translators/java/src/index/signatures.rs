//! The library classes that are known without their source. `signatures.txt` describes its own form.

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use super::{Catalog, Class, Field, Index, Kind, Members, Method, Origin, Role};
use crate::constant::Constant;
use crate::syntax::Modifiers;
use crate::types::{ClassId, Primitive, Type, Variable};

const SIGNATURES: &str = include_str!("../../signatures.txt");

/// The parts of a class's text, which are read only if the class is used.
#[derive(Clone, Copy)]
pub struct Entry {
    variables: &'static str,
    supertypes: &'static str,
    members: &'static str,
}

/// Declares those that the input does not, and gives all by their simple names.
pub(super) fn declare(catalog: &mut Catalog<'_>) -> FxHashMap<&'static str, ClassId> {
    let mut classes = FxHashMap::default();
    let mut package = Symbol::new("");
    let mut rest = SIGNATURES;
    while let Some((header, after)) = rest.split_once('\n') {
        let indented = after.split_inclusive('\n').take_while(|line| line.starts_with(' ')).map(str::len).sum();
        let members;
        (members, rest) = after.split_at(indented);
        if let Some(name) = header.strip_prefix("package ") {
            package = Symbol::new(name);
        } else if !header.starts_with('#') && !header.trim().is_empty() {
            let (header, supertypes) = header.trim_end().split_once(" : ").unwrap_or((header.trim_end(), ""));
            let (keyword, names) = header.split_once(' ').expect("a header has a keyword");
            let (names, variables) = names.split_once('<').unwrap_or((names, ""));
            let entry = Entry { variables: variables.trim_end_matches('>'), supertypes, members };
            for name in names.split('|') {
                let (outer, name) =
                    name.split_once('.').map_or((None, name), |(outer, name)| (Some(classes[outer]), name));
                let id = catalog.find(package, outer, name.into()).unwrap_or_else(|| {
                    let kind = if keyword == "interface" { Kind::Interface } else { Kind::Class };
                    let mut class = Class::new(name.into(), package, outer, kind, Origin::Signatures(entry));
                    class.modifiers |= Modifiers::STATIC | Modifiers::named(keyword).unwrap_or_default();
                    class.arity = entry.variables.split_terminator(',').count() as u32;
                    catalog.add(class)
                });
                classes.insert(name, id);
            }
        }
    }
    classes
}

/// Splits at the commas outside angle brackets.
fn list(text: &'static str) -> impl Iterator<Item = &'static str> {
    let mut depth = 0;
    let parts = text.split(move |c| {
        depth += i32::from(c == '<') - i32::from(c == '>');
        c == ',' && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

impl<'a> Index<'a> {
    pub(super) fn signed_supertypes(&self, id: ClassId, entry: Entry) -> Vec<Type> {
        list(entry.supertypes).map(|text| self.signed_type(id, entry, text)).collect()
    }

    fn signed_type(&self, id: ClassId, entry: Entry, text: &'static str) -> Type {
        let inner = |text| self.signed_type(id, entry, text);
        if let Some(element) = text.strip_suffix("[]").or_else(|| text.strip_suffix("...")) {
            return inner(element).array(1);
        }
        if let Some(bound) = text.strip_prefix('+') {
            return Type::Wildcard(inner(bound).into());
        }
        if let Some(bound) = text.strip_prefix('-') {
            return Type::Above(inner(bound).into());
        }
        if let Some((name, arguments)) = text.strip_suffix('>').and_then(|text| text.split_once('<')) {
            return Type::Class(self.library[name], Some(list(arguments).map(inner).collect()));
        }
        match text.as_bytes() {
            b"?" => Type::Unknown,
            b"void" => Type::Void,
            b"This" => self.own_type(id),
            [letter] => {
                let own = entry.variables.split(',').position(|name| name == text).map(|number| number as u32);
                Type::Variable(Variable {
                    class: id,
                    number: own.unwrap_or(self[id].arity + u32::from(letter.wrapping_sub(b'T') % 26)),
                })
            }
            _ if text.contains('.') => Type::Absent(text.into()),
            _ => Primitive::named(text).map_or_else(|| Type::raw(self.library[text]), Type::Primitive),
        }
    }

    pub(super) fn add_signed(&self, members: &mut Members<'a>, id: ClassId, entry: Entry) {
        for mut text in entry.members.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()) {
            if let Some(names) = text.strip_prefix("~ ") {
                members.is_partial |= names.ends_with('*');
                members.unsigned.extend(names.split(' ').filter(|&name| name != "*").map(Symbol::new));
                continue;
            }
            let mut modifiers = Modifiers::empty();
            while let Some((modifier, rest)) =
                text.split_once(' ').and_then(|(word, rest)| Some((Modifiers::named(word)?, rest)))
            {
                (modifiers, text) = (modifiers | modifier, rest);
            }
            modifiers.set(Modifiers::PUBLIC, !modifiers.contains(Modifiers::PROTECTED));
            let (ty, text) = text.split_once(' ').unwrap_or(("void", text));
            let ty = self.signed_type(id, entry, ty);
            let Some((names, overloads)) = text.strip_suffix(')').and_then(|text| text.split_once('(')) else {
                text.split('|').for_each(|field| members.add_field(signed_field(id, modifiers, &ty, field)));
                continue;
            };
            for overload in overloads.split('|') {
                let parameters: Vec<Type> = list(overload).map(|text| self.signed_type(id, entry, text)).collect();
                modifiers.set(Modifiers::VARARGS, overload.ends_with("..."));
                for name in names.split('|') {
                    let method = self.method(id, name.into(), modifiers, parameters.clone(), ty.clone(), Role::Library);
                    members.add_method(Method { variables: self[id].arity..u32::MAX, ..method });
                }
            }
        }
    }
}

fn signed_field<'a>(owner: ClassId, modifiers: Modifiers, ty: &Type, text: &str) -> Field<'a> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    let field = Field::new(name.into(), owner, modifiers, ty.clone(), None);
    field.constant.get_or_init(|| Constant::Integer(Primitive::Long, value.parse().ok()?).convert(ty.primitive()?));
    field
}
