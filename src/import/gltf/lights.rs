//! Punctual lights.
//!
//! Their lux and candela mean nothing without an exposure, which glTF does not hold, and exporters
//! differ by a factor of 683. So all are scaled alike, as a camera's meter would: until the
//! brightly lit parts of the model are near white.

use super::schema::{self, entry};
use super::skeleton::Pose;
use super::{File, within};
use crate::import::Parsed;
use crate::scene::{Draw, Light, Lighting, MAX_LIGHTS, Scene};
use glam::{DMat4, Mat4, Vec3};

/// How many points of the model are metered.
const SAMPLES: usize = 1024;
/// The share of the lit points that stay at or below `TARGET_LEVEL`.
const METERED_SHARE: f64 = 0.9;
const TARGET_LEVEL: f64 = 0.85;
/// The share of the default ambient light that stays, so that shadows are not black and metals reflect.
const AMBIENT: f32 = 0.3;

fn convert(stated: &schema::Light, placement: Mat4) -> Option<Light> {
    let color = (Vec3::from(stated.color) * stated.intensity).max(Vec3::ZERO);
    let position = placement.w_axis.truncate();
    let back = placement.z_axis.truncate().normalize_or(Vec3::Z);
    let outer = stated.spot.outer_cone_angle.to_degrees().clamp(0.0, 180.0);
    let cone = [stated.spot.inner_cone_angle.to_degrees().clamp(0.0, outer), outer];
    let range = stated.range.filter(|&range| range > 0.0);
    let light = match stated.kind.as_str() {
        "directional" => Light::directional(back, color),
        "point" => Light::point(position, color).with_range(range),
        "spot" => Light::spot(position, -back, cone, color).with_range(range),
        _ => return None,
    };
    (color.is_finite() && position.is_finite()).then_some(light)
}

/// The middles of triangles, lines and points from all over the scene.
fn samples(scene: &Scene) -> Vec<Vec3> {
    let draws: Vec<&Draw> = scene.draws().step_by(scene.steps.len().div_ceil(SAMPLES).max(1)).collect();
    let mut points = Vec::new();
    for draw in &draws {
        let data = draw.mesh.data();
        let transform = draw.transform_at(0.0);
        let step = draw.mesh.primitive_count().div_ceil(SAMPLES / draws.len()).max(1);
        for ids in data.indices.chunks(data.topology.corners()).step_by(step) {
            let sum: Vec3 = ids.iter().map(|&id| data.positions[id as usize]).sum();
            points.push(transform.transform_point3(sum / ids.len() as f32));
        }
    }
    points
}

/// What a surface at `point` receives if it faces `light`. Cones are ignored: a narrow beam may miss every sample.
fn illuminance(light: &Light, point: Vec3) -> f64 {
    let squared = light.position.map_or(1.0, |position| position.as_dvec3().distance_squared(point.into()));
    let in_range =
        light.range.map_or(1.0, |range| (1.0 - (squared / f64::from(range).powi(2)).powi(2)).max(0.0));
    f64::from(light.color.max_element()) * in_range / squared.max(1e-30)
}

/// The level that `METERED_SHARE` of the lit points stay within, or 0 if none is lit.
fn meter(lights: &[Light], points: &[Vec3]) -> f64 {
    let level = |&point| lights.iter().map(|light| illuminance(light, point)).sum::<f64>();
    let mut levels: Vec<f64> = points.iter().map(level).filter(|&level| level > 0.0).collect();
    levels.sort_by(f64::total_cmp);
    levels.get((levels.len() as f64 * METERED_SHARE) as usize).copied().unwrap_or(0.0)
}

/// Lights `scene`, which has its draws, with the lights on `nodes`, if any of them reaches it.
pub(super) fn add(scene: &mut Scene, file: &File, pose: &Pose, nodes: &[usize], root: DMat4) -> Parsed<()> {
    let mut lights = Vec::new();
    for &node in nodes {
        let Some(index) = file.document.nodes[node].extensions.punctual.light else { continue };
        let stated =
            entry(&file.document.extensions.punctual.lights, index, "light").map_err(within("node", node))?;
        lights.extend(convert(stated, (root * pose.world[node]).as_mat4()));
    }
    if lights.is_empty() {
        return Ok(());
    }
    let points = samples(scene);
    if lights.len() > MAX_LIGHTS {
        file.source
            .warn(format_args!("only the strongest {MAX_LIGHTS} of its {} lights are used", lights.len()));
        // The bits of numbers that are not negative sort as the numbers do.
        lights.sort_by_cached_key(|light| std::cmp::Reverse(meter(&[*light], &points).to_bits()));
        lights.truncate(MAX_LIGHTS);
    }
    let exposure = TARGET_LEVEL / meter(&lights, &points);
    lights.iter_mut().for_each(|light| light.color = (light.color.as_dvec3() * exposure).as_vec3());
    if lights.iter().all(|light| light.color.is_finite()) {
        let Lighting { sky, horizon, ground, .. } = Lighting::default();
        let [sky, horizon, ground] = [sky, horizon, ground].map(|color| color * AMBIENT);
        scene.lighting = Lighting { lights, sky, horizon, ground, follows_camera: false };
    }
    Ok(())
}
