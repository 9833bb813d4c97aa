//! OBJ and MTL.

use crate::samples::{TRIANGLE, png};
use crate::*;
use pellucid::scene::{Lighting, Topology};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
pub const SQUARE: &str = "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
    usemtl m\nf 1/1 2/2 3/3 4/4\n";

/// The square with these statements in its material.
fn square(folder: &Folder, statements: &str) -> Loaded {
    folder.write("a.mtl", format!("newmtl m\n{statements}\n"));
    folder.load("a.obj", SQUARE)
}

/// The scene with its base colours as they are.
fn unlit(mut scene: Scene) -> Scene {
    scene.draws_mut().for_each(|draw| {
        std::sync::Arc::make_mut(&mut draw.material).shading = pellucid::scene::Shading::Unlit
    });
    scene
}

#[test]
fn every_way_to_write_a_face() {
    let faces = [
        "f 1 2 3",
        "f -3 -2 -1",
        "f 1/1 2/1 3/1",
        "f 1//1 2//1 3//1",
        "f 1/1/1 2/-1/-1 3/1/",
        "f 1 \\\n2 3 # note",
        "F\t1  2 3",
    ];
    for face in faces {
        assert_points(
            &corners_at(&load("a.obj", format!("{CORNERS}vt 0\nvn 0 0 1\n{face}\nv 9 9 9")), 0.0),
            &TRIANGLE,
        );
    }
    assert_points(&corners_at(&load("a.obj", format!("f 1 2 3\n{CORNERS}")), 0.0), &TRIANGLE);
}

#[test]
fn concave_polygons_are_covered_once_in_any_plane_and_from_any_corner() {
    let comb: [[i32; 2]; 9] = [[0, 0], [2, 0], [5, 0], [5, 3], [4, 3], [4, 1], [1, 1], [1, 3], [0, 3]];
    let dart: [[i32; 2]; 4] = [[0, 0], [2, 1], [4, 0], [2, 3]];
    for (outline, area) in [(&comb[..], 9.0), (&dart[..], 4.0)] {
        for (right, up) in [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::X), (Vec3::Z, Vec3::new(0.6, 0.8, 0.0))] {
            for start in 0..outline.len() {
                let points = outline.iter().map(|&[x, y]| right * x as f32 + up * y as f32);
                let vertices: String = points.map(|Vec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
                let face: String =
                    (0..outline.len()).map(|at| format!(" {}", (start + at) % outline.len() + 1)).collect();
                let corners = corners_at(&load("a.obj", format!("{vertices}f{face}\n")), 0.0);
                let areas: Vec<f32> = corners
                    .chunks(3)
                    .map(|c| (c[1] - c[0]).cross(c[2] - c[0]).dot(right.cross(up)) / 2.0)
                    .collect();
                assert!(
                    areas.iter().all(|&part| part >= 0.0) && (areas.iter().sum::<f32>() - area).abs() < 1e-4,
                    "{areas:?}"
                );
            }
        }
    }
}

#[test]
fn points_lines_groups_and_clouds() {
    let summary = |text: String| {
        let describe = |draw: &Draw| {
            (
                draw.name.as_deref().unwrap_or("").to_owned(),
                draw.mesh.data().topology,
                draw.mesh.primitive_count(),
            )
        };
        load("a.obj", text).draws().map(describe).collect::<Vec<_>>()
    };
    let expected = [
        ("left wing", Topology::Triangles, 2),
        ("b", Topology::Triangles, 1),
        ("b", Topology::Lines, 2),
        ("b", Topology::Points, 2),
    ];
    let text = format!("{CORNERS}o left wing\nf 1 2 3\ng b\nl 1 2 3\np 1 3\nf 1 2 3\no left wing\nf 3 2 1\n");
    assert_eq!(summary(text), expected.map(|(name, topology, count)| (name.to_owned(), topology, count)));
    assert_eq!(summary(CORNERS.into()), [(String::new(), Topology::Points, 3)]);
}

#[test]
fn vertex_colours_are_srgb_from_0_to_1_or_to_255() {
    for colors in [["1 0 0.5", "0 1 0 0.2"], ["255 0 127.5", "0 255 0 51"]] {
        let scene =
            load("a.obj", format!("v 0 0 0 {}\nv 1 0 0 {}\nv 0 1 0 1\nf 1 2 3\n", colors[0], colors[1]));
        let draw = draws(&scene)[0];
        for (&found, expected) in
            draw.mesh.data().colors.iter().zip([[1.0, 0.0, 0.214, 1.0], [0.0, 1.0, 0.0, 0.2], [1.0; 4]])
        {
            common::assert_color(found, expected, colors[0]);
        }
        assert!(draw.state.blend.is_translucent());
    }
}

#[test]
fn d_outweighs_tr_and_tr_1_is_opaque() {
    let cases = [
        ("", 1.0),
        ("d 0.25", 0.25),
        ("Tr 0.25", 0.75),
        ("Tr 1", 1.0),
        ("d 0.75\nTr 0.5", 0.75),
        ("Tr 0.5\nd 0.75", 0.75),
        ("d -halo 0.5", 0.5),
    ];
    for (statements, alpha) in cases {
        assert_halves(
            unlit(square(&Folder::new(), &format!("Kd 1 0.5 0\n{statements}")).scene),
            [[alpha, alpha / 2.0, 0.0]; 2],
        );
    }
    assert_warnings(&square(&Folder::new(), "d 0"), &["invisible"]);
}

#[test]
fn colour_and_alpha_maps_with_options_and_spaces() {
    let folder = Folder::new();
    let doubled = |[left, right]: [[u8; 4]; 2]| png(&[left, left, right, right]);
    folder.write("red and blue.png", doubled([[255, 0, 0, 255], [0, 0, 255, 51]]));
    folder.write("grey.png", doubled([[102, 102, 102, 255], [255; 4]]));
    let cases = [
        ("Kd 0 0 0\nmap_Kd red and blue.png", [[1.0, 0.0, 0.0], [0.0, 0.0, 0.2]]),
        ("Kd 0.5\nmap_Kd -o 0.5 0 0 -blendu off \"red and blue.png\"", [[0.0, 0.0, 0.1], [0.5, 0.0, 0.0]]),
        ("map_Kd -s -1 -clamp on red and blue.png", [[1.0, 0.0, 0.0]; 2]),
        ("map_Kd red and blue.png\nmap_d red and blue.png", [[1.0, 0.0, 0.0], [0.0, 0.0, 0.2]]),
        ("map_Kd red and blue.png\nmap_d grey.png\nd 0.5", [[0.2, 0.0, 0.0], [0.0, 0.0, 0.5]]),
    ];
    for (statements, expected) in cases {
        let loaded = square(&folder, statements);
        assert_warnings(&loaded, &[]);
        assert_halves(unlit(loaded.scene), expected);
    }
    // v runs up in OBJ, and down in a mesh.
    assert_eq!(draws(&square(&folder, "").scene)[0].mesh.data().uv0[0], [0.0, 1.0].into());
}

#[test]
fn a_bump_map_holds_heights_or_normals() {
    let folder = Folder::new();
    folder
        .write("ridge.png", png(&[0, 80, 160, 240, 240, 160, 80, 0].map(|level| [level, level, level, 255])));
    folder.write(
        "normals.png",
        png(&[[70, 128, 240, 255], [70, 128, 240, 255], [186, 128, 240, 255], [186, 128, 240, 255]]),
    );
    for name in ["ridge.png", "normals.png"] {
        let from_left =
            Lighting::new([pellucid::scene::Light::directional([-1.0, 0.0, 1.0], Vec3::ONE)], Vec3::ZERO);
        let [left, right] =
            halves(square(&folder, &format!("Ks 0\nbump {name}")).scene.with_lighting(from_left));
        assert!(left.x > 2.0 * right.x, "{name}: {left} {right}");
    }
}

#[test]
fn several_libraries_with_spaces_in_their_names() {
    let folder = Folder::new();
    folder.write("my red.mtl", "newmtl bright red\nKd 1 0 0\n");
    folder.write("my blue.mtl", "newmtl Blue\nKd 0 0 1\n");
    let loaded = folder.load(
        "a.obj",
        format!("mtllib my red.mtl my blue.mtl\n{CORNERS}usemtl bright red\nf 1 2 3\nusemtl blue\nf 1 2 3\n"),
    );
    assert_warnings(&loaded, &[]);
    assert_points(
        &loaded.scene.draws().map(|draw| draw.material.color.truncate()).collect::<Vec<_>>(),
        &[[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
    );
}

#[test]
fn what_is_missing_is_named_and_the_rest_is_drawn() {
    let folder = Folder::new();
    let without_library = folder.load("a.obj", SQUARE);
    assert_warnings(&without_library, &["a.mtl"]);
    assert_eq!(without_library.scene.triangle_count(), 2);
    folder.write("junk.png", "not a picture");
    let loaded = square(&folder, "Kd 0 1 0\nNs many\nmap_Kd gone.png\nmap_d junk.png");
    assert_warnings(&loaded, &["line 3", "junk.png", "gone.png"]);
    assert_halves(unlit(loaded.scene), [[0.0, 1.0, 0.0]; 2]);
    assert_warnings(
        &folder.load("b.obj", format!("{CORNERS}usemtl steel\nf 1/1 2/2 3/3\n")),
        &["texture coordinates", "steel"],
    );
}
