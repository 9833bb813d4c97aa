//! `moments`: see `shaders/oit/approximate/moments.glsl`.

use super::average::{Average, average_parameters, average_pass};
use crate::draw::{FragmentProgram, Numbering};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Load, Rect};
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;
use crate::shaders::{entry, moments};
use crate::state::BlendState;
use ash::vk::Format;

pub(in crate::oit) struct Moments;

impl TransparencyMethod for Moments {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        context.require(Capability::Float32Blend)?;
        let frame = context.frame();
        let has_six = frame.settings().moments == 6;
        let parameters = average_parameters(frame);
        let list = context.draw_list(region, Numbering::Unnumbered)?;
        let first_four = context.image("moments: first four", Format::R32G32B32A32_SFLOAT)?;
        let rest_format = if has_six { Format::R32G32B32A32_SFLOAT } else { Format::R32_SFLOAT };
        let rest = context.image("moments: total and last two", rest_format)?;
        let pass = average_pass("gather moments", &parameters)
            .color(&first_four, Load::ZERO)
            .color(&rest, Load::ZERO);
        let gather = FragmentProgram::new(entry::MOMENTS_GATHER.for_samples(frame.samples()));
        context.draw(pass, &list, &gather.with_output(BlendState::PLUS).with_output(BlendState::PLUS))?;

        let average = Average::new(context)?;
        let pass = average_pass("weigh", &parameters)
            .bind(moments::FIRST_FOUR, Binding::fetched(&first_four))
            .bind(moments::TOTAL_AND_LAST_TWO, Binding::fetched(&rest));
        let weigh = FragmentProgram::new(entry::MOMENTS_WEIGH.for_samples(frame.samples()));
        average.sum(context, pass, &list, weigh.with_constant(moments::SIX_MOMENTS, has_six))?;
        average.composite(context, region, false)
    }
}
