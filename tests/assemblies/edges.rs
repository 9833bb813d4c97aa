//! Edges, and the rims of an X-ray.

use crate::common::{EXACT, Gpu, assert_color, flat_scene, pane};
use crate::generator::{assembly, mesh, tube};
use crate::{assert_middle, exact_pictures, settings, shaded_pictures};
use pellucid::Settings;
use pellucid::effects::{Edges, edges};
use pellucid::glam::Vec4;
use pellucid::scene::{Draw, Material, Mesh, Scene};
use pellucid::state::Blend;

fn with_white_edges(mut scene: Scene) -> Scene {
    edges(&mut scene, &Edges::default().with_color(Vec4::ONE).with_width(2.0)).unwrap();
    scene
}

fn black(mesh: Mesh) -> Draw {
    Draw::new(mesh, Material::unlit(Vec4::W))
}

#[test]
fn an_edge_takes_its_place_among_the_layers() {
    // Its edges lie at x = 12 and 36 of 48 pixels. The panes reach past the picture, so that theirs do not show.
    let square = with_white_edges(flat_scene([black(Mesh::quad()).scaled([0.5; 3])]));
    let red = |alpha, z| pane([1.0, 0.0, 0.0, alpha], z).scaled([2.0, 2.0, 1.0]);
    let cases = [
        (red(0.5, -0.1), [1.0; 4]),
        (red(0.5, 0.1), [1.0, 0.5, 0.5, 1.0]),
        (red(1.0, 0.1).with_blend(Blend::None), [1.0, 0.0, 0.0, 1.0]),
    ];
    let mut gpu = Gpu::new();
    for (pane, expected) in cases {
        for (label, picture) in
            exact_pictures(&mut gpu, &square.clone().with_steps([pane]), &settings().with_size([48, 48]))
        {
            [11, 12, 35, 36].into_iter().for_each(|x| assert_color(picture.pixel(x, 20), expected, &label));
        }
    }
    // The diagonal of a flat face is no edge.
    assert_middle(&shaded_pictures(&mut gpu, &square, &settings()), 10, Vec4::W);
}

#[test]
fn a_smooth_shaft_has_lines_at_its_silhouette_alone_from_any_side() {
    let shaft = black(mesh(tube(48, [0.0, 0.5], [-3.0, 3.0]))).rotated([90.0, 0.0, 0.0]);
    let mut scene = flat_scene([shaft]);
    scene.make_translucent(0.5);
    let mut scene = with_white_edges(scene);
    let camera = scene.camera.unwrap();
    let mut gpu = Gpu::new();
    for turn in [0.01, 1.0] {
        scene.camera = Some(camera.transformed(pellucid::glam::Mat4::from_rotation_y(turn)));
        for (label, picture) in shaded_pictures(&mut gpu, &scene, &settings().with_size([48, 48])) {
            let lit: Vec<u32> = (0..48).filter(|&x| picture.pixel(x, 24).x > 0.1).collect();
            assert_eq!(lit, [11, 12, 35, 36], "{label}");
        }
    }
}

#[test]
fn an_x_ray_is_denser_where_a_surface_is_seen_at_an_angle() {
    let mut gpu = Gpu::new();
    for (degrees, rim) in [(0.0_f32, 1.0), (60.0, 1.0), (60.0, 2.0)] {
        let draw = pane([1.0; 4], 0.0).with_material(Material::unlit([1.0, 1.0, 1.0, 0.2]).with_rim(rim));
        let alpha = 1.0 - 0.8_f32.powf(degrees.to_radians().cos().powf(-rim));
        let scene = flat_scene([draw.rotated([0.0, degrees, 0.0])]);
        assert_middle(&exact_pictures(&mut gpu, &scene, &settings()), 8, [alpha, alpha, alpha, 1.0]);
    }
}

#[test]
fn an_x_ray_with_edges_matches_the_reference_and_clears_as_layers_are_added() {
    let mut scene = assembly(5);
    let mut crowded = scene.clone().with_steps((6..12).flat_map(|seed| assembly(seed).steps));
    [&mut scene, &mut crowded].into_iter().for_each(|scene| scene.make_xray(None));
    let [few, many] = [&scene, &crowded].map(|scene| scene.draws().next().unwrap().opacity);
    assert!(many < few && few < 0.2, "{few} and {many}");
    edges(&mut scene, &Edges::default()).unwrap();
    Gpu::new().assert_matches_reference(&scene, &Settings::new(200, 150), &EXACT, 0.999);
}
