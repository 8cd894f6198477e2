//! Why a run ended without a value, and the EO stack at that moment.

use std::fmt;

use crate::code::{Code, ExprId, Role};
use crate::heap::Ref;

/// How many frames are shown from the inner end of a long stack, and from the outer.
const INNERMOST: usize = 12;
const OUTERMOST: usize = 4;
/// The most characters that are shown of a source line.
const WIDTH: usize = 116;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The program's own failure. It alone satisfies a `-->` test, and can be caught.
    Program,
    /// An object or an atom that the interpreter was not given.
    Missing,
    Depth,
    Steps,
    Memory,
    /// The console could not be read or written.
    Console,
    /// A test ended in a value that it should not have.
    Expectation,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub cause: Cause,
    pub message: String,
    /// Innermost first, a frame for each line. The built-in library's are left out.
    pub stack: Vec<Frame>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub file: String,
    pub line: u32,
    /// The dotted name of the object that the line is in.
    pub object: String,
    pub source: String,
    /// How many frames are left out after this one.
    pub omitted: usize,
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = if self.object.is_empty() { "" } else { ", in " };
        write!(f, "  at {}:{}{within}{}", self.file, self.line, self.object)?;
        if !self.source.is_empty() {
            write!(f, "\n      {}", self.source)?;
        }
        if self.omitted > 0 {
            write!(f, "\n  ... {} more", self.omitted)?;
        }
        Ok(())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.stack.iter().try_for_each(|frame| write!(f, "\n{frame}"))
    }
}

pub(crate) type Outcome<T> = Result<T, Box<Stop>>;

/// A failure on its way out, which gathers the frames that it passes.
pub(crate) struct Stop {
    pub cause: Cause,
    pub message: String,
    pub sites: Vec<ExprId>,
    /// What classic `error` was given, or the result of a jump forward.
    pub carried: Option<Ref>,
    /// The token of the `goto` that this is a jump to.
    pub jump: Option<Ref>,
}

impl Stop {
    pub fn new(cause: Cause, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { cause, message: message.into(), sites: Vec::new(), carried: None, jump: None })
    }

    pub fn explain(self, code: &Code) -> Failure {
        let mut sites = self.sites;
        sites.retain(|&site| code.file_of(site).role != Role::BuiltIn && code[site].line > 0);
        // Of a library, only the lines where the failure is matter, and not each `if` and `seq` on the way there.
        let is_own = |site: &ExprId| code.file_of(*site).role == Role::Input;
        let outer = sites.split_off(sites.iter().position(is_own).unwrap_or(sites.len()));
        sites.extend(outer.into_iter().filter(is_own));
        sites.dedup_by_key(|site| (code[*site].file, code[*site].line));
        let own = sites.iter().position(is_own).unwrap_or(0);
        let is_shown = |place: &usize| {
            *place < OUTERMOST || (own..own + INNERMOST).contains(place) || place + OUTERMOST >= sites.len()
        };
        let shown: Vec<usize> = (0..sites.len()).filter(is_shown).collect();
        let stack = shown.iter().enumerate().map(|(index, &place)| Frame {
            omitted: shown.get(index + 1).map_or(0, |next| next - place - 1),
            ..frame(code, sites[place])
        });
        Failure { cause: self.cause, message: self.message, stack: stack.collect() }
    }
}

fn frame(code: &Code, site: ExprId) -> Frame {
    let (file, expr) = (code.file_of(site), &code[site]);
    let text = file.text.lines().nth(expr.line as usize - 1).unwrap_or_default().trim();
    let mut source: String = text.chars().take(WIDTH).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(WIDTH).is_some() {
        source.push_str("...");
    }
    let object = expr.owner.map(|form| code.path(form)).unwrap_or_default();
    Frame { file: file.name.clone(), line: expr.line, object, source, omitted: 0 }
}

/// The program's own failure.
pub(crate) fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Stop::new(Cause::Program, message))
}

pub(crate) fn missing<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Stop::new(Cause::Missing, message))
}
