//! One triangle on the pixel grid: what it covers, and what it interpolates there.

use super::RasterConfig;
use crate::state::{DepthFormat, PolygonOffset};
use glam::{DVec2, DVec3, I64Vec2, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use std::ops::Range;

/// The fixed-point steps in a pixel: enough for the sub-pixel precision of any device.
const SUBPIXEL_STEPS: i64 = 1 << 12;

pub(super) const PIXEL_CENTER: [u8; 2] = [8, 8];

/// Vulkan's standard sample locations, in sixteenths of a pixel.
pub(super) fn sample_positions(samples: u32) -> &'static [[u8; 2]] {
    #[rustfmt::skip]
    const SIXTEEN: [[u8; 2]; 16] = [
        [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
        [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
    ];
    match samples {
        1 => &[PIXEL_CENTER],
        2 => &[[12, 12], [4, 4]],
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        _ => &SIXTEEN,
    }
}

/// A point of a primitive in clip space, with the weights of the primitive's own vertices there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    /// Its z runs from 0 at the near plane to w at the far plane, with reversed depth too.
    pub clip: Vec4,
    /// The depth buffer's depth times w. Reversed depth is negated, so that it too rises with distance.
    pub depth: f32,
    /// The distance in an orthographic view, less that of the far plane.
    pub linear_depth: f64,
    pub weights: Vec3,
}

impl Corner {
    pub fn toward(self, other: Self, share: f32) -> Self {
        Self {
            clip: self.clip + (other.clip - self.clip) * share,
            depth: self.depth + (other.depth - self.depth) * share,
            linear_depth: self.linear_depth + (other.linear_depth - self.linear_depth) * f64::from(share),
            weights: self.weights.lerp(other.weights, share),
        }
    }

    /// In pixels from the top left corner of a view of `size`.
    pub fn on_screen(self, size: [u32; 2]) -> Vec2 {
        let half = UVec2::from(size).as_vec2() / 2.0;
        self.clip.xy() * self.clip.w.recip() * half + half
    }
}

/// A value that is linear on the screen.
#[derive(Clone, Copy)]
pub(super) struct ScreenPlane {
    pub origin: DVec2,
    pub value: f64,
    /// Its change across and down a pixel.
    pub slope: DVec2,
}

impl ScreenPlane {
    /// It takes differences, so that equal values give exactly that value everywhere.
    fn through([a, b, c]: [DVec2; 3], values: [f64; 3]) -> Self {
        let slope = ((b - a) * (values[2] - values[0]) - (c - a) * (values[1] - values[0])).perp()
            / (b - a).perp_dot(c - a);
        Self { origin: a, value: values[0], slope: if slope.is_finite() { slope } else { DVec2::ZERO } }
    }

    fn at(&self, point: DVec2) -> f64 {
        self.value + self.slope.dot(point - self.origin)
    }
}

fn sample_point(pixel: [u32; 2], sample: [u8; 2]) -> DVec2 {
    UVec2::from(pixel).as_dvec2() + DVec2::from(sample.map(f64::from)) / 16.0
}

pub(super) struct Triangle {
    pub primitive: u32,
    pub front_facing: bool,
    /// Clockwise on the screen, so that every edge function is positive inside.
    snapped: [I64Vec2; 3],
    /// The same corners, for interpolation.
    points: [Vec2; 3],
    /// What the depth buffer sees, and the greatest size that it has at a corner.
    depth: ScreenPlane,
    largest_depth: f32,
    /// What orders translucent fragments. It is that of the true triangle, which snapping has not tilted.
    pub sort_depth: ScreenPlane,
    /// The primitive's barycentrics at each corner, divided by w for perspective correction.
    weights: [Vec3; 3],
}

impl Triangle {
    /// `None` where snapping leaves no area. Front faces wind counter-clockwise.
    pub fn new(
        mut corners: [Corner; 3],
        primitive: u32,
        size: [u32; 2],
        config: &RasterConfig,
        sort_depth: impl Fn(&Corner) -> f64,
    ) -> Option<Self> {
        let grid = 1_i64 << config.subpixel_bits.min(SUBPIXEL_STEPS.ilog2());
        let snap = |corner: Corner| {
            let on_grid = corner.on_screen(size).as_dvec2() * grid as f64;
            // Clipping leaves corners within the view, unless they overflowed on the way.
            on_grid.map(f64::round_ties_even).clamp(DVec2::splat(-1e8), DVec2::splat(1e8)).as_i64vec2()
                * (SUBPIXEL_STEPS / grid)
        };
        let mut snapped = corners.map(snap);
        let [a, b, c] = snapped.map(|point| point.as_dvec2());
        let area = (b - a).perp_dot(c - a);
        if area == 0.0 || !corners.iter().all(|corner| corner.on_screen(size).is_finite()) {
            return None;
        }
        if area < 0.0 {
            snapped.swap(1, 2);
            corners.swap(1, 2);
        }
        let points = snapped.map(|point| point.as_dvec2() / SUBPIXEL_STEPS as f64);
        let half = UVec2::from(size).as_dvec2() / 2.0;
        let unsnapped =
            corners.map(|corner| corner.clip.xy().as_dvec2() / f64::from(corner.clip.w) * half + half);
        let depths = corners.map(|corner| corner.depth * corner.clip.w.recip());
        Some(Self {
            primitive,
            front_facing: area < 0.0,
            snapped,
            points: points.map(|point| point.as_vec2()),
            depth: ScreenPlane::through(
                if config.snaps_depth { points } else { unsnapped },
                depths.map(f64::from),
            ),
            largest_depth: depths.into_iter().map(f32::abs).fold(f32::MIN_POSITIVE, f32::max),
            sort_depth: ScreenPlane::through(unsnapped, corners.each_ref().map(sort_depth)),
            weights: corners.map(|corner| corner.weights / corner.clip.w),
        })
    }

    /// `sort_unit` is the sort depth between the near and the far plane, over 2²⁴.
    pub fn offset_depth(&mut self, offset: PolygonOffset, format: DepthFormat, sort_unit: f64) {
        let exponent = match format {
            DepthFormat::D24S8 => -24.0,
            _ => self.largest_depth.log2().floor() - 23.0,
        };
        let sort_unit = sort_unit.max(self.sort_depth.value.abs() * f64::from(f32::EPSILON));
        for (plane, unit) in [(&mut self.depth, exponent.exp2().into()), (&mut self.sort_depth, sort_unit)] {
            plane.value +=
                f64::from(offset.factor) * plane.slope.abs().max_element() + f64::from(offset.units) * unit;
        }
    }

    /// The columns (`axis` 0) or rows (1) of `within` that the triangle may touch.
    pub fn pixel_range(&self, axis: usize, within: Range<u32>) -> Range<u32> {
        let pixels = self.snapped.map(|point| point[axis].div_euclid(SUBPIXEL_STEPS));
        let clamp = |pixel: i64| pixel.clamp(within.start.into(), within.end.into()) as u32;
        clamp(pixels[0].min(pixels[1]).min(pixels[2]))..clamp(pixels[0].max(pixels[1]).max(pixels[2]) + 1)
    }

    /// The sample mask, by the top-left fill rule.
    pub fn coverage(&self, pixel: [u32; 2], samples: u32) -> u32 {
        let covers = |sample: [u8; 2]| {
            let point = UVec2::from(pixel).as_i64vec2() * SUBPIXEL_STEPS
                + I64Vec2::from(sample.map(i64::from)) * (SUBPIXEL_STEPS / 16);
            (0..3).all(|edge| {
                let from = self.snapped[edge];
                let to = self.snapped[(edge + 1) % 3];
                let along = to - from;
                let to_point = point - from;
                let inside = i128::from(along.x) * i128::from(to_point.y)
                    - i128::from(along.y) * i128::from(to_point.x);
                inside > 0 || (inside == 0 && (along.y < 0 || (along.y == 0 && along.x > 0)))
            })
        };
        sample_positions(samples).iter().rev().fold(0, |mask, &sample| mask << 1 | u32::from(covers(sample)))
    }

    /// The screen-space barycentric coordinates of `point`.
    fn barycentric(&self, point: DVec2) -> DVec3 {
        let [a, b, c] = self.points.map(|corner| corner.as_dvec2());
        let shares =
            DVec2::new((point - a).perp_dot(c - a), (b - a).perp_dot(point - a)) / (b - a).perp_dot(c - a);
        DVec3::new(1.0 - shares.x - shares.y, shares.x, shares.y)
    }

    /// Before it is clamped to the depth range.
    pub fn depth(&self, pixel: [u32; 2], sample: [u8; 2]) -> f32 {
        self.depth.at(sample_point(pixel, sample)) as f32
    }

    /// Likewise.
    pub fn sort_depth(&self, pixel: [u32; 2], sample: [u8; 2]) -> f32 {
        self.sort_depth.at(sample_point(pixel, sample)) as f32
    }

    /// The weights of the primitive's vertices at a sample of `pixel`, correct in perspective.
    pub fn weights(&self, pixel: [u32; 2], sample: [u8; 2]) -> Vec3 {
        let shares = self.barycentric(sample_point(pixel, sample));
        let sum: DVec3 = (0..3).map(|corner| self.weights[corner].as_dvec3() * shares[corner]).sum();
        (sum / sum.element_sum()).as_vec3()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triangle(points: [[f32; 2]; 3]) -> Triangle {
        let corner = |point| Corner {
            clip: (Vec2::from(point) / 4.0 - 1.0).extend(0.5).extend(1.0),
            depth: 0.5,
            linear_depth: 0.0,
            weights: Vec3::X,
        };
        let config = RasterConfig {
            samples: 1,
            subpixel_bits: 8,
            snaps_depth: true,
            clamps_samples: false,
            finds_coplanar_faces: false,
            depth_format: DepthFormat::D24S8,
            layers: 0..1,
        };
        Triangle::new(points.map(corner), 0, [8, 8], &config, |_| 0.0).unwrap()
    }

    #[test]
    fn top_and_left_edges_are_inside_and_a_shared_edge_counts_once() {
        let halves =
            [[[0.5, 0.5], [4.5, 0.5], [4.5, 4.5]], [[0.5, 0.5], [0.5, 4.5], [4.5, 4.5]]].map(triangle);
        assert_eq!([halves[0].front_facing, halves[1].front_facing], [false, true]);
        for pixel in (0..64).map(|at| [at % 8, at / 8]) {
            let covered: u32 = halves.iter().map(|half| half.coverage(pixel, 1)).sum();
            assert_eq!(covered, u32::from(pixel[0] < 4 && pixel[1] < 4), "{pixel:?}");
        }
    }

    #[test]
    fn every_sample_pattern_has_one_sample_in_each_row_and_column() {
        for samples in [1, 2, 4, 8, 16] {
            for axis in 0..2 {
                let cell = |sample: &[u8; 2]| 1_u32 << (u32::from(sample[axis]) * samples / 16);
                assert_eq!(sample_positions(samples).iter().map(cell).sum::<u32>(), (1 << samples) - 1);
            }
        }
    }
}
