//! Dropping what cannot be drawn.

use crate::import::Source;
use crate::scene::{MeshData, Topology};
use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

/// What becomes of a triangle whose three vertices differ but span no area.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum ZeroArea {
    Drop,
    /// A skin or a morph target may open it.
    Keep,
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Degenerate,
    NonFinite,
}

/// Drops and counts degenerate and non-finite primitives, and leaves every number finite.
/// The indices must be in range.
pub(in crate::import) fn repair(data: &mut MeshData, zero_area: ZeroArea, source: &Source) {
    drop_faulty(data, zero_area, source);
    replace_where(&mut data.positions, |position| !position.is_finite(), Vec3::ZERO);
    replace_where(&mut data.normals, |normal| !normal.is_finite(), Vec3::ZERO);
    replace_where(&mut data.uv0, |uv| !uv.is_finite(), Vec2::ZERO);
    replace_where(&mut data.uv1, |uv| !uv.is_finite(), Vec2::ZERO);
    replace_where(&mut data.colors, |color| !color.is_finite(), Vec4::ONE);
    if !data.tangents.iter().all(|tangent| tangent.is_finite()) {
        data.tangents = Vec::new();
    }
    if data.normals.iter().all(|&normal| normal == Vec3::ZERO) {
        data.normals = Vec::new();
    } else if data.topology == Topology::Triangles && data.normals.contains(&Vec3::ZERO) {
        let around = super::normals::averages(data);
        let missing = data.normals.iter_mut().zip(around).filter(|(normal, _)| **normal == Vec3::ZERO);
        missing.for_each(|(normal, average)| *normal = average);
    }
}

fn replace_where<T: Copy>(values: &mut [T], is_bad: impl Fn(&T) -> bool, replacement: T) {
    values.iter_mut().filter(|value| is_bad(value)).for_each(|value| *value = replacement);
}

fn drop_faulty(data: &mut MeshData, zero_area: ZeroArea, source: &Source) {
    let corners = data.topology.corners();
    let fault = |ids: &[u32]| {
        let position = |id: u32| data.positions[id as usize];
        if !ids.iter().all(|&id| position(id).is_finite()) {
            return Some(Fault::NonFinite);
        }
        let &[a, b, c] = ids else { return None };
        let edge = |to| position(to).as_dvec3() - position(a).as_dvec3();
        let is_flat = zero_area == ZeroArea::Drop && edge(b).cross(edge(c)) == glam::DVec3::ZERO;
        (is_flat || a == b || b == c || a == c).then_some(Fault::Degenerate)
    };
    let faults: Vec<_> = data.indices.par_chunks_exact(corners).with_min_len(1 << 14).map(fault).collect();
    let count = |kind| faults.iter().filter(|&&fault| fault == Some(kind)).count() as u64;
    source.count_dropped(count(Fault::Degenerate), count(Fault::NonFinite));
    let mut kept = faults.iter().position(Option::is_some).unwrap_or(faults.len());
    for at in (kept..faults.len()).filter(|&at| faults[at].is_none()) {
        data.indices.copy_within(at * corners..(at + 1) * corners, kept * corners);
        kept += 1;
    }
    data.indices.truncate(kept * corners);
}
