//! Java's front end, from one run to the next.

use anyhow::Result;
use polystat_eo::again::{Files, Update};
use polystat_eo::{Problem, Program, Span};
use polystat_java::Unit;
use polystat_java::again::{Project, Record};

use super::Job;
use super::again::{self, FrontEnd};
use super::shelves::Made;
use crate::input::InputFile;
use crate::library::{ClassPath, Journal, OpenClassPath};
use crate::progress::Progress;

#[derive(Default)]
pub struct Java {
    project: Project<Made>,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(Problem::error(Span::NONE, cause)),
        None => polystat_java::parse(&file.whole_source(), &file.settings),
    }
}

impl FrontEnd for Java {
    type Record = Record;
    type Libraries = OpenClassPath;

    fn files(&mut self) -> &mut Files<Record, Made> {
        &mut self.project.files
    }

    fn open(job: &Job, journal: &Journal) -> Result<Option<OpenClassPath>> {
        Ok(ClassPath::open(job.options, job.cache, journal)?.map(ClassPath::suspend))
    }

    fn update(
        &mut self,
        job: &Job,
        models: &[&Program],
        libraries: &mut Option<Self::Libraries>,
        journal: &Journal,
        progress: &mut Progress,
    ) -> Update {
        let path = libraries.take().map(|open| ClassPath::resume(open, journal));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), models)
        });
        *libraries = path.map(ClassPath::suspend);
        update
    }
}
