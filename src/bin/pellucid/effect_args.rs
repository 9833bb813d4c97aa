//! The options that apply a ready-made effect to a scene.

use anyhow::Result;
use pellucid::scene::Scene;

#[derive(clap::Args)]
#[command(next_help_heading = "Effects")]
pub struct EffectArgs {}

impl EffectArgs {
    pub fn apply(&self, _scene: &mut Scene) -> Result<()> {
        Ok(())
    }
}
