//! The command line around the window.

use crate::common::{assert_status, program};

#[test]
fn with_no_display_a_message_points_to_render() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = program(folder.path());
    command.arg("view").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    let errors = assert_status(&command.output().unwrap(), 1);
    assert!(
        errors.contains("no display") && errors.contains("pellucid render") && !errors.contains(".rs"),
        "{errors}"
    );
}

#[test]
fn a_missing_file_and_an_impossible_size_are_named() {
    let display = crate::display::Display::start();
    for (words, status, cause) in [("gone.glb", 1, "gone.glb"), ("--size=20000x10", 2, "16384")] {
        let output =
            display.attach(&mut program(display.folder.path())).args(["view", words]).output().unwrap();
        assert!(assert_status(&output, status).contains(cause));
    }
}
