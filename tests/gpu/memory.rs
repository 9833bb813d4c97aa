//! Memory limits and tiles change the time, and never the picture.

use super::*;

#[test]
fn a_memory_limit_holds_from_the_first_frame_and_changes_no_byte() {
    let settings = Settings::new(160, 90);
    for workload in Workload::ALL {
        let (mut gpu, scene) = (Gpu::new(), workload.scene(1, 0.25));
        // As many bytes a pixel as 4 MiB gives at 1280x720.
        let tight = [Method::ABuffer, Method::Auto]
            .map(|method| gpu.frame(&scene, &settings.clone().with_memory(64 << 10), method));
        let plenty = gpu.frame(&scene, &settings, Method::ABuffer);
        for frame in tight {
            assert!(
                frame.report.exact && frame.report.peak_bytes <= 64 << 10 && frame.report.passes > 1,
                "{workload}: {:?}",
                frame.report
            );
            assert!(frame.picture == plenty.picture, "{workload}");
        }
    }
}

#[test]
fn sixty_four_layers_survive_any_memory_limit_and_a_jump_of_the_camera() {
    let colors: Vec<_> = (0..64).map(|at| [at as f32 / 64.0, 0.5, 1.0, 0.05]).collect();
    let (mut gpu, deep) = (Gpu::new(), stack(&colors));
    let empty = deep.clone().with_camera(Camera::new([50.0, 0.0, 10.0], [50.0, 0.0, 0.0]));
    let expected = gpu.frame(&deep, &Settings::new(16, 16), Method::Reference).picture;
    for (memory, samples) in [(0, 1), (2000, 1), (30_000, 1), (60_000, 4)] {
        for scene in [&empty, &deep, &deep, &empty, &deep] {
            let frame = gpu.frame(
                scene,
                &Settings::new(16, 16).with_memory(memory).with_samples(samples),
                Method::ABuffer,
            );
            assert!(
                frame.report.exact && frame.report.peak_bytes - frame.report.image_bytes <= memory,
                "{:?}",
                frame.report
            );
            assert_eq!(matching_share(&frame.picture, &expected), f64::from(std::ptr::eq(scene, &deep)));
        }
    }
}

fn faint_layers(count: u32) -> Scene {
    stack(&Vec::from_iter((0..count).map(|at| [at as f32 / 99.0, 0.5, 1.0, 0.05])))
}

#[test]
fn a_steady_frame_does_not_wait_and_any_jump_from_it_is_exact() {
    let settings = Settings::new(32, 32).with_profile(true);
    for mut gpu in Gpu::both_ways(&[]) {
        for (count, should_wait) in [(4, true), (4, false), (3, false), (40, true), (40, false)] {
            let scene = faint_layers(count);
            let frame = gpu.frame(&scene, &settings, Method::ABuffer);
            // A frame that does not wait reads back only its picture and one status, both at its end.
            let passes = frame.report.profile.as_ref().unwrap().passes.as_ref().unwrap();
            let waits = passes.iter().filter(|pass| pass.name == "read back").count() > 2;
            assert_eq!((frame.report.exact, waits), (true, should_wait), "{count}: {passes:?}");
            assert_eq!(
                matching_share(&frame.picture, &gpu.frame(&scene, &settings, Method::Reference).picture),
                1.0
            );
        }
        for count in [3, 3, 4, 20, 2] {
            gpu.assert_matches_reference(
                &faint_layers(count),
                &settings,
                &[Method::Peel, Method::DualPeel],
                1.0,
            );
        }
    }
}

#[test]
fn a_submitted_frame_takes_a_small_jump_in_later_rounds_and_a_large_one_in_a_second_try() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(32, 32).with_method(Method::ABuffer));
    for (count, passes) in [(4, 1), (8, 3), (99, 1)] {
        let scene = faint_layers(count);
        gpu.submit(&scene, &settings).unwrap();
        let frame = gpu.receive().unwrap().unwrap();
        assert_eq!((frame.report.exact, frame.report.passes), (true, passes), "{count}");
        assert_eq!(
            matching_share(&frame.picture, &gpu.frame(&scene, &settings, Method::Reference).picture),
            1.0
        );
    }
}

#[test]
fn one_pixel_that_is_deeper_than_the_limit_is_peeled() {
    let speck = |at: u32| {
        pane([0.0, 1.0, at as f32 / 700.0, 0.004], 0.0).scaled([0.25; 3]).translated([
            0.25,
            0.25,
            1.0 + (at % 5) as f32,
        ])
    };
    let scene = flat_scene((0..700).map(speck).chain([pane(RED, 0.0)]));
    let (mut gpu, settings) = (Gpu::new(), Settings::new(4, 4).with_memory(16_000));
    gpu.assert_matches_reference(&scene, &settings, &[Method::ABuffer; 2], 1.0);
    assert_eq!(gpu.frame(&scene, &settings, Method::ABuffer).report.method, Method::ABuffer);
}

#[test]
fn the_k_buffer_keeps_to_the_limit_too() {
    let (mut gpu, scene, settings) =
        (Gpu::new(), in_perspective(soup(3, 60, &EVERY_BLEND)), Settings::new(40, 40));
    let [tight, plenty] = [20_000, 1 << 20]
        .map(|memory| gpu.frame(&scene, &settings.clone().with_memory(memory), Method::KBuffer));
    assert!(tight.picture == plenty.picture && tight.report.peak_bytes - tight.report.image_bytes <= 20_000);
}

#[test]
fn regions_leave_no_seams_under_multisampling() {
    let (scene, settings) =
        (in_perspective(soup(3, 30, &[Blend::Alpha])), Settings::new(30, 30).with_samples(4));
    for mut gpu in [Gpu::new(), Gpu::without(&[Capability::PostDepthCoverage])] {
        for method in [Method::ABuffer, Method::KBuffer] {
            let [tight, plenty] = [24_000, 1 << 22]
                .map(|memory| gpu.frame(&scene, &settings.clone().with_memory(memory), method));
            assert!(tight.picture == plenty.picture && tight.report.passes > 4, "{method}");
        }
    }
}

#[test]
fn scenes_without_coloured_transmission_do_not_pay_for_it() {
    let mut gpu = Gpu::new();
    for method in [Method::Peel, Method::DualPeel, Method::Auto, Method::Weighted] {
        let mut bytes = |blend| {
            gpu.frame(&flat_scene([pane(RED, 0.0).with_blend(blend)]), &tiny(), method).report.peak_bytes
        };
        assert!(bytes(Blend::Alpha) < bytes(Blend::Multiply), "{method}");
    }
}

#[test]
fn tiles_have_no_seams() {
    let (mut gpu, whole) = (Gpu::new(), Settings::new(90, 70).with_read_depth(true).with_count_layers(true));
    // Clipping moves corners by less than a sub-pixel step, so these stay on the grid.
    let card = |at: u32| {
        pane([RED, GREEN, BLUE][at as usize % 3], 0.0).scaled([0.6, 0.4, 1.0]).translated([
            at as f32 * 0.2 - 0.6,
            at as f32 * 0.2 - 0.6,
            (at * 3 % 7) as f32,
        ])
    };
    let scene =
        flat_scene((0..7).map(card).chain([card(1).with_blend(Blend::None).translated([1.0, 0.0, 0.5])]));
    for &method in Method::ALL {
        let [one, many] =
            [None, Some([32, 21])].map(|size| gpu.frame(&scene, &whole.clone().with_tile_size(size), method));
        assert_eq!([one.report.tiles, many.report.tiles], [1, 12]);
        assert_eq!(
            (&one.layer_counts, &one.depth, one.report.fragments),
            (&many.layer_counts, &many.depth, many.report.fragments),
            "{method}"
        );
        assert_eq!(matching_share(&one.picture, &many.picture), 1.0, "{method}");
    }
}

#[test]
fn a_picture_wider_than_the_framebuffer_is_tiled() {
    let mut gpu = Gpu::new();
    let width = gpu.device().unwrap().limits.framebuffer_size[0] + 1000;
    let turned =
        |color, degrees: f32| pane(color, 0.0).rotated([0.0, degrees, 0.0]).scaled([width as f32, 1.0, 1.0]);
    let frame = gpu.frame(
        &flat_scene([turned(RED, 30.0), turned(BLUE, -30.0)]),
        &Settings::new(width, 2),
        Method::Auto,
    );
    assert_eq!(frame.report.tiles, 2);
    for x in (0..width).filter(|x| x.abs_diff(width / 2) > 1) {
        assert_color(
            frame.picture.pixel(x, 1),
            if x < width / 2 { [0.5, 0.0, 0.25, 1.0] } else { [0.25, 0.0, 0.5, 1.0] },
            x,
        );
    }
}
