//! Broken files are refused by name and cause, and limits hold.

use crate::samples::{Gltf, PLY_FORMATS, STL, TRIANGLE, binary_stl, ply};
use crate::*;
use serde_json::json;

const VERTICES: &str = "property float x\nproperty float y\nproperty float z";
const FACES: &str = "property list int int vertex_indices";

#[test]
fn a_binary_file_cut_anywhere_is_refused() {
    let folder = Folder::with_samples();
    for (name, bytes) in samples::all() {
        if ["busy.glb", "draco.glb", "little.ply", "big.ply", "plain.stl"].contains(&name) {
            for length in (6..bytes.len()).step_by(bytes.len() / 150 + 1).chain([bytes.len() - 1]) {
                let result = import::load(folder.write(name, &bytes[..length]), &LoadOptions::new());
                let message = result.map(|_| length).expect_err(name).to_string();
                assert!(message.contains(name) && message.contains("truncated"), "at {length}: {message}");
            }
        }
    }
}

#[test]
fn truncated_text_and_buffers() {
    let file = Gltf::triangle();
    assert_refused("a.gltf", &file.text()[..200], "truncated");
    assert_refused(
        "a.gltf",
        file.text_with_buffer("data:;base64,AAAA"),
        "truncated: it has 3 of its 36 bytes",
    );
    assert_refused("a.gltf", file.text_with_buffer("gone.bin"), "gone.bin");
    assert_refused("a.stl", &STL[..STL.len() - 12], "truncated");
    assert_refused("a.obj", "v 0 0 0\nv 1 0", "line 2");
    assert_refused("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2", "truncated");
    assert_refused(
        "a.ply",
        ply("ascii", &format!("element vertex 2\n{VERTICES}"), "0.000 0.000 0.000\n1.0"),
        "truncated",
    );
}

#[test]
fn files_that_are_something_else() {
    for name in ["a.gltf", "a.glb", "a.obj", "a.ply", "a.stl"] {
        assert_refused(name, "", "empty");
        assert_refused(name, "<html>Not found</html>", "it is not");
        assert_refused(name, "version https://git-lfs.example/spec/v1", "Git LFS");
    }
    assert_refused("a.fbx", "Kaydara FBX Binary", "glTF, GLB, OBJ, PLY, STL");
    assert_refused("a.gltf", r#"{"asset": {"version": "1.0"}, "meshes": {}}"#, "version 1");
}

#[test]
fn bad_indices() {
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\n";
    for (face, cause) in [
        ("1 2 4", "line 5: index 4"),
        ("1 2 -4", "index -4"),
        ("0 1 2", "index 0"),
        ("1//2 2 3", "1 normals"),
        ("1 2 x", "\"x\""),
    ] {
        assert_refused("a.obj", format!("{corners}f {face}\n"), cause);
    }
    for (format, index) in PLY_FORMATS.into_iter().zip(["3", "-1", "2147483647"]) {
        let header = format!("element vertex 3\n{VERTICES}\nelement face 1\n{FACES}");
        assert_refused(
            "a.ply",
            ply(format, &header, &format!("{}i3 i0 i1 i{index}", "f0 f0 f0\n".repeat(3))),
            &format!("index {index}"),
        );
    }
    let mut file = Gltf::triangle();
    file.primitive()["indices"] = file.bytes("SCALAR", &[0, 1, 3]).into();
    assert_refused("a.glb", file.glb(), "index 3 is beyond its 3 vertices");
    for (pointer, kind) in [
        ("/scenes/0/nodes/0", "node"),
        ("/nodes/0/children/0", "node"),
        ("/nodes/0/mesh", "mesh"),
        ("/nodes/1/skin", "skin"),
        ("/nodes/3/camera", "camera"),
        ("/skins/0/joints/1", "node"),
        ("/meshes/0/primitives/0/material", "material"),
        ("/meshes/0/primitives/0/attributes/TEXCOORD_0", "accessor"),
        ("/materials/0/normalTexture/index", "texture"),
        ("/textures/0/source", "image"),
        ("/accessors/0/bufferView", "bufferView"),
        ("/bufferViews/0/buffer", "buffer"),
        ("/animations/0/channels/0/sampler", "sampler"),
    ] {
        let mut file = samples::busy_gltf();
        *file.json.pointer_mut(pointer).unwrap() = 99.into();
        assert_refused("a.glb", file.glb(), &format!("{kind} 99 does not exist"));
    }
}

#[test]
fn node_cycles() {
    for nodes in [
        json!([{"children": [0]}]),
        json!([{"children": [1]}, {"children": [0]}]),
        json!([{"children": [1]}, {"children": [2]}, {"children": [1]}]),
    ] {
        let mut file = Gltf::triangle();
        file.json["nodes"] = nodes;
        assert_refused("a.glb", file.glb(), "cycle");
    }
}

#[test]
fn counts_that_the_file_could_not_hold() {
    let mut stl = binary_stl(b"", &[(TRIANGLE, 0)]);
    stl[80..84].fill(0xFF);
    assert_refused("a.stl", stl, "1 of its 4294967295 triangles");
    for format in PLY_FORMATS {
        assert_refused(
            "a.ply",
            ply(format, &format!("element vertex 18446744073709551615\n{VERTICES}"), "f0 f0 f0"),
            "cannot fit",
        );
        let header = format!("element vertex 1\n{VERTICES}\nelement face 1\n{FACES}");
        assert_refused("a.ply", ply(format, &header, "f0 f0 f0 i2000000000 i0"), "length of 2000000000");
    }
    for count in [4, 4_000_000_000, u64::MAX] {
        let mut file = Gltf::triangle();
        file.json["accessors"][0]["count"] = count.into();
        assert_refused("a.glb", file.glb(), &format!("count of {count}"));
    }
    let mut file = Gltf::triangle();
    file.json["accessors"][0] = json!({"componentType": 5126, "type": "VEC3", "count": 900_000_000});
    assert_refused("a.glb", file.glb(), "more than the file could hold");
    let packed =
        json!({"buffer": 0, "byteLength": 36, "byteStride": 12, "count": 500_000_000, "mode": "ATTRIBUTES"});
    file.json["bufferViews"][0]["extensions"] = json!({"EXT_meshopt_compression": packed});
    assert_refused("a.glb", file.glb(), "compressed bytes can hold");
}

#[test]
fn limits_on_instances_nesting_images_and_file_size() {
    let mut file = Gltf::triangle();
    let many = file.push("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 5_000_001}));
    file.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": many}}});
    assert_refused("a.glb", file.glb(), "over the limit of 5000000");
    assert_refused("a.gltf", format!("{{\"nodes\": {}", "[".repeat(100_000)), "recursion limit");

    let (folder, options) = (Folder::new(), LoadOptions::new());
    let wide = folder.write("wide.png", samples::png(&[[0; 4]; 16_385]));
    let refusal = import::load_image(wide, pellucid::scene::ColorSpace::Srgb, &options).unwrap_err();
    assert!(refusal.to_string().contains("16385x1 is over the limit"), "{refusal}");
    // Only there is such a file sure to take no room.
    if cfg!(target_os = "linux") {
        let huge = folder.write("huge.stl", "");
        std::fs::File::create(&huge).unwrap().set_len((8 << 30) + 1).unwrap();
        assert!(import::load(huge, &options).unwrap_err().to_string().contains("8 GiB"));
    }
}

#[test]
fn degenerate_and_non_finite_triangles_are_dropped_with_a_count() {
    let in_line = [[0.0; 3], [1.0; 3], [2.0; 3]];
    let facets = [
        in_line,
        [[5.0; 3]; 3],
        TRIANGLE,
        [[f32::NAN; 3], [1.0; 3], [0.0; 3]],
        [[0.0; 3], [1.0; 3], [f32::INFINITY; 3]],
        in_line,
    ];
    let mut gltf = Gltf::triangle();
    gltf.primitive()["attributes"]["POSITION"] =
        gltf.floats("VEC3", facets.as_flattened().as_flattened()).into();
    let obj = facets
        .map(|facet| facet.map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat() + "f -3 -2 -1\n")
        .concat();
    for (name, bytes) in [
        ("a.stl", binary_stl(b"", &facets.map(|facet| (facet, 0)))),
        ("a.glb", gltf.glb()),
        ("a.obj", obj.into()),
    ] {
        let loaded = Folder::new().load(name, bytes);
        assert_warnings(&loaded, &["3 degenerate triangles", "2 triangles, lines or points with non-finite"]);
        assert_points(&corners_at(&loaded.scene, 0.0), &TRIANGLE);
    }
}

#[test]
fn a_scene_file_that_names_itself_is_refused() {
    assert_refused("a.toml", "version = 1\n[[draw]]\nmodel = \"a.toml\"\n", "a.toml");
}
