//! Checks a user's fragment shader against what the renderer binds for a scene's draws.

use super::generated::entry;
use crate::error::{Result, ensure_usage};
use crate::gpu::{Shader, ShaderStage};

/// The descriptor sets of the frame and of the material.
const RENDERER_SETS: [u32; 2] = [1, 2];

/// Refuses a shader that would misread the frame's or the material's descriptors.
pub(crate) fn check_surface_shader(shader: &Shader) -> Result<()> {
    shader.require_stage(ShaderStage::Fragment)?;
    let ours = &entry::DIRECT_1.interface().descriptors;
    for used in shader.interface().descriptors.iter().filter(|used| RENDERER_SETS.contains(&used.set)) {
        ensure_usage!(
            ours.contains(used),
            "{} does not match this release at binding {} of set {}; compile it again from this release's sources",
            shader.name(),
            used.binding,
            used.set
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_shader_parses_and_runs_per_sample_just_where_its_name_says() {
        for shader in entry::ALL {
            let is_fragment = shader.interface().stage == ShaderStage::Fragment;
            assert_eq!(
                shader.interface().is_per_sample,
                is_fragment && shader.name.ends_with("_ms"),
                "{}",
                shader.name
            );
        }
    }

    #[test]
    fn every_built_in_fragment_shader_matches_the_renderers_sets() {
        let fragments = entry::ALL.iter().filter(|shader| shader.interface().stage == ShaderStage::Fragment);
        assert!(fragments.map(|shader| check_surface_shader(shader).unwrap()).count() > 50);
    }
}
