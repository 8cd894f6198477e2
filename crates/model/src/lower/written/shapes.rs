//! The shapes by which classes, methods and state are known in EO that was written by hand.

use polystat_eo::{Kind, NodeId, Program, Symbol};

use super::{classic, modern};
use crate::Literal;
use crate::declare::is_path;
use crate::lower::literal;
use crate::lower::tree::{arguments, head, voids};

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

/// Whether an attribute is a place to write to.
pub(crate) fn is_storage(program: &Program, node: NodeId) -> bool {
    classic::is_storage(program, node) || modern::is_storage(program, node)
}

/// What storage holds at first.
pub(crate) fn initial_value(program: &Program, storage: NodeId) -> Option<Literal> {
    if modern::starts_zeroed(program, storage) {
        return Some(Literal::Int(0));
    }
    arguments(program, storage).first().map(|&value| literal(program, value).unwrap_or(Literal::Other))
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
