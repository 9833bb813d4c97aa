//! The weighted mean of `shaders/include/average.glsl`.

use crate::error::Result;
use crate::gpu::{Binding, Capability, Image, Load, Pass, Shader, shader_for};
use crate::render::{DrawList, Program, Translucent};
use crate::state::BlendState;
use ash::vk::Format;
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use std::sync::Arc;

/// The uniforms of the shaders that add to a mean.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::transparency) struct Averaging {
    depth_range: [f32; 3],
    seed: u32,
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Averaging {
    pub fn new(stage: &Translucent) -> Self {
        let view = stage.job.view;
        let (mut near, mut far) = (f32::INFINITY, f32::NEG_INFINITY);
        for (_, draw) in stage.draws() {
            let Some(bounds) = draw.mesh_at(view.time).bounds() else { continue };
            let seen = bounds.transformed(&view.pose(draw).model_view);
            let [a, b] = [seen.min, seen.max].map(|corner| view.distance_along_axis(corner, draw.space));
            (near, far) = (near.min(a).min(b), far.max(a).max(b));
        }
        if !view.orthographic {
            near = near.max(far * 1e-3);
        }
        let [start, end] =
            [near, far].map(|distance| view.projection.project_point3(Vec3::NEG_Z * distance).z);
        let inverse_range = Some((end - start).recip()).filter(|inverse| inverse.is_finite());
        let ratio = if view.orthographic { 1.0 } else { near / far };
        Self {
            depth_range: inverse_range
                .map_or([0.0, 0.0, 0.5], |inverse| [start, inverse, ratio.clamp(1e-3, 0.99)]),
            seed: view.frame.wrapping_mul(0x9e37_79b9).wrapping_add(view.sample.unwrap_or(0) << 4),
            origin: view.origin,
            size: view.size,
        }
    }
}

pub(in crate::transparency) struct Average {
    weighted: Arc<Image>,
    depth: Arc<Image>,
}

impl Average {
    pub fn new(stage: &mut Translucent) -> Result<Self> {
        let [four, one] = match stage.has(Capability::Float32Blend) {
            true => [Format::R32G32B32A32_SFLOAT, Format::R32_SFLOAT],
            false => [Format::R16G16B16A16_SFLOAT, Format::R16_SFLOAT],
        };
        if stage.has_colored_transmission() {
            stage.note("where this method takes a mean, multiply blending and glass tint the background, but dim other translucent surfaces as a grey would");
        }
        let depth =
            stage.image("optical depth", if stage.has_colored_transmission() { four } else { one })?;
        Ok(Self { weighted: stage.image("weighted sum", four)?, depth })
    }

    /// A pass that adds `list` to the mean. `constants` are the shader's first two.
    pub fn add(
        &self,
        stage: &mut Translucent,
        pass: Pass,
        list: &DrawList,
        shader: Shader,
        constants: [u32; 2],
    ) -> Result<()> {
        let half_sums = !stage.has(Capability::Float32Blend);
        let program = Program::new(shader, &[constants[0], constants[1], half_sums.into()]);
        let pass = pass.color(&self.weighted, Load::ZERO).color(&self.depth, Load::ZERO);
        stage.draw(pass, list, &program.blending(BlendState::PLUS).blending(BlendState::PLUS))
    }

    pub fn bindings(&self) -> [Binding<'_>; 2] {
        [&self.weighted, &self.depth].map(Binding::fetched)
    }

    pub fn lay_over_frame(&self, stage: &mut Translucent, unbiased: bool) -> Result<()> {
        stage.lay_over_frame(
            Pass::new("composite").bind(&self.bindings()),
            shader_for!(stage.samples(), "average"),
            &[unbiased.into()],
        )
    }
}
