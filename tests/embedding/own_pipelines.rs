//! A host's own pipelines, with `pellucid.glsl` in their shaders.

use super::scene_in_engine::{Conventions, EngineScene, in_engine};
use super::scenes::{EVERY_BLEND, crossing_panes};
use super::*;
use crate::host::translucent::{TranslucentDraws, fragment_shader};
use pellucid::Error;
use pellucid::embed::{
    GLSL_INCLUDE, HLSL_INCLUDE, PassDesc, PassReport, RenderPassKind, Ticket, TransparencyPass,
};

const SIZE: [u32; 2] = [160, 104];

fn desc(frame: &Attachments) -> PassDesc {
    let HostTarget { color, depth, samples, .. } = frame.target;
    PassDesc::new(color.format, depth.format).with_samples(samples).with_memory(32 << 20)
}

fn new_pass(engine: &Engine, desc: &PassDesc) -> pellucid::Result<TransparencyPass> {
    // SAFETY: each test drops its passes before its engine, and waits for every frame.
    unsafe { TransparencyPass::new(&engine.embedded, desc) }
}

/// A scene in the engine, ready to draw.
struct Loaded {
    scene: EngineScene,
    draws: TranslucentDraws,
}

impl Loaded {
    fn new(
        engine: &Engine,
        pass: &TransparencyPass,
        desc: &PassDesc,
        scene: &Scene,
        size: [u32; 2],
        conventions: Conventions,
    ) -> Self {
        let scene = in_engine(scene, size[0] as f32 / size[1] as f32, conventions);
        let draws =
            TranslucentDraws::new(&engine.host, pass, desc, conventions.is_reversed, &scene.translucent)
                .unwrap();
        Self { scene, draws }
    }

    /// The tickets are of the opaque draws and of the translucent ones.
    fn record(
        &self,
        engine: &mut Engine,
        pass: &mut TransparencyPass,
        frame: &Attachments,
        commands: vk::CommandBuffer,
    ) -> [Ticket; 2] {
        let target = frame.target.with_camera(self.scene.camera);
        engine.host.draw(commands, frame, Some(if target.reversed_depth { 0.0 } else { 1.0 }), &[]);
        let draw = |round| self.draws.record(&engine.host, commands, round, 0.0);
        // SAFETY: outside a render pass, with both images in their layouts. The caller submits the commands.
        unsafe {
            let opaque = engine
                .embedded
                .record(commands, &target, &self.scene.opaque, &Settings::default(), &[])
                .unwrap();
            draw(pass.begin(commands, &target, &self.scene.view).unwrap());
            let translucent = pass.resolve(draw).unwrap();
            engine.host.read_back(commands, frame);
            [opaque, translucent]
        }
    }

    fn frame(
        &self,
        engine: &mut Engine,
        pass: &mut TransparencyPass,
        frame: &Attachments,
    ) -> pellucid::Result<PassReport> {
        let commands = engine.host.begin().unwrap();
        let [opaque, translucent] = self.record(engine, pass, frame, commands);
        engine.host.run(&[commands]).unwrap();
        // SAFETY: `run` has waited.
        unsafe { engine.embedded.finish(opaque).and_then(|_| pass.finish(translucent)) }
    }
}

fn drawn(
    engine: &mut Engine,
    frame: &Attachments,
    desc: &PassDesc,
    scene: &Scene,
    conventions: Conventions,
) -> PassReport {
    let mut pass = new_pass(engine, desc).unwrap();
    let size = frame.target.viewport.map_or(frame.target.extent, |viewport| viewport.extent);
    Loaded::new(engine, &pass, desc, scene, [size.width, size.height], conventions)
        .frame(engine, &mut pass, frame)
        .unwrap()
}

#[test]
fn every_blend_is_exact_under_any_convention_samples_and_render_pass() {
    let (mut engine, mut gpu) = (Engine::new(), Gpu::new());
    let perspective = crossing_panes(15, &EVERY_BLEND);
    let orthographic = perspective.clone().with_camera(perspective.camera.unwrap().with_ortho_height(4.0));
    let has_coverage = engine.embedded.device().has(Capability::PostDepthCoverage);
    let with_stencil = engine.embedded.device().depth_format().into();
    let [plain, reversed, left, both] = [[false, false], [true, false], [false, true], [true, true]]
        .map(|[is_reversed, is_left_handed]| Conventions { is_reversed, is_left_handed });
    let cases = [
        (&perspective, plain, Format::D16_UNORM, 1, false, RenderPassKind::Dynamic),
        (&perspective, both, with_stencil, 1, false, RenderPassKind::Classic),
        (&orthographic, left, Format::D32_SFLOAT, 1, false, RenderPassKind::Classic),
        (&orthographic, both, with_stencil, 4, false, RenderPassKind::Dynamic),
        (&perspective, reversed, Format::D32_SFLOAT, 4, false, RenderPassKind::Classic),
        (&perspective, left, Format::D32_SFLOAT, 4, has_coverage, RenderPassKind::Dynamic),
        (&orthographic, reversed, Format::D32_SFLOAT, 4, has_coverage, RenderPassKind::Dynamic),
    ];
    let viewport =
        vk::Rect2D { offset: vk::Offset2D { x: 6, y: 10 }, extent: vk::Extent2D { width: 48, height: 32 } };
    for (case, (scene, conventions, depth, samples, has_coverage, kind)) in cases.into_iter().enumerate() {
        let mut frame = engine.host.attachments([60, 50], depth, samples).unwrap();
        frame.target = frame.target.with_viewport(viewport).with_reversed_depth(conventions.is_reversed);
        let desc = desc(&frame).with_render_pass(kind).with_post_depth_coverage(has_coverage);
        let settings = Settings::new(48, 32).with_samples(samples);
        for (method, expected) in [(Method::ABuffer, Method::Reference), (Method::Weighted, Method::Weighted)]
        {
            let report = drawn(&mut engine, &frame, &desc.clone().with_method(method), scene, conventions);
            assert_eq!(
                (report.exact, report.rounds),
                (method == Method::ABuffer, 1),
                "case {case}: {report:?}"
            );
            let share =
                matching_share(&picture(&frame, [6, 10]), &gpu.frame(scene, &settings, expected).picture);
            assert!(share >= 0.995, "case {case}, {method}: {share}");
            assert_eq!(
                [frame.pixel(5, 25), frame.pixel(30, 9), frame.pixel(54, 25), frame.pixel(30, 42)],
                [Vec4::W; 4]
            );
        }
    }
}

#[test]
fn ties_go_by_the_engines_order_and_a_thousand_layers_are_sorted() {
    let mut engine = Engine::new();
    let frame = engine.attachments([4, 4]);
    let colors: Vec<_> = (0..30).map(|at| Vec4::new(at as f32 / 30.0, 0.5, (at % 2) as f32, 0.2)).collect();
    let tied = flat_scene(colors.iter().map(|&color| pane(color.into(), 0.0)));
    let in_order = colors.iter().fold(Vec4::W, |behind, color| behind.lerp(color.with_w(1.0), color.w));
    for (scene, expected) in
        [(tied, in_order), (stack(1000, 0.001), Vec3::splat(1.0 - 0.999_f32.powi(1000)).extend(1.0))]
    {
        assert!(drawn(&mut engine, &frame, &desc(&frame), &scene, Conventions::default()).exact);
        assert_color(frame.pixel(2, 1), expected, "the engine's order");
    }
}

#[test]
fn a_frame_is_exact_in_an_eighth_of_its_memory_and_weighted_beyond_its_multiple() {
    let (mut engine, scene) = (Engine::new(), crossing_panes(40, &EVERY_BLEND));
    let has_coverage = engine.embedded.device().has(Capability::PostDepthCoverage);
    for (samples, has_coverage) in [(1, false), (4, has_coverage)] {
        let frame = engine.host.attachments(SIZE, Format::D32_SFLOAT, samples).unwrap();
        let plenty = desc(&frame).with_memory(128 << 20).with_post_depth_coverage(has_coverage);
        let report = drawn(&mut engine, &frame, &plenty, &scene, Conventions::default());
        let (exact, bytes) = (whole(&frame), report.fragments * if has_coverage { 32 } else { 24 });
        assert!(report.exact && report.rounds == 1, "{report:?}");

        let report = drawn(
            &mut engine,
            &frame,
            &plenty.clone().with_memory(bytes / 8),
            &scene,
            Conventions::default(),
        );
        assert!(report.exact && report.rounds > 8 && whole(&frame) == exact, "{report:?}");

        let mut error_of = |desc: PassDesc| {
            assert!(!drawn(&mut engine, &frame, &desc, &scene, Conventions::default()).exact);
            whole(&frame)
                .pixels()
                .zip(exact.pixels())
                .map(|(found, exact)| found.distance_squared(exact))
                .sum::<f32>()
        };
        let averaged = error_of(plenty.clone().with_memory(bytes / 8).with_memory_multiple(3));
        assert!(
            0.0 < averaged && averaged < error_of(plenty.with_method(Method::Weighted)),
            "{samples}x: {averaged}"
        );
    }
}

#[test]
fn only_without_conditional_rendering_do_rounds_follow_the_last_frames() {
    for wants_conditions in [true, false] {
        let mut engine =
            Engine::described(Host::new().unwrap(), |host| host.with_conditional_rendering(wants_conditions));
        let is_conditional = wants_conditions && engine.host.has_conditional_rendering;
        let frame = engine.attachments([32, 32]);
        let desc = desc(&frame).with_memory(256 << 10);
        for is_announced in [true, false] {
            let mut pass = new_pass(&engine, &desc).unwrap();
            let [light, mut heavy] = [2, 40].map(|count| {
                Loaded::new(&engine, &pass, &desc, &stack(count, 0.05), [32; 2], Conventions::default())
            });
            assert_eq!(light.frame(&mut engine, &mut pass, &frame).unwrap().rounds, 1);
            heavy.scene.view.is_camera_cut = is_announced;
            let after_cut = heavy.frame(&mut engine, &mut pass, &frame).unwrap();
            assert_eq!(after_cut.exact, is_conditional || is_announced, "{after_cut:?}");
            assert!(after_cut.exact || after_cut.notes[0].contains("some were lost"));
            heavy.scene.view.is_camera_cut = false;
            assert!(heavy.frame(&mut engine, &mut pass, &frame).unwrap().exact);
            assert_color(
                frame.pixel(31, 31),
                Vec3::splat(1.0 - 0.95_f32.powi(40)).extend(1.0),
                "the next frame",
            );
        }
    }
}

#[test]
fn one_pass_serves_views_of_any_size_in_flight_together_and_survives_failures() {
    let mut engine = Engine::new();
    let frames = [[8, 8], [40, 40], [20, 20]].map(|size| engine.attachments(size));
    for method in [Method::ABuffer, Method::Weighted] {
        let desc = desc(&frames[0]).with_memory(64 << 10).with_method(method);
        let mut pass = new_pass(&engine, &desc).unwrap();
        let views = [1, 3, 2].map(|count| {
            Loaded::new(&engine, &pass, &desc, &stack(count, 0.5), [1; 2], Conventions::default())
        });
        // SAFETY: each frame is submitted in order and waited for, or never submitted.
        unsafe {
            let unused = engine.host.begin().unwrap();
            let [opaque, translucent] = views[1].record(&mut engine, &mut pass, &frames[1], unused);
            engine.embedded.abandon(opaque);
            pass.abandon(translucent);
            let mut failures = 0;
            loop {
                let commands = engine.host.begin().unwrap();
                engine.host.draw(commands, &frames[0], Some(1.0), &[]);
                engine.probe.fail_after(failures);
                let ticket = pass
                    .begin(commands, &frames[0].target, &views[0].scene.view)
                    .and_then(|_| pass.resolve(|_| {}));
                engine.host.run(&[commands]).unwrap();
                if ticket.is_ok_and(|ticket| pass.finish(ticket).is_ok()) {
                    break;
                }
                failures += 1;
            }
            assert!(failures > 5);
            engine.probe.fail_after(u64::MAX);

            let mut created = Vec::new();
            for number in 0..6 {
                let commands = [(); 3].map(|()| engine.host.begin().unwrap());
                let tickets =
                    [0, 1, 2].map(|at| views[at].record(&mut engine, &mut pass, &frames[at], commands[at]));
                engine.host.run(&commands).unwrap();
                for [opaque, translucent] in tickets {
                    engine.embedded.finish(opaque).unwrap();
                    // The first frames may follow the empty one above, where there is no conditional rendering.
                    assert!(
                        pass.finish(translucent).unwrap().exact || method == Method::Weighted || number == 0
                    );
                }
                created.push(engine.probe.created());
            }
            assert_eq!(created[3], created[5], "{method}");
        }
        for (frame, expected) in frames.iter().zip([0.5, 0.875, 0.75]) {
            assert_color(frame.pixel(7, 7), [expected, expected, expected, 1.0], method);
        }
    }
}

#[test]
fn weighted_needs_no_optional_capability() {
    let optional: Vec<_> = Capability::ALL.iter().copied().filter(|&it| it != Capability::Vulkan13).collect();
    let mut engine = Engine::without(&optional);
    let frame = engine.attachments([8, 8]);
    assert!(new_pass(&engine, &desc(&frame)).unwrap_err().to_string().contains("fragment-atomics"));
    drawn(
        &mut engine,
        &frame,
        &desc(&frame).with_method(Method::Weighted),
        &stack(2, 0.5),
        Conventions::default(),
    );
    assert_color(frame.pixel(4, 4), [0.75, 0.75, 0.75, 1.0], "weighted");
}

/// The example's shader, as if it had been compiled with the include of another release.
fn stale_shader(desc: &PassDesc) -> Vec<u8> {
    let signature = GLSL_INCLUDE.split("PELLUCID_SIGNATURE 0x").nth(1).unwrap();
    let signature = u32::from_str_radix(&signature[..8], 16).unwrap() & !15;
    let words: Vec<u32> = bytemuck::pod_collect_to_vec(fragment_shader(desc));
    words
        .into_iter()
        .flat_map(|word| if word == signature { word ^ 0x100 } else { word }.to_ne_bytes())
        .collect()
}

#[test]
fn a_shader_of_another_release_or_for_another_pass_is_refused() {
    let mut engine = Engine::new();
    let frame = engine.attachments([8, 8]);
    let desc = desc(&frame);
    let mut pass = new_pass(&engine, &desc).unwrap();
    assert!(matches!(pass.pipeline_state(&stale_shader(&desc)), Err(Error::Version(_))));
    let sampled = desc.clone().with_samples(vk::SampleCountFlags::TYPE_4);
    for (shader, cause) in [
        (fragment_shader(&sampled), "compiled with PELLUCID_SAMPLE_SHADING"),
        (fragment_shader(&desc.clone().with_method(Method::Weighted)), "compiled with PELLUCID_WEIGHTED"),
        (include_bytes!("../../examples/shaders/spv/host_fragment.spv"), "never calls"),
        (b"void main() {}", "not SPIR-V"),
    ] {
        let error = pass.pipeline_state(shader).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }

    // A host can get past that by asking another pass. Its shader then says so itself.
    let frame = engine.host.attachments([8, 8], desc.depth_format, 4).unwrap();
    let loaded = Loaded::new(&engine, &pass, &desc, &stack(2, 0.5), [8; 2], Conventions::default());
    let meshes = &loaded.scene.translucent;
    let draws = TranslucentDraws::with_shader(
        &engine.host,
        &pass,
        fragment_shader(&desc),
        sampled.samples,
        false,
        meshes,
    )
    .unwrap();
    pass = new_pass(&engine, &sampled).unwrap();
    let refusal = Loaded { draws, ..loaded }.frame(&mut engine, &mut pass, &frame).unwrap_err();
    assert!(matches!(refusal, Error::Version(_)) && frame.pixel(4, 4) == Vec4::W, "{refusal}");
}

#[test]
fn misuse_of_a_pass_is_an_error_that_names_the_cause() {
    let engine = Engine::new();
    let frame = engine.attachments([32, 32]);
    let desc = desc(&frame);
    let refuses = |result: pellucid::Result<()>, cause: &str| {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    };
    for (wrong, cause) in [
        (desc.clone().with_method(Method::Peel), "a-buffer or weighted"),
        (desc.clone().with_method(Method::Weighted).with_render_pass(RenderPassKind::Host), "host's own"),
        (desc.clone().with_memory(100), "too little"),
        (desc.clone().with_memory_multiple(0), "from 1 to 32"),
        (PassDesc::new(desc.color_format, Format::R8_UNORM), "not a depth format"),
        (PassDesc::new(Format::UNDEFINED, desc.depth_format), "no format"),
    ] {
        refuses(new_pass(&engine, &wrong).map(drop), cause);
    }
    let desc = desc.with_memory(256 << 10);
    let mut pass = new_pass(&engine, &desc).unwrap();
    let heavy = Loaded::new(&engine, &pass, &desc, &stack(40, 0.05), [1; 2], Conventions::default());
    let reversed = in_engine(
        &crossing_panes(1, &[Blend::Alpha]),
        1.0,
        Conventions { is_reversed: true, is_left_handed: true },
    );
    let (commands, target, view) = (engine.host.begin().unwrap(), frame.target, heavy.scene.view);
    engine.host.draw(commands, &frame, Some(1.0), &[]);
    // SAFETY: outside a render pass, with both images in their layouts; submitted and waited for below.
    unsafe {
        refuses(pass.resolve(|_| {}).map(drop), "no `begin`");
        refuses(
            pass.begin(commands, &target.with_samples(vk::SampleCountFlags::TYPE_4), &view).map(drop),
            "was made for",
        );
        refuses(pass.begin(commands, &target, &reversed.view).map(drop), "reversed depth");
        refuses(pass.begin(commands, &target, &view.with_left_handed(true)).map(drop), "left-handed");
        refuses(
            pass.begin(commands, &target.with_reversed_depth(true), &view).map(drop),
            "0 at the near plane",
        );
        let transposed = pellucid::embed::PassView::new(view.projection.transpose().to_cols_array_2d());
        refuses(pass.begin(commands, &target, &transposed).map(drop), "column-major");
        let unused = engine.host.begin().unwrap();
        let unsubmitted = pass.begin(unused, &target, &view).and_then(|_| pass.resolve(|_| {})).unwrap();
        refuses(pass.finish(unsubmitted).map(drop), "has not run");
        pass.begin(engine.host.begin().unwrap(), &target, &view).unwrap();
        pass.cancel();
        refuses(pass.begin(commands, &target, &view.with_distances([2.0, 1.0])).map(drop), "distances");
        heavy.draws.record(&engine.host, commands, pass.begin(commands, &target, &view).unwrap(), 0.0);
        refuses(pass.begin(commands, &target, &view).map(drop), "twice");
        let ticket = pass.resolve(|_| {}).unwrap();
        engine.host.run(&[commands]).unwrap();
        let report = pass.finish(ticket).unwrap();
        assert!(!report.exact && report.notes[0].contains("the same in every round"), "{report:?}");
    }
}

#[test]
fn every_name_that_an_include_defines_has_the_prefix() {
    let types = "void bool int uint float vec2 vec3 vec4 uvec2 uvec4 float2 float3 float4 uint2 uint4 struct uniform buffer define";
    for include in [GLSL_INCLUDE, HLSL_INCLUDE] {
        let code = include.lines().filter(|line| !line.starts_with("//"));
        let mut count = 0;
        for line in code {
            let words: Vec<&str> = line.split([' ', '(', '#']).collect();
            for pair in words.windows(2).filter(|pair| types.split(' ').any(|it| it == pair[0])) {
                let is_declaration = line.contains(&pair.join(" "));
                assert!(!is_declaration || pair[1].to_lowercase().starts_with("pellucid"), "{line}");
                count += usize::from(is_declaration);
            }
        }
        assert!(count > 100);
    }
}
