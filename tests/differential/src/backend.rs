//! What a language must provide: a way to write programs down, and a way to run them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Result, bail};

use crate::program::Program;

pub trait Backend {
    /// Polystat's command for the language.
    fn command(&self) -> &'static str;

    /// Classes are named `C0`, `C1`... and methods `m0`, `m1`... With `is_probed`, each method also reports
    /// its calls to the runner, on a line that is there anyway.
    fn write(&self, name: &str, program: &Program, is_probed: bool) -> Listing;

    /// Makes the calls, each on a new object, on the probed programs in `folder`.
    fn run(&self, folder: &Path, calls: &[Call]) -> Result<Vec<Outcome>>;
}

/// A source file.
#[derive(Default)]
pub struct Listing {
    /// Begins with a folder of the program's name.
    pub path: String,
    pub text: String,
    /// For each line, the class and the method that it lies in.
    methods: Vec<Option<(usize, usize)>>,
    pub current: Option<(usize, usize)>,
}

impl Listing {
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    pub fn line(&mut self, depth: usize, text: &str) {
        self.text.extend(["    ".repeat(depth).as_str(), text, "\n"]);
        self.methods.push(self.current);
    }

    pub fn method_at(&self, line: usize) -> Option<(usize, usize)> {
        *self.methods.get(line.checked_sub(1)?)?
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    pub program: String,
    pub class: usize,
    /// The class whose constructor gives the fields their values.
    pub state: usize,
    pub method: usize,
    pub arguments: Vec<i64>,
}

/// As a runner reads it.
impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} C{} C{} m{}", self.program, self.class, self.state, self.method)?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {argument}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Returns,
    /// At that line.
    DividesByZero(usize),
    /// By a `throw` or an assertion at that line.
    Rejects(usize),
    /// The stack overflows, and the last calls show the same arguments and fields over and over, or do not.
    Overflows {
        repeats: bool,
    },
    /// It makes too many calls to wait for.
    Undecided,
}

impl Outcome {
    /// The line of a throw, an assertion or a division that fails.
    pub fn failure(self) -> Option<usize> {
        if let Self::DividesByZero(line) | Self::Rejects(line) = self { Some(line) } else { None }
    }
}

/// As a runner prints it.
impl FromStr for Outcome {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.split_once(' ').unwrap_or((text, "")) {
            ("returns", _) => Self::Returns,
            ("divides", line) => Self::DividesByZero(line.parse()?),
            ("rejects", line) => Self::Rejects(line.parse()?),
            ("overflows", how) => Self::Overflows { repeats: how == "repeating" },
            ("undecided", _) => Self::Undecided,
            _ => bail!("the runner printed `{text}`"),
        })
    }
}
