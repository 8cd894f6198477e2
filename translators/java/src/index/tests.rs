//! The signatures and the models of eo-std describe the same classes, and must agree.

use polystat_eo::{Dialect, Kind as Form, NodeId, Program, Symbol};
use polystat_eo_std::{Library, Word, library};

use super::{Index, Method};
use crate::types::{ClassId, Type};

fn models() -> Vec<Program> {
    let parse = |source: polystat_eo::Source| {
        let translation = polystat_eo::parse(&source.text, Dialect::Classic);
        assert_eq!(translation.problems, [], "{}", source.path);
        translation.program
    };
    library(Library::Java).into_iter().map(parse).collect()
}

fn head(program: &Program, node: NodeId) -> &'static str {
    match program[node].kind {
        Form::Name(name) | Form::Dot(name) => name.as_str(),
        _ => "",
    }
}

/// The heads of what the trait lists.
fn listed(program: &Program, about: NodeId, wanted: Word) -> Vec<&'static str> {
    let found = program.children(about).iter().filter(|&&node| head(program, node) == wanted.as_str());
    found.flat_map(|&node| program.children(node)).map(|&node| head(program, node)).collect()
}

/// The primitive's word, or `None` for a reference.
fn primitive(ty: &Type) -> Option<&'static str> {
    ty.primitive().map(|primitive| primitive.word().as_str())
}

/// A model's private helpers are its own affair.
fn is_private(program: &Program, method: NodeId) -> bool {
    let about = program.attribute(method, Word::About.symbol());
    about.is_some_and(|about| program.children(about).iter().any(|&word| head(program, word) == "private"))
}

fn class_named(index: &Index<'_>, label: &str) -> ClassId {
    *index.library.get(&*polystat_eo::names::display(label)).unwrap_or_else(|| panic!("{label} has no signatures"))
}

fn method_in<'a>(index: &'a Index<'a>, class: ClassId, slot: &str) -> Option<&'a Method<'a>> {
    let mut methods = index.ancestors(class).flat_map(|above| &index.members(above).methods);
    methods.find(|method| index.slot(method) == slot && (method.owner == class || !method.is_constructor()))
}

#[test]
fn every_signature_can_be_read() {
    let libraries = Vec::new();
    let index = Index::new(&[], &libraries, &[]);
    for class in index.ids() {
        assert!(!index.is_open(class), "{}", index[class].name);
        let methods = &index.members(class).methods;
        let slots: std::collections::HashSet<_> = methods.iter().map(|method| index.slot(method)).collect();
        assert_eq!(slots.len(), methods.len(), "{} lists a method twice", index[class].name);
    }
}

#[test]
fn every_model_has_the_slots_and_types_that_calls_are_given() {
    let libraries = Vec::new();
    let index = Index::new(&[], &libraries, &[]);
    let mut faults = Vec::new();
    let mut checked = 0;
    for program in &models() {
        for &formation in program.roots() {
            let label = program[formation].binding.unwrap();
            let class = class_named(&index, label.as_str());
            assert_eq!(index.path(class).as_str(), format!("{}.{label}", program.package().unwrap()));
            for &member in program.children(formation) {
                let slot = program[member].binding.unwrap().as_str();
                let parts = || program.children(member).iter().map(|&part| head(program, part));
                let agrees = match (slot, head(program, member)) {
                    ("about", _) => parts().any(|word| word == "interface") == index[class].is_interface(),
                    ("@", "inherits") => parts().all(|base| index.is_subclass(class, class_named(&index, base))),
                    ("@", base) => index.is_subclass(class, class_named(&index, base)),
                    (_, "field") => {
                        parts().any(|word| word == "private") || index.members(class).field(slot.into()).is_some()
                    }
                    (_, "constant") => {
                        index.members(class).field((&*polystat_eo::names::display(slot)).into()).is_some()
                    }
                    (nested, _) if nested.starts_with("class__") => {
                        let name = Symbol::new(&polystat_eo::names::display(nested));
                        index[class].member_classes.contains_key(&name)
                    }
                    _ if is_private(program, member) => true,
                    _ => method_in(&index, class, slot).is_some_and(|method| method_agrees(program, member, method)),
                };
                checked += 1;
                faults.extend((!agrees).then(|| format!("{label}.{slot}")));
            }
        }
    }
    assert!(checked > 500, "only {checked} attributes were found");
    assert_eq!(faults, [""; 0]);
}

fn method_agrees(program: &Program, member: NodeId, method: &Method<'_>) -> bool {
    let Some(about) = program.attribute(member, Word::About.symbol()) else {
        return program[member].kind != Form::Formation;
    };
    let primitives = |wanted| {
        let is_reference = |word: &&str| ["any-type", "text-type", "instance-of"].contains(word);
        listed(program, about, wanted)
            .into_iter()
            .map(|word| Some(word).filter(|word| !is_reference(word)))
            .collect::<Vec<_>>()
    };
    let voids = program.children(member).iter().filter(|&&node| program[node].kind == Form::Void).count();
    let is_static = method.modifiers.is_static();
    (head(program, about) == "function") == is_static
        && voids == method.parameters.len() + usize::from(!is_static)
        && primitives(Word::Takes) == method.parameters.iter().map(primitive).collect::<Vec<_>>()
        && primitives(Word::Gives) == Vec::from_iter((method.result != Type::Void).then(|| primitive(&method.result)))
}

#[test]
fn every_call_in_a_model_names_a_slot_that_exists() {
    let libraries = Vec::new();
    let index = Index::new(&[], &libraries, &[]);
    for program in &models() {
        for &formation in program.roots() {
            let own = class_named(&index, program[formation].binding.unwrap().as_str());
            let mut pending = vec![formation];
            while let Some(node) = pending.pop() {
                pending.extend(program.children(node));
                let (Form::Dot(slot), Some(&receiver)) = (program[node].kind, program.children(node).first()) else {
                    continue;
                };
                let class = match head(program, receiver) {
                    _ if !slot.as_str().contains("--") => continue,
                    "self" => own,
                    label if label.starts_with("class__") => class_named(&index, label),
                    other => panic!("{other}.{slot} is neither a self-call nor a selector"),
                };
                let is_helper = class == own && program.attribute(formation, slot).is_some();
                assert!(is_helper || method_in(&index, class, slot.as_str()).is_some(), "{}.{slot}", index[class].name);
            }
        }
    }
}
