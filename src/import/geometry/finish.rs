//! The last steps that OBJ, PLY and STL share.

use super::{ZeroArea, append_copies, can_be_lit, repair, smooth, width};
use crate::import::model::Extent;
use crate::import::{Parsed, Source};
use crate::scene::{ColorSpace, Draw, Material, Mesh, MeshData, Shading};
use crate::state::Blend;
use glam::{DVec3, Vec3, Vec4};
use std::collections::BTreeMap;
use std::sync::Arc;

/// In degrees. It rounds a cylinder of 13 sides or more, and keeps a chamfer.
const CREASE_ANGLE: f32 = 30.0;

pub(in crate::import) fn crease_angle(source: &Source) -> f32 {
    source.options.crease_angle.unwrap_or(CREASE_ANGLE)
}

/// `positions` in single precision, and the origin that they are then relative to.
pub(in crate::import) fn localize(positions: Vec<DVec3>) -> (Vec<Vec3>, DVec3) {
    let origin = Extent::around(positions.iter().copied()).origin();
    (positions.iter().map(|position| (position - origin).as_vec3()).collect(), origin)
}

/// The linear value of an sRGB colour.
pub(in crate::import) fn linear(color: Vec4) -> Vec4 {
    color.truncate().map(|channel| ColorSpace::Srgb.decode(channel)).extend(color.w)
}

/// Repairs `data`, gives it normals, and splits it into a mesh for each tag, such as a material, in their order.
///
/// `tags` has one for each vertex, the same for all of a primitive's, or is empty if all are 0.
/// Normals stay smooth across the borders.
pub(in crate::import) fn meshes(
    mut data: MeshData,
    mut tags: Vec<u32>,
    source: &Source,
) -> Parsed<Vec<(u32, Mesh)>> {
    source.vertices.spend(data.positions.len())?;
    source.indices.spend(data.indices.len())?;
    repair(&mut data, ZeroArea::Drop, source);
    source.progress(0.6);
    append_copies(&mut tags, &smooth(&mut data, crease_angle(source)));
    source.progress(0.9);
    if data.indices.is_empty() {
        return Ok(Vec::new());
    }
    if tags.iter().all(|&tag| tag == tags[0]) {
        return Ok(vec![(tags.first().copied().unwrap_or(0), Mesh::from_valid(data))]);
    }
    let mut parts = BTreeMap::<u32, (Vec<u32>, Vec<u32>)>::new();
    let mut places = vec![None; tags.len()];
    for run in data.indices.chunk_by(|&a, &b| tags[a as usize] == tags[b as usize]) {
        let (vertices, indices) = parts.entry(tags[run[0] as usize]).or_default();
        indices.extend(run.iter().map(|&id| {
            *places[id as usize].get_or_insert_with(|| {
                vertices.push(id);
                vertices.len() as u32 - 1
            })
        }));
    }
    let part = |(tag, (vertices, indices)): (u32, (Vec<u32>, Vec<u32>))| {
        let positions = gather(&data.positions, vertices.iter().copied());
        let part = MeshData {
            topology: data.topology,
            normals: gather(&data.normals, vertices.iter().copied()),
            uv0: gather(&data.uv0, vertices.iter().copied()),
            colors: gather(&data.colors, vertices.iter().copied()),
            ..MeshData::new(positions, indices)
        };
        (tag, Mesh::from_valid(part))
    };
    Ok(parts.into_iter().map(part).collect())
}

/// The values of `vertices`, or none if that attribute is absent.
pub(in crate::import) fn gather<T: Copy>(values: &[T], vertices: impl Iterator<Item = u32>) -> Vec<T> {
    if values.is_empty() { Vec::new() } else { vertices.map(|id| values[id as usize]).collect() }
}

/// A two-sided draw, blended if its colours have alpha.
pub(in crate::import) fn draw(mesh: Mesh, mut material: Arc<Material>, name: &str) -> Draw {
    let data = mesh.data();
    if !can_be_lit(data) {
        Arc::make_mut(&mut material).shading = Shading::Unlit;
    }
    let has_alpha = material.color.w < 1.0 || data.colors.iter().any(|color| color.w < 1.0);
    let blend = if has_alpha { Blend::Alpha } else { Blend::None };
    let width = width(data);
    let draw = Draw::new(mesh, material).with_blend(blend).with_width(width);
    if name.is_empty() { draw } else { draw.with_name(name) }
}
