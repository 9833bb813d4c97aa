//! The attachments of a frame.

use crate::gpu::{Constants, Device, Image, Viewport};
use crate::shaders::common;
use crate::state::ColorMask;

pub(crate) struct RenderTarget {
    /// Each with the channels that it has.
    pub colors: Vec<(Image, ColorMask)>,
    pub depth: Image,
    /// Where the mean of the first colour attachment's samples goes, unless a host resolves them.
    pub resolved: Option<Image>,
    pub viewport: Viewport,
    /// Whether the frame starts by clearing them, rather than from what a host has drawn.
    pub clears: bool,
}

impl RenderTarget {
    pub fn samples(&self) -> u32 {
        self.depth.desc().samples
    }

    /// The first colour attachment, which is the one that translucent draws reach.
    pub fn color(&self) -> &Image {
        &self.colors[0].0
    }

    /// What `common.glsl` tells every shader about its pass.
    pub fn constants(&self, device: &Device) -> Constants {
        Constants::new()
            .with(common::SAMPLES, self.samples())
            .with(common::REVERSED_DEPTH, self.viewport.reversed_depth)
            .with(common::ONE_DEPTH_PER_PIXEL, device.workarounds().one_depth_per_pixel)
            .with(common::DRAWS_PAST_SCISSOR, device.workarounds().draws_past_scissor)
    }
}
