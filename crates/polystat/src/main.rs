//! The `polystat` command.

mod allocator;
mod cli;
mod commands;
mod convert;
mod evaluate;
mod flags;
mod graph;
mod lsp;
mod phi;
mod scan;

use std::process::ExitCode;

use polystat_driver::{runtime, terminal};
use polystat_finding::Level;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Completed = 0,
    /// `check` found something, `--fail-on` was met, or a source, a program, a test or a rewriting failed.
    Failed = 1,
    /// Wrong usage, missing input, no file analyzed, or output that could not be written.
    Broken = 2,
}

fn main() -> ExitCode {
    runtime::install_handlers();
    let outcome = runtime::contain(cli::run).unwrap_or_else(|panic| Err(anyhow::anyhow!(panic)));
    let status = outcome.unwrap_or_else(|error| {
        terminal::say(Level::Error, &format!("{error:#}"));
        Status::Broken
    });
    ExitCode::from(status as u8)
}
