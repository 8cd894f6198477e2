//! The shapes by which j2eo's classes, methods and variables are known, and the names that the model gives them.

use polystat_eo::{Flags, Kind, NodeId, Program, Symbol};

use crate::lower::tree::{head, receiver, voids};
use crate::{Field, Literal, Traits, Type};

pub(super) const CLASS_PREFIX: &str = "class__";

fn formation(program: &Program, parent: NodeId, name: &str) -> Option<NodeId> {
    let is_it =
        |&child: &NodeId| program[child].kind == Kind::Formation && program[child].binding.is_some_and(|it| it == name);
    program.children(parent).iter().copied().find(is_it)
}

pub(super) fn decoratee(program: &Program, formation: NodeId) -> Option<NodeId> {
    program.children(formation).iter().copied().find(|&child| program[child].binding.is_some_and(|name| name == "@"))
}

pub(crate) fn is_class(program: &Program, node: NodeId) -> bool {
    program[node].kind == Kind::Formation
        && program[node].binding.is_some_and(|name| name.as_str().starts_with(CLASS_PREFIX))
        && instance(program, node).is_some()
}

/// The formation with the instance members: `new`, or in 0.5.3 the `this` inside it.
pub(crate) fn instance(program: &Program, class: NodeId) -> Option<NodeId> {
    let new = formation(program, class, "new").filter(|&new| voids(program, new).next().is_none())?;
    Some(formation(program, new, "this").unwrap_or(new))
}

/// The initializers of the fields. j2eo writes them first, so a later `init` is a method of the source.
pub(crate) fn initializer(program: &Program, class: NodeId) -> Option<NodeId> {
    formation(program, instance(program, class)?, "init")
}

/// The path of the class that a class extends.
pub(super) fn base(program: &Program, class: NodeId) -> Option<NodeId> {
    let of = |formation| program.attribute(formation, Symbol::new("super")).or_else(|| decoratee(program, formation));
    of(class).or_else(|| receiver(program, of(instance(program, class)?)?))
}

pub(crate) fn has_receiver(program: &Program, method: NodeId) -> bool {
    voids(program, method).next().is_some_and(|void| program[void].binding.is_some_and(|name| name == "this"))
}

/// Without the receiver; `None` if it takes any number.
pub(crate) fn parameter_count(program: &Program, method: NodeId) -> Option<usize> {
    let is_fixed = voids(program, method).all(|void| !program[void].flags.contains(Flags::VARARG));
    is_fixed.then(|| voids(program, method).count() - usize::from(has_receiver(program, method)))
}

/// j2eo drops the types of parameters, so only their count tells overloads apart, and a method from a field.
pub(crate) fn method_name(name: &str, count: Option<usize>) -> Symbol {
    Symbol::new(&count.map_or_else(|| format!("{name}--any"), |count| format!("{name}--{count}")))
}

/// `namesakes` is how many earlier constructors have as many parameters.
pub(crate) fn constructor_name(count: Option<usize>, namesakes: usize) -> Symbol {
    let name = method_name("new", count);
    if namesakes == 0 { name } else { Symbol::new(&format!("{name}-{namesakes}")) }
}

/// The type that a name such as `prim__int` stands for.
pub(super) fn primitive(name: &str) -> Option<Type> {
    let integer = |bits| Type::Integer { bits, signed: true };
    Some(match name.strip_prefix("prim__")? {
        "byte" => integer(8),
        "short" => integer(16),
        "int" => integer(32),
        "long" => integer(64),
        "char" => Type::Integer { bits: 16, signed: false },
        "float" | "double" => Type::Float,
        "boolean" => Type::Bool,
        _ => return None,
    })
}

/// The type of the field or the local that a node declares. Of a reference j2eo does not say the class.
pub(crate) fn variable(program: &Program, node: NodeId) -> Option<Type> {
    match head(program, node)? {
        "cage" | "memory" => Some(Type::Any),
        "constructor_1" => primitive(head(program, receiver(program, node)?)?),
        _ => None,
    }
}

/// The type of a field, and the value that it starts with.
pub(crate) fn field(program: &Program, field: &Field) -> (Type, Option<Literal>) {
    let declared = variable(program, field.origin.node).unwrap_or_default();
    let initially = match declared {
        // j2eo drops the initializers of static fields.
        _ if field.traits.contains(Traits::STATIC) => Literal::Other,
        Type::Integer { .. } => Literal::Int(0),
        Type::Float => Literal::Float(0.0),
        Type::Bool => Literal::Bool(false),
        _ => Literal::Null,
    };
    (declared, Some(initially))
}

/// Whether two nodes spell the same path, as do the receiver of a call and its first argument.
pub(super) fn is_same_path(program: &Program, a: NodeId, b: NodeId) -> bool {
    program[a].kind == program[b].kind
        && match (program[a].kind, program.children(a), program.children(b)) {
            (Kind::Name(_), [], []) => true,
            (Kind::Dot(_), &[a], &[b]) => is_same_path(program, a, b),
            _ => false,
        }
}

/// The name that a node is, with no argument.
pub(super) fn bare_name(program: &Program, node: NodeId) -> Option<Symbol> {
    match (program[node].kind, program.children(node)) {
        (Kind::Name(name), []) => Some(name),
        _ => None,
    }
}
