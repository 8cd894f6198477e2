//! Chooses the dialect of a file. Much EO fits both grammars, and then its vocabulary decides.

use rustc_hash::FxHashSet;

use crate::draft::Reading;
use crate::{DataKind, Flags, Kind, NodeId, Program, classic, modern};

/// Objects of the runtime that only one of the dialects has.
const CLASSIC_OBJECTS: [&str; 3] = ["memory", "cage", "goto"];
const MODERN_OBJECTS: [&str; 8] = ["true", "false", "number", "malloc", "dataized", "tuple", "T", "I"];
const MODERN_METAS: [&str; 2] = ["spdx", "unlint"];

pub(crate) fn read(text: &str) -> Reading {
    let classic = classic::read(text);
    let leaning = leans_modern(&classic.program);
    if classic.faults.is_empty() && !leaning {
        return classic;
    }
    let (modern, fit) = modern::read(text, false);
    // The lenient reader would also swallow a slip in a classic file, and change what its numbers mean.
    let plausible = leaning || fit.novel || (!fit.outdated && modern.faults.is_empty());
    if plausible && modern.faults.len() <= classic.faults.len() { modern } else { classic }
}

/// Whether a text that was read as classic EO was more likely written as modern.
fn leans_modern(program: &Program) -> bool {
    let mut classic = false;
    let mut modern = program.metas.iter().any(|meta| MODERN_METAS.contains(&meta.head.as_str()));
    let mut compact_tuple = false;
    let mut defined = FxHashSet::default();
    let mut used = FxHashSet::default();
    for id in (0..program.node_count() as u32).map(NodeId) {
        let node = &program[id];
        defined.extend(node.binding);
        classic |= node.flags.contains(Flags::VARARG) || matches!(node.kind, Kind::Data(DataKind::Bool, _));
        if let Kind::Name(name) = node.kind {
            used.insert(name);
        }
        compact_tuple |= is_compact_tuple(program, id);
    }
    if defined.contains(&"about".into()) && ["class", "function"].into_iter().any(|word| used.contains(&word.into())) {
        return false;
    }
    for name in used.difference(&defined) {
        classic |= CLASSIC_OBJECTS.contains(&name.as_str()) || name.as_str().starts_with("class__");
        modern |= MODERN_OBJECTS.contains(&name.as_str());
    }
    compact_tuple || (modern && !classic)
}

/// `seq *` with lines under it, which classic EO takes for an empty array and more arguments.
fn is_compact_tuple(program: &Program, id: NodeId) -> bool {
    let line = program.origin(id).line;
    let arguments = match (program[id].kind, program.children(id)) {
        (Kind::Name(_), arguments) | (Kind::Dot(_), [_, arguments @ ..]) => arguments,
        _ => return false,
    };
    matches!(*arguments, [star, next, ..] if program.origin(next).line > line
        && program.origin(star).line == line
        && program.children(star).is_empty()
        && matches!(program[star].kind, Kind::Name(name) if name == "*"))
}
