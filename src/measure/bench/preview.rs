//! Small pictures for the HTML report.

use crate::measure::display::{over, shown};
use crate::render::Picture;
use crate::{Error, Result};
use base64::Engine;
use glam::Vec4;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

const MAX_SIDE: u32 = 640;
/// Larger ones become JPEG, or a whole suite's report would be tens of megabytes.
const MAX_PNG_BYTES: usize = 48 << 10;

/// A picture as a `data:` address.
#[derive(Clone, Debug)]
pub struct Preview(pub String);

impl Preview {
    /// Shrunk by taking means, over a chequerboard where it is not opaque.
    pub fn of_picture(picture: &Picture) -> Result<Self> {
        Self::shrunk(picture, |block| block.iter().sum::<Vec4>() / block.len() as f32)
    }

    /// Shrunk by keeping the brightest, so that no wrong pixel is averaged away.
    pub fn of_error_map(map: &Picture) -> Result<Self> {
        let brightness = |a: &Vec4, b: &Vec4| a.element_sum().total_cmp(&b.element_sum());
        Self::shrunk(map, |block| block.iter().copied().max_by(brightness).unwrap_or_default())
    }

    fn shrunk(picture: &Picture, merge: impl Fn(&[Vec4]) -> Vec4) -> Result<Self> {
        let size = picture.size();
        let pixels = shown(picture);
        let step = size[0].max(size[1]).div_ceil(MAX_SIDE);
        let [width, height] = size.map(|side| side.div_ceil(step));
        let span = |at: u32, side: u32| (at * step) as usize..((at + 1) * step).min(side) as usize;
        let mut bytes = Vec::new();
        let mut block = Vec::new();
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            block.clear();
            block
                .extend(span(y, size[1]).flat_map(|row| &pixels[row * size[0] as usize..][span(x, size[0])]));
            bytes.extend(over(merge(&block), if (x / 8 + y / 8) % 2 == 0 { 0.3 } else { 0.5 }));
        }
        let mut file = Vec::new();
        let mut kind = "png";
        let colors = ExtendedColorType::Rgb8;
        let mut encoded = PngEncoder::new(&mut file).write_image(&bytes, width, height, colors);
        if file.len() > MAX_PNG_BYTES {
            (file, kind) = (Vec::new(), "jpeg");
            encoded = JpegEncoder::new_with_quality(&mut file, 80).write_image(&bytes, width, height, colors);
        }
        encoded.map_err(|error| Error::Unsupported(format!("cannot encode a preview: {error}")))?;
        Ok(Self(format!(
            "data:image/{kind};base64,{}",
            base64::engine::general_purpose::STANDARD.encode(file)
        )))
    }
}
