//! Changes to the finished picture, by blending alone. All run in the overlay stage.

use super::refuse;
use crate::error::Result;
use crate::scene::{Draw, Material, Mesh, MeshData, Stage, Texture, Topology};
use crate::state::BlendFactor::{DstAlpha, DstColor, One, Zero};
use crate::state::{Blend, BlendOp, BlendState, ColorMask};
use glam::{Vec2, Vec3, Vec4};

const MAX_DABS: f32 = 1e6;

/// A fullscreen pass that leaves alpha alone. `blend` must keep colours premultiplied by it.
fn filter(color: Vec3, blend: BlendState) -> Draw {
    Draw::fullscreen(color.extend(1.0))
        .with_stage(Stage::Overlay)
        .with_blend(blend)
        .with_color_mask(ColorMask::RGB)
}

/// Takes away the share `amount` of the picture's light.
pub fn darken(amount: f32) -> Draw {
    tint(Vec3::splat(1.0 - amount))
}

/// Multiplies the picture by `color`.
pub fn tint(color: impl Into<Vec3>) -> Draw {
    filter(color.into(), BlendState::new(DstColor, Zero))
}

/// Turns each colour `C` into `1 − C`.
pub fn invert() -> Draw {
    filter(Vec3::ONE, BlendState::new(DstAlpha, One).with_op(BlendOp::Subtract))
}

/// Mixes the share `amount` of `image` into the picture. To fade over time, animate the draw's opacity.
pub fn cross_fade(image: Texture, amount: f32) -> Draw {
    let draw = Draw::fullscreen(Vec4::ONE).with_material(Material::unlit(Vec4::ONE).with_layer(image));
    draw.with_stage(Stage::Overlay).with_blend(Blend::Alpha).with_opacity(amount)
}

/// Turns each colour `C` into `C·scale + bias`, in place. It also works on an 8-bit target, which clamps
/// what is blended to 0..1: a scale above 1 takes a pass for each doubling, and a negative bias is subtracted.
///
/// # Errors
/// If the scale is negative, or a number is not finite.
pub fn scale_and_bias(scale: impl Into<Vec3>, bias: impl Into<Vec3>) -> Result<Vec<Draw>> {
    let mut scale = scale.into();
    let bias = bias.into();
    if !scale.is_finite() || !bias.is_finite() || scale.min_element() < 0.0 {
        return refuse("the scale must be 0 or more, and the scale and the bias finite");
    }
    let add = BlendState::new(DstAlpha, One);
    let mut passes = Vec::new();
    let mut pass = |color: Vec3, no_change: f32, blend| {
        if color != Vec3::splat(no_change) {
            passes.push(filter(color, blend));
        }
    };
    pass(scale.min(Vec3::ONE), 1.0, BlendState::new(DstColor, Zero));
    scale = scale.max(Vec3::ONE);
    // Subtract before scaling up, or an 8-bit target would clamp at 1 first.
    pass(-bias.min(Vec3::ZERO) / scale, 0.0, add.with_op(BlendOp::ReverseSubtract));
    while scale != Vec3::ONE {
        let step = scale.min(Vec3::splat(2.0));
        pass(step - 1.0, 0.0, BlendState::new(DstColor, One));
        scale /= step;
    }
    pass(bias.max(Vec3::ZERO), 0.0, add);
    Ok(passes)
}

/// Round dabs along a path over the picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// Joined by straight lines, with x to the right and y up, from −1 to 1.
    pub path: Vec<Vec2>,
    /// The diameter of a dab, in pixels.
    pub width: f32,
    /// The most distance between two dabs, in the path's units. Default: 0.01.
    pub spacing: f32,
}

impl Stroke {
    /// A stroke of `width` pixels along `path`.
    pub fn new(path: impl IntoIterator<Item: Into<Vec2>>, width: f32) -> Self {
        Self { path: path.into_iter().map(Into::into).collect(), width, spacing: 0.01 }
    }

    setters! { exactly
        with_spacing => spacing: f32,
    }

    fn dabs(&self, color: Vec4) -> Result<Draw> {
        let count = |ends: &[Vec2]| (ends[0].distance(ends[1]) / self.spacing).ceil();
        if !(self.spacing > 0.0 && self.path.windows(2).map(count).sum::<f32>() <= MAX_DABS) {
            return refuse("a stroke needs a finite path, and a spacing that gives at most a million dabs");
        }
        let along = |ends: &[Vec2]| {
            let (from, to, count) = (ends[0], ends[1], count(ends));
            (0..count as u32).map(move |dab| from.lerp(to, dab as f32 / count))
        };
        let dabs = self.path.windows(2).flat_map(along).chain(self.path.last().copied());
        let dabs: Vec<Vec3> = dabs.map(|dab| dab.extend(0.0)).collect();
        let indices: Vec<u32> = (0..dabs.len() as u32).collect();
        let mesh = Mesh::new(MeshData::new(dabs, indices).with_topology(Topology::Points))?;
        Ok(Draw { mesh, ..Draw::fullscreen(color) }
            .with_stage(Stage::Overlay)
            .with_width(self.width)
            .with_smooth(true))
    }
}

/// Paints `stroke`. The colour's alpha is each dab's, so paint builds up where dabs overlap.
///
/// # Errors
/// If the stroke's numbers are not finite, or make over a million dabs.
pub fn brush(stroke: &Stroke, color: impl Into<Vec4>) -> Result<Draw> {
    Ok(stroke.dabs(color.into())?.with_blend(Blend::Alpha))
}

/// Rubs the picture out toward transparent, by the share `amount` with each dab.
///
/// # Errors
/// As for [`brush`].
pub fn eraser(stroke: &Stroke, amount: f32) -> Result<Draw> {
    Ok(stroke.dabs(Vec4::W * amount)?.with_blend(BlendState::DST_OUT))
}
