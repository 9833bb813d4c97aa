//! A stack of layers in 32-bit floats, in which hundreds of faint ones lose nothing.

use crate::error::Result;
use crate::gpu::{Binding, Capability, FixedState, Image, Load, Pass, Pipeline, Query, shader, shader_for};
use crate::render::{Program, Translucent};
use crate::state::{BlendState, ColorMask};
use ash::vk;
use std::sync::Arc;

/// The parts of `shaders/layer_image.glsl`.
const WHOLE_LAYER: u32 = 0;
const LIGHT_BEHIND: u32 = 3;
const NO_PART: u32 = 4;

/// `S` and `1 − T`. Only a scene with coloured transmission pays for the second image.
pub(in crate::transparency) struct Layers {
    color: Arc<Image>,
    blocked: Option<Arc<Image>>,
}

impl Layers {
    pub fn new(stage: &mut Translucent, names: [&'static str; 2]) -> Result<Self> {
        stage.require(Capability::Float32Blend)?;
        let format = vk::Format::R32G32B32A32_SFLOAT;
        let blocked = stage.has_colored_transmission().then(|| stage.image(names[1], format)).transpose()?;
        Ok(Self { color: stage.image(names[0], format)?, blocked })
    }

    /// The pass with these as its next attachments.
    pub fn attached<'a>(&'a self, pass: Pass<'a>, load: Load) -> Pass<'a> {
        self.blocked.iter().fold(pass.color(&self.color, load), |pass, blocked| pass.color(blocked, load))
    }

    /// The program with the next outputs laying each fragment over these.
    pub fn layering(&self, program: Program) -> Program {
        self.blocked
            .iter()
            .fold(program.layering(ColorMask::ALL), |program, _| program.blending(BlendState::SCREEN))
    }

    /// Adds `behind` under these. With a `mask`, only where that has a depth, and its query tells
    /// whether there was any.
    pub fn merge(
        &self,
        stage: &mut Translucent,
        behind: &Self,
        mask: Option<(&Arc<Image>, Query)>,
    ) -> Result<()> {
        let Some((blocked, blocked_behind)) = self.blocked.as_ref().zip(behind.blocked.as_ref()) else {
            return transfer(
                stage,
                &self.color,
                [&behind.color; 2],
                (WHOLE_LAYER, BlendState::DST_OVER),
                mask,
            );
        };
        transfer(stage, &self.color, [&behind.color, blocked], (LIGHT_BEHIND, BlendState::PLUS), mask)?;
        transfer(stage, blocked, [blocked_behind; 2], (WHOLE_LAYER, BlendState::SCREEN), None)
    }

    /// Changes nothing, but has `query` tell whether `depths` has a depth anywhere.
    pub fn probe(&self, stage: &mut Translucent, depths: &Arc<Image>, query: Query) -> Result<()> {
        transfer(stage, &self.color, [depths; 2], (NO_PART, BlendState::DST), Some((depths, query)))
    }

    pub fn lay_over_frame(&self, stage: &mut Translucent) -> Result<()> {
        let blocked = self.blocked.as_ref().unwrap_or(&self.color);
        if stage.can_resolve() {
            let bindings = [&self.color, blocked, &stage.canvas.colors[0].0].map(Binding::fetched);
            let constants = [stage.samples(), stage.has_colored_transmission().into()];
            stage.resolve(Pass::new("composite").bind(&bindings), shader!("layer_resolve"), &constants)?;
            stage.keep_resolved();
            return Ok(());
        }
        let bindings = [&self.color, blocked, &self.color].map(Binding::fetched);
        stage.lay_over_frame(
            Pass::new("composite").bind(&bindings),
            shader_for!(stage.samples(), "layer_image"),
            &[],
        )
    }
}

fn transfer(
    stage: &mut Translucent,
    target: &Arc<Image>,
    [colors, blocked]: [&Arc<Image>; 2],
    (part, blend): (u32, BlendState),
    mask: Option<(&Arc<Image>, Query)>,
) -> Result<()> {
    let mut state = FixedState::blending(Some(blend));
    if part == NO_PART {
        state.attachments[0].color_mask = ColorMask::NONE;
    }
    let pipeline = Pipeline::fullscreen(
        shader_for!(stage.samples(), "layer_image"),
        &[part, mask.is_some().into()],
        state,
    );
    let bindings = [colors, blocked, mask.map_or(colors, |mask| mask.0)].map(Binding::fetched);
    let pass = Pass::new(if part == NO_PART { "look for layers" } else { "merge layer" });
    stage.render(pass.color(target, Load::Keep).bind(&bindings), |encoder| {
        encoder.draw_fullscreen_watched(&pipeline, mask.map(|mask| mask.1))
    })
}
