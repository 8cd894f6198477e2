//! The test that shows a finding, and what came of running it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reproducer {
    /// The test, or why there is none.
    pub test: Result<Test, String>,
    /// Absent unless the tests were run.
    pub trial: Option<Trial>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Test {
    /// Under the output folder, with `/` between its parts.
    pub path: String,
    pub text: String,
    /// Its statements alone.
    pub excerpt: String,
    /// The simple names of the exceptions that it may fail with. None stands for any.
    pub exceptions: Vec<String>,
    /// The file that it fails in, as a path under the input, and the lines that a stack trace may name for the place.
    pub file: String,
    pub lines: RangeInclusive<u32>,
    /// No other code of the input runs above that place.
    pub is_innermost: bool,
    /// The files of the input that it uses by name.
    pub sources: Vec<String>,
    /// Nothing that is not understood decides whether it fails.
    pub is_certain: bool,
    /// A check that is not understood may refuse its values before the place.
    pub may_be_refused: bool,
    /// It first shows that a base class accepts the values.
    pub has_control: bool,
}

impl Test {
    /// What a test prints when the code refuses its values, which lets it pass.
    pub const REFUSAL: &str = "refused:";
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trial {
    pub outcome: Outcome,
    /// What happened, or why nothing did.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// It failed with the reported exception, at the reported place.
    Confirmed,
    /// It passed.
    Refuted,
    /// There is no test, or it did not get as far as the place.
    NotRun,
}

impl Outcome {
    pub const ALL: [Self; 3] = [Self::Confirmed, Self::Refuted, Self::NotRun];

    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Refuted => "refuted",
            Self::NotRun => "not run",
        }
    }
}
