//! `dual-peel`: see `shaders/oit/exact/dual_peel.glsl`.

use super::layer_images::{DepthMask, LayerImages};
use super::rounds::{Peeler, Rounds};
use crate::draw::{DrawList, FragmentProgram};
use crate::error::Result;
use crate::gpu::{Binding, Image, Load, OcclusionQuery, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::depth_image::{CLEAR_BEFORE_NEAR, CLEAR_BEYOND_FAR, KEEP_MINIMUM};
use crate::oit::method::TransparencyMethod;
use crate::shaders::{dual_peel, entry};
use ash::vk::Format;

#[derive(Default)]
pub(in crate::oit) struct DualPeel(Rounds);

struct DualPeeler {
    program: FragmentProgram,
    /// The nearest and the farthest depth that is left.
    depths: [Image; 2],
    near_layer: LayerImages,
    front: LayerImages,
    back: LayerImages,
}

impl TransparencyMethod for DualPeel {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        let near_layer =
            LayerImages::new(context, ["dual-peel: near layer", "dual-peel: near layer's tint"])?;
        let front = LayerImages::new(context, ["dual-peel: front", "dual-peel: front's tint"])?;
        let back = LayerImages::new(context, ["dual-peel: back", "dual-peel: back's tint"])?;
        let depths = [
            context.image("dual-peel: even depths", Format::R32G32_SFLOAT)?,
            context.image("dual-peel: odd depths", Format::R32G32_SFLOAT)?,
        ];
        let shader =
            if frame.has_colored_transmission() { &entry::DUAL_PEEL_TINTED } else { &entry::DUAL_PEEL };
        let program = FragmentProgram::new(shader.for_samples(frame.samples())).with_output(KEEP_MINIMUM);
        let program = back.add_outputs(near_layer.add_outputs(program));
        let clear = Pass::new("clear").viewport(region).color(&depths[1], CLEAR_BEFORE_NEAR);
        context.recorder().render(&front.attach(clear, Load::ZERO), |_| Ok(()))?;

        let peeler = DualPeeler { program, depths, near_layer, front, back };
        self.0.record(context, region, &peeler)?;
        peeler.front.merge(context, region, &peeler.back, None)?;
        peeler.front.composite(context, region)
    }
}

impl Peeler for DualPeeler {
    const LAYERS_PER_ROUND: u32 = 2;

    fn round<'frame>(
        &self,
        context: &mut Context<'frame>,
        list: &DrawList<'frame>,
        number: u32,
        query: Option<&OcclusionQuery>,
    ) -> Result<()> {
        let [next, current] = [number, number + 1].map(|round| self.depths_found_by(round));
        let pass = Pass::new("peel both ends")
            .bind(dual_peel::LAYER_DEPTHS, Binding::fetched(current))
            .color(next, CLEAR_BEYOND_FAR);
        let pass = self.near_layer.attach(pass, Load::ZERO);
        context.draw(
            self.back.attach(pass, if number == 0 { Load::ZERO } else { Load::Keep }),
            list,
            &self.program,
        )?;
        let Some(query) = query else { return Ok(()) };
        self.front.merge(context, list.region(), &self.near_layer, Some(DepthMask { depths: current, query }))
    }

    fn sum(&self) -> &LayerImages {
        &self.front
    }

    fn depths(&self) -> &[Image; 2] {
        &self.depths
    }
}
