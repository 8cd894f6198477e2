//! Runs a test in a process and a folder of its own, and holds what happens against its finding.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use indicatif::ProgressBar;
use polystat_external::process::{self, Scratch};
use polystat_finding::{Outcome, Test, Trial};
use rayon::prelude::*;

use crate::options::Options;

/// Of an exception's message.
const MOST_CHARACTERS: usize = 160;

/// The input in one language.
pub struct Subject<'a> {
    pub options: &'a Options,
    /// Each path under the input, with its text.
    pub sources: Vec<(&'a str, &'a str)>,
}

/// What runs the tests of one language.
pub trait Bench: Sync {
    /// A command that runs the test of that number and writes its record, or why there is none.
    ///
    /// The record is empty for a test that passed. Otherwise its first line has the names of the exception's class and
    /// its ancestors, its second the message, and each other one the line and the file of a frame, the innermost first.
    fn command(&self, number: usize, test: &Test, folder: &Path, record: &Path) -> Result<Command, String>;

    /// The file of the input that a frame names.
    fn source_of(&self, frame: &str) -> Option<&str>;
}

pub fn not_run(detail: String) -> Trial {
    Trial { outcome: Outcome::NotRun, detail }
}

pub fn hold_all(bench: &dyn Bench, tests: &[&Test], limit: Duration, bar: &ProgressBar) -> Vec<Trial> {
    let trial = |(number, test): (usize, &&Test)| hold(bench, number, test, limit).unwrap_or_else(not_run);
    tests.par_iter().enumerate().with_max_len(1).map(trial).inspect(|_| bar.inc(1)).collect()
}

fn hold(bench: &dyn Bench, number: usize, test: &Test, limit: Duration) -> Result<Trial, String> {
    let scratch = Scratch::new().map_err(|error| format!("{error:#}"))?;
    let record = scratch.path().join("record");
    let mut command = bench.command(number, test, scratch.path(), &record)?;
    command.current_dir(scratch.path());
    let program = Path::new(command.get_program()).file_name().unwrap_or_default().to_string_lossy().into_owned();
    let printed = process::run(command, limit).map_err(|failure| format!("{program} {failure}"))?.0;
    let record = std::fs::read(record).map_err(|_| "the code ended the process")?;
    let refusal = printed.lines().rev().find_map(|line| line.split_once(Test::REFUSAL)).map(|(_, it)| brief(it));
    Ok(judge(test, &String::from_utf8_lossy(&record), refusal, |frame| bench.source_of(frame)))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn brief(text: &str) -> String {
    text.trim().chars().take(MOST_CHARACTERS).collect()
}

fn judge<'s>(test: &Test, record: &str, refusal: Option<String>, source_of: impl Fn(&str) -> Option<&'s str>) -> Trial {
    let trial = |outcome, detail| Trial { outcome, detail };
    let mut lines = record.lines();
    let Some(classes) = lines.next() else {
        return match refusal {
            Some(refusal) if test.has_control => trial(Outcome::Refuted, format!("the base refuses too: {refusal}")),
            Some(refusal) if test.is_certain && !test.may_be_refused => {
                trial(Outcome::Refuted, format!("the code refuses the values: {refusal}"))
            }
            Some(refusal) => not_run(format!("it stopped before the place, with {refusal}")),
            None if test.is_certain => trial(Outcome::Refuted, "the test passes".to_owned()),
            None => not_run("the test passes, but code that was not understood may have led it another way".to_owned()),
        };
    };
    let (class, message) = (classes.split(' ').next().unwrap_or_default(), brief(lines.next().unwrap_or_default()));
    let frame = |line: &str| line.split_once(' ').and_then(|(line, file)| Some((source_of(file)?, line.parse().ok()?)));
    let frames: Vec<(&str, u32)> = lines.filter_map(frame).collect();
    let shown = |&(file, line): &(&str, u32)| format!(" at {}:{line}", file_name(file));
    let is_expected =
        test.exceptions.is_empty() || test.exceptions.iter().any(|it| classes.split(' ').any(|own| own == it));
    let looked_at = frames.iter().take(if test.is_innermost { 1 } else { frames.len() });
    match looked_at.filter(|_| is_expected).find(|(file, line)| *file == test.file && test.lines.contains(line)) {
        Some(frame) => trial(Outcome::Confirmed, format!("{class}{}", shown(frame))),
        None => {
            let (place, colon) =
                (frames.first().map(shown).unwrap_or_default(), if message.is_empty() { "" } else { ": " });
            not_run(format!("it stopped before the place, with {class}{place}{colon}{message}"))
        }
    }
}
