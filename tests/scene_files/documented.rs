//! The docs and the example scenes say what the reader accepts.

use crate::common::Gpu;
use crate::load;
use pellucid::import::{self, LoadOptions};
use pellucid::{Method, Settings};
use std::path::{Path, PathBuf};

const PAGES: [&str; 3] = ["scene-files.md", "effects.md", "opengl.md"];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn page(name: &str) -> String {
    std::fs::read_to_string(in_project("docs").join(name)).unwrap()
}

fn example_scenes() -> Vec<PathBuf> {
    let paths = std::fs::read_dir(in_project("examples/scenes")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).collect()
}

/// What the error for `text` lists as allowed.
fn allowed(text: &str) -> Vec<String> {
    let error = load(text).unwrap_err();
    let (_, list) = error.rsplit_once(" are ").unwrap_or_else(|| panic!("{error}"));
    list.split(", ").map(String::from).collect()
}

#[test]
fn the_toml_in_the_docs_loads_without_a_warning() {
    for text in PAGES.map(page) {
        let blocks: Vec<_> =
            text.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        assert!(!blocks.is_empty());
        for block in blocks {
            assert_eq!(
                load(block).unwrap_or_else(|error| panic!("{block}{error}")).warnings,
                [""; 0],
                "{block}"
            );
        }
    }
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    for text in PAGES.map(page) {
        for target in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(in_project("docs").join(target).exists(), "{target}");
        }
    }
}

#[test]
fn every_key_is_in_the_docs() {
    let text = page("scene-files.md") + &page("effects.md");
    let of_scene = [
        "",
        "camera.",
        "fog.",
        "lighting.",
        "lighting.light.",
        "extra_target.",
        "draw.",
        "draw.mesh.",
        "draw.clear.",
    ];
    let of_draw = [
        "blend",
        "depth",
        "stencil",
        "alpha_test",
        "stipple",
        "clip_planes",
        "attachments",
        "animation",
        "texture",
        "texture.checker",
    ];
    let effects = allowed("draw.effect = 'z'");
    let mistakes = (of_scene.iter().map(|table| format!("{table}z = 1")))
        .chain(of_draw.iter().map(|table| format!("draw.shape = 'quad'\ndraw.{table}.z = 1")))
        .chain(
            effects
                .iter()
                .map(|name| format!("draw.shape = 'quad'\ndraw.effect = {{ type = '{name}', z = 1 }}")),
        );
    for key in mistakes.flat_map(|text| allowed(&text)).chain(effects.clone()) {
        assert!(text.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn every_effect_has_an_example_scene() {
    let all: String = example_scenes().iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for name in allowed("draw.effect = 'z'") {
        assert!(all.contains(&format!("= \"{name}\"")), "{name}");
    }
}

#[test]
fn every_example_scene_loads_and_the_device_draws_it_as_the_reference_does() {
    let mut gpu = Gpu::new();
    for path in example_scenes() {
        println!("{}", path.display());
        let loaded = import::load(&path, &LoadOptions::new()).unwrap();
        assert_eq!(loaded.warnings, [""; 0]);
        // Drivers choose mipmaps each in their own way, so textures are read at full size.
        let mut scene = loaded.scene;
        for draw in scene.draws_mut() {
            let layers = &mut std::sync::Arc::make_mut(&mut draw.material).layers;
            layers.iter_mut().for_each(|layer| layer.texture.sampler.mipmap_filter = None);
        }
        gpu.assert_matches_reference(&scene, &Settings::new(96, 54).with_time(1.0), &[Method::Auto], 0.98);
    }
}
