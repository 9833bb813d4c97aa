//! NVIDIA's FLIP error, in parallel bands and only where the pictures differ.

use super::display::over;
use glam::Vec4;
use nv_flip::{DEFAULT_PIXELS_PER_DEGREE, FlipImageRgb8};
use rayon::prelude::*;
use std::ops::Range;

/// The radius of FLIP's widest filter at its default viewing distance, in pixels.
const FILTER_RADIUS: usize = 10;
const BAND_ROWS: usize = 180;

/// The mean error of two pictures from [`shown`](super::display::shown).
pub(super) fn mean_flip(width: usize, found: &[Vec4], expected: &[Vec4]) -> f64 {
    let height = found.len() / width;
    let is_opaque = found.iter().chain(expected).all(|pixel| pixel.w >= 0.998);
    let backdrops: &[f32] = if is_opaque { &[0.0] } else { &[0.0, 1.0] };
    let band_sum = |top: usize| {
        let rows = top..(top + BAND_ROWS).min(height);
        let around = widened(&rows, height);
        let mut worst = vec![0.0_f32; rows.len() * width];
        for &backdrop in backdrops {
            let [found, expected]: [Vec<_>; 2] = [found, expected].map(|pixels| {
                pixels[around.start * width..around.end * width]
                    .iter()
                    .map(|&it| over(it, backdrop))
                    .collect()
            });
            let errors = flip(width, &found, &expected).into_iter().skip((top - around.start) * width);
            worst.iter_mut().zip(errors).for_each(|(worst, error)| *worst = worst.max(error));
        }
        worst.into_iter().map(f64::from).sum::<f64>()
    };
    let sums: Vec<_> = (0..height).into_par_iter().step_by(BAND_ROWS).map(band_sum).collect();
    sums.iter().sum::<f64>() / found.len() as f64
}

fn widened(range: &Range<usize>, limit: usize) -> Range<usize> {
    range.start.saturating_sub(FILTER_RADIUS)..(range.end + FILTER_RADIUS).min(limit)
}

/// Each pixel's error, which is zero beyond the filter radius of any difference.
fn flip(width: usize, found: &[[u8; 3]], expected: &[[u8; 3]]) -> Vec<f32> {
    let mut errors = vec![0.0; found.len()];
    let differing = (0..found.len()).filter(|&at| found[at] != expected[at]).map(|at| at % width);
    let Some(differing) = differing.map(|x| x..x + 1).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    else {
        return errors;
    };
    let columns = widened(&widened(&differing, width), width);
    let [found, expected] = [found, expected].map(|pixels| {
        let bytes: Vec<_> = pixels.chunks(width).flat_map(|row| &row[columns.clone()]).copied().collect();
        FlipImageRgb8::with_data(columns.len() as u32, (pixels.len() / width) as u32, bytes.as_flattened())
    });
    let part = nv_flip::flip(expected, found, DEFAULT_PIXELS_PER_DEGREE).to_vec();
    for (row, part) in errors.chunks_mut(width).zip(part.chunks(columns.len())) {
        row[columns.clone()].copy_from_slice(part);
    }
    errors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_and_crops_give_the_figure_of_the_whole_picture() {
        let width = 90;
        let height = BAND_ROWS + 30;
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise = || Vec4::new(random.f32(), random.f32(), random.f32(), 1.0);
        let expected: Vec<_> = (0..width * height).map(|_| noise()).collect();
        let mut found = expected.clone();
        for y in BAND_ROWS - 12..BAND_ROWS - 2 {
            found[y * width + 40..][..8].fill(Vec4::ONE);
        }
        let [whole_found, whole_expected] = [&found, &expected].map(|pixels| {
            let bytes: Vec<_> = pixels.iter().flat_map(|&pixel| over(pixel, 0.0)).collect();
            FlipImageRgb8::with_data(width as u32, height as u32, &bytes)
        });
        let whole = nv_flip::flip(whole_expected, whole_found, DEFAULT_PIXELS_PER_DEGREE).to_vec();
        let whole = whole.iter().copied().map(f64::from).sum::<f64>() / whole.len() as f64;
        assert!(whole > 1e-3 && (mean_flip(width, &found, &expected) - whole).abs() < 1e-9);
    }
}
