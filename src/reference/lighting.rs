//! glTF's metallic-roughness model, under the scene's lights and its three-colour surroundings.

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

/// The surroundings at this elevation (−1 to 1), with the horizon blurred over `blur`.
fn surroundings(lighting: &Lighting, elevation: f32, blur: f32) -> Vec3 {
    let skyward = elevation * (1.0 - blur) + (0.5 + 0.2 * elevation) * blur;
    let above = lighting.horizon.lerp(lighting.sky, skyward.clamp(0.0, 1.0));
    let rise = ((elevation + blur) / (2.0 * blur)).clamp(0.0, 1.0);
    lighting.ground.lerp(above, rise * rise * (3.0 - 2.0 * rise))
}

/// The direction to `light` and its colour on arrival, by `KHR_lights_punctual`.
fn arriving(light: &Light, view: &View, at: Vec3) -> (Vec3, Vec3) {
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
    let (head_on, matte) = (Vec3::splat(0.04).lerp(color, metallic), color * (1.0 - metallic));
    let (facing, slope) = (normal.dot(to_eye).clamp(1e-4, 1.0), roughness * roughness);

    let mirrored = head_on.lerp(head_on.max(Vec3::splat(1.0 - roughness)), (1.0 - facing).powi(5));
    let elevation = (-to_eye).reflect(normal).lerp(normal, slope).y;
    let entering = matte * (1.0 - mirrored);
    let mut diffuse = entering * surroundings(lighting, normal.y, 1.0) * point.occlusion;
    let mut specular =
        mirrored * surroundings(lighting, elevation, 0.04 + 0.96 * roughness) * point.occlusion;

    for light in &lighting.lights {
        let (direction, light_color) = arriving(light, view, point.position);
        let (lit, halfway) =
            (normal.dot(direction).clamp(0.0, 1.0), (direction + to_eye).normalize_or_zero());
        let width = (slope * slope + light.softness * light.softness).clamp(1e-4, 1.0);
        let facets = width / (normal.dot(halfway).clamp(0.0, 1.0).powi(2) * (width - 1.0) + 1.0).powi(2);
        let unmasked = |cosine: f32| (cosine * cosine * (1.0 - width) + width).sqrt();
        let visible = 0.5 / (lit * unmasked(facing) + facing * unmasked(lit));
        let fresnel = head_on.lerp(Vec3::ONE, (1.0 - to_eye.dot(halfway).clamp(0.0, 1.0)).powi(5));
        diffuse += matte * (1.0 - fresnel) * light_color * lit;
        specular += fresnel * light_color * facets * visible * lit;
    }
    Reflection { diffuse, specular, entering }
}
