//! Runs Polystat on the real projects of `scripts/fetch-projects`, as they are or with planted defects.

mod changes;
mod findings;
mod java;
mod plant;
mod project;
mod python;
mod recall;
#[cfg(test)]
mod tests;
mod trial;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, ValueEnum};

use project::Project;

#[derive(Parser)]
enum Command {
    /// Keeps a SARIF log of each project, and prints the findings added and removed since an earlier run.
    Changes(changes::Options),
    /// Plants defects, runs them, and prints the share found of those that fail as planted.
    Recall(recall::Options),
}

#[derive(Args)]
struct Inputs {
    /// The polystat binary.
    polystat: PathBuf,
    /// The folder that scripts/fetch-projects filled.
    projects: PathBuf,
    /// Takes this project alone; repeatable.
    #[arg(long)]
    only: Vec<Project>,
}

impl Inputs {
    fn chosen(&self) -> &[Project] {
        if self.only.is_empty() { Project::value_variants() } else { &self.only }
    }
}

fn main() -> Result<ExitCode> {
    match Command::parse() {
        Command::Changes(options) => changes::run(&options).map(|()| ExitCode::SUCCESS),
        Command::Recall(options) => recall::run(&options),
    }
}
