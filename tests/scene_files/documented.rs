//! The docs and the example scenes say what the reader accepts.

use crate::common::Gpu;
use crate::load;
use pellucid::glam::{Vec2, Vec4};
use pellucid::import::{self, LoadOptions};
use pellucid::scene::{Camera, Projection, Scene};
use pellucid::{Method, Settings};
use std::path::{Path, PathBuf};

const PAGES: [&str; 4] = ["scene-files.md", "effects.md", "assemblies.md", "opengl.md"];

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

/// `camera`, moved so that the middle of the picture shifts by `shift` times its height.
fn panned(mut camera: Camera, shift: Vec2) -> Camera {
    let forward = camera.look_at - camera.eye;
    let right = forward.cross(camera.up).normalize();
    let offset = right * shift.x + right.cross(forward).normalize() * shift.y;
    match camera.projection {
        Projection::Perspective { fov } => {
            camera.look_at += offset * 2.0 * (fov.to_radians() / 2.0).tan() * forward.length();
        }
        Projection::Orthographic { height } => {
            camera.eye += offset * height;
            camera.look_at += offset * height;
        }
        other => unimplemented!("{other:?}"),
    }
    camera
}

/// Removes from `scene` the two things that Vulkan lets each driver do in its own way.
fn make_comparable(scene: &mut Scene, settings: &Settings) {
    // Drivers choose mipmaps differently, so textures are read at full size.
    for draw in scene.draws_mut() {
        let layers = &mut std::sync::Arc::make_mut(&mut draw.material).layers;
        layers.iter_mut().for_each(|layer| layer.texture.sampler.mipmap_filter = None);
    }
    // The floor reaches behind the eye, so the fitted near plane is very close and depth is coarse.
    // The driver's rounding would then decide where surfaces cross, and where a shadow ends.
    let mut camera = scene.camera_at(settings.aspect(), settings.time);
    if matches!(camera.projection, Projection::Perspective { .. }) {
        camera.near.get_or_insert(camera.eye.distance(camera.look_at) / 4.0);
    }
    scene.camera = Some(camera);
    scene.camera_animation = None;
}

/// The pixels that `auto` draws more than 2/255 from what the reference shows at that place.
///
/// A driver may clip a triangle, and interpolate over it, with its corners up to a sub-pixel step from
/// the reference's. That changes the colour on the edge of a tile or in a highlight, so a pixel may
/// have any colour between those that the reference gives it with the view shifted by one such step.
fn wrong_pixels(gpu: &mut Gpu, scene: &Scene, settings: &Settings) -> Vec<[u32; 2]> {
    let [width, height] = settings.size;
    let step = 0.5_f32.powi(gpu.device().unwrap().limits.subpixel_bits as i32) / height as f32;
    let shifts = [-step, 0.0, step].map(|x| [-step, 0.0, step].map(|y| Vec2::new(x, y)));
    let references: Vec<_> = (shifts.as_flattened().iter())
        .map(|&shift| scene.clone().with_camera(panned(scene.camera.unwrap(), shift)))
        .map(|shifted| gpu.frame(&shifted, settings, Method::Reference).picture)
        .collect();
    let picture = gpu.frame(scene, settings, Method::Auto).picture;
    let is_wrong = |&[x, y]: &[u32; 2]| {
        let expected = || references.iter().map(|reference| reference.pixel(x, y));
        let low = expected().fold(Vec4::INFINITY, Vec4::min);
        let high = expected().fold(Vec4::NEG_INFINITY, Vec4::max);
        let found = picture.pixel(x, y);
        !found.abs_diff_eq(found.clamp(low, high), 2.0 / 255.0)
    };
    (0..height).flat_map(|y| (0..width).map(move |x| [x, y])).filter(is_wrong).collect()
}

#[test]
fn every_example_scene_loads_and_the_device_draws_it_as_the_reference_does() {
    let mut gpu = Gpu::new();
    let settings = Settings::new(96, 54).with_time(1.0);
    // The exact methods' usual 99.9%: nine shifts do not reach every colour within a step.
    let max_wrong = 96 * 54 / 1000;
    for path in example_scenes() {
        println!("{}", path.display());
        let mut loaded = import::load(&path, &LoadOptions::new()).unwrap();
        assert_eq!(loaded.warnings, [""; 0]);
        make_comparable(&mut loaded.scene, &settings);
        let wrong = wrong_pixels(&mut gpu, &loaded.scene, &settings);
        assert!(wrong.len() <= max_wrong, "these pixels differ from the reference: {wrong:?}");
    }
}
