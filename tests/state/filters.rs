//! Filters on the finished picture.

use crate::common::Gpu;
use crate::grid::{STEP, assert_near, cell, fill, grey, texels};
use pellucid::Settings;
use pellucid::effects::{self, Stroke};
use pellucid::glam::{Vec2, Vec3};
use pellucid::scene::Scene;
use pellucid::state::{Blend, TargetFormat};

#[test]
fn filters_apply_after_glass_and_keep_alpha() {
    let picture = fill([0.2, 0.4, 0.8, 1.0]).with_blend(Blend::Alpha);
    let cases = [
        (effects::darken(0.25), [0.15, 0.3, 0.6, 1.0]),
        (effects::tint([1.0, 0.5, 0.0]), [0.2, 0.2, 0.0, 1.0]),
        (effects::invert(), [0.8, 0.6, 0.2, 1.0]),
        (effects::cross_fade(texels(1, &[[255, 0, 0, 255]]), 0.25), [0.4, 0.3, 0.6, 1.0]),
    ];
    let cases = cases.map(|(filter, expected)| (vec![filter, picture.clone()], expected));
    let half_covered = (vec![effects::invert(), picture.with_opacity(0.5)], [0.4, 0.3, 0.1, 0.5]);
    Gpu::new().expect_cases(Scene::new().with_background([0.0; 4]), cases.into_iter().chain([half_covered]));
}

#[test]
fn scale_and_bias_reach_any_scale_and_sign_also_in_eight_bits() {
    let levels = [0.0, 0.04, 0.2, 0.6, 1.0];
    let mut gpu = Gpu::new();
    for (scale, bias) in
        [([0.5, 1.0, 0.0], [0.1, -0.2, 0.4]), ([5.0, 2.0, 0.5], [0.0, -0.8, -0.2]), ([1.0; 3], [0.0; 3])]
    {
        let passes = effects::scale_and_bias(scale, bias).unwrap();
        for target in [TargetFormat::Rgba32F, TargetFormat::Rgba8] {
            let ramp = (0..).zip(levels).map(|(at, level)| cell(fill(grey(level)), at, [5, 1]));
            let scene = Scene::new().with_target(target).with_steps(ramp).with_steps(passes.clone());
            for (method, frame) in gpu.both(&scene, &Settings::new(5, 1)) {
                for (found, level) in frame.picture.pixels().zip(levels) {
                    let exact = Vec3::from(scale) * level + Vec3::from(bias);
                    // In eight bits, the picture before and each pass may be a step off.
                    let (expected, tolerance) = if target.is_float() {
                        (exact, 1e-5)
                    } else {
                        (exact.clamp(Vec3::ZERO, Vec3::ONE), 2.0 * STEP)
                    };
                    assert_near(
                        found,
                        expected.extend(1.0),
                        tolerance,
                        format_args!("{method}, {target}, {scale:?}"),
                    );
                }
            }
        }
    }
    assert!(effects::scale_and_bias([-1.0; 3], Vec3::ZERO).is_err());
}

#[test]
fn a_brush_builds_up_and_an_eraser_leaves_transparency() {
    // Dabs at columns 8, 16 and 24 of row 8, which overlap in pairs.
    let stroke = Stroke::new([[-0.5, 0.5], [0.5, 0.5]], 12.0).with_spacing(0.5);
    let rubbed = Stroke::new([[0.0, -0.5]], 12.0);
    let steps =
        [effects::brush(&stroke, [1.0, 0.0, 0.0, 0.5]).unwrap(), effects::eraser(&rubbed, 0.75).unwrap()];
    let scene = Scene::new().with_background([0.0, 0.0, 1.0, 1.0]).with_steps(steps);
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(32, 32)) {
        for ([x, y], expected) in [
            ([7, 8], [0.5, 0.0, 0.5, 1.0]),
            ([12, 8], [0.75, 0.0, 0.25, 1.0]),
            ([25, 8], [0.5, 0.0, 0.5, 1.0]),
            ([2, 2], [0.0, 0.0, 1.0, 1.0]),
            ([16, 24], [0.0, 0.0, 0.25, 0.25]),
        ] {
            assert_near(
                frame.picture.pixel(x, y),
                expected,
                STEP / 2.0,
                format_args!("{method} at {x}, {y}"),
            );
        }
    }
    assert!(effects::eraser(&Stroke::new([Vec2::ZERO, Vec2::X], 1.0).with_spacing(1e-9), 1.0).is_err());
}
