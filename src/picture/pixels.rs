//! Pictures in memory.

use crate::error::{Error, Result};
use crate::scene::ColorSpace;
use crate::state::TargetFormat;
use glam::Vec4;
use half::f16;
use rayon::prelude::*;

/// A colour target's values: linear, with premultiplied alpha, in rows from the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: [u32; 2],
    format: TargetFormat,
    bytes: Vec<u8>,
}

fn pixel_bytes(format: TargetFormat) -> usize {
    match format {
        TargetFormat::Rgba8 | TargetFormat::Rgb8 => 4,
        TargetFormat::Rgba16F => 8,
        TargetFormat::Rgba32F => 16,
    }
}

fn decode(format: TargetFormat, bytes: &[u8]) -> Vec4 {
    use bytemuck::pod_read_unaligned as read;
    match format {
        TargetFormat::Rgba8 => ColorSpace::Linear.decode_texel(read(bytes)),
        TargetFormat::Rgb8 => ColorSpace::Linear.decode_texel(read(bytes)).with_w(1.0),
        TargetFormat::Rgba16F => read::<[u16; 4]>(bytes).map(|bits| f16::from_bits(bits).to_f32()).into(),
        TargetFormat::Rgba32F => read::<[f32; 4]>(bytes).into(),
    }
}

fn encode(format: TargetFormat, color: Vec4, bytes: &mut [u8]) {
    use bytemuck::bytes_of;
    match format {
        TargetFormat::Rgba8 => bytes.copy_from_slice(&ColorSpace::Linear.encode_texel(color)),
        TargetFormat::Rgb8 => bytes.copy_from_slice(&ColorSpace::Linear.encode_texel(color.with_w(1.0))),
        TargetFormat::Rgba16F => {
            bytes.copy_from_slice(bytes_of(&color.to_array().map(|value| f16::from_f32(value).to_bits())))
        }
        TargetFormat::Rgba32F => bytes.copy_from_slice(bytes_of(&color)),
    }
}

/// `count` default values, or an error where the system has no room for them.
pub(crate) fn allocate<T: bytemuck::Zeroable>(count: u64, subject: &str) -> Result<Vec<T>> {
    let zeroed = usize::try_from(count).ok().and_then(|count| bytemuck::try_zeroed_vec(count).ok());
    zeroed.ok_or_else(|| {
        Error::OutOfMemory(format!("{subject} ({} MiB)", (count * size_of::<T>() as u64) >> 20))
    })
}

/// Copies the rows of `part`, which are `part_width` long, to `origin` in rows of `width`.
pub(crate) fn paste<T: Copy>(
    whole: &mut [T],
    width: usize,
    origin: [usize; 2],
    part: &[T],
    part_width: usize,
) {
    for (to, from) in whole.chunks_mut(width).skip(origin[1]).zip(part.chunks(part_width)) {
        to[origin[0]..][..part_width].copy_from_slice(from);
    }
}

impl Picture {
    /// A picture from `pixels`, in rows from the top, rounded to `format`.
    pub fn new(size: [u32; 2], format: TargetFormat, pixels: &[Vec4]) -> Result<Self> {
        let [width, height] = size;
        if pixels.is_empty() || pixels.len() as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::Settings(format!(
                "{} pixels do not make a {width}x{height} picture",
                pixels.len()
            )));
        }
        let mut picture = Self::blank(size, format)?;
        let places = picture.bytes.par_chunks_mut(pixel_bytes(format)).with_min_len(4096);
        places.zip(pixels).for_each(|(bytes, &color)| encode(format, color, bytes));
        Ok(picture)
    }

    pub(crate) fn blank(size: [u32; 2], format: TargetFormat) -> Result<Self> {
        let count = u64::from(size[0]) * u64::from(size[1]) * pixel_bytes(format) as u64;
        Ok(Self { size, format, bytes: allocate(count, "the picture")? })
    }

    /// From the start of a read-back.
    pub(crate) fn from_bytes(size: [u32; 2], format: TargetFormat, bytes: &[u8]) -> Result<Self> {
        let mut picture = Self::blank(size, format)?;
        let length = picture.bytes.len();
        picture.bytes.copy_from_slice(&bytes[..length]);
        Ok(picture)
    }

    pub(crate) fn paste(&mut self, origin: [u32; 2], part: &Self) {
        let across = |pixels: u32| pixels as usize * pixel_bytes(self.format);
        let width = across(self.size[0]);
        let origin = [across(origin[0]), origin[1] as usize];
        let part_width = across(part.size[0]);
        paste(&mut self.bytes, width, origin, &part.bytes, part_width);
    }

    /// Width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// How its values are stored.
    pub fn format(&self) -> TargetFormat {
        self.format
    }

    /// The values as stored: four channels a pixel, in this machine's byte order.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The pixel `x` from the left and `y` from the top.
    ///
    /// # Panics
    /// If that lies outside the picture, as indexing a slice does.
    pub fn pixel(&self, x: u32, y: u32) -> Vec4 {
        assert!(x < self.size[0] && y < self.size[1], "pixel ({x}, {y}) is outside {self:?}");
        let each = pixel_bytes(self.format);
        decode(self.format, &self.bytes[(y as usize * self.size[0] as usize + x as usize) * each..][..each])
    }

    /// Every pixel, in rows from the top.
    pub fn pixels(&self) -> impl ExactSizeIterator<Item = Vec4> + Clone {
        self.bytes.chunks(pixel_bytes(self.format)).map(|bytes| decode(self.format, bytes))
    }

    /// What a PNG holds: bytes with straight alpha, and with the sRGB curve unless the target has 8 bits.
    pub fn to_rgba8(&self) -> Vec<[u8; 4]> {
        let space = if self.format.is_float() { ColorSpace::Srgb } else { ColorSpace::Linear };
        let straight = |bytes: &[u8]| {
            let color = decode(self.format, bytes);
            let alpha = color.w.min(1.0);
            if alpha > 0.0 {
                space.encode_texel((color / alpha).with_w(alpha))
            } else {
                space.encode_texel(color)
            }
        };
        self.bytes.par_chunks(pixel_bytes(self.format)).with_min_len(4096).map(straight).collect()
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Picture({}x{} {})", self.size[0], self.size[1], self.format)
    }
}
