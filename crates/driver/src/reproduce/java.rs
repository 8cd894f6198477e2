//! Compiles and runs tests of Java code, with no need of JUnit or a build.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Context, Result};
use polystat_external::process::{self, Failure, Scratch};
use polystat_finding::Test;
use rayon::prelude::*;
use regex::Regex;

use super::trial::{Bench, Subject, file_name};
use crate::library::{self, Journal};

const HARNESS: [(&str, &str); 2] = [
    ("PolystatHarness.java", include_str!("../../harness/java/PolystatHarness.java")),
    ("Test.java", include_str!("../../harness/java/Test.java")),
];
const COMPILE_LIMIT: Duration = Duration::from_secs(600);

pub struct Compiled {
    scratch: Scratch,
    jdk: Option<PathBuf>,
    /// The libraries, and the folders that hold the input's packages, for their resources.
    class_path: Vec<PathBuf>,
    /// By its place under a source root, each file's path under the input. Of namesakes, one that a test needs.
    sources: HashMap<String, String>,
    /// For each test, the folder of its classes.
    classes: Vec<Result<PathBuf, String>>,
}

/// `com/acme/Tray.java`, wherever the file lies.
fn place_by_package(path: &str, text: &str) -> String {
    static PACKAGE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\A(?:\s|//.*|/\*(?s:.*?)\*/|\u{feff})*package\s+([\w$]+(?:\.[\w$]+)*)\s*;").expect("it is valid")
    });
    let folder = PACKAGE.captures(text).map(|found| found[1].replace('.', "/") + "/").unwrap_or_default();
    folder + file_name(path)
}

fn cause_in(printed: &str) -> String {
    let Some((place, error)) = printed.lines().find_map(|line| line.split_once(": error: ")) else {
        return printed.lines().next().unwrap_or("javac failed").to_owned();
    };
    let advice = if error.contains("does not exist") { "; --library names what it needs" } else { "" };
    format!("it does not compile: {}: {error}{advice}", file_name(place))
}

fn put(path: &Path, text: &str) -> Result<()> {
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text));
    written.with_context(|| format!("cannot write {}", path.display()))
}

impl Compiled {
    pub fn new(subject: &Subject<'_>, tests: &[&Test]) -> Result<Self> {
        let (scratch, input) = (Scratch::new()?, subject.options.input.clone().unwrap_or_default());
        let needed = BTreeSet::from_iter(tests.iter().flat_map(|test| &test.sources).map(String::as_str));
        let mut files = subject.sources.clone();
        files.retain(|(path, _)| !path.ends_with("module-info.java") && !path.ends_with("package-info.java"));
        files.sort_by_key(|(path, _)| !needed.contains(path));
        let (mut sources, mut roots) = (HashMap::new(), BTreeSet::new());
        for (path, text) in files {
            let place = place_by_package(path, text);
            roots.extend(path.strip_suffix(&place).map(|root| input.join(root)));
            if let Entry::Vacant(entry) = sources.entry(place) {
                put(&scratch.path().join("source").join(entry.key()), text)?;
                entry.insert(path.to_owned());
            }
        }
        let own = HARNESS.into_iter().chain(tests.iter().map(|test| (&*test.path, &*test.text)));
        own.into_iter().try_for_each(|(path, text)| put(&scratch.path().join("tests").join(path), text))?;
        let libraries = library::expand(&subject.options.libraries, &Journal::default())?.into_iter();
        let libraries = libraries.flat_map(|path| library::with_archives(path, "jar")).map(std::path::absolute);
        let resources = roots.iter().flat_map(|root| [root.clone(), root.with_file_name("resources")]);
        let class_path = libraries.chain(resources.filter(|it| it.is_dir()).map(Ok)).collect::<Result<_, _>>()?;
        let jdk = subject.options.jdk.as_deref().map(std::path::absolute).transpose()?;
        let mut compiled = Self { scratch, jdk, class_path, sources, classes: Vec::new() };
        compiled.classes = compiled.compile_all(tests, !subject.options.libraries.is_empty());
        Ok(compiled)
    }

    /// From the source that was analyzed. Where that does not compile, the libraries may hold its classes.
    fn compile_all(&self, tests: &[&Test], has_libraries: bool) -> Vec<Result<PathBuf, String>> {
        let ways = &[("source", true), ("built", false)][..1 + usize::from(has_libraries)];
        let mut classes: Vec<Option<PathBuf>> = vec![None; tests.len()];
        // To compile a project anew for each test takes long, so they first try together, less those that are at fault.
        for &(name, from_source) in ways {
            let mut open = Vec::from_iter((0..tests.len()).filter(|&number| classes[number].is_none()));
            while !open.is_empty() {
                let count = open.len();
                match self.compile(name, &Vec::from_iter(open.iter().map(|&number| tests[number])), from_source) {
                    Ok(folder) => open.drain(..).for_each(|number| classes[number] = Some(folder.clone())),
                    Err(printed) => {
                        open.retain(|&number| !printed.contains(&format!("{}:", file_name(&tests[number].path))))
                    }
                }
                if open.len() == count {
                    break;
                }
            }
        }
        let alone = |(number, together): (usize, Option<PathBuf>)| {
            let mut result = together.ok_or_else(String::new);
            for &(name, from_source) in ways {
                result = result.or_else(|_| self.compile(&format!("{name}{number}"), &[tests[number]], from_source));
            }
            result.map_err(|printed| cause_in(&printed))
        };
        classes.into_par_iter().enumerate().map(alone).collect()
    }

    /// The folder of the classes, or else what went wrong, which may be all that the compiler printed.
    fn compile(&self, name: &str, tests: &[&Test], from_source: bool) -> Result<PathBuf, String> {
        let [classes, source, own] =
            [&format!("classes-{name}"), "source", "tests"].map(|folder| self.scratch.path().join(folder));
        fs::create_dir_all(&classes).map_err(|error| format!("cannot make a temporary folder: {error}"))?;
        let mut command = Command::new(self.program("javac"));
        command.current_dir(self.scratch.path());
        command.args(["-proc:none", "-nowarn", "-g", "-encoding", "UTF-8", "-Xprefer:source", "-d"]).arg(&classes);
        command.arg("-classpath").arg(self.joined(&classes)?);
        command.arg("-sourcepath").arg(if from_source { &source } else { &classes });
        command
            .args(HARNESS.iter().map(|it| it.0).chain(tests.iter().map(|test| &*test.path)).map(|path| own.join(path)));
        // The compiler does not find a class that is not named as its file is.
        let needed = BTreeSet::from_iter(tests.iter().flat_map(|test| &test.sources).filter(|_| from_source));
        command
            .args(self.sources.iter().filter(|(_, path)| needed.contains(path)).map(|(place, _)| source.join(place)));
        match process::run(command, COMPILE_LIMIT) {
            Ok(_) => Ok(classes),
            Err(Failure::Crashed(_, printed)) => Err(printed.0),
            Err(failure) => Err(format!("javac {failure}")),
        }
    }

    fn program(&self, name: &str) -> PathBuf {
        let own = self.jdk.as_ref().map(|home| home.join("bin"));
        let has_compiler = |bin: &PathBuf| bin.join("javac").with_extension(std::env::consts::EXE_EXTENSION).is_file();
        own.filter(has_compiler).unwrap_or_default().join(name)
    }

    fn joined(&self, classes: &Path) -> Result<OsString, String> {
        let paths = [classes].into_iter().chain(self.class_path.iter().map(PathBuf::as_path));
        std::env::join_paths(paths).map_err(|error| error.to_string())
    }
}

impl Bench for Compiled {
    fn command(&self, number: usize, test: &Test, _: &Path, record: &Path) -> Result<Command, String> {
        if let Some(hidden) = test.sources.iter().find(|&path| !self.sources.values().any(|own| own == path)) {
            return Err(format!("another file declares the class of {hidden}; run on one module with --in"));
        }
        let mut command = Command::new(self.program("java"));
        command.args(["-ea", "-XX:-OmitStackTraceInFastThrow", "-Djava.awt.headless=true", "-classpath"]);
        command.arg(self.joined(&self.classes[number].clone()?)?).arg("PolystatHarness");
        command.arg(test.path.trim_end_matches(".java").replace('/', ".")).arg(record);
        Ok(command)
    }

    fn source_of(&self, frame: &str) -> Option<&str> {
        self.sources.get(frame).map(String::as_str)
    }
}
