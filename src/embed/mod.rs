//! Drawing into a host engine's command buffer, over its own colour and depth images.
//!
//! 1. Enable what [`HostDevice::requirements`] lists, and make an [`Embedded`] for the device.
//! 2. In each frame, after the opaque passes, call [`Embedded::record`], and submit as ever.
//! 3. When that frame's fence has signalled, call [`Embedded::finish`] for its report.
//!
//! Nothing here submits, waits, reads back in mid-frame, or destroys what is the host's.
//! `examples/embed.rs` is a whole host.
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
mod geometry;
mod target;

pub use crate::shaders::{CustomShading, ShaderVariant};
pub use device::{HostDevice, Requirements};
pub use draw::{HostDraw, placeholder};
pub use embedded::{Embedded, Ticket};
pub use geometry::{HostAttribute, HostGeometry};
pub use target::{HostCamera, HostImage, HostTarget};
