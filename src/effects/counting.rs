//! Effects that mark or count the pixels that draws cover.

use super::edges::{edge_balances, memoize_by_mesh, reindexed, welded_triangles};
use super::placing::with_mesh;
use super::stencil::{COUNTED, COUNTER, UNCOUNTED, reset, silhouette, without_color};
use crate::picture::heat_color;
use crate::scene::{ColorSpace, Draw, Material, Mesh, MeshData, Scene, Stage, Topology};
use crate::state::{ColorMask, CompareOp, CullMode, DepthState, StencilFace, StencilOp};
use glam::Vec3;

fn mark() -> StencilFace {
    StencilFace::write(1).with_masks(COUNTER)
}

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

/// `draws`, and a line of `width` pixels around their common silhouette, over everything else.
pub fn outline(draws: &[Draw], color: impl Into<Vec3>, width: f32) -> Vec<Draw> {
    let line_material = std::sync::Arc::new(Material::unlit(color.into().extend(1.0)));
    let mut passes = vec![reset(COUNTER, 0)];
    passes.extend(draws.iter().map(|draw| silhouette(draw).with_stencil(mark())));
    let mut wireframe = memoize_by_mesh(wireframe);
    for draw in draws {
        let own_width = if draw.mesh.data().topology == Topology::Triangles { 0.0 } else { draw.state.width };
        let mut line = silhouette(draw).with_material(line_material.clone()).with_color_mask(ColorMask::ALL);
        line = line.with_width(own_width + 2.0 * width).with_opacity(1.0).with_stencil(UNCOUNTED);
        if let Some(animation) = draw.animation.as_deref() {
            line = line.with_animation(animation.clone().with_color(None).with_opacity(None));
        }
        let [lines, points] = wireframe(&draw.mesh).map(|mesh| with_mesh(line.clone(), mesh));
        // Only a smooth point is round.
        passes.extend([lines, points.with_smooth(true).with_alpha_to_coverage(true)]);
    }
    draws.iter().cloned().chain(passes.into_iter().map(|pass| pass.with_stage(Stage::Overlay))).collect()
}

/// `draws`, blended so that each pixel takes only the first fragment that reaches it: for flat shadows
/// and highlighter strokes. They run in the base stage, unless the first is in the overlay.
pub fn blend_once(draws: &[Draw]) -> Vec<Draw> {
    let is_overlay = draws.first().is_some_and(|draw| draw.effective_stage() == Stage::Overlay);
    let stage = if is_overlay { Stage::Overlay } else { Stage::Base };
    let once = |draw: &Draw| {
        let mut draw = draw.clone().with_stencil(UNCOUNTED.with_pass(StencilOp::IncrementAndWrap));
        draw.state.depth.write = false;
        draw
    };
    [reset(COUNTER, 0)].into_iter().chain(draws.iter().map(once)).map(|draw| draw.with_stage(stage)).collect()
}

/// Opaque `surfaces` with `decals` on them, which never fight them for depth and end at their edges.
/// The decals are drawn in order, without a depth test, and only from the front.
pub fn decals(surfaces: &[Draw], decals: &[Draw]) -> Vec<Draw> {
    let surfaces = surfaces.iter().map(|surface| surface.clone().with_stencil(mark()));
    let decals = decals.iter().map(|decal| {
        decal.clone().with_depth(DepthState::OFF).with_cull(CullMode::Back).with_stencil(COUNTED)
    });
    [reset(COUNTER, 0)]
        .into_iter()
        .chain(surfaces)
        .chain(decals)
        .map(|it| it.with_stage(Stage::Base))
        .collect()
}

/// Replaces the scene's picture by a map of how many fragments reach each pixel, hidden or not, on the
/// scale of [`heat_color`] from none to `most`. The stencil buffer holds the counts, up to 255.
pub fn overdraw(scene: &mut Scene, most: u8) {
    let count = StencilFace::default().with_pass(StencilOp::IncrementAndClamp);
    let counters =
        scene.draws().map(|draw| without_color(draw).with_depth(DepthState::OFF).with_stencil(count));
    let space = if scene.target.is_float() { ColorSpace::Srgb } else { ColorSpace::Linear };
    let level = |count: u8| {
        let color = heat_color(f32::from(count) / f32::from(most.max(1))).map(|value| space.decode(value));
        let compare = if count == most { CompareOp::LessOrEqual } else { CompareOp::Equal };
        Draw::fullscreen(color).with_stencil(StencilFace::test(compare, count))
    };
    scene.steps = counters.chain((0..=most).map(level)).collect();
}
