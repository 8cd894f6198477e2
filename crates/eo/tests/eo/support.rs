use polystat_eo::{DataKind, Dialect, Flags, Kind, NodeId, Program, Span, Translation, parse};

pub const TOUR: &str = include_str!("../tour.eo");

/// A program on one line: `name=head(children):label`, with `[]` for a formation and `?` for a void.
/// How an object was spelled does not show.
pub fn outline(program: &Program) -> String {
    program.roots().iter().map(|&root| object(program, root)).collect::<Vec<_>>().join(" ")
}

fn object(program: &Program, id: NodeId) -> String {
    let (node, details) = (program[id], program.details(id));
    let mut text = node.binding.map_or(String::new(), |name| format!("{name}="));
    text += &match node.kind {
        Kind::Formation => "[]".to_owned(),
        Kind::Void => "?".to_owned(),
        Kind::Apply => "apply".to_owned(),
        Kind::Name(name) => name.to_string(),
        Kind::Dot(name) => format!(".{name}"),
        Kind::Data(DataKind::String, value) => format!("{value:?}"),
        Kind::Data(_, value) => value.to_string(),
    };
    let marks = [(Flags::CONST, "!"), (Flags::COPY, "'"), (Flags::VARARG, "..."), (Flags::FRAGILE, "?")];
    text.extend(marks.into_iter().filter(|&(flag, _)| node.flags.contains(flag)).map(|(_, mark)| mark));
    text.extend(details.atom_type.map(|name| format!("/{name}")));
    if !program.children(id).is_empty() {
        let children: Vec<_> = program.children(id).iter().map(|&child| object(program, child)).collect();
        text += &format!("({})", children.join(" "));
    }
    text.extend(details.label.map(|label| format!(":{label}")));
    text
}

#[track_caller]
pub fn valid(translation: Translation) -> Program {
    assert_eq!(translation.problems, []);
    translation.program
}

#[track_caller]
pub fn tree(text: &str, dialect: Dialect) -> String {
    let translation = parse(text, dialect);
    assert_eq!(translation.problems, [], "in\n{text}");
    outline(&translation.program)
}

/// Asserts that the problems are exactly these: for each a line, and a part of its message.
#[track_caller]
pub fn assert_errors(translation: &Translation, expected: &[(u32, &str)]) {
    let found: Vec<_> = translation.problems.iter().map(|it| (it.span.start.line, it.message.as_str())).collect();
    let agree = found.iter().zip(expected).all(|(found, wanted)| found.0 == wanted.0 && found.1.contains(wanted.1));
    assert!(agree && found.len() == expected.len(), "expected {expected:?}, found {found:?}");
    assert_eq!(translation.program.node_count(), 0);
}

pub fn nodes(program: &Program) -> Vec<NodeId> {
    let mut all = program.roots().to_vec();
    let mut next = 0;
    while let Some(&id) = all.get(next) {
        all.extend(program.children(id));
        next += 1;
    }
    all
}

/// The text under the span of the object with that name.
pub fn spanned<'a>(text: &'a str, program: &Program, name: &str) -> &'a str {
    let id = nodes(program).into_iter().find(|&id| program[id].binding.is_some_and(|it| it == name)).unwrap();
    let Span { start, end } = program.span(id);
    &text.lines().nth(start.line as usize - 1).unwrap()[start.column as usize..end.column as usize]
}
