//! Small questions about a tree, for the EO that does not describe itself.

use polystat_eo::{Kind, NodeId, Position, Program};

pub(crate) fn voids(program: &Program, formation: NodeId) -> impl Iterator<Item = NodeId> {
    program.children(formation).iter().copied().filter(|&child| program[child].kind == Kind::Void)
}

/// The last part of what a node applies: `memory` for `QQ.memory 0`.
pub(crate) fn head(program: &Program, node: NodeId) -> Option<&'static str> {
    match program[node].kind {
        Kind::Name(name) | Kind::Dot(name) => Some(name.as_str()),
        _ => None,
    }
}

/// What stands before the last dot.
pub(crate) fn receiver(program: &Program, node: NodeId) -> Option<NodeId> {
    matches!(program[node].kind, Kind::Dot(_)).then(|| program.children(node)[0])
}

/// The arguments of a node, without its receiver.
pub(crate) fn arguments(program: &Program, node: NodeId) -> &[NodeId] {
    let children = program.children(node);
    if matches!(program[node].kind, Kind::Name(_)) { children } else { children.get(1..).unwrap_or(&[]) }
}

/// Where the last line under a node ends.
pub(crate) fn end_of(program: &Program, node: NodeId) -> Position {
    let last = std::iter::successors(Some(node), |&node| program.children(node).last().copied());
    last.map(|node| program.span(node).end).max().unwrap_or_default()
}

/// The given nodes and all that is under them, in the order of the source.
pub(crate) fn walk<'p>(program: &'p Program, nodes: &[NodeId]) -> impl Iterator<Item = NodeId> + use<'p> {
    let mut pending: Vec<NodeId> = nodes.iter().rev().copied().collect();
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(program.children(node).iter().rev());
        Some(node)
    })
}
