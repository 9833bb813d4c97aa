//! Chooses the form in which a texture layer's texels are filtered, so that clear texels lend no colour and
//! cut-outs keep their coverage in the distance.

use super::draw::Draw;
use super::material::{Combine, TextureLayer};
use super::texture::{TexelForm, Wrap};
use crate::state::{Blend, BlendFactor, CompareOp, StipplePattern};

impl TextureLayer {
    /// Whether any of its lookups can have an alpha below 1.
    pub(crate) fn has_alpha(&self) -> bool {
        !self.texture.image.is_opaque
            || self.texture.sampler.wrap.contains(&Wrap::ClampToBorder)
            || self.chroma_key.is_some()
    }

    /// Whether it can change the alpha so far.
    fn changes_alpha(&self) -> bool {
        self.combine == Combine::Replace || (self.combine != Combine::Decal && self.has_alpha())
    }
}

impl Draw {
    /// Whether its material, textures or vertex colours can have an alpha below 1.
    pub(crate) fn has_own_alpha(&self) -> bool {
        let material = &self.material;
        material.color.w < 1.0
            || self.mesh.has_vertex_alpha
            || self.has_animated_color()
            || material.layers.iter().any(|layer| layer.combine != Combine::Decal && layer.has_alpha())
    }

    fn has_animated_color(&self) -> bool {
        self.animation.as_ref().is_some_and(|animation| animation.color.is_some())
    }

    /// Whether a fragment whose alpha is 0 leaves no colour.
    fn hides_clear_texels(&self) -> bool {
        let state = &self.state;
        let is_tested = state.alpha_test.is_some_and(|test| match test.compare {
            CompareOp::Greater => test.reference >= 0.0,
            CompareOp::GreaterOrEqual => test.reference > 0.0,
            _ => false,
        });
        let is_weighted = match state.blend {
            Blend::Explicit(blend) => blend.color.src == BlendFactor::SrcAlpha,
            Blend::None => {
                state.alpha_to_coverage
                    || state.stipple.as_ref().is_some_and(|stipple| stipple.pattern == StipplePattern::Dither)
            }
            _ => true,
        };
        // These texels are premultiplied already.
        let is_premultiplied = state.blend == Blend::Premultiplied;
        !is_premultiplied && (is_tested || (is_weighted && !self.material.opaque))
    }

    /// The form of the texture layer with this number. `None` is as stored.
    pub(crate) fn texel_form(&self, number: usize) -> Option<TexelForm> {
        let layer = self.material.layers.get(number)?;
        let is_masked = layer.combine == Combine::Decal || self.hides_clear_texels();
        (is_masked && layer.has_alpha() && layer.chroma_key.is_none())
            .then(|| self.cut_out(number).unwrap_or(TexelForm::Premultiplied))
    }

    /// If this mipmapped layer alone decides the alpha test.
    fn cut_out(&self, number: usize) -> Option<TexelForm> {
        let Self { material, state, .. } = self;
        let test = state.alpha_test?;
        let layer = &material.layers[number];
        let is_alone = !self.mesh.has_vertex_alpha
            && !self.has_animated_color()
            && material.layers.iter().enumerate().all(|(at, layer)| layer.changes_alpha() == (at == number));
        let factor = if layer.combine == Combine::Replace { 1.0 } else { material.color.w };
        let passes = |byte: &u8| match (test.compare, f32::from(*byte) / 255.0 * factor) {
            (CompareOp::Greater, alpha) => alpha > test.reference,
            (CompareOp::GreaterOrEqual, alpha) => alpha >= test.reference,
            _ => false,
        };
        let is_plain =
            layer.texture.sampler.mipmap_filter.is_some() && !matches!(state.blend, Blend::Explicit(_));
        let threshold = (0..=u8::MAX).find(passes).filter(|_| is_alone && is_plain)?;
        let keeps_alpha = state.blend != Blend::None && !material.opaque && !state.alpha_to_coverage;
        Some(TexelForm::CutOut { threshold, keeps_alpha })
    }
}
