//! STL.

use crate::samples::{STL, TRIANGLE, binary_stl};
use crate::*;

#[test]
fn a_binary_file_may_start_with_solid_and_have_trailing_bytes() {
    for header in ["", "solid", "solid part\nfacet made by a program", "ply made this", "glTF to STL"] {
        for trailer in [&b""[..], b"\n", b"endsolid part\n", &[0; 137]] {
            let file = [&binary_stl(header.as_bytes(), &[(TRIANGLE, 0)]), trailer].concat();
            assert_points(&corners_at(&load("a.stl", file), 0.0), &TRIANGLE);
        }
    }
}

#[test]
fn a_count_of_zero_before_whole_facets_was_never_filled_in() {
    let mut file = binary_stl(b"", &[(TRIANGLE, 0)]);
    file[80] = 0;
    assert_eq!(load("a.stl", file).triangle_count(), 1);
}

#[test]
fn each_solid_is_a_draw_however_the_text_is_laid_out() {
    let one_line = STL.replace('\n', " ").replace("pièce solid", "pièce\nsolid");
    for text in [
        STL.to_owned(),
        format!("{STL}\0\0junk"),
        one_line,
        STL.replace("endsolid", "end solid"),
        STL.replace("1.0e+00", "1,0"),
    ] {
        let scene = load("a.stl", &text);
        assert_eq!(
            scene.draws().map(|draw| draw.name.as_deref().unwrap()).collect::<Vec<_>>(),
            ["première pièce", "second"]
        );
        assert_points(&corners_at(&scene, 0.0)[..3], &TRIANGLE);
    }
}

#[test]
fn colours_of_both_conventions() {
    let colors = |header: &[u8], spares: [u16; 2]| {
        let scene = load("a.stl", binary_stl(header, &spares.map(|spare| (TRIANGLE, spare))));
        let (draw, data) = (draws(&scene)[0], draws(&scene)[0].mesh.data());
        [0, 3].map(|at| {
            (draw.material.color * data.colors.get(data.indices[at] as usize).unwrap_or(&Vec4::ONE))
                .truncate()
        })
    };
    assert_eq!(colors(b"", [0x801F, 0xFC00]), [Vec3::Z, Vec3::X]);
    assert_eq!(colors(b"COLOR=\0\xFF\0\xFF", [0x001F, 0x8000]), [Vec3::X, Vec3::Y]);
    assert_eq!(colors(b"COLOR=\0\xFF\0\xFF", [0, 0]), [Vec3::Y; 2]);
    assert_eq!(colors(b"", [0x2020, 7]), colors(b"", [0, 0]));
}
