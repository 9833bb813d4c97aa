//! The built-in shaders and their interface, and users' GLSL built into them.

mod built_in;
mod custom_shading;
mod fullscreen;
#[rustfmt::skip]
mod generated;
mod interface;
mod names;
mod source;

pub use custom_shading::CustomShading;
pub use source::{ShaderVariant, shader_source};

pub(crate) use built_in::BuiltIn;
pub(crate) use fullscreen::{draw_fullscreen, fullscreen_pipeline};
pub(crate) use generated::*;
pub(crate) use interface::check_surface_shader;
