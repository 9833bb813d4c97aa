//! A translucent fragment as the light that it adds and its transmittance.

use super::shading::Shaded;
use crate::state::BlendPart;
use glam::{Vec3, Vec4, Vec4Swizzles};

/// A translucent fragment: `C' = S + T·C`, with alpha as a fourth channel whose `S` is `1 − T`.
#[derive(Clone, Copy)]
pub(super) struct TranslucentFragment {
    pub light: Vec4,
    pub transmittance: Vec4,
}

impl TranslucentFragment {
    pub fn new(part: BlendPart, shaded: &Shaded) -> Self {
        let color = shaded.color.xyz();
        let alpha = shaded.color.w.clamp(0.0, 1.0);
        let filter = |tint: Vec3| (Vec3::ZERO, alpha * (1.0 - tint.clamp(Vec3::ZERO, Vec3::ONE)));
        let (emitted, blocked) = match part {
            BlendPart::AsWritten | BlendPart::Premultiplied => (color, Vec3::splat(alpha)),
            BlendPart::Alpha => (color * alpha, Vec3::splat(alpha)),
            BlendPart::Additive | BlendPart::GlassLight => (color * alpha, Vec3::ZERO),
            BlendPart::Multiply => filter(color),
            BlendPart::GlassFilter => filter(shaded.transmitted),
        };
        let coverage = if part.is_filter() { blocked.element_sum() / 3.0 } else { blocked.x };
        Self { light: emitted.extend(coverage), transmittance: 1.0 - blocked.extend(coverage) }
    }

    /// The source colour that gives this fragment's effect under the blend state of `part`.
    pub fn source_color(self, part: BlendPart) -> Vec4 {
        if part.is_filter() { self.transmittance.with_w(self.light.w) } else { self.light }
    }
}
