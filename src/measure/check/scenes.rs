//! The pieces that the checks build their scenes from.

use crate::scene::{Camera, Draw, Material, Mesh, Scene, Step};
use crate::state::{Blend, DepthState};
use glam::{Vec3, Vec4};

/// An orthographic view of −1..1 from +z, which a quad fills. z may be from −9 to 9.
pub(super) fn flat(steps: impl IntoIterator<Item: Into<Step>>) -> Scene {
    let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_ortho_height(2.0).with_depth_range(0.5, 19.5);
    Scene::new().with_camera(camera).with_steps(steps)
}

/// An unlit quad without a depth test.
pub(super) fn fill(color: impl Into<Vec4>) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color)).with_depth(DepthState::OFF)
}

pub(super) fn with_mesh(mut draw: Draw, mesh: Mesh) -> Draw {
    draw.mesh = mesh;
    draw
}

/// An unlit, alpha-blended quad at `z`.
pub(super) fn pane(color: impl Into<Vec4>, z: f32) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha).translated([0.0, 0.0, z])
}

/// The middle of strip `index` of `count` across −1..1.
pub(super) fn middle(index: usize, count: usize) -> f32 {
    (2 * index + 1) as f32 / count as f32 - 1.0
}

/// `draw`, squeezed into one of `count` columns.
pub(super) fn column(draw: Draw, index: usize, count: usize) -> Draw {
    draw.scaled([1.0 / count as f32, 1.0, 1.0]).translated([middle(index, count), 0.0, 0.0])
}

/// `draw`, squeezed into one of `count` rows, from the bottom.
pub(super) fn row(draw: Draw, index: usize, count: usize) -> Draw {
    draw.scaled([1.0, 1.0 / count as f32, 1.0]).translated([0.0, middle(index, count), 0.0])
}

pub(super) fn grey(value: f32) -> Vec4 {
    Vec3::splat(value).extend(1.0)
}
