//! Turns a scene's draws into lists that are uploaded, culled and ready to record.

mod assets;
mod batches;
mod builder;
mod constants;
mod culling;
mod estimates;
mod frame_inputs;
mod geometry;
mod instance_list;
mod item;
mod list;
mod material_binding;
mod material_table;
mod mesh_layout;
mod mesh_pool;
mod program;
mod render_target;
mod screen_bounds;
mod uniforms;

pub use constants::Numbering;
pub use item::DrawItem;
pub use list::DrawList;
pub use program::FragmentProgram;

pub(crate) use assets::Assets;
pub(crate) use batches::can_share_material_binding;
pub(crate) use builder::DrawListBuilder;
pub(crate) use estimates::{FragmentBound, LoadEstimate};
pub(crate) use frame_inputs::{DrawOverride, FrameInputs, ShadingOverride, ShadingResource};
pub(crate) use geometry::{Geometry, VertexStream, mesh_streams};
pub(crate) use instance_list::{InstanceList, Obstacle};
pub(crate) use render_target::RenderTarget;
pub(crate) use screen_bounds::ScreenBounds;
