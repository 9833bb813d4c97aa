//! Decoding images, within limits.

use super::{LoadOptions, Parsed, Source, limits, read};
use crate::error::Result;
use crate::scene::{ColorSpace, TextureImage};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits, RgbaImage};
use std::io::Cursor;
use std::path::Path;

const KTX2_SIGNATURE: &[u8] = b"\xABKTX 20\xBB";

pub(super) fn decode(bytes: &[u8], source: &Source) -> Parsed<RgbaImage> {
    if bytes.starts_with(KTX2_SIGNATURE) {
        return decode_ktx2(bytes, source);
    }
    // TGA alone has no signature.
    let guessed = image::guess_format(bytes).ok();
    let mut reader = ImageReader::with_format(Cursor::new(bytes), guessed.unwrap_or(ImageFormat::Tga));
    let mut allowed = Limits::default();
    allowed.max_alloc = Some(8 * u64::from(limits::IMAGE_SIDE).pow(2));
    reader.limits(allowed);
    let describe = |error: image::ImageError| match guessed {
        Some(_) => error.to_string().trim_end().to_owned(),
        None => "it is not a PNG, JPEG, WebP, KTX2, BMP, TGA, GIF or EXR image".to_owned(),
    };
    let decoder = reader.into_decoder().map_err(describe)?;
    check_size(decoder.dimensions(), source)?;
    Ok(DynamicImage::from_decoder(decoder).map_err(describe)?.into_rgba8())
}

fn check_size((width, height): (u32, u32), source: &Source) -> Parsed<()> {
    let max_side = limits::IMAGE_SIDE;
    ensure!(
        width.max(height) <= max_side,
        "its size of {width}x{height} is over the limit of {max_side} a side"
    );
    ensure!(width.min(height) > 0, "it has no texels");
    source.texels.spend(width as usize * height as usize)
}

fn decode_ktx2(bytes: &[u8], source: &Source) -> Parsed<RgbaImage> {
    let describe = |error| format!("it is not a Basis Universal texture that can be read ({error:?})");
    let transcoder = basisu::Transcoder::new(bytes).map_err(describe)?;
    let (width, height) = transcoder.base_dimensions();
    check_size((width, height), source)?;
    let texels = transcoder.transcode(0, basisu::TargetFormat::Rgba32, basisu::DecodeFlags::NONE);
    RgbaImage::from_raw(width, height, texels.map_err(describe)?)
        .ok_or_else(|| "it has too few texels".into())
}

/// `image` without its alpha.
pub(super) fn opaque(mut image: RgbaImage) -> RgbaImage {
    image.pixels_mut().for_each(|texel| texel[3] = u8::MAX);
    image
}

pub(super) fn texture(image: RgbaImage, color_space: ColorSpace) -> Parsed<TextureImage> {
    let (width, height) = image.dimensions();
    let texels =
        bytemuck::try_cast_vec(image.into_raw()).unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
    TextureImage::new(width, height, texels, color_space).map_err(|error| error.to_string())
}

/// Reads an image file as a texture: PNG, JPEG, WebP, KTX2 (Basis Universal), BMP, TGA, GIF or EXR.
pub fn load_image(
    path: impl AsRef<Path>,
    color_space: ColorSpace,
    options: &LoadOptions,
) -> Result<TextureImage> {
    let source = Source::new(path.as_ref(), options);
    let image = decode(&read(source.path, options)?, &source);
    image.and_then(|image| texture(image, color_space)).map_err(|problem| source.error(problem))
}

/// The image that `base_file` calls `reference`. One that cannot be read gives a warning.
pub(super) fn referenced(source: &Source, base_file: &Path, reference: &str) -> Option<RgbaImage> {
    let image = source.read_named(base_file, reference).and_then(|(_, bytes)| decode(&bytes, source));
    image.map_err(|problem| source.warn(format_args!("the texture {reference} is left out: {problem}"))).ok()
}
