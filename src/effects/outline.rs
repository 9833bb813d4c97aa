//! A line around the silhouette of some draws.

use super::placing::with_mesh;
use super::stencil::{COUNTER, UNCOUNTED, mark, reset, silhouette, without_color};
use super::topology::{edge_balances, memoize_by_mesh, reindexed, welded_triangles};
use crate::scene::{Draw, Material, Mesh, MeshData, Stage, Topology};
use crate::state::{AlphaTest, Blend, ColorMask, CompareOp, DepthState, StencilFace};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;
use std::sync::Arc;

/// The counter where the draws are, and where a copy of a cut-out has reached.
const INSIDE: u8 = 1;
const AROUND: u8 = 2;
/// The copies of a cut-out lie on so many circles at most, with so many on each.
const MAX_RINGS: f32 = 6.0;
const MAX_COPIES_IN_RING: f32 = 48.0;

/// The edges and the corners of a mesh. Drawn wide, they grow its silhouette by the same pixels all round.
fn wireframe(mesh: &Mesh) -> [Mesh; 2] {
    let mut ends = match mesh.data().topology {
        Topology::Triangles => edge_balances(&welded_triangles(mesh)).into_keys().flatten().collect(),
        _ => mesh.data().indices.clone(),
    };
    let lines = if mesh.data().topology == Topology::Points { Vec::new() } else { ends.clone() };
    ends.sort_unstable();
    ends.dedup();
    let plain = Mesh::from_valid(MeshData { colors: Vec::new(), ..mesh.data().clone() });
    [reindexed(&plain, Topology::Lines, lines), reindexed(&plain, Topology::Points, ends)]
}

/// A stencil-only pass that covers what is seen of `draw`, if that is not all of its mesh.
fn cut_out(draw: &Draw) -> Option<Draw> {
    let has_clear_texels = !draw.material.opaque
        && (draw.state.blend != Blend::None || draw.state.alpha_to_coverage)
        && draw.material.layers.iter().any(|layer| layer.has_alpha());
    let half_opaque = AlphaTest::new(CompareOp::Greater, draw.material.color.w / 2.0);
    let test = draw.state.alpha_test.or(has_clear_texels.then_some(half_opaque));
    let is_cut = test.is_some() || !draw.state.clip_planes.is_empty() || draw.is_remeshed();
    let whole = draw.clone().with_alpha_test(test).with_stipple(None).with_opacity(1.0);
    let is_smoothed = draw.state.alpha_to_coverage && draw.state.alpha_test.is_some();
    is_cut.then(|| without_color(&whole.with_alpha_to_coverage(is_smoothed)).with_depth(DepthState::OFF))
}

/// Points about a pixel apart that fill a disc of `radius` pixels.
fn disc(radius: f32) -> impl Iterator<Item = Vec2> {
    let rings = radius.ceil().min(MAX_RINGS);
    (1..=rings as u32).flat_map(move |ring| {
        let radius = radius * ring as f32 / rings;
        // A multiple of four, so that the line is as wide on every side.
        let count = ((TAU * radius / 4.0).ceil() * 4.0).clamp(8.0, MAX_COPIES_IN_RING);
        (0..count as u32).map(move |copy| Vec2::from_angle(TAU * copy as f32 / count) * radius)
    })
}

/// `draws`, and a line of `width` pixels around their common silhouette, over everything else. It follows what
/// an alpha test, clear texels or clip planes cut away.
pub fn outline(draws: &[Draw], color: impl Into<Vec3>, width: f32) -> Vec<Draw> {
    let color = color.into().extend(1.0);
    let cut_outs: Vec<Option<Draw>> = draws.iter().map(cut_out).collect();
    let mut passes = vec![reset(COUNTER, 0)];
    // A cut-out has no edges to widen, so copies of it are drawn all around it.
    for cut_out in cut_outs.iter().flatten() {
        passes.extend(disc(width).map(|offset| {
            let mut copy = cut_out.clone().with_stencil(mark(AROUND));
            copy.state.screen_offset += offset;
            copy
        }));
    }
    let shape = |(draw, cut_out): (&Draw, &Option<Draw>)| cut_out.clone().unwrap_or_else(|| silhouette(draw));
    passes.extend(draws.iter().zip(&cut_outs).map(|pair| shape(pair).with_stencil(mark(INSIDE))));
    if cut_outs.iter().any(Option::is_some) {
        passes.push(
            Draw::fullscreen(color)
                .with_stencil(StencilFace::test(CompareOp::Equal, AROUND).with_masks(COUNTER)),
        );
    }

    let line_material = Arc::new(Material::unlit(color));
    let mut wireframe = memoize_by_mesh(wireframe);
    for (draw, _) in draws.iter().zip(&cut_outs).filter(|(_, cut_out)| cut_out.is_none()) {
        let own_width = if draw.mesh.data().topology == Topology::Triangles { 0.0 } else { draw.state.width };
        let mut line = silhouette(draw).with_material(line_material.clone()).with_color_mask(ColorMask::ALL);
        line = line.with_width(own_width + 2.0 * width).with_opacity(1.0).with_stencil(UNCOUNTED);
        // Round points fill the corners, and a mitre would reach past them.
        line.state.joins_lines = false;
        if let Some(animation) = draw.animation.as_deref() {
            line = line.with_animation(animation.clone().with_color(None).with_opacity(None));
        }
        let [lines, points] = wireframe(&draw.mesh).map(|mesh| with_mesh(line.clone(), mesh));
        // Only a smooth point is round.
        passes.extend([lines, points.with_smooth(true).with_alpha_to_coverage(true)]);
    }
    draws.iter().cloned().chain(passes.into_iter().map(|pass| pass.with_stage(Stage::Overlay))).collect()
}
