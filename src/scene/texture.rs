//! Images, and how they are laid on a surface.

use super::{Motion, SceneError};
use glam::{Mat4, Vec4};
use rayon::prelude::*;
use std::sync::{Arc, LazyLock};

named_enum! {
    /// What the bytes of an image's colour channels mean. Alpha is always linear.
    pub enum ColorSpace {
        /// Encoded with the sRGB curve: photographs and paintings.
        Srgb = "srgb",
        /// `byte / 255`: normals, roughness and other data.
        Linear = "linear",
    }
}

impl ColorSpace {
    /// The linear value of an encoded one.
    pub fn decode(self, value: f32) -> f32 {
        match self {
            Self::Linear => value,
            Self::Srgb if value <= 0.04045 => value / 12.92,
            Self::Srgb => ((value + 0.055) / 1.055).powf(2.4),
        }
    }

    /// The encoded value of a linear one.
    pub fn encode(self, value: f32) -> f32 {
        match self {
            Self::Linear => value,
            Self::Srgb if value <= 0.003_130_8 => value * 12.92,
            Self::Srgb => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        }
    }

    pub(crate) fn decode_texel(self, texel: [u8; 4]) -> Vec4 {
        static SRGB: LazyLock<[f32; 256]> =
            LazyLock::new(|| std::array::from_fn(|byte| ColorSpace::Srgb.decode(byte as f32 / 255.0)));
        let linear = Vec4::from(texel.map(f32::from)) / 255.0;
        match self {
            Self::Linear => linear,
            Self::Srgb => {
                Vec4::new(SRGB[texel[0] as usize], SRGB[texel[1] as usize], SRGB[texel[2] as usize], linear.w)
            }
        }
    }

    /// The nearest bytes, clamped. NaN becomes 0.
    pub(crate) fn encode_texel(self, color: Vec4) -> [u8; 4] {
        [self.encode(color.x), self.encode(color.y), self.encode(color.z), color.w]
            .map(|v| (v * 255.0 + 0.5) as u8)
    }
}

/// One size of a [`TextureImage`].
#[non_exhaustive]
pub struct MipLevel {
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// RGBA with straight alpha, in rows from the top.
    pub texels: Vec<[u8; 4]>,
}

impl MipLevel {
    /// The next level: each texel is the mean, in linear light, of the area that it covers.
    fn halved(&self, space: ColorSpace) -> Self {
        let width = (self.width / 2).max(1);
        let height = (self.height / 2).max(1);
        let columns = footprints(self.width, width);
        let rows = footprints(self.height, height);
        let texel = |at: usize| {
            let mut sum = Vec4::ZERO;
            for &(y, down) in &rows[at / width as usize] {
                for &(x, across) in &columns[at % width as usize] {
                    sum += space.decode_texel(self.texels[y * self.width as usize + x]) * (down * across);
                }
            }
            space.encode_texel(sum)
        };
        Self {
            width,
            height,
            texels: (0..width as usize * height as usize).into_par_iter().map(texel).collect(),
        }
    }
}

/// The box filter from `from` texels to `to`: for each output texel, its input texels and their weights.
fn footprints(from: u32, to: u32) -> Vec<Vec<(usize, f32)>> {
    let span = f64::from(from) / f64::from(to);
    let footprint = |cell: u32| {
        let start = f64::from(cell) * span;
        let end = f64::from(cell + 1) * span;
        let weight =
            |source: usize| ((end.min(source as f64 + 1.0) - start.max(source as f64)) / span) as f32;
        (start as usize..(end.ceil() as usize).min(from as usize)).map(|at| (at, weight(at))).collect()
    };
    (0..to).map(footprint).collect()
}

/// An 8-bit RGBA image with its mipmaps. Clones share it, on the GPU too.
#[derive(Clone)]
pub struct TextureImage {
    pub(crate) levels: Arc<Vec<MipLevel>>,
    color_space: ColorSpace,
}

impl TextureImage {
    /// An image from RGBA texels with straight alpha, in rows from the top.
    pub fn new(
        width: u32,
        height: u32,
        texels: Vec<[u8; 4]>,
        color_space: ColorSpace,
    ) -> Result<Self, SceneError> {
        if texels.is_empty() || texels.len() as u64 != u64::from(width) * u64::from(height) {
            return Err(SceneError::Texture(format!(
                "{} texels do not make a {width}x{height} image",
                texels.len()
            )));
        }
        let first = MipLevel { width, height, texels };
        let next = |level: &MipLevel| (level.texels.len() > 1).then(|| level.halved(color_space));
        Ok(Self { levels: Arc::new(std::iter::successors(Some(first), next).collect()), color_space })
    }

    /// The image at full size, then halved again and again down to one texel.
    pub fn levels(&self) -> &[MipLevel] {
        &self.levels
    }

    /// What the bytes mean.
    pub fn color_space(&self) -> ColorSpace {
        self.color_space
    }
}

/// Images are equal when one is a clone of the other.
impl PartialEq for TextureImage {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.levels, &other.levels)
    }
}

impl std::fmt::Debug for TextureImage {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "TextureImage({}x{})", self.levels[0].width, self.levels[0].height)
    }
}

named_enum! {
    /// How a value between samples is found.
    pub enum Filter {
        /// The closest sample.
        Nearest = "nearest",
        /// A weighted mean of the neighbours.
        Linear = "linear",
    }
}

named_enum! {
    /// What lies outside 0..1.
    pub enum Wrap {
        /// The image again.
        Repeat = "repeat",
        /// The image again, mirrored each time.
        MirroredRepeat = "mirrored_repeat",
        /// The edge texels.
        ClampToEdge = "clamp_to_edge",
        /// Transparent black.
        ClampToBorder = "clamp_to_border",
    }
}

/// Filtering and wrapping. The default is trilinear and repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Where a texel is larger than a pixel.
    pub mag_filter: Filter,
    /// Where a texel is smaller than a pixel.
    pub min_filter: Filter,
    /// Between mipmap levels. `None` reads the full-size image only.
    pub mipmap_filter: Option<Filter>,
    /// Across, then down.
    pub wrap: [Wrap; 2],
}

impl Default for Sampler {
    fn default() -> Self {
        let linear = Filter::Linear;
        Self { mag_filter: linear, min_filter: linear, mipmap_filter: Some(linear), wrap: [Wrap::Repeat; 2] }
    }
}

impl Sampler {
    /// The closest texel of the full-size image, repeating.
    pub const NEAREST: Self = Self {
        mag_filter: Filter::Nearest,
        min_filter: Filter::Nearest,
        mipmap_filter: None,
        wrap: [Wrap::Repeat; 2],
    };

    setters! {
        with_mag_filter => mag_filter: Filter,
        with_min_filter => min_filter: Filter,
        with_mipmap_filter => mipmap_filter: Option<Filter>,
        with_wrap => wrap: [Wrap; 2],
    }
}

named_enum! {
    /// What a texture's matrix is applied to.
    pub enum Coordinates {
        /// `(u, v, 0, 1)` from the mesh's first UV set.
        Uv0 = "uv0",
        /// `(u, v, 0, 1)` from its second.
        Uv1 = "uv1",
        /// The surface's position in the world, `(x, y, z, 1)`: for projected textures.
        World = "world",
    }
}

/// An image on a surface, read at `(s/q, t/q)` where `(s, t, r, q) = matrix × coordinates`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The texels.
    pub image: TextureImage,
    /// Filtering and wrapping.
    pub sampler: Sampler,
    /// Default: the first UV set.
    pub coordinates: Coordinates,
    /// Default: the identity.
    pub matrix: Mat4,
    /// Moves the coordinates over time, after `matrix`.
    pub motion: Option<Arc<Motion>>,
}

impl Texture {
    /// `image` on the first UV set, with the default sampler.
    pub fn new(image: TextureImage) -> Self {
        Self {
            image,
            sampler: Sampler::default(),
            coordinates: Coordinates::Uv0,
            matrix: Mat4::IDENTITY,
            motion: None,
        }
    }

    setters! {
        with_sampler => sampler: Sampler,
        with_coordinates => coordinates: Coordinates,
        with_matrix => matrix: Mat4,
    }

    /// Sets `motion`.
    #[must_use]
    pub fn with_motion(self, motion: Motion) -> Self {
        Self { motion: Some(Arc::new(motion)), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mipmaps_average_in_linear_light() {
        let image = TextureImage::new(2, 1, vec![[0, 0, 0, 0], [255; 4]], ColorSpace::Srgb).unwrap();
        assert_eq!(image.levels()[1].texels, [[188, 188, 188, 128]]);
    }

    #[test]
    fn odd_sizes_lose_no_texel() {
        let texels = [0, 0, 0, 0, 250].map(|value| [value; 4]).to_vec();
        let image = TextureImage::new(5, 1, texels, ColorSpace::Linear).unwrap();
        assert_eq!(image.levels()[1].texels, [[0; 4], [100; 4]]);
        assert_eq!(image.levels()[2].texels, [[50; 4]]);
    }
}
