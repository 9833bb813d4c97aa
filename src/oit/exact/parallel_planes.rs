//! Finds the scenes in which a sort is provably right: all triangles lie in parallel planes, as
//! cards, slices and screen-facing particles do. Every ray then meets them in the planes' order.

use crate::draw::DrawItem;
use crate::oit::frame_info::FrameInfo;
use crate::scene::{Draw, Space, Topology};
use crate::state::{Blend, PolygonOffset};
use glam::DVec3;
use std::ops::Range;

/// Past these, sorting and the draw calls would cost the CPU more than they save the GPU.
const MAX_TRIANGLES: u64 = 500_000;
const MAX_RUNS: usize = 4096;
/// How far a corner may lie from its triangle's plane, as a share of the triangle's distance: about
/// what the depth buffer can tell apart at best.
const FLATNESS: f64 = 2e-7;

pub(super) struct ParallelPlanes<'a> {
    /// Each with its range of `primitives`, or with none where that is the whole of it.
    runs: Vec<(DrawItem<'a>, Option<Range<usize>>)>,
    primitives: Vec<u32>,
}

struct Triangle {
    /// Of its plane from the eye.
    distance: f32,
    draw: u32,
    primitive: u32,
}

/// Whether its fragments have the depths of its triangles, and no others.
fn is_plain(draw: &Draw) -> bool {
    let depth = draw.state.depth;
    draw.mesh.data().topology == Topology::Triangles
        && draw.space == Space::World
        && depth.offset == PolygonOffset::NONE
        && !depth.clamp
        && !draw.state.smooth
}

impl<'a> ParallelPlanes<'a> {
    /// `None` at the first triangle that does not fit, which for most scenes is one of the first few.
    pub fn of(frame: FrameInfo<'a>) -> Option<Self> {
        let view = frame.view();
        let eye = view.view_to_world.w_axis.truncate();
        let back = view.view_to_world.z_axis.truncate();
        let mut normal = None;
        let mut draws = Vec::new();
        let mut triangles = Vec::new();
        for item @ DrawItem { draw, step, .. } in frame.translucent_draws() {
            let has_own_geometry = step
                .and_then(|step| frame.inputs.overrides.get(&step))
                .is_some_and(|own| own.geometry.is_some());
            let own_mesh = draw.mesh_at(view.time);
            let mesh = frame.faces.mesh(&own_mesh);
            let placement = view.placement(draw);
            if !is_plain(draw)
                || has_own_geometry
                // Only a shader with a sample mask can clip within a pixel.
                || (frame.samples() > 1 && !draw.state.clip_planes.is_empty())
                || draws.len() == MAX_RUNS
                || (triangles.len() + mesh.triangle_count()) as u64 > MAX_TRIANGLES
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
                let shared = step.and_then(|step| frame.faces.plane(step, mesh, primitive));
                let a = shared.map_or(a, |(_, point)| point - eye);
                // Planes on opposite sides of the eye never share a ray.
                let distance = if view.orthographic {
                    -normal.dot(a) * normal.dot(back).signum()
                } else {
                    normal.dot(a).abs()
                };
                triangles.push(Triangle { distance: distance as f32, draw: draws.len() as u32, primitive });
            }
            draws.push(item);
        }
        // A stable sort: in one plane, the later stays later.
        triangles.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let is_glass = |draw: u32| draws[draw as usize].draw.state.blend == Blend::Glass;
        let mut runs = Vec::new();
        let mut end = 0;
        // A run of glass draws all its tints before its highlights, so it stays within one plane.
        for run in
            triangles.chunk_by(|a, b| a.draw == b.draw && (a.distance == b.distance || !is_glass(a.draw)))
        {
            let item = draws[run[0].draw as usize];
            let is_whole =
                run.iter().map(|triangle| triangle.primitive).eq(0..item.draw.mesh.triangle_count() as u32);
            end += run.len();
            runs.push((item, (!is_whole).then_some(end - run.len()..end)));
        }
        (runs.len() <= MAX_RUNS)
            .then(|| Self { runs, primitives: triangles.iter().map(|triangle| triangle.primitive).collect() })
    }

    pub fn far_to_near(&self) -> impl Iterator<Item = DrawItem<'_>> {
        self.runs.iter().map(|(item, range)| {
            range.clone().map_or(*item, |range| item.with_primitives(&self.primitives[range]))
        })
    }
}
