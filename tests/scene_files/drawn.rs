//! From a file, through the program, to pixels.

use crate::common::{assert_status, program};
use crate::folder_with;
use tempfile::TempDir;

/// The pixels of `pellucid render`, given the words of `arguments`.
fn render(folder: &TempDir, arguments: &str) -> Vec<[u8; 4]> {
    let output = program(folder.path())
        .args(["render", "--validate", "-o", "out.png"])
        .args(arguments.split(' '))
        .output();
    assert_eq!(assert_status(&output.unwrap(), 0), "");
    image::open(folder.path().join("out.png")).unwrap().into_rgba8().as_chunks().0.to_vec()
}

#[test]
fn the_core_keys_draw_what_opengl_would() {
    let text = "version = 1
        background = [0.4, 1, 1, 1]
        target = 'rgb8'
        camera = { eye = [0, 0, 10], look_at = [0, 0, 0], ortho_height = 2, near = 0.5, far = 50 }
        [[draw]]
        shape = 'quad'
        translate = [1, 0, 0]
        color_mask = ''
        stencil = { reference = 1, pass = 'replace' }
        [[draw]]
        clear = { depth = 1.0 }
        [[draw]]
        shape = 'fullscreen'
        stage = 'overlay'
        color = [0.2, 0.2, 0, 0.6]
        blend = { src = 'one', dst = 'src_alpha', op = 'add' }
        stencil = { compare = 'equal', reference = 1 }";
    let folder = folder_with(&[("scene.toml", text)]);
    for method in ["auto", "reference"] {
        let pixels = render(&folder, &format!("scene.toml --size 2x1 --method {method}"));
        assert_eq!(pixels, [[102, 255, 255, 255], [112, 204, 153, 255]], "{method}");
    }
}

const CUBE_OBJ: &str = "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 0 0 4\nv 4 0 4\nv 4 4 4\nv 0 4 4
f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

#[test]
fn section_cuts_a_model_and_caps_it() {
    let folder = folder_with(&[("cube.obj", CUBE_OBJ)]);
    let seen = |sections: &str| -> String {
        let view = "cube.obj --size 4x1 --eye 2,2,20 --look-at 2,2,0 --ortho-height 1 --background 0,0,0,0";
        let letter = |[red, green, blue, alpha]: [u8; 4]| match alpha {
            0 => '.',
            _ if red / 2 > green.max(blue) => 'r',
            _ if blue / 2 > red.max(green) => 'b',
            _ => 'w',
        };
        render(&folder, &format!("{view} {sections}")).into_iter().map(letter).collect()
    };
    assert_eq!(seen("--section x"), "ww..");
    assert_eq!(seen("--section z --section -x=25%"), ".rrr");
    assert_eq!(seen("--section Z=1 --section-color 0,0,1 --section x=3"), "bbb.");
    assert_eq!(seen("--section 1,0,1=75%"), "wwrr");
    for wrong in ["--section w", "--section 0,0,0", "--section x=a", "--section-color 1,0,0"] {
        let output = program(folder.path())
            .args(["render", "cube.obj", "-o", "x.png"])
            .args(wrong.split(' '))
            .output();
        assert!(assert_status(&output.unwrap(), 2).contains("--section"), "{wrong}");
    }
}
