//! The up axis, several files in one scene, and models of any size and place.

use crate::samples::{Gltf, ply};
use crate::*;
use pellucid::glam::DVec3;
use pellucid::import::UpAxis;
use serde_json::json;

/// A tetrahedron of `size` at `offset`, in each format that can say so precisely.
fn tetrahedra(size: f64, offset: DVec3) -> [(&'static str, Vec<u8>); 4] {
    let (unit, faces) =
        ([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z], [[0_u8, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]);
    let points = unit.map(|point| point * size + offset);
    let lines = |line: &dyn Fn(DVec3) -> String| points.map(line).concat();
    let obj = lines(&|p| format!("v {} {} {}\n", p.x, p.y, p.z))
        + &faces.map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)).concat();
    let header = "element vertex 4\nproperty double x\nproperty double y\nproperty double z\nelement face 4\nproperty list uchar uchar vertex_indices";
    let rows = lines(&|p| format!("d{} d{} d{}\n", p.x, p.y, p.z))
        + &faces.map(|[a, b, c]| format!("b3 b{a} b{b} b{c}\n")).concat();
    let vertex = |id: u8| {
        format!("vertex {} {} {}\n", points[id as usize].x, points[id as usize].y, points[id as usize].z)
    };
    let facets = faces
        .map(|face| format!("facet\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat()))
        .concat();
    let mut gltf = Gltf::triangle();
    gltf.primitive()["attributes"]["POSITION"] =
        gltf.floats("VEC3", unit.map(|point| point.as_vec3().to_array()).as_flattened()).into();
    gltf.primitive()["indices"] = gltf.bytes("SCALAR", faces.as_flattened()).into();
    gltf.json["nodes"][0] = json!({"mesh": 0, "translation": offset.to_array(), "scale": [size, size, size]});
    [
        ("a.obj", obj.into()),
        ("a.ply", ply("binary_little_endian", header, &rows)),
        ("a.stl", format!("solid\n{facets}endsolid").into()),
        ("a.glb", gltf.glb()),
    ]
}

#[test]
fn the_picture_is_the_same_from_microns_to_kilometres_and_far_from_the_origin() {
    let expected = picture(&load("a.obj", &tetrahedra(1.0, DVec3::ZERO)[0].1), 48);
    assert!(expected.pixels().filter(|pixel| pixel.x > 0.05).count() > 500);
    let survey = DVec3::new(512_345.678, 231.5, 5_412_345.678);
    for (size, offset) in [
        (1e-6, DVec3::ZERO),
        (1e5, DVec3::ZERO),
        (1.0, DVec3::splat(1000.1)),
        (0.5, survey),
        (1e-6, DVec3::splat(1000.1)),
    ] {
        for (name, bytes) in tetrahedra(size, offset) {
            let found = picture(&Folder::new().load(name, bytes).scene, 48);
            assert!(common::matching_share(&found, &expected) > 0.995, "{name} of {size} at {offset}");
        }
    }
}

#[test]
fn distant_files_move_to_the_origin_together_unless_told_to_stay() {
    let folder = Folder::new();
    let [first, ..] = tetrahedra(1.0, DVec3::new(5_000_000.125, 0.0, 0.0));
    let [.., second] = tetrahedra(1.0, DVec3::new(5_000_003.125, 0.0, 0.0));
    let paths = [first, second].map(|(name, bytes)| folder.write(name, bytes));
    let loaded = import::load_all(&paths, &LoadOptions::new()).unwrap();
    assert_warnings(&loaded, &["[5000002.125, 0.5, 0.5] was moved"]);
    let bounds = loaded.scene.bounds_at(0.0).unwrap();
    assert_points(&[bounds.min, bounds.max], &[[-2.0, -0.5, -0.5], [2.0, 0.5, 0.5]]);
    let kept = import::load_all(&paths, &LoadOptions::new().with_keep_origin(true)).unwrap();
    assert_warnings(&kept, &[]);
    assert_eq!(kept.scene.bounds_at(0.0).unwrap().min.x, 5_000_000.0);
}

#[test]
fn the_up_axis_becomes_y() {
    for (up, expected) in
        [(UpAxis::X, [-2.0, 1.0, 3.0]), (UpAxis::Y, [1.0, 2.0, 3.0]), (UpAxis::Z, [1.0, 3.0, -2.0])]
    {
        assert_points(
            &corners_at(&load_with("a.obj", "v 1 2 3", &LoadOptions::new().with_up(up)), 0.0),
            &[expected],
        );
    }
}

#[test]
fn a_single_point_is_in_the_picture() {
    assert!(picture(&load("a.obj", "v 100 -200 3"), 16).pixel(8, 8).x > 0.5);
}

#[test]
fn later_files_bring_the_camera_and_lights_that_earlier_ones_lack() {
    let folder = Folder::with_samples();
    let load = |names: &[&str]| {
        import::load_all(names.iter().map(|name| folder.path().join(name)), &LoadOptions::new())
            .unwrap()
            .scene
    };
    let (both, gltf) = (load(&["text.stl", "busy.glb"]), load(&["busy.glb"]));
    assert_eq!(both.triangle_count(), 2 + gltf.triangle_count());
    assert_eq!(draws(&both)[1].name.as_deref(), Some("second"));
    assert!(gltf.camera.is_some());
    assert_eq!((both.camera, both.lighting), (gltf.camera, gltf.lighting));
}

#[test]
fn progress_rises_to_one() {
    let folder = Folder::with_samples();
    for name in ["busy.obj", "little.ply", "plain.stl", "draco.glb"] {
        let (sender, shares) = std::sync::mpsc::channel();
        import::load(
            folder.path().join(name),
            &LoadOptions::new().with_progress(move |_, share| sender.send(share).unwrap()),
        )
        .unwrap();
        let shares: Vec<f32> = shares.iter().collect();
        assert!(shares.len() > 2 && shares.is_sorted() && shares.ends_with(&[1.0]), "{name}: {shares:?}");
    }
}
