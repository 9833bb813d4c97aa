//! Where a frame's translucent fragments can be, from the box around their draws.

use super::frame_inputs::FrameInputs;
use super::render_target::RenderTarget;
use crate::gpu::Rect;
use crate::scene::Bounds;
use glam::{DVec2, DVec3, UVec2};

/// A depth that no rounding in the vertex shader takes to the far plane.
const SHORT_OF_FAR: f64 = 1.0 - 1e-5;

#[derive(Clone, Copy)]
pub(crate) struct ScreenBounds {
    /// In pixels.
    corners: [[u32; 2]; 2],
    /// The least and the greatest depth, as the projection gives it.
    pub depths: Option<[f32; 2]>,
    /// Likewise for the sort depth.
    pub sort_depths: Option<[f32; 2]>,
    /// Whether all of them are nearer than anything in the depth buffer.
    pub is_unobstructed: bool,
}

impl ScreenBounds {
    pub const UNKNOWN: Self =
        Self { corners: [[0; 2], [u32::MAX; 2]], depths: None, sort_depths: None, is_unobstructed: false };

    pub fn new(inputs: FrameInputs, target: &RenderTarget) -> Self {
        Self::projected(inputs, target).unwrap_or(Self::UNKNOWN)
    }

    fn projected(FrameInputs { scene, view, .. }: FrameInputs, target: &RenderTarget) -> Option<Self> {
        let summary = scene.steps.summary();
        let bounds = summary.translucent_bounds?;
        // The box was rounded to floats where it stands, which may be far from the origin.
        let slack = bounds.min.abs().max(bounds.max.abs()) * 1e-6;
        let to_clip = view.projection.as_dmat4() * view.world_to_view;
        let flip = DVec3::new(1.0, if target.viewport.flipped { -1.0 } else { 1.0 }, 1.0);
        let mut low = DVec3::INFINITY;
        let mut high = DVec3::NEG_INFINITY;
        for corner in Bounds::around([bounds.min - slack, bounds.max + slack])?.corners() {
            let clip = Some(to_clip * corner.as_dvec3().extend(1.0))
                .filter(|clip| clip.w > 0.0 && clip.is_finite())?;
            let point = clip.truncate() * flip / clip.w;
            low = low.min(point);
            high = high.max(point);
        }
        let origin = UVec2::from(target.viewport.rect.origin).as_dvec2();
        let size = UVec2::from(target.viewport.rect.size).as_dvec2();
        let pixel = |point: DVec3| -> DVec2 { origin + (point.truncate() + 1.0) * size / 2.0 };
        let to_sort_depth = view.depth_to_sort_depth();
        let [a, b] =
            [low.z, high.z].map(|depth| (depth.clamp(0.0, 1.0) * to_sort_depth.x + to_sort_depth.y) as f32);
        let farthest = if view.reversed_depth { 1.0 - low.z } else { high.z };
        Some(Self {
            sort_depths: Some([a.min(b), a.max(b)]),
            corners: [pixel(low) - 2.0, pixel(high) + 2.0].map(|corner| corner.as_uvec2().into()),
            depths: Some([low.z, high.z].map(|depth| depth.clamp(0.0, 1.0) as f32)),
            is_unobstructed: target.clears && !summary.base_sets_depth && farthest < SHORT_OF_FAR,
        })
    }

    /// The part of `region` in which there can be translucent fragments.
    pub fn within(&self, region: Rect) -> Option<Rect> {
        region.between(self.corners[0], self.corners[1])
    }
}
