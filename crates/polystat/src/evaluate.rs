//! `polystat dataize` and `polystat test`.

#[derive(clap::Args)]
pub struct Dataize {}

pub fn dataize(_: Dataize) -> anyhow::Result<crate::Status> {
    anyhow::bail!("this command is not built yet")
}

#[derive(clap::Args)]
pub struct Test {}

pub fn test(_: Test) -> anyhow::Result<crate::Status> {
    anyhow::bail!("this command is not built yet")
}
