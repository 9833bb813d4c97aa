//! What a weighted average needs from the CPU: see `shaders/include/weights.glsl`.

use super::frame_info::FrameInfo;
use crate::gpu::{Capability, DeviceInfo};
use ash::vk::Format;
use glam::Vec3;

/// The least and the greatest distance of the translucent draws, along the camera's axis.
pub(super) fn translucent_distances(frame: FrameInfo) -> [f32; 2] {
    let view = frame.view();
    let mut near = f32::INFINITY;
    let mut far = f32::NEG_INFINITY;
    for draw in frame.translucent_draws().map(|item| item.draw) {
        let Some(bounds) = view.mesh(draw).bounds() else { continue };
        let in_view = bounds.transformed(&frame.model_view(draw));
        let [a, b] = [in_view.min, in_view.max].map(|corner| view.distance_along_axis(corner, draw.space));
        near = near.min(a).min(b);
        far = far.max(a).max(b);
    }
    [near, far]
}

/// The range that `warpedDepthAt` takes. `depth_at` gives the rasteriser's depth at a distance.
pub(crate) fn depth_range(
    [near, far]: [f32; 2],
    is_orthographic: bool,
    depth_at: impl Fn(f32) -> f32,
) -> Vec3 {
    let near = if is_orthographic { near } else { near.max(far * 1e-3) };
    let [start, end] = [near, far].map(depth_at);
    let inverse_range = Some((end - start).recip()).filter(|inverse| inverse.is_finite());
    let ratio = if is_orthographic { 1.0 } else { near / far };
    inverse_range
        .map_or(Vec3::new(0.0, 0.0, 0.5), |inverse| Vec3::new(start, inverse, ratio.clamp(1e-3, 0.99)))
}

/// The formats for sums of four channels and of one.
pub(crate) fn sum_formats(device: &DeviceInfo) -> [Format; 2] {
    if device.has(Capability::Float32Blend) {
        [Format::R32G32B32A32_SFLOAT, Format::R32_SFLOAT]
    } else {
        [Format::R16G16B16A16_SFLOAT, Format::R16_SFLOAT]
    }
}
