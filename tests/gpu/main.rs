//! The renderer against formulas and the CPU reference.

#[path = "../common/mod.rs"]
mod common;

mod accumulation;
mod antialiasing;
mod approximation;
mod binned;
mod compositing;
mod custom_method;
mod exactness;
mod inspecting;
mod low_level;
mod memory;
mod robustness;
mod shaders;
mod shading;
mod shortcuts;

use common::{EXACT, Gpu, assert_color, flat_scene, matching_share, pane};
use pellucid::glam::{Vec3, Vec4};
use pellucid::gpu::Capability;
use pellucid::measure::Workload;
use pellucid::scene::{Camera, Draw, Material, Mesh, MeshData, Scene};
use pellucid::state::{Blend, TargetFormat};
use pellucid::{Method, Picture, Settings};

const RED: [f32; 4] = [1.0, 0.0, 0.0, 0.5];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 0.5];
const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 0.5];

fn white(alpha: f32) -> [f32; 4] {
    [1.0, 1.0, 1.0, alpha]
}

fn grey(value: f32) -> Vec4 {
    Vec3::splat(value).extend(1.0)
}

fn gpu_methods() -> Vec<Method> {
    Method::ALL.iter().copied().filter(|&method| method != Method::Reference).collect()
}

fn tiny() -> Settings {
    Settings::new(8, 8)
}

/// The root of the mean squared difference of the colour channels.
fn error(found: &Picture, expected: &Picture) -> f32 {
    let squares: f32 =
        found.pixels().zip(expected.pixels()).map(|(a, b)| (a - b).truncate().length_squared()).sum();
    (squares / (3 * found.pixels().len()) as f32).sqrt()
}

/// Random triangles, a draw each, of every translucent mode in `blends`.
fn soup(seed: u64, count: usize, blends: &[Blend]) -> Vec<Draw> {
    let mut random = fastrand::Rng::with_seed(seed);
    let triangle = |at: usize| {
        let corners = [(); 3].map(|()| Vec3::from([(); 3].map(|()| random.f32() * 4.0 - 2.0)));
        let material = Material::unlit([(); 4].map(|()| random.f32())).with_transmission(0.7);
        Draw::new(Mesh::new(MeshData::new(corners, [0, 1, 2])).unwrap(), material)
            .with_blend(blends[at % blends.len()])
    };
    (0..count).map(triangle).collect()
}

const EVERY_BLEND: [Blend; 5] =
    [Blend::Alpha, Blend::Premultiplied, Blend::Additive, Blend::Multiply, Blend::Glass];

fn in_perspective(draws: Vec<Draw>) -> Scene {
    Scene::new()
        .with_camera(Camera::new([0.0, 0.0, 8.0], Vec3::ZERO))
        .with_background([0.2, 0.3, 0.4, 1.0])
        .with_steps(draws)
}

/// Panes of `colors` from front to back, submitted in a scrambled order.
fn stack(colors: &[[f32; 4]]) -> Scene {
    let mut order: Vec<_> = (0..colors.len()).collect();
    fastrand::Rng::with_seed(7).shuffle(&mut order);
    flat_scene(order.into_iter().map(|at| pane(colors[at], 8.0 - 16.0 * at as f32 / colors.len() as f32)))
}
