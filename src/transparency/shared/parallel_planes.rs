//! Finds the scenes in which a sort is provably right: all triangles lie in parallel planes, as
//! cards, slices and screen-facing particles do. Every ray then meets them in the planes' order.

use crate::render::{Piece, Translucent};
use crate::scene::{Draw, Space, Topology};
use crate::state::{Blend, PolygonOffset};
use glam::DVec3;
use std::ops::Range;

/// Past these, sorting and the draw calls would cost the CPU more than they save the GPU.
const MOST_TRIANGLES: u64 = 500_000;
const MOST_RUNS: usize = 4096;
/// How far a corner may lie from its triangle's plane, as a share of the triangle's distance: about
/// what the depth buffer can tell apart at best.
const FLATNESS: f64 = 2e-7;

pub(in crate::transparency) struct ParallelPlanes<'a> {
    /// Each with its range of `primitives`, or with none where that is the whole of it.
    runs: Vec<(usize, &'a Draw, Option<Range<usize>>)>,
    primitives: Vec<u32>,
}

/// Whether its fragments have the depths of its triangles, and no others.
fn is_plain(draw: &Draw) -> bool {
    let (depth, is_triangles) = (draw.state.depth, draw.mesh.data().topology == Topology::Triangles);
    is_triangles
        && draw.space == Space::World
        && depth.offset == PolygonOffset::NONE
        && !depth.clamp
        && !draw.state.smooth
}

impl<'a> ParallelPlanes<'a> {
    /// `None` at the first triangle that does not fit, which for most scenes is one of the first few.
    pub fn of(stage: &Translucent<'a>) -> Option<Self> {
        let view = stage.job.view;
        let (eye, back) = (view.view_to_world.w_axis.truncate(), view.view_to_world.z_axis.truncate());
        let (mut normal, mut draws, mut triangles) = (None, Vec::new(), Vec::new());
        for (step, draw) in stage.draws() {
            let has_own_geometry = stage.job.overrides.get(&step).is_some_and(|own| own.geometry.is_some());
            let (mesh, placement) = (draw.mesh_at(view.time), view.placement(draw));
            if !is_plain(draw)
                || has_own_geometry
                || draws.len() == MOST_RUNS
                || (triangles.len() + mesh.triangle_count()) as u64 > MOST_TRIANGLES
            {
                return None;
            }
            for (primitive, corners) in (0_u32..).zip(mesh.triangles()) {
                let [a, b, c] = corners.map(|corner| placement.transform_point3(corner.as_dvec3()) - eye);
                let Some(own) = (b - a).cross(c - a).try_normalize() else { continue };
                let normal: DVec3 = *normal.get_or_insert(own);
                if normal.dot(b - a).abs().max(normal.dot(c - a).abs()) > FLATNESS * a.length() {
                    return None;
                }
                // Planes on opposite sides of the eye never share a ray.
                let distance = if view.orthographic {
                    -normal.dot(a) * normal.dot(back).signum()
                } else {
                    normal.dot(a).abs()
                };
                triangles.push((distance as f32, draws.len() as u32, primitive));
            }
            draws.push((step, draw));
        }
        // A stable sort: in one plane, the later stays later.
        triangles.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_glass = |draw: u32| draws[draw as usize].1.state.blend == Blend::Glass;
        let (mut runs, mut end) = (Vec::new(), 0);
        for run in triangles.chunk_by(|a, b| a.1 == b.1 && (a.0 == b.0 || !is_glass(a.1))) {
            let (step, draw) = draws[run[0].1 as usize];
            let is_whole = run.iter().map(|triangle| triangle.2).eq(0..draw.mesh.triangle_count() as u32);
            end += run.len();
            runs.push((step, draw, (!is_whole).then_some(end - run.len()..end)));
        }
        (runs.len() <= MOST_RUNS)
            .then(|| Self { runs, primitives: triangles.iter().map(|triangle| triangle.2).collect() })
    }

    pub fn far_to_near(&self) -> impl Iterator<Item = Piece<'_>> {
        self.runs.iter().map(|(step, draw, range)| Piece {
            primitives: range.clone().map(|range| &self.primitives[range]),
            ..Piece::whole(*step, draw)
        })
    }
}
