//! The attachments of a frame.

use super::program::FragmentProgram;
use crate::error::Result;
use crate::gpu::{Constants, Device, Image, Load, Pass, Recorder, Rect, Viewport};
use crate::scene::PixelGrid;
use crate::shaders::{common, composite, draw_fullscreen, fullscreen_pipeline, layer};
use crate::state::{AttachmentState, BlendPart, BlendState, ColorMask};
use glam::{DVec2, UVec2};

pub(crate) struct RenderTarget {
    /// Each with the channels that it has.
    pub colors: Vec<(Image, ColorMask)>,
    pub depth: Image,
    /// Where the mean of the first colour attachment's samples goes, unless a host resolves them.
    pub resolved: Option<Image>,
    pub viewport: Viewport,
    /// Whether the frame starts by clearing them, rather than from what a host has drawn.
    pub clears: bool,
    /// Whether samples are clamped to white when they are resolved.
    pub clamps_samples: bool,
}

impl RenderTarget {
    pub fn samples(&self) -> u32 {
        self.depth.desc().samples
    }

    /// The first colour attachment, which is the one that translucent draws reach.
    pub fn color(&self) -> &Image {
        &self.colors[0].0
    }

    pub fn pixel_grid(&self, device: &Device) -> PixelGrid {
        let flip = DVec2::new(1.0, if self.viewport.flipped { -1.0 } else { 1.0 });
        let half_size = UVec2::from(self.viewport.rect.size).as_dvec2() / 2.0 * flip;
        PixelGrid { half_size, subpixel_bits: device.info().limits.subpixel_bits }
    }

    /// Composites the layers of `program`, whose shader includes `composite.glsl`, over each sample of `region`.
    pub fn composite(
        &self,
        recorder: &mut Recorder,
        pass: Pass,
        region: Rect,
        program: &FragmentProgram,
        is_colored: bool,
    ) -> Result<()> {
        let parts: &[_] = if is_colored {
            &[(layer::FILTER_PART, BlendPart::Multiply.state()), (layer::LIGHT_PART, BlendState::SRC_OVER)]
        } else {
            &[(layer::WHOLE_LAYER, BlendState::SRC_OVER)]
        };
        let (image, channels) = &self.colors[0];
        let for_part = |&(part, blend): &(u32, BlendState)| {
            let mut constants = self.constants(recorder.device()).with(composite::PART, part);
            constants.extend(&program.constants)?;
            let state = AttachmentState::new(Some(blend)).with_color_mask(*channels);
            Ok(fullscreen_pipeline(program.shader()).with_constants(constants).with_attachments([state]))
        };
        let pipelines = parts.iter().map(for_part).collect::<Result<Vec<_>>>()?;
        draw_fullscreen(recorder, self.confine(pass.color(image, Load::Keep), region), &pipelines)
    }

    /// For a pass over all of `region`. That is its viewport too, as some drivers draw past a scissor.
    pub fn confine<'a>(&self, pass: Pass<'a>, region: Rect) -> Pass<'a> {
        pass.oriented_viewport(Viewport { rect: region, ..self.viewport })
    }

    /// What `common.glsl` tells every shader about its pass.
    pub fn constants(&self, device: &Device) -> Constants {
        Constants::new()
            .with(common::SAMPLES, self.samples())
            .with(common::REVERSED_DEPTH, self.viewport.reversed_depth)
            .with(common::CLAMPS_SAMPLES, self.clamps_samples)
            .with(common::ONE_DEPTH_PER_PIXEL, device.workarounds().one_depth_per_pixel)
            .with(common::DRAWS_PAST_SCISSOR, device.workarounds().draws_past_scissor)
    }
}
