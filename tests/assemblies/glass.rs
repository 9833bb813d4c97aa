//! Volumes, and what a PNG keeps of coloured glass and bright edges.

use crate::common::{Gpu, assert_status, flat_scene, pane, program};
use crate::{assert_middle, exact_pictures, gltf_with_cube, loaded, settings};
use pellucid::glam::{Vec3, Vec4};
use pellucid::render::Accumulation;
use pellucid::scene::{Camera, ColorSpace, Shading};
use pellucid::state::Blend;

#[test]
fn a_volume_tints_once_from_outside_from_inside_and_in_an_x_ray() {
    let file = gltf_with_cube(
        r#""nodes": [{"mesh": 0}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_volume": {"thicknessFactor": 2, "attenuationDistance": 2, "attenuationColor": [1, 0.5, 0.25]}}}]"#,
    );
    let mut scene = loaded(&[("volume.gltf", &file)]).unwrap().with_background([1.0; 4]);
    scene.draws_mut().for_each(|draw| std::sync::Arc::make_mut(&mut draw.material).shading = Shading::Unlit);
    let mut xray = scene.clone();
    xray.make_translucent(1.0);
    let mut gpu = Gpu::new();
    for (scene, distance) in [(&scene, 5.0), (&scene, 0.5), (&xray, 5.0), (&xray, 0.5)] {
        let scene = scene.clone().with_camera(Camera::new(Vec3::Z * distance, Vec3::ZERO));
        assert_middle(&exact_pictures(&mut gpu, &scene, &settings()), 6, [1.0, 0.5, 0.25, 1.0]);
    }
}

#[test]
fn coloured_glass_on_a_clear_background_looks_right_over_white() {
    let filter = |color, z| pane(color, z).with_blend(Blend::Glass);
    let red = filter([0.9, 0.1, 0.1, 1.0], 0.0);
    let mut gpu = Gpu::new();
    let settings = settings().with_display_referred(true);
    let clear = flat_scene([red.clone()]).with_background([0.0; 4]);
    assert_middle(&exact_pictures(&mut gpu, &clear, &settings), 8, [0.8, 0.0, 0.0, 0.9]);

    let layers = flat_scene([red, filter([0.5, 0.9, 0.2, 1.0], 1.0), pane([0.0, 0.0, 1.0, 0.25], 2.0)]);
    let expected = Vec4::new(0.45 * 0.75, 0.09 * 0.75, 0.02 * 0.75 + 0.25, 1.0);
    for (label, picture) in exact_pictures(&mut gpu, &layers.with_background([0.0; 4]), &settings) {
        let pixel = picture.pixel(32, 24);
        crate::common::assert_color(pixel + (1.0 - pixel.w), expected, label);
    }
}

#[test]
fn a_bright_edge_is_as_smooth_as_a_white_one_on_a_display() {
    let square = |brightness: f32, blend| {
        flat_scene([pane([brightness, brightness, brightness, 1.0], 0.0)
            .with_blend(blend)
            .scaled([0.6; 3])
            .rotated([0.0, 0.0, 7.0])])
    };
    let mut gpu = Gpu::new();
    for (blend, accumulated) in [(Blend::None, 1), (Blend::Alpha, 1), (Blend::None, 4)] {
        let linear = settings().with_accumulation(Accumulation::new(accumulated));
        let [white, bright] = [1.0, 50.0].map(|it| {
            exact_pictures(&mut gpu, &square(it, blend), &linear.clone().with_display_referred(true))
        });
        let unclamped = exact_pictures(&mut gpu, &square(50.0, blend), &linear);
        for (((label, white), (_, bright)), (_, unclamped)) in white.iter().zip(&bright).zip(&unclamped) {
            assert_eq!(white.to_rgba8(), bright.to_rgba8(), "{label}");
            assert!(
                white.pixels().zip(unclamped.pixels()).all(|(a, b)| (50.0 * a.x - b.x).abs() < 0.1),
                "{label}"
            );
        }
    }
}

#[test]
fn the_program_draws_a_png_for_display_and_an_exr_for_compositing() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "camera.eye = [0, 0, 2]\n[[draw]]\nshape = 'quad'\ncolor = [0.9, 0.1, 0.1]\nunlit = true\nblend = 'glass'";
    std::fs::write(folder.path().join("glass.toml"), scene).unwrap();
    let middle = |name: &str| {
        let arguments = ["render", "glass.toml", "--size", "9x9", "--background", "0,0,0,0", "-o", name];
        assert_status(&program(folder.path()).args(arguments).output().unwrap(), 0);
        Vec4::from(image::open(folder.path().join(name)).unwrap().to_rgba32f().get_pixel(4, 4).0)
    };
    assert!(
        middle("glass.png")
            .abs_diff_eq(Vec4::new(ColorSpace::Srgb.encode(0.8 / 0.9), 0.0, 0.0, 0.9), 1.0 / 255.0)
    );
    assert!(middle("glass.exr").abs_diff_eq(Vec4::new(0.0, 0.0, 0.0, 1.9 / 3.0), 1e-3));
}
