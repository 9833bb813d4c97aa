//! `pellucid view`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args, _: &crate::context::Context) -> anyhow::Result<()> {
    anyhow::bail!("this command is not built yet")
}
