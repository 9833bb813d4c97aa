//! From the arrays in a file to a mesh that can be drawn.

mod finish;
mod normals;
mod polygon;
mod repair;
mod weld;

pub(super) use finish::{crease_angle, draw, gather, linear, localize, meshes};
pub(super) use normals::{smooth, smooth_welded};
pub(super) use polygon::Triangulator;
pub(super) use repair::{ZeroArea, repair};
pub(super) use weld::{weld, weld_points};

use crate::scene::{Material, MeshData, Shading, Topology};
use glam::{Vec4, vec4};

/// The material of a mesh whose file gives it none: pale satin, or white under colours of its own.
pub(super) fn plain_material(data: &MeshData) -> Material {
    let color = if data.colors.is_empty() { vec4(0.56, 0.6, 0.66, 1.0) } else { Vec4::ONE };
    let shading = if can_be_lit(data) { Shading::Lit } else { Shading::Unlit };
    Material::lit(color).with_roughness(0.42).with_shading(shading)
}

/// Lines and points have no direction of their own to be lit by.
pub(super) fn can_be_lit(data: &MeshData) -> bool {
    data.topology == Topology::Triangles || !data.normals.is_empty()
}

/// In pixels. A sparse cloud needs larger points to be seen.
pub(super) fn width(data: &MeshData) -> f32 {
    match data.topology {
        Topology::Points if data.indices.len() < 10_000 => 4.0,
        Topology::Points => 2.0,
        _ => 1.0,
    }
}

/// The triangles of a strip, all wound as its first. Those that only stitch two strips together are left out.
pub(super) fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let wound = strip.windows(3).enumerate().map(|(at, ids)| [ids[0], ids[1 + at % 2], ids[2 - at % 2]]);
    wound.filter(|[a, b, c]| a != b && b != c && a != c)
}

/// Appends a copy of each of `originals` to `values`, unless that attribute is absent.
pub(super) fn append_copies<T: Copy>(values: &mut Vec<T>, originals: &[u32]) {
    if !values.is_empty() {
        values.reserve_exact(originals.len());
        originals.iter().for_each(|&original| values.push(values[original as usize]));
    }
}
