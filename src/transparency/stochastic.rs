//! `stochastic`: see `shaders/stochastic.glsl`.

use super::Technique;
use super::shared::{Average, Averaging, KEEP_LEAST, NO_DEPTH};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Load, Pass, shader_for};
use crate::render::{Numbering, Program, Translucent};
use ash::vk::Format;

#[derive(Default)]
pub(super) struct Stochastic;

impl Technique for Stochastic {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        stage.require(Capability::Float32Blend)?;
        let (list, averaging) = (stage.list(Numbering::Unnumbered)?, Averaging::new(stage));
        let slots = [
            stage.image("stochastic: first slots", Format::R32G32B32A32_SFLOAT)?,
            stage.image("stochastic: last slots", Format::R32G32B32A32_SFLOAT)?,
        ];
        let scatter = Program::new(shader_for!(stage.samples(), "stochastic_scatter"), &[])
            .blending(KEEP_LEAST)
            .blending(KEEP_LEAST);
        let pass = slots.iter().fold(Pass::new("scatter").uniform(&averaging), |pass, image| {
            pass.color(image, Load::Clear([NO_DEPTH; 4]))
        });
        stage.draw(pass, &list, &scatter)?;

        let (average, weigh) = (Average::new(stage)?, shader_for!(stage.samples(), "stochastic_weigh"));
        average.add(
            stage,
            Pass::new("weigh").uniform(&averaging).bind(&slots.each_ref().map(Binding::fetched)),
            &list,
            weigh,
            [0; 2],
        )?;
        average.lay_over_frame(stage, stage.job.view.sample.is_some())
    }
}
