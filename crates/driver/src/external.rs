//! Runs j2eo or py2eo in place of a built-in front end.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use polystat_eo::{Problem, Source, Span, Translation};
use polystat_external::{Artifact, Repository, Runner, Search, Tool};

use crate::cache;
use crate::input::InputFile;
use crate::options::External;
use crate::progress::Progress;

const REPOSITORY_VARIABLE: &str = "POLYSTAT_MAVEN_REPOSITORY";
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(120);

impl External {
    fn locate(&self, tool: Tool, progress: &mut Progress) -> Result<PathBuf> {
        let (given, version) = self.named(tool);
        let artifact = Artifact::new(tool, version)?;
        let from_environment = std::env::var(REPOSITORY_VARIABLE).ok().filter(|address| !address.is_empty());
        let address = self.maven_repository.clone().or(from_environment);
        let repository = Repository::new(address.as_deref())?;
        progress.steps("getting jar", 0, |bar| {
            let progress = &|done: u64, total: Option<u64>| {
                bar.set_length(total.unwrap_or(done));
                bar.set_position(done);
            };
            let cache = cache::user_folder().map(|folder| folder.join("jars"));
            polystat_external::locate(&Search { artifact: &artifact, given, cache, repository, progress })
        })
    }

    /// Translates the files with a jar. `guides` gives the built-in translations, which know the source's lines.
    pub(crate) fn translate(
        &self,
        tool: Tool,
        files: &[InputFile],
        progress: &mut Progress,
        guides: impl FnOnce(&mut Progress) -> Result<Vec<Translation>>,
    ) -> Result<Vec<Translation>> {
        let jar = &self.locate(tool, progress)?;
        let time_limit = self.translator_timeout.map_or(DEFAULT_TIME_LIMIT, |it| Duration::from_secs(it.get() as u64));
        let guides = guides(progress)?;
        let readable = files.iter().zip(&guides).filter(|(file, _)| file.failure.is_none());
        let placed: Vec<Source> = readable
            .map(|(file, guide)| polystat_external::under_package(tool, &file.source, &guide.program))
            .collect();
        let readable = Vec::from_iter(&placed);
        let translations = progress.steps("running jar", readable.len(), |bar| {
            Runner { tool, jar, time_limit, progress: &|done| bar.inc(done) }.translate(&readable)
        });
        let mut translations = translations?.into_iter();
        let place = |(file, guide): (&InputFile, Translation)| {
            if let Some(cause) = &file.failure {
                return Translation::failed(Problem::error(Span::NONE, cause));
            }
            let mut translation = translations.next().expect("a runner gives a translation for each source");
            polystat_external::relocate(tool, &mut translation, &guide.program);
            if tool == Tool::Py2eo && !translation.is_failed() {
                translation.problems.push(Problem::warning(Span::NONE, PY2EO_IS_OPAQUE));
            }
            translation
        };
        Ok(files.iter().zip(guides).map(place).collect())
    }
}

/// Keeps a file that py2eo translated from passing for clean.
const PY2EO_IS_OPAQUE: &str =
    "py2eo builds classes at run time, where the rules cannot see them; the built-in translator has no such limit";
