//! Normals for meshes that have none: smooth, but sharp along creases.
//!
//! Each face counts by its area and its angle at the corner. So a large flat face stays flat beside
//! a small fillet, and the way that a quad was cut in two does not matter.

use super::{append_copies, weld_points};
use crate::scene::{Bounds, MeshData, Topology};
use glam::Vec3;
use rayon::prelude::*;

/// Where more faces meet, as at the tip of a cone, only this many are sampled. It avoids quadratic time.
const MAX_NEIGHBOURS: usize = 128;

struct Faces<'a> {
    positions: &'a [Vec3],
    triangles: &'a [[u32; 3]],
    /// Brings the mesh to unit size, where areas neither overflow nor vanish.
    scale: f32,
}

impl<'a> Faces<'a> {
    fn new(data: &'a MeshData) -> Self {
        let size = Bounds::around(data.positions.iter().copied()).map_or(1.0, |all| all.size().max_element());
        Self { positions: &data.positions, triangles: data.indices.as_chunks().0, scale: size.recip() }
    }

    fn edges(&self, face: usize) -> [Vec3; 3] {
        let [a, b, c] = self.triangles[face].map(|id| self.positions[id as usize]);
        [b - a, c - b, a - c].map(|edge| edge * self.scale)
    }

    fn normal(&self, face: usize) -> Vec3 {
        let [first, second, _] = self.edges(face);
        first.cross(second).normalize_or_zero()
    }

    /// What the face adds to the normal at each of its corners.
    fn weighted_normals(&self, face: usize) -> [Vec3; 3] {
        let edges = self.edges(face);
        let area = edges[0].cross(edges[1]);
        let sine = area.length();
        let share = |corner: usize| area * angle(sine, -edges[corner].dot(edges[(corner + 2) % 3]));
        if sine.is_normal() { [share(0), share(1), share(2)] } else { [Vec3::ZERO; 3] }
    }

    /// The normal at each of `count` welded positions, where `place` maps a vertex to its position.
    fn averages(&self, count: usize, place: impl Fn(u32) -> usize) -> Vec<Vec3> {
        let mut sums = vec![Vec3::ZERO; count];
        for (face, ids) in self.triangles.iter().enumerate() {
            ids.iter().zip(self.weighted_normals(face)).for_each(|(&id, share)| sums[place(id)] += share);
        }
        sums.iter_mut().for_each(|sum| *sum = sum.normalize_or_zero());
        sums
    }
}

/// `atan2` for a positive sine, to within a few degrees. Exact at right angles.
fn angle(sine: f32, cosine: f32) -> f32 {
    std::f32::consts::FRAC_PI_2 * (1.0 - cosine / (sine + cosine.abs()))
}

/// The mean normal of the faces at each vertex.
pub(super) fn averages(data: &MeshData) -> Vec<Vec3> {
    Faces::new(data).averages(data.positions.len(), |id| id as usize)
}

/// Gives triangles without normals smooth ones, also across seams where vertices coincide.
///
/// Vertices on a crease are copied, to the end. Returns the vertex that each copy was made from.
pub(in crate::import) fn smooth(data: &mut MeshData, crease_angle: f32) -> Vec<u32> {
    if !wants_normals(data, crease_angle) {
        return Vec::new();
    }
    let (distinct, places) = weld_points(data.positions.len(), |at| data.positions[at]);
    smooth_places(data, crease_angle, distinct.len(), |id| places[id as usize] as usize)
}

/// [`smooth`], where no two vertices coincide.
pub(in crate::import) fn smooth_welded(data: &mut MeshData, crease_angle: f32) {
    if wants_normals(data, crease_angle) {
        smooth_places(data, crease_angle, data.positions.len(), |id| id as usize);
    }
}

fn wants_normals(data: &MeshData, crease_angle: f32) -> bool {
    data.normals.is_empty() && data.topology == Topology::Triangles && crease_angle > 0.0
}

fn smooth_places(
    data: &mut MeshData,
    crease_angle: f32,
    count: usize,
    place: impl Fn(u32) -> usize + Sync,
) -> Vec<u32> {
    // A little less, so that rounding does not decide an edge of exactly this angle.
    let limit = (crease_angle.min(180.0) * 0.9999).to_radians();
    let faces = Faces::new(data);
    let averages = faces.averages(count, &place);

    // Faces within half the angle of their average are within the whole angle of each other.
    let mut is_creased = vec![false; count];
    let near = (limit / 2.0).cos();
    for (face, ids) in faces.triangles.iter().enumerate() {
        let normal = faces.normal(face);
        ids.iter().for_each(|&id| is_creased[place(id)] |= averages[place(id)].dot(normal) < near);
    }
    let corner = |index: u32| {
        let vertex = data.indices[index as usize];
        Corner { place: place(vertex) as u32, vertex, index, normal: Vec3::ZERO }
    };
    let mut creased = by_place(
        (0..data.indices.len() as u32).map(corner).filter(|corner| is_creased[corner.place as usize]),
        count,
    );
    creased.par_chunk_by_mut(|a, b| a.place == b.place).for_each_init(Vec::new, |scratch, corners| {
        set_corner_normals(corners, &faces, limit.cos(), scratch)
    });

    data.normals = (0..data.positions.len() as u32).map(|id| averages[place(id)]).collect();
    split_vertices(data, &creased)
}

/// `corners` in the order of their `count` places: a counting sort, which is stable and takes linear time.
fn by_place(corners: impl Iterator<Item = Corner> + Clone, count: usize) -> Vec<Corner> {
    let mut next = vec![0_u32; count];
    corners.clone().for_each(|corner| next[corner.place as usize] += 1);
    let total = next.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
    let mut sorted = vec![Corner::default(); total as usize];
    for corner in corners {
        let slot = &mut next[corner.place as usize];
        sorted[*slot as usize] = corner;
        *slot += 1;
    }
    sorted
}

#[derive(Clone, Copy, Default)]
struct Corner {
    place: u32,
    vertex: u32,
    /// In the mesh's indices.
    index: u32,
    normal: Vec3,
}

/// Sets the normals of the corners at one place, and brings those together that can share a vertex.
fn set_corner_normals(
    corners: &mut [Corner],
    faces: &Faces,
    min_cosine: f32,
    around: &mut Vec<(Vec3, Vec3)>,
) {
    around.clear();
    for corner in corners.iter().step_by(corners.len().div_ceil(MAX_NEIGHBOURS)) {
        let face = corner.index as usize / 3;
        let at = corner.index as usize % 3;
        around.push((faces.normal(face), faces.weighted_normals(face)[at]));
    }
    for corner in corners.iter_mut() {
        let own = faces.normal(corner.index as usize / 3);
        let similar = around.iter().filter(|(normal, _)| normal.dot(own) > min_cosine);
        corner.normal = similar.map(|(_, share)| share).sum::<Vec3>().normalize_or(own);
    }
    corners.sort_unstable_by_key(|corner| (corner.vertex, corner.normal.to_array().map(f32::to_bits)));
}

fn split_vertices(data: &mut MeshData, corners: &[Corner]) -> Vec<u32> {
    let mut originals = Vec::new();
    for of_vertex in corners.chunk_by(|a, b| a.vertex == b.vertex) {
        data.normals[of_vertex[0].vertex as usize] = of_vertex[0].normal;
        for side in of_vertex.chunk_by(|a, b| a.normal == b.normal).skip(1) {
            side.iter().for_each(|corner| data.indices[corner.index as usize] = data.normals.len() as u32);
            data.normals.push(side[0].normal);
            originals.push(side[0].vertex);
        }
    }
    append_copies(&mut data.positions, &originals);
    append_copies(&mut data.tangents, &originals);
    append_copies(&mut data.uv0, &originals);
    append_copies(&mut data.uv1, &originals);
    append_copies(&mut data.colors, &originals);
    originals
}
