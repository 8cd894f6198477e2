//! EO models of libraries: the user's, and those in the binary.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use polystat_eo::{Dialect, Program, Severity, Source};
use polystat_eo_std::{Library, library};
use polystat_model::Part;
use rayon::prelude::*;

use crate::input::{Input, InputFile};
use crate::language::{Language, parse_eo};

const CANNOT_LOAD: &str = "cannot load the models";

/// A model that cannot be read ends the run, which would otherwise miss what the model is there for.
pub fn read(folders: &[PathBuf]) -> Result<Vec<InputFile>> {
    let mut files = Vec::new();
    for folder in folders {
        files.extend(Input::read(folder, Language::Eo, &[]).context(CANNOT_LOAD)?.files);
    }
    Ok(files)
}

pub fn of_user(files: &[InputFile]) -> Result<Vec<Program>> {
    let parse_file = |file: &InputFile| match &file.failure {
        Some(cause) => bail!("{}: {cause}", file.name),
        None => parse(&file.name, &file.source),
    };
    files.par_iter().map(parse_file).collect::<Result<_>>().context(CANNOT_LOAD)
}

pub fn embedded(libraries: impl IntoIterator<Item = Library>) -> Result<Vec<Program>> {
    let sources: Vec<Source> = libraries.into_iter().flat_map(library).collect();
    sources.par_iter().map(|source| parse(&source.path, source)).collect()
}

/// The libraries with a package that an `+alias` of these programs leads into.
pub fn referred_to<'a>(programs: impl Iterator<Item = &'a Program>) -> Vec<Library> {
    let aliases = programs.flat_map(Program::aliases);
    let packages: HashSet<&str> = aliases.filter_map(|(_, name)| Some(name.rsplit_once('.')?.0)).collect();
    let is_wanted = |source: &Source| {
        let package = source.text.lines().find_map(|line| line.strip_prefix("+package "));
        package.is_some_and(|package| packages.contains(package.trim()))
    };
    [Library::Java, Library::Python].into_iter().filter(|&which| library(which).iter().any(is_wanted)).collect()
}

fn parse(name: &str, source: &Source) -> Result<Program> {
    let translation = parse_eo(source, Dialect::Auto);
    match translation.problems.iter().find(|problem| problem.severity == Severity::Error) {
        Some(problem) => bail!("{name}:{}: {}", problem.span.start.line, problem.message),
        None => Ok(translation.program),
    }
}

pub fn parts(programs: Vec<Program>) -> Vec<Arc<Part>> {
    programs.into_iter().map(|program| Arc::new(Part::whole(program))).collect()
}
