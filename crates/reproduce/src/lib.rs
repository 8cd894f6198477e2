//! Writes for a finding a test that fails as it says: JUnit 5 for Java, pytest for Python.
//!
//! `search` tries scripts of calls that a test may make, and keeps the one that the logic's rehearsal is surest of.
//! A `Platform` says what a test may call, and writes the script down.

mod claim;
mod java;
mod objects;
mod platform;
mod python;
mod search;
mod text;

use polystat_eo::Source;
use polystat_finding::{Finding, Reproducer, Test};
use polystat_java::Declarations;
use polystat_logic::{Engine, Knowledge};
use polystat_model::Model;
use rayon::prelude::*;

use claim::{Claim, Directory};
pub use python::Modules;
use text::FileNames;

pub enum Language<'a> {
    Java(&'a Declarations),
    Python(&'a Modules),
}

/// Gives each finding its reproducer. `sources[i]` is the file with `FileId(i)`.
pub fn write_all(model: &Model, sources: &[&Source], language: &Language<'_>, findings: &mut [&mut Finding]) {
    let (knowledge, directory) = (Knowledge::new(model, false), Directory::new(model));
    // Names are given out in order, and whether or not a test comes of them, so that they do not depend on each other.
    let mut names = FileNames::default();
    let stems = Vec::from_iter(findings.iter().map(|finding| names.stem(finding)));
    findings.par_iter_mut().zip(stems).with_max_len(1).for_each(|(finding, stem)| {
        let write = || -> Result<Test, String> {
            let claim = Claim::of(model, &directory, sources, finding, stem)?;
            let engine = Engine::new(&knowledge);
            match language {
                Language::Java(declarations) => search::best(&engine, &claim, &java::platforms(&claim, declarations)),
                Language::Python(modules) => search::best(&engine, &claim, &[python::Python::new(&claim, modules)]),
            }
        };
        let failed = |_| Err("Polystat failed, which is worth a bug report".to_owned());
        let test = polystat_eo::contain(write).unwrap_or_else(failed);
        finding.reproducer = Some(Reproducer { test, trial: None });
    });
}
