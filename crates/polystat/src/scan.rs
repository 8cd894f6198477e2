//! `polystat scan`.

#[derive(clap::Args)]
pub struct Request {}

pub fn run(_: Request) -> anyhow::Result<crate::Status> {
    anyhow::bail!("this command is not built yet")
}
