//! Vulkan: devices, memory, pipelines and command recording. All `unsafe` code lives here.
//!
//! Every object holds its device and frees itself. A recorder holds whatever a frame uses until
//! that frame has finished, and derives the barriers from what each pass says it reads and writes.
#![allow(unsafe_code)]

mod access;
mod adapter;
mod buffer;
mod convert;
mod descriptor;
mod device;
mod device_info;
mod encoder;
mod geometry;
mod host_arena;
pub(crate) mod hosted;
mod image;
mod instance;
mod memory;
mod owned;
mod pacing;
mod pass;
mod pipeline;
mod pipeline_cache;
mod pipelines;
mod probe;
mod profile;
mod query;
mod recorder;
mod rect;
mod specialize;
#[cfg(feature = "window")]
pub(crate) mod swapchain;
mod tracker;
mod transfer;
mod validation;

pub use adapter::devices;
pub use device::DeviceOptions;
pub use device_info::{Capability, DeviceInfo, DeviceKind, DeviceLimits, DeviceSelector};
pub use memory::{Allocation, MemoryAllocator, MemoryRequest, MemoryUse};
pub use probe::Probe;
pub use profile::{PassTime, PipelineStatistics, Profile};
pub use validation::ValidationLog;

pub(crate) use buffer::{Buffer, BufferUse};
pub(crate) use descriptor::{BindGroup, Binding};
pub(crate) use device::Device;
pub(crate) use encoder::{DynamicState, Encoder};
pub(crate) use geometry::Geometry;
pub(crate) use host_arena::HostSlice;
pub(crate) use image::{Image, ImageDesc, ImageUse};
pub(crate) use pass::{DepthUse, Load, Pass, Viewport};
pub(crate) use pipeline::{
    Constants, FixedState, Pipeline, STREAMS, Shader, Stream, VertexLayout, shader, shader_for,
};
pub(crate) use pipelines::Pipelines;
pub(crate) use query::Query;
pub(crate) use recorder::Recorder;
pub(crate) use rect::Rect;
