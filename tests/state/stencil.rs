//! The stencil test, its operations and clears.

use crate::common::Gpu;
use crate::grid::{BLACK, BLUE, GREEN, RED, WHITE, cell, fill, turned};
use fastrand::Rng;
use pellucid::glam::Vec3;
use pellucid::scene::{Clear, Draw, Scene, Stage, Step};
use pellucid::state::{Blend, ColorMask, CompareOp, DepthState, StencilFace, StencilOp, StencilState};
use pellucid::{Method, Settings};

/// Whether it passes a lower, an equal and a higher incoming value: the three bits of its number in Vulkan.
pub fn passes(compare: CompareOp) -> [bool; 3] {
    let index = CompareOp::ALL.iter().position(|&it| it == compare).unwrap();
    [1, 2, 4].map(|bit| index & bit != 0)
}

fn store(value: u8) -> Draw {
    fill(WHITE).with_color_mask(ColorMask::NONE).with_stencil(StencilFace::write(value))
}

fn where_equal(value: u8, color: [f32; 4]) -> Draw {
    fill(color).with_stencil(StencilFace::test(CompareOp::Equal, value))
}

#[test]
fn eight_comparisons_under_a_mask() {
    let case = |compare, reference: u8, passes| {
        let test = StencilFace::test(compare, 0xa0 | reference).with_compare_mask(0x0f);
        (vec![store(0x55), fill(WHITE).with_stencil(test)], if passes { WHITE } else { BLACK })
    };
    let cases = CompareOp::ALL
        .iter()
        .flat_map(|&it| (4..).zip(passes(it)).map(move |(at, passes)| case(it, at, passes)));
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn eight_operations_on_each_outcome_and_each_side() {
    const BEFORE: [u8; 3] = [0, 0x5a, 255];
    let afters = [
        BEFORE,
        [0; 3],
        [9; 3],
        [1, 0x5b, 255],
        [0, 0x59, 254],
        [255, 0xa5, 0],
        [1, 0x5b, 0],
        [255, 0x59, 254],
    ];
    let mut cases = Vec::new();
    for (&op, after) in StencilOp::ALL.iter().zip(afters) {
        let (always, never) =
            (StencilFace::test(CompareOp::Always, 9), StencilFace::test(CompareOp::Never, 9));
        for (face, depth) in [
            (never.with_fail(op), CompareOp::Always),
            (always.with_depth_fail(op), CompareOp::Never),
            (always.with_pass(op), CompareOp::Always),
        ] {
            // The back has the same operation, under a write mask of its own.
            let state = StencilState::two_sided(face, face.with_write_mask(0x3c));
            let draw = fill(WHITE).with_stencil(state).with_depth(DepthState::new(depth, false));
            for (before, after) in BEFORE.into_iter().zip(after) {
                cases.push((before, draw.clone(), after));
                cases.push((before, turned(draw.clone()), after & 0x3c | before & !0x3c));
            }
        }
    }
    let mut scene = Scene::new();
    for (index, (before, draw, _)) in cases.iter().enumerate() {
        scene.extend([store(*before), draw.clone()].map(|draw| cell(draw, index, [cases.len(), 1])));
    }
    let expected: Vec<u8> = cases.iter().map(|case| case.2).collect();
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(cases.len() as u32, 1)) {
        assert_eq!(frame.stencil.as_ref(), Some(&expected), "{method}");
        let greys: Vec<u8> =
            frame.stencil_picture().unwrap().to_rgba8().iter().map(|pixel| pixel[0]).collect();
        assert_eq!(greys, expected, "{method}");
    }
}

#[test]
fn a_clear_ignores_the_last_write_mask() {
    let locked =
        fill(BLACK).with_stencil(StencilFace::write(1).with_write_mask(0)).with_color_mask(ColorMask::NONE);
    let steps: [Step; 4] =
        [store(4).into(), locked.into(), Clear::new().with_stencil(0).into(), where_equal(4, WHITE).into()];
    Gpu::new().expect_rows(&Scene::new().with_steps(steps), &["."]);
}

#[test]
fn a_mask_survives_a_clear_of_colour_and_depth() {
    let scene = Scene::new()
        .with_steps([cell(store(1), 0, [2, 1])])
        .with_steps([Clear::new().with_color(BLUE).with_depth(1.0)])
        .with_steps([where_equal(1, RED)]);
    Gpu::new().expect_rows(&scene, &["rb"]);
}

#[test]
fn a_clear_changes_only_what_it_names_in_either_stage() {
    let mut gpu = Gpu::new();
    let first = fill(RED)
        .translated(Vec3::Z * 0.25)
        .with_depth(DepthState::default())
        .with_stencil(StencilFace::write(3));
    for (subset, stage) in
        (0..8).flat_map(|subset| [Stage::Base, Stage::Overlay].map(|stage| (subset, stage)))
    {
        let mut clear = Clear::new().with_stage(stage);
        clear.color = (subset & 1 != 0).then_some(GREEN.into());
        clear.depth = (subset & 2 != 0).then_some(0.75);
        clear.stencil = (subset & 4 != 0).then_some(200);
        let scene = Scene::new().with_steps([first.clone()]).with_steps([clear]);
        for (method, frame) in gpu.both(&scene, &Settings::new(1, 1)) {
            assert_eq!(frame.picture.pixel(0, 0), clear.color.unwrap_or(RED.into()), "{method}, {clear:?}");
            assert!(
                (frame.depth.unwrap()[0] - clear.depth.unwrap_or(0.25)).abs() < 1e-6,
                "{method}, {clear:?}"
            );
            assert_eq!(frame.stencil.unwrap(), [clear.stencil.unwrap_or(3)], "{method}, {clear:?}");
        }
    }
}

fn random_face(random: &mut Rng) -> StencilFace {
    let [fail, depth_fail, pass] = [(); 3].map(|()| *random.choice(StencilOp::ALL).unwrap());
    let [compare_mask, write_mask] = [(); 2].map(|()| if random.bool() { 255 } else { random.u8(..) });
    StencilFace::test(*random.choice(CompareOp::ALL).unwrap(), random.u8(..))
        .with_compare_mask(compare_mask)
        .with_write_mask(write_mask)
        .with_fail(fail)
        .with_depth_fail(depth_fail)
        .with_pass(pass)
}

#[test]
fn random_programs_equal_the_reference() {
    let (mut gpu, mut random) = (Gpu::new(), Rng::with_seed(7));
    let states: Vec<_> = (0..48)
        .map(|_| {
            let depth = DepthState::new(*random.choice(CompareOp::ALL).unwrap(), random.bool());
            (StencilState::two_sided(random_face(&mut random), random_face(&mut random)), depth)
        })
        .collect();
    for program in 0..16 {
        let mut scene = Scene::new();
        for _ in 0..40 {
            // Edges lie between pixels, and no two draws have depths that rounding could make equal or not.
            let [x, y, width, height] = [-4..5, -4..5, 1..7, 1..7].map(|range| random.i8(range) as f32 / 8.0);
            let depth = (random.u8(..20) as f32 * 64.0 + scene.steps.len() as f32 + 1.0) / 2048.0;
            let &(mut stencil, test) = random.choice(&states).unwrap();
            (stencil.front.reference, stencil.back.reference) = (random.u8(..), random.u8(..));
            let draw = fill([(); 4].map(|()| f32::from(random.u8(..)) / 256.0))
                .with_stencil(stencil)
                .with_depth(test);
            let draw = if random.bool() { turned(draw) } else { draw };
            scene.push(draw.scaled([width, height, 1.0]).translated([x, y, depth]));
            match random.u8(..40) {
                0 => scene.push(Clear::new().with_stencil(random.u8(..))),
                1 => scene.push(Clear::new().with_depth(0.75)),
                _ => {}
            }
        }
        let [(_, expected), (_, found)] = gpu.both(&scene, &Settings::new(16, 16));
        assert!(expected.stencil.as_ref().unwrap().iter().any(|&value| value != 0));
        assert_eq!(found.stencil, expected.stencil, "program {program}");
        assert!(found.picture == expected.picture, "program {program}");
        let mut depths = found.depth.unwrap().into_iter().zip(expected.depth.unwrap());
        assert!(depths.all(|(found, expected)| (found - expected).abs() < 1e-6), "program {program}");
    }
}

#[test]
fn ten_thousand_references_and_masks_use_one_pipeline() {
    let face = |index: usize| {
        let face = StencilFace::test(CompareOp::GreaterOrEqual, index as u8).with_pass(StencilOp::Replace);
        face.with_compare_mask((index / 7) as u8).with_write_mask((index / 40) as u8)
    };
    let draws = (0..10_000).map(|index| cell(fill(WHITE).with_stencil(face(index)), index, [100, 100]));
    let settings = Settings::new(100, 100).with_read_depth(true);
    let frame = Gpu::new().frame(&Scene::new().with_steps(draws), &settings, Method::Auto);
    let expected: Vec<u8> = (0..10_000).map(face).map(|face| face.reference & face.write_mask).collect();
    assert_eq!(frame.stencil, Some(expected));
    assert_eq!(frame.report.pipelines, 1);
}

#[test]
fn translucent_draws_honour_the_stencil_test_and_leave_it_alone_in_every_method() {
    let glass = |color, reference, depth: f32| {
        let test = StencilFace::test(CompareOp::Equal, reference)
            .with_pass(StencilOp::Zero)
            .with_fail(StencilOp::Invert);
        let other_side = StencilFace::test(CompareOp::Never, 0);
        fill(color)
            .with_blend(Blend::Alpha)
            .with_stencil(StencilState::two_sided(test, other_side))
            .translated(Vec3::Z * depth)
    };
    // One layer a pixel at alpha 1, so that the approximate methods must be right too.
    let scene = Scene::new().with_steps([cell(store(1), 1, [3, 1]), cell(store(2), 2, [3, 1])]).with_steps([
        glass(RED, 1, 0.6),
        glass(GREEN, 2, 0.4),
        turned(glass(BLUE, 0, 0.0)),
    ]);
    let mut gpu = Gpu::new();
    for (&method, samples) in Method::ALL.iter().flat_map(|method| [(method, 1), (method, 4)]) {
        println!("{method}, {samples} samples");
        let frame =
            gpu.frame(&scene, &Settings::new(3, 1).with_samples(samples).with_read_depth(true), method);
        for (found, expected) in frame.picture.pixels().zip([BLACK, RED, GREEN]) {
            crate::common::assert_color(found, expected, format_args!("{method}, {samples} samples"));
        }
        assert_eq!(frame.stencil.unwrap(), [0, 1, 2], "{method}, {samples} samples");
    }
}
