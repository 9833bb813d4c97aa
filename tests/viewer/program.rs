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

#[test]
fn bench_presents_its_frames_and_names_the_mode_that_it_got() {
    let display = crate::display::Display::start();
    let folder = display.folder.path();
    std::fs::write(folder.join("crossed.toml"), crate::viewer::CROSSED).unwrap();
    let words = "bench crossed.toml --window --method auto,weighted --frames 8 --sweep resolution=64x48,96x64 --validate --json out.json";
    for mode in ["fifo", "immediate"] {
        let mut command = program(folder);
        display.attach(&mut command).args(words.split(' ')).args(["--present-mode", mode]);
        let used = if assert_status(&command.output().unwrap(), 0).contains("so fifo is used") {
            "fifo"
        } else {
            mode
        };
        let report: serde_json::Value =
            serde_json::from_slice(&std::fs::read(folder.join("out.json")).unwrap()).unwrap();
        let results = report["results"].as_array().unwrap();
        assert_eq!(results.len(), 4);
        for result in results {
            assert!(result["variant"].as_str().unwrap().ends_with(&format!("present={used}")), "{result}");
            assert!(!result.to_string().contains("took no picture"), "{result}");
        }
    }
    assert_status(&program(folder).args(["bench", "--present-mode", "fifo"]).output().unwrap(), 2);
}
