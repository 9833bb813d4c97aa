//! Leaves out what cannot reach a part of the picture: whole draws, and the triangles of large ones.

use crate::gpu::{Rect, Viewport};
use crate::scene::{Mesh, View};
use glam::{Affine3A, Mat4, UVec2, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

/// The fewest for which it pays to pick triangles one by one.
pub(super) const MIN_TRIANGLES_TO_CULL: usize = 4096;
/// The triangles that are looked at to guess how many of all can be left out.
const SAMPLED_TRIANGLES: usize = 61;
const ITEMS_PER_TASK: usize = 16_384;

/// The four side planes of the view through a region, as the rows of a matrix.
pub(super) struct Frustum(Mat4);

impl Frustum {
    pub fn new(view: &View, viewport: Viewport, region: Rect) -> Self {
        let [corner, whole, start, size] =
            [viewport.rect.origin, viewport.rect.size, region.origin, region.size]
                .map(|pair| UVec2::from(pair).as_vec2());
        // A pixel more on each side covers snapping and rounding.
        let [mut low, mut high] =
            [start - 1.0, start + size + 1.0].map(|edge| (edge - corner) / whole * 2.0 - 1.0);
        if viewport.flipped {
            (low.y, high.y) = (-high.y, -low.y);
        }
        let [x, y, w] = [0, 1, 3].map(|row| view.projection.row(row));
        let planes = [x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y]
            .map(|plane| plane / plane.truncate().length());
        Self(Mat4::from_cols(planes[0], planes[1], planes[2], planes[3]).transpose())
    }

    pub fn misses(&self, model_view: &Affine3A, center: Vec3A, radius: f32) -> bool {
        let distances = self.0 * model_view.transform_point3a(center).extend(1.0);
        distances.cmplt(Vec4::splat(-1.001 * radius)).any()
    }

    /// The numbers of the mesh's triangles that may be in view, in order. `None` where most are.
    pub fn triangles_in_view(&self, model_view: &Affine3A, mesh: &Mesh) -> Option<Vec<u32>> {
        let bounds = mesh.bounds()?;
        let data = mesh.data();
        // The vertex shader rounds differently, by more for a mesh that is far from its origin.
        let terms = model_view.matrix3.abs() * bounds.min.abs().max(bounds.max.abs());
        let slack = Vec4::splat(-1e-6 * (terms + Vec3::from(model_view.translation.abs())).element_sum());
        let planes = self.0 * Mat4::from(*model_view);
        let beyond = |position: &Vec3| (planes * position.extend(1.0)).cmplt(slack).bitmask() as u8;
        let triangles = data.indices.as_chunks::<3>().0;

        let is_out = |triangle: &&[u32; 3]| {
            triangle.iter().fold(!0, |sides, &corner| sides & beyond(&data.positions[corner as usize])) != 0
        };
        let sampled = triangles.iter().step_by((triangles.len() / SAMPLED_TRIANGLES).max(1));
        if sampled.filter(is_out).count() < SAMPLED_TRIANGLES / 3 {
            return None;
        }
        let sides: Vec<_> = data.positions.par_iter().with_min_len(ITEMS_PER_TASK).map(beyond).collect();
        let is_in = |&number: &u32| {
            let [a, b, c] = triangles[number as usize].map(|corner| sides[corner as usize]);
            a & b & c == 0
        };
        Some((0..triangles.len() as u32).into_par_iter().with_min_len(ITEMS_PER_TASK).filter(is_in).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::MeshData;

    #[test]
    fn a_triangle_is_left_out_only_when_it_is_wholly_beyond_one_side() {
        let sides =
            [[1.0, 0.0, 0.0, 1.0], [-1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, -1.0, 0.0, 1.0]];
        let frustum = Frustum(Mat4::from_cols_array_2d(&sides).transpose());
        // Each spans x from its number to 3 more, so none has to have a corner in view.
        let corners = (0..100)
            .flat_map(|at| [[0.0, 0.0], [3.0, 0.0], [0.0, 1.0]].map(|[x, y]| [at as f32 + x, y, 0.0]));
        let mesh = Mesh::new(MeshData::new(corners, (0..300).collect::<Vec<_>>())).unwrap();
        let moved = Affine3A::from_translation(Vec3::X * -50.5);
        assert_eq!(frustum.triangles_in_view(&moved, &mesh), Some((47..=51).collect()));
        assert_eq!(frustum.triangles_in_view(&Affine3A::from_scale(Vec3::splat(0.001)), &mesh), None);
    }
}
