//! Checks of fog.

use super::case::{Agreement, Check, CheckGroup, EXACT};
use super::scenes::{flat, grey, pane};
use crate::scene::{Camera, Draw, Material, Mesh, Scene};
use crate::state::{Blend, Fog, FogDistance, FogMode};
use glam::{Vec3, Vec4};

/// The tangent of 30°: where that direction meets a picture of 90°.
const OFF_CENTRE: f32 = 0.577;

fn check(name: &str, scene: Scene) -> Check {
    Check::new(CheckGroup::Fog, name, scene)
}

/// White all round, 10 units from the eye, in black fog.
fn dome(mode: FogMode, distance: FogDistance) -> Scene {
    Scene::new()
        .with_camera(Camera::new(Vec3::ZERO, Vec3::NEG_Z).with_fov(90.0).with_depth_range(0.5, 50.0))
        .with_fog(Fog::new(mode, Vec3::ZERO).with_distance(distance))
        .with_steps([Draw::new(Mesh::sphere(), Material::unlit(Vec4::ONE)).scaled([10.0; 3])])
}

/// A wall that recedes across the whole picture.
fn slope(fog: Fog) -> Scene {
    let wall = Draw::new(Mesh::quad(), Material::unlit([0.9, 0.5, 0.1, 1.0])).scaled([12.0; 3]);
    let camera = Camera::new([0.0, 0.0, 8.0], Vec3::ZERO).with_depth_range(0.5, 50.0);
    Scene::new().with_camera(camera).with_fog(fog).with_steps([wall.rotated([-30.0, 20.0, 0.0])])
}

pub fn checks() -> Vec<Check> {
    let exp = FogMode::Exp { density: 0.1 };
    let left = |depth: f32| grey((-depth).exp());
    let level = FogMode::Height { profile: vec![[-2.0, 0.1], [3.0, 0.1]] };
    let grey_fog = Fog::new(exp.clone(), [0.5; 3]);
    let neutral = [
        pane([0.0, 0.0, 0.0, 1.0], 1.0).with_blend(Blend::Additive),
        pane(Vec4::ZERO, 2.0).with_blend(Blend::Premultiplied),
        pane(Vec4::ONE, 3.0).with_blend(Blend::Multiply),
    ];
    let ground = [0.2, 0.4, 0.8, 1.0];
    let layers = [pane([1.0, 0.0, 0.0, 0.5], 5.0), pane([0.0, 1.0, 0.0, 0.5], -5.0)];
    let mut checks = vec![
        check("exp by radial distance", dome(exp.clone(), FogDistance::Radial))
            .gives(left(1.0))
            .at([OFF_CENTRE, 0.0], left(1.0)),
        check("exp by depth", dome(exp.clone(), FogDistance::Depth))
            .gives(left(1.0))
            .at([OFF_CENTRE, 0.0], left(0.866)),
        check("exp2", dome(FogMode::Exp2 { density: 0.05 }, FogDistance::Radial)).gives(left(0.25)),
        check("linear", dome(FogMode::Linear { start: 4.0, end: 12.0 }, FogDistance::Radial))
            .gives(grey(0.25)),
        [-0.8, 0.0, 0.8]
            .into_iter()
            .fold(check("level height fog equals exp", dome(level, FogDistance::Radial)), |check, y| {
                check.at([0.0, y], left(1.0))
            }),
        check("neutral blends change nothing", flat(neutral).with_background(ground).with_fog(grey_fog))
            .by(EXACT)
            .gives(ground),
        check(
            "each layer has its own distance",
            flat(layers).with_fog(Fog::new(exp.clone(), Vec3::ZERO).with_distance(FogDistance::Depth)),
        )
        .by(EXACT)
        .gives([0.5 * left(0.5).x, 0.25 * left(1.5).x, 0.0, 1.0]),
    ];
    let banks = FogMode::Height { profile: vec![[-3.0, 0.4], [0.0, 0.05], [2.0, 0.2]] };
    let blue = [0.3, 0.5, 0.9];
    for (name, fog) in [
        ("linear over a slope", Fog::new(FogMode::Linear { start: 7.0, end: 10.0 }, blue)),
        ("height profile over a slope", Fog::new(banks, blue)),
        ("per vertex", Fog::new(exp, blue).with_per_vertex(true)),
    ] {
        checks.push(check(name, slope(fog)).agreeing(Agreement::ExceptEdges));
    }
    checks
}
