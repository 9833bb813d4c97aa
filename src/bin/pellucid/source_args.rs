//! The options that say how models are read.

use crate::built_in;
use anyhow::Result;
use pellucid::import::{self, LoadOptions};
use pellucid::scene::Scene;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading models")]
pub struct SourceArgs {}

impl SourceArgs {
    /// One scene from all of `sources`: files, or names of built-in scenes. Warnings are shown.
    pub fn load(&self, sources: &[PathBuf]) -> Result<Scene> {
        let Some(source) = sources.first() else { return Ok(built_in::default()?) };
        if let Some(scene) = source.to_str().filter(|_| !source.is_file()).and_then(built_in::named) {
            return Ok(scene?);
        }
        let loaded = import::load(source, &LoadOptions::default())?;
        loaded.warnings.iter().for_each(|warning| crate::context::warn(warning));
        Ok(loaded.scene)
    }
}
