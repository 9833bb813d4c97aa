//! Where and when each sample of an accumulated picture is taken.

use crate::scene::{Scene, View};
use crate::settings::{PixelFilter, Settings};
use glam::{DVec2, Vec2};

/// One of `count` samples. Each of its dimensions is stratified on its own, in an order of its own,
/// so that antialiasing, depth of field and motion blur can share the samples.
struct Sample {
    index: u32,
    count: u32,
}

impl Sample {
    /// This sample's place in an order that steps through all of them by about `share` at a time.
    fn shuffled(&self, share: f64) -> u32 {
        let count = u64::from(self.count);
        let is_coprime = |step: &u64| {
            let (mut a, mut b) = (*step, count);
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a == 1
        };
        let step = ((count as f64 * share) as u64..).find(is_coprime).unwrap_or(1);
        (u64::from(self.index) * step % count) as u32
    }

    fn middle_of(&self, stratum: u32) -> f64 {
        (f64::from(stratum) + 0.5) / f64::from(self.count)
    }

    /// A Hammersley point in the unit square.
    fn in_square(&self) -> DVec2 {
        let place = self.shuffled(3_f64.sqrt() - 1.0);
        let mirrored = f64::from(place.reverse_bits()) / 2_f64.powi(32);
        DVec2::new(self.middle_of(place), mirrored + 0.5 / f64::from(self.count.next_power_of_two()))
    }

    /// A point of a sunflower spiral in the unit disc.
    fn in_disc(&self) -> Vec2 {
        let place = self.shuffled(2_f64.sqrt() - 1.0);
        let golden_angle = std::f64::consts::PI * (3.0 - 5_f64.sqrt());
        (DVec2::from_angle(f64::from(place) * golden_angle) * self.middle_of(place).sqrt()).as_vec2()
    }
}

/// The view of a picture that is not accumulated.
pub(crate) fn single_view(scene: &Scene, settings: &Settings) -> View {
    View::new(scene, settings.size, settings.time, settings.frame)
        .with_reversed_depth(settings.reversed_depth)
}

/// The view of sample `index` of `settings.accumulation`, and its weight among the others.
pub(crate) fn sample_view(scene: &Scene, settings: &Settings, index: u32) -> (View, f32) {
    let Settings { accumulation, size, .. } = *settings;
    if accumulation.samples == 1 {
        return (single_view(scene, settings), 1.0);
    }
    let sample = Sample { index, count: accumulation.samples };
    let moment = sample.middle_of(index) as f32;
    let jitter = match accumulation.filter {
        // Multisampling has spread the samples over the pixel already, and jitter fills the gaps.
        PixelFilter::Box => (sample.in_square() - 0.5) / f64::from(settings.samples).sqrt(),
        PixelFilter::Tent => sample
            .in_square()
            .map(|share| (1.0 - (1.0 - (2.0 * share - 1.0).abs()).sqrt()).copysign(share - 0.5)),
        PixelFilter::None => DVec2::ZERO,
    };
    let view = View::new(scene, size, settings.time - accumulation.shutter * (1.0 - moment), settings.frame);
    let weight = 1.0 + accumulation.trail * (3.0 * moment * moment - 1.0);
    let mut view = view
        .with_reversed_depth(settings.reversed_depth)
        .through_lens(sample.in_disc())
        .jittered(jitter.as_vec2());
    view.sample = Some(index);
    (view, weight)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_samples_fall_one_in_each_cell_of_the_pixel() {
        let cell = |index| (Sample { index, count: 16 }.in_square() * 4.0).as_uvec2();
        assert_eq!((0..16).map(cell).map(|cell| 1_u32 << (4 * cell.y + cell.x)).sum::<u32>(), 0xffff);
    }
}
