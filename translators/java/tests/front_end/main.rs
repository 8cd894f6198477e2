//! Small Java programs, and the EO that they become.

mod declarations;
mod edits;
mod expressions;
mod fuzz;
mod resolution;
mod robustness;
mod statements;

use polystat_eo::{DataKind, Dialect, Kind, NodeId, Program, Source, Translation};
use polystat_java::{Output, Unit};

fn units(files: &[(&str, &str)]) -> Vec<Unit> {
    let parse = |(path, text): &(&str, &str)| {
        polystat_java::parse(&Source { path: path.to_string(), text: text.to_string() }, "")
    };
    files.iter().map(parse).collect()
}

fn translate(files: &[(&str, &str)]) -> Output {
    polystat_java::translate(&units(files), None, &[])
}

fn translate_one(text: &str) -> Translation {
    translate(&[("A.java", text)]).translations.remove(0)
}

/// Translates sources that have no problem, and checks that each reads back from its printed form.
fn programs(texts: &[&str]) -> Vec<Program> {
    let files: Vec<(&str, &str)> = texts.iter().map(|text| ("A.java", *text)).collect();
    let program = |translation: Translation| {
        assert_eq!(translation.problems, []);
        assert_reads_back(&translation.program);
        translation.program
    };
    translate(&files).translations.into_iter().map(program).collect()
}

fn assert_reads_back(program: &Program) {
    let printed = polystat_eo::print(program);
    let read = polystat_eo::parse(&printed, Dialect::Classic);
    assert_eq!(read.problems, [], "{printed}");
    let lines = |program: &Program| program.roots().iter().map(|&root| line(program, root)).collect::<Vec<_>>();
    assert_eq!(lines(&read.program), lines(program));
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

/// An object on one line, with the prefix of classes left out.
fn line(program: &Program, node: NodeId) -> String {
    let node = unnamed(program, node);
    let operand = |&child: &NodeId| {
        let child = unnamed(program, child);
        let text = line(program, child);
        let has_arguments = program.children(child).len() > usize::from(matches!(program[child].kind, Kind::Dot(_)));
        if has_arguments { format!("({text})") } else { text }
    };
    let mut parts = program.children(node).iter().map(operand);
    let head = match program[node].kind {
        Kind::Name(name) => name.to_string(),
        Kind::Dot(name) => format!("{}.{name}", parts.next().unwrap()),
        Kind::Data(DataKind::String, text) => format!("{text:?}"),
        Kind::Data(_, text) => text.to_string(),
        other => format!("{other:?}"),
    };
    [head].into_iter().chain(parts).collect::<Vec<_>>().join(" ").replace("class__", "")
}

/// The attribute at a path such as `A/f--int/@`. A part with no `--` matches any suffix.
fn node_at(program: &Program, path: &str) -> NodeId {
    let mut found = None;
    for part in path.split('/') {
        let nodes = found.map_or(program.roots(), |node| program.children(node));
        let name = |node: NodeId| program[node].binding.map_or("", |name| name.as_str().trim_start_matches("class__"));
        let exact = nodes.iter().copied().find(|&node| name(node) == part);
        found = exact.or_else(|| nodes.iter().copied().find(|&node| name(node).split("--").next() == Some(part)));
        assert!(found.is_some(), "no {part} in\n{}", polystat_eo::print(program));
    }
    found.unwrap()
}

/// What stands at the path in the first of the sources.
fn at(texts: &[&str], path: &str) -> String {
    let program = &programs(texts)[0];
    line(program, node_at(program, path))
}

/// Compares the body of a method, declared by `header` among `members`, for each piece of code.
fn check_bodies(members: &str, header: &str, cases: &[(&str, &str)]) {
    let body = |code: &str| {
        at(&[&format!("import java.util.*; public class A {{ {members} {header} {{ {code} }} }}")], "A/f/@")
    };
    let wrong = cases.iter().map(|&(code, wanted)| (code, wanted, body(code))).filter(|(_, wanted, got)| wanted != got);
    let wrong: Vec<String> =
        wrong.map(|(code, wanted, got)| format!("{code}\n  wanted {wanted}\n  got    {got}")).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}
