//! glTF's metallic-roughness model, under the scene's lights and its three-colour environment.

use crate::scene::{Light, Lighting, View};
use glam::Vec3;

/// A point of a surface, in the lighting's space.
pub(super) struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub to_eye: Vec3,
    pub color: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub occlusion: f32,
}

pub(super) struct Reflection {
    pub diffuse: Vec3,
    pub specular: Vec3,
    /// What would pass through, if the surface were glass.
    pub entering: Vec3,
}

/// The environment's colour at this elevation (−1 to 1), with the horizon blurred over `blur`.
fn environment(lighting: &Lighting, elevation: f32, blur: f32) -> Vec3 {
    let skyward = elevation * (1.0 - blur) + (0.5 + 0.2 * elevation) * blur;
    let above = lighting.horizon.lerp(lighting.sky, skyward.clamp(0.0, 1.0));
    let rise = ((elevation + blur) / (2.0 * blur)).clamp(0.0, 1.0);
    lighting.ground.lerp(above, rise * rise * (3.0 - 2.0 * rise))
}

/// The direction to `light` and its colour on arrival, by `KHR_lights_punctual`.
fn incident_light(light: &Light, view: &View, at: Vec3) -> (Vec3, Vec3) {
    let axis = light.direction.as_dvec3().normalize().as_vec3();
    let Some(position) = view.light_position(light) else { return (axis, light.color) };
    let squared = position.distance_squared(at).max(1e-30);
    let direction = (position - at) / squared.sqrt();
    let in_range =
        light.range.map_or(1.0, |range| (1.0 - (squared / (range * range)).powi(2)).clamp(0.0, 1.0));
    let in_cone = light.cone.map_or(1.0, |cone| {
        let [inner, outer] = cone.map(|degrees| degrees.to_radians().cos());
        ((direction.dot(axis) - outer) / (inner - outer).max(1e-3)).clamp(0.0, 1.0).powi(2)
    });
    (direction, light.color * in_range * in_cone / squared)
}

pub(super) fn reflect(lighting: &Lighting, view: &View, point: &Point) -> Reflection {
    let Point { normal, to_eye, color, metallic, roughness, .. } = *point;
    let f0 = Vec3::splat(0.04).lerp(color, metallic);
    let albedo = color * (1.0 - metallic);
    let n_dot_v = normal.dot(to_eye).clamp(1e-4, 1.0);
    let alpha = roughness * roughness;

    let ambient_fresnel = f0.lerp(f0.max(Vec3::splat(1.0 - roughness)), (1.0 - n_dot_v).powi(5));
    let elevation = (-to_eye).reflect(normal).lerp(normal, alpha).y;
    let entering = albedo * (1.0 - ambient_fresnel);
    let mut diffuse = entering * environment(lighting, normal.y, 1.0) * point.occlusion;
    let mut specular =
        ambient_fresnel * environment(lighting, elevation, 0.04 + 0.96 * roughness) * point.occlusion;

    for light in &lighting.lights {
        let (direction, light_color) = incident_light(light, view, point.position);
        let n_dot_l = normal.dot(direction).clamp(0.0, 1.0);
        let half_vector = (direction + to_eye).normalize_or_zero();
        let alpha_squared = (alpha * alpha + light.softness * light.softness).clamp(1e-4, 1.0);
        let distribution = alpha_squared
            / (normal.dot(half_vector).clamp(0.0, 1.0).powi(2) * (alpha_squared - 1.0) + 1.0).powi(2);
        let smith_term = |cosine: f32| (cosine * cosine * (1.0 - alpha_squared) + alpha_squared).sqrt();
        let visibility = 0.5 / (n_dot_l * smith_term(n_dot_v) + n_dot_v * smith_term(n_dot_l));
        let fresnel = f0.lerp(Vec3::ONE, (1.0 - to_eye.dot(half_vector).clamp(0.0, 1.0)).powi(5));
        diffuse += albedo * (1.0 - fresnel) * light_color * n_dot_l;
        specular += fresnel * light_color * distribution * visibility * n_dot_l;
    }
    Reflection { diffuse, specular, entering }
}
