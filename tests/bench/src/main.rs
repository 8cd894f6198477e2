//! Times Polystat beside each baseline, and prints the ratios as a Markdown table.

mod edits;
mod measure;
mod outliers;
mod parts;
mod shapes;
mod table;

use std::path::{PathBuf, absolute};

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use parts::Bench;
use table::Table;

#[derive(Parser)]
struct Arguments {
    /// A release build of Polystat
    polystat: PathBuf,
    /// What to measure [default: all]
    parts: Vec<Part>,
    /// Where scripts/fetch-projects puts the real projects
    #[arg(long)]
    projects: PathBuf,
    /// A folder with a folder for each of many projects, to look for outliers in
    #[arg(long)]
    many: PathBuf,
    /// ParseOnly.java, which runs javac's parser on a folder
    #[arg(long)]
    parse_only: PathBuf,
    /// A folder for the baselines and the generated programs
    #[arg(long)]
    work: PathBuf,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Part {
    Jdk,
    Cache,
    Hadoop,
    Libraries,
    Django,
    Outliers,
    Small,
    Scaling,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let scratch = tempfile::tempdir()?;
    let bench = Bench {
        polystat: absolute(arguments.polystat)?,
        projects: absolute(arguments.projects)?,
        many: absolute(arguments.many)?,
        parse_only: absolute(arguments.parse_only)?,
        work: absolute(arguments.work)?,
        scratch: scratch.path().into(),
    };
    let mut table = Table::start();
    for part in if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts } {
        let measure = match part {
            Part::Jdk => Bench::jdk,
            Part::Cache => Bench::cache,
            Part::Hadoop => Bench::hadoop,
            Part::Libraries => Bench::libraries,
            Part::Django => Bench::django,
            Part::Outliers => Bench::outliers,
            Part::Small => Bench::small,
            Part::Scaling => Bench::scaling,
        };
        if let Err(error) = measure(&bench, &mut table) {
            table.unmeasured(&format!("{part:?}"), &error);
        }
    }
    ensure!(table.shortfalls == 0, "{} of the targets are not met", table.shortfalls);
    Ok(())
}
