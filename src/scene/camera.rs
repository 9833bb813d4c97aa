//! Cameras.

use glam::{DMat3, DMat4, DVec3, DVec4, Mat4, Vec3};

/// How the view widens with distance. The width follows from the picture's aspect ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Rays meet at the eye.
    Perspective {
        /// The vertical field of view, in degrees.
        fov: f32,
    },
    /// Rays are parallel.
    Orthographic {
        /// The height of the view, in world units.
        height: f32,
    },
}

impl Default for Projection {
    fn default() -> Self {
        Self::Perspective { fov: 45.0 }
    }
}

/// A thin lens, for depth of field. It takes effect when frames are accumulated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lens {
    /// The diameter of its opening, in world units.
    pub aperture: f32,
    /// The distance of the plane that stays sharp. `None` takes that of `look_at`.
    pub focus: Option<f32>,
}

impl Lens {
    /// A lens that is focused on the camera's `look_at`.
    pub const fn new(aperture: f32) -> Self {
        Self { aperture, focus: None }
    }

    setters! {
        with_focus => focus: Option<f32>,
    }
}

/// Where the scene is seen from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The viewpoint.
    pub eye: Vec3,
    /// The point in the middle of the picture.
    pub look_at: Vec3,
    /// Upward in the picture. Default: +y. A camera that looks along it has −z upward instead.
    pub up: Vec3,
    /// Default: perspective, 45°.
    pub projection: Projection,
    /// The distance of the near plane. `None` fits it to the scene.
    pub near: Option<f32>,
    /// The distance of the far plane, which may be infinite in perspective. `None` fits it to the scene.
    pub far: Option<f32>,
    /// Default: a pinhole.
    pub lens: Option<Lens>,
}

impl Camera {
    /// A perspective camera whose depth range fits the scene.
    pub fn new(eye: impl Into<Vec3>, look_at: impl Into<Vec3>) -> Self {
        let eye = eye.into();
        let look_at = look_at.into();
        Self {
            eye,
            look_at,
            up: Vec3::Y,
            projection: Projection::default(),
            near: None,
            far: None,
            lens: None,
        }
    }

    setters! {
        with_up => up: Vec3,
        with_projection => projection: Projection,
        with_lens => lens: Option<Lens>,
    }

    /// The camera, carried along by `transform`.
    #[must_use]
    pub fn transformed(self, transform: Mat4) -> Self {
        let [eye, look_at] = [self.eye, self.look_at].map(|point| transform.transform_point3(point));
        Self { eye, look_at, up: transform.transform_vector3(self.up), ..self }
    }

    /// A perspective projection with this vertical field of view, in degrees.
    #[must_use]
    pub const fn with_fov(self, fov: f32) -> Self {
        Self { projection: Projection::Perspective { fov }, ..self }
    }

    /// An orthographic projection that shows this height.
    #[must_use]
    pub const fn with_ortho_height(self, height: f32) -> Self {
        Self { projection: Projection::Orthographic { height }, ..self }
    }

    /// Sets `near` and `far`.
    #[must_use]
    pub const fn with_depth_range(self, near: f32, far: f32) -> Self {
        Self { near: Some(near), far: Some(far), ..self }
    }

    /// The matrix for a texture on [`Coordinates::World`](super::Coordinates::World) that throws its
    /// image from this camera, as a slide projector would. `aspect` is the image's width over its height.
    pub fn projector(&self, aspect: f32) -> Mat4 {
        let clip_to_uv =
            DMat4::from_translation(DVec3::new(0.5, 0.5, 0.0)) * DMat4::from_scale(DVec3::splat(0.5));
        // The depth range only affects r, which a 2D texture ignores.
        (clip_to_uv * self.view_to_clip(f64::from(aspect), 1.0, 2.0) * self.world_to_view()).as_mat4()
    }

    /// The camera's right, up and backward directions, as columns.
    pub(super) fn axes(&self) -> DMat3 {
        let back = (self.eye.as_dvec3() - self.look_at.as_dvec3()).normalize();
        let sideways = |up: DVec3| Some(up.normalize().cross(back)).filter(|right| right.length() > 1e-6);
        let right = sideways(self.up.as_dvec3()).or(sideways(DVec3::NEG_Z)).unwrap_or(DVec3::X).normalize();
        DMat3::from_cols(right, back.cross(right), back)
    }

    pub(crate) fn world_to_view(&self) -> DMat4 {
        DMat4::from_mat3(self.axes().transpose()) * DMat4::from_translation(-self.eye.as_dvec3())
    }

    /// To Vulkan's clip space: y down, and depth 0 at `near` and 1 at `far`.
    pub(crate) fn view_to_clip(&self, aspect: f64, near: f64, far: f64) -> DMat4 {
        let (zoom, z_axis, w_axis) = match self.projection {
            Projection::Perspective { fov } => {
                let slope = if far.is_finite() { far / (near - far) } else { -1.0 };
                let zoom = 1.0 / (f64::from(fov).to_radians() / 2.0).tan();
                (zoom, DVec4::new(0.0, 0.0, slope, -1.0), DVec4::new(0.0, 0.0, slope * near, 0.0))
            }
            Projection::Orthographic { height } => {
                let slope = 1.0 / (near - far);
                (2.0 / f64::from(height), DVec4::Z * slope, DVec4::new(0.0, 0.0, slope * near, 1.0))
            }
        };
        DMat4::from_cols(DVec4::X * zoom / aspect, DVec4::Y * -zoom, z_axis, w_axis)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frustum_maps_to_vulkans_clip_volume() {
        let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_fov(90.0);
        let to_clip = camera.view_to_clip(2.0, 1.0, 5.0) * camera.world_to_view();
        let near_top_right = to_clip.project_point3(DVec3::new(2.0, 1.0, 9.0));
        let far_bottom_left = to_clip.project_point3(DVec3::new(-10.0, -5.0, 5.0));
        assert!(near_top_right.abs_diff_eq(DVec3::new(1.0, -1.0, 0.0), 1e-12));
        assert!(far_bottom_left.abs_diff_eq(DVec3::new(-1.0, 1.0, 1.0), 1e-12));
    }

    #[test]
    fn looking_straight_down_puts_minus_z_upward() {
        assert_eq!(Camera::new(Vec3::Y, Vec3::ZERO).axes().y_axis, DVec3::NEG_Z);
    }
}
