//! The normals that a mesh without any is given.

use crate::samples::{Gltf, binary_stl};
use crate::*;
use std::f32::consts::TAU;

/// A closed cylinder around z, with 24 sides.
fn cylinder(radius: f32) -> Vec<[[f32; 3]; 3]> {
    let rim = |side: u32, z: f32| {
        (Vec3::new((TAU * (side % 24) as f32 / 24.0).cos(), (TAU * (side % 24) as f32 / 24.0).sin(), z)
            * radius)
            .to_array()
    };
    let facets = |side| {
        let [a, b, c, d] = [rim(side, 0.0), rim(side + 1, 0.0), rim(side + 1, 3.0), rim(side, 3.0)];
        [[a, b, c], [a, c, d], [[0.0; 3], b, a], [[0.0, 0.0, 3.0 * radius], d, c]]
    };
    (0..24).flat_map(facets).collect()
}

/// The cylinder as STL, as OBJ with a group for each triangle, and as glTF. No two triangles share a vertex.
fn files(radius: f32) -> [(&'static str, Vec<u8>); 3] {
    let facets = cylinder(radius);
    let vertex = |[x, y, z]: [f32; 3]| format!("v {x:e} {y:e} {z:e}\n");
    let obj: String = facets
        .iter()
        .enumerate()
        .map(|(at, facet)| format!("{}g {at}\nf -3 -2 -1\n", facet.map(vertex).concat()))
        .collect();
    let mut gltf = Gltf::triangle();
    gltf.primitive()["attributes"]["POSITION"] =
        gltf.floats("VEC3", facets.as_flattened().as_flattened()).into();
    let stl = binary_stl(b"", &facets.iter().map(|&facet| (facet, 0)).collect::<Vec<_>>());
    [("a.stl", stl), ("a.obj", obj.into()), ("a.glb", gltf.glb())]
}

/// Each corner's position and normal, and the normal of its face.
fn corners(scene: &Scene) -> Vec<[Vec3; 3]> {
    let mut all = Vec::new();
    for data in scene.draws().map(|draw| draw.mesh.data()) {
        for ids in data.indices.chunks(3) {
            let [a, b, c] = [0, 1, 2].map(|at| data.positions[ids[at] as usize].as_dvec3());
            let face = (b - a).cross(c - a).normalize().as_vec3();
            all.extend(ids.iter().map(|&id| [data.positions[id as usize], data.normals[id as usize], face]));
        }
    }
    assert_eq!(all.len(), 24 * 4 * 3);
    all
}

#[test]
fn a_cylinder_is_round_with_sharp_rims_at_any_size() {
    for radius in [1e-9, 1.0, 1e12] {
        for (name, bytes) in files(radius) {
            let options = LoadOptions::new().with_crease_angle((name == "a.glb").then_some(30.0));
            for [position, normal, face] in corners(&load_with(name, bytes, &options)) {
                let expected = if face.z.abs() > 0.5 { face } else { position.with_z(0.0) / radius };
                assert!(normal.abs_diff_eq(expected, 1e-3), "{name} of {radius}: {normal}, not {expected}");
            }
        }
    }
}

#[test]
fn the_crease_angle_decides() {
    let [(name, bytes), _, (_, gltf)] = files(1.0);
    let with_angle = |degrees: f32| load_with(name, &bytes, &LoadOptions::new().with_crease_angle(degrees));
    assert!(corners(&with_angle(14.0)).iter().all(|[_, normal, face]| normal.abs_diff_eq(*face, 1e-4)));
    assert_eq!(draws(&with_angle(100.0))[0].mesh.data().positions.len(), 2 * 24 + 2);
    assert!(draws(&with_angle(0.0))[0].mesh.data().normals.is_empty());
    assert!(draws(&load("a.glb", gltf))[0].mesh.data().normals.is_empty(), "glTF asks for flat shading");
}

#[test]
fn stated_normals_are_kept_and_useless_ones_replaced() {
    let scene = load(
        "a.obj",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 1 0 0\nvn 0 0 0\nvn nan -nan(ind) 1.#QNAN\nf 1//1 2//2 3//3\n",
    );
    assert_eq!(draws(&scene)[0].mesh.data().normals, [Vec3::X, Vec3::Z, Vec3::Z]);
}

#[test]
fn vertices_are_shared_throughout_a_large_file() {
    let point = |x: u32, y: u32| [x as f32, y as f32, 0.0];
    let facets: Vec<_> = (0..40_000)
        .map(|at| (at % 200, at / 200))
        .map(|(x, y)| ([point(x, y), point(x + 1, y), point(x, y + 1)], 0))
        .collect();
    let scene = load("a.stl", binary_stl(b"", &facets));
    assert_eq!(draws(&scene)[0].mesh.data().positions.len(), 201 * 201 - 1);
    assert_points(&corners_at(&scene, 0.0), &facets.iter().flat_map(|facet| facet.0).collect::<Vec<_>>());
}
