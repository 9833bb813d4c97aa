//! The meshes, glass and studio that the gallery is made from.

use glam::{Vec2, Vec3, Vec4, vec2, vec3};
use pellucid::Result;
use pellucid::scene::{Camera, Draw, Light, Lighting, Material, Mesh, MeshData, Scene, Stage};
use pellucid::state::Blend;
use std::f32::consts::TAU;

pub const AMBER: Vec3 = vec3(1.0, 0.5, 0.04);
pub const AZURE: Vec3 = vec3(0.04, 0.68, 1.0);
pub const ROSE: Vec3 = vec3(1.0, 0.08, 0.3);
pub const JADE: Vec3 = vec3(0.1, 0.9, 0.65);
pub const VIOLET: Vec3 = vec3(0.45, 0.25, 1.0);

/// A grid with `(position, normal)` from `point` at each place from (0, 0) to (1, 1).
/// It faces along the first direction crossed with the second.
pub fn grid([columns, rows]: [u32; 2], point: impl Fn(Vec2) -> (Vec3, Vec3)) -> MeshData {
    let mut data = MeshData::default();
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
        let (position, normal) = point(vec2(column as f32 / columns as f32, row as f32 / rows as f32));
        let here = data.positions.len() as u32;
        let above = data.positions.len() as u32 + columns + 1;
        data.positions.push(position);
        data.normals.push(normal.normalize());
        if row < rows && column < columns {
            data.indices.extend([here, here + 1, above, above, here + 1, above + 1]);
        }
    }
    data
}

/// Turns 0 and 1 give bit-identical results, so that seams close.
fn circle(turns: f32) -> Vec2 {
    Vec2::from_angle(turns.fract() * TAU)
}

/// A bangle around z, on an ellipse of `radii`. `section` is half its thickness and half its width.
pub fn bangle(radii: Vec2, section: Vec2) -> Result<Mesh> {
    const ROUNDNESS: f32 = 0.8;
    let raised = |value: Vec2, power: f32| value.abs().powf(power) * value.signum();
    Ok(Mesh::new(grid([112, 28], |at| {
        let along = circle(at.x);
        let around = circle(at.y);
        let outward = (along / radii).normalize();
        let offset = raised(around, ROUNDNESS) * section;
        let normal = raised(around, 2.0 - ROUNDNESS) / section;
        ((along * radii + outward * offset.x).extend(offset.y), (outward * normal.x).extend(normal.y))
    }))?)
}

fn disc(rings: u32) -> MeshData {
    grid([rings, 96], |at| ((circle(at.y) * at.x).extend(0.0), Vec3::Z))
}

/// Coloured glass. It scatters the share `milkiness` of the light, which is what makes its order matter.
pub fn glass(mesh: Mesh, color: Vec3, milkiness: f32) -> Draw {
    let material = Material::lit(color.extend(0.7)).with_roughness(0.06).with_transmission(1.0 - milkiness);
    Draw::new(mesh, material.with_emissive(color * color * milkiness * 0.45)).with_blend(Blend::Glass)
}

pub fn gold(mesh: Mesh) -> Draw {
    let material = Material::lit([1.0, 0.78, 0.42, 1.0]).with_metallic(1.0).with_roughness(0.2);
    Draw::new(mesh, material.with_emissive([0.1, 0.055, 0.015]))
}

/// A dark studio, with a glow behind its middle for glass to be seen against.
pub fn studio(camera: Camera) -> Result<Scene> {
    let lights = [
        Light::directional([-0.6, 0.7, 0.5], [1.5, 1.4, 1.25]).with_softness(0.05),
        Light::directional([0.9, 0.1, 0.3], [0.5, 0.6, 0.8]).with_softness(0.07),
        Light::directional([0.3, 0.8, -0.4], [0.6; 3]).with_softness(0.08),
    ];
    let mut lighting = Lighting::new(lights, [0.03, 0.03, 0.05]);
    (lighting.sky, lighting.horizon, lighting.follows_camera) =
        (vec3(0.1, 0.15, 0.3), vec3(1.5, 1.5, 1.6), true);

    let mut halo = disc(32);
    halo.colors =
        halo.positions.iter().map(|at| Vec4::ONE.with_w((1.0 - at.length_squared()).powi(4))).collect();
    let mut glow = Draw::fullscreen([0.26, 0.33, 0.62, 0.6]).with_blend(Blend::Alpha).with_stage(Stage::Base);
    glow.mesh = Mesh::new(halo)?;
    let scene =
        Scene::new().with_camera(camera).with_lighting(lighting).with_background([0.004, 0.006, 0.014, 1.0]);
    Ok(scene.with_steps([glow.scaled([1.15, 1.3, 1.0]).translated([0.0, 0.15, 0.0]).with_name("glow")]))
}

/// Puts a round, dark mirror at y = 0 under all that the scene holds.
pub fn stand_on_mirror(scene: &mut Scene, radius: f32) -> Result<()> {
    let top =
        Draw::new(Mesh::new(disc(1))?, Material::unlit([0.003, 0.004, 0.009, 0.66])).with_blend(Blend::Alpha);
    pellucid::effects::mirror(scene, top.scaled([radius; 3]).rotated([-90.0, 0.0, 0.0]).with_name("mirror"))
}
