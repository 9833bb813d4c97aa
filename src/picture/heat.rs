//! The colour scale of heat maps.

use glam::{Vec3, Vec4};

/// The colour of `share`, from 0 to 1, on a scale from black through violet, red and orange to pale
/// yellow. The values are for display, without an sRGB curve still to come.
pub fn heat_color(share: f32) -> Vec4 {
    const STOPS: [[f32; 3]; 6] = [
        [0.0, 0.0, 0.0],
        [0.2, 0.06, 0.45],
        [0.6, 0.14, 0.48],
        [0.92, 0.3, 0.22],
        [1.0, 0.68, 0.15],
        [1.0, 1.0, 0.8],
    ];
    let place = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f32;
    let below = (place as usize).min(STOPS.len() - 2);
    Vec3::from(STOPS[below]).lerp(STOPS[below + 1].into(), place - below as f32).extend(1.0)
}
