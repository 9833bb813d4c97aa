//! The scenes that need no file.

use glam::{Mat4, Vec3};
use pellucid::Result;
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::state::Blend;

pub const NAMES: &[&str] = &["rings"];

pub fn default() -> Result<Scene> {
    Ok(rings())
}

pub fn named(name: &str) -> Option<Result<Scene>> {
    (name == "rings").then(default)
}

fn rings() -> Scene {
    let ring = Draw::new(Mesh::torus(0.2), Material::lit([0.9, 0.3, 0.1, 0.5])).with_blend(Blend::Alpha);
    Scene::new()
        .with_camera(Camera::new([0.0, 2.0, 4.0], Vec3::ZERO))
        .with_steps([ring.transformed(Mat4::IDENTITY)])
}
