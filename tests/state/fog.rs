//! Fog against its formulas.

use crate::common::{Gpu, assert_color};
use crate::grid::{WHITE, grey, quad};
use pellucid::Settings;
use pellucid::glam::Vec3;
use pellucid::scene::{Camera, Draw, Scene, Stage};
use pellucid::state::BlendFactor::{DstColor, One, SrcAlpha, Zero};
use pellucid::state::{Blend, BlendState, Fog, FogDistance, FogMode};

/// A large wall, 10 units before the eye.
fn wall(color: [f32; 4]) -> Draw {
    quad(color).scaled([20.0; 3]).translated([0.0, 0.0, -10.0])
}

/// A column of `rows` pixels whose rays rise by `step` a unit from one to the next, level in the middle.
fn column(rows: u32, step: f32, fog: Fog) -> Scene {
    let fov = 2.0 * (step * rows as f32 / 2.0).atan().to_degrees();
    Scene::new().with_camera(Camera::new(Vec3::ZERO, Vec3::NEG_Z).with_fov(fov)).with_fog(fog)
}

#[test]
fn each_mode_by_radial_distance_and_by_depth() {
    type Formula = fn(f32) -> f32;
    let modes: [(FogMode, Formula); 5] = [
        (FogMode::Linear { start: 4.0, end: 20.0 }, |p| (20.0 - p) / 16.0),
        (FogMode::Linear { start: 11.0, end: 13.0 }, |p| ((13.0 - p) / 2.0).clamp(0.0, 1.0)),
        (FogMode::Exp { density: 0.1 }, |p| (-0.1 * p).exp()),
        (FogMode::Exp2 { density: 0.08 }, |p| (-(0.08 * p).powi(2)).exp()),
        (FogMode::Height { profile: vec![[3.0, 0.1]] }, |p| (-0.1 * p).exp()),
    ];
    let (mut gpu, color, haze) = (Gpu::new(), Vec3::new(1.0, 0.5, 0.0), Vec3::new(0.2, 0.4, 0.9));
    for ((mode, formula), &distance) in
        modes.iter().flat_map(|mode| FogDistance::ALL.iter().map(move |it| (mode, it)))
    {
        let scene = column(5, 0.5, Fog::new(mode.clone(), haze).with_distance(distance));
        let expected = [10.0, 5.0, 0.0, -5.0, -10.0].map(|y: f32| {
            let f = formula(if distance == FogDistance::Radial { y.hypot(10.0) } else { 10.0 });
            (f * color + (1.0 - f) * haze).extend(1.0).into()
        });
        gpu.expect(&scene.with_steps([wall(color.extend(1.0).into())]), 1, &expected);
    }
}

#[test]
fn radial_fog_does_not_change_as_the_camera_turns() {
    let (mut gpu, fog) = (Gpu::new(), Fog::new(FogMode::Exp { density: 0.1 }, Vec3::ZERO));
    let card = |degrees: f32| quad(WHITE).translated([0.0, 0.0, -10.0]).rotated([degrees, 0.0, 0.0]);
    for (distance, off_centre) in [(FogDistance::Radial, 0.368), (FogDistance::Depth, 0.421)] {
        // Large enough for a card's corners to keep their places on a coarse sub-pixel grid.
        let scene = column(63, 30_f32.to_radians().tan() / 21.0, fog.clone().with_distance(distance));
        for (method, frame) in gpu.both(&scene.with_steps([card(30.0), card(0.0)]), &Settings::new(63, 63)) {
            assert_color(frame.picture.pixel(31, 10), grey(off_centre), method);
            assert_color(frame.picture.pixel(31, 31), grey(0.368), method);
        }
    }
}

#[test]
fn fog_at_the_vertices_is_interpolated_and_a_draw_can_opt_out() {
    let fog = Fog::new(FogMode::Exp { density: 0.05 }, Vec3::ZERO);
    let mut gpu = Gpu::new();
    // Every corner of the wall is 30 away.
    gpu.expect(
        &column(1, 0.1, fog.clone().with_per_vertex(true)).with_steps([wall(WHITE)]),
        1,
        &[grey((-1.5_f32).exp())],
    );
    gpu.expect(&column(1, 0.1, fog).with_steps([wall(WHITE).with_fog(false)]), 1, &[WHITE]);
}

#[test]
fn height_fog_is_the_integral_of_its_profile_up_level_and_down() {
    let profile = vec![[-6.0, 0.02], [-2.0, 0.3], [0.0, 0.1], [0.0, 0.1], [1.0, 0.04], [5.0, 0.0]];
    let density = |y: f32| {
        let span = profile.windows(2).find(|span| y < span[1][0]).unwrap_or(&profile[4..]);
        span[0][1]
            + (span[1][1] - span[0][1]) * ((y - span[0][0]) / (span[1][0] - span[0][0])).clamp(0.0, 1.0)
    };
    let mut gpu = Gpu::new();
    // Steep rays, then rays within a hair of level, from a knot and from between two.
    for (eye, step) in [(0.0, 0.22), (-1.0, 0.22), (7.0, 0.22), (0.0, 1e-4), (-1.0, 1e-4)] {
        let mut scene = column(9, step, Fog::new(FogMode::Height { profile: profile.clone() }, Vec3::ZERO));
        scene.camera = scene
            .camera
            .map(|camera| camera.transformed(pellucid::glam::Mat4::from_translation(Vec3::Y * eye)));
        let expected: [_; 9] = std::array::from_fn(|row| {
            let rise = (4.0 - row as f32) * step * 10.0;
            let mean =
                (0..2000).map(|at| density(eye + rise * (at as f32 + 0.5) / 2000.0)).sum::<f32>() / 2000.0;
            grey((-mean * rise.hypot(10.0)).exp())
        });
        let target = quad(WHITE).scaled([step * 60.0; 3]).translated([0.0, eye, -10.0]);
        gpu.expect(&scene.with_steps([target]), 1, &expected);
    }
}

#[test]
fn fog_respects_the_blend_mode() {
    let f = (-1.0_f32).exp();
    let fogged = |level: f32| f * level + (1.0 - f) * 0.5;
    let explicit =
        |src, dst| Blend::from(BlendState::separate(BlendState::new(src, dst).color, BlendState::DST.alpha));
    let cases = [
        // These three would change nothing without fog either.
        (Blend::Additive, grey(0.0), 0.2),
        (Blend::Premultiplied, [0.0; 4], 0.2),
        (Blend::Multiply, WHITE, 0.2),
        (Blend::Additive, WHITE, 0.2 + f),
        (explicit(One, One), WHITE, 0.2 + f),
        (explicit(SrcAlpha, One), [1.0, 1.0, 1.0, 0.5], 0.2 + f * 0.5),
        (Blend::Multiply, grey(0.0), 0.2 * (1.0 - f)),
        (explicit(DstColor, Zero), grey(0.0), 0.2 * (1.0 - f)),
        (Blend::Alpha, [1.0, 1.0, 1.0, 0.25], 0.15 + 0.25 * fogged(1.0)),
        (Blend::Premultiplied, [0.25; 4], 0.15 + 0.25 * fogged(1.0)),
    ];
    let mut gpu = Gpu::new();
    for ((blend, color, level), stage) in
        cases.into_iter().flat_map(|case| [(case, None), (case, Some(Stage::Base))])
    {
        let scene =
            column(1, 0.1, Fog::new(FogMode::Exp { density: 0.1 }, [0.5; 3])).with_background(grey(0.2));
        gpu.expect(&scene.with_steps([wall(color).with_blend(blend).with_stage(stage)]), 1, &[grey(level)]);
    }
}
