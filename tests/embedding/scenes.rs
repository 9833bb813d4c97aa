//! Scenes that the tests of rounds share.

use crate::common::pane;
use pellucid::glam::Vec3;
use pellucid::scene::{Camera, Draw, Scene};
use pellucid::state::Blend;

pub const EVERY_BLEND: [Blend; 5] =
    [Blend::Alpha, Blend::Premultiplied, Blend::Additive, Blend::Multiply, Blend::Glass];

/// Panes of many sizes that cut through each other, in front of an opaque one that hides a corner.
pub fn crossing_panes(count: usize, blends: &[Blend]) -> Scene {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let mut between = |low: f32, high: f32| low + (high - low) * random.f32();
    let translucent = |number: usize| {
        let blend = blends[number % blends.len()];
        let alpha = between(0.03, 0.2);
        let scale = if matches!(blend, Blend::Premultiplied | Blend::Additive) { 0.2 } else { 1.0 };
        let [red, green, blue] = [(); 3].map(|()| between(0.1, 1.0) * scale);
        let draw = pane([red, green, blue, alpha], 0.0)
            .with_blend(blend)
            .scaled([between(0.5, 2.5); 3])
            .rotated([between(-30.0, 30.0), between(-30.0, 30.0), between(0.0, 90.0)])
            .translated([(); 3].map(|()| between(-0.5, 0.5)));
        // The example engine's glass reflects half of its colour, and lets through the other half.
        let material = (*draw.material).clone().with_transmission(0.5);
        if blend == Blend::Glass { draw.with_material(material) } else { draw }
    };
    let wall: Draw = pane([0.1, 0.3, 0.1, 1.0], 0.0).with_blend(Blend::None).translated([1.5, 1.2, 1.9]);
    Scene::new()
        .with_camera(Camera::new([0.0, 0.0, 5.0], Vec3::ZERO).with_depth_range(1.0, 20.0))
        .with_steps([wall].into_iter().chain((0..count).map(translucent)))
}

/// The same scene with nothing in view.
pub fn looking_away(scene: &Scene) -> Scene {
    scene.clone().with_camera(Camera::new([50.0, 0.0, 5.0], [50.0, 0.0, 0.0]).with_depth_range(1.0, 20.0))
}
