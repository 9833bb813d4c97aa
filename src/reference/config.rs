//! The device limits and settings that the reference follows.

use crate::state::DepthFormat;
use std::ops::Range;

/// How the device that the reference imitates would rasterise the frame.
#[derive(Clone, Debug)]
pub(crate) struct RasterConfig {
    pub samples: u32,
    pub subpixel_bits: u32,
    pub depth_format: DepthFormat,
    /// The depth layers that are composited at each sample, from 0 for the nearest.
    pub layers: Range<u32>,
}
