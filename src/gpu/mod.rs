//! The low-level API: buffers, images, passes and pipelines on Vulkan, with derived barriers and timing.
//!
//! A [`Pass`] names what it reads and writes, and gets its barriers, its debug label and its timestamps
//! from that. Commands run in the order of recording. Every object frees itself, but not before the
//! commands that use it have finished.
//!
//! Only [`Shader::from_spirv`] is `unsafe`, since what a shader does cannot be checked. Other misuse fails
//! with [`InvalidUsage`](crate::Error::InvalidUsage) or [`Unsupported`](crate::Error::Unsupported) before
//! it reaches the driver.
//!
//! ```
//! use pellucid::ash::vk::Format;
//! use pellucid::gpu::{Device, DeviceOptions, Image, ImageDesc, Load, Pass, Queue};
//!
//! let device = Device::open(&DeviceOptions::new())?;
//! let image = Image::new(&device, "picture", ImageDesc::new([1, 1], Format::R8G8B8A8_UNORM))?;
//! let pixels = Queue::new(&device)?.run(|recorder| {
//!     recorder.render(&Pass::new("clear").color(&image, Load::Clear([1.0, 0.0, 0.0, 1.0])), |_| Ok(()))?;
//!     recorder.download_image(&image)
//! })?;
//! assert_eq!(pixels.bytes()?, [255, 0, 0, 255]);
//! # Ok::<(), pellucid::Error>(())
//! ```
//!
//! `examples/raw_pipeline.rs` is a whole program. The examples on this module's other pages share a
//! `device`, its `queue`, a 4x4 RGBA `image`, a `pipeline` of a `vertex` and a `fragment` shader that
//! fills triangles with a pushed colour, and a `triangle` whose `corners` cover the image.
#![allow(unsafe_code)]

mod command;
mod device;
mod device_info;
mod driver;
mod format;
mod pipeline;
#[cfg(feature = "window")]
pub(crate) mod present;
mod rect;
mod resource;
mod workarounds;

pub use command::{
    Binding, DepthUse, Load, OcclusionQuery, Pass, PassTime, PipelineStatistics, Profile, Queue, Readback,
    Recorder, RenderEncoder,
};
pub use device::Device;
pub use device_info::{Capability, DeviceInfo, DeviceKind, DeviceLimits, DeviceSelector};
pub use driver::{
    Allocation, DeviceOptions, MemoryAllocator, MemoryRequest, MemoryUse, Probe, ValidationLog, devices,
};
pub use pipeline::{Constants, GraphicsPipeline, Shader, VertexLayout};
pub use rect::Rect;
pub use resource::{Buffer, BufferUse, Image, ImageDesc};
pub(crate) use workarounds::{Workarounds, interpolates_unsnapped};

pub(crate) use command::{
    BindGroup, HostRendering, Indirect, OpenHostPass, SampledImage, Submission, Viewport, check_bindings,
    check_set,
};
pub(crate) use driver::Adapter;
pub(crate) use format::depth_format;
pub(crate) use pipeline::{HostShader, ShaderStage, blend_attachment};
pub(crate) use resource::{BufferRange, ResourcePool};
