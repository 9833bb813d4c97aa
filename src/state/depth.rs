//! The depth test.

use super::CompareOp;

/// The depth test. Depth runs from 0 at the near plane to 1 at the far plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthState {
    /// The comparison, with the fragment's depth on its left.
    pub compare: CompareOp,
    /// Whether a fragment that passes stores its depth. The translucent stage never does.
    pub write: bool,
    /// Added to the fragment's depth before the test.
    pub offset: PolygonOffset,
    /// Clamps depth to 0..1 instead of clipping at the near and far planes.
    pub clamp: bool,
    /// In the base stage, with `LessOrEqual`: where its faces overlap those of earlier draws in one
    /// plane, it gets the least bias that puts them on top. The importers of models set it. Default: off.
    pub order_coplanar: bool,
}

impl Default for DepthState {
    /// Less or equal, so that of two surfaces at one depth the later lies on top, as in every stage.
    fn default() -> Self {
        Self::new(CompareOp::LessOrEqual, true)
    }
}

impl DepthState {
    /// No test and no write.
    pub const OFF: Self = Self::new(CompareOp::Always, false);
    /// The usual test, without writes.
    pub const READ_ONLY: Self = Self::new(CompareOp::LessOrEqual, false);

    /// A test without offset or clamp.
    pub const fn new(compare: CompareOp, write: bool) -> Self {
        Self { compare, write, offset: PolygonOffset::NONE, clamp: false, order_coplanar: false }
    }

    setters! {
        with_offset => offset: PolygonOffset,
        with_clamp => clamp: bool,
        with_order_coplanar => order_coplanar: bool,
    }
}

/// Moves a polygon's depth by `factor × its depth slope + units × the smallest depth step`.
/// Negative values move it toward the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolygonOffset {
    /// Scales the polygon's steepest change of depth per pixel.
    pub factor: f32,
    /// Scales the smallest step that the depth format resolves.
    pub units: f32,
}

impl PolygonOffset {
    /// No offset.
    pub const NONE: Self = Self::new(0.0, 0.0);

    /// The two arguments of `glPolygonOffset`.
    pub const fn new(factor: f32, units: f32) -> Self {
        Self { factor, units }
    }
}
