//! Gives the errors and warnings their tests.

use std::path::Path;

use anyhow::Result;
use polystat_finding::{Finding, Level, Reproducer};
use polystat_model::Model;
use polystat_reproduce::{Language as Written, Modules};
use rayon::prelude::*;

use super::Job;
use crate::language::Language;
use crate::library::{ClassPath, Journal};
use crate::options::Options;
use crate::runtime::contain;

/// `levels` are those that the config file gives whole rules.
pub fn add(job: &Job, model: &Model, levels: &[(&str, Level)], findings: &mut [Finding]) -> Result<()> {
    let level = |finding: &Finding| levels.iter().find(|it| it.0 == finding.rule).map_or(finding.level, |it| it.1);
    let mut findings = Vec::from_iter(findings.iter_mut().filter(|finding| level(finding) > Level::Note));
    if findings.is_empty() {
        return Ok(());
    }
    let sources = Vec::from_iter(job.input.files.iter().map(|file| &file.source));
    let mut write = |language: Written<'_>| polystat_reproduce::write_all(model, &sources, &language, &mut findings);
    let cause = match job.language {
        _ if job.options.external.chosen(job.language).is_some() => "tests need the built-in translator",
        Language::Eo => "tests are written for Java and Python only",
        Language::Java => {
            write(Written::Java(&java_declarations(job)?));
            return Ok(());
        }
        Language::Python => {
            let files = sources.iter().map(|source| (&*source.path, &*source.text));
            write(Written::Python(&Modules::of(files, &package_name(job.options))));
            return Ok(());
        }
    };
    findings.into_iter().for_each(|it| it.reproducer = Some(Reproducer { test: Err(cause.to_owned()), trial: None }));
    Ok(())
}

/// The trees were freed before the analysis, and to parse again costs less than to keep them.
fn java_declarations(job: &Job) -> Result<polystat_java::Declarations> {
    let readable = job.input.files.par_iter().filter(|file| file.failure.is_none());
    let units: Vec<_> =
        readable.filter_map(|file| contain(|| polystat_java::parse(&file.source, &file.settings)).ok()).collect();
    let models = job.parse_models()?;
    let journal = Journal::default();
    let path = ClassPath::open(job.options, job.cache, &journal)?;
    Ok(polystat_java::declarations(&units, path.as_ref().map(|path| path as _), &Vec::from_iter(&models)))
}

/// The dotted name of the input folder, if that is a Python package.
pub fn package_name(options: &Options) -> String {
    let input =
        options.input.as_ref().or(options.paths.first()).and_then(|path| path.canonicalize().ok()).unwrap_or_default();
    let packages =
        input.ancestors().skip(usize::from(input.is_file())).take_while(|it| it.join("__init__.py").is_file());
    let mut names = Vec::from_iter(packages.filter_map(Path::file_name).map(|name| name.to_string_lossy()));
    names.reverse();
    names.join(".")
}
