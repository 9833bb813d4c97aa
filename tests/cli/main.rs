//! `pellucid render` and `pellucid devices`, as a user runs them.

#[path = "../common/mod.rs"]
mod common;

use common::{assert_status, program};
use std::fs;
use std::process::{Command, Output};

const PANES: &str = r#"
version = 1
[camera]
eye = [0, 0, 10]
look_at = [0, 0, 0]
ortho_height = 1
[[draw]]
shape = "quad"
rotate = [0, 30, 0]
color = [1, 0, 0, 0.5]
unlit = true
blend = "alpha"
[[draw]]
shape = "quad"
rotate = [0, -30, 0]
color = [0, 0, 1, 0.5]
unlit = true
blend = "alpha"
"#;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("panes.toml"), PANES).unwrap();
        Self(folder)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = program(self.0.path());
        command.args(arguments.split_whitespace()).env("PELLUCID_CACHE", self.0.path().join("cache"));
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    fn render(&self, arguments: &str) -> Output {
        let output = self.run(&format!("render --size 8x8 --validate {arguments}"));
        assert_status(&output, 0);
        output
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn picture(&self, name: &str) -> image::DynamicImage {
        image::load_from_memory(&self.read(name)).unwrap()
    }

    fn byte_at(&self, name: &str, x: u32) -> [u8; 4] {
        self.picture(name).to_rgba8().get_pixel(x, 4).0
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }
}

#[test]
fn a_png_is_srgb_and_an_exr_holds_the_targets_values() {
    let folder = Folder::new();
    folder.render("panes.toml -o out.png");
    assert_eq!([1, 6].map(|x| folder.byte_at("out.png", x)), [[188, 0, 137, 255], [137, 0, 188, 255]]);
    folder.render("panes.toml -o out.EXR --background 2,0,0,0.5 --opacity 0.5");
    assert_eq!(folder.picture("out.EXR").to_rgba32f().get_pixel(1, 4).0, [0.8125, 0.0, 0.1875, 0.71875]);
}

#[test]
fn a_scene_file_in_upper_case_gives_the_same_picture() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("LOUD.TOML"), PANES.to_uppercase().replace("TRUE", "true")).unwrap();
    fs::write(folder.0.path().join("twice.toml"), format!("{PANES}\nBlend = \"additive\"")).unwrap();
    folder.render("LOUD.TOML -o loud.png");
    folder.render("panes.toml -o plain.png");
    assert_eq!(folder.read("loud.png"), folder.read("plain.png"));
    assert!(assert_status(&folder.run("render twice.toml -o out.png"), 1).contains("`Blend` is given twice"));
}

#[test]
fn the_report_has_the_contracts_fields() {
    let folder = Folder::new();
    folder.render("panes.toml -o out.png --report report.json");
    let report = folder.json("report.json");
    let expected = serde_json::json!({
        "method": "a-buffer", "exact": true, "triangles": 4, "passes": 1, "validation_messages": 0,
        "fragments": 128, "most_layers": 2, "samples": 4,
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&report[key], value, "{key}"));
    assert!(
        report["peak_bytes"].as_u64().unwrap() > 0
            && report["depth_format"].as_str().unwrap().ends_with("_S8_UINT")
    );

    let output = folder.render("panes.toml -o out.png --report report.json --method peel --max-layers 1");
    assert_eq!(folder.json("report.json")["exact"], false);
    assert!(assert_status(&output, 0).contains("warning: peeling stopped"));
}

#[test]
fn sorting_visibly_fails_on_the_built_in_scene() {
    let folder = Folder::new();
    for method in ["reference", "auto", "sorted"] {
        assert_status(
            &folder.run(&format!("render --size 96x54 --validate --method {method} -o {method}.png")),
            0,
        );
    }
    assert_status(&folder.run("compare auto.png reference.png --max-error wrong=0.005"), 0);
    assert_status(&folder.run("compare sorted.png reference.png --tolerance 12 --max-error wrong=0.02"), 3);
}

#[test]
fn the_camera_can_be_given_on_the_command_line() {
    let folder = Folder::new();
    folder.render("panes.toml -o behind.png --eye 0,0,-10 --look-at 0,0,0 --camera-up 0,-1,0");
    assert_eq!(folder.byte_at("behind.png", 1), [137, 0, 188, 255]);
    folder.render("panes.toml -o cut.png --near 10");
    assert_eq!(folder.byte_at("cut.png", 1), [0, 0, 188, 255]);
    folder.render("panes.toml -o wide.png --ortho-height 8");
    assert_eq!([0, 3].map(|x| folder.byte_at("wide.png", x)[0] > 0), [false, true]);
}

#[test]
fn layers_depth_stencil_and_picks_come_out() {
    let folder = Folder::new();
    let output = folder.render("panes.toml -o out.png --layer 2 --heat-map heat.png --depth depth.exr --stencil stencil.png --pick 1,4");
    assert_eq!(
        [folder.byte_at("out.png", 1), folder.byte_at("heat.png", 1), folder.byte_at("stencil.png", 1)],
        [[0, 0, 188, 255], [255, 255, 204, 255], [0, 0, 0, 255]]
    );
    assert_eq!(folder.picture("depth.exr").to_rgba32f().get_pixel(1, 4).0, [1.0; 4]);
    let hits: Vec<serde_json::Value> =
        String::from_utf8(output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(hits.iter().map(|hit| hit["draw"].as_u64().unwrap()).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_frame_of_a_sequence_depends_on_its_number_alone() {
    let (folder, turning) = (
        Folder::new(),
        "panes.toml --turntable 1 --fps 12 --accumulate 2 --shutter 0.01 --method stochastic",
    );
    folder.render(&format!("{turning} --frames 0..3 -o all_##.png"));
    folder.render(&format!("{turning} --frames 2 -o one.png"));
    assert_eq!(folder.read("all_02.png"), folder.read("one_0002.png"));
    assert_ne!(folder.read("all_02.png"), folder.read("all_00.png"));
    folder.render("panes.toml --turntable 2 --time 0.5 -o quarter.png");
    folder.render("panes.toml --eye 10,0,0 -o side.png");
    assert_eq!(folder.read("quarter.png"), folder.read("side.png"));
}

#[test]
fn a_failure_names_its_cause_and_leaves_the_output_as_it_was() {
    let folder = Folder::new();
    for (name, contents) in [("out.png", "precious"), ("broken.glb", "glTF\u{2}\0\0\0")] {
        fs::write(folder.0.path().join(name), contents).unwrap();
    }
    for (arguments, status, cause) in [
        ("missing.glb", 1, "missing.glb"),
        ("broken.glb", 1, "broken.glb"),
        ("panes.toml --size 0x4", 2, "1 or more"),
        ("panes.toml --size 900000x900000", 2, "too large"),
        ("panes.toml --method fastest", 2, "a-buffer"),
        ("panes.toml --opacity 2", 2, "from 0 to 1"),
        ("panes.toml --msaa 3", 2, "1, 2, 4, 8 or 16"),
        ("panes.toml --device 99", 1, "choose from"),
        ("panes.toml --eye 0,0,0 --look-at 0,0,0", 1, "same point"),
        ("panes.toml --report nowhere/report.json", 1, "no folder nowhere"),
        ("panes.toml --heat-map heat.jpg", 2, ".png or .exr"),
        ("panes.toml --method a-buffer --without fragment-atomics", 1, "fragment-atomics"),
    ] {
        let errors = assert_status(&folder.run(&format!("render -o out.png {arguments}")), status);
        assert!(errors.contains(cause), "{arguments}: {errors}");
        assert_eq!(folder.read("out.png"), b"precious");
    }
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 3, "no file is left behind");
}

#[test]
fn without_a_driver_only_the_reference_draws() {
    let folder = Folder::new();
    let run = |arguments| {
        folder
            .command(arguments)
            .envs(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|name| (name, "none.json")))
            .output()
            .unwrap()
    };
    for arguments in ["render panes.toml -o out.png", "devices"] {
        let errors = assert_status(&run(arguments), 1);
        assert!(errors.contains("no Vulkan driver") && errors.contains("`reference`"), "{errors}");
    }
    assert_status(&run("render panes.toml -o out.png --size 8x8 --method reference"), 0);
    assert_eq!(folder.byte_at("out.png", 1), [188, 0, 137, 255]);
}

#[test]
fn the_pipeline_cache_is_written_and_replaced_when_damaged() {
    let folder = Folder::new();
    folder.render("panes.toml -o first.png");
    let good = folder.read("cache/pipelines.bin");
    fs::write(folder.0.path().join("cache/pipelines.bin"), good.iter().rev().copied().collect::<Vec<_>>())
        .unwrap();
    folder.render("panes.toml -o second.png");
    assert_eq!(folder.read("first.png"), folder.read("second.png"));
    assert!(folder.read("cache/pipelines.bin").starts_with(b"pellucid pipelines"));
}

#[test]
fn devices_help_and_completions_are_printed() {
    let folder = Folder::new();
    for (arguments, expected) in [
        ("devices", "(chosen)"),
        ("devices", "depth format"),
        ("--help", "Examples:"),
        ("render --help", "Examples:"),
        ("completions bash", "--accumulate"),
    ] {
        let output = folder.run(arguments);
        assert_status(&output, 0);
        assert!(String::from_utf8_lossy(&output.stdout).contains(expected), "{arguments}");
    }
}

#[test]
fn verbose_logs_each_choice_and_no_workarounds_turns_off_those_for_speed() {
    let folder = Folder::new();
    let log = |flags: &str| {
        assert_status(&folder.render(&format!("panes.toml --method a-buffer -o a.png {flags}")), 0)
    };
    assert!(!log("").contains("device: "));
    let verbose = log("-v");
    for subject in
        ["device: ", "depth format", "R16G16B16A16_SFLOAT", "allocated", "1 regions", "built a pipeline"]
    {
        assert!(verbose.contains(subject), "{subject} is not in {verbose}");
    }
    let with_workarounds = folder.read("a.png");
    assert_eq!(verbose.contains("cull_triangles_on_cpu: true"), verbose.contains("(software)"));
    let plain = log("-v --no-workarounds");
    // Only those that keep this driver's pictures right are left.
    let for_picture = [
        "one_depth_per_pixel",
        "draws_past_scissor",
        "one_w_per_pixel",
        "limits_loops",
        "mirrors_sample_depths",
        "misindexes_images",
    ];
    let kept = for_picture.iter().filter(|name| plain.contains(&format!("{name}: true"))).count();
    assert!(plain.contains("cull_triangles_on_cpu: false"), "{plain}");
    assert_eq!(plain.matches(": true").count(), kept, "{plain}");
    assert_eq!(folder.read("a.png"), with_workarounds);
}
