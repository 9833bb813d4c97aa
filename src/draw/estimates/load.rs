//! A quick guess at how much a frame's translucent draws will draw, for choosing a method.

use crate::draw::batches::StageBatches;
use crate::draw::frame_inputs::FrameInputs;
use crate::scene::{Shading, Space};
use glam::Affine3A;

/// It depends on the scene and the camera alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LoadEstimate {
    pub triangles: f32,
    /// At one sample a pixel.
    pub fragments: f32,
    pub has_lit_draws: bool,
}

impl LoadEstimate {
    /// Each mesh counts as if its triangles were turned at random, at the distance of its middle.
    pub(in crate::draw) fn new(FrameInputs { scene, view, .. }: FrameInputs, stage: &StageBatches) -> Self {
        let [width, height] = view.size.map(|side| side as f32);
        let focal_area = (view.projection.x_axis.x * view.projection.y_axis.y).abs() * width * height / 4.0;
        let world_to_w = (view.projection * view.world_to_view.as_mat4()).row(3);
        let mut estimate = Self::default();
        for batch in &stage.batches {
            let draw = scene.steps[batch.first_step].as_draw().filter(|draw| draw.space == Space::World);
            let Some((draw, bounds)) = draw.and_then(|draw| Some((draw, draw.mesh.bounds()?))) else {
                continue;
            };
            let triangles = draw.mesh.triangle_count() as f32;
            let area = draw.mesh.area_and_perimeter()[0] as f32;
            let mut add = |transform: &Affine3A| {
                let scale = transform.matrix3.determinant().abs().cbrt();
                let radius = scale * bounds.size().length() / 2.0;
                let w = world_to_w.dot(transform.transform_point3(bounds.center()).extend(1.0));
                let distance = if view.orthographic { w } else { w.max(radius) };
                let fragments = 0.5 * area * focal_area * (scale / distance).powi(2);
                estimate.triangles += triangles;
                if w > -radius && fragments.is_finite() {
                    estimate.fragments += fragments.min(triangles * width * height);
                }
            };
            if batch.objects.is_empty() {
                add(&Affine3A::from_mat4(draw.transform_at(view.time)));
            }
            stage.objects[batch.objects.clone()].iter().for_each(|object| add(&object.transform));
            estimate.has_lit_draws |= draw.material.shading != Shading::Unlit;
        }
        estimate
    }
}
