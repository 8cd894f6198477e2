//! Runs tests of Python code, with no need of pytest.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use polystat_finding::Test;
use polystat_reproduce::Modules;

use super::trial::{Bench, Subject};
use crate::library::{self, Journal};
use crate::{input, pipeline};

const HARNESS: &str = include_str!("../../harness/python/harness.py");

pub struct Interpreter {
    program: PathBuf,
    input: PathBuf,
    modules: Modules,
    libraries: Vec<PathBuf>,
    /// By its absolute path, each file's path under the input.
    sources: HashMap<PathBuf, String>,
}

impl Interpreter {
    pub fn new(subject: &Subject<'_>) -> Result<Self> {
        let given = subject.options.input.clone().unwrap_or_default();
        // Python imports from an archive as from a folder.
        let input = if input::is_archive(&given) { given } else { input::holder(&given).to_owned() };
        let (mut program, mut libraries) = (None, Vec::new());
        for path in library::expand(&subject.options.libraries, &Journal::default())? {
            let path = std::path::absolute(path)?;
            let inside = ["bin/python3", "bin/python", "Scripts/python.exe"].map(|name| path.join(name));
            match inside.into_iter().chain([path.clone()]).find(|it| it.is_file() && library::is_interpreter(it)) {
                Some(interpreter) => program = program.or(Some(interpreter)),
                None => libraries.extend(library::with_archives(path, "whl")),
            }
        }
        Ok(Self {
            program: program.unwrap_or("python3".into()),
            modules: Modules::of(subject.sources.iter().copied(), &pipeline::package_name(subject.options)),
            libraries,
            sources: subject.sources.iter().map(|&(path, _)| (input.join(path), path.to_owned())).collect(),
            input,
        })
    }
}

impl Bench for Interpreter {
    fn command(&self, _: usize, test: &Test, folder: &Path, record: &Path) -> Result<Command, String> {
        let roots = self.modules.roots(&test.sources).into_iter().map(|root| self.input.join(root));
        let inherited = std::env::var_os("PYTHONPATH").unwrap_or_default();
        let inherited = std::env::split_paths(&inherited).filter_map(|path| std::path::absolute(path).ok());
        let path = std::env::join_paths(roots.chain(self.libraries.clone()).chain(inherited));
        std::fs::write(folder.join(&test.path), &test.text).map_err(|error| format!("cannot write it: {error}"))?;
        let mut command = Command::new(&self.program);
        command.args(["-B", "-c", HARNESS, &test.path]).arg(record);
        command.env("PYTHONPATH", path.map_err(|error| error.to_string())?);
        Ok(command)
    }

    fn source_of(&self, frame: &str) -> Option<&str> {
        self.sources.get(Path::new(frame)).map(String::as_str)
    }
}
