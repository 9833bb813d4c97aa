//! Keyframes, skins and morph targets.

use crate::samples::{Gltf, TRIANGLE};
use crate::*;
use pellucid::glam::Mat4;
use pellucid::import::UpAxis;
use serde_json::json;
use std::f32::consts::FRAC_1_SQRT_2 as ROOT_HALF;

/// The x of the triangle's first corner at each of `times`.
fn path<const N: usize>(file: &Gltf, options: &LoadOptions, times: [f32; N]) -> [f32; N] {
    let scene = load_with("a.glb", file.glb(), options);
    times.map(|time| corners_at(&scene, time)[0].x)
}

fn along_x(values: &[f32]) -> Vec<f32> {
    values.iter().flat_map(|&x| [x, 0.0, 0.0]).collect()
}

#[test]
fn all_three_interpolations_hold_before_the_start_and_repeat_after_the_end() {
    // Leaving 2 at a slope of 4 and arriving at 10 at a slope of −8, over 2 seconds.
    let spline = |t: f32| {
        2.0 + 8.0 * (3.0 * t * t - 2.0 * t.powi(3)) + 8.0 * t * (1.0 - t).powi(2) - 16.0 * (t.powi(3) - t * t)
    };
    let cases: [(&str, &[f32], f32); 3] = [
        ("STEP", &[2.0, 10.0], 2.0),
        ("LINEAR", &[2.0, 10.0], 4.0),
        ("CUBICSPLINE", &[99.0, 2.0, 4.0, -8.0, 10.0, 99.0], spline(0.25)),
    ];
    for (interpolation, values, between) in cases {
        let mut file = Gltf::triangle();
        file.animate(0, "translation", interpolation, &[1.0, 3.0], &along_x(values));
        assert_eq!(
            path(&file, &LoadOptions::new(), [0.0, 1.5, 3.0, 4.5]),
            [2.0, between, 10.0, between],
            "{interpolation}"
        );
    }
}

#[test]
fn rotations_take_the_short_way_at_an_even_speed_and_carry_children() {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([{"children": [1]}, {"mesh": 0, "scale": [2, 2, 2]}, {"mesh": 0}]);
    file.json["scenes"][0]["nodes"] = json!([0, 2]);
    file.animate(
        0,
        "rotation",
        "LINEAR",
        &[0.0, 3.0],
        &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -ROOT_HALF, -ROOT_HALF],
    );
    let mut scene = load("a.glb", file.glb());
    assert_points(&corners_at(&scene, 1.0)[1..2], &[[3.0_f32.sqrt(), 1.0, 0.0]]);
    assert_eq!(scene.draws().map(|draw| draw.animation.is_some()).collect::<Vec<_>>(), [true, false]);

    // A transform that is put on the draw places the whole moving model.
    scene.draws_mut().for_each(|draw| *draw = draw.clone().translated([10.0, 0.0, 0.0]));
    assert_points(&corners_at(&scene, 3.0)[1..2], &[[10.0, 2.0, 0.0]]);
}

#[test]
fn clips_are_alternatives_but_animations_of_different_things_play_together() {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([{"children": [1], "translation": [7, 0, 0]}, {"mesh": 0}]);
    for (node, name, end) in [(0, "walk", 1.0), (0, "run", 20.0), (1, "wave", 300.0)] {
        let index = file.animate(node, "translation", "LINEAR", &[0.0, 1.0], &along_x(&[0.0, end]));
        file.json["animations"][index]["name"] = name.into();
    }
    let end = |choice| path(&file, &LoadOptions::new().with_animation(choice), [1.0])[0];
    assert_eq!(["auto", "0", "run", "wave", "none"].map(end), [301.0, 1.0, 20.0, 307.0, 7.0]);
}

#[test]
fn morph_weights_come_from_the_mesh_the_node_or_keys() {
    let mut file = Gltf::triangle();
    let targets = [1.0, 10.0].map(|x| json!({"POSITION": file.floats("VEC3", &along_x(&[x; 3]))}));
    file.primitive()["targets"] = json!(targets);
    file.json["meshes"][0]["weights"] = json!([1, 0.5]);
    assert_eq!(path(&file, &LoadOptions::new(), [0.0]), [6.0]);
    file.json["nodes"][0]["weights"] = json!([-2, 0]);
    assert_eq!(path(&file, &LoadOptions::new(), [0.0]), [-2.0]);
    assert!(draws(&load("a.glb", file.glb()))[0].animation.is_none());
    file.animate(0, "weights", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 2.0, 4.0]);
    assert_eq!(path(&file, &LoadOptions::new(), [0.0, 1.0]), [0.0, 21.0]);
}

/// The triangle's corners follow a still joint, a joint at x = 1, and both by halves.
fn skinned() -> Gltf {
    let mut file = Gltf::triangle();
    file.primitive()["attributes"] = json!({
        "POSITION": 0,
        "NORMAL": file.floats("VEC3", &[1.0, 0.0, 0.0].repeat(3)),
        "JOINTS_0": file.bytes("VEC4", &[0, 200, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0]),
        "WEIGHTS_0": file.bytes("VEC4", &[255, 0, 0, 0, 255, 0, 0, 0, 127, 0, 0, 0]),
        "JOINTS_1": file.bytes("VEC4", &[1; 12]),
        "WEIGHTS_1": file.bytes("VEC4", &[0, 0, 0, 0, 0, 0, 0, 0, 127, 0, 0, 0]),
    });
    let binds = [Mat4::IDENTITY, Mat4::from_translation(-Vec3::X)].map(|matrix| matrix.to_cols_array());
    let binds = file.floats("MAT4", binds.as_flattened());
    file.push("skins", json!({"joints": [1, 2], "inverseBindMatrices": binds}));
    // A skinned mesh ignores the transform of its own node.
    file.json["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {"children": [2]}, {"translation": [1, 0, 0]}]);
    file.json["scenes"][0]["nodes"] = json!([0, 1]);
    file
}

#[test]
fn a_skin_blends_its_joints_and_turns_normals() {
    let mut file = skinned();
    let still = load("a.glb", file.glb());
    assert_points(&corners_at(&still, 0.0), &TRIANGLE);
    assert!(draws(&still)[0].animation.is_none());

    file.animate(2, "rotation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, ROOT_HALF, ROOT_HALF]);
    file.animate(1, "translation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 0.0, 0.0, 3.0]);
    let scene = load("a.glb", file.glb());
    assert_points(&corners_at(&scene, 1.0), &[[0.0, 0.0, 3.0], [1.0, 0.0, 3.0], [0.0, 0.0, 3.0]]);
    let draw = draws(&scene)[0];
    assert_points(
        &draw.mesh_at(1.0).data().normals,
        &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [ROOT_HALF, ROOT_HALF, 0.0]],
    );
    assert_eq!(draw.mesh_at(0.5), draw.mesh_at(0.5));
    assert_ne!(draw.mesh_at(0.5), draw.mesh_at(0.6));
}

#[test]
fn a_joint_beyond_the_skin_is_refused() {
    let mut file = skinned();
    file.json["skins"][0]["joints"] = json!([1]);
    assert_refused("a.glb", file.glb(), "joint 1 is beyond");
}

#[test]
fn a_camera_follows_its_node_also_when_the_model_is_turned_upright() {
    let mut file = Gltf::triangle();
    file.push("cameras", json!({"perspective": {"yfov": 1, "znear": 0.1}}));
    file.json["nodes"] = json!([{"mesh": 0, "children": [1]}, {"camera": 0}]);
    file.animate(1, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 2.0, 0.0, 4.0, 2.0]);
    for (up, eye) in [(UpAxis::Y, [0.0, 2.0, 2.0]), (UpAxis::Z, [0.0, 2.0, -2.0])] {
        let scene = load_with("a.glb", file.glb(), &LoadOptions::new().with_up(up));
        assert_points(&[scene.camera_at(1.0, 1.0).eye], &[eye]);
    }
}

#[test]
fn framing_leaves_room_for_the_whole_animation() {
    let mut file = Gltf::triangle();
    file.animate(0, "translation", "LINEAR", &[0.0, 1.0, 2.0], &along_x(&[0.0, 9.0, 0.0]));
    let scene = load("a.glb", file.glb());
    let projector = scene.camera_at(1.0, 0.0).projector(1.0);
    for corner in [0.0, 0.7, 1.0].into_iter().flat_map(|time| corners_at(&scene, time)) {
        let seen = projector.project_point3(corner).truncate();
        assert!(seen.min_element() > 0.0 && seen.max_element() < 1.0, "{corner} is at {seen}");
    }
}
