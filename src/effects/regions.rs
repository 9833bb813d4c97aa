//! Draws that are confined to a region of the picture.

use super::refuse;
use super::stencil::{REGION_BITS, bits_used, confined, reset, without_color};
use crate::error::Result;
use crate::scene::{Animation, Draw, Scene, Stage};
use crate::state::{DepthState, StencilFace, StipplePattern};

/// A stencil bit that `content` leaves alone, and that no later stage of `scene` still needs.
pub(super) fn free_bit(scene: &Scene, content: &[Draw]) -> Result<u8> {
    let pending = scene.draws().filter(|draw| draw.effective_stage() != Stage::Base);
    let used = pending.chain(content).fold(0, |used, draw| used | bits_used(draw));
    match REGION_BITS.into_iter().find(|bit| used & bit == 0) {
        Some(bit) => Ok(bit),
        None => refuse(
            "no stencil bit is free for this region: at most three masks, portals and mirrors may be nested \
             or hold translucent draws, and other draws must keep their stencil masks within 31",
        ),
    }
}

pub(super) fn confine(draw: Draw, bit: u8, is_set: bool) -> Result<Draw> {
    let problem = "a draw's own stencil test cannot be combined with this region's: \
                   compare with always or equal, and keep on failure";
    confined(draw, bit, is_set).map_or_else(|| refuse(problem), Ok)
}

fn masked(scene: &mut Scene, shapes: &[Draw], content: &[Draw], is_inside: bool) -> Result<()> {
    let bit = free_bit(scene, content)?;
    let content = content.iter().map(|draw| confine(draw.clone(), bit, true)).collect::<Result<Vec<_>>>()?;
    let (around, within) = if is_inside { (0, bit) } else { (bit, 0) };
    let mark = StencilFace::write(within).with_masks(bit);
    scene.push(reset(bit, around));
    scene.extend(
        shapes.iter().map(|shape| without_color(shape).with_depth(DepthState::OFF).with_stencil(mark)),
    );
    scene.extend(content);
    Ok(())
}

/// Appends `content`, of any stage, only where `shapes` cover the picture. The shapes are not drawn.
///
/// # Errors
/// If no stencil bit is free, or if a draw's own stencil test cannot be combined with the mask's.
pub fn mask(scene: &mut Scene, shapes: &[Draw], content: &[Draw]) -> Result<()> {
    masked(scene, shapes, content, true)
}

/// As [`mask`], but only where `shapes` do not cover the picture.
pub fn mask_out(scene: &mut Scene, shapes: &[Draw], content: &[Draw]) -> Result<()> {
    masked(scene, shapes, content, false)
}

/// Appends `draws` with their stipple in the stencil buffer, so that their own fragments need no discard.
/// A dither follows each draw's colour and opacity, and not its vertices or texels.
///
/// # Errors
/// If a draw has no stipple, and as for [`mask`].
pub fn stipple_by_stencil(scene: &mut Scene, draws: &[Draw]) -> Result<()> {
    let mut parts = Vec::new();
    for draw in draws {
        let Some(stipple) = &draw.state.stipple else { return refuse("stipple by stencil needs a stipple") };
        let mut pattern = Draw::fullscreen([1.0; 4]).with_stipple(stipple.clone());
        let mut solid = draw.clone().with_stipple(None);
        if stipple.pattern == StipplePattern::Dither {
            let alpha = if draw.material.opaque { 1.0 } else { draw.material.color.w };
            pattern =
                Draw::fullscreen([1.0, 1.0, 1.0, alpha]).with_state(pattern.state).with_opacity(draw.opacity);
            solid = solid.with_material((*draw.material).clone().with_opaque(true)).with_opacity(1.0);
            if let Some(animation) = draw.animation.as_deref() {
                let fading = Animation::default().with_color(animation.color.clone());
                pattern = pattern.with_animation(fading.with_opacity(animation.opacity.clone()));
                solid = solid.with_animation(animation.clone().with_opacity(None));
            }
        }
        parts.push((pattern, solid));
    }
    let same_pattern = |(a, _): &(Draw, Draw), (b, _): &(Draw, Draw)| {
        (&a.state, &a.material, a.opacity, &a.animation) == (&b.state, &b.material, b.opacity, &b.animation)
    };
    for run in parts.chunk_by(same_pattern) {
        let content: Vec<_> = run.iter().map(|(_, solid)| solid.clone()).collect();
        mask(scene, std::slice::from_ref(&run[0].0), &content)?;
    }
    Ok(())
}
