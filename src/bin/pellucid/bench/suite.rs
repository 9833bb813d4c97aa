//! The generated scenes beside the five workloads: each loads one stage of the pipeline.

use glam::{Vec3, Vec4, vec3};
use pellucid::Settings;
use pellucid::measure::Workload;
use pellucid::scene::{Camera, Draw, Lens, Material, Mesh, Scene, Stage};
use pellucid::state::{Blend, ColorMask, CompareOp, DepthState, Fog, FogMode, StencilFace, StencilOp};
use std::f32::consts::TAU;

type SceneFn = fn() -> Scene;

const STAGE_SCENES: [(&str, SceneFn); 4] = [
    ("blend-fill", blend_fill),
    ("stencil-count", stencil_count),
    ("fog-field", fog_field),
    ("accumulation", accumulation),
];

/// The whole suite.
pub fn names() -> impl Iterator<Item = &'static str> {
    Workload::ALL.iter().map(|workload| workload.name()).chain(STAGE_SCENES.map(|scene| scene.0))
}

/// The scene of this name. One with a lens turns accumulation on, if it is off.
pub fn stage_scene(name: &str, settings: &mut Settings) -> Option<Scene> {
    let scene = STAGE_SCENES.iter().find(|scene| scene.0 == name)?.1();
    if scene.camera.is_some_and(|camera| camera.lens.is_some()) && settings.accumulation.samples == 1 {
        settings.accumulation.samples = 8;
    }
    Some(scene)
}

/// A colour wheel, once round from 0 to 1.
pub fn hue(turn: f32, alpha: f32) -> Vec4 {
    vec3(0.0, 2.1, 4.2).map(|phase| (0.55 + 0.45 * (TAU * turn + phase).cos()).powi(2)).extend(alpha)
}

/// Each of `count` things' share of a turn.
pub fn turns(count: u32) -> impl Iterator<Item = f32> {
    (0..count).map(move |index| index as f32 / count as f32)
}

/// A view from +z that is 2 units high, in which z may be from −9 to 9.
pub fn flat_scene() -> Scene {
    let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_ortho_height(2.0).with_depth_range(0.5, 19.5);
    Scene::new().with_camera(camera)
}

/// `count` faint sheets that each fill the picture, submitted in a random order.
pub fn sheets(count: u32, seed: u64) -> Scene {
    let alpha = (1.5 / count as f32).min(0.5);
    let sheet = |turn: f32| {
        let draw = Draw::new(Mesh::quad(), Material::unlit(hue(0.7 * turn, alpha))).with_blend(Blend::Alpha);
        draw.scaled([40.0, 2.0, 1.0]).translated([0.0, 0.0, 16.0 * turn - 8.0])
    };
    let mut sheets: Vec<_> = turns(count).map(sheet).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut sheets);
    flat_scene().with_steps(sheets)
}

/// The blender alone: the whole picture, 16 times over.
fn blend_fill() -> Scene {
    let fill = |turn| Draw::fullscreen(hue(turn, 0.2)).with_blend(Blend::Alpha).with_stage(Stage::Base);
    flat_scene().with_steps(turns(16).map(fill))
}

/// Counts 24 overlapping bars in the stencil buffer, then gives each count a colour.
fn stencil_count() -> Scene {
    let counting = StencilFace::default().with_pass(StencilOp::IncrementAndClamp);
    let bar = |turn: f32| {
        Draw::new(Mesh::quad(), Material::unlit(Vec4::ONE))
            .with_color_mask(ColorMask::NONE)
            .with_depth(DepthState::OFF)
            .with_stencil(counting)
            .scaled([2.2, 0.22, 1.0])
            .translated([0.0, 0.5, 0.0])
            .rotated([0.0, 0.0, 360.0 * turn + 4.0])
    };
    let color_count = |count: u8| {
        Draw::fullscreen(hue(f32::from(count) / 12.0, 1.0))
            .with_stencil(StencilFace::test(CompareOp::Equal, count))
    };
    flat_scene().with_steps(turns(24).map(bar).chain((1..=12).map(color_count)))
}

/// Pillars, every third of them see-through, in fog that thins with height.
fn fog_field() -> Scene {
    let ground = Draw::new(Mesh::quad(), Material::lit([0.3, 0.32, 0.3, 1.0])).rotated([-90.0, 0.0, 0.0]);
    let pillar = |index: u32| {
        let place = vec3((index % 12) as f32 - 5.5, 0.0, -((index / 12) as f32));
        let height = 1 + index * 7 % 5;
        let (alpha, blend) = if index.is_multiple_of(3) { (0.5, Blend::Alpha) } else { (1.0, Blend::None) };
        Draw::new(Mesh::cube(), Material::lit(hue(index as f32 * 0.07, alpha)))
            .with_blend(blend)
            .translated([0.0, 1.01, 0.0])
            .scaled([0.5, 0.5 * height as f32, 0.5])
            .translated(3.0 * place)
    };
    let mode = FogMode::Height { profile: vec![[0.0, 0.12], [2.0, 0.05], [6.0, 0.02]] };
    let color = vec3(0.6, 0.66, 0.75);
    Scene::new()
        .with_camera(Camera::new([1.0, 6.0, 10.0], [0.0, 1.0, -8.0]).with_depth_range(0.5, 300.0))
        .with_background(color.extend(1.0))
        .with_fog(Fog::new(mode, color))
        .with_steps([ground.scaled([150.0; 3])])
        .with_steps((0..144).map(pillar))
}

/// A row of cubes through a wide lens.
fn accumulation() -> Scene {
    let cube = |turn: f32| {
        Draw::new(Mesh::cube(), Material::lit(hue(turn, 1.0)))
            .scaled([0.4; 3])
            .rotated([25.0, 200.0 * turn, 0.0])
            .translated([7.0 * turn - 2.2, 0.0, 3.0 - 12.0 * turn])
    };
    let camera = Camera::new([0.0, 1.0, 7.0], Vec3::ZERO).with_lens(Lens::new(0.12));
    Scene::new().with_camera(camera).with_steps(turns(9).map(cube))
}
