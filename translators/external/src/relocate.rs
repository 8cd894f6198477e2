//! Points a jar's EO at the source that it was made from.
//!
//! The jars record no positions. A built-in front end does, so its translation of the same file is
//! the guide: each object takes the place of the class or method of its name, or else of the
//! nearest one around it.

use std::collections::HashMap;

use polystat_eo::{Kind, NodeId, Problem, Program, Span, Symbol, Translation, names};

use crate::{Tool, omitted};

/// For what has no name in common with the source.
const FILE_START: Span = Span::new(1, 0, 1, 0);

pub fn relocate(tool: Tool, translation: &mut Translation, guide: &Program) {
    if translation.is_failed() {
        return;
    }
    let program = &mut translation.program;
    // j2eo writes an empty program for a file that it cannot parse.
    if program.roots().is_empty()
        && !guide.roots().iter().all(|&root| tool == Tool::J2eo && omitted::is_expected(guide, root))
    {
        *translation = Translation::failed(Problem::error(Span::NONE, format!("{tool} translated none of it")));
        return;
    }
    translation.problems.iter_mut().for_each(|problem| problem.span = Span::NONE);
    if tool == Tool::J2eo {
        translation.problems.extend(omitted::classes(program, guide));
    }
    program.metas.iter_mut().for_each(|meta| meta.span = Span::NONE);

    // How many namesakes, such as overloads, have been matched in each declaration of the guide.
    let mut matched: HashMap<(Option<NodeId>, String), usize> = HashMap::new();
    let mut pending: Vec<_> = program.roots().iter().rev().map(|&root| (root, None, None)).collect();
    while let Some((node, written_to, mut around)) = pending.pop() {
        if let Some(name) = source_name(tool, program, node, written_to) {
            let members = around.map_or(guide.roots(), |declaration| guide.children(declaration));
            let is_namesake = |&&member: &&NodeId| {
                guide[member].kind == Kind::Formation
                    && guide[member].binding.is_some_and(|binding| names::display(binding.as_str()) == name)
            };
            let count = matched.entry((around, name.clone())).or_default();
            around = members.iter().filter(is_namesake).take(*count + 1).last().copied().or(around);
            *count += 1;
        }
        program.set_span(node, around.map_or(FILE_START, |declaration| guide.span(declaration)));
        let target = write_target(program, node);
        pending.extend(program.children(node).iter().rev().map(|&child| (child, target, around)));
    }
}

/// The `x` of `x.write ...`, which is how py2eo defines a function or a class.
fn write_target(program: &Program, node: NodeId) -> Option<Symbol> {
    match (program[node].kind, program[*program.children(node).first()?].kind) {
        (Kind::Dot(method), Kind::Name(target)) if method == "write" => Some(target),
        _ => None,
    }
}

/// What the built-in front end calls the class or method that a formation stands for.
fn source_name(tool: Tool, program: &Program, node: NodeId, written_to: Option<Symbol>) -> Option<String> {
    (program[node].kind == Kind::Formation).then_some(())?;
    match tool {
        Tool::Py2eo => written_to?.as_str().strip_prefix('x').map(str::to_owned),
        Tool::J2eo => match program[node].binding?.as_str() {
            // These hold the instance, and have no counterpart in the source.
            "new" | "this" => None,
            "constructor" => Some("new".to_owned()),
            name => Some(names::display(name).into_owned()),
        },
    }
}
