//! Effects that mark or count the pixels that draws cover.

use super::stencil::{COUNTED, COUNTER, UNCOUNTED, mark, reset, without_color};
use crate::picture::heat_color;
use crate::scene::{ColorSpace, Draw, Scene, Stage};
use crate::state::{CompareOp, CullMode, DepthState, StencilFace, StencilOp};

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
    let surfaces = surfaces.iter().map(|surface| surface.clone().with_stencil(mark(1)));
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
