//! `peel`: see `shaders/oit/exact/peel.glsl`.

use super::layer_images::{DepthMask, LayerImages};
use super::rounds::{LAYERS_LEFT_OUT, Peeler, Rounds};
use crate::draw::{DrawList, FragmentProgram};
use crate::error::Result;
use crate::gpu::{Binding, Image, Load, OcclusionQuery, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::depth_image::{CLEAR_BEFORE_NEAR, CLEAR_BEYOND_FAR, KEEP_MINIMUM};
use crate::oit::method::TransparencyMethod;
use crate::shaders::{entry, peel};
use ash::vk::Format;

#[derive(Default)]
pub(in crate::oit) struct Peel(Rounds);

struct FrontPeeler {
    program: FragmentProgram,
    depths: [Image; 2],
    layer: LayerImages,
    sum: LayerImages,
}

impl TransparencyMethod for Peel {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        let shader = if frame.has_colored_transmission() { &entry::PEEL_TINTED } else { &entry::PEEL };
        let layer = LayerImages::new(context, ["peel: layer", "peel: layer's tint"])?;
        let peeler = FrontPeeler {
            program: layer.add_outputs(
                FragmentProgram::new(shader.for_samples(frame.samples())).with_output(KEEP_MINIMUM),
            ),
            depths: [
                context.image("peel: even depths", Format::R32_SFLOAT)?,
                context.image("peel: odd depths", Format::R32_SFLOAT)?,
            ],
            sum: LayerImages::new(context, ["peel: sum", "peel: sum's tint"])?,
            layer,
        };
        let clear = Pass::new("clear").viewport(region).color(&peeler.depths[1], CLEAR_BEFORE_NEAR);
        context.recorder().render(&peeler.sum.attach(clear, Load::ZERO), |_| Ok(()))?;
        self.0.record(context, region, &peeler)?;
        if frame.settings().layers().start > 0 {
            context.note_inexact(LAYERS_LEFT_OUT);
        }
        peeler.sum.composite(context, region)
    }
}

impl Peeler for FrontPeeler {
    const LAYERS_PER_ROUND: u32 = 1;

    fn round<'frame>(
        &self,
        context: &mut Context<'frame>,
        list: &DrawList<'frame>,
        number: u32,
        query: Option<&OcclusionQuery>,
    ) -> Result<()> {
        let [next, current] = [number, number + 1].map(|round| self.depths_found_by(round));
        let pass = Pass::new("peel")
            .bind(peel::LAYER_DEPTH, Binding::fetched(current))
            .color(next, CLEAR_BEYOND_FAR);
        context.draw(self.layer.attach(pass, Load::ZERO), list, &self.program)?;
        let Some(mask) = query.map(|query| DepthMask { depths: current, query }) else { return Ok(()) };
        if number > context.frame().settings().layers().start {
            self.sum.merge(context, list.region(), &self.layer, Some(mask))
        } else {
            self.sum.query(context, list.region(), mask)
        }
    }

    fn sum(&self) -> &LayerImages {
        &self.sum
    }

    fn depths(&self) -> &[Image; 2] {
        &self.depths
    }
}
