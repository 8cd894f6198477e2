//! What the front end makes of small programs. What the rules then find is tested in tests/cases.

mod bad_input;
mod classes;
mod code;
mod edits;
mod fuzz;
mod imports;

use std::sync::LazyLock;

use polystat_eo::{DataKind, Dialect, Kind, NodeId, Program, Source, Translation};
use polystat_eo_std::{Library, library};

static MODELS: LazyLock<Vec<Program>> = LazyLock::new(|| {
    library(Library::Python).iter().map(|source| polystat_eo::parse(&source.text, Dialect::Classic).program).collect()
});

fn translate_all(files: &[(&str, &str)]) -> Vec<Translation> {
    let parse = |&(path, text): &(&str, &str)| polystat_python::parse(&Source { path: path.into(), text: text.into() });
    let units: Vec<_> = files.iter().map(parse).collect();
    polystat_python::translate(units, None, &Vec::from_iter(MODELS.iter())).translations
}

fn translate(text: &str) -> Translation {
    translate_all(&[("main.py", text)]).remove(0)
}

/// The object at a dotted path of attribute names.
fn find(program: &Program, path: &str) -> Option<NodeId> {
    let mut names = path.split('.');
    let first = names.next()?;
    let root = program.roots().iter().copied().find(|&root| program[root].binding.is_some_and(|name| name == first))?;
    names.try_fold(root, |object, name| program.attribute(object, name.into()))
}

/// The object at that path in the translation of one file, on one line.
#[track_caller]
fn object(text: &str, path: &str) -> String {
    let translation = translate(text);
    assert_eq!(translation.problems, []);
    find(&translation.program, path).map_or_else(|| "absent".to_owned(), |node| line(&translation.program, node))
}

/// The value under the names that only flows read. Their own tests cover those.
fn unnamed(program: &Program, node: NodeId) -> NodeId {
    match (program[node].kind, program.children(node)) {
        (Kind::Name(word), &[.., value]) if matches!(word.as_str(), "known-as" | "member-of" | "as-operand") => {
            unnamed(program, value)
        }
        _ => node,
    }
}

fn line(program: &Program, node: NodeId) -> String {
    let node = unnamed(program, node);
    let operand = |&child: &NodeId| {
        let child = unnamed(program, child);
        let arguments = program.children(child).len() - usize::from(matches!(program[child].kind, Kind::Dot(_)));
        if arguments > 0 { format!("({})", line(program, child)) } else { line(program, child) }
    };
    let mut parts: Vec<String> = program.children(node).iter().map(operand).collect();
    match program[node].kind {
        Kind::Name(name) => parts.insert(0, name.to_string()),
        Kind::Dot(name) => parts[0] = format!("{}.{name}", parts[0]),
        Kind::Data(DataKind::String, text) => parts.push(format!("{:?}", text.as_str())),
        Kind::Data(_, text) => parts.push(text.to_string()),
        _ => return "[]".to_owned(),
    }
    parts.join(" ")
}

/// Each node's depth is one more than its parent's.
fn depth(program: &Program) -> usize {
    let mut pending: Vec<(NodeId, usize)> = program.roots().iter().map(|&root| (root, 1)).collect();
    let mut deepest = 0;
    while let Some((node, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        pending.extend(program.children(node).iter().map(|&child| (child, depth + 1)));
    }
    deepest
}
