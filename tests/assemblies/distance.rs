//! Surfaces that are far from the camera, and farther from its near plane.

use crate::common::{Gpu, pane};
use crate::{assert_middle, exact_pictures, settings, shaded_pictures};
use pellucid::Method;
use pellucid::glam::Vec3;
use pellucid::scene::{Camera, Scene};
use pellucid::state::{Blend, DepthFormat};

/// The first is a unit nearer, and the third keeps `auto` from sorting parallel planes.
fn far_panes(camera: Camera, alpha: f32) -> Scene {
    let big = |color, z: f32| {
        pane(color, 0.0).scaled([1200.0; 3]).translated([0.0, 0.0, z]).rotated([0.0, 10.0, 0.0])
    };
    let stray = pane([1.0, 1.0, 1.0, 0.5], 0.0).translated([1400.0, 0.0, 0.0]);
    Scene::new().with_camera(camera).with_steps([
        big([1.0, 0.0, 0.0, alpha], 1.0),
        big([0.0, 0.0, 1.0, alpha], 0.0),
        stray,
    ])
}

fn camera() -> Camera {
    Camera::new([0.0, 0.0, 4000.0], Vec3::ZERO)
}

#[test]
fn distant_layers_keep_their_order_at_any_near_plane() {
    let cameras = [
        camera().with_depth_range(0.01, 10_000.0),
        camera().with_depth_range(1e-6, f32::INFINITY),
        camera().with_ortho_height(3000.0).with_depth_range(-1e9, 10_000.0),
        camera().with_ortho_height(3000.0).with_depth_range(1.0, 1e9),
    ];
    for mut gpu in Gpu::both_ways(&[]) {
        for camera in cameras {
            assert_middle(
                &exact_pictures(&mut gpu, &far_panes(camera, 0.5), &settings()),
                12,
                [0.5, 0.0, 0.25, 1.0],
            );
        }
    }
}

#[test]
fn reversed_depth_keeps_distant_opaque_surfaces_apart() {
    let mut scene = far_panes(camera().with_depth_range(0.01, 10_000.0), 1.0);
    scene.draws_mut().for_each(|draw| draw.state.blend = Blend::None);
    // Snapping tilts a triangle by up to a sixteenth of a pixel, which here is more than a unit.
    scene.draws_mut().for_each(|draw| *draw = draw.clone().rotated([0.0, -10.0, 0.0]));
    let mut gpu = Gpu::new();
    let reversed = settings().with_reversed_depth(true).with_read_depth(true);
    assert_middle(&shaded_pictures(&mut gpu, &scene, &reversed), 12, [1.0, 0.0, 0.0, 1.0]);
    assert_middle(&shaded_pictures(&mut gpu, &scene, &settings())[..1], 12, [0.0, 0.0, 1.0, 1.0]);

    // Depths are still read back from 0 at the near plane to 1 at the far plane.
    scene.camera = Some(camera().with_depth_range(2000.0, 6000.0));
    for method in [Method::Auto, Method::Reference] {
        let frame = gpu.frame(&scene, &reversed, method);
        let depths = frame.depth.unwrap();
        assert_eq!((frame.report.depth_format, depths[0]), (DepthFormat::D32S8, 1.0));
        assert!((depths[24 * 64 + 32] - 1.5 * (1.0 - 2000.0 / 3999.0)).abs() < 1e-6);
    }
}
