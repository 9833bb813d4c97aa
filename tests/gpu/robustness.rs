//! Fallbacks, faults, leaks and misuse.

use super::*;
use pellucid::gpu::{DeviceOptions, Probe};
use pellucid::scene::{ColorSpace, Texture, TextureImage};
use pellucid::{Error, Renderer};

fn watched() -> (Gpu, Probe) {
    let probe = Probe::new();
    (Gpu::with_options(DeviceOptions::new().with_probe(probe.clone())), probe)
}

/// Red and blue panes that cross, one of them textured, before an opaque one.
fn crossing() -> Scene {
    let texture = Texture::new(TextureImage::new(1, 1, vec![[255; 4]], ColorSpace::Srgb).unwrap());
    let turned = |material, degrees| {
        pane(RED, 0.0).with_material(material).scaled([2.0; 3]).rotated([0.0, degrees, 0.0])
    };
    flat_scene([
        pane([0.0, 0.0, 0.0, 1.0], -5.0).with_blend(Blend::None),
        turned(Material::unlit(RED).with_layer(texture), 30.0),
        turned(Material::unlit(BLUE), -30.0),
    ])
}

const RED_OVER_BLUE: [f32; 4] = [0.5, 0.0, 0.25, 1.0];

#[test]
fn every_method_sample_count_and_depth_format_is_clean() {
    for mut gpu in [&[][..], &[Capability::D24S8]].into_iter().flat_map(Gpu::both_ways) {
        let device = gpu.device().unwrap().clone();
        assert_eq!(device.depth_format().name() == "D24_UNORM_S8_UINT", device.has(Capability::D24S8));
        for (method, &samples) in gpu_methods()
            .into_iter()
            .flat_map(|method| device.sample_counts.iter().map(move |samples| (method, samples)))
        {
            let frame = gpu.frame(
                &crossing(),
                &tiny().with_samples(samples).with_profile(true).with_read_depth(true),
                method,
            );
            assert_eq!(
                (frame.report.depth_format, frame.report.validation_messages),
                (device.depth_format(), 0)
            );
            assert!(!frame.report.exact || frame.picture.pixel(1, 1).to_array() == RED_OVER_BLUE, "{method}");
        }
    }
}

/// What a method cannot do without, with four samples a pixel and no coloured transmission.
fn needs(method: Method) -> &'static [Capability] {
    use Capability::{Float32Blend, FragmentAtomics, IndependentBlend, SampleShading};
    match method {
        Method::Auto | Method::Binned | Method::Weighted => &[SampleShading],
        Method::ABuffer | Method::KBuffer => &[SampleShading, FragmentAtomics],
        Method::Peel | Method::DualPeel => &[SampleShading, Float32Blend, IndependentBlend],
        Method::Moments | Method::Stochastic | Method::ScreenDoor => &[SampleShading, Float32Blend],
        Method::Sorted | Method::SortedTriangles | Method::Bsp | Method::Unsorted | Method::Reference => &[],
        _ => panic!("say here what {method} needs"),
    }
}

#[test]
fn without_any_one_capability_a_method_falls_back_or_is_refused_by_name() {
    let settings = tiny().with_samples(4).with_count_layers(true).with_profile(true);
    let mut complete = Gpu::new();
    let expected: Vec<_> =
        Method::ALL.iter().map(|&method| complete.frame(&crossing(), &settings, method)).collect();
    for &capability in Capability::ALL {
        let mut gpu = Gpu::without(&[capability]);
        for (&method, expected) in Method::ALL.iter().zip(&expected) {
            let label = format!("{method} without {capability}");
            match gpu.render(&crossing(), &settings.clone().with_method(method)) {
                Ok(frame) => {
                    // Where the samples share one list, the A-buffer can sort it for the whole pixel.
                    // `binned` needs no shader for each sample either, unless it hands the frame over.
                    let is_spared = matches!(frame.report.method, Method::ABuffer | Method::Binned)
                        && capability == Capability::SampleShading;
                    assert!(is_spared || !needs(method).contains(&capability), "{label} was not refused");
                    assert_eq!(
                        (frame.report.exact, frame.report.most_layers),
                        (method.is_exact(), Some(2)),
                        "{label}"
                    );
                    assert_color(frame.picture.pixel(1, 1), expected.picture.pixel(1, 1), &label);
                    if method.is_exact() || method == Method::KBuffer {
                        assert_eq!(frame.picture.pixel(1, 1).to_array(), RED_OVER_BLUE, "{label}");
                    }
                    if method == Method::Weighted {
                        assert_color(
                            Vec4::splat(frame.picture.pixel(1, 1).truncate().element_sum()),
                            [0.75; 4],
                            &label,
                        );
                    }
                }
                Err(error) => {
                    assert!(needs(method).contains(&capability), "{label}: {error}");
                    assert!(matches!(error, Error::Unsupported(_)), "{label}: {error}");
                    assert!(error.to_string().contains(capability.name()), "{label}: {error}");
                }
            }
        }
    }
}

#[test]
fn failing_each_allocation_in_turn_gives_an_error_and_the_renderer_goes_on() {
    let (scene, settings) =
        (crossing(), tiny().with_accumulation(2).with_profile(true).with_count_layers(true).with_samples(4));
    for method in [Method::ABuffer, Method::DualPeel] {
        let ((mut gpu, probe), settings) = (watched(), settings.clone().with_method(method));
        let (mut successes, mut failures) = (0, 0);
        let frame = loop {
            let before = probe.live_objects();
            probe.fail_after(successes);
            match gpu.render(&scene, &settings) {
                Ok(frame) => break frame,
                Err(error) => assert!(matches!(error, Error::OutOfMemory(_)), "{error}"),
            }
            // What a failed frame made and kept is not asked for again, so the next in turn moves up.
            successes += u64::from(probe.live_objects() <= before);
            failures += 1;
        };
        assert!(
            failures > 40 && frame.picture.pixel(1, 1).to_array() == RED_OVER_BLUE,
            "{method}: {failures}"
        );
        drop(gpu);
        assert_eq!(probe.live_objects(), 0);
    }
    let probe = Probe::new();
    probe.fail_after(0);
    assert!(matches!(
        Renderer::with_options(&DeviceOptions::new().with_probe(probe)),
        Err(Error::OutOfMemory(_))
    ));
}

#[test]
fn a_lost_device_is_an_error_without_a_hang_or_a_leak() {
    let (mut gpu, probe) = watched();
    gpu.submit(&crossing(), &tiny()).unwrap();
    gpu.submit(&crossing(), &tiny()).unwrap();
    probe.lose_device();
    assert!(matches!(gpu.receive(), Err(Error::DeviceLost)));
    assert!(matches!(gpu.render(&crossing(), &tiny()), Err(Error::DeviceLost)));
    drop(gpu);
    assert_eq!(probe.live_objects(), 0);
}

#[test]
fn twenty_renderers_leave_nothing_behind_even_with_frames_in_flight() {
    for round in 0..20 {
        let (mut gpu, probe) = watched();
        gpu.frame(&crossing(), &tiny(), Method::Unsorted);
        probe.fail_after(round);
        let _ = gpu.submit(&crossing(), &tiny());
        assert!(probe.live_bytes() > 0);
        drop(gpu);
        assert_eq!((probe.live_objects(), probe.live_bytes()), (0, 0));
    }
}

#[test]
fn a_steady_frame_creates_nothing_and_a_change_uploads_only_itself() {
    let ((mut gpu, probe), mut scene) = (watched(), crossing());
    let mut created_by = |scene: &Scene, method| {
        let before = probe.created();
        gpu.frame(scene, &tiny().with_profile(true), method);
        probe.created() - before
    };
    for method in gpu_methods() {
        let counts = [(); 4].map(|()| created_by(&scene, method));
        assert_eq!(counts[2..], [0, 0], "{method}");
    }
    scene.draws_mut().for_each(|draw| *draw = draw.clone().rotated([0.0, 0.0, 5.0]).with_opacity(0.9));
    assert_eq!(created_by(&scene, Method::Unsorted), 0);
    scene.draws_mut().take(1).for_each(|draw| draw.mesh = Mesh::cube());
    assert_eq!(created_by(&scene, Method::Unsorted), 2, "a buffer and its memory");
}

#[test]
fn ten_thousand_changing_frames_keep_memory_flat() {
    let ((mut gpu, probe), methods) = (watched(), gpu_methods());
    let (mut scene, mut peaks) = (Scene::new(), [(0, 0); 10]);
    for frame in 0..10_000_usize {
        if frame % 50 == 0 {
            scene = flat_scene(soup(frame as u64 % 1000, 1 + frame / 50 % 2, &[Blend::Alpha]));
        }
        let side = 2 + (frame / 20 % 5) as u32;
        gpu.draw(&scene, &Settings::new(side, 2).with_method(methods[frame % 1000 / 7 % methods.len()]))
            .unwrap();
        let peak = &mut peaks[frame / 1000];
        *peak = (peak.0.max(probe.live_bytes()), peak.1.max(probe.live_objects()));
    }
    let early = peaks[1..4].iter().fold((0, 0), |most, peak| (most.0.max(peak.0), most.1.max(peak.1)));
    assert!(peaks[4..].iter().all(|peak| peak.0 <= early.0 && peak.1 <= early.1), "{peaks:?}");
}

#[test]
fn a_pipeline_cache_is_used_again_and_a_damaged_one_does_no_harm() {
    let mut gpu = Gpu::new();
    gpu.frame(&crossing(), &tiny(), Method::Auto);
    let saved = gpu.pipeline_cache().unwrap();
    for bytes in
        [saved.clone(), saved[..saved.len() - 1].to_vec(), saved.iter().map(|byte| byte ^ 1).collect()]
    {
        let frame = Gpu::with_options(DeviceOptions::new().with_pipeline_cache(bytes)).frame(
            &crossing(),
            &tiny(),
            Method::Auto,
        );
        assert_eq!(frame.picture.pixel(1, 1).to_array(), RED_OVER_BLUE);
    }
}

#[test]
fn misuse_is_a_typed_error_that_names_the_cause() {
    let mut gpu = Gpu::new();
    let mut refusal = |scene: &Scene, settings: Settings| gpu.render(scene, &settings).unwrap_err();
    for (settings, cause) in [
        (Settings::new(0, 4), "no pixels"),
        (Settings::new(100_000, 100_000), "too large"),
        (tiny().with_samples(3), "sample count"),
        (tiny().with_k(0), "k must"),
        (tiny().with_moments(5), "moments"),
        (tiny().with_time(f32::NAN), "time"),
        (tiny().with_accumulation(0), "accumulate"),
        (tiny().with_method(Method::Weighted).with_max_layers(3), "limit on layers"),
        (tiny().with_method(Method::KBuffer).with_memory(100), "too low"),
    ] {
        let error = refusal(&crossing(), settings);
        assert!(matches!(error, Error::Settings(_)) && error.to_string().contains(cause), "{error}");
    }
    let error = refusal(&flat_scene([pane(RED, f32::NAN).with_name("lid")]), tiny());
    assert!(matches!(error, Error::Scene(_)) && error.to_string().contains("\"lid\""), "{error}");
    let wide = TextureImage::new(70_000, 1, vec![[0; 4]; 70_000], ColorSpace::Linear).unwrap();
    let error = refusal(
        &flat_scene([pane(RED, 0.0).with_material(Material::default().with_layer(Texture::new(wide)))]),
        tiny(),
    );
    assert!(error.to_string().contains("70000x1"), "{error}");
    assert!(matches!(Renderer::without_device().render(&crossing(), &tiny()), Err(Error::NoDevice(_))));
}

#[test]
fn odd_sizes_read_nothing_outside_the_frame() {
    let mut gpu = Gpu::new();
    for (method, size) in [Method::ABuffer, Method::KBuffer]
        .into_iter()
        .flat_map(|method| [[211, 97], [3, 1]].map(|size| (method, size)))
    {
        let picture = gpu.frame(&stack(&[RED, BLUE]), &tiny().with_size(size), method).picture;
        assert_eq!(picture.pixel(size[0] / 2, size[1] - 1).to_array(), RED_OVER_BLUE, "{method}");
    }
}

#[test]
fn empty_flat_and_enormous_draws_are_harmless_under_every_method() {
    let mut gpu = Gpu::new();
    let empty =
        Draw::new(Mesh::new(MeshData::default()).unwrap(), Material::default()).with_blend(Blend::Alpha);
    let odd =
        [empty.clone(), pane(RED, 0.0).scaled(Vec3::ZERO), pane(RED, 1.0).scaled([1e30; 3]), pane(RED, 20.0)];
    for &method in Method::ALL {
        assert_eq!(
            gpu.frame(&flat_scene(odd.clone()), &tiny(), method).picture.pixel(4, 4),
            Vec4::W,
            "{method}"
        );
        assert_eq!(
            gpu.frame(&Scene::new().with_steps([empty.clone()]), &Settings::new(1, 1), method)
                .picture
                .pixel(0, 0),
            Vec4::W,
            "{method}"
        );
    }
}
