//! The flags of `polystat phi`. Values are checked here and not by clap, since a bad one is status 1.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{Args, Subcommand};
use polystat_phi::{Bounds, Style};

const EXAMPLES: &str = "\
Examples:
  polystat phi rewrite --normalize --sweet hello.phi
  polystat phi rewrite --rule fold.yml --metrics hello.phi
  polystat phi match --pattern '[[ D> !d, !B ]]' hello.phi
  polystat xmir java --in Shape.java | polystat phi rewrite --sweet";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Request {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Fail unless this is the release of phino whose syntax and rules are followed
    #[arg(long, global = true, value_name = "VERSION", display_order = 100)]
    pub(super) pin: Option<String>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print an expression after applying rules to it
    Rewrite(Box<Rewrite>),
    /// Evaluate an expression, and print its bytes
    Dataize(Dataize),
    /// Print what the meta variables of a pattern stand for, in each match
    Match(Match),
    /// Join the formations of several files
    Merge(Merge),
    /// Count formations, applications and dispatches, as JSON
    Metrics(Metrics),
}

#[derive(Args)]
pub(super) struct Source {
    /// The file to read [default: standard input]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub format: InputFormat,
}

#[derive(Args)]
pub(super) struct InputFormat {
    /// phi, xmir or eo [default: eo for a .eo file, xmir for XML, else phi]
    #[arg(long, value_name = "FORMAT")]
    pub input: Option<String>,
}

#[derive(Args)]
pub(super) struct Rewrite {
    #[command(flatten)]
    pub source: Source,
    /// Apply the built-in rules, before any others
    #[arg(long)]
    pub normalize: bool,
    /// Apply the rule in a YAML file; repeatable
    #[arg(long = "rule", value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Rewrite only the object at this path
    #[arg(long, value_name = "Q.PATH", default_value = "Q")]
    pub locator: String,
    #[command(flatten)]
    pub limits: Limits,
    /// Fail unless this many rounds change something: N, A..B, A.. or ..B
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    pub must: Option<String>,
    /// Print the input and the result of every step
    #[arg(long)]
    pub sequence: bool,
    /// Print only the object at this path
    #[arg(long, value_name = "Q.PATH", default_value = "Q")]
    pub focus: String,
    /// Print only the object at this path, and the formations around it
    #[arg(long, value_name = "Q.PATH")]
    pub show: Vec<String>,
    /// Leave out the object at this path; repeatable
    #[arg(long, value_name = "Q.PATH")]
    pub hide: Vec<String>,
    /// Print the counts before and after, to standard error
    #[arg(long)]
    pub metrics: bool,
    /// Write the result over the input file
    #[arg(long)]
    pub in_place: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Dataize {
    #[command(flatten)]
    pub source: Source,
    /// Evaluate the object at this path
    #[arg(long, value_name = "Q.PATH", default_value = "Q")]
    pub locator: String,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub(super) struct Match {
    #[command(flatten)]
    pub source: Source,
    /// An expression with meta variables, such as '[[ x -> !e, !B ]]'
    #[arg(long, allow_hyphen_values = true)]
    pub pattern: String,
    /// A condition written as calls, such as 'not(eq(length(!B), 2))'
    #[arg(long, value_name = "CONDITION")]
    pub when: Option<String>,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Args)]
pub(super) struct Merge {
    /// The files to read
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub format: InputFormat,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub(super) struct Metrics {
    #[command(flatten)]
    pub source: Source,
    /// Also count each attribute of the formation at this path, such as a.b; empty for the outermost
    #[arg(long, value_name = "PATH")]
    pub bindings_path: Option<String>,
}

#[derive(Args)]
pub(super) struct Limits {
    /// The most steps that a rule takes in one round [default: 25]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_depth: Option<String>,
    /// The most rounds over the rules [default: 25, and 1000 in dataize]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_cycles: Option<String>,
    /// Fail on reaching either limit
    #[arg(long)]
    depth_sensitive: bool,
    /// The seed of `random-string`
    #[arg(long, value_name = "N", default_value = "0", allow_negative_numbers = true)]
    seed: String,
}

#[derive(Args)]
pub(super) struct Look {
    /// Print with sugar: literals, bare names, positional arguments
    #[arg(long)]
    sweet: bool,
    /// Print each expression on one line
    #[arg(long)]
    flat: bool,
    /// Leave out every ρ attribute and argument
    #[arg(long)]
    hide_rho: bool,
    /// The width past which lines are broken [default: 80]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    margin: Option<String>,
}

#[derive(Args)]
pub(super) struct Output {
    #[command(flatten)]
    pub look: Look,
    /// phi or xmir
    #[arg(long = "output", value_name = "FORMAT", default_value = "phi")]
    pub syntax: String,
    /// In XMIR, leave out the listing
    #[arg(long)]
    pub omit_listing: bool,
    /// In XMIR, leave out the comments that show literals
    #[arg(long)]
    pub omit_comments: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub target: Option<PathBuf>,
}

fn positive(flag: &str, text: Option<&str>, default: usize) -> Result<usize> {
    match text.map_or(Ok(default), str::parse) {
        Ok(number) if number > 0 => Ok(number),
        _ => bail!("{flag} takes a whole number above zero, not `{}`", text.unwrap_or_default()),
    }
}

impl Limits {
    pub fn bounds(&self, usual: Bounds) -> Result<Bounds> {
        let seed: i64 =
            self.seed.parse().ok().with_context(|| format!("--seed takes a number, not `{}`", self.seed))?;
        Ok(Bounds {
            max_depth: positive("--max-depth", self.max_depth.as_deref(), usual.max_depth)?,
            max_cycles: positive("--max-cycles", self.max_cycles.as_deref(), usual.max_cycles)?,
            depth_sensitive: self.depth_sensitive,
            seed: seed as u64,
            ..usual
        })
    }

    /// Whether the user has said where to stop, and so expects a result that may be unfinished.
    pub fn are_given(&self) -> bool {
        self.max_depth.is_some() || self.max_cycles.is_some()
    }
}

impl Look {
    pub fn style(&self) -> Result<Style> {
        let margin = positive("--margin", self.margin.as_deref(), Style::default().margin)?;
        Ok(Style { sweet: self.sweet, flat: self.flat, hide_rho: self.hide_rho, margin })
    }
}
