//! Shading in several passes.

use crate::common::{Gpu, flat_scene};
use crate::grid::{STEP, WHITE, assert_near, grey, quad, texels};
use pellucid::glam::Vec3;
use pellucid::scene::{Camera, Coordinates, Draw, Light, Lighting, Material, Mesh, Scene};
use pellucid::state::{AlphaTest, Blend, CompareOp, Fog, FogMode};
use pellucid::{Settings, effects};

/// A box with holes cut in it. Its triangles are large, so snapping lays no two on one another.
fn open_box(material: Material) -> Draw {
    let image = texels(3, &[[250, 120, 30, 255], [0; 4], [40, 200, 90, 255]]);
    Draw::new(Mesh::cube(), material.with_layer(image).with_opaque(true))
        .with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5))
        .scaled([0.6; 3])
        .rotated([25.0, 40.0, 10.0])
}

fn surroundings() -> [Scene; 2] {
    let clear = Scene::new().with_camera(Camera::new([0.0, 0.0, 3.0], Vec3::ZERO));
    [clear.clone(), clear.with_fog(Fog::new(FogMode::Exp { density: 0.25 }, [0.3, 0.5, 0.8]))]
}

#[track_caller]
fn assert_twins(gpu: &mut Gpu, passes: &Scene, single: &Scene) {
    let settings = Settings::new(24, 24);
    for ((method, found), (_, expected)) in
        gpu.both(passes, &settings).into_iter().zip(gpu.both(single, &settings))
    {
        assert!(expected.picture.pixels().filter(|pixel| pixel.x > 0.05).count() > 50);
        for (found, expected) in found.picture.pixels().zip(expected.picture.pixels()) {
            assert_near(found, expected, STEP / 2.0 * expected.max_element(), method);
        }
    }
}

#[test]
fn a_light_map_equals_its_single_pass_twin_also_in_fog() {
    let map = texels(1, &[[255, 200, 100, 255], [60, 90, 255, 255]]).with_coordinates(Coordinates::Uv1);
    let (mut gpu, draw) = (Gpu::new(), open_box(Material::unlit([0.9, 0.8, 1.0, 1.0])));
    for mut scene in surroundings() {
        let twin = draw.clone().with_material((*draw.material).clone().with_layer(map.clone()));
        let single = scene.clone().with_steps([twin]);
        effects::light_map(&mut scene, draw.clone(), map.clone()).unwrap();
        assert_twins(&mut gpu, &scene, &single);
    }
}

#[test]
fn diffuse_then_specular_equals_one_lit_pass_also_in_fog() {
    let (mut gpu, draw) =
        (Gpu::new(), open_box(Material::lit(WHITE).with_roughness(0.3).with_emissive([0.1; 3])));
    for scene in surroundings() {
        let passes = scene.clone().with_steps(effects::diffuse_then_specular(&draw).unwrap());
        assert_twins(&mut gpu, &passes, &scene.with_steps([draw.clone()]));
    }
    assert!(effects::diffuse_then_specular(&draw.with_blend(Blend::Alpha)).is_err());
}

#[test]
fn a_highlight_lies_at_full_strength_on_its_own_glass_and_under_a_nearer_one() {
    // Head on, white scatters 0.96, and the highlight is 0.16.
    let pane = |z: f32| {
        effects::highlighted_glass(
            &quad(WHITE).with_material(Material::lit([1.0, 1.0, 1.0, 0.25])).translated(Vec3::Z * z),
        )
    };
    let over = |behind: f32| 0.75 * behind + 0.25 * 0.96 + 0.16;
    let light = Lighting::new([Light::directional(Vec3::Z, Vec3::ONE)], Vec3::ZERO);
    let scene = flat_scene([pane(1.0), pane(0.0)].concat()).with_lighting(light);
    Gpu::new().expect(&scene, 1, &[grey(over(over(0.0)))]);
}
