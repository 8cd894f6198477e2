//! `polystat lsp`.

use std::path::PathBuf;

use anyhow::Result;
use polystat_lsp::Ending;

use crate::Status;

#[derive(clap::Args)]
pub struct Request {
    /// The config file [default: the one that check finds from the editor's folder]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub fn run(request: Request) -> Result<Status> {
    Ok(match polystat_lsp::serve(request.config.map(std::path::absolute).transpose()?)? {
        Ending::Orderly => Status::Completed,
        Ending::Abrupt => Status::Failed,
    })
}
