//! The shapes by which classes, methods and state are known in EO that does not describe itself.

use polystat_eo::{Kind, NodeId, Position, Program, Symbol};

use crate::Literal;
use crate::declare::is_path;

pub(crate) fn voids(program: &Program, formation: NodeId) -> impl Iterator<Item = NodeId> {
    program.children(formation).iter().copied().filter(|&child| program[child].kind == Kind::Void)
}

fn formations(program: &Program, formation: NodeId) -> impl Iterator<Item = NodeId> {
    program.children(formation).iter().copied().filter(|&child| program[child].kind == Kind::Formation)
}

pub(crate) fn is_method(program: &Program, formation: NodeId) -> bool {
    let first = voids(program, formation).next().and_then(|void| program[void].binding);
    first.is_some_and(|name| name == "self" || name == "this")
}

/// Whether a formation, or one nested in it, has methods.
pub(crate) fn holds_methods(program: &Program, formation: NodeId) -> bool {
    !is_method(program, formation)
        && formations(program, formation).any(|child| is_method(program, child) || holds_methods(program, child))
}

/// A formation that is not a class is a function: it is there to compute its `@`.
pub(crate) fn is_class(program: &Program, formation: NodeId, phi: Symbol) -> bool {
    holds_methods(program, formation)
        || program.attribute(formation, phi).is_none_or(|decoratee| {
            voids(program, formation).next().is_none() && is_path(program, decoratee) && !computes(program, decoratee)
        })
}

/// Whether a path is more likely a value than a base: it starts from a literal's name.
fn computes(program: &Program, path: NodeId) -> bool {
    matches!(program[path].kind, Kind::Name(name) if name == "true" || name == "false")
}

/// The last part of what a node applies: `memory` for `QQ.memory 0`.
pub(crate) fn head(program: &Program, node: NodeId) -> Option<&'static str> {
    match program[node].kind {
        Kind::Name(name) | Kind::Dot(name) => Some(name.as_str()),
        _ => None,
    }
}

/// The arguments of a node, without its receiver.
pub(crate) fn arguments(program: &Program, node: NodeId) -> &[NodeId] {
    let children = program.children(node);
    if matches!(program[node].kind, Kind::Name(_)) { children } else { children.get(1..).unwrap_or(&[]) }
}

pub(crate) fn is_allocation(program: &Program, node: NodeId) -> bool {
    matches!(program[node].kind, Kind::Dot(_))
        && matches!(head(program, node), Some("for" | "of" | "empty"))
        && head(program, program.children(node)[0]) == Some("malloc")
}

/// Whether an attribute is a place to write to: `memory`, `cage`, a block of `malloc` that is handed
/// out as it is, or a variable of j2eo.
pub(crate) fn is_storage(program: &Program, node: NodeId) -> bool {
    let keeps_block = |&scope: &NodeId| match (program[scope].kind, program.children(scope)) {
        (Kind::Formation, &[block, result]) => program[block].binding.map(Kind::Name) == Some(program[result].kind),
        (kind, _) => kind != Kind::Formation && !matches!(kind, Kind::Name(_)),
    };
    matches!(head(program, node), Some("memory" | "cage" | "constructor_1"))
        || (is_allocation(program, node) && arguments(program, node).last().is_some_and(keeps_block))
}

/// Whether a node makes one of j2eo's floating values or variables.
pub(crate) fn is_floating(program: &Program, node: NodeId) -> bool {
    matches!(program[node].kind, Kind::Dot(_))
        && matches!(head(program, program.children(node)[0]), Some("prim__float" | "prim__double"))
}

/// What storage holds at first.
pub(crate) fn initial_value(program: &Program, storage: NodeId) -> Option<Literal> {
    match head(program, storage)? {
        _ if is_floating(program, storage) => Some(Literal::Other),
        "constructor_1" | "of" | "empty" => Some(Literal::Int(0)),
        _ => arguments(program, storage).first().map(|&value| super::literal(program, value).unwrap_or(Literal::Other)),
    }
}

/// Whether a formation stores into its void `name`, which then is state that it was handed.
pub(crate) fn is_written_through(program: &Program, formation: NodeId, name: Symbol) -> bool {
    let mut pending = vec![formation];
    while let Some(node) = pending.pop() {
        let children = program.children(node);
        if matches!(program[node].kind, Kind::Dot(verb) if verb == "put" || verb == "write")
            && head(program, children[0]) == Some(name.as_str())
        {
            return true;
        }
        pending.extend(children);
    }
    false
}

/// A test attribute of modern EO runs alone, and many fail on purpose.
pub(crate) fn is_test(program: &Program, node: NodeId) -> bool {
    program[node].binding.is_some_and(|name| name.as_str().starts_with(['+', '-']))
}

/// Where the last line under a node ends.
pub(crate) fn end_of(program: &Program, node: NodeId) -> Position {
    let last = std::iter::successors(Some(node), |&node| program.children(node).last().copied());
    last.map(|node| program.span(node).end).max().unwrap_or_default()
}

pub(crate) fn is_translated_class(name: Symbol) -> bool {
    name.as_str().starts_with("class__")
}

pub(crate) fn is_translated_instance(name: Symbol) -> bool {
    name == "new" || name == "this"
}

pub(crate) fn is_translated_constructor(name: Symbol) -> bool {
    name == "constructor" || name == "init"
}

/// j2eo names the object of each `return` statement so.
pub(crate) fn is_translated_return(name: Symbol) -> bool {
    name.as_str().strip_prefix("return_").is_some_and(|number| number.parse::<u32>().is_ok())
}
