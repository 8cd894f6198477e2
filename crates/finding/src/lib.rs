//! What the rules hand to the reports: plain data, with no knowledge of either side.

mod reproducer;
mod scene;

use polystat_eo::{FileId, Problem, Span};
use serde::{Deserialize, Serialize};

pub use reproducer::{Outcome, Reproducer, Test, Trial};
pub use scene::{Contrast, Mark, Scene, Symptom};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Level {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Confidence {
    Low,
    Medium,
    High,
}

/// Why a finding is worth telling, from the least telling on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Ground {
    /// It takes an argument, or an order of calls, that nothing in the program uses or expects.
    Possible,
    /// The author refuses the value.
    Deliberate,
    /// No call is seen, but the code, its documentation or a protocol treats the value as ordinary.
    Expected,
    /// Calls in the program supply the values.
    Demonstrated,
    /// The code fails whenever it is reached, or can never return.
    Certain,
}

impl Ground {
    pub fn name(self) -> &'static str {
        match self {
            Self::Possible => "possible",
            Self::Deliberate => "deliberate",
            Self::Expected => "expected",
            Self::Demonstrated => "demonstrated",
            Self::Certain => "certain",
        }
    }

    /// The level that it earns in a rule that goes up to `highest`.
    pub fn level(self, highest: Level) -> Level {
        match self {
            Self::Possible | Self::Deliberate => Level::Note,
            Self::Expected => Level::Warning.min(highest),
            Self::Demonstrated | Self::Certain => highest,
        }
    }
}

/// Everything that is said about a rule, wherever it is shown.
#[derive(Debug)]
pub struct RuleText {
    pub id: &'static str,
    /// The name that polystat-cli used.
    pub alias: Option<&'static str>,
    /// The highest that its findings can earn.
    pub level: Level,
    /// One line.
    pub summary: &'static str,
    /// What the rule reports, in at most 1,024 characters.
    pub description: &'static str,
    /// Why it matters and how to mend it.
    pub advice: &'static str,
    /// What the rule does not see.
    pub limits: &'static str,
    /// Whether one method can have several findings that only their code tells apart.
    pub is_at_expression: bool,
    /// The weaknesses that it finds, by their numbers in MITRE's CWE.
    pub cwes: &'static [u32],
    /// The command for the language of the examples: `java` or `python`.
    pub language: &'static str,
    /// A program that the rule reports.
    pub faulty: &'static str,
    /// The same program, mended.
    pub fixed: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// One step on the way to a failure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub location: Location,
    pub message: String,
}

/// A value under which the failure happens.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    /// As the user would write it: `y`, `this.count`, `items.length`.
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    /// The [`RuleText::id`] of its rule.
    pub rule: String,
    pub level: Level,
    pub ground: Ground,
    /// The name of the row of the table of grounds that the finding falls under.
    pub row: String,
    pub confidence: Confidence,
    pub location: Location,
    /// The method around the location, with its package and class: `com.acme.Tray.gaps`.
    pub method: String,
    /// The whole declarations around the location, innermost first: the method, then its classes.
    pub scopes: Vec<Span>,
    /// What is wrong, witness included, in the user's own names.
    pub message: String,
    /// A few words to put under the location.
    pub label: String,
    /// What to do about it.
    pub help: String,
    /// The steps in the order in which they run. They lie in input files, never in a model.
    pub trace: Vec<Step>,
    pub witness: Vec<Binding>,
    /// The methods of a reported cycle, qualified as [`method`](Self::method) is, in calling order.
    pub cycle: Vec<String>,
    /// Names the cause by its classes and members, so it holds no path, line or column.
    /// Findings that share a rule and an identity differ only in their order.
    pub identity: String,
    pub cwe: Option<u32>,
    /// Absent where no exception would show the finding.
    pub scene: Option<Scene>,
    /// Absent unless tests were asked for.
    pub reproducer: Option<Reproducer>,
}

/// Something that kept a part of a file from being analyzed in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    pub file: FileId,
    pub problem: Problem,
}

impl Notice {
    /// How the message ends for a method whose analysis was cut short.
    pub const OUT_OF_BUDGET: &str = "a budget ran out";

    pub fn is_out_of_budget(&self) -> bool {
        self.problem.message.ends_with(Self::OUT_OF_BUDGET)
    }
}

/// A named count that describes a run, such as the queries that reached the solver.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistic {
    pub name: String,
    pub count: u64,
}

/// The result of running rules over a program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Analysis {
    /// Sorted by location, then by rule.
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    pub statistics: Vec<Statistic>,
    pub idle_entries: Vec<IdleEntry>,
}

/// An entry of a user's rule that matches nothing in the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IdleEntry {
    /// Which entry of which rule, in words.
    pub entry: String,
    pub nearest: Option<String>,
}
