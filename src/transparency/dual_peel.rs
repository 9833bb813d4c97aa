//! `dual-peel`: see `shaders/dual_peel.glsl`.

use super::Technique;
use super::shared::{KEEP_LEAST, Layers, NO_DEPTH, Peeler, Rounds};
use crate::error::Result;
use crate::gpu::{Binding, Image, Load, Pass, Query, shader_for};
use crate::render::{DrawList, Program, Translucent};
use ash::vk::Format;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct DualPeel(Rounds);

struct BothEnds {
    program: Program,
    ends: [Arc<Image>; 2],
    near_layer: Layers,
    front: Layers,
    back: Layers,
}

impl Technique for DualPeel {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let near_layer = Layers::new(stage, ["dual-peel: near layer", "dual-peel: near layer's tint"])?;
        let front = Layers::new(stage, ["dual-peel: front", "dual-peel: front's tint"])?;
        let back = Layers::new(stage, ["dual-peel: back", "dual-peel: back's tint"])?;
        let ends = [
            stage.image("dual-peel: even ends", Format::R32G32_SFLOAT)?,
            stage.image("dual-peel: odd ends", Format::R32G32_SFLOAT)?,
        ];
        let shader = match stage.has_colored_transmission() {
            true => shader_for!(stage.samples(), "dual_peel_tinted"),
            false => shader_for!(stage.samples(), "dual_peel"),
        };
        let program = back.layering(near_layer.layering(Program::new(shader, &[]).blending(KEEP_LEAST)));
        let everything = Pass::new("clear").color(&ends[1], Load::Clear([-NO_DEPTH; 4]));
        stage.render(front.attached(everything, Load::ZERO), |_| Ok(()))?;

        let peeling = BothEnds { program, ends, near_layer, front, back };
        self.0.run(stage, &peeling, 2)?;
        peeling.front.merge(stage, &peeling.back, None)?;
        peeling.front.lay_over_frame(stage)
    }
}

impl Peeler for BothEnds {
    fn round(
        &self,
        stage: &mut Translucent,
        list: &DrawList,
        number: u32,
        query: Option<Query>,
    ) -> Result<()> {
        let (next, current) = (&self.ends[number as usize % 2], &self.ends[1 - number as usize % 2]);
        let bindings = [Binding::fetched(current)];
        let pass = Pass::new("peel both ends").bind(&bindings).color(next, Load::Clear([NO_DEPTH; 4]));
        let pass = self.back.attached(
            self.near_layer.attached(pass, Load::ZERO),
            if number == 0 { Load::ZERO } else { Load::Keep },
        );
        stage.draw(pass, list, &self.program)?;
        query.map_or(Ok(()), |query| self.front.merge(stage, &self.near_layer, Some((current, query))))
    }

    fn probe(&self, stage: &mut Translucent, number: u32, query: Query) -> Result<()> {
        self.front.probe(stage, &self.ends[number as usize % 2], query)
    }
}
