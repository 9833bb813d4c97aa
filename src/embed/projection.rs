//! What a host's projection says about its depths.

use crate::error::{Error, Result};
use glam::{DMat4, DVec4};

/// A matrix from view space to Vulkan's clip space, for a camera that looks along z or −z.
pub(super) struct HostProjection {
    matrix: DMat4,
    /// The z of the direction that the camera looks in.
    forward: f64,
    is_reversed: bool,
}

impl HostProjection {
    /// Refuses a projection whose depth runs the other way than `is_reversed` says. The same orthographic matrix
    /// is reversed for one hand and not for the other, so that must be given.
    pub fn new(matrix: DMat4, is_reversed: bool, is_left_handed: bool) -> Result<Self> {
        if !matrix.determinant().is_normal() {
            return Err(Error::Settings("the projection is not a matrix that can be inverted".into()));
        }
        let forward = match matrix.z_axis.w {
            0.0 if is_left_handed => 1.0,
            0.0 => -1.0,
            w => w.signum(),
        };
        let projection = Self { matrix, forward, is_reversed };
        let [z_per_distance, z_at_eye] = [matrix.z_axis.z * forward, matrix.w_axis.z];
        let falls = if projection.is_orthographic() { z_per_distance < 0.0 } else { z_at_eye > 0.0 };
        let problem = match (falls, is_reversed) {
            (true, false) => {
                "the projection has reversed depth, with 1 at the near plane, but `reversed_depth` is not set"
            }
            (false, true) => "`reversed_depth` is set, but the projection gives 0 at the near plane",
            _ => return Ok(projection),
        };
        let hand = if is_left_handed { "left" } else { "right" };
        let premise = if projection.is_orthographic() {
            format!(" (for a view that is {hand}-handed)")
        } else {
            String::new()
        };
        Err(Error::Settings(format!("{problem}{premise}")))
    }

    pub fn is_orthographic(&self) -> bool {
        self.matrix.z_axis.w == 0.0
    }

    fn clip_at(&self, distance: f32) -> DVec4 {
        self.matrix * DVec4::new(0.0, 0.0, self.forward * f64::from(distance), 1.0)
    }

    /// The rasteriser's depth at this distance along the camera's axis.
    pub fn depth_at(&self, distance: f32) -> f32 {
        let clip = self.clip_at(distance);
        (clip.z / clip.w) as f32
    }

    /// The depth that an engine's shader sorts by: see `shaders/engine/pellucid.glsl`.
    pub fn sort_depth_at(&self, distance: f32) -> f32 {
        match (self.is_orthographic(), self.is_reversed) {
            (false, _) => -self.clip_at(distance).w.max(1e-30).recip() as f32,
            (true, true) => -self.depth_at(distance),
            (true, false) => self.depth_at(distance) - 1.0,
        }
    }

    /// The distances of the near and the far plane. The second may be infinite.
    pub fn planes(&self) -> [f32; 2] {
        let [at_eye, per_distance] = [self.matrix.w_axis, self.matrix.z_axis * self.forward];
        let distance =
            |depth: f64| ((depth * at_eye.w - at_eye.z) / (per_distance.z - depth * per_distance.w)) as f32;
        let [near, far] = if self.is_reversed { [1.0, 0.0] } else { [0.0, 1.0] }.map(distance);
        [near, if far > near { far } else { f32::INFINITY }]
    }
}
