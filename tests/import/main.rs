//! Reading models. Every file here is made by the tests.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod command_line;
mod gltf_animation;
mod gltf_geometry;
mod gltf_materials;
mod gltf_scenes;
mod normals;
mod obj;
mod paths;
mod placement;
mod ply;
mod samples;
mod stl;
mod text;

use pellucid::glam::{Vec3, Vec4};
use pellucid::import::{self, LoadOptions, Loaded};
use pellucid::scene::{Camera, Draw, Scene};
use pellucid::{Method, Picture, Renderer, Settings};
use std::path::{Path, PathBuf};

/// A temporary folder of files.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with_samples() -> Self {
        let folder = Self::new();
        for (name, bytes) in samples::all() {
            folder.write(name, bytes);
        }
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    #[track_caller]
    fn load(&self, name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
        import::load(self.write(name, bytes), &LoadOptions::new()).unwrap()
    }
}

fn try_load(name: &str, bytes: impl AsRef<[u8]>, options: &LoadOptions) -> pellucid::Result<Loaded> {
    import::load(Folder::new().write(name, bytes), options)
}

/// The scene of a file that gives no warning.
#[track_caller]
fn load_with(name: &str, bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Scene {
    let loaded = try_load(name, bytes, options).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded.scene
}

#[track_caller]
fn load(name: &str, bytes: impl AsRef<[u8]>) -> Scene {
    load_with(name, bytes, &LoadOptions::new())
}

/// Asserts that the file is refused, by its name and `cause`.
#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let message = try_load(name, bytes, &LoadOptions::new()).map(|_| ()).expect_err(cause).to_string();
    assert!(message.contains(name) && message.contains(cause), "{message:?} lacks {cause:?}");
}

/// Asserts that there is one warning for each of `parts`, which holds it.
#[track_caller]
fn assert_warnings(loaded: &Loaded, parts: &[&str]) {
    let warnings = &loaded.warnings;
    assert_eq!(warnings.len(), parts.len(), "{warnings:?}");
    assert!(warnings.iter().zip(parts).all(|(warning, part)| warning.contains(part)), "{warnings:?}");
}

fn draws(scene: &Scene) -> Vec<&Draw> {
    scene.draws().collect()
}

/// The corners of every triangle, line and point in the world.
fn corners_at(scene: &Scene, time: f32) -> Vec<Vec3> {
    let corners = |draw: &Draw| {
        let (mesh, transform) = (draw.mesh_at(time), draw.transform_at(time));
        let place = |&id: &u32| transform.transform_point3(mesh.data().positions[id as usize]);
        mesh.data().indices.iter().map(place).collect::<Vec<_>>()
    };
    scene.draws().flat_map(corners).collect()
}

#[track_caller]
fn assert_points(found: &[Vec3], expected: &[[f32; 3]]) {
    let agree = found.iter().zip(expected).all(|(found, &expected)| found.abs_diff_eq(expected.into(), 1e-4));
    assert!(agree && found.len() == expected.len(), "found {found:?}, expected {expected:?}");
}

fn picture(scene: &Scene, size: u32) -> Picture {
    let settings = Settings::new(size, size).with_method(Method::Reference).with_samples(1);
    Renderer::without_device().render(scene, &settings).unwrap().picture
}

/// The colours left and right of the middle, where the picture shows x and y from −1 to 1.
fn halves(scene: Scene) -> [Vec4; 2] {
    let picture =
        picture(&scene.with_camera(Camera::new([0.0, 0.0, 5.0], Vec3::ZERO).with_ortho_height(2.0)), 8);
    [picture.pixel(1, 4), picture.pixel(6, 4)]
}

#[track_caller]
fn assert_halves(scene: Scene, expected: [[f32; 3]; 2]) {
    for (side, (found, expected)) in halves(scene).into_iter().zip(expected).enumerate() {
        common::assert_color(found, Vec3::from(expected).extend(1.0), ["left", "right"][side]);
    }
}
