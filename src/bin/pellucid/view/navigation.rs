//! Orbiting, panning, zooming and framing. Drags are in heights of the picture, with y down.

use glam::{Quat, Vec2, Vec3};
use pellucid::scene::{Camera, Orbit, Projection, Scene};
use std::f32::consts::PI;

/// How close the eye may come to the axis that it turns about, in radians.
const POLE: f32 = 0.01;

fn right_of(camera: &Camera) -> Vec3 {
    let back = (camera.eye - camera.look_at).normalize();
    let sideways = |up: Vec3| Some(up.normalize().cross(back)).filter(|right| right.length() > 1e-6);
    sideways(camera.up).or(sideways(Vec3::NEG_Z)).unwrap_or(Vec3::X).normalize()
}

/// Turns about the look-at point like a turntable, so that the horizon stays level.
pub fn orbit(mut camera: Camera, drag: Vec2) -> Camera {
    let arm = camera.eye - camera.look_at;
    let up = camera.up.normalize();
    let from_pole = arm.normalize().angle_between(up);
    let tilt = (from_pole - drag.y * PI).clamp(POLE, PI - POLE) - from_pole;
    let turn = Quat::from_axis_angle(up, -drag.x * PI) * Quat::from_axis_angle(right_of(&camera), tilt);
    camera.eye = camera.look_at + turn * arm;
    camera
}

/// Keeps the look-at point under the pointer.
pub fn pan(mut camera: Camera, drag: Vec2) -> Camera {
    let arm = camera.eye - camera.look_at;
    let right = right_of(&camera);
    let height = match camera.projection {
        Projection::Perspective { fov } => 2.0 * arm.length() * (fov.to_radians() / 2.0).tan(),
        Projection::Orthographic { height } => height,
        _ => arm.length(),
    };
    let shift = (arm.normalize().cross(right) * drag.y - right * drag.x) * height;
    (camera.eye, camera.look_at) = (camera.eye + shift, camera.look_at + shift);
    camera
}

/// Makes what is at the look-at point `factor` times as large.
pub fn zoom(mut camera: Camera, factor: f32) -> Camera {
    match &mut camera.projection {
        Projection::Orthographic { height } => *height /= factor,
        _ => camera.eye = camera.look_at + (camera.eye - camera.look_at) / factor,
    }
    camera
}

/// Shows all of the scene, from the same direction.
pub fn frame(camera: Camera, scene: &Scene, aspect: f32) -> Camera {
    let back = (camera.eye - camera.look_at).normalize();
    let direction =
        Orbit::new(back.x.atan2(back.z).to_degrees(), back.y.clamp(-1.0, 1.0).asin().to_degrees());
    Camera::framing(scene, aspect, direction, camera.projection)
        .with_lens(camera.lens.map(|lens| lens.with_focus(None)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::vec2;

    fn front() -> Camera {
        Camera::new([0.0, 0.0, 2.0], Vec3::ZERO).with_fov(90.0)
    }

    #[test]
    fn the_model_follows_the_pointer() {
        assert!(orbit(front(), vec2(0.5, 0.0)).eye.abs_diff_eq(Vec3::NEG_X * 2.0, 1e-5));
        assert!(pan(front(), vec2(0.25, 0.5)).look_at.abs_diff_eq(Vec3::new(-1.0, 2.0, 0.0), 1e-5));
        assert_eq!(zoom(front(), 2.0).eye, Vec3::Z);
        assert_eq!(zoom(front().with_ortho_height(4.0), 2.0), front().with_ortho_height(2.0));
    }

    #[test]
    fn orbiting_stops_short_of_the_pole_and_can_leave_it() {
        let above = orbit(front(), vec2(0.0, 5.0)).eye;
        assert!(above.y > 1.99 && above.z > 0.0, "{above}");
        let left = orbit(Camera::new(Vec3::Y, Vec3::ZERO), vec2(0.0, -0.5)).eye;
        assert!(left.abs_diff_eq(Vec3::Z, 1e-3), "{left}");
    }
}
