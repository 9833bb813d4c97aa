//! The plain values that a [`TransparencyPass`](super::TransparencyPass) takes and gives.

use crate::settings::{DEFAULT_MEMORY_MULTIPLE, Method};
use ash::vk;
use glam::Mat4;

named_enum! {
    /// The render pass that a host's translucent draws are recorded in.
    #[derive(Default)]
    pub enum RenderPassKind {
        /// Pellucid begins it, with dynamic rendering.
        #[default]
        Dynamic = "dynamic",
        /// Pellucid begins it, as the `VkRenderPass` of [`PipelineState::render_pass`].
        Classic = "classic",
        /// The host begins and ends a pass of its own in each round, of either sort. Its pipelines write to no
        /// attachment, and it leaves the target's colour and layouts as they were. For `a-buffer` only.
        Host = "host",
    }
}

/// What is fixed for the life of a [`TransparencyPass`](super::TransparencyPass), as pipelines depend on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PassDesc {
    /// Of the colour image that the layers are composited over.
    pub color_format: vk::Format,
    /// Of the depth image that they are tested against.
    pub depth_format: vk::Format,
    /// The samples of both. Default: 1.
    pub samples: vk::SampleCountFlags,
    /// `ABuffer`, the default, or `Weighted`.
    pub method: Method,
    /// The bytes that `a-buffer` allocates for fragments. Default: 64 MiB.
    pub memory: u64,
    /// It is exact for fragments that take this many times `memory`, from 1 to 32. Default: 8.
    pub memory_multiple: u32,
    /// Default: dynamic rendering.
    pub render_pass: RenderPassKind,
    /// With multisampling, has `a-buffer` shade and store a fragment once for its pixel, and not for each sample.
    /// It needs [`Capability::PostDepthCoverage`](crate::gpu::Capability). Default: no.
    pub post_depth_coverage: bool,
}

impl PassDesc {
    /// For images of these formats, with one sample.
    pub const fn new(color_format: vk::Format, depth_format: vk::Format) -> Self {
        Self {
            color_format,
            depth_format,
            samples: vk::SampleCountFlags::TYPE_1,
            method: Method::ABuffer,
            memory: 64 << 20,
            memory_multiple: DEFAULT_MEMORY_MULTIPLE,
            render_pass: RenderPassKind::Dynamic,
            post_depth_coverage: false,
        }
    }

    setters! { exactly
        with_samples => samples: vk::SampleCountFlags,
        with_method => method: Method,
        with_memory => memory: u64,
        with_memory_multiple => memory_multiple: u32,
        with_render_pass => render_pass: RenderPassKind,
        with_post_depth_coverage => post_depth_coverage: bool,
    }
}

/// What a host's translucent pipelines must be made with. They must also test depth without writing it, and write
/// no stencil. All other state is the host's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PipelineState {
    /// For `VkPipelineRenderingCreateInfo`. `a-buffer` has none.
    pub color_formats: Vec<vk::Format>,
    /// Likewise.
    pub depth_format: vk::Format,
    /// Likewise. It is undefined if the depth format has no stencil.
    pub stencil_format: vk::Format,
    /// With [`RenderPassKind::Classic`], the render pass, whose one subpass is 0. Otherwise it is null.
    pub render_pass: vk::RenderPass,
    /// One for each colour attachment.
    pub blend_attachments: Vec<vk::PipelineColorBlendAttachmentState>,
}

/// One frame's camera, as far as Pellucid needs to know it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PassView {
    /// From view space to Vulkan's clip space.
    pub projection: Mat4,
    /// Whether the camera looks along +z. Only an orthographic projection does not show that itself. Default: no.
    pub is_left_handed: bool,
    /// The least and the greatest distance of the translucent draws along the camera's axis. A rough guess will do.
    /// It sharpens weighted averages, and speeds up deep pixels. Default: from the projection.
    pub distances: Option<[f32; 2]>,
    /// Says that this frame is unlike the last. Only a device without conditional rendering needs to know.
    /// Default: no.
    pub is_camera_cut: bool,
}

impl PassView {
    /// From the projection's columns, which `to_cols_array_2d` gives in any version of glam.
    pub fn new(projection: [[f32; 4]; 4]) -> Self {
        Self {
            projection: Mat4::from_cols_array_2d(&projection),
            is_left_handed: false,
            distances: None,
            is_camera_cut: false,
        }
    }

    setters! {
        with_left_handed => is_left_handed: bool,
        with_distances => distances: Option<[f32; 2]>,
        with_camera_cut => is_camera_cut: bool,
    }
}

/// One recording of a host's translucent draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Round {
    /// 0 for the one that `begin` opens.
    pub number: u32,
    /// To be bound at `PELLUCID_SET`. It has no dynamic offsets.
    pub descriptor_set: vk::DescriptorSet,
}

/// How a frame of a [`TransparencyPass`](super::TransparencyPass) went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassReport {
    /// Whether the picture is known to be the exact one. With `weighted` it never is.
    pub exact: bool,
    /// Why `a-buffer` fell short, if it did.
    pub notes: Vec<String>,
    /// How often the draws had work.
    pub rounds: u32,
    /// Those that `a-buffer` was given.
    pub fragments: u64,
    /// The device memory that the frame used.
    pub bytes: u64,
}
