//! Fog.

use crate::scene::View;
use crate::state::{Fog, FogDistance, FogMode};
use glam::Vec3;

/// The fog factor at `position`, in view space: 1 is clear, and 0 is all fog.
pub(super) fn factor(fog: &Fog, view: &View, position: Vec3) -> f32 {
    let position = position.as_dvec3();
    let distance = if fog.distance == FogDistance::Radial { position.length() } else { position.z.abs() };
    let unclamped = match &fog.mode {
        FogMode::Linear { start, end } => (f64::from(*end) - distance) / f64::from(end - start),
        FogMode::Exp { density } => (-f64::from(*density) * distance).exp(),
        FogMode::Exp2 { density } => (-(f64::from(*density) * distance).powi(2)).exp(),
        FogMode::Height { profile } => {
            let heights = [view.view_to_world.w_axis.y, view.view_to_world.transform_point3(position).y];
            (-mean_density(profile, heights[0].min(heights[1]), heights[0].max(heights[1])) * distance).exp()
        }
    };
    unclamped.clamp(0.0, 1.0) as f32
}

fn density(profile: &[[f32; 2]], height: f64) -> f64 {
    let above = profile.partition_point(|knot| f64::from(knot[0]) <= height);
    let [from, to] = [above.max(1) - 1, above.min(profile.len() - 1)].map(|at| profile[at].map(f64::from));
    if to[0] > from[0] {
        from[1] + (to[1] - from[1]) * (height - from[0]) / (to[0] - from[0])
    } else {
        from[1]
    }
}

/// Density is linear between knots, so the value in the middle of each piece is its mean.
fn mean_density(profile: &[[f32; 2]], low: f64, high: f64) -> f64 {
    if low == high {
        return density(profile, low);
    }
    let knots = profile.iter().map(|knot| f64::from(knot[0])).filter(|&height| low < height && height < high);
    let mut from = low;
    let mut integral = 0.0;
    for to in knots.chain([high]) {
        integral += (to - from) * density(profile, from.midpoint(to));
        from = to;
    }
    integral / (high - low)
}
