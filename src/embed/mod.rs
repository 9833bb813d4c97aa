//! Drawing into a host engine's command buffer, over its own colour and depth images.
//!
//! 1. Enable what [`HostDevice::requirements`] lists, and make an [`Embedded`] for the device.
//! 2. In each frame, after the opaque passes, draw what is translucent, and submit as ever. An engine that keeps
//!    its own pipelines brackets its draws with a [`TransparencyPass`]. [`Embedded::record`] draws a scene of ours.
//! 3. When that frame's fence has signalled, call `finish` for its report.
//!
//! Nothing here submits, waits, reads back in mid-frame, or destroys what is the host's.
//! `examples/own_pipelines.rs` and `examples/embed.rs` are whole hosts.
//!
//! ```no_run
//! # use pellucid::{Settings, ash, ash::vk, embed::*, scene::Scene};
//! # unsafe fn frame(host: HostDevice, device: &ash::Device, commands: vk::CommandBuffer, target: HostTarget, glass: Scene)
//! # -> pellucid::Result<()> { unsafe {
//! let mut embedded = Embedded::new(&host, device)?;
//! let ticket = embedded.record(commands, &target, &glass, &Settings::default(), &[])?;
//! // The host submits `commands`, and in time waits for them.
//! let report = embedded.finish(ticket)?;
//! assert!(report.exact, "{:?}", report.notes);
//! # Ok(()) } }
//! ```
#![allow(unsafe_code)]

mod device;
mod draw;
mod embedded;
mod frame;
mod geometry;
mod in_flight;
mod pass;
mod pipeline_builder;
mod projection;
mod target;

pub use crate::shaders::{CustomShading, ShaderVariant};
pub use device::{HostDevice, Requirements};
pub use draw::{HostDraw, placeholder};
pub use embedded::Embedded;
pub use geometry::{HostAttribute, HostGeometry};
pub use in_flight::Ticket;
pub use pass::{
    GLSL_INCLUDE, HLSL_INCLUDE, PassDesc, PassReport, PassView, PipelineState, RenderPassKind, Round,
    TransparencyPass,
};
pub use pipeline_builder::PipelineBuilder;
pub use target::{HostCamera, HostImage, HostTarget};
