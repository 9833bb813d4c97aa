//! Transparency for a host's own pipelines.

mod demand;
mod description;
mod recording;
mod shader_check;
mod transparency_pass;
mod weighted;

pub use description::{PassDesc, PassReport, PassView, PipelineState, RenderPassKind, Round};
pub use transparency_pass::TransparencyPass;

/// The text of `pellucid.glsl`, for a build script to put where an engine's shader compiler finds it.
pub const GLSL_INCLUDE: &str = include_str!("../../../include/pellucid.glsl");
/// Likewise of `pellucid.hlsl`.
pub const HLSL_INCLUDE: &str = include_str!("../../../include/pellucid.hlsl");
