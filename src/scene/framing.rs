//! Fitting a camera and its depth range to a scene.

use super::check::check_camera;
use super::{Bounds, Camera, Draw, Projection, Scene};
use crate::state::Plane;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};

/// The share of the picture's width or height that a framed scene fills.
const FILL: f64 = 0.88;
/// Above this many vertices, framing takes each draw's box instead.
const MAX_FRAMING_VERTICES: usize = 4_000_000;
/// How many poses of an animated model are sampled for framing, after the first.
const POSE_SAMPLES: usize = 12;
/// Newton steps that centre a perspective view.
const CENTERING_STEPS: usize = 2;
/// The ratio of the near to the far distance when the eye is inside the scene.
const MIN_NEAR_RATIO: f64 = 1e-4;

/// A direction to look from, in degrees. (0, 0) is the front: from +z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orbit {
    /// Around the y axis, toward +x.
    pub azimuth: f32,
    /// Above the horizon.
    pub elevation: f32,
}

impl Default for Orbit {
    /// A little to the right and above: shapes look solid, and labels stay readable.
    fn default() -> Self {
        Self::new(30.0, 22.0)
    }
}

impl Orbit {
    /// A direction from its two angles.
    pub const fn new(azimuth: f32, elevation: f32) -> Self {
        Self { azimuth, elevation }
    }

    fn direction(self) -> Vec3 {
        let around = self.azimuth.to_radians();
        let above = self.elevation.to_radians();
        Vec3::new(around.sin() * above.cos(), above.sin(), around.cos() * above.cos())
    }
}

/// Leaves the part of a convex polygon, a line or a point that `plane` keeps.
fn clip(polygon: &mut Vec<Vec3>, plane: &Plane) {
    let count = polygon.len();
    for at in 0..count {
        let [from, to] = [polygon[at], polygon[(at + 1) % count]];
        let [start, end] = [from, to].map(|point| (point - plane.point).dot(plane.normal));
        polygon.extend((start >= 0.0).then_some(from));
        polygon.extend(((start >= 0.0) != (end >= 0.0)).then(|| from.lerp(to, start / (start - end))));
    }
    polygon.drain(..count);
}

impl Scene {
    fn framed_draws(&self) -> impl Iterator<Item = &Draw> {
        self.draws().filter(|draw| draw.affects_bounds())
    }

    /// The box around the scene at `time`, if it holds anything.
    pub fn bounds_at(&self, time: f32) -> Option<Bounds> {
        let summary = self.steps.summary();
        let moving = summary
            .animated
            .iter()
            .filter_map(|&step| self.steps[step].as_draw())
            .filter(|draw| draw.affects_bounds());
        moving.filter_map(|draw| draw.bounds_at(time)).chain(summary.static_bounds).reduce(Bounds::union)
    }

    /// Visits points that bound what is seen of the scene at time 0, and its models all through their own animations.
    fn visit_extremes(&self, mut visit: impl FnMut(Vec3)) {
        let duration = |draw: &Draw| draw.animation.as_ref().map_or(0.0, |animation| animation.duration);
        let moving: Vec<_> = self.framed_draws().filter(|draw| duration(draw) > 0.0).collect();
        let size = |draw: &Draw| draw.mesh.data().indices.len();
        let vertices =
            self.framed_draws().map(size).chain(moving.iter().map(|draw| POSE_SAMPLES * size(draw)));
        let is_small = vertices.sum::<usize>() <= MAX_FRAMING_VERTICES;
        // Time is the outer loop, because a model caches only its latest pose.
        let later = (1..=POSE_SAMPLES).flat_map(|moment| {
            moving.iter().map(move |&draw| (draw, duration(draw) * (moment as f32 / POSE_SAMPLES as f32)))
        });
        for (draw, time) in self.framed_draws().map(|draw| (draw, 0.0)).chain(later) {
            let planes = &draw.state.clip_planes;
            if draw.billboard.is_some() || !is_small && planes.is_empty() {
                draw.bounds_at(time).iter().flat_map(Bounds::corners).for_each(&mut visit);
                continue;
            }
            let transform = draw.transform_at(time);
            let mesh = draw.mesh_at(time);
            let data = mesh.data();
            let points: Vec<Vec3> = data.positions.iter().map(|&it| transform.transform_point3(it)).collect();
            let is_kept =
                |point: &Vec3| planes.iter().all(|plane| (point - plane.point).dot(plane.normal) >= 0.0);
            let are_kept: Vec<bool> = points.iter().map(is_kept).collect();
            let mut is_new = are_kept.clone();
            for &index in data.indices.iter().filter(|&&index| std::mem::take(&mut is_new[index as usize])) {
                visit(points[index as usize]);
            }
            let place = |&index: &u32| points[index as usize];
            let is_cut = |primitive: &&[u32]| !primitive.iter().all(|&index| are_kept[index as usize]);
            let mut polygon = Vec::new();
            for primitive in data.indices.chunks(data.topology.corners()).filter(is_cut) {
                polygon.extend(primitive.iter().map(place));
                planes.iter().for_each(|plane| clip(&mut polygon, plane));
                polygon.drain(..).for_each(&mut visit);
            }
        }
    }

    /// The camera of a picture of `aspect` (width over height) at `time`: the scene's own, or one that frames it.
    pub fn camera_at(&self, aspect: f32, time: f32) -> Camera {
        let framed = || Camera::framing(self, aspect, Orbit::default(), Projection::default());
        let camera = self.camera.unwrap_or_else(framed);
        let moved = self.camera_animation.as_ref().and_then(|animation| animation.transform_at(time));
        // An animation that scales the camera to nothing leaves it no direction to look in.
        moved
            .map(|moved| camera.transformed(moved))
            .filter(|moved| check_camera(moved).is_ok())
            .unwrap_or(camera)
    }
}

impl Camera {
    /// A camera that centres all that is seen of `scene` at time 0, in a picture of `aspect` (width over height).
    /// There is room for a model's own animation too. An orthographic `projection` gets the height that fits.
    pub fn framing(scene: &Scene, aspect: f32, orbit: Orbit, projection: Projection) -> Self {
        let facing = Self::new(orbit.direction(), Vec3::ZERO).with_projection(projection);
        let bounds = scene.bounds_at(0.0);
        let Some(bounds) = bounds.filter(|bounds| bounds.size() != Vec3::ZERO) else {
            // Nothing, or a single point.
            let look_at = bounds.map_or(Vec3::ZERO, |bounds| bounds.min);
            return Self { eye: look_at + facing.eye * look_at.length().max(10.0), look_at, ..facing };
        };
        let center = bounds.center().as_dvec3();
        let size = bounds.size().as_dvec3().length();
        let axes = facing.axes();
        let shape = DVec2::new(f64::from(aspect), 1.0) * FILL;
        let slope = match projection {
            Projection::Perspective { fov } => shape * (f64::from(fov).to_radians() / 2.0).tan(),
            Projection::Orthographic { .. } => DVec2::ZERO,
        };
        let to_view = axes.transpose();
        let mut points = Vec::new();
        scene.visit_extremes(|point| points.push(to_view * (point.as_dvec3() - center)));
        // Slide the four side planes of the view inward until each touches a point.
        let mut high = DVec2::NEG_INFINITY;
        let mut low = DVec2::INFINITY;
        for point in &points {
            high = high.max(point.xy() + slope * point.z);
            low = low.min(point.xy() - slope * point.z);
        }
        if !high.is_finite() {
            // Clip planes leave nothing.
            (high, low) = (DVec2::splat(size / 2.0), DVec2::splat(-size / 2.0));
        }
        let mut middle = high.midpoint(low);
        let half_extent = (high - low) / 2.0;
        let (distance, projection) = match projection {
            Projection::Perspective { .. } => {
                ((half_extent / slope).max_element().max(size * 0.55), projection)
            }
            Projection::Orthographic { .. } => {
                let height = (2.0 * (half_extent / shape).max_element()).max(size * 1e-3) as f32;
                (size * 2.0, Projection::Orthographic { height })
            }
        };
        // In perspective, that leaves uneven margins on the sides that have room to spare.
        for _ in 0..if slope == DVec2::ZERO { 0 } else { CENTERING_STEPS } {
            // On each axis, the outermost place in the picture, and how fast it moves with the camera.
            let mut ends = [[(f64::NEG_INFINITY, 0.0); 2]; 2];
            for point in &points {
                let nearness = (distance - point.z).recip();
                let seen = (point.xy() - middle) * nearness;
                for axis in 0..2 {
                    let [high, low] = &mut ends[axis];
                    if seen[axis] > high.0 {
                        *high = (seen[axis], nearness);
                    }
                    if -seen[axis] > low.0 {
                        *low = (-seen[axis], nearness);
                    }
                }
            }
            let shift = DVec2::from(ends.map(|[high, low]| (high.0 - low.0) / (high.1 + low.1)));
            middle += if shift.is_finite() { shift } else { DVec2::ZERO };
        }
        let place = |z: f64| (center + axes * middle.extend(z)).as_vec3();
        Self::new(place(distance), place(0.0)).with_projection(projection)
    }

    /// `near` and `far`, with whichever is missing fitted loosely around the scene.
    pub(crate) fn depth_range(&self, scene: &Scene, time: f32) -> (f64, f64) {
        let near = self.near.map(f64::from);
        let far = self.far.map(f64::from);
        if let (Some(near), Some(far)) = (near, far) {
            return (near, far);
        }
        let forward: DVec3 = -self.axes().z_axis;
        let corners = scene.bounds_at(time).into_iter().flat_map(|bounds| bounds.corners());
        let distances = corners.map(|corner| (corner.as_dvec3() - self.eye.as_dvec3()).dot(forward));
        let (nearest, farthest) = distances.fold((f64::MAX, 0.0_f64), |(a, b), at| (a.min(at), b.max(at)));
        let farthest = if farthest > 0.0 { farthest } else { 1.0 };
        let far = far.unwrap_or(2.0 * farthest.max(near.unwrap_or(0.0)));
        let deepest = farthest.min(far);
        let min_near = if matches!(self.projection, Projection::Perspective { .. }) {
            deepest * MIN_NEAR_RATIO
        } else {
            0.0
        };
        (near.unwrap_or((nearest.min(deepest) / 2.0).max(min_near)), far)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Material, Mesh, View};

    #[test]
    fn framing_shows_everything_and_fills_the_picture_at_any_scale() {
        let projections = [Projection::default(), Projection::Orthographic { height: 1.0 }];
        for (size, aspect, projection) in [(1e-6, 2.0, 0), (1.0, 0.5, 0), (1e5, 1.0, 0), (3.0, 1.5, 1)] {
            let draw = Draw::new(Mesh::cube(), Material::default()).translated([5.0; 3]).scaled([size; 3]);
            let mut scene = Scene::new().with_steps([draw]);
            scene.camera = Some(Camera::framing(&scene, aspect, Orbit::default(), projections[projection]));
            let view = View::new(&scene, [(aspect * 100.0) as u32, 100], 0.0, 0);
            let to_clip = view.projection * view.world_to_view.as_mat4();
            let corners =
                scene.bounds_at(0.0).unwrap().corners().map(|corner| to_clip.project_point3(corner));
            let seen = Bounds::around(corners).unwrap();
            let half_extent = seen.min.abs().max(seen.max.abs()).xy().max_element();
            assert!((half_extent - FILL as f32).abs() < 1e-3, "{seen:?}");
            assert!(seen.min.z > 0.0 && seen.max.z < 1.0, "{seen:?}");
        }
    }
}
