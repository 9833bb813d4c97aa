//! Images and their mipmaps.

use crate::scene::error::SceneError;
use glam::Vec4;
use half::f16;
use rayon::prelude::*;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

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
    /// The next level, averaged in linear light.
    fn halved(&self, space: ColorSpace) -> Self {
        let decode = |at: usize| space.decode_texel(self.texels[at]);
        let ([width, height], texels) =
            halved([self.width, self.height], decode, |sum| space.encode_texel(sum));
        Self { width, height, texels }
    }
}

/// The size and the texels of the level after one of `size`. Each is the mean of the area that it covers.
fn halved<T: Send>(
    size: [u32; 2],
    texel: impl Fn(usize) -> Vec4 + Sync,
    encode: impl Fn(Vec4) -> T + Sync,
) -> ([u32; 2], Vec<T>) {
    let [width, height] = size.map(|side| (side / 2).max(1));
    let columns = footprints(size[0], width);
    let rows = footprints(size[1], height);
    let mean = |at: usize| {
        let mut sum = Vec4::ZERO;
        for &(y, down) in &rows[at / width as usize] {
            for &(x, across) in &columns[at % width as usize] {
                sum += texel(y * size[0] as usize + x) * (down * across);
            }
        }
        encode(sum)
    };
    ([width, height], (0..width as usize * height as usize).into_par_iter().map(mean).collect())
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
    pub(crate) is_opaque: bool,
    forms: Arc<KeptForms>,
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
        let is_opaque = texels.iter().all(|texel| texel[3] == u8::MAX);
        let first = MipLevel { width, height, texels };
        let next = |level: &MipLevel| (level.texels.len() > 1).then(|| level.halved(color_space));
        let levels = Arc::new(std::iter::successors(Some(first), next).collect());
        Ok(Self { levels, color_space, is_opaque, forms: Arc::default() })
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

/// An image keeps this many forms, so that dragging an alpha reference does not fill the memory.
const MAX_KEPT_FORMS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TexelForm {
    /// Each texel's colour is weighted by its alpha.
    Premultiplied,
    /// Likewise, but the smaller mipmaps hold only the texels whose alpha is at least `threshold`. Those count as
    /// opaque, unless `keeps_alpha`.
    CutOut { threshold: u8, keeps_alpha: bool },
}

/// Linear and premultiplied, in 16-bit floats: dividing bytes by a low alpha would shift the colour.
pub(crate) struct PremultipliedLevel {
    pub size: [u32; 2],
    pub texels: Vec<[u16; 4]>,
}

impl PremultipliedLevel {
    pub fn texel(&self, at: usize) -> Vec4 {
        self.texels[at].map(|bits| f16::from_bits(bits).to_f32()).into()
    }
}

fn encode(color: Vec4) -> [u16; 4] {
    color.to_array().map(|value| f16::from_f32(value).to_bits())
}

type KeptForms = Mutex<Vec<(TexelForm, Arc<Vec<PremultipliedLevel>>)>>;

impl TextureImage {
    /// Its mipmaps in `form`. They are made on first use.
    pub(crate) fn levels_in(&self, form: TexelForm) -> Arc<Vec<PremultipliedLevel>> {
        let lock = || self.forms.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, levels)) = lock().iter().find(|(kept, _)| *kept == form) {
            return levels.clone();
        }
        let levels = Arc::new(self.premultiplied(form));
        let mut forms = lock();
        forms.insert(0, (form, levels.clone()));
        forms.truncate(MAX_KEPT_FORMS);
        levels
    }

    fn premultiplied(&self, form: TexelForm) -> Vec<PremultipliedLevel> {
        let MipLevel { width, height, texels } = &self.levels[0];
        let size = [*width, *height];
        let weighted = |texel: [u8; 4]| {
            let color = self.color_space().decode_texel(texel);
            color.with_w(1.0) * color.w
        };
        let passing = |at: usize| match (form, texels[at]) {
            (TexelForm::CutOut { threshold, .. }, [.., alpha]) if alpha < threshold => Vec4::ZERO,
            (TexelForm::CutOut { keeps_alpha: false, .. }, [red, green, blue, _]) => {
                weighted([red, green, blue, u8::MAX])
            }
            (_, texel) => weighted(texel),
        };
        let full = texels.par_iter().with_min_len(4096).map(|&texel| encode(weighted(texel))).collect();
        let mut levels = vec![PremultipliedLevel { size, texels: full }];
        while let Some(last) = levels.last().filter(|level| level.texels.len() > 1) {
            let (size, texels) = if levels.len() == 1 {
                halved(size, passing, encode)
            } else {
                halved(last.size, |at| last.texel(at), encode)
            };
            levels.push(PremultipliedLevel { size, texels });
        }
        levels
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
