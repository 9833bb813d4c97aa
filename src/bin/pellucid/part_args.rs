//! The options that make a scene and its parts see-through.

use crate::context::Usage;
use crate::parse;
use anyhow::Result;
use pellucid::scene::{PartRule, Scene};

#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Seeing through")]
pub struct PartArgs {
    /// Multiply every surface's alpha, and make it translucent and two-sided
    #[arg(long, value_name = "A", value_parser = parse::share)]
    pub opacity: Option<f32>,
    /// Make surfaces clear where they face the eye and dense at their rims. --opacity sets how clear
    #[arg(long)]
    pub xray: bool,
    /// Change the parts whose names match PATTERN, after --opacity; may be repeated. The keys are opacity=0..1,
    /// color=#rrggbb, hide and show. `pellucid parts` lists the names
    #[arg(long = "part", value_name = "PATTERN:KEY=VALUE,...", allow_hyphen_values = true)]
    pub rules: Vec<PartRule>,
}

impl PartArgs {
    /// The long names of these options.
    #[cfg(feature = "viewer")]
    pub const NAMES: &[&str] = &["opacity", "xray", "part"];

    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if self.xray {
            scene.make_xray(self.opacity);
        } else if let Some(opacity) = self.opacity {
            scene.make_translucent(opacity);
        }
        scene.apply_part_rules(&self.rules).map_err(|error| Usage(format!("--part: {error}")).into())
    }
}
