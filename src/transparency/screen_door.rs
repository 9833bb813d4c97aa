//! `screen-door`: see `shaders/screen_door.glsl`.

use super::Technique;
use super::shared::{KEEP_LEAST, NO_DEPTH};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Load, Pass, shader_for};
use crate::render::{Numbering, Program, Translucent};
use crate::state::Blend;
use ash::vk::Format;

#[derive(Default)]
pub(super) struct ScreenDoor;

impl Technique for ScreenDoor {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        stage.require(Capability::Float32Blend)?;
        let (view, samples) = (stage.job.view, stage.samples());
        let pattern = [view.origin[0], view.origin[1], view.sample.unwrap_or(0)];
        let (list, nearest) =
            (stage.list(Numbering::ByDraw)?, stage.image("screen-door: nearest", Format::R32_SFLOAT)?);
        let find = Program::new(shader_for!(samples, "screen_door_nearest"), &[]).blending(KEEP_LEAST);
        stage.draw(
            Pass::new("find nearest").uniform(&pattern).color(&nearest, Load::Clear([NO_DEPTH; 4])),
            &list,
            &find,
        )?;

        let bindings = [Binding::fetched(&nearest)];
        let paint = |stage: &mut Translucent, solids: bool| {
            let program = Program::new(shader_for!(samples, "screen_door_paint"), &[solids.into()]);
            stage.draw_over_frame(Pass::new("paint").uniform(&pattern).bind(&bindings), &list, program)
        };
        paint(stage, true)?;
        if stage.draws().any(|(_, draw)| draw.state.blend != Blend::Alpha) {
            stage.note("pure light, multiply blending and glass cannot be dithered, and were blended in the order given");
            paint(stage, false)?;
        }
        Ok(())
    }
}
