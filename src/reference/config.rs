//! The device limits and settings that the reference follows.

use crate::state::DepthFormat;
use std::ops::Range;

/// How the device that the reference imitates would rasterise the frame.
#[derive(Clone, Debug)]
pub(crate) struct RasterConfig {
    pub samples: u32,
    pub subpixel_bits: u32,
    /// Whether the depth buffer's depth is interpolated between the snapped vertices.
    pub snaps_depth: bool,
    pub depth_format: DepthFormat,
    pub clamps_samples: bool,
    pub finds_coplanar_faces: bool,
    /// The depth layers that are composited at each sample, from 0 for the nearest.
    pub layers: Range<u32>,
}
