//! What a graphics pipeline is made from, as plain values.

use super::constants::Constants;
use super::shader::Shader;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::format::format_bytes;
use crate::state::{
    AttachmentState, CompareOp, CullMode, DepthState, PolygonOffset, StencilOp, StencilState,
};
use ash::vk;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexAttribute {
    pub location: u32,
    pub format: vk::Format,
    pub offset: u32,
}

/// How one vertex buffer is read.
///
/// ```
#[doc = gpu_example!()]
/// // Each vertex is a float that the shader ignores, and then its position.
/// let layout = VertexLayout::per_vertex(12).with_attribute(0, Format::R32G32_SFLOAT, 4);
/// let pipeline = GraphicsPipeline::new(&vertex, &fragment).with_vertex_layouts([layout]);
/// let pixels = queue.run(|recorder| {
///     let vertices = recorder.upload_vertices("triangle", &corners.map(|[x, y]| [0.0, x, y]))?;
///     let pass = Pass::new("fill").color(&image, Load::ZERO).push_constants(&[1.0_f32; 4]);
///     recorder.render(&pass, |encoder| {
///         encoder.set_pipeline(&pipeline)?;
///         encoder.set_vertex_buffer(0, &vertices)?;
///         encoder.draw(0..3, 0..1)
///     })?;
///     recorder.download_image(&image)
/// })?;
/// assert_eq!(pixels.bytes()?, [255; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexLayout {
    pub(in crate::gpu) stride: u32,
    pub(in crate::gpu) rate: vk::VertexInputRate,
    pub(in crate::gpu) attributes: Vec<VertexAttribute>,
}

impl VertexLayout {
    /// A buffer with `stride` bytes from one vertex to the next.
    pub fn per_vertex(stride: u32) -> Self {
        Self { stride, rate: vk::VertexInputRate::VERTEX, attributes: Vec::new() }
    }

    /// A buffer with `stride` bytes from one instance to the next.
    pub fn per_instance(stride: u32) -> Self {
        Self { rate: vk::VertexInputRate::INSTANCE, ..Self::per_vertex(stride) }
    }

    /// Feeds the shader's input at `location` from `offset` bytes into each element.
    #[must_use]
    pub fn with_attribute(mut self, location: u32, format: vk::Format, offset: u32) -> Self {
        self.attributes.push(VertexAttribute { location, format, offset });
        self
    }

    /// How far into its buffer a draw reads. It refuses attributes whose size is unknown or misaligned.
    pub(in crate::gpu) fn bytes_read(&self, last_vertex: u32, last_instance: u32) -> Result<u64> {
        let last = if self.rate == vk::VertexInputRate::VERTEX { last_vertex } else { last_instance };
        let mut end = 0;
        for &VertexAttribute { location, format, offset } in &self.attributes {
            let unknown = || {
                Error::Unsupported(format!(
                    "attribute {location} is {format:?}, which is not among the formats of vertices"
                ))
            };
            let bytes = format_bytes(format).ok_or_else(unknown)?;
            let alignment = bytes.min(4) as u32;
            let is_aligned = offset.is_multiple_of(alignment) && self.stride.is_multiple_of(alignment);
            ensure_usage!(
                is_aligned,
                "the offset and the stride of attribute {location} must be multiples of {alignment}"
            );
            end = end.max(u64::from(offset) + bytes);
        }
        Ok(u64::from(last) * u64::from(self.stride) + end)
    }
}

/// The state that needs a new Vulkan pipeline when it changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub vertex: Shader,
    pub fragment: Shader,
    pub constants: Constants,
    pub vertex_layouts: Arc<[VertexLayout]>,
    pub attachments: Vec<AttachmentState>,
    pub depth_compare: CompareOp,
    pub depth_write: bool,
    pub depth_offset: bool,
    pub depth_clamp: bool,
    /// The references and masks are left at their defaults, unless they are baked.
    pub stencil: StencilState,
    pub baked_stencil: bool,
    pub cull: CullMode,
    pub clockwise_front: bool,
    /// Whether the vertex shader is our own, which writes only the varyings that are read.
    pub may_remove_varyings: bool,
}

impl PipelineKey {
    /// One for each colour attachment, if the description fits the pass.
    pub(super) fn attachment_states(&self, formats: &PassFormats) -> Vec<AttachmentState> {
        if self.attachments.is_empty() {
            vec![AttachmentState::new(None); formats.colors.len()]
        } else {
            self.attachments.clone()
        }
    }
}

/// The state that changes without a new Vulkan pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DynamicState {
    /// Only its references and masks are dynamic.
    pub stencil: StencilState,
    pub blend_constant: [f32; 4],
    pub depth_offset: PolygonOffset,
}

/// Shaders and fixed-function state for drawing triangle lists.
///
/// This is a plain description. The device builds a Vulkan pipeline when a pass first uses it, and keeps
/// that for every equal description. Viewports, stencil references and masks, the blend constant and the
/// size of the depth offset are dynamic, so they never cost another.
///
/// ```
#[doc = gpu_example!()]
/// let adding = pipeline.with_attachments([AttachmentState::new(Some(BlendState::PLUS))]);
/// let pixels = queue.run(|recorder| {
///     let pass = Pass::new("add").color(&image, Load::ZERO).push_constants(&[0.2_f32; 4]);
///     recorder.render(&pass, |encoder| {
///         encoder.set_pipeline(&adding)?;
///         encoder.set_vertex_buffer(0, &triangle)?;
///         encoder.draw(0..3, 0..2)
///     })?;
///     recorder.download_image(&image)
/// })?;
/// assert_eq!(pixels.bytes()?, [102; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct GraphicsPipeline {
    pub(crate) key: PipelineKey,
    pub(in crate::gpu) dynamic: DynamicState,
}

impl GraphicsPipeline {
    /// With no vertex buffers, blending, culling, depth test or stencil test.
    pub fn new(vertex: &Shader, fragment: &Shader) -> Self {
        let key = PipelineKey {
            vertex: vertex.clone(),
            fragment: fragment.clone(),
            constants: Constants::new(),
            vertex_layouts: Arc::default(),
            attachments: Vec::new(),
            depth_compare: CompareOp::Always,
            depth_write: false,
            depth_offset: false,
            depth_clamp: false,
            stencil: StencilState::default(),
            baked_stencil: false,
            cull: CullMode::None,
            clockwise_front: false,
            may_remove_varyings: false,
        };
        let dynamic = DynamicState {
            stencil: StencilState::default(),
            blend_constant: [0.0; 4],
            depth_offset: PolygonOffset::NONE,
        };
        Self { key, dynamic }
    }

    /// Sets the specialization constants of both shaders.
    pub fn with_constants(mut self, constants: Constants) -> Self {
        self.key.constants = constants;
        self
    }

    /// Sets the layout of each vertex buffer, from slot 0 on.
    pub fn with_vertex_layouts(mut self, layouts: impl IntoIterator<Item = VertexLayout>) -> Self {
        self.key.vertex_layouts = layouts.into_iter().collect();
        self
    }

    /// Sets the blend state and colour mask of each of the pass's colour attachments. Give one for each,
    /// or none to write all of them unblended.
    pub fn with_attachments(mut self, attachments: impl IntoIterator<Item = AttachmentState>) -> Self {
        self.key.attachments = attachments.into_iter().collect();
        self
    }

    /// Sets the depth test, depth writes, the depth offset and depth clamping.
    pub fn with_depth(mut self, depth: DepthState) -> Self {
        self.key.depth_compare = depth.compare;
        self.key.depth_write = depth.write;
        self.key.depth_clamp = depth.clamp;
        self.key.depth_offset = depth.offset != PolygonOffset::NONE;
        self.dynamic.depth_offset = depth.offset;
        self
    }

    /// Sets the stencil test. A [`RenderEncoder`](crate::gpu::RenderEncoder) can change its references and
    /// masks between draws.
    pub fn with_stencil(mut self, stencil: impl Into<StencilState>) -> Self {
        self.dynamic.stencil = stencil.into();
        self.key.stencil = self.dynamic.stencil;
        for face in [&mut self.key.stencil.front, &mut self.key.stencil.back] {
            face.reference = 0;
            face.compare_mask = u8::MAX;
            face.write_mask = u8::MAX;
        }
        self
    }

    /// Sets which faces are dropped. A front face is one whose corners run counter-clockwise on screen.
    pub fn with_cull(mut self, cull: CullMode) -> Self {
        self.key.cull = cull;
        self
    }

    /// Sets the colour of the constant blend factors. Default: zeros.
    pub fn with_blend_constant(mut self, color: [f32; 4]) -> Self {
        self.dynamic.blend_constant = color;
        self
    }

    /// Builds the stencil references and masks into the Vulkan pipeline, for comparing the two ways.
    pub(crate) fn with_baked_stencil(mut self) -> Self {
        self.key.stencil = self.dynamic.stencil;
        self.key.baked_stencil = true;
        self
    }

    pub(in crate::gpu) fn writes_depth_or_stencil(&self) -> bool {
        let faces = [self.key.stencil.front, self.key.stencil.back];
        self.key.depth_write
            || faces.iter().any(|face| [face.fail, face.depth_fail, face.pass] != [StencilOp::Keep; 3])
    }
}

/// What a pipeline must know of its pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PassFormats {
    pub colors: Vec<vk::Format>,
    /// `UNDEFINED` where the pass has none. So is `stencil`.
    pub depth: vk::Format,
    pub stencil: vk::Format,
    pub samples: u32,
    pub reversed_depth: bool,
    pub mirrored: bool,
}
