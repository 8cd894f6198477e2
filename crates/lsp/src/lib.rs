//! The language server: a thin shell over the driver's sessions.
//!
//! One thread talks to the editor and never waits for an analysis. Another, the `worker`, analyzes.

mod assist;
mod client;
mod diagnostics;
mod server;
mod shift;
mod text;
mod worker;
mod workspace;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Context, Result};
use lsp_server::Connection;
use polystat_driver::terminal;
use polystat_finding::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The editor asked for a shutdown first.
    Orderly,
    Abrupt,
}

/// Serves one editor on standard input and output. `config` is an absolute path.
pub fn serve(config: Option<PathBuf>) -> Result<Ending> {
    if io::stdin().is_terminal() {
        terminal::say(Level::Note, "this is a server for an editor to start; `polystat check` reports in a terminal");
    }
    let (connection, threads) = Connection::stdio();
    let ending = match client::greet(&connection)? {
        Some((client, workspace)) => server::run(&connection, client, workspace, config),
        None => Ending::Abrupt,
    };
    drop(connection);
    threads.join().context("cannot talk to the editor in the Language Server Protocol")?;
    Ok(ending)
}
