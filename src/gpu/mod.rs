//! Vulkan: devices, memory, pipelines and command recording. All `unsafe` code lives here.
//!
//! Every object holds its device and frees itself. A [`Recorder`] holds whatever a frame uses until
//! that frame has finished, and derives the barriers from what each pass says it reads and writes.
#![allow(unsafe_code)]

mod access;
mod adapter;
mod convert;
mod descriptor;
mod device;
mod encoder;
mod host_arena;
mod instance;
mod memory;
mod owned;
mod pass;
mod pipeline;
mod query;
mod recorder;
mod rect;
mod resource;
mod transfer;
mod validation;

pub use adapter::{Capability, DeviceInfo, DeviceKind, DeviceLimits, DeviceSelector, devices};
pub use device::DeviceOptions;
pub use validation::ValidationLog;

pub(crate) use descriptor::{BindGroup, Binding};
pub(crate) use device::Device;
pub(crate) use encoder::{DynamicState, Encoder};
pub(crate) use host_arena::HostSlice;
pub(crate) use pass::{DepthUse, Load, Pass};
pub(crate) use pipeline::{Constants, FixedState, Pipeline, Pipelines, Shader, Stream, VertexLayout, shader};
pub(crate) use query::OcclusionQueries;
pub(crate) use recorder::Recorder;
pub(crate) use rect::Rect;
pub(crate) use resource::{Buffer, BufferUse, Image, ImageDesc, ImageUse};
