//! `stochastic`: see `shaders/oit/approximate/stochastic.glsl`.

use super::average::{Average, average_parameters, average_pass};
use crate::draw::{FragmentProgram, Numbering};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Rect};
use crate::oit::context::Context;
use crate::oit::depth_image::{CLEAR_BEYOND_FAR, KEEP_MINIMUM};
use crate::oit::method::TransparencyMethod;
use crate::shaders::{entry, stochastic};
use ash::vk::Format;

pub(in crate::oit) struct Stochastic;

impl TransparencyMethod for Stochastic {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        context.require(Capability::Float32Blend)?;
        let frame = context.frame();
        let parameters = average_parameters(frame);
        let list = context.draw_list(region, Numbering::Unnumbered)?;
        let first_slots = context.image("stochastic: first slots", Format::R32G32B32A32_SFLOAT)?;
        let last_slots = context.image("stochastic: last slots", Format::R32G32B32A32_SFLOAT)?;
        let pass = average_pass("scatter", &parameters)
            .color(&first_slots, CLEAR_BEYOND_FAR)
            .color(&last_slots, CLEAR_BEYOND_FAR);
        let scatter = FragmentProgram::new(entry::STOCHASTIC_SCATTER.for_samples(frame.samples()));
        context.draw(pass, &list, &scatter.with_output(KEEP_MINIMUM).with_output(KEEP_MINIMUM))?;

        let average = Average::new(context)?;
        let pass = average_pass("weigh", &parameters)
            .bind(stochastic::FIRST_SLOTS, Binding::fetched(&first_slots))
            .bind(stochastic::LAST_SLOTS, Binding::fetched(&last_slots));
        average.sum(
            context,
            pass,
            &list,
            FragmentProgram::new(entry::STOCHASTIC_WEIGH.for_samples(frame.samples())),
        )?;
        average.composite(context, region, frame.accumulated_sample().is_some())
    }
}
