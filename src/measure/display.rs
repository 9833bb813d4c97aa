//! Pixels as a display shows them.

use crate::Picture;
use crate::scene::ColorSpace;
use glam::{Vec3, Vec4};
use rayon::prelude::*;

/// Each pixel's colour as shown over black, and its alpha.
pub(super) fn shown(picture: &Picture) -> Vec<Vec4> {
    let mut pixels: Vec<_> = picture.pixels().collect();
    if picture.format().is_float() {
        pixels.par_iter_mut().with_min_len(4096).for_each(|pixel| {
            *pixel = pixel.truncate().map(|value| ColorSpace::Srgb.encode(value)).extend(pixel.w);
        });
    }
    pixels
}

/// Composites a pixel from [`shown`] over the linear grey `backdrop`, and returns its sRGB bytes.
pub(super) fn over(pixel: Vec4, backdrop: f32) -> [u8; 3] {
    let added = backdrop * (1.0 - pixel.w);
    let space = ColorSpace::Srgb;
    let color: Vec3 = if added > 0.0 {
        pixel.truncate().map(|value| space.encode(space.decode(value) + added))
    } else {
        pixel.truncate()
    };
    color.to_array().map(|value| (value * 255.0 + 0.5) as u8)
}
