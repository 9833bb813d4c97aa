//! The weighted mean of `shaders/include/weighted_average.glsl`.

use crate::draw::{DrawList, FragmentProgram};
use crate::error::Result;
use crate::gpu::{Binding, Capability, Image, Load, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::frame_info::FrameInfo;
use crate::oit::weights::{depth_range, sum_formats, translucent_distances};
use crate::shaders::weighted_average::{AVERAGE_PARAMETERS, AverageParameters, HALF_SUMS};
use crate::shaders::{average, entry};
use crate::state::BlendState;
use glam::Vec3;

/// The uniforms of the shaders that add to a mean.
pub(super) fn average_parameters(frame: FrameInfo) -> AverageParameters {
    let view = frame.view();
    let depth_at = |distance: f32| view.projection.project_point3(Vec3::NEG_Z * distance).z;
    AverageParameters {
        depth_range: depth_range(translucent_distances(frame), view.orthographic, depth_at),
        seed: view.frame.wrapping_mul(0x9e37_79b9).wrapping_add(frame.accumulated_sample().unwrap_or(0) << 4),
        origin: frame.pixel_offset(),
        size: view.size,
    }
}

/// A pass whose shader includes `weighted_average.glsl`.
pub(super) fn average_pass<'a>(name: &'static str, parameters: &'a AverageParameters) -> Pass<'a> {
    Pass::new(name).bind(AVERAGE_PARAMETERS, Binding::uniform(parameters))
}

/// The two sums that a mean is taken from.
pub(super) struct Average {
    pub weighted_sum: Image,
    pub depth_sum: Image,
}

impl Average {
    pub fn new(context: &mut Context) -> Result<Self> {
        let [four_channels, one_channel] = sum_formats(context.frame().device().info());
        let is_colored = context.frame().has_colored_transmission();
        if is_colored {
            context.note("where this method takes a mean, multiply blending and glass tint the background, but dim other translucent surfaces as a grey would");
        }
        let depth_sum =
            context.image("optical depth", if is_colored { four_channels } else { one_channel })?;
        Ok(Self { weighted_sum: context.image("weighted sum", four_channels)?, depth_sum })
    }

    /// Sets the sums to those of `list`.
    pub fn sum<'frame>(
        &self,
        context: &mut Context<'frame>,
        pass: Pass,
        list: &DrawList<'frame>,
        program: FragmentProgram,
    ) -> Result<()> {
        let program = program
            .with_constant(HALF_SUMS, !context.frame().has(Capability::Float32Blend))
            .with_output(BlendState::PLUS)
            .with_output(BlendState::PLUS);
        context.draw(
            pass.color(&self.weighted_sum, Load::ZERO).color(&self.depth_sum, Load::ZERO),
            list,
            &program,
        )
    }

    pub fn composite(&self, context: &mut Context, region: Rect, is_unbiased: bool) -> Result<()> {
        let pass = Pass::new("composite")
            .bind(average::WEIGHTED_SUM, Binding::fetched(&self.weighted_sum))
            .bind(average::DEPTH_SUM, Binding::fetched(&self.depth_sum));
        let program = FragmentProgram::new(entry::AVERAGE.for_samples(context.frame().samples()));
        context.composite(pass, region, &program.with_constant(average::UNBIASED, is_unbiased))
    }
}
