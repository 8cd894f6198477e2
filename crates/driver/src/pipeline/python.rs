//! Python's front end, from one run to the next.

use anyhow::Result;
use polystat_eo::again::{Files, Update};
use polystat_eo::{Problem, Program, Span};
use polystat_python::Unit;
use polystat_python::again::{Project, Record};

use super::Job;
use super::again::{self, FrontEnd};
use super::shelves::Made;
use crate::input::InputFile;
use crate::library::{ImportPath, Journal, OpenImportPath};
use crate::progress::Progress;

#[derive(Default)]
pub struct Python {
    project: Project<Made>,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(&file.source.path, Problem::error(Span::NONE, cause)),
        None => polystat_python::parse(&file.whole_source()),
    }
}

impl FrontEnd for Python {
    type Record = Record;
    type Libraries = OpenImportPath;

    fn files(&mut self) -> &mut Files<Record, Made> {
        &mut self.project.files
    }

    fn open(job: &Job, journal: &Journal) -> Result<Option<OpenImportPath>> {
        Ok(ImportPath::open(job.options, journal)?.map(ImportPath::suspend))
    }

    fn update(
        &mut self,
        job: &Job,
        models: &[&Program],
        libraries: &mut Option<Self::Libraries>,
        journal: &Journal,
        progress: &mut Progress,
    ) -> Update {
        let path = libraries.take().map(|open| ImportPath::resume(open, journal));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), models)
        });
        *libraries = path.map(ImportPath::suspend);
        update
    }
}
