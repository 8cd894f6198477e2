//! Runs a translator on copies of the sources, so that it never touches the user's folders.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use polystat_eo::{Dialect, Problem, Program, Severity, Source, Span, Translation, names};
use rayon::prelude::*;

use crate::Tool;
use crate::process::{self, Failure, Scratch, uninterrupted};

/// Files for one run of j2eo. Starting a JVM costs more than translating a file.
const BATCH: usize = 32;
const MAX_EO_BYTES: u64 = 256 << 20;
/// What j2eo writes, with exit status 0, for a file on which it threw an exception.
const J2EO_FAILURE: &str = "+package failed translation!";

/// The source as the tool must find it. j2eo takes `+package` from the folder, so for it a file goes under the package
/// that it declares, which `guide`, its built-in translation, knows.
pub fn under_package(tool: Tool, source: &Source, guide: &Program) -> Source {
    let path = match (tool, Path::new(&source.path).file_name()) {
        (Tool::J2eo, Some(name)) => {
            let package = guide.package().into_iter().flat_map(|package| package.split('.')).map(names::display);
            package.chain([name.to_string_lossy()]).collect::<Vec<_>>().join("/")
        }
        _ => source.path.clone(),
    };
    Source { path, text: source.text.clone() }
}

pub struct Runner<'a> {
    pub tool: Tool,
    pub jar: &'a Path,
    /// For each run of the jar.
    pub time_limit: Duration,
    /// Is told how many more files are done.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl Runner<'_> {
    /// A translation for each source. The error is for what would fail on any file.
    pub fn translate(&self, sources: &[&Source]) -> Result<Vec<Translation>> {
        let size = if self.tool == Tool::J2eo { BATCH } else { 1 };
        let batches: Result<Vec<_>> = sources.par_chunks(size).map(|batch| self.batch(batch)).collect();
        Ok(batches?.into_iter().flatten().collect())
    }

    fn batch(&self, sources: &[&Source]) -> Result<Vec<Translation>> {
        let mut translations = Vec::new();
        for (&source, outcome) in sources.iter().zip(self.attempt(sources)?) {
            translations.push(match outcome {
                Ok(text) => self.read(&text),
                // One file can take the whole run down, so each gets a run of its own.
                Err(_) if sources.len() > 1 => {
                    translations.extend(self.batch(&[source])?);
                    continue;
                }
                Err(cause) => self.failed(&cause),
            });
            (self.progress)(1);
        }
        Ok(translations)
    }

    /// Runs the jar once. Gives each file's EO, or the reason why there is none.
    fn attempt(&self, sources: &[&Source]) -> Result<Vec<Result<String, String>>> {
        let scratch = Scratch::new()?;
        let (input, output) = (scratch.path().join("in"), scratch.path().join("out"));
        let paths: Vec<PathBuf> = sources.iter().map(|source| self.relative_path(source)).collect();
        if (1..paths.len()).any(|index| paths[..index].contains(&paths[index])) {
            return Ok(vec![Err("was given two files of one name".to_owned()); paths.len()]);
        }
        for (source, path) in sources.iter().zip(&paths) {
            let copy = input.join(path);
            let write =
                || fs::create_dir_all(copy.parent().unwrap_or(&input)).and_then(|()| fs::write(&copy, &source.text));
            uninterrupted(write).with_context(|| format!("cannot write {}", copy.display()))?;
        }

        let mut command = Command::new("java");
        command.arg("-jar").arg(self.jar).current_dir(scratch.path());
        let results = match self.tool {
            Tool::J2eo => {
                command.arg("-o").arg(&output).arg(&input);
                &output
            }
            // Its `-o` names a file in some versions and a folder in others. All write beside the input without it.
            Tool::Py2eo => {
                command.arg(input.join(&paths[0]));
                &input
            }
        };
        Ok(match process::run(command, self.time_limit) {
            Ok(printed) => {
                let read = |path: &PathBuf| read_eo(&results.join(path).with_extension("eo"));
                paths
                    .iter()
                    .map(|path| read(path).unwrap_or_else(|| Err(format!("wrote no translation{printed}"))))
                    .collect()
            }
            Err(Failure::Missing) => bail!(
                "{} needs a JVM, and there is no `java` on the PATH\ninstall one, or pass --translator builtin",
                self.tool
            ),
            Err(failure @ Failure::Broken(_)) => bail!("`java` {failure}"),
            Err(failure @ Failure::TimedOut(_)) => {
                vec![Err(format!("{failure}; --translator-timeout raises it")); paths.len()]
            }
            Err(failure) => vec![Err(failure.to_string()); paths.len()],
        })
    }

    /// The source's path, kept inside the scratch folder and given the extension that the tool looks for.
    fn relative_path(&self, source: &Source) -> PathBuf {
        let parts = Path::new(&source.path).components().filter(|part| matches!(part, Component::Normal(_)));
        parts.collect::<PathBuf>().with_extension(if self.tool == Tool::J2eo { "java" } else { "py" })
    }

    fn read(&self, text: &str) -> Translation {
        if text.contains(J2EO_FAILURE) {
            return self.failed("could not translate it");
        }
        let translation = polystat_eo::parse(text, Dialect::Classic);
        match translation.problems.iter().find(|problem| problem.severity == Severity::Error) {
            Some(problem) => self.failed(&format!(
                "wrote invalid EO, at line {} of its output: {}",
                problem.span.start.line, problem.message
            )),
            None => translation,
        }
    }

    fn failed(&self, cause: &str) -> Translation {
        Translation::failed(Problem::error(Span::NONE, format!("{} {cause}", self.tool)))
    }
}

/// Nothing if the file is not there.
fn read_eo(path: &Path) -> Option<Result<String, String>> {
    let mut bytes = Vec::new();
    Some(match File::open(path).ok()?.take(MAX_EO_BYTES + 1).read_to_end(&mut bytes) {
        Ok(size) if size as u64 > MAX_EO_BYTES => Err(format!("wrote more than {} MiB of EO", MAX_EO_BYTES >> 20)),
        Ok(_) => Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n")),
        Err(error) => Err(format!("wrote a file that cannot be read: {error}")),
    })
}
