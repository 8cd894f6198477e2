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
    class_path: Option<OpenClassPath>,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(Problem::error(Span::NONE, cause)),
        None => polystat_java::parse(&file.whole_source(), &file.settings),
    }
}

impl FrontEnd for Java {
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
        if self.class_path.is_none() {
            *opening = Journal::default();
            let opened = progress.phase("libraries", || ClassPath::open(job.options, job.cache, opening))?;
            self.class_path = opened.map(ClassPath::suspend);
        }
        let path = self.class_path.take().map(|open| ClassPath::resume(open, searching));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), models)
        });
        self.class_path = path.map(ClassPath::suspend);
        Ok(update)
    }
}
