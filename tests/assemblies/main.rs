//! What real assemblies bring: faces that touch, distant layers, sections, cut-outs, wide lines and named parts.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod coplanar;
mod distance;
mod edges;
mod generator;
mod glass;
mod lines;
mod parts;
mod sections;
mod textures;

use common::{EXACT, Gpu};
use pellucid::glam::Vec4;
use pellucid::import::{LoadOptions, load};
use pellucid::scene::Scene;
use pellucid::{Method, Picture, Settings};

const SIZE: [u32; 2] = [64, 48];

fn settings() -> Settings {
    Settings::new(SIZE[0], SIZE[1])
}

/// The picture of every exact method and of the reference, with and without multisampling, each with its label.
fn exact_pictures(gpu: &mut Gpu, scene: &Scene, settings: &Settings) -> Vec<(String, Picture)> {
    let methods = EXACT.into_iter().chain([Method::Reference]);
    let cases = methods.flat_map(|method| [1, 4].map(|samples| (method, samples)));
    let draw = |(method, samples)| {
        let frame = gpu.frame(scene, &settings.clone().with_samples(samples), method);
        assert!(frame.report.exact, "{method}: {:?}", frame.report.notes);
        (format!("{method} at {samples}x"), frame.picture)
    };
    cases.map(draw).collect()
}

/// Likewise for the reference and `auto` alone: for what happens before any method sees a fragment.
fn shaded_pictures(gpu: &mut Gpu, scene: &Scene, settings: &Settings) -> Vec<(String, Picture)> {
    let cases = [Method::Reference, Method::Auto].into_iter().flat_map(|method| [(method, 1), (method, 4)]);
    let draw = |(method, samples)| {
        (
            format!("{method} at {samples}x"),
            gpu.frame(scene, &settings.clone().with_samples(samples), method).picture,
        )
    };
    cases.map(draw).collect()
}

/// Asserts the colour of every pixel within `radius` of the middle.
#[track_caller]
fn assert_middle(pictures: &[(String, Picture)], radius: u32, expected: impl Into<Vec4>) {
    let expected = expected.into();
    for (label, picture) in pictures {
        let [x, y] = picture.size().map(|side| side / 2);
        for (x, y) in (x - radius..x + radius).flat_map(|x| (y - radius..y + radius).map(move |y| (x, y))) {
            common::assert_color(picture.pixel(x, y), expected, format_args!("{label}, pixel {x},{y}"));
        }
    }
}

/// The scene of the first of `files`, which are written with their names into one folder.
fn loaded(files: &[(&str, &str)]) -> pellucid::Result<Scene> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    Ok(load(folder.path().join(files[0].0), &LoadOptions::new())?.scene)
}

/// A glTF file with a cube from −1 to 1 as accessor 0, and with these further top-level members.
fn gltf_with_cube(members: &str) -> String {
    use base64::Engine;
    let corners =
        pellucid::scene::Mesh::cube().triangles().flatten().flat_map(|at| at.to_array()).collect::<Vec<_>>();
    let data = base64::engine::general_purpose::STANDARD.encode(bytemuck::cast_slice(&corners));
    format!(
        r#"{{"asset": {{"version": "2.0"}}, {members},
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 36, "type": "VEC3"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 432}}],
        "buffers": [{{"byteLength": 432, "uri": "data:application/octet-stream;base64,{data}"}}]}}"#
    )
}
