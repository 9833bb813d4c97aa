//! Accessors, primitive modes and compression.

use crate::samples::{Gltf, TRIANGLE};
use crate::*;
use pellucid::scene::Topology;
use serde_json::json;

#[test]
fn buffers_come_from_a_chunk_a_data_uri_or_an_escaped_name() {
    let (file, folder) = (Gltf::triangle(), Folder::new());
    folder.write("two wörds.bin", &file.binary);
    folder.write("100%25.bin", &file.binary);
    let named = ["two%20w%C3%B6rds.bin", "two wörds.bin", "100%25.bin"].map(|uri| file.text_with_buffer(uri));
    for bytes in [file.glb(), file.text()].into_iter().chain(named) {
        assert_points(&corners_at(&folder.load("a.gltf", bytes).scene, 0.0), &TRIANGLE);
    }
}

#[test]
fn whole_numbers_may_be_written_as_floats_and_absent_things_as_null() {
    let mut file = Gltf::triangle();
    file.json["accessors"][0]["count"] = json!(3.0);
    file.json["nodes"][0]["children"] = json!(null);
    assert_points(&corners_at(&load("a.gltf", file.text()), 0.0), &TRIANGLE);
}

#[test]
fn all_seven_modes_become_lists() {
    let expected: [(Topology, &[u32]); 7] = [
        (Topology::Points, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        (Topology::Triangles, &[0, 1, 2]),
        (Topology::Triangles, &[0, 1, 2, 1, 3, 2]),
        (Topology::Triangles, &[1, 2, 0, 2, 3, 0]),
    ];
    for (mode, (topology, indices)) in expected.into_iter().enumerate() {
        let mut file = Gltf::square(json!({}));
        file.primitive()["mode"] = mode.into();
        let scene = load("a.glb", file.glb());
        let data = draws(&scene)[0].mesh.data();
        assert_eq!((data.topology, &data.indices[..]), (topology, indices), "mode {mode}");
    }
}

#[test]
fn interleaved_and_quantised_attributes() {
    let mut file = Gltf::triangle();
    // Three shorts of position, then padding, then three bytes of colour and more padding.
    let vertex = |position: [i16; 3], color: [u8; 3]| {
        [bytemuck::cast_slice(&position), &[9, 9], &color[..], &[9]].concat()
    };
    let bytes =
        [vertex([-32768, 0, 0], [255, 0, 51]), vertex([32767, 0, 0], [0; 3]), vertex([0, 32767, 0], [0; 3])];
    let view = file.view(&bytes.concat());
    file.json["bufferViews"][view]["byteStride"] = 12.into();
    let mut accessor = |offset: u32, code: u32, normalized: bool| {
        let stated = json!({"bufferView": view, "byteOffset": offset, "componentType": code, "normalized": normalized, "type": "VEC3", "count": 3});
        file.push("accessors", stated)
    };
    let (unit, whole, colors) = (accessor(0, 5122, true), accessor(0, 5122, false), accessor(8, 5121, true));
    file.primitive()["attributes"] = json!({"POSITION": unit, "COLOR_0": colors});
    let scene = load("a.glb", file.glb());
    assert_points(&corners_at(&scene, 0.0), &[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    assert_eq!(draws(&scene)[0].mesh.data().colors[0], Vec4::new(1.0, 0.0, 0.2, 1.0));
    file.primitive()["attributes"]["POSITION"] = whole.into();
    assert_eq!(corners_at(&load("a.glb", file.glb()), 0.0)[0].x, -32768.0);
}

#[test]
fn sparse_values_replace_stored_ones_or_zeros() {
    let mut file = Gltf::triangle();
    let (places, values) =
        (file.view(&[1, 2]), file.view(bytemuck::cast_slice(&[5.0_f32, 0.0, 0.0, 0.0, 7.0, 0.0])));
    let sparse = |count| json!({"count": count, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
    file.json["accessors"][0]["sparse"] = sparse(1);
    assert_points(
        &corners_at(&load("a.glb", file.glb()), 0.0),
        &[[0.0; 3], [5.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
    );
    file.json["accessors"][0] =
        json!({"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse(2)});
    assert_points(
        &corners_at(&load("a.glb", file.glb()), 0.0),
        &[[0.0; 3], [5.0, 0.0, 0.0], [0.0, 7.0, 0.0]],
    );
}

#[test]
fn a_primitive_keeps_only_its_part_of_a_shared_array() {
    let mut file = Gltf::square(json!({}));
    file.primitive()["indices"] = file.bytes("SCALAR", &[3, 2, 1]).into();
    let scene = load("a.glb", file.glb());
    assert_points(&corners_at(&scene, 0.0), &[[1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, -1.0, 0.0]]);
    assert_eq!(draws(&scene)[0].mesh.data().uv0, [[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(Into::into));
}

/// The files hold a saddle that `data/make.mjs` describes.
#[test]
fn draco_and_meshopt_give_the_mesh_that_was_compressed() {
    for bytes in [&include_bytes!("data/draco.glb")[..], include_bytes!("data/meshopt.glb")] {
        let scene = load("a.glb", bytes);
        let (draw, data) = (draws(&scene)[0], draws(&scene)[0].mesh.data());
        assert_eq!((scene.triangle_count(), data.positions.len()), (128, 81));
        for (at, &stored) in data.positions.iter().enumerate() {
            let Vec3 { x, y, z } = draw.transform.transform_point3(stored);
            assert!((z - x * y).abs() < 1e-3, "{x} {y} {z}");
            assert!(data.normals[at].abs_diff_eq(Vec3::new(-y, -x, 1.0).normalize(), 0.02));
            assert!(data.uv0[at].abs_diff_eq([x, y].into(), 1e-3));
            assert!(data.colors[at].abs_diff_eq(Vec4::new(x, y, 0.0, 1.0), 0.01));
        }
        let shadow: f32 =
            corners_at(&scene, 0.0).chunks(3).map(|c| (c[1] - c[0]).cross(c[2] - c[0]).z / 2.0).sum();
        assert!((shadow - 1.0).abs() < 1e-3, "the triangles cover {shadow} of the unit square");
    }
}

#[test]
fn an_unknown_extension_warns_once_unless_the_geometry_needs_it() {
    let mut file = Gltf::triangle();
    file.json["extensionsUsed"] = json!(["KHR_materials_sheen", "ACME_notes", "KHR_materials_unlit"]);
    file.json["extensionsRequired"] = json!(["KHR_materials_sheen"]);
    assert_warnings(&Folder::new().load("a.glb", file.glb()), &["KHR_materials_sheen", "ACME_notes"]);
    file.json["extensionsRequired"] = json!(["ACME_mesh_squeezing"]);
    assert_refused("a.glb", file.glb(), "ACME_mesh_squeezing");
}
