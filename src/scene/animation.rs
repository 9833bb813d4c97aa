//! Values that change over time.

use super::{Mesh, SceneError};
use glam::{EulerRot, Mat4, Quat, Vec3, Vec4};
use std::ops::{Add, Mul};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

named_enum! {
    /// How a track moves from one key to the next.
    pub enum Interpolation {
        /// At an even speed.
        Linear = "linear",
        /// In a jump, at the next key's time.
        Step = "step",
        /// Easing out of one key and into the next.
        Smooth = "smooth",
    }
}

/// Keyframes. Before the first key and after the last, the value holds still.
#[derive(Clone, Debug, PartialEq)]
pub struct Track<T> {
    keys: Vec<(f32, T)>,
    interpolation: Interpolation,
    repeat: bool,
}

impl<T: Copy + Add<Output = T> + Mul<f32, Output = T>> Track<T> {
    /// A linear track through `(seconds, value)` keys, whose times must rise.
    pub fn new(keys: impl IntoIterator<Item = (f32, T)>) -> Result<Self, SceneError> {
        let keys: Vec<_> = keys.into_iter().collect();
        if keys.is_empty() {
            return Err(SceneError::Animation("it has no key".into()));
        }
        if !keys.iter().all(|key| key.0.is_finite()) || !keys.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(SceneError::Animation("the times of its keys must rise".into()));
        }
        Ok(Self { keys, interpolation: Interpolation::Linear, repeat: false })
    }

    /// A track that never changes.
    pub fn constant(value: T) -> Self {
        Self { keys: vec![(0.0, value)], interpolation: Interpolation::Linear, repeat: false }
    }

    setters! {
        with_interpolation => interpolation: Interpolation,
    }

    /// Whether the track starts again from its first key when it reaches its last.
    #[must_use]
    pub fn with_repeat(self, repeat: bool) -> Self {
        Self { repeat, ..self }
    }

    /// The value at `time`, in seconds.
    pub fn at(&self, time: f32) -> T {
        let first = self.keys[0];
        let last = self.keys[self.keys.len() - 1];
        let looped = self.repeat && last.0 > first.0;
        let time = if looped { first.0 + (time - first.0).rem_euclid(last.0 - first.0) } else { time };
        let next = self.keys.partition_point(|key| key.0 <= time);
        let (Some(from), Some(to)) = (next.checked_sub(1).map(|at| self.keys[at]), self.keys.get(next))
        else {
            return if next == 0 { first.1 } else { last.1 };
        };
        let share = (time - from.0) / (to.0 - from.0);
        let share = match self.interpolation {
            Interpolation::Linear => share,
            Interpolation::Step => 0.0,
            Interpolation::Smooth => share * share * (3.0 - 2.0 * share),
        };
        from.1 * (1.0 - share) + to.1 * share
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = T> {
        self.keys.iter().map(|key| key.1)
    }
}

/// A transform over time: scale and rotate about the pivot, then translate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Default: none.
    pub translate: Track<Vec3>,
    /// Degrees about x, then y, then z. Default: none.
    pub rotate: Track<Vec3>,
    /// Default: 1.
    pub scale: Track<Vec3>,
    /// Default: the origin.
    pub pivot: Vec3,
}

impl Default for Motion {
    fn default() -> Self {
        let zero = Track::constant(Vec3::ZERO);
        Self { translate: zero.clone(), rotate: zero, scale: Track::constant(Vec3::ONE), pivot: Vec3::ZERO }
    }
}

impl Motion {
    setters! {
        with_translate => translate: Track<Vec3>,
        with_rotate => rotate: Track<Vec3>,
        with_scale => scale: Track<Vec3>,
        with_pivot => pivot: Vec3,
    }

    /// The transform at `time`, in seconds.
    pub fn at(&self, time: f32) -> Mat4 {
        let turn = rotation_from_degrees(self.rotate.at(time));
        Mat4::from_scale_rotation_translation(self.scale.at(time), turn, self.translate.at(time) + self.pivot)
            * Mat4::from_translation(-self.pivot)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.pivot.is_finite()
            && [&self.translate, &self.rotate, &self.scale]
                .iter()
                .all(|track| track.values().all(Vec3::is_finite))
    }
}

/// A turn about x, then y, then z.
pub(super) fn rotation_from_degrees(degrees: Vec3) -> Quat {
    let [x, y, z] = degrees.to_array().map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, z, y, x)
}

/// A function of time, which an importer supplies for a model's own animation.
#[derive(Clone)]
pub(super) struct TimeFn<T>(pub Arc<dyn Fn(f32) -> T + Send + Sync + RefUnwindSafe>);

impl<T> TimeFn<T> {
    pub fn at(&self, time: f32) -> T {
        self.0(time)
    }
}

impl<T> PartialEq for TimeFn<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::fmt::Debug for TimeFn<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Timed")
    }
}

/// What changes about a draw over time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Applied after the draw's transform.
    pub motion: Option<Motion>,
    /// Multiplies the material's colour.
    pub color: Option<Track<Vec4>>,
    /// Multiplies the draw's opacity.
    pub opacity: Option<Track<f32>>,
    /// An imported model's own movement. It applies first, so the draw's transform places the whole model.
    pub(super) placement: Option<TimeFn<Mat4>>,
    /// A mesh, and what skins and morph targets make of it.
    pub(super) deformation: Option<(Mesh, TimeFn<Mesh>)>,
    /// Whether `deformation` may give other indices and vertices.
    pub(super) remeshes: bool,
    /// The length of `placement` and `deformation`, in seconds.
    pub(super) duration: f32,
}

impl Animation {
    setters! {
        with_motion => motion: Option<Motion>,
        with_color => color: Option<Track<Vec4>>,
        with_opacity => opacity: Option<Track<f32>>,
    }

    /// What moves the draw or the camera at `time`, if anything does.
    pub fn transform_at(&self, time: f32) -> Option<Mat4> {
        let motion = self.motion.as_ref().map(|motion| motion.at(time));
        motion.into_iter().chain(self.placement.as_ref().map(|placement| placement.at(time))).reduce(Mul::mul)
    }
}

#[cfg_attr(not(feature = "files"), allow(dead_code, reason = "only importers use all of these"))]
impl Animation {
    /// An imported animation of `duration` seconds. Framing leaves room for all of its poses.
    pub(crate) fn lasting(duration: f32) -> Self {
        Self { duration, ..Self::default() }
    }

    /// `placement` must give finite, affine transforms.
    pub(crate) fn with_placement(
        self,
        placement: impl Fn(f32) -> Mat4 + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { placement: Some(TimeFn(Arc::new(placement))), ..self }
    }

    /// Draws of `original` show `deformed` instead, which must keep its indices and attributes.
    pub(crate) fn with_deformation(
        self,
        original: Mesh,
        deformed: impl Fn(f32) -> Mesh + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { deformation: Some((original, TimeFn(Arc::new(deformed)))), ..self }
    }

    /// Likewise, but `meshes` may be any.
    pub(crate) fn with_meshes(
        self,
        original: Mesh,
        meshes: impl Fn(f32) -> Mesh + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { remeshes: true, ..self.with_deformation(original, meshes) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tracks_interpolate_hold_and_repeat() {
        let track = Track::new([(1.0, 10.0), (3.0, 30.0)]).unwrap();
        assert_eq!([0.0, 1.5, 3.0, 9.0].map(|time| track.at(time)), [10.0, 15.0, 30.0, 30.0]);
        assert_eq!(track.clone().with_interpolation(Interpolation::Step).at(2.9), 10.0);
        assert_eq!(track.clone().with_interpolation(Interpolation::Smooth).at(1.5), 13.125);
        assert_eq!([0.5, 5.5].map(|time| track.clone().with_repeat(true).at(time)), [25.0, 15.0]);
        assert!(Track::new([(1.0, 0.0), (1.0, 1.0)]).is_err());
    }

    #[test]
    fn rotations_apply_x_then_y_then_z() {
        let turned = rotation_from_degrees(Vec3::new(90.0, 90.0, 0.0)) * Vec3::Y;
        assert!(turned.abs_diff_eq(Vec3::X, 1e-6), "{turned}");
    }
}
