//! How the effects share the stencil buffer.

use crate::scene::{Draw, Material, Stage};
use crate::state::{Blend, ColorMask, CompareOp, DepthState, StencilFace, StencilOp, StencilState};
use glam::Vec4;

/// Each marks one region. They lie above the counter, so that one comparison can test both.
pub(super) const REGION_BITS: [u8; 3] = [0x80, 0x40, 0x20];
pub(super) const COUNTER: u8 = 0x1f;

/// Passes where the counter is 0.
pub(super) const UNCOUNTED: StencilFace = StencilFace::test(CompareOp::Equal, 0).with_masks(COUNTER);
/// Passes where it is not. Unlike `NotEqual`, `Less` can be confined to a region.
pub(super) const COUNTED: StencilFace = StencilFace::test(CompareOp::Less, 0).with_masks(COUNTER);

/// Sets the counter to `value`.
pub(super) fn mark(value: u8) -> StencilFace {
    StencilFace::write(value).with_masks(COUNTER)
}

/// `draw` without colour writes. Its alpha test, stipple and alpha to coverage still apply.
pub(super) fn without_color(draw: &Draw) -> Draw {
    let state = &draw.state;
    let has_holes = state.alpha_test.is_some() || state.stipple.is_some() || state.alpha_to_coverage;
    let mut copy = draw.clone().with_stage(Stage::Base).with_blend(Blend::None).with_fog(false);
    if !has_holes {
        copy = copy.with_material(Material::unlit(Vec4::ONE));
    }
    copy.with_color_mask(ColorMask::NONE).with_attachments([]).with_smooth(false)
}

/// `draw` as a stencil-only pass that covers all of its geometry: no depth test, and no discards.
pub(super) fn silhouette(draw: &Draw) -> Draw {
    let whole = draw.clone().with_alpha_test(None).with_stipple(None).with_alpha_to_coverage(false);
    without_color(&whole).with_depth(DepthState::OFF)
}

/// Sets `bits` to those of `value` everywhere. Unlike a clear, it leaves the other bits alone.
pub(super) fn reset(bits: u8, value: u8) -> Draw {
    without_color(&Draw::fullscreen(Vec4::ONE)).with_stencil(StencilFace::write(value).with_masks(bits))
}

/// Counts up on back faces and down on front faces, in the stencil operation that `apply` sets.
pub(super) fn winding(apply: fn(StencilFace, StencilOp) -> StencilFace) -> StencilState {
    let face = StencilFace::default().with_masks(COUNTER);
    StencilState::two_sided(
        apply(face, StencilOp::DecrementAndWrap),
        apply(face, StencilOp::IncrementAndWrap),
    )
}

/// The bits that `draw` reads or changes.
pub(super) fn bits_used(draw: &Draw) -> u8 {
    let used = |face: StencilFace| {
        let reads = !matches!(face.compare, CompareOp::Always | CompareOp::Never);
        let writes = [face.fail, face.depth_fail, face.pass] != [StencilOp::Keep; 3];
        (if reads { face.compare_mask } else { 0 }) | if writes { face.write_mask } else { 0 }
    };
    used(draw.state.stencil.front) | used(draw.state.stencil.back)
}

/// `draw`, only where `bit` is set, or only where it is not. `None` if no single test can say both.
pub(super) fn confined(draw: Draw, bit: u8, is_set: bool) -> Option<Draw> {
    let confine = |face: StencilFace| {
        // Region bits lie above the counter. If the reference sets all that are compared, an ordered
        // comparison fails wherever one is missing, and otherwise depends on the counter alone.
        let regions = face.compare_mask & !COUNTER;
        let keeps_order = is_set && face.reference & regions == regions;
        let (compare, compare_mask) = match face.compare {
            _ if face.fail != StencilOp::Keep => return None,
            CompareOp::Never => return Some(face),
            CompareOp::Always => (CompareOp::Equal, bit),
            CompareOp::Equal => (CompareOp::Equal, face.compare_mask | bit),
            CompareOp::Less | CompareOp::LessOrEqual if keeps_order => {
                (face.compare, face.compare_mask | bit)
            }
            _ => return None,
        };
        let reference = if is_set { face.reference | bit } else { face.reference & !bit };
        Some(StencilFace { compare, compare_mask, reference, ..face })
    };
    let stencil = draw.state.stencil;
    Some(draw.with_stencil(StencilState::two_sided(confine(stencil.front)?, confine(stencil.back)?)))
}
