//! `screen-door`: see `shaders/oit/approximate/screen_door.glsl`.

use crate::draw::{FragmentProgram, Numbering};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::depth_image::{CLEAR_BEYOND_FAR, KEEP_MINIMUM};
use crate::oit::method::TransparencyMethod;
use crate::shaders::entry;
use crate::shaders::screen_door::{NEAREST, PATTERN, Pattern, SOLIDS};
use crate::state::Blend;
use ash::vk::Format;

pub(in crate::oit) struct ScreenDoor;

impl TransparencyMethod for ScreenDoor {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        context.require(Capability::Float32Blend)?;
        let frame = context.frame();
        let pattern = Pattern { origin: frame.pixel_offset(), seed: frame.accumulated_sample().unwrap_or(0) };
        let list = context.draw_list(region, Numbering::ByDraw)?;
        let nearest = context.image("screen-door: nearest", Format::R32_SFLOAT)?;
        let pass = Pass::new("find nearest")
            .bind(PATTERN, Binding::uniform(&pattern))
            .color(&nearest, CLEAR_BEYOND_FAR);
        let find = FragmentProgram::new(entry::SCREEN_DOOR_NEAREST.for_samples(frame.samples()));
        context.draw(pass, &list, &find.with_output(KEEP_MINIMUM))?;

        let pass = Pass::new("paint")
            .bind(PATTERN, Binding::uniform(&pattern))
            .bind(NEAREST, Binding::fetched(&nearest));
        let paint = FragmentProgram::new(entry::SCREEN_DOOR_PAINT.for_samples(frame.samples()));
        context.blend_with(pass.clone(), &list, paint.clone().with_constant(SOLIDS, true))?;
        if frame.translucent_draws().any(|item| item.draw().state.blend != Blend::Alpha) {
            context.note("pure light, multiply blending and glass cannot be dithered, and were blended in the order given");
            context.blend_with(pass, &list, paint.with_constant(SOLIDS, false))?;
        }
        Ok(())
    }
}
