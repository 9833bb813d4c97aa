//! The options that say how models are read.

use crate::common::{assert_status, program};
use crate::*;

/// Standard error, and the picture's file if there is one.
#[track_caller]
fn render(folder: &Folder, arguments: &str, status: i32) -> (String, Vec<u8>) {
    let usual = "render --method reference --size 24x24 -o out.png --report out.json";
    let output = program(folder.path()).args(usual.split(' ').chain(arguments.split(' '))).output().unwrap();
    (assert_status(&output, status), std::fs::read(folder.path().join("out.png")).unwrap_or_default())
}

#[test]
fn several_files_make_one_picture_and_warnings_are_shown() {
    let folder = Folder::with_samples();
    folder.write("a.obj", obj::SQUARE);
    let (errors, _) = render(&folder, "a.obj text.stl draco.glb --opacity 0.3", 0);
    assert!(
        errors.starts_with("warning: a.obj: ") && errors.contains("a.mtl") && errors.lines().count() == 1,
        "{errors}"
    );
    let report: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("out.json")).unwrap()).unwrap();
    assert_eq!(report["triangles"], 2 + 2 + 128);
}

#[test]
fn options_reach_the_importer() {
    let folder = Folder::with_samples();
    folder.write("z.obj", "v 0 0 0\nv 1 0 0\nv 0 0 2\nf 1 2 3\n");
    folder.write("y.obj", "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n");
    folder.write("far.obj", "v 1e6 0 0\nv 1e6 1 0\nv 1e6 0 1\nf 1 2 3\n");
    let picture = |arguments| render(&folder, arguments, 0).1;
    assert_eq!(picture("z.obj --up Z"), picture("y.obj"));
    assert_ne!(picture("plain.stl --crease-angle 0"), picture("plain.stl"));
    assert_ne!(picture("busy.glb --camera none"), picture("busy.glb"));
    assert_ne!(picture("busy.glb --animation none"), picture("busy.glb"));
    assert!(render(&folder, "far.obj", 0).0.contains("was moved"));
    assert_eq!(render(&folder, "far.obj --keep-origin", 0).0, "");
    render(&folder, "y.obj --crease-angle 181", 2);
}

#[test]
fn a_refusal_has_status_1_and_leaves_the_picture_alone() {
    let folder = Folder::with_samples();
    folder.write("out.png", "precious");
    folder.write("inner/cut.stl", &samples::STL[..100]);
    for (arguments, cause) in [
        ("absent.glb", "absent.glb"),
        ("busy.glb inner/cut.stl", "cut.stl: it is truncated"),
        ("busy.glb --scene 3", "no scene 3"),
        ("busy.glb --confine-to inner", "confined"),
    ] {
        let (errors, picture) = render(&folder, arguments, 1);
        assert!(errors.contains(cause), "{errors}");
        assert_eq!(picture, b"precious");
    }
}
