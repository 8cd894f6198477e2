//! Compares what Polystat assumes with the tools that decide: javac, Lombok, the JVM and CPython.

mod compiled;
mod edits;
mod lombok;
mod models;
mod parser;
mod self_calls;
mod tools;

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Parser;

#[derive(Parser)]
enum Check {
    /// Parses every Java file under the folders with javac and with our parser, and compares the trees
    Parser { folders: Vec<PathBuf> },
    /// Compiles the samples with Lombok, and compares the members and their self-calls with ours
    Lombok { jar: PathBuf },
    /// Compiles the sample library, and checks that it gives the findings that its source gives
    Compiled { polystat: PathBuf },
    /// Runs a subclass of every modelled JDK class, and compares its self-calls with the model's
    JavaModels,
    /// The same for Python's classes
    PythonModels {
        #[arg(default_value = "python3")]
        python: PathBuf,
    },
}

fn main() -> Result<()> {
    let differences = match Check::parse() {
        Check::Parser { folders } => parser::compare(&folders)?,
        Check::Lombok { jar } => lombok::compare(&jar)?,
        Check::Compiled { polystat } => compiled::compare(&polystat)?,
        Check::JavaModels => models::of_java()?,
        Check::PythonModels { python } => models::of_python(&python)?,
    };
    differences.iter().for_each(|difference| println!("{difference}"));
    if !differences.is_empty() {
        bail!("{} differences", differences.len());
    }
    Ok(())
}
