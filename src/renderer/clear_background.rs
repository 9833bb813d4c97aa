//! Coloured glass on a clear background.
//!
//! One alpha cannot say that a pixel lets through more red than green. So the picture is drawn again over white,
//! and each such pixel gets the least alpha, and the colour, that give that second picture when laid over white.

use crate::error::Result;
use crate::picture::Picture;
use crate::scene::{Clear, Draw, Scene, Step};
use crate::settings::Settings;
use crate::state::{Blend, BlendFactor, BlendOp, TargetFormat};
use glam::Vec4;

/// Channels that let through less differently than this are alike but for rounding.
const MIN_TINT: f32 = 1.0 / 512.0;

/// Whether it can make the picture clearer, which a difference from the picture over white would not show.
fn erases(draw: &Draw) -> bool {
    let Blend::Explicit(blend) = draw.state.blend else { return false };
    let keeps_alpha = matches!(blend.alpha.dst, BlendFactor::One | BlendFactor::OneMinusSrcAlpha);
    !keeps_alpha || blend.alpha.op != BlendOp::Add
}

/// The scene with white behind its background, if its picture needs that. The background keeps its alpha.
pub(super) fn over_white(scene: &Scene, settings: &Settings) -> Option<Scene> {
    let alpha = scene.background.w;
    let is_clear = settings.display_referred && alpha < 1.0 && scene.target != TargetFormat::Rgb8;
    let filters = || {
        scene.steps.summary().has_colored_transmission
            || scene.draws().any(|draw| draw.state.blend == Blend::Multiply)
    };
    if !is_clear || !filters() || scene.draws().any(erases) {
        return None;
    }
    let color = (scene.background.truncate() * alpha + (1.0 - alpha)).extend(alpha);
    let mut scene = scene.clone();
    scene.steps.insert(0, Step::Clear(Clear::new().with_color(color)));
    Some(scene)
}

pub(super) fn with_glass_color(picture: &Picture, over_white: &Picture) -> Result<Picture> {
    let combine = |(own, over_white): (Vec4, Vec4)| {
        let through = (over_white - own).truncate().max(glam::Vec3::ZERO);
        let least = through.min_element();
        if through.max_element() - least < MIN_TINT {
            return own;
        }
        (own.truncate() + through - least).extend(1.0 - least)
    };
    let pixels: Vec<Vec4> = picture.pixels().zip(over_white.pixels()).map(combine).collect();
    Picture::new(picture.size(), picture.format(), &pixels)
}
