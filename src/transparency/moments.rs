//! `moments`: see `shaders/moments.glsl`.

use super::Technique;
use super::shared::{Average, Averaging};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Load, Pass, shader_for};
use crate::render::{Numbering, Program, Translucent};
use crate::state::BlendState;
use ash::vk::Format;

#[derive(Default)]
pub(super) struct Moments;

impl Technique for Moments {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        stage.require(Capability::Float32Blend)?;
        let (has_six, samples, averaging) =
            (stage.job.settings.moments == 6, stage.samples(), Averaging::new(stage));
        let list = stage.list(Numbering::Unnumbered)?;
        let first_four = stage.image("moments: first four", Format::R32G32B32A32_SFLOAT)?;
        let rest = stage.image(
            "moments: total and last two",
            if has_six { Format::R32G32B32A32_SFLOAT } else { Format::R32_SFLOAT },
        )?;
        let gather = Program::new(shader_for!(samples, "moments_gather"), &[])
            .blending(BlendState::PLUS)
            .blending(BlendState::PLUS);
        stage.draw(
            Pass::new("gather moments")
                .uniform(&averaging)
                .color(&first_four, Load::ZERO)
                .color(&rest, Load::ZERO),
            &list,
            &gather,
        )?;

        let (average, bindings) = (Average::new(stage)?, [&first_four, &rest].map(Binding::fetched));
        let pass = Pass::new("weigh").uniform(&averaging).bind(&bindings);
        average.add(stage, pass, &list, shader_for!(samples, "moments_weigh"), [has_six.into(), 0])?;
        average.lay_over_frame(stage, false)
    }
}
