//! How far one picture is from another.

use super::display::shown;
use super::flip::mean_flip;
use crate::render::{Picture, heat_color};
use crate::state::TargetFormat;
use crate::{Error, Result};
use glam::Vec4;

/// The error figures of two pictures, on the scale of 0 to 1 of a display.
///
/// Each pixel has four values: its colour as shown over black (with the sRGB curve, unless the
/// target has 8 bits) and its alpha. So colour that alpha hides does not count, and alpha does.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The root of the mean squared difference, over all pixels and all four channels.
    pub rmse: f64,
    /// The largest difference in any channel.
    pub max: f64,
    /// The share of pixels where a channel differs by more than the tolerance.
    pub wrong: f64,
    /// The mean of NVIDIA's perceptual FLIP error (LDR, at 67 pixels a degree). Where a picture is
    /// not opaque, each pixel has the worse of its errors over black and over white.
    pub flip: f64,
}

named_enum! {
    /// One of the figures in a [`Difference`].
    pub enum Metric {
        /// [`Difference::rmse`]
        Rmse = "rmse",
        /// [`Difference::max`]
        Max = "max",
        /// [`Difference::wrong`]
        Wrong = "wrong",
        /// [`Difference::flip`]
        Flip = "flip",
    }
}

impl Difference {
    /// The figure that `metric` names.
    pub fn get(&self, metric: Metric) -> f64 {
        match metric {
            Metric::Rmse => self.rmse,
            Metric::Max => self.max,
            Metric::Wrong => self.wrong,
            Metric::Flip => self.flip,
        }
    }
}

/// The most error that is acceptable. It is written `flip=0.05`, or as a bare number for RMSE.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ErrorLimit {
    /// The figure that is limited.
    pub metric: Metric,
    /// Its largest acceptable value.
    pub value: f64,
}

impl ErrorLimit {
    /// A limit from its two parts.
    pub const fn new(metric: Metric, value: f64) -> Self {
        Self { metric, value }
    }

    /// Whether `difference` is within it.
    pub fn allows(&self, difference: &Difference) -> bool {
        difference.get(self.metric) <= self.value
    }
}

impl std::str::FromStr for ErrorLimit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = text.split_once('=').unwrap_or(("rmse", text));
        match (Metric::from_name(&name.trim().to_lowercase()), value.trim().parse()) {
            (Some(metric), Ok(value)) if (0.0..f64::INFINITY).contains(&value) => Ok(Self { metric, value }),
            _ => Err(Error::Settings(
                "expected rmse, max, wrong or flip and a number of 0 or more, such as flip=0.05".into(),
            )),
        }
    }
}

impl std::fmt::Display for ErrorLimit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}={}", self.metric, self.value)
    }
}

/// Two pictures, compared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The figures.
    pub difference: Difference,
    size: [u32; 2],
    /// Each pixel's largest difference in any channel.
    errors: Vec<f32>,
}

impl Comparison {
    /// The usual tolerance for a wrong pixel: two 8-bit steps.
    pub const TOLERANCE: f32 = 2.0 / 255.0;

    /// Compares two pictures of one size, in any formats.
    pub fn new(found: &Picture, expected: &Picture, tolerance: f32) -> Result<Self> {
        let size = found.size();
        let other = expected.size();
        if size != other {
            return Err(Error::Settings(format!(
                "the pictures differ in size: {}x{} and {}x{}",
                size[0], size[1], other[0], other[1]
            )));
        }
        let [found, expected] = [found, expected].map(shown);
        let gaps = || found.iter().zip(&expected).map(|(&found, &expected)| gap(found, expected));
        let errors: Vec<_> = gaps().map(Vec4::max_element).collect();
        let count = errors.len() as f64;
        // The slack keeps a difference of exactly so many 8-bit steps from being decided by rounding.
        let wrong = errors.iter().filter(|&&error| error > tolerance * 1.001).count();
        let difference = Difference {
            rmse: (gaps().map(|gap| gap.as_dvec4().length_squared()).sum::<f64>() / (4.0 * count)).sqrt(),
            max: errors.iter().copied().fold(0.0, f32::max).into(),
            wrong: wrong as f64 / count,
            flip: mean_flip(size[0] as usize, &found, &expected),
        };
        Ok(Self { difference, size, errors })
    }

    /// Each pixel's largest difference on the scale of [`heat_color`], by its square root so that
    /// faint errors show. The scale is the same in every map: black is 0, and pale yellow is 1.
    pub fn error_map(&self) -> Result<Picture> {
        let colors: Vec<_> = self.errors.iter().map(|error| heat_color(error.sqrt())).collect();
        Picture::new(self.size, TargetFormat::Rgb8, &colors)
    }
}

/// A value that is not finite is as wrong as a display can show, unless both pictures have it.
fn gap(found: Vec4, expected: Vec4) -> Vec4 {
    Vec4::from_array(std::array::from_fn(|channel| match (found[channel], expected[channel]) {
        (a, b) if a == b || (a.is_nan() && b.is_nan()) => 0.0,
        (a, b) if (a - b).is_finite() => (a - b).abs(),
        _ => 1.0,
    }))
}
