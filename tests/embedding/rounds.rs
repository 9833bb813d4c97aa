//! A scene's frames that outgrow their memory, with no read-back.

use super::scenes::{EVERY_BLEND, crossing_panes, looking_away};
use super::*;

/// Large enough for several arenas.
const SIZE: [u32; 2] = [160, 104];

fn frame_of(engine: &Engine, size: [u32; 2], samples: u32) -> Attachments {
    engine.host.attachments(size, Format::D32_SFLOAT, samples).unwrap()
}

/// The picture in plenty of memory, and the bytes of its fragments.
fn in_plenty(engine: &mut Engine, frame: &Attachments, scene: &Scene) -> (Picture, u64) {
    let plenty =
        Settings::default().with_method(Method::ABuffer).with_memory(128 << 20).with_count_layers(true);
    let report = engine.frame(frame, scene, &plenty, &[]).unwrap();
    assert!(report.exact && report.passes == 1, "{report:?}");
    let is_shared = engine.embedded.device().has(Capability::PostDepthCoverage) && report.samples > 1;
    (whole(frame), report.fragments.unwrap() * if is_shared { 34 } else { 24 * u64::from(report.samples) })
}

#[test]
fn the_first_frame_and_the_first_after_a_cut_are_exact_in_an_eighth_of_their_memory() {
    for (samples, blends, disabled) in [
        (1, &EVERY_BLEND[..1], &[][..]),
        (1, &EVERY_BLEND[..], &[]),
        (4, &EVERY_BLEND[..], &[]),
        (4, &EVERY_BLEND[..1], &[Capability::PostDepthCoverage]),
    ] {
        let (mut engine, scene) = (Engine::without(disabled), crossing_panes(40, blends));
        let frame = frame_of(&engine, SIZE, samples);
        let (expected, bytes) = in_plenty(&mut engine, &frame, &scene);
        let reference = Gpu::new().frame(
            &scene,
            &Settings::new(SIZE[0], SIZE[1]).with_samples(samples),
            Method::Reference,
        );
        assert!(matching_share(&expected, &reference.picture) > 0.99);

        let tight = Settings::default().with_memory(bytes / 8);
        for (shown, is_full) in
            [(&scene, true), (&scene, true), (&looking_away(&scene), false), (&scene, true)]
        {
            let report = engine.frame(&frame, shown, &tight, &[]).unwrap();
            assert!(report.exact && report.peak_bytes <= tight.memory, "{samples}x: {report:?}");
            assert_eq!(whole(&frame) == expected && report.passes > 8, is_full, "{samples}x: {report:?}");
        }
    }
}

#[test]
fn views_of_two_sizes_share_one_renderer_and_steady_ones_create_nothing() {
    let (mut engine, scene) = (Engine::new(), crossing_panes(30, &[Blend::Alpha]));
    let frames = [frame_of(&engine, [96, 64], 1), frame_of(&engine, [50, 70], 1)];
    let expected = frames.each_ref().map(|frame| in_plenty(&mut engine, frame, &scene));
    for method in [Method::ABuffer, Method::DualPeel] {
        let tight = Settings::default().with_method(method).with_memory(expected[0].1 / 3);
        let mut created = Vec::new();
        for _ in 0..7 {
            for (frame, (picture, _)) in frames.iter().zip(&expected) {
                assert!(engine.frame(frame, &scene, &tight, &[]).unwrap().exact);
                assert!(matching_share(&whole(frame), picture) > 0.999, "{method}");
            }
            created.push(engine.probe.created());
        }
        assert_eq!(created[5], created[6], "{method}");
    }
}

#[test]
fn past_the_multiple_the_deepest_pixels_are_weighted_and_the_picture_is_steady() {
    for blends in [&EVERY_BLEND[..1], &EVERY_BLEND[..]] {
        let (mut engine, scene) = (Engine::new(), crossing_panes(60, blends));
        let frame = frame_of(&engine, SIZE, 1);
        let (exact, bytes) = in_plenty(&mut engine, &frame, &scene);
        engine.frame(&frame, &scene, &settings(Method::Weighted), &[]).unwrap();
        let weighted = whole(&frame);

        let tight = Settings::default().with_memory(bytes / 6).with_memory_multiple(2);
        let pictures = [(); 3].map(|()| {
            let report = engine.frame(&frame, &scene, &tight, &[]).unwrap();
            assert!(!report.exact && report.notes[0].contains("averaged by weights"), "{report:?}");
            whole(&frame)
        });
        assert!(pictures[0] == pictures[1] && pictures[1] == pictures[2]);
        let mut counts = [0; 2];
        for ((found, exact), weighted) in pictures[0].pixels().zip(exact.pixels()).zip(weighted.pixels()) {
            if found != exact {
                assert_color(found, weighted, "a pixel that is not exact");
            }
            counts[usize::from(found == exact)] += usize::from(!exact.abs_diff_eq(weighted, 0.002));
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}

#[test]
fn averaged_pixels_are_close_to_weighted_with_multisampling_too() {
    let (mut engine, scene) = (Engine::new(), crossing_panes(60, &[Blend::Alpha]));
    let frame = frame_of(&engine, [64, 48], 4);
    let (exact, bytes) = in_plenty(&mut engine, &frame, &scene);
    let mut error_of = |settings: Settings| {
        assert!(!engine.frame(&frame, &scene, &settings, &[]).unwrap().exact);
        whole(&frame)
            .pixels()
            .zip(exact.pixels())
            .map(|(found, exact)| found.distance_squared(exact))
            .sum::<f32>()
    };
    let averaged = error_of(Settings::default().with_memory(bytes / 6).with_memory_multiple(2));
    assert!(averaged <= error_of(settings(Method::Weighted)), "{averaged}");
}

#[test]
fn deep_lists_are_sorted_in_later_rounds_too() {
    let mut engine = Engine::new();
    let frame = engine.attachments([6, 6]);
    let report = engine
        .frame(&frame, &stack(1000, 0.001), &settings(Method::ABuffer).with_memory(400 << 10), &[])
        .unwrap();
    assert!(report.exact && report.passes > 2, "{report:?}");
    whole(&frame)
        .pixels()
        .for_each(|pixel| assert_color(pixel, Vec3::splat(1.0 - 0.999_f32.powi(1000)).extend(1.0), "deep"));
}

#[test]
fn a_light_scene_holds_little_memory_and_draws_no_idle_round() {
    let (mut engine, scene) = (Engine::new(), stack(2, 0.5));
    let frame = engine.attachments([640, 360]);
    let report =
        engine.frame(&frame, &scene, &Settings::default().with_method(Method::ABuffer), &[]).unwrap();
    assert!(report.exact && report.passes == 1 && engine.probe.live_bytes() <= 32 << 20, "{report:?}");

    // Two spheres could have thousands of layers, for all that the CPU knows.
    let ball = |z| {
        Draw::new(Mesh::sphere(), Material::unlit([1.0, 1.0, 1.0, 0.5]))
            .with_blend(Blend::Alpha)
            .translated([0.0, 0.0, z])
    };
    let frame = engine.attachments([9, 9]);
    for (method, most_passes) in [(Method::Peel, 6), (Method::DualPeel, 4)] {
        for (depths, expected) in [(&[0.0, 3.0][..], 0.9375), (&[0.0], 0.75), (&[0.0, 3.0], 0.9375)] {
            let scene = flat_scene(depths.iter().copied().map(ball));
            let report = engine.frame(&frame, &scene, &settings(method), &[]).unwrap();
            assert!(report.exact && report.passes <= most_passes, "{report:?}");
            assert_color(frame.pixel(5, 3), [expected, expected, expected, 1.0], method);
        }
    }
}

#[test]
fn peeling_keeps_coloured_layers_right_in_rounds_that_the_gpu_turns_on() {
    let (mut engine, scene) = (Engine::new(), crossing_panes(12, &EVERY_BLEND));
    let frame = frame_of(&engine, [48, 32], 1);
    let (expected, _) = in_plenty(&mut engine, &frame, &scene);
    for method in [Method::Peel, Method::DualPeel] {
        assert!(engine.frame(&frame, &scene, &settings(method), &[]).unwrap().exact);
        assert!(matching_share(&whole(&frame), &expected) > 0.999, "{method}");
    }
}

#[test]
fn pipelines_that_another_thread_built_serve_every_viewpoint() {
    let scene = still_life().with_steps(crossing_panes(10, &EVERY_BLEND).steps);
    for (method, samples) in [
        (Method::Auto, 1),
        (Method::ABuffer, 4),
        (Method::Binned, 1),
        (Method::Peel, 1),
        (Method::Weighted, 1),
    ] {
        let mut engine = Engine::new();
        let frame = frame_of(&engine, SIZE, samples);
        let (builder, target, settings) =
            (engine.embedded.pipeline_builder(), frame.target, settings(method).with_memory(1 << 20));
        let away = looking_away(&scene);
        // SAFETY: the host outlives the thread.
        let build = || unsafe { builder.build(&target, &away, &settings, &[]) }.unwrap();
        std::thread::scope(|scope| scope.spawn(build).join().unwrap());
        let built = engine.frame(&frame, &Scene::new(), &settings, &[]).unwrap().pipelines;
        for shown in [&scene, &scene, &away] {
            assert_eq!(engine.frame(&frame, shown, &settings, &[]).unwrap().pipelines, built, "{method}");
        }
    }
}

#[test]
fn binned_is_exact_in_a_first_frame_and_after_a_cut_in_several_rounds() {
    let scene = crossing_panes(24, &EVERY_BLEND);
    for samples in [1, 4] {
        let mut engine = Engine::new();
        let frame = frame_of(&engine, SIZE, samples);
        let expected = in_plenty(&mut engine, &frame, &scene).0;
        let tight = settings(Method::Binned).with_memory(u64::from(64 + 16 * samples) << 10);
        for is_cut in [false, true] {
            if is_cut {
                engine.frame(&frame, &looking_away(&scene), &tight, &[]).unwrap();
            }
            let report = engine.frame(&frame, &scene, &tight, &[]).unwrap();
            assert!(report.method == Method::Binned && report.exact && report.passes > 1, "{report:?}");
            assert!(report.peak_bytes - report.image_bytes <= tight.memory);
            assert!(matching_share(&whole(&frame), &expected) >= 0.995);
        }
    }
}

#[test]
fn binned_says_when_it_falls_short_and_leaves_later_frames_to_the_a_buffer() {
    let mut engine = Engine::new();
    let (frame, scene) = (frame_of(&engine, SIZE, 1), crossing_panes(24, &EVERY_BLEND));
    let tight = settings(Method::Binned).with_memory(80 << 10).with_memory_multiple(1);
    let [short, next] = [(); 2].map(|()| engine.frame(&frame, &scene, &tight, &[]).unwrap());
    assert!(!short.exact && short.notes[0].contains("left out"), "{short:?}");
    assert_eq!(next.method, Method::ABuffer);
}

#[test]
fn binned_leaves_a_depth_image_that_cannot_be_sampled_to_the_a_buffer() {
    let mut engine = Engine::new();
    let mut frame = frame_of(&engine, SIZE, 1);
    frame.target.sampled_depth = false;
    let report = engine.frame(&frame, &still_life(), &settings(Method::Binned), &[]).unwrap();
    assert!(report.exact && report.method == Method::ABuffer && report.notes[0].contains("sampled"));
}
