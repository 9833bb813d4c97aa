//! Nodes, instances, cameras and lights.

use crate::samples::Gltf;
use crate::*;
use pellucid::scene::{Lighting, Projection};
use serde_json::json;
use std::f32::consts::FRAC_1_SQRT_2 as HALF_TURN;
use std::sync::Arc;

#[test]
fn children_are_placed_by_their_parents_and_drawn_in_order() {
    let mut file = Gltf::triangle();
    file.json["scenes"][0]["nodes"] = json!([2, 3]);
    file.json["nodes"] = json!([
        {"mesh": 0, "name": "second"},
        {"mesh": 0, "name": "first", "matrix": [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 0, 0, 1]},
        {"children": [1, 0], "translation": [0, 0, 5], "rotation": [0, 0, HALF_TURN, HALF_TURN], "scale": [3, 1, 1]},
        {"mesh": 0, "extensions": {"KHR_node_visibility": {"visible": false}}},
        {"mesh": 0, "name": "in no scene"},
    ]);
    let scene = load("a.glb", file.glb());
    assert_eq!(
        scene.draws().map(|draw| draw.name.as_deref().unwrap()).collect::<Vec<_>>(),
        ["first", "second"]
    );
    assert_points(&corners_at(&scene, 0.0)[..3], &[[0.0, 3.0, 5.0], [0.0, 9.0, 5.0], [-2.0, 3.0, 5.0]]);
    assert!(scene.draws().all(|draw| draw.animation.is_none()));
}

#[test]
fn a_chain_of_a_hundred_thousand_nodes_loads() {
    let mut file = Gltf::triangle();
    let link = |at: usize| json!({"children": [at + 1], "translation": [0, 0, 1]});
    file.json["nodes"] = (0..100_000).map(link).chain([json!({"mesh": 0})]).collect();
    let scene = load_with("a.glb", file.glb(), &LoadOptions::new().with_keep_origin(true));
    assert_eq!(corners_at(&scene, 0.0)[0].z, 100_000.0);
}

#[test]
fn meshes_materials_and_images_that_the_file_shares_stay_shared() {
    let textured = json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}});
    let mut file = Gltf::square(textured.clone());
    file.texture(&samples::png(&[[255; 4]]));
    let mut twin = file.json["meshes"][0].clone();
    twin["primitives"][0]["material"] = file.push("materials", textured).into();
    file.push("meshes", twin);
    file.json["nodes"] = json!([{"mesh": 0, "children": [1, 2]}, {"mesh": 0}, {"mesh": 1}]);
    let scene = load("a.glb", file.glb());
    let [first, again, twin] = draws(&scene)[..] else { panic!("{scene:?}") };
    assert!(first.mesh == again.mesh && first.mesh == twin.mesh);
    assert!(Arc::ptr_eq(&first.material, &again.material));
    assert_eq!(first.material.layers[0].texture.image, twin.material.layers[0].texture.image);
}

#[test]
fn gpu_instances_apply_before_their_node() {
    let mut file = Gltf::triangle();
    let attributes = json!({
        "TRANSLATION": file.floats("VEC3", &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0]),
        "ROTATION": file.floats("VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0]),
        "SCALE": file.floats("VEC3", &[1.0, 1.0, 1.0, 1.0, 3.0, 1.0]),
    });
    file.json["nodes"][0] = json!({"mesh": 0, "scale": [2, 2, 2], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}});
    let scene = load("a.glb", file.glb());
    assert_points(&corners_at(&scene, 0.0)[3..], &[[8.0, 0.0, 0.0], [6.0, 0.0, 0.0], [8.0, -6.0, 0.0]]);
    assert_eq!(draws(&scene)[0].mesh, draws(&scene)[1].mesh);
}

#[test]
fn a_scene_is_chosen_by_number_or_name() {
    let mut file = Gltf::triangle();
    file.json["nodes"] = json!([{"mesh": 0}, {"mesh": 0}, {"mesh": 0}]);
    file.json["scenes"] = json!([{"name": "one", "nodes": [0]}, {"name": "two", "nodes": [1, 2]}]);
    file.json["scene"] = 1.into();
    let count = |choice| {
        try_load("a.glb", file.glb(), &LoadOptions::new().with_scene(choice))
            .map(|loaded| loaded.scene.triangle_count())
    };
    assert_eq!(["auto", "0", "one", "two", "none"].map(|choice| count(choice).unwrap()), [2, 1, 1, 2, 3]);
    assert!(
        count("three").unwrap_err().to_string().ends_with(r#"no scene "three"; it has 0 "one", 1 "two""#)
    );
}

#[test]
fn cameras_keep_their_lens_and_lose_their_scale() {
    let mut file = Gltf::triangle();
    file.json["cameras"] = json!([
        {"perspective": {"yfov": std::f32::consts::FRAC_PI_2, "znear": 0.5, "zfar": 20}},
        {"name": "plan", "orthographic": {"xmag": 9, "ymag": 2, "znear": 0, "zfar": 9}},
    ]);
    file.json["nodes"] = json!([
        {"mesh": 0, "children": [1, 2]},
        {"camera": 1, "name": "above", "translation": [0, 4, 0], "rotation": [-HALF_TURN, 0, 0, HALF_TURN]},
        {"camera": 0, "translation": [0, 0, 3], "scale": [5, 5, 5]},
    ]);
    let camera = |choice| load_with("a.glb", file.glb(), &LoadOptions::new().with_camera(choice)).camera;
    let first = camera("auto").unwrap();
    assert_points(&[first.eye, first.look_at, first.up], &[[0.0, 0.0, 3.0], [0.0; 3], [0.0, 1.0, 0.0]]);
    assert_eq!(
        (first.projection, first.near, first.far),
        (Projection::Perspective { fov: 90.0 }, Some(0.5), Some(20.0))
    );
    for plan in ["1", "plan", "above"].map(|choice| camera(choice).unwrap()) {
        assert_points(
            &[(plan.look_at - plan.eye).normalize(), plan.up],
            &[[0.0, -1.0, 0.0], [0.0, 0.0, -1.0]],
        );
        assert_eq!(plan.projection, Projection::Orthographic { height: 4.0 });
    }
    assert_eq!(camera("none"), None);

    file.json["cameras"][0]["perspective"]["yfov"] = 0.into();
    assert_warnings(&Folder::new().load("a.glb", file.glb()), &["camera 0 is left out"]);
}

fn lit_square(lights: Vec<serde_json::Value>) -> Loaded {
    let mut file = Gltf::square(json!({"pbrMetallicRoughness": {"metallicFactor": 0}}));
    for light in 0..lights.len() {
        let node = file.push(
            "nodes",
            json!({"translation": [0, 0, 4], "extensions": {"KHR_lights_punctual": {"light": light}}}),
        );
        file.json["scenes"][0]["nodes"].as_array_mut().unwrap().push(node.into());
    }
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
    Folder::new().load("a.glb", file.glb())
}

#[test]
fn lights_are_exposed_well_in_any_unit() {
    for kind in ["directional", "point", "spot"] {
        for intensity in [0.01, 3.0, 54351.0] {
            let [seen, _] = halves(lit_square(vec![json!({"type": kind, "intensity": intensity})]).scene);
            assert!((0.7..=1.0).contains(&seen.x), "{kind} of {intensity}: {seen}");
        }
    }
    assert_eq!(lit_square(vec![json!({"type": "point", "range": 1})]).scene.lighting, Lighting::default());
}

#[test]
fn lights_keep_their_ratios_places_and_cones() {
    let spot = json!({"type": "spot", "intensity": 50, "color": [1, 0.5, 0], "range": 9, "spot": {"outerConeAngle": 0.5}});
    let lighting = lit_square(vec![json!({"type": "directional", "intensity": 2}), spot]).scene.lighting;
    let [sun, spot] = lighting.lights[..] else { panic!("{lighting:?}") };
    assert_points(
        &[sun.direction, spot.direction, spot.position.unwrap()],
        &[[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.0, 0.0, 4.0]],
    );
    assert_points(&[spot.color / sun.color], &[[25.0, 12.5, 0.0]]);
    assert_eq!(
        (spot.range, spot.cone, lighting.follows_camera),
        (Some(9.0), Some([0.0, 0.5_f32.to_degrees()]), false)
    );

    let many =
        lit_square((1..=20).map(|intensity| json!({"type": "point", "intensity": intensity})).collect());
    assert_warnings(&many, &["strongest 16 of its 20 lights"]);
    let lights = many.scene.lighting.lights;
    assert_points(&[lights[0].color / lights[15].color], &[[4.0; 3]]);
}
