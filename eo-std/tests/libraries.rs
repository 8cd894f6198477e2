use std::collections::BTreeSet;

use polystat_eo::{Dialect, Kind, NodeId, Program, Symbol, parse};
use polystat_eo_std::{Library, Op, Word, library};

fn programs(which: Library) -> Vec<Program> {
    let read = |source: polystat_eo::Source| {
        let translation = parse(&source.text, Dialect::Auto);
        assert_eq!(translation.problems, [], "{}", source.path);
        assert_eq!(translation.program.dialect(), Dialect::Classic, "{}", source.path);
        translation.program
    };
    library(which).into_iter().map(read).collect()
}

fn names(program: &Program, objects: &[NodeId]) -> Vec<&'static str> {
    let bound = objects.iter().map(|&id| program[id]).filter(|node| node.kind != Kind::Void);
    bound.filter_map(|node| node.binding).map(Symbol::as_str).filter(|&name| name != "@").collect()
}

#[test]
fn every_embedded_source_parses_and_names_its_package() {
    for which in [Library::Primitives, Library::Java, Library::Python] {
        assert!(programs(which).iter().all(|program| program.package().is_some()), "{which:?}");
    }
}

#[test]
fn the_primitives_declare_the_vocabulary_and_nothing_else() {
    let (mut words, mut operations) = (Vec::new(), Vec::new());
    for program in &programs(Library::Primitives) {
        assert_eq!(program.package(), Some("polystat"));
        words.extend(names(program, program.roots()));
        for &root in program.roots() {
            let list = if program[root].binding == Some(Word::Number.symbol()) { &mut operations } else { &mut words };
            list.extend(names(program, program.children(root)));
        }
    }
    // These two name an attribute and a void of a translation, not objects.
    words.extend([Word::About.as_str(), Word::Receiver.as_str()]);
    let declared = words.len() + operations.len();
    assert_eq!(BTreeSet::from_iter(words), Word::ALL.iter().map(|word| word.as_str()).collect());
    assert_eq!(BTreeSet::from_iter(operations), Op::ALL.iter().map(|op| op.as_str()).collect());
    assert_eq!(declared, Word::ALL.len() + Op::ALL.len(), "a word is declared twice");
}
