//! Java's front end, from one run to the next.

use std::sync::Arc;

use anyhow::Result;
use polystat_eo::{Problem, Span};
use polystat_java::Unit;
use polystat_java::again::Project;
use polystat_model::Part;

use super::again::{self, Made};
use super::{Front, Job};
use crate::input::InputFile;
use crate::library::{ClassPath, Journal, OpenClassPath};
use crate::progress::Progress;

#[derive(Default)]
pub struct Java {
    pub project: Project<Made>,
    class_path: Option<OpenClassPath>,
    /// What came of opening the class path, and of the last search of it.
    opening: Journal,
    loading: Journal,
}

fn parse(file: &InputFile) -> Unit {
    match &file.failure {
        Some(cause) => Unit::failed(Problem::error(Span::NONE, cause)),
        None => polystat_java::parse(&file.whole_source(), &file.settings),
    }
}

impl Java {
    pub fn translate(&mut self, job: &Job, models: Vec<Arc<Part>>, progress: &mut Progress) -> Result<Front> {
        if self.class_path.is_none() {
            self.opening = Journal::default();
            let opened = progress.phase("libraries", || ClassPath::open(job.options, job.cache, &self.opening))?;
            self.class_path = opened.map(ClassPath::suspend);
        }
        let loading = Journal::default();
        let path = self.class_path.take().map(|open| ClassPath::resume(open, &loading));
        let programs = Vec::from_iter(models.iter().map(|model| model.outline()));
        let update = again::update(job, parse, progress, |input| {
            self.project.update(input, path.as_ref().map(|path| path as _), &programs)
        });
        self.class_path = path.map(ClassPath::suspend);
        if update.has_loaded {
            self.loading = loading;
        }
        let Project { input, libraries, .. } = &self.project;
        Ok(again::front([input, libraries], models, &update, &[&self.opening, &self.loading]))
    }
}
