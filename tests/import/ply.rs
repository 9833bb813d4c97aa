//! PLY. Each case is tried as text and in both byte orders.

use crate::samples::{PLY_FORMATS, TRIANGLE, ply, png};
use crate::*;
use pellucid::scene::Topology;

const XY: &str = "property float x\nproperty float y";
const FACE: &str = "element face 1\nproperty list uchar int vertex_indices";
const RGBA: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha";

fn scenes(header: &str, rows: &str) -> [Scene; 3] {
    PLY_FORMATS.map(|format| load("a.ply", ply(format, header, rows)))
}

#[test]
fn elements_and_properties_come_in_any_order_among_unknown_ones() {
    let header = "element face 1\nproperty int flags\nproperty list int uchar vertex_index\nproperty list uchar float weights\n\
        element camera 1\nproperty float x\nproperty list uchar int vertex_indices\nelement nothing 99999999999\n\
        element vertex 3\nproperty double z\nproperty uchar quality\nproperty float y\nproperty int x";
    for scene in scenes(header, "i7 i3 b0 b1 b2 b1 f0.5\nf9 b1 i77\nd0 b9 f0 i0\nd0 b9 f0 i1\nd0 b9 f1 i0\n")
    {
        assert_points(&corners_at(&scene, 0.0), &TRIANGLE);
    }
}

#[test]
fn a_binary_body_may_start_with_a_line_feed() {
    let header = format!("element vertex 1\nproperty uchar quality\n{XY}");
    for scene in scenes(&header, "b10 f1 f2") {
        assert_points(&corners_at(&scene, 0.0), &[[1.0, 2.0, 0.0]]);
    }
}

#[test]
fn polygons_strips_edges_and_clouds() {
    let cases = [
        (FACE, "b4 i0 i1 i3 i2", Topology::Triangles, &[0, 1, 3, 0, 3, 2][..]),
        (
            "element tristrips 1\nproperty list int int vertex_indices",
            "i9 i0 i1 i2 i3 i3 i-1 i3 i1 i0",
            Topology::Triangles,
            &[0, 1, 2, 1, 3, 2, 3, 1, 0],
        ),
        (
            "element edge 2\nproperty int vertex1\nproperty int vertex2",
            "i0 i3\ni1 i2",
            Topology::Lines,
            &[0, 3, 1, 2],
        ),
        ("element face 0\nproperty list uchar int vertex_indices", "", Topology::Points, &[0, 1, 2, 3]),
    ];
    for (element, rows, topology, indices) in cases {
        for format in PLY_FORMATS {
            let file = ply(
                format,
                &format!("element vertex 4\n{XY}\n{element}"),
                &format!("f0 f0\nf1 f0\nf0 f1\nf1 f1\n{rows}"),
            );
            let scene = load_with("a.ply", file, &LoadOptions::new().with_crease_angle(0.0));
            let data = draws(&scene)[0].mesh.data();
            assert_eq!((data.topology, &data.indices[..]), (topology, indices), "{format}");
        }
    }
}

#[test]
fn colours_are_srgb_bytes_or_floats_on_vertices_or_faces() {
    let floats = RGBA.replace("uchar", "float");
    let on_vertices = |properties: &str, color: &str| {
        (
            format!("element vertex 3\n{XY}\n{properties}\n{FACE}"),
            format!("f0 f0 {color}\nf1 f0 {color}\nf0 f1 {color}\nb3 i0 i1 i2"),
        )
    };
    let on_face = (
        format!("element vertex 3\n{XY}\n{FACE}\n{RGBA}"),
        "f0 f0\nf1 f0\nf0 f1\nb3 i0 i1 i2 b255 b188 b0 b51".to_owned(),
    );
    let cases = [
        (on_vertices(RGBA, "b255 b188 b0 b51"), 0.2),
        (on_vertices(&floats, "f1 f0.7373 f0 f0.2"), 0.2),
        (on_vertices(&floats, "f255 f188 f0 f255"), 1.0),
        (on_vertices(RGBA, "b255 b188 b0 b0"), 1.0),
        (on_face, 0.2),
    ];
    for ((header, rows), alpha) in cases {
        for scene in scenes(&header, &rows) {
            let draw = draws(&scene)[0];
            common::assert_color(
                draw.mesh.data().colors[2] * draw.material.color,
                [1.0, 0.503, 0.0, alpha],
                &rows,
            );
            assert_eq!(draw.state.blend.is_translucent(), alpha < 1.0);
        }
    }
}

#[test]
fn each_face_has_its_own_texture_and_coordinates() {
    let folder = Folder::new();
    folder.write("first one.png", png(&[[1; 4]]));
    folder.write("second.png", png(&[[2; 4]]));
    let header = format!(
        "comment TextureFile first one.png\ncomment TextureFile second.png\nelement vertex 3\n{XY}\n\
        element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber"
    );
    let rows =
        "f0 f0\nf1 f0\nf0 f1\nb3 i0 i1 i2 b6 f0 f0 f1 f0 f0 f1 i1\nb3 i0 i2 i1 b6 f0.5 f0.25 f0 f0 f0 f0 i0";
    for format in PLY_FORMATS {
        let scene = folder.load("a.ply", ply(format, &header, rows)).scene;
        let seen = |draw: &Draw| {
            (
                draw.material.layers[0].texture.image.levels()[0].texels[0][0],
                draw.mesh.data().uv0[0].to_array(),
            )
        };
        assert_eq!(scene.draws().map(seen).collect::<Vec<_>>(), [(1, [0.5, 0.75]), (2, [0.0, 1.0])]);
    }
}

#[test]
fn rows_beyond_the_count_give_a_warning() {
    for format in PLY_FORMATS {
        let file = ply(format, &format!("element vertex 1\n{XY}"), "f0 f0\nf1 f1\n");
        assert_warnings(&Folder::new().load("a.ply", file), &["more than its header says"]);
    }
}
