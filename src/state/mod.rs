//! Fragment pipeline state as plain values, in Vulkan's words.

mod blend;
mod compare;
mod depth;
mod fog;
mod stencil;
mod stipple;
mod target;

pub(crate) use blend::BlendPart;
pub use blend::{AttachmentState, Blend, BlendEquation, BlendFactor, BlendOp, BlendState, ColorMask};
pub use compare::CompareOp;
pub use depth::{DepthState, PolygonOffset};
pub(crate) use fog::FogResponse;
pub use fog::{Fog, FogDistance, FogMode};
pub use stencil::{StencilFace, StencilOp, StencilState};
pub use stipple::{Stipple, StipplePattern};
pub use target::{DepthFormat, TargetFormat};

use glam::{Vec2, Vec3, Vec4};

/// The most clip planes that one draw can have.
pub const MAX_CLIP_PLANES: usize = 8;

named_enum! {
    /// Which faces are dropped. Front faces wind counter-clockwise, before any mirroring transform.
    #[derive(Default)]
    pub enum CullMode {
        /// Both sides are drawn, each lit on its own side.
        #[default]
        None = "none",
        /// Only back faces are drawn.
        Front = "front",
        /// Only front faces are drawn.
        Back = "back",
    }
}

/// Keeps the fragments whose alpha passes `alpha <compare> reference`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AlphaTest {
    /// The comparison, with the fragment's alpha on its left.
    pub compare: CompareOp,
    /// The value on its right.
    pub reference: f32,
}

impl AlphaTest {
    /// A test of `alpha <compare> reference`.
    pub const fn new(compare: CompareOp, reference: f32) -> Self {
        Self { compare, reference }
    }
}

/// A plane in the world. As a clip plane it keeps the side that its normal points to, and the faces
/// that lie in it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plane {
    /// A point on the plane.
    pub point: Vec3,
    /// Perpendicular to the plane, of any length but zero.
    pub normal: Vec3,
    /// A section's plane drops the faces that lie in it, as its cap takes their place.
    pub(crate) drops_own_faces: bool,
}

impl Plane {
    /// The plane through `point` that faces along `normal`.
    pub fn new(point: impl Into<Vec3>, normal: impl Into<Vec3>) -> Self {
        Self { point: point.into(), normal: normal.into(), drops_own_faces: false }
    }

    /// The same plane, facing the other way.
    #[must_use]
    pub fn flipped(self) -> Self {
        Self { normal: -self.normal, ..self }
    }

    /// The distance of `position` from the plane, positive on the side of the normal.
    pub fn distance(&self, position: Vec3) -> f32 {
        (position - self.point).dot(self.normal.normalize())
    }
}

/// Everything that decides whether a draw's fragments land, and how.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawState {
    /// How fragments combine with the first colour attachment. Default: no blending.
    pub blend: Blend,
    /// The colour that the `Constant*` blend factors read. Default: zero.
    pub blend_constant: Vec4,
    /// The channels of the first colour attachment that are written. Default: all.
    pub color_mask: ColorMask,
    /// State for the second and later colour attachments. One without an entry follows the first.
    pub attachments: Vec<AttachmentState>,
    /// The depth test. Default: less or equal, with writes.
    pub depth: DepthState,
    /// The stencil test. Default: always passes and keeps.
    pub stencil: StencilState,
    /// Which faces are dropped. Default: none.
    pub cull: CullMode,
    /// Drops fragments by their alpha. Default: none.
    pub alpha_test: Option<AlphaTest>,
    /// Drops fragments by their place on the screen. Default: none.
    pub stipple: Option<Stipple>,
    /// Drops fragments behind any of these, at most [`MAX_CLIP_PLANES`].
    pub clip_planes: Vec<Plane>,
    /// Whether the scene's fog applies. Default: it does.
    pub fog: bool,
    /// The width of lines and the diameter of points, in pixels. Default: 1.
    pub width: f32,
    /// Antialiasing by blending: the share of each pixel that a point, line or triangle covers
    /// multiplies its alpha, and points are round. Default: off.
    pub smooth: bool,
    /// Alpha picks the share of a pixel's samples that are drawn, and becomes 1. With multisampling
    /// and a `Greater` or `GreaterOrEqual` alpha test, it smooths the edge that the test cuts instead.
    /// For the base and overlay stages. Default: off.
    pub alpha_to_coverage: bool,
    /// Moves the draw on the screen, in pixels.
    pub(crate) screen_offset: Vec2,
    /// Whether wide lines are joined where they meet.
    pub(crate) joins_lines: bool,
    /// Whether glass is a solid whose material has the tint of the whole way through it.
    pub(crate) is_volume: bool,
}

impl Default for DrawState {
    fn default() -> Self {
        Self {
            blend: Blend::None,
            blend_constant: Vec4::ZERO,
            color_mask: ColorMask::ALL,
            attachments: Vec::new(),
            depth: DepthState::default(),
            stencil: StencilState::default(),
            cull: CullMode::None,
            alpha_test: None,
            stipple: None,
            clip_planes: Vec::new(),
            fog: true,
            width: 1.0,
            smooth: false,
            alpha_to_coverage: false,
            screen_offset: Vec2::ZERO,
            joins_lines: true,
            is_volume: false,
        }
    }
}

impl DrawState {
    /// Whether any attachment's blend state reads the second source colour.
    pub fn is_dual_source(&self) -> bool {
        (0..=self.attachments.len())
            .filter_map(|at| self.attachment(at).blend)
            .any(|blend| blend.is_dual_source())
    }

    /// The blender's state for colour attachment `index`, counted from 0.
    pub fn attachment(&self, index: usize) -> AttachmentState {
        let own = index.checked_sub(1).and_then(|extra| self.attachments.get(extra));
        own.copied().unwrap_or(AttachmentState { blend: self.blend.state(), color_mask: self.color_mask })
    }
}
