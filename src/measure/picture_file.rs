//! Reading a picture back from a file.

use crate::Result;
use crate::import::{format_error, read_error};
use crate::render::Picture;
use crate::scene::ColorSpace;
use crate::state::TargetFormat;
use glam::Vec4;
use image::{ColorType, ImageReader};
use std::io::Cursor;
use std::path::Path;

/// Reads a PNG, EXR, JPEG, WebP, BMP or TGA file as linear, premultiplied 32-bit floats.
///
/// An EXR file is taken to hold such values already, and any other to be sRGB with straight alpha.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Picture> {
    let path = path.as_ref();
    let unreadable = |cause| read_error(path, cause);
    let mut reader = ImageReader::new(Cursor::new(std::fs::read(path).map_err(unreadable)?));
    // TGA has no signature, so the name decides where the contents do not.
    if let Ok(format) = image::ImageFormat::from_path(path) {
        reader.set_format(format);
    }
    let image = reader
        .with_guessed_format()
        .map_err(unreadable)?
        .decode()
        .map_err(|error| format_error(path, format!("it cannot be read as a picture: {error}")))?;
    let is_linear = matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F);
    let image = image.into_rgba32f();
    let linear = |&pixel: &[f32; 4]| match Vec4::from(pixel) {
        pixel if is_linear => pixel,
        pixel => (pixel.truncate().map(|value| ColorSpace::Srgb.decode(value)) * pixel.w).extend(pixel.w),
    };
    let pixels: Vec<_> = image.as_chunks().0.iter().map(linear).collect();
    Picture::new(image.dimensions().into(), TargetFormat::Rgba32F, &pixels)
}
