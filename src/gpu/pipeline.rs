//! What a pipeline is made from, as plain values.

use crate::state::{
    AttachmentState, BlendState, CompareOp, CullMode, DrawState, PolygonOffset, StencilState,
};
use ash::vk;
use std::hash::{Hash, Hasher};

/// One more than every device has: only `dual-peel` with coloured transmission needs it.
pub(super) const MAX_ATTACHMENTS: usize = 5;
/// What every device has.
pub(super) const PUSH_CONSTANT_BYTES: u32 = 128;
/// The specialization constants that a pass sets for its shaders.
pub(super) const ONE_DEPTH_A_PIXEL: usize = 3;
pub(super) const SAMPLES: usize = 4;
pub(super) const REVERSED_DEPTH: usize = 5;
/// Vertex inputs that are not per instance.
pub(crate) const STREAMS: usize = 9;
pub(super) const STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);

/// Embedded SPIR-V, known by its name.
#[derive(Clone, Copy, Eq)]
pub(crate) struct Shader {
    pub name: &'static str,
    pub code: &'static [u8],
    /// The user's shading that is in it, or 0.
    pub owner: u64,
}

impl Shader {
    pub fn is_per_sample(&self) -> bool {
        self.name.ends_with("_ms")
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.owner) == (other.name, other.owner)
    }
}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name, self.owner).hash(state);
    }
}

/// The shader of this name in `shaders/spv`.
macro_rules! shader {
    ($name:expr) => {{
        static CODE: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv/", $name, ".spv"));
        $crate::gpu::Shader { name: $name, code: CODE, owner: 0 }
    }};
}
pub(crate) use shader;

/// A shader, and its twin that runs for each sample.
macro_rules! shader_for {
    ($samples:expr, $name:literal) => {
        if $samples > 1 { $crate::gpu::shader!(concat!($name, "_ms")) } else { $crate::gpu::shader!($name) }
    };
}
pub(crate) use shader_for;

/// Specialization constants, by their `constant_id`.
pub(crate) type Constants = [u32; 25];

/// A vertex buffer binding with one attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stream {
    pub format: vk::Format,
    pub stride: u32,
}

/// The streams take the first locations, and the attributes of one more binding, for instances, the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub streams: Option<[Stream; STREAMS]>,
    pub instance_stride: u32,
    /// Format and offset.
    pub instance_attributes: &'static [(vk::Format, u32)],
    /// A bit for each location between the two shaders that these constants leave unused.
    pub unused_varyings: u32,
}

/// The state that a pipeline fixes. The rest is in [`DynamicState`](super::DynamicState).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FixedState {
    pub attachments: [AttachmentState; MAX_ATTACHMENTS],
    pub depth_compare: CompareOp,
    pub depth_write: bool,
    pub(super) depth_offset: bool,
    pub(super) depth_clamp: bool,
    /// With the reference and masks left at their defaults, unless they are baked.
    pub stencil: StencilState,
    pub(super) baked_stencil: bool,
    pub cull: CullMode,
    pub clockwise_front: bool,
}

impl FixedState {
    pub fn new(state: &DrawState, baked_stencil: bool) -> Self {
        let mut stencil = state.stencil;
        for face in [&mut stencil.front, &mut stencil.back].into_iter().filter(|_| !baked_stencil) {
            (face.reference, face.compare_mask, face.write_mask) = (0, 255, 255);
        }
        Self {
            attachments: std::array::from_fn(|index| state.attachment(index)),
            depth_compare: state.depth.compare,
            depth_write: state.depth.write,
            depth_offset: state.depth.offset != PolygonOffset::NONE,
            depth_clamp: state.depth.clamp,
            stencil,
            cull: state.cull,
            clockwise_front: false,
            baked_stencil,
        }
    }

    /// The same blend state on every attachment, and no test.
    pub fn blending(blend: Option<BlendState>) -> Self {
        let state = DrawState { depth: crate::state::DepthState::OFF, ..DrawState::default() };
        Self { attachments: [AttachmentState::new(blend); MAX_ATTACHMENTS], ..Self::new(&state, false) }
    }
}

/// A graphics pipeline, less the formats and the layout, which the pass supplies.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pipeline {
    pub vertex: Shader,
    pub fragment: Shader,
    pub constants: Constants,
    pub vertices: VertexLayout,
    pub state: FixedState,
}

impl Pipeline {
    /// One triangle over the whole pass. `leading` are the first specialization constants.
    pub fn fullscreen(fragment: Shader, leading: &[u32], state: FixedState) -> Self {
        Self {
            vertex: shader!("fullscreen"),
            fragment,
            constants: constants(leading),
            vertices: VertexLayout::default(),
            state,
        }
    }
}

pub(super) fn constants(leading: &[u32]) -> Constants {
    std::array::from_fn(|id| leading.get(id).copied().unwrap_or(0))
}

/// What a pipeline must know of its pass.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Formats {
    pub colors: [vk::Format; MAX_ATTACHMENTS],
    pub color_count: usize,
    pub depth: vk::Format,
    pub stencil: vk::Format,
    pub samples: u32,
    pub reversed_depth: bool,
    pub mirrored: bool,
}
