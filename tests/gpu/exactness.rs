//! The exact methods against the reference, and against themselves.

use super::*;
use pellucid::scene::Billboard;

#[test]
fn the_workloads_equal_the_reference() {
    for mut gpu in Gpu::both_ways(&[]) {
        for (seed, workload) in (1..).zip(Workload::ALL) {
            let scene = workload.scene(seed, 0.125);
            gpu.assert_matches_reference(&scene, &Settings::new(192, 108), &EXACT, 0.999);
            gpu.assert_matches_reference(&scene, &Settings::new(128, 72).with_samples(4), &EXACT, 0.995);
        }
    }
}

#[test]
fn random_soups_equal_the_reference_in_any_order_of_submission() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(64, 64));
    for seed in 0..6 {
        let mut draws = soup(seed, 40, &EVERY_BLEND[..if seed % 2 == 0 { 5 } else { 3 }]);
        let scene = in_perspective(draws.clone());
        gpu.assert_matches_reference(&scene, &settings, &EXACT, 0.999);
        gpu.assert_matches_reference(&scene, &settings.clone().with_samples(4), &EXACT, 0.995);
        fastrand::Rng::with_seed(seed).shuffle(&mut draws);
        for method in EXACT {
            let [given, shuffled] = [&scene, &in_perspective(draws.clone())]
                .map(|scene| gpu.frame(scene, &settings, method).picture);
            assert!(matching_share(&given, &shuffled) >= 0.999, "{method}, seed {seed}");
        }
    }
}

#[test]
fn a_hundred_frames_and_another_renderer_give_the_same_bytes() {
    let (mut gpu, mut other, settings) = (Gpu::new(), Gpu::new(), Settings::new(160, 16));
    let scene = in_perspective([soup(1, 12, &EVERY_BLEND), soup(1, 12, &[Blend::Alpha])].concat());
    for method in EXACT.into_iter().chain([Method::KBuffer]) {
        let first = other.frame(&scene, &settings, method).picture;
        assert!((0..100).all(|_| gpu.frame(&scene, &settings, method).picture == first), "{method}");
    }
}

#[test]
fn a_frame_claims_to_be_exact_only_when_it_is() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(48, 48));
    let busy = in_perspective(soup(2, 30, &EVERY_BLEND));
    let opaque = in_perspective(soup(2, 30, &[Blend::None]));
    for method in gpu_methods() {
        assert_eq!(gpu.frame(&busy, &settings, method).report.exact, method.is_exact());
        for scene in [&busy, &opaque] {
            if gpu.frame(scene, &settings, method).report.exact {
                gpu.assert_matches_reference(scene, &settings, &[method], 0.999);
            }
        }
    }
}

#[test]
fn peeling_that_is_stopped_early_says_so() {
    let (mut gpu, scene) = (Gpu::new(), stack(&[RED, GREEN, BLUE, RED]));
    for method in [Method::Peel, Method::Auto, Method::Reference] {
        let short = gpu.frame(&scene, &tiny().with_max_layers(2), method);
        assert_color(short.picture.pixel(4, 4), [0.5, 0.25, 0.0, 1.0], method);
        assert!(!short.report.exact && short.report.notes.len() == 1);
        assert!(gpu.frame(&scene, &tiny().with_max_layers(4), method).report.exact);
    }
    assert_eq!(
        [2, 4].map(|most| gpu.frame(&scene, &tiny().with_max_layers(most), Method::DualPeel).report.exact),
        [false, true]
    );
}

#[test]
fn a_steady_peel_takes_one_pass_more_than_it_has_rounds() {
    let (mut gpu, scene) = (Gpu::new(), stack(&[white(0.1); 12]));
    for (method, passes) in [(Method::Peel, 13), (Method::DualPeel, 7)] {
        gpu.frame(&scene, &tiny(), method);
        assert_eq!(gpu.frame(&scene, &tiny(), method).report.passes, passes);
    }
}

#[test]
fn auto_blends_plainly_just_where_the_planes_are_parallel() {
    let (mut gpu, settings, mut random) = (Gpu::new(), Settings::new(64, 64), fastrand::Rng::with_seed(5));
    let mut card = |at: usize| {
        pane([(); 4].map(|()| random.f32()), 0.0)
            .scaled([0.6; 3])
            .translated([(); 3].map(|()| random.f32() * 3.0 - 1.5))
            .with_blend(EVERY_BLEND[at % 5])
    };
    let cards: Vec<_> = (0..40).map(&mut card).collect();
    let particles: Vec<_> = (0..40).map(|at| card(at).with_billboard(Billboard::Screen)).collect();
    let crossed = [cards.clone(), vec![card(0).rotated([0.0, 1.0, 0.0])]].concat();
    // From the front, from behind, and from between the planes.
    for camera in
        [[1.0, 2.0, 8.0], [-2.0, 0.0, -8.0], [8.0, 0.0, 0.05]].map(|eye| Camera::new(eye, Vec3::ZERO))
    {
        for camera in [camera, camera.with_ortho_height(5.0)] {
            for (draws, route) in [
                (&cards, Method::SortedTriangles),
                (&particles, Method::SortedTriangles),
                (&crossed, Method::ABuffer),
            ] {
                let scene = in_perspective(draws.clone()).with_camera(camera);
                assert_eq!(gpu.frame(&scene, &settings, Method::Auto).report.method, route);
                gpu.assert_matches_reference(&scene, &settings, &[Method::Auto], 0.998);
            }
        }
    }
}

#[test]
fn the_a_buffer_is_exact_at_any_depth() {
    let mut gpu = Gpu::new();
    for (count, samples, blend) in
        [(513, 1, Blend::Multiply), (1500, 4, Blend::Multiply), (70_000, 1, Blend::Additive)]
    {
        let mut random = fastrand::Rng::with_seed(9);
        let mut sheets = |count: u32, blend| {
            let corners = (0..count)
                .flat_map(|_| [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]])
                .map(|[x, y]| [x, y, random.f32() * 8.0 - 4.0])
                .collect::<Vec<_>>();
            let colors: Vec<_> = corners
                .iter()
                .map(|corner| Vec4::new(corner[2] / 8.0 + 0.5, 0.5, 0.5 - corner[2] / 8.0, 1.0))
                .collect();
            let mesh =
                Mesh::new(MeshData::new(corners, (0..3 * count).collect::<Vec<_>>()).with_colors(colors))
                    .unwrap();
            Draw::new(mesh, Material::unlit(white(1.0 / count as f32))).with_blend(blend)
        };
        let scene =
            flat_scene([sheets(count - 100, Blend::Alpha), sheets(100, blend)]).with_background(grey(0.5));
        gpu.assert_matches_reference(
            &scene,
            &Settings::new(3, 2).with_samples(samples),
            &[Method::ABuffer],
            1.0,
        );
    }
}

#[test]
fn frames_in_flight_equal_those_drawn_one_at_a_time() {
    let (mut gpu, mut other, settings) = (Gpu::new(), Gpu::new(), Settings::new(32, 32));
    // Each is a surprise after the one before.
    let scenes = [1, 40, 2, 60, 60].map(|count| {
        in_perspective(
            soup(4, count, &[Blend::Alpha]).into_iter().map(|draw| draw.scaled([3.0, 3.0, 1.0])).collect(),
        )
    });
    for method in [Method::ABuffer, Method::DualPeel, Method::Reference] {
        let (settings, mut frames) = (settings.clone().with_method(method), Vec::new());
        for (at, scene) in scenes.iter().enumerate() {
            gpu.submit(scene, &settings).unwrap();
            if at > 0 {
                assert!(matches!(gpu.submit(scene, &settings), Err(pellucid::Error::TooManyFrames)));
                frames.extend(gpu.receive().unwrap());
            }
        }
        frames.extend(gpu.receive().unwrap());
        assert!(gpu.receive().unwrap().is_none() && frames.len() == scenes.len());
        for (frame, scene) in frames.iter().zip(&scenes) {
            assert!(
                frame.report.exact && frame.picture == other.frame(scene, &settings, method).picture,
                "{method}"
            );
        }
    }
}
