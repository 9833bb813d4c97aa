//! Blend factors, equations, presets, masks and targets.

use crate::common::Gpu;
use crate::grid::{STEP, WHITE, assert_near, cell, fill, grey};
use fastrand::Rng;
use pellucid::glam::Vec4;
use pellucid::gpu::Capability;
use pellucid::scene::{Clear, Draw, Material, Scene, Stage, Target};
use pellucid::state::BlendFactor::*;
use pellucid::state::{
    AttachmentState, Blend, BlendEquation, BlendFactor, BlendOp, BlendState, ColorMask, TargetFormat,
};
use pellucid::{Error, Frame, Picture, Settings};

// No two of these, or of their complements, are equal, so that no factor can pass for another.
const SOURCE: [f32; 4] = [0.91, 0.23, 0.58, 0.36];
const DESTINATION: [f32; 4] = [0.17, 0.81, 0.47, 0.72];
const CONSTANT: [f32; 4] = [0.66, 0.12, 0.95, 0.55];
const SECOND: [f32; 4] = [0.3, 0.69, 0.03, 0.86];

/// One channel by the Vulkan specification's table, which is read here from each factor's name.
fn formula(equation: BlendEquation, channel: usize) -> f32 {
    let factor = |factor: BlendFactor| {
        let name = factor.name().trim_start_matches("one_minus_");
        let value = match name.split_once('_') {
            None => f32::from(name == "one"),
            Some((_, "alpha_saturate")) if channel == 3 => 1.0,
            Some((_, "alpha_saturate")) => SOURCE[3].min(1.0 - DESTINATION[3]),
            Some((which, part)) => {
                let colors =
                    [("src", SOURCE), ("dst", DESTINATION), ("constant", CONSTANT), ("src1", SECOND)];
                colors.iter().find(|it| it.0 == which).unwrap().1[if part == "alpha" { 3 } else { channel }]
            }
        };
        if name == factor.name() { value } else { 1.0 - value }
    };
    let (source, destination) = (SOURCE[channel], DESTINATION[channel]);
    let (from_source, from_destination) = (source * factor(equation.src), destination * factor(equation.dst));
    match equation.op {
        BlendOp::Add => from_source + from_destination,
        BlendOp::Subtract => from_source - from_destination,
        BlendOp::ReverseSubtract => from_destination - from_source,
        BlendOp::Min => source.min(destination),
        _ => source.max(destination),
    }
}

/// Every equation once for colour and once for alpha, in different pairs.
fn every_state(is_dual_source: bool) -> Vec<BlendState> {
    let pairs = BlendFactor::ALL.iter().flat_map(|&src| BlendFactor::ALL.iter().map(move |&dst| (src, dst)));
    let colors: Vec<_> = pairs
        .filter(|(src, dst)| (src.is_dual_source() || dst.is_dual_source()) == is_dual_source)
        .flat_map(|(src, dst)| BlendOp::ALL.iter().map(move |&op| BlendEquation::new(src, dst, op)))
        .collect();
    let mut alphas = colors.clone();
    Rng::with_seed(1).shuffle(&mut alphas);
    colors.into_iter().zip(alphas).map(|(color, alpha)| BlendState::separate(color, alpha)).collect()
}

fn source(state: BlendState) -> Draw {
    let material = Material::unlit(SOURCE).with_second_color(SECOND);
    fill(SOURCE).with_material(material).with_blend(state).with_blend_constant(CONSTANT)
}

fn pictures(frame: &Frame) -> Vec<&Picture> {
    [&frame.picture].into_iter().chain(&frame.extra_pictures).collect()
}

/// Each draw tries one state in each of `targets` attachments, since pipelines are what takes the time.
fn check_states(gpu: &mut Gpu, states: &[BlendState], targets: usize) {
    let draws = states.len().div_ceil(targets);
    let mut scene = Scene::new().with_steps([Clear::new().with_color(DESTINATION)]);
    scene.extra_targets = vec![Target::new(TargetFormat::Rgba16F, Vec4::ZERO); targets - 1];
    for (index, states) in states.chunks(targets).enumerate() {
        let others: Vec<_> = states[1..].iter().map(|&state| AttachmentState::new(Some(state))).collect();
        scene.push(cell(source(states[0]).with_attachments(others), index, [draws, 1]));
    }
    for (method, frame) in gpu.both(&scene, &Settings::new(draws as u32, 1)) {
        for (index, state) in states.iter().enumerate() {
            let expected = [0, 1, 2, 3].map(|at| formula(if at < 3 { state.color } else { state.alpha }, at));
            let found = pictures(&frame)[index % targets].pixel((index / targets) as u32, 0);
            assert_near(found, expected, STEP / 2.0, format_args!("{method}, {state:?}"));
        }
    }
}

#[test]
fn every_factor_pair_with_every_equation() {
    let states = every_state(false);
    assert_eq!(states.len(), 15 * 15 * 5);
    check_states(&mut Gpu::new(), &states, 4);
}

#[test]
fn every_dual_source_pair_with_every_equation_or_a_refusal() {
    let (mut gpu, states) = (Gpu::new(), every_state(true));
    assert_eq!(states.len(), (19 * 19 - 15 * 15) * 5);
    if gpu.device().unwrap().has(Capability::DualSourceBlend) {
        return check_states(&mut gpu, &states, 1);
    }
    for state in states {
        assert_refused(&mut gpu, &Scene::new().with_steps([source(state)]), Capability::DualSourceBlend);
    }
}

#[track_caller]
fn assert_refused(gpu: &mut Gpu, scene: &Scene, capability: Capability) {
    match gpu.render(scene, &Settings::new(1, 1)) {
        Err(Error::Unsupported(message)) => assert!(message.contains(capability.name()), "{message}"),
        other => panic!("without {capability}: {other:?}"),
    }
}

#[test]
fn state_that_the_device_lacks_is_refused_by_name_before_anything_is_drawn() {
    let plain = || Scene::new().with_steps([fill(WHITE).with_color_mask(ColorMask::RGB)]);
    let mut independent =
        plain().with_steps([source(BlendState::XOR).with_attachments([AttachmentState::new(None)])]);
    independent.extra_targets.push(Target::new(TargetFormat::Rgba8, Vec4::ZERO));
    let mut clamped = fill(WHITE);
    clamped.state.depth.clamp = true;
    let cases = [
        (Capability::DualSourceBlend, plain().with_steps([source(BlendState::new(One, Src1Alpha))])),
        (Capability::IndependentBlend, independent),
        (Capability::DepthClamp, plain().with_steps([clamped])),
        (
            Capability::Float32Blend,
            plain().with_target(TargetFormat::Rgba32F).with_steps([source(BlendState::PLUS)]),
        ),
    ];
    let mut gpu = Gpu::without(&cases.each_ref().map(|case| case.0));
    for (capability, scene) in &cases {
        assert_refused(&mut gpu, scene, *capability);
    }
    let after = gpu.render(&Scene::new().with_steps([fill(WHITE)]), &Settings::new(1, 1)).unwrap();
    assert_eq!((after.picture.pixel(0, 0), after.report.pipelines), (Vec4::ONE, 1));
}

#[test]
fn random_programs_equal_the_reference_in_every_format() {
    const PROGRAMS: usize = 12;
    let (mut gpu, mut random) = (Gpu::new(), Rng::with_seed(3));
    let factors: Vec<_> =
        BlendFactor::ALL.iter().copied().filter(|factor| !factor.is_dual_source()).collect();
    let color = |random: &mut Rng| Vec4::from([(); 4].map(|()| f32::from(random.u8(..)) / 255.0));
    for &format in TargetFormat::ALL {
        // One fixed-point blend may be a step off, which a second blend could multiply.
        let (length, tolerance) = if format.is_float() { (3, STEP) } else { (1, STEP * 1.01) };
        let mut scene = Scene::new().with_target(format);
        for index in 0..PROGRAMS {
            scene.push(cell(fill(color(&mut random)), index, [PROGRAMS, 1]));
            for _ in 0..length {
                let [for_color, for_alpha] = [(); 2].map(|()| {
                    let [src, dst] = [(); 2].map(|()| *random.choice(&factors).unwrap());
                    BlendEquation::new(src, dst, *random.choice(BlendOp::ALL).unwrap())
                });
                let [red, green, blue, alpha] = [(); 4].map(|()| random.u8(..5) > 0);
                let draw = fill(color(&mut random))
                    .with_blend(BlendState::separate(for_color, for_alpha))
                    .with_blend_constant(color(&mut random))
                    .with_color_mask(ColorMask::new(red, green, blue, alpha));
                scene.push(cell(draw, index, [PROGRAMS, 1]));
            }
        }
        let [(_, expected), (_, found)] = gpu.both(&scene, &Settings::new(PROGRAMS as u32, 1));
        for (index, (found, expected)) in found.picture.pixels().zip(expected.picture.pixels()).enumerate() {
            let last = scene.draws().nth((index + 1) * (length + 1) - 1).unwrap().state.blend;
            let tolerance = tolerance * expected.abs().max_element().max(1.0);
            assert_near(found, expected, tolerance, format_args!("{format}, program {index}, {last:?}"));
        }
    }
}

#[test]
fn textbook_cases() {
    let over = |color: [f32; 4]| fill(color).with_blend(BlendState::new(SrcAlpha, OneMinusSrcAlpha));
    let onto = |below: [f32; 4], color: [f32; 4], state: BlendState| {
        vec![fill(below), fill(color).with_blend(state)]
    };
    let (yellow, cyan) = ([1.0, 1.0, 0.0, 0.75], [0.0, 1.0, 1.0, 0.75]);
    let (below, above) = ([0.2, 0.5, 0.9, 0.6], [0.7, 0.4, 0.1, 0.3]);
    let saturate = BlendState::new(SrcAlphaSaturate, Zero);
    let cases = [
        (vec![fill([0.5, 1.0, 1.0, 1.0]), over([1.0, 0.0, 1.0, 0.3])], [0.65, 0.7, 1.0, 0.79]),
        (vec![over(yellow), over(cyan)], [0.1875, 0.9375, 0.75, 0.765_625]),
        (vec![over(cyan), over(yellow)], [0.75, 0.9375, 0.1875, 0.765_625]),
        (onto(below, [0.1, 0.1, 0.1, 0.7], BlendState::new(One, SrcAlpha)), [0.24, 0.45, 0.73, 1.12]),
        (onto(below, WHITE, BlendState::new(OneMinusDstColor, Zero)), [0.8, 0.5, 0.1, 0.4]),
        (onto(below, above, BlendState::new(Zero, DstAlpha).with_op(BlendOp::Min)), [0.2, 0.4, 0.1, 0.3]),
        (onto(below, above, BlendState::new(Zero, DstAlpha).with_op(BlendOp::Max)), [0.7, 0.5, 0.9, 0.6]),
        (onto(below, [1.0, 1.0, 1.0, 0.3], saturate), [0.3; 4]),
        (onto(below, [1.0, 1.0, 1.0, 0.9], saturate), [0.4, 0.4, 0.4, 0.9]),
        (
            vec![fill(below), fill(above).with_color_mask(ColorMask::new(true, false, false, true))],
            [0.7, 0.5, 0.9, 0.3],
        ),
    ];
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn a_target_without_alpha_reads_it_as_one() {
    let case = |factor, level| {
        let steps = [[0.2, 0.2, 0.2, 0.2], [0.6, 0.6, 0.6, 0.4]].map(fill);
        (vec![steps[0].clone(), steps[1].clone().with_blend(BlendState::new(factor, Zero))], grey(level))
    };
    let cases = [case(DstAlpha, 0.6), case(OneMinusDstAlpha, 0.0), case(SrcAlphaSaturate, 0.0)];
    Gpu::new().expect_cases(Scene::new().with_target(TargetFormat::Rgb8).with_background([0.0; 4]), cases);
}

#[test]
fn only_fixed_point_targets_clamp() {
    let mut gpu = Gpu::new();
    for &format in TargetFormat::ALL {
        let with = |color, op| {
            vec![
                fill(grey(0.6)),
                fill(color).with_blend(BlendState::PLUS.with_op(op)).with_color_mask(ColorMask::RGB),
            ]
        };
        let expected = if format.is_float() { [1.4, -0.2, 0.2] } else { [1.0, 0.0, 0.6] };
        let draws = [
            with(grey(0.8), BlendOp::Add),
            with(grey(0.4), BlendOp::Subtract),
            with(grey(-0.4), BlendOp::Add),
        ];
        gpu.expect_cases(Scene::new().with_target(format), draws.into_iter().zip(expected.map(grey)));
    }
}

#[test]
fn porter_duff_operators_keep_their_regions() {
    // Red covers 0.6 and blue 0.5: red alone is 0.3 of the pixel, blue alone 0.2, and both 0.3.
    let (none, source, destination) =
        (Vec4::ZERO, Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::new(0.0, 0.0, 1.0, 1.0));
    let cases = [
        (BlendState::CLEAR, [none, none, none]),
        (BlendState::SRC, [source, none, source]),
        (BlendState::DST, [none, destination, destination]),
        (BlendState::SRC_OVER, [source, destination, source]),
        (BlendState::DST_OVER, [source, destination, destination]),
        (BlendState::SRC_IN, [none, none, source]),
        (BlendState::DST_IN, [none, none, destination]),
        (BlendState::SRC_OUT, [source, none, none]),
        (BlendState::DST_OUT, [none, destination, none]),
        (BlendState::SRC_ATOP, [none, destination, source]),
        (BlendState::DST_ATOP, [source, none, destination]),
        (BlendState::XOR, [source, destination, none]),
        (BlendState::PLUS, [source, destination, source + destination]),
    ];
    let case = |(state, [a, b, both]): (BlendState, [Vec4; 3])| {
        (
            vec![fill(destination * 0.5), fill(source * 0.6).with_blend(state)],
            (a * 0.3 + b * 0.2 + both * 0.3).into(),
        )
    };
    Gpu::new().expect_cases(Scene::new(), cases.map(case));
}

#[test]
fn presets_give_the_same_in_every_stage() {
    let presets = [
        (Blend::Alpha, 0.575),
        (Blend::Premultiplied, 1.175),
        (Blend::Additive, 0.7),
        (Blend::Multiply, 0.475),
    ];
    let case = |blend: Blend, stage, level| {
        (vec![fill(grey(0.5)), fill([0.8, 0.8, 0.8, 0.25]).with_blend(blend).with_stage(stage)], grey(level))
    };
    let cases = Stage::ALL.iter().flat_map(|&stage| presets.map(|(blend, level)| case(blend, stage, level)));
    Gpu::new().expect_cases(Scene::new(), cases.chain([case(BlendState::SCREEN.into(), Stage::Base, 0.9)]));
}

#[test]
fn each_attachment_has_its_own_format_blend_and_mask() {
    let green_only = AttachmentState::new(None).with_color_mask(ColorMask::new(false, true, false, false));
    let draw = fill([0.6, 0.6, 0.6, 0.0]).with_blend(BlendState::PLUS).with_attachments([green_only]);
    let mut scene = Scene::new().with_background(grey(0.6)).with_steps([draw]);
    scene.extra_targets =
        vec![Target::new(TargetFormat::Rgba32F, grey(0.2)), Target::new(TargetFormat::Rgba8, grey(0.8))];
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(1, 1)) {
        // The third attachment has no state of its own, and follows the first.
        for (picture, expected) in pictures(&frame).into_iter().zip([grey(1.2), [0.2, 0.6, 0.2, 1.0], WHITE])
        {
            assert_near(picture.pixel(0, 0), expected, STEP / 2.0, method);
        }
    }
}
