//! Faces in one plane.

use crate::common::{EXACT, Gpu, matching_share};
use crate::generator::{HAIR, assembly, block, mesh, moved, part, random_turn, sheet};
use crate::{assert_middle, exact_pictures, loaded, settings, shaded_pictures};
use fastrand::Rng;
use pellucid::glam::{Mat4, Vec3, vec3};
use pellucid::scene::{Animation, Camera, Draw, Material, Motion, PartRule, Scene, Track};
use pellucid::state::{Blend, CompareOp, DepthState};
use pellucid::{Method, Settings};

const RED: [f32; 4] = [1.0, 0.0, 0.0, 0.5];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 0.5];
const BLUE_OVER_RED: [f32; 4] = [0.25, 0.0, 0.5, 1.0];
const RED_OVER_BLUE: [f32; 4] = [0.5, 0.0, 0.25, 1.0];

/// A sheet at height `z`, blended unless its colour is opaque.
fn layer(random: &mut Rng, color: [f32; 4], z: f32) -> Draw {
    let place = Mat4::from_translation(Vec3::Z * z) * Mat4::from_rotation_z(random.f32());
    let triangles = moved(sheet(random), place);
    let blend = if color[3] < 1.0 { Blend::Alpha } else { Blend::None };
    part(random, triangles, Material::unlit(color)).with_blend(blend)
}

/// The draws seen aslant from above, with all of it turned at random. A pane off to the side keeps `auto` from
/// sorting parallel planes, on every other seed.
fn seen_aslant(seed: u64, draws: impl FnOnce(&mut Rng) -> Vec<Draw>) -> Scene {
    let random = &mut Rng::with_seed(seed);
    let turn = random_turn(random);
    let eye = vec3(0.8 + random.f32(), random.f32(), 2.5);
    let stray =
        layer(random, RED, 0.0).scaled([0.01; 3]).rotated([70.0, 0.0, 0.0]).translated([1.5, 1.5, 0.0]);
    let draws = draws(random).into_iter().chain(Some(stray).filter(|_| seed.is_multiple_of(2)));
    let camera = Camera::new(eye, Vec3::ZERO);
    let camera = if seed % 3 == 2 { camera.with_ortho_height(2.5) } else { camera };
    Scene::new().with_camera(camera.transformed(turn)).with_steps(draws.map(|draw| draw.transformed(turn)))
}

#[test]
fn in_one_plane_the_later_lies_on_top_and_a_hair_apart_the_nearer_does() {
    for mut gpu in Gpu::both_ways(&[]) {
        for seed in 0..4 {
            for (gap, expected) in [(0.0, BLUE_OVER_RED), (HAIR, RED_OVER_BLUE)] {
                let scene =
                    seen_aslant(seed, |random| vec![layer(random, RED, gap), layer(random, BLUE, 0.0)]);
                assert_middle(&exact_pictures(&mut gpu, &scene, &settings()), 8, expected);
            }
        }
    }
}

#[test]
fn a_translucent_face_on_an_opaque_one_follows_its_depth_test() {
    let mut gpu = Gpu::new();
    for (seed, reversed_depth) in [(0, false), (1, true), (2, false), (5, true)] {
        for (compare, expected) in
            [(CompareOp::LessOrEqual, [1.0, 0.5, 0.5, 1.0]), (CompareOp::Less, [1.0; 4])]
        {
            let scene = seen_aslant(seed, |random| {
                vec![
                    layer(random, [1.0; 4], 0.0),
                    layer(random, RED, 0.0).with_depth(DepthState::new(compare, false)),
                ]
            });
            let settings = settings().with_reversed_depth(reversed_depth);
            assert_middle(&exact_pictures(&mut gpu, &scene, &settings), 8, expected);
        }
    }
}

#[test]
fn touching_solids_show_all_four_faces_in_order() {
    let mut scene = seen_aslant(0, |random| {
        let solids = [([1.0, 0.0, 0.0, 1.0], 3.0, [-0.2, 0.0]), ([0.0, 0.0, 1.0, 1.0], 1.0, [0.0, 0.1])];
        let solid = |(color, size, [bottom, top]): ([f32; 4], f32, [f32; 2])| {
            let triangles = block(random, vec3(-size, -size, bottom), vec3(size, size, top));
            part(random, triangles, Material::unlit(color))
        };
        solids.map(solid).into()
    });
    scene.make_translucent(0.5);
    assert_middle(&exact_pictures(&mut Gpu::new(), &scene, &settings()), 6, [0.1875, 0.0, 0.75, 1.0]);
}

#[test]
fn opaque_faces_are_ordered_only_where_that_is_asked_for() {
    let mut gpu = Gpu::new();
    let stack = |order_coplanar| {
        seen_aslant(1, |random| {
            let colors = [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]];
            let depth = DepthState::default().with_order_coplanar(order_coplanar);
            colors.map(|color| layer(random, color, 0.0).with_depth(depth)).into()
        })
    };
    assert_middle(&shaded_pictures(&mut gpu, &stack(true), &settings()), 8, [0.0, 0.0, 1.0, 1.0]);
    let settings = settings().with_read_depth(true);
    let [searched, unsearched] = [true, false].map(|finds| {
        gpu.frame(&stack(false), &settings.clone().with_find_coplanar_faces(finds), Method::Auto)
    });
    assert_eq!((searched.depth, searched.picture), (unsearched.depth, unsearched.picture));
}

#[test]
fn faces_of_one_mesh_that_was_written_with_five_decimals_tie() {
    let random = &mut Rng::with_seed(7);
    let turn = random_turn(random);
    let mut text = String::new();
    for color in ["1 0 0", "0 0 1"] {
        let place = turn * Mat4::from_rotation_z(random.f32());
        for triangle in moved(sheet(random), place) {
            triangle
                .iter()
                .for_each(|at| text += &format!("v {:.5} {:.5} {:.5} {color}\n", at.x, at.y, at.z));
            text += "f -3 -2 -1\n";
        }
    }
    let mut scene = loaded(&[("decal.obj", &text)]).unwrap();
    scene.camera = Some(Camera::new([1.0, 0.5, 2.5], Vec3::ZERO).transformed(turn));
    scene.draws_mut().for_each(|draw| draw.material = Material::unlit([1.0; 4]).into());
    let mut gpu = Gpu::new();
    assert_middle(&shaded_pictures(&mut gpu, &scene, &settings()), 8, [0.0, 0.0, 1.0, 1.0]);
    scene.make_translucent(0.5);
    assert_middle(&exact_pictures(&mut gpu, &scene, &settings()), 8, BLUE_OVER_RED);
}

#[test]
fn a_fan_of_many_separate_slivers_ties_with_a_sheet() {
    let scene = seen_aslant(0, |random| {
        let rim = |at: u32| {
            (pellucid::glam::Vec2::from_angle(at as f32 / 1000.0 * std::f32::consts::TAU) * 2.0).extend(0.0)
        };
        // A triangle out of the plane follows each sliver, so that none joins the next.
        let sliver = |at| {
            [[Vec3::ZERO, rim(at), rim((at + 1) % 1000)], [rim(at), rim(at + 1), rim(at) - Vec3::Z * 0.01]]
        };
        let fan = Draw::new(mesh((0..1000).flat_map(sliver).collect()), Material::unlit(BLUE));
        vec![layer(random, RED, 0.0), fan.with_blend(Blend::Alpha)]
    });
    assert_middle(&shaded_pictures(&mut Gpu::new(), &scene, &settings()), 8, BLUE_OVER_RED);
}

#[test]
fn moving_faces_tie_for_as_long_as_they_stay_in_one_plane() {
    let track = |to| Track::new([(0.0, Vec3::ZERO), (1.0, to)]).unwrap();
    let moving = |motion: Motion| Animation::default().with_motion(motion);
    let random = &mut Rng::with_seed(3);
    let tumbling = moving(Motion::default().with_rotate(track(vec3(20.0, -25.0, 40.0))));
    let spinning = moving(Motion::default().with_rotate(track(Vec3::Z * 33.0)));
    let rising = moving(Motion::default().with_translate(track(Vec3::Z * 0.01)));
    let still = Animation::default();
    let cases = [
        (&tumbling, &tumbling, BLUE_OVER_RED),
        (&spinning, &still, BLUE_OVER_RED),
        (&rising, &still, RED_OVER_BLUE),
    ];
    let mut gpu = Gpu::new();
    for (red, blue, expected) in cases {
        let draws = [(RED, red), (BLUE, blue)]
            .map(|(color, it)| layer(random, color, 0.0).with_animation(it.clone()));
        let scene = Scene::new().with_camera(Camera::new([1.0, 0.5, 2.5], Vec3::ZERO)).with_steps(draws);
        assert_middle(&exact_pictures(&mut gpu, &scene, &settings().with_time(1.0)), 6, expected);
    }
}

#[test]
fn copies_of_one_mesh_each_tie_in_their_own_plane_and_tiles_agree() {
    let tile = Draw::new(mesh(sheet(&mut Rng::with_seed(1))), Material::unlit(BLUE)).with_blend(Blend::Alpha);
    let scene = seen_aslant(4, |random| {
        let copy = |z: f32| tile.clone().rotated([0.0, 0.0, 100.0 * z]).translated([0.0, 0.0, z]);
        vec![layer(random, RED, 0.0), layer(random, RED, -0.1), copy(0.0), copy(-0.1), copy(-0.2)]
    });
    let expected = [0.25 + 0.0625, 0.0, 0.5 + 0.125 + 0.031_25, 1.0];
    assert_middle(
        &exact_pictures(&mut Gpu::new(), &scene, &settings().with_tile_size([34, 26])),
        6,
        expected,
    );
}

#[test]
fn generated_assemblies_match_the_reference_as_the_camera_moves() {
    let mut gpu = Gpu::new();
    for seed in 0..4 {
        let mut scene = assembly(seed);
        scene.make_translucent(0.3);
        if seed == 3 {
            scene.apply_part_rules(&[PartRule::new("plate").with_opacity(1.0)]).unwrap();
        }
        let settings = Settings::new(200, 150).with_samples(if seed == 1 { 4 } else { 1 });
        let camera = scene.camera_at(settings.aspect(), 0.0);
        let mut pictures = Vec::new();
        for nudge in [0.0, 3e-7, 1e-6] {
            scene.camera = Some(camera.transformed(Mat4::from_rotation_y(nudge)));
            gpu.assert_matches_reference(&scene, &settings, &EXACT, 0.999);
            pictures.push(gpu.frame(&scene, &settings, Method::Auto).picture);
        }
        // So small a move shifts hardly any edge, but it changes every rounding.
        assert!(pictures.iter().all(|picture| matching_share(picture, &pictures[0]) >= 0.999), "seed {seed}");
        let unsearched = gpu.frame(&scene, &settings.with_find_coplanar_faces(false), Method::Auto).picture;
        let share = matching_share(&unsearched, &pictures[2]);
        assert!(share < 0.999, "seed {seed} would pass without the search: {share}");
    }
}
