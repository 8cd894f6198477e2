//! A probe subclasses each real class, calls each method in a few states, and prints what it calls on the receiver.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};
use polystat_eo::{Symbol, names};
use polystat_eo_std::Library;
use polystat_model::{ClassId, Model, Traits};

use crate::self_calls;
use crate::tools::{output_of, own_file, run_java};

/// Each line is a class, a method and a callee that the model may differ on, then the reason.
const KNOWN: &str = include_str!("known-differences.txt");

/// What a probe saw of one method.
struct Observed<'a> {
    /// Whether any call of it returned.
    returns: bool,
    sometimes: BTreeSet<&'a str>,
    /// In every call that returned, before it did.
    always: BTreeSet<&'a str>,
}

pub fn of_java() -> Result<Vec<String>> {
    let without_escape = |slot: &str| slot.trim_start_matches("u-").to_owned();
    compare(Library::Java, "java.", without_escape, |classes| run_java("Probe", classes))
}

pub fn of_python(python: &Path) -> Result<Vec<String>> {
    let run =
        |classes: Vec<&String>| output_of(Command::new(python).arg(own_file("src/python/probe.py")).args(classes));
    compare(Library::Python, "", |slot| names::display(slot).into_owned(), run)
}

fn compare(
    library: Library,
    prefix: &str,
    spell: impl Fn(&str) -> String,
    probe: impl FnOnce(Vec<&String>) -> Result<String>,
) -> Result<Vec<String>> {
    let programs = self_calls::embedded(library);
    let model = &Model::build(&[], &[], &Vec::from_iter(&programs));
    let named = model.class_ids().map(|class| (model.qualified_class_name(class), class));
    let classes: BTreeMap<String, ClassId> = named.filter(|(name, _)| name.starts_with(prefix)).collect();
    let printed = probe(classes.keys().collect())?;
    let (mut differences, mut probed, mut count) = (Vec::new(), BTreeSet::new(), 0);
    for line in printed.lines() {
        let [class, name, returns, sometimes, always] = Vec::from_iter(line.split('\t'))[..] else {
            bail!("the probe printed {line}")
        };
        let slots = model[classes[class]].order.iter().flat_map(|&owner| model.slots(owner));
        let has = |name: &str| slots.clone().map(|&(slot, _)| slot).find(|slot: &Symbol| spell(slot.as_str()) == name);
        let Some(method) = has(name).and_then(|slot| model.method_of(classes[class], slot)) else { continue };
        // A Java constructor is not inherited, and an abstract method says nothing of any one implementation.
        let is_foreign = name.starts_with("new--") && model[method].class != Some(classes[class]);
        if is_foreign || model[method].is(Traits::ABSTRACT) {
            continue;
        }
        let [sometimes, always] = [sometimes, always].map(|names| names.split_whitespace().collect());
        let observed = Observed { returns: returns == "returns", sometimes, always };
        let modelled = BTreeSet::from_iter(self_calls::of(model, method).into_iter().map(&spell));
        let mut differ = |callee: &str, what: &str| {
            let is_known = |line: &str| {
                line.split(' ').zip([class, name, callee]).all(|(known, own)| known == "*" || known == own)
            };
            if !KNOWN.lines().any(is_known) {
                differences.push(format!("{class} {name} {callee} {what}"));
            }
        };
        modelled
            .iter()
            .filter(|callee| !observed.sometimes.contains(callee.as_str()))
            .for_each(|callee| differ(callee, "is never called"));
        observed
            .always
            .iter()
            .filter(|callee| !modelled.contains(**callee))
            .for_each(|callee| differ(callee, "is always called"));
        if observed.returns && model.only_throws(method) {
            differ("-", "returns");
        }
        probed.insert(class);
        count += 1;
    }
    ensure!(count > 0, "nothing was compared");
    println!("{count} methods of {} classes compared", probed.len());
    Ok(differences)
}
