//! Python's front end, from one run to the next.

use std::sync::Arc;

use anyhow::Result;
use polystat_eo::{Problem, Span};
use polystat_model::Part;
use polystat_python::Unit;
use polystat_python::again::Project;

use super::again::{self, Made};
use super::{Front, Job};
use crate::input::InputFile;
use crate::library::{ImportPath, Journal};
use crate::progress::Progress;

#[derive(Default)]
pub struct Python {
    pub project: Project<Made>,
    /// What came of the last search of the libraries.
    loading: Journal,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(&file.source.path, Problem::error(Span::NONE, cause)),
        None => polystat_python::parse(&file.whole_source()),
    }
}

impl Python {
    pub fn translate(&mut self, job: &Job, models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Front> {
        let loading = Journal::default();
        let path = progress.phase("libraries", || ImportPath::open(job.options, &loading))?;
        let programs = Vec::from_iter(models.iter().map(|model| model.outline()));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), &programs)
        });
        if update.has_loaded {
            self.loading = loading;
        }
        let Project { input, libraries, .. } = &self.project;
        Ok(again::front([input, libraries], models, &update, &[&self.loading]))
    }
}
