//! Shaders, the state that pipelines are made from, and the cache that builds them.

mod cache;
mod check;
mod constants;
mod convert;
mod create;
mod driver_cache;
mod graphics;
mod host_shader;
mod instructions;
mod interface;
mod reflect;
mod shader;
mod specialize;
mod varyings;

pub use constants::Constants;
pub use graphics::{GraphicsPipeline, VertexLayout};
pub use shader::Shader;

pub(super) use cache::{PUSH_CONSTANT_BYTES, PipelineCache, SHADER_STAGES};
pub(crate) use convert::blend_attachment;
pub(super) use graphics::{DynamicState, PassFormats, PipelineKey};
pub(crate) use host_shader::HostShader;
pub(super) use interface::DescriptorKind;
pub(crate) use interface::ShaderStage;
