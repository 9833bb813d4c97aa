//! `peel`: see `shaders/peel.glsl`.

use super::Technique;
use super::shared::{KEEP_LEAST, LEFT_OUT, Layers, NO_DEPTH, Peeler, Rounds};
use crate::error::Result;
use crate::gpu::{Binding, Image, Load, Pass, Query, shader_for};
use crate::render::{DrawList, Program, Translucent};
use ash::vk;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Peel(Rounds);

struct Peeling {
    program: Program,
    /// Round `n` writes the one at `n % 2`.
    depths: [Arc<Image>; 2],
    layer: Layers,
    sum: Layers,
}

impl Technique for Peel {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let samples = stage.samples();
        let shader = if stage.has_colored_transmission() {
            shader_for!(samples, "peel_tinted")
        } else {
            shader_for!(samples, "peel")
        };
        let layer = Layers::new(stage, ["peel: layer", "peel: layer's tint"])?;
        let peeling = Peeling {
            program: layer.layering(Program::new(shader, &[]).blending(KEEP_LEAST)),
            depths: [
                stage.image("peel: even depths", vk::Format::R32_SFLOAT)?,
                stage.image("peel: odd depths", vk::Format::R32_SFLOAT)?,
            ],
            sum: Layers::new(stage, ["peel: sum", "peel: sum's tint"])?,
            layer,
        };
        let start = Pass::new("clear").color(&peeling.depths[1], Load::Clear([-NO_DEPTH; 4]));
        stage.render(peeling.sum.attached(start, Load::ZERO), |_| Ok(()))?;
        self.0.run(stage, &peeling, 1)?;
        if stage.job.settings.layers().start > 0 {
            stage.report.exact = false;
            stage.note(LEFT_OUT);
        }
        peeling.sum.lay_over_frame(stage)
    }
}

impl Peeler for Peeling {
    fn round(
        &self,
        stage: &mut Translucent,
        list: &DrawList,
        number: u32,
        query: Option<Query>,
    ) -> Result<()> {
        let [found, peeled] = [number, number + 1].map(|at| &self.depths[at as usize % 2]);
        let bindings = [Binding::fetched(peeled)];
        let pass = Pass::new("peel").bind(&bindings).color(found, Load::Clear([NO_DEPTH; 4]));
        stage.draw(self.layer.attached(pass, Load::ZERO), list, &self.program)?;
        match query {
            Some(query) if number > stage.job.settings.layers().start => {
                self.sum.merge(stage, &self.layer, Some((peeled, query)))
            }
            Some(query) => self.sum.probe(stage, peeled, query),
            None => Ok(()),
        }
    }

    fn probe(&self, stage: &mut Translucent, number: u32, query: Query) -> Result<()> {
        self.sum.probe(stage, &self.depths[number as usize % 2], query)
    }
}
