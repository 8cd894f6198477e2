//! The types of a Java file that j2eo leaves out without a word. The built-in translation is the guide to them.

use std::collections::HashSet;

use polystat_eo::{Kind, NodeId, Problem, Program, Symbol, names};

fn is_named(program: &Program, node: NodeId, name: &str) -> bool {
    matches!(program[node].kind, Kind::Name(own) | Kind::Dot(own) if own == name)
}

/// What Java calls the type that a node of the guide declares, if it declares one.
fn kind(guide: &Program, node: NodeId) -> Option<&'static str> {
    let about = guide.attribute(node, Symbol::new("about")).filter(|&about| is_named(guide, about, "class"))?;
    let has = |word| guide.children(about).iter().any(|&child| is_named(guide, child, word));
    let bases = guide.attribute(node, Symbol::new("@"));
    let extends = |base| {
        bases
            .iter()
            .flat_map(|bases| [bases].into_iter().chain(guide.children(*bases)))
            .any(|&it| is_named(guide, it, base))
    };
    Some(match () {
        () if has("interface") => "interface",
        () if has("called") => "anonymous class",
        () if extends("class__Enum") => "enum",
        () if extends("class__Record") => "record",
        () => "class",
    })
}

/// Whether j2eo never translates a type of this kind, so that its absence is no failure.
pub fn is_expected(guide: &Program, node: NodeId) -> bool {
    kind(guide, node).is_some_and(|kind| kind != "class")
}

/// A warning for each outermost type of `guide` that `output` lacks.
pub fn classes(output: &Program, guide: &Program) -> Vec<Problem> {
    let (mut written, mut pending) = (HashSet::new(), output.roots().to_vec());
    while let Some(node) = pending.pop() {
        written.extend(output[node].binding.filter(|_| output[node].kind == Kind::Formation).map(Symbol::as_str));
        pending.extend(output.children(node));
    }
    let (mut problems, mut pending) = (Vec::new(), guide.roots().to_vec());
    while let Some(node) = pending.pop() {
        let (Some(kind), Some(name)) = (kind(guide, node), guide[node].binding) else { continue };
        let name = names::display(name.as_str());
        if written.contains(format!("class__{name}").as_str()) {
            pending.extend(guide.children(node));
            continue;
        }
        let what =
            if kind == "anonymous class" { "an anonymous class".to_owned() } else { format!("the {kind} `{name}`") };
        problems.push(Problem::warning(guide.span(node), format!("j2eo left out {what}, so it was not analyzed")));
    }
    problems
}
