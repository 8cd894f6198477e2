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
    import_path: Option<OpenImportPath>,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(&file.source.path, Problem::error(Span::NONE, cause)),
        None => polystat_python::parse(&file.whole_source()),
    }
}

impl FrontEnd for Python {
    type Record = Record;

    fn files(&mut self) -> &mut Files<Record, Made> {
        &mut self.project.files
    }

    fn update(
        &mut self,
        job: &Job,
        models: &[&Program],
        opening: &mut Journal,
        searching: &Journal,
        progress: &mut Progress,
    ) -> Result<Update> {
        if self.import_path.is_none() {
            *opening = Journal::default();
            let opened = progress.phase("libraries", || ImportPath::open(job.options, opening))?;
            self.import_path = opened.map(ImportPath::suspend);
        }
        let path = self.import_path.take().map(|open| ImportPath::resume(open, searching));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), models)
        });
        self.import_path = path.map(ImportPath::suspend);
        Ok(update)
    }
}
