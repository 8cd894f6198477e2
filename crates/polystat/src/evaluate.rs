//! `polystat dataize` and `polystat test`, the only commands that run a program.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use polystat_driver::input::{Input, InputFile};
use polystat_driver::language::{Language, parse_eo};
use polystat_driver::options::Options;
use polystat_driver::{runtime, terminal};
use polystat_eo::{Dialect, FileId, Problem, Span, Translation};
use polystat_finding::{Level, Notice};
use polystat_interpreter::{Cause, Code, Console, Failure, Limits, Role, Unit, Value};
use polystat_report::{Report, console};
use rayon::prelude::*;

use crate::Status;
use crate::flags::word;

/// How much of what a failed test printed is shown, and how many objects a message lists.
const KEPT_OUTPUT: usize = 4096;
const LISTED_OBJECTS: usize = 10;

#[derive(Args)]
pub struct Program {
    /// A folder, a file, a jar or zip of EO or XMIR, or - [default: standard input]
    #[arg(long = "in", value_name = "PATH")]
    input: Option<PathBuf>,
    /// EO's own library, such as eo-runtime/src/main/eo [default: a small built-in one]; repeatable
    #[arg(long = "lib", value_name = "DIR")]
    libraries: Vec<PathBuf>,
    /// Leave out the files that match a .gitignore-style pattern; repeatable
    #[arg(long, value_name = "GLOB")]
    ignore: Vec<String>,
    /// Which EO the input is in [default: auto]
    #[arg(long, value_parser = word::<Dialect>())]
    dialect: Option<Dialect>,
    /// The most evaluations that may wait for one another
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::DEFAULT.depth)]
    max_depth: usize,
    /// The most evaluations in all
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::DEFAULT.steps)]
    max_steps: u64,
    /// The most memory that a program may hold, in MiB
    #[arg(long, value_name = "MIB", help_heading = "Limits", default_value_t = Limits::DEFAULT.memory >> 20)]
    max_memory: usize,
}

#[derive(Args)]
pub struct Dataize {
    /// The object to run, such as app or org.example.app
    object: String,
    /// Its arguments, as strings; write -- before one that looks like a flag
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<String>,
    #[command(flatten)]
    program: Program,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    program: Program,
}

pub fn dataize(Dataize { object, arguments, program }: Dataize) -> Result<Status> {
    let (code, _) = runtime::on_pool(None, || program.load())?;
    let mut output = Watched { inner: io::stdout().lock(), used: false, closed: false };
    let console = Console { input: &mut io::stdin().lock(), output: &mut output, errors: &mut io::stderr() };
    let Some(outcome) = code.dataize(&object, &arguments, console, program.limits()) else {
        let known: Vec<&str> = code.objects().take(LISTED_OBJECTS + 1).collect();
        let more = if known.len() > LISTED_OBJECTS { " and others" } else { "" };
        let known = known[..known.len().min(LISTED_OBJECTS)].join(", ");
        bail!(
            "there is no object `{object}` in the input, which has {}{more}",
            if known.is_empty() { "none" } else { &known }
        );
    };
    let flushed = output.flush();
    match (outcome, flushed) {
        // A reader such as `head` has seen enough.
        _ if output.closed => {}
        (Err(failure), _) if failure.cause == Cause::Console => bail!(failure.message),
        (Err(failure), _) => {
            terminal::say(Level::Error, &headline(&failure));
            let _ = io::stderr().write_all(stack(&failure).as_bytes());
            return Ok(Status::Failed);
        }
        (_, Err(error)) => bail!("cannot write to standard output: {error}"),
        (Ok(value), _) if !output.used => terminal::print(format!("{value}\n"))?,
        // What a program prints is its whole output, so its value goes beside it, unless that says nothing.
        (Ok(Value::Bool(true)), _) => {}
        (Ok(Value::Bytes(bytes)), _) if bytes == [1] => {}
        (Ok(value), _) => terminal::say(Level::Note, &format!("`{object}` gives {value}")),
    }
    Ok(Status::Completed)
}

pub fn test(Test { program }: Test) -> Result<Status> {
    runtime::on_pool(None, || {
        let (code, unread) = program.load()?;
        let complaint = |test: &polystat_interpreter::Test| {
            let mut printed = Beginning(Vec::new());
            let failure = code.check(test, &mut printed, program.limits()).err()?;
            let mut text = format!("FAILED {}: {}\n{}", test.name, headline(&failure), stack(&failure));
            text.extend(String::from_utf8_lossy(&printed.0).lines().map(|line| format!("  printed: {line}\n")));
            Some(text + "\n")
        };
        let mut complaints: Vec<String> = code.tests().par_iter().with_max_len(1).filter_map(complaint).collect();
        let passed = code.tests().len() - complaints.len();
        // Its tests did not run, which must not look like success.
        complaints.extend(unread.iter().map(|name| format!("FAILED {name}: the file cannot be read\n\n")));
        if passed + complaints.len() == 0 {
            terminal::warn("the input has no tests, which are written with `++>` or `-->`");
        }
        terminal::print(format!("{}{passed} passed, {} failed\n", complaints.concat(), complaints.len()))?;
        Ok(if complaints.is_empty() { Status::Completed } else { Status::Failed })
    })
}

fn headline(failure: &Failure) -> String {
    let advice = match failure.cause {
        Cause::Depth => "; if its recursion does end, raise --max-depth",
        Cause::Steps => "; if it does end, raise --max-steps",
        Cause::Memory => "; --max-memory raises it",
        _ => "",
    };
    format!("{}{advice}", failure.message)
}

fn stack(failure: &Failure) -> String {
    failure.stack.iter().map(|frame| format!("{frame}\n")).collect()
}

impl Program {
    fn limits(&self) -> Limits {
        Limits { depth: self.max_depth, steps: self.max_steps, memory: self.max_memory.saturating_mul(1 << 20) }
    }

    /// Shows the syntax errors, and gives the code with the names of the input's files that are not in it.
    fn load(&self) -> Result<(&'static Code, Vec<String>)> {
        let dialect = self.dialect.unwrap_or_default();
        let read = |path: Option<&Path>, ignore: &[String]| {
            let options = Options { input: path.map(Into::into), ignore: ignore.to_vec(), ..Options::default() };
            Input::of(&options, Language::Eo)
        };
        let Input { mut files, mut remarks, .. } = read(self.input.as_deref(), &self.ignore)?;
        let own = files.len();
        for library in &self.libraries {
            let mut library = read(Some(library), &[]).map_err(|error| error.context("cannot use --lib"))?;
            files.append(&mut library.files);
            remarks.append(&mut library.remarks);
        }
        let parse = |(index, file): (usize, &InputFile)| match &file.failure {
            Some(cause) => Translation::failed(Problem::error(Span::NONE, cause)),
            None if index < own => parse_eo(&file.source, dialect),
            // `auto` reads a modern file twice, and reading the library is most of a short run.
            None => (file.source.text.contains("\n+spdx ").then(|| parse_eo(&file.source, Dialect::Modern)))
                .filter(|parsed| !parsed.is_failed())
                .unwrap_or_else(|| parse_eo(&file.source, Dialect::Auto)),
        };
        let parsed: Vec<Translation> = files.par_iter().enumerate().map(parse).collect();
        let (mut units, mut broken, mut notices, mut unread) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, (mut file, parsed)) in files.into_iter().zip(parsed).enumerate() {
            if parsed.is_failed() {
                let id = FileId(broken.len() as u32);
                notices.extend(parsed.problems.into_iter().map(|problem| Notice { file: id, problem }));
                unread.extend((index < own).then(|| file.name.clone()));
                broken.push(file.take_for_report());
            } else {
                let text = parsed.program.listing().map_or(file.source.text, str::to_owned);
                let role = if index < own { Role::Input } else { Role::Library };
                units.push(Unit { name: file.name, text, program: parsed.program, role });
            }
        }
        let mut report = Report::new(broken, Vec::new(), Vec::new());
        report.remarks = remarks;
        report.add_notices(notices);
        terminal::eprint_styled(&console::Console { report: &report, verbose: false, width: None }.gaps(true));
        if unread.len() == own {
            bail!("no file of the input could be read, so there is nothing to run");
        }
        let code = runtime::keep(Code::link(units, dialect));
        code.clashes().iter().for_each(|clash| terminal::warn(&format!("{clash}; other files get the first")));
        Ok((code, unread))
    }
}

/// Notes whether a program has printed, and whether its reader has gone.
struct Watched<W> {
    inner: W,
    used: bool,
    closed: bool,
}

impl<W> Watched<W> {
    fn noted<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.used = true;
        let result = self.inner.write(bytes);
        self.noted(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.inner.flush();
        self.noted(result)
    }
}

/// Keeps the beginning of what it is given.
struct Beginning(Vec<u8>);

impl Write for Beginning {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(KEPT_OUTPUT - self.0.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
