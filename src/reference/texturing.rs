//! Texture filtering as the Vulkan specification gives it, and OpenGL's texture functions.

use crate::scene::{Combine, Filter, PremultipliedLevel, Texture, TextureLayer, Wrap};
use glam::{Vec2, Vec4, vec2};

/// The level of detail, from the screen-space derivatives of the coordinates.
pub(super) fn level_of_detail(texture: &Texture, [across, down]: [Vec2; 2]) -> f32 {
    let first = &texture.image.levels()[0];
    let size = vec2(first.width as f32, first.height as f32);
    (across * size).length().max((down * size).length()).log2()
}

/// Samples `premultiplied`, or else the texels as they are stored.
pub(super) fn sample(
    texture: &Texture,
    premultiplied: Option<&[PremultipliedLevel]>,
    uv: Vec2,
    lod: f32,
) -> Vec4 {
    let sampler = texture.sampler;
    let filter = if lod > 0.0 { sampler.min_filter } else { sampler.mag_filter };
    let level = if lod > 0.0 { lod.min(texture.image.levels().len() as f32 - 1.0) } else { 0.0 };
    let at = |level: f32| sample_level(texture, premultiplied, level as usize, uv, filter);
    match sampler.mipmap_filter {
        None => at(0.0),
        Some(Filter::Nearest) => at((level + 0.5).ceil() - 1.0),
        Some(Filter::Linear) => at(level.floor()).lerp(at(level.ceil()), level.fract()),
    }
}

pub(super) fn straight(premultiplied: Vec4) -> Vec4 {
    (premultiplied.truncate() / premultiplied.w.max(1e-20)).extend(premultiplied.w)
}

fn sample_level(
    texture: &Texture,
    premultiplied: Option<&[PremultipliedLevel]>,
    number: usize,
    uv: Vec2,
    filter: Filter,
) -> Vec4 {
    let level = &texture.image.levels()[number];
    let texel = |place: Vec2| {
        let [across, down] = texture.sampler.wrap;
        match (
            wrapped(across, place.x as i64, level.width.into()),
            wrapped(down, place.y as i64, level.height.into()),
        ) {
            (Some(x), Some(y)) => {
                let at = y * level.width as usize + x;
                let stored = || texture.image.color_space().decode_texel(level.texels[at]);
                premultiplied.map_or_else(stored, |levels| levels[number].texel(at))
            }
            _ => Vec4::ZERO,
        }
    };
    let place = uv * vec2(level.width as f32, level.height as f32);
    if filter == Filter::Nearest {
        return texel(place.floor());
    }
    let first = (place - 0.5).floor();
    let share = place - 0.5 - first;
    let row = |down: f32| texel(first + vec2(0.0, down)).lerp(texel(first + vec2(1.0, down)), share.x);
    row(0.0).lerp(row(1.0), share.y)
}

fn wrapped(wrap: Wrap, index: i64, size: i64) -> Option<usize> {
    let index = match wrap {
        Wrap::Repeat => index.rem_euclid(size),
        Wrap::MirroredRepeat => index.rem_euclid(2 * size).min(2 * size - 1 - index.rem_euclid(2 * size)),
        Wrap::ClampToEdge => index.clamp(0, size - 1),
        Wrap::ClampToBorder => index,
    };
    (0..size).contains(&index).then_some(index as usize)
}

pub(super) fn combine(color: Vec4, layer: &TextureLayer, mut texel: Vec4) -> Vec4 {
    if let Some(key) = layer.chroma_key {
        let beyond = texel.truncate().distance(key.color) - key.tolerance;
        texel.w *= (beyond / key.softness.max(1e-9)).clamp(0.0, 1.0);
    }
    let so_far = color.truncate();
    let image = texel.truncate();
    match layer.combine {
        Combine::Replace => texel,
        Combine::Modulate => color * texel,
        Combine::Decal => so_far.lerp(image, texel.w).extend(color.w),
        Combine::Blend => (so_far * (1.0 - image) + layer.blend_color * image).extend(color.w * texel.w),
        Combine::Add => (so_far + image).extend(color.w * texel.w),
    }
}
