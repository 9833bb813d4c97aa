//! A planetary gearbox: an assembly of named parts that touch, to try `--part`, `--section` and `--edges` on.

use super::machining::{gear, turned};
use glam::{Mat4, Vec2, Vec3, vec3};
use pellucid::Result;
use pellucid::scene::{Draw, Material, Mesh, Scene};
use std::f32::consts::TAU;

const MODULE: f32 = 0.04;
/// The teeth of the sun, of a planet and of the ring.
const TEETH: [usize; 3] = [12, 18, 48];
const PLANET_ORBIT: f32 = MODULE * (TEETH[0] + TEETH[1]) as f32 / 2.0;
const GEAR_FACES: [f32; 2] = [-0.16, 0.16];
const BOLT_CIRCLE: f32 = 1.26;
const BALL_CIRCLE: f32 = 0.29;
const BEARING_Z: f32 = 0.86;

const PAINT: Vec3 = vec3(0.16, 0.4, 0.72);
const STEEL: Vec3 = vec3(0.62, 0.65, 0.7);
const DARK_STEEL: Vec3 = vec3(0.2, 0.22, 0.27);
const BRASS: Vec3 = vec3(0.95, 0.58, 0.14);
const COPPER: Vec3 = vec3(0.85, 0.16, 0.07);

/// Profiles, as `[radius, z]`.
#[rustfmt::skip]
const HOUSING: &[[f32; 2]] = &[
    [1.06, 0.0], [1.38, 0.0], [1.38, 0.1], [1.14, 0.1], [1.14, 0.42], [1.125, 0.49], [1.085, 0.55], [1.025, 0.595],
    [0.95, 0.62], [0.52, 0.68], [0.49, 0.71], [0.49, 1.02], [0.45, 1.06], [0.2, 1.06], [0.2, 0.96], [0.4, 0.96],
    [0.4, 0.62], [0.93, 0.545], [0.99, 0.525], [1.03, 0.49], [1.055, 0.45], [1.06, 0.41],
];
const INPUT_SHAFT: &[[f32; 2]] = &[
    [0.0, -0.16],
    [0.11, -0.16],
    [0.11, 0.16],
    [0.18, 0.16],
    [0.18, 1.2],
    [0.14, 1.2],
    [0.14, 1.66],
    [0.11, 1.69],
    [0.0, 1.69],
];
const OUTPUT_SHAFT: &[[f32; 2]] =
    &[[0.0, -1.7], [0.15, -1.7], [0.18, -1.67], [0.18, -0.5], [0.26, -0.5], [0.26, -0.3], [0.0, -0.3]];
const CARRIER: &[[f32; 2]] = &[[0.0, -0.3], [0.78, -0.3], [0.78, -0.18], [0.0, -0.18]];
const PIN: &[[f32; 2]] =
    &[[0.0, -0.18], [0.1, -0.18], [0.1, 0.16], [0.15, 0.16], [0.15, 0.2], [0.13, 0.22], [0.0, 0.22]];
const INNER_RACE: &[[f32; 2]] = &[[0.18, -0.1], [0.23, -0.1], [0.23, 0.1], [0.18, 0.1]];
const OUTER_RACE: &[[f32; 2]] = &[[0.35, -0.1], [0.4, -0.1], [0.4, 0.03], [0.35, 0.03]];
const BOLT_SHANK: &[[f32; 2]] = &[[0.0, -0.22], [0.04, -0.22], [0.04, 0.1], [0.0, 0.1]];
const BOLT_HEAD: &[[f32; 2]] = &[[0.0, 0.1], [0.085, 0.1], [0.085, 0.17], [0.0, 0.17]];

fn part(name: &str, mesh: Mesh, color: Vec3, metallic: f32) -> Draw {
    let material = Material::lit(color.extend(1.0)).with_metallic(metallic).with_roughness(0.36);
    let mut draw = Draw::new(mesh, material).with_name(name);
    draw.state.depth.order_coplanar = true;
    draw
}

/// `count` copies around the axis, at `radius`.
fn around(draw: Draw, count: usize, radius: f32) -> impl Iterator<Item = Draw> {
    (0..count).map(move |copy| {
        let turn = TAU * copy as f32 / count as f32;
        let place = Mat4::from_translation((Vec2::from_angle(turn) * radius).extend(0.0));
        draw.clone().transformed(place * Mat4::from_rotation_z(turn))
    })
}

pub fn gearbox() -> Result<Scene> {
    let [sun, planet, ring] = TEETH;
    let turned_over = |draw: &Draw| draw.clone().rotated([180.0, 0.0, 0.0]);
    let front = part("housing front", turned(HOUSING, 96)?, PAINT, 0.0);
    let mut draws = vec![turned_over(&front).with_name("housing back"), front];
    draws.extend([
        part("ring gear", gear(ring, MODULE, 1.06, GEAR_FACES)?, STEEL, 0.5),
        part("sun gear", gear(sun, MODULE, 0.11, GEAR_FACES)?, COPPER, 0.3),
        part("input shaft", turned(INPUT_SHAFT, 40)?, STEEL, 0.7),
        part("output shaft", turned(OUTPUT_SHAFT, 48)?, STEEL, 0.7),
        part("carrier", turned(CARRIER, 72)?, DARK_STEEL, 0.4),
    ]);
    // Half a tooth's turn puts a gap toward the sun and toward the ring.
    let planet = part("planet gear", gear(planet, MODULE, 0.1, GEAR_FACES)?, BRASS, 0.4).rotated([
        0.0,
        0.0,
        180.0 / planet as f32,
    ]);
    draws.extend(around(planet, 4, PLANET_ORBIT));
    draws.extend(around(part("planet pin", turned(PIN, 32)?, STEEL, 0.7), 4, PLANET_ORBIT));

    let meridian: Vec<[f32; 2]> = (0..=12)
        .map(|step| {
            (Vec2::from_angle(TAU * (step as f32 / 24.0 - 0.25)) * 0.06).max(Vec2::new(0.0, -1.0)).into()
        })
        .collect();
    let ball = part("bearing ball", turned(&meridian, 24)?, STEEL, 0.9).translated([0.0, 0.0, 0.03]);
    let races = [turned(INNER_RACE, 56)?, turned(OUTER_RACE, 64)?]
        .map(|mesh| part("bearing race", mesh, DARK_STEEL, 0.6));
    for draw in races.into_iter().chain(around(ball, 12, BALL_CIRCLE)) {
        let draw = draw.translated([0.0, 0.0, BEARING_Z]);
        draws.extend([turned_over(&draw), draw]);
    }
    let head = part("bolt", turned(BOLT_HEAD, 6)?, DARK_STEEL, 0.6);
    for draw in [turned_over(&head), head, part("bolt", turned(BOLT_SHANK, 20)?, DARK_STEEL, 0.6)] {
        draws.extend(around(draw, 10, BOLT_CIRCLE));
    }
    Ok(Scene::new().with_background([0.82, 0.85, 0.9, 1.0]).with_steps(draws))
}
