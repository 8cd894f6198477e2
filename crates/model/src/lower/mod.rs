//! Turns the EO of a method into a [`Body`].
//!
//! | module | the EO that it reads |
//! |---|---|
//! | `described` | The words of docs/eo-encoding.md: our translations and models. |
//! | `written` | Written by hand, classic or modern. |
//! | `j2eo` | What j2eo makes of Java. |

mod described;
pub(crate) mod j2eo;
pub(crate) mod tree;
pub(crate) mod written;

use polystat_eo::{DataKind, FileId, Kind, NodeId, Program, contain};
use polystat_eo_std::Word;

use crate::declare::word;
use crate::resolve::{Resolver, Scope};
use crate::{Body, Field, Literal, MethodId, Model, Signature, Traits, Type};

/// Code is written out wherever its name is used, so a method may grow; past this it is cut short.
const MAX_EXPRESSIONS: usize = 100_000;

/// Who wrote a declaration, and so which module reads it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Idiom {
    Described,
    Written,
    J2eo,
}

impl Idiom {
    pub fn of(traits: Traits) -> Self {
        match (traits.contains(Traits::DESCRIBED), traits.contains(Traits::FREE)) {
            (true, _) => Self::Described,
            (_, true) => Self::Written,
            _ => Self::J2eo,
        }
    }
}

/// The signature and the body of each method of a file.
pub(crate) fn file(model: &Model, file: FileId) -> Box<[(Signature, Body)]> {
    let code = model.names.parts[file.0 as usize].program();
    let resolver = Resolver { code: Some(&code), ..Resolver::new(model, &model.names) };
    model.methods_in(file).map(|id| method(resolver, id)).collect()
}

fn method(resolver: Resolver<'_>, id: MethodId) -> (Signature, Body) {
    let lower = match Idiom::of(resolver.model[id].traits) {
        Idiom::Described => described::lower,
        Idiom::Written => written::lower,
        Idiom::J2eo => j2eo::lower,
    };
    // A panic costs this method only.
    let (signature, mut body) = contain(|| lower(resolver, id)).unwrap_or_else(|_| {
        let mut body = Body::default();
        body.is_partial = true;
        (Signature::default(), body)
    });
    body.shrink();
    (signature, body)
}

/// The type of a field, and the value that it starts with.
pub(crate) fn field(resolver: Resolver<'_>, field: &Field) -> (Type, Option<Literal>) {
    let scope = resolver.inside(field.class);
    let program = resolver.program(scope.file);
    let arguments = program.children(field.origin.node);
    match Idiom::of(field.traits) {
        Idiom::Written => return (Type::Any, written::shapes::initial_value(program, field.origin.node)),
        Idiom::J2eo => return j2eo::shapes::field(program, field),
        Idiom::Described => {}
    }
    let declared = type_of(resolver, scope, arguments[0]);
    let given = arguments.iter().find_map(|&node| match word(program, node) {
        Some((Word::Initially, &[value])) => Some(literal(program, value).unwrap_or(Literal::Other)),
        _ => None,
    });
    let zero = match declared {
        Type::Integer { .. } | Type::Number => Some(Literal::Int(0)),
        Type::Float => Some(Literal::Float(0.0)),
        Type::Bool => Some(Literal::Bool(false)),
        Type::Text | Type::Instance(_) => Some(Literal::Null),
        Type::Any => None,
    };
    (declared, given.or(zero))
}

fn type_of(resolver: Resolver<'_>, scope: Scope, node: NodeId) -> Type {
    let integer = |bits| Type::Integer { bits, signed: true };
    match word(resolver.tree(scope), node) {
        Some((Word::Int8, _)) => integer(8),
        Some((Word::Int16, _)) => integer(16),
        Some((Word::Int32, _)) => integer(32),
        Some((Word::Int64, _)) => integer(64),
        Some((Word::Uint16, _)) => Type::Integer { bits: 16, signed: false },
        Some((Word::Float, _)) => Type::Float,
        Some((Word::Number, _)) => Type::Number,
        Some((Word::BoolType, _)) => Type::Bool,
        Some((Word::TextType, _)) => Type::Text,
        Some((Word::InstanceOf, &[class])) => Type::Instance(resolver.path(scope, class).class().known()),
        _ => Type::Any,
    }
}

fn literal(program: &Program, node: NodeId) -> Option<Literal> {
    Some(match program[node].kind {
        Kind::Data(DataKind::Bool, text) => Literal::Bool(text == "TRUE"),
        Kind::Data(DataKind::Int, text) => text.as_str().parse().map_or(Literal::Other, Literal::Int),
        Kind::Data(DataKind::Float, text) => text.as_str().parse().map_or(Literal::Other, Literal::Float),
        Kind::Data(DataKind::String, text) => Literal::Text(text),
        Kind::Data(DataKind::Bytes, _) => Literal::Other,
        Kind::Name(name) if name == Word::Null.symbol() => Literal::Null,
        _ => return None,
    })
}
