//! What is special to `binned`. The tests of all exact methods cover the rest.

use super::*;
use pellucid::Frame;
use pellucid::scene::{ColorSpace, Stage, Texture, TextureImage};
use pellucid::state::{
    AlphaTest, CompareOp, CullMode, DepthState, Fog, FogMode, Plane, PolygonOffset, StencilFace, Stipple,
};

/// Asserts that `binned` itself drew it.
#[track_caller]
fn binned(gpu: &mut Gpu, scene: &Scene, settings: &Settings) -> Frame {
    let frame = gpu.frame(scene, settings, Method::Binned);
    assert_eq!(
        (frame.report.method, frame.report.exact, &frame.report.notes),
        (Method::Binned, true, &vec![])
    );
    frame
}

#[track_caller]
fn assert_exact(gpu: &mut Gpu, scene: &Scene, settings: &Settings, share: f64) {
    let expected = gpu.frame(scene, settings, Method::Reference).picture;
    let found = matching_share(&binned(gpu, scene, settings).picture, &expected);
    assert!(found >= share, "binned equals reference on {found} of the pixels");
}

fn lit_cube(at: u32, blend: Blend) -> Draw {
    let turn = at as f32;
    let color = [0.5 + 0.5 * turn.sin(), 0.5 + 0.5 * (2.0 * turn).cos(), 0.6, 0.4];
    Draw::new(Mesh::cube(), Material::lit(color).with_transmission(0.8))
        .with_blend(blend)
        .rotated([23.0 * turn, 41.0 * turn + 10.0, 7.0])
        .translated([1.5 * (2.4 * turn).cos(), 1.5 * (2.4 * turn).sin(), 0.3 * turn - 2.0])
}

/// Each draw has a feature that the others lack, so that one pipeline must choose among them all.
fn every_feature() -> Scene {
    let stamp = Draw::fullscreen([0.0; 4]).scaled([0.3; 3]).with_stencil(StencilFace::write(1));
    let mut draws = vec![stamp.with_stage(Stage::Base).with_depth(DepthState::OFF), lit_cube(0, Blend::None)];
    draws.extend((1..).zip(EVERY_BLEND).map(|(at, blend)| lit_cube(at, blend)));
    draws.extend(soup(3, 4, &[Blend::Alpha]));
    let cube = |at| lit_cube(at, Blend::Alpha);
    draws.extend([
        cube(6).with_cull(CullMode::Front).scaled([-1.0, 1.0, 1.0]),
        cube(7).with_clip_planes([Plane::new([0.0, -1.3, 0.0], [0.3, 1.0, 0.1])]),
        cube(8).with_stencil(StencilFace::test(CompareOp::NotEqual, 1)),
        cube(9).with_depth(DepthState::new(CompareOp::Greater, false)),
        cube(10).with_stipple(Stipple::bits([0xf0f0_f0f0; 32])),
        cube(11).with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5)),
        cube(12).with_depth(DepthState::READ_ONLY.with_offset(PolygonOffset::new(-3.0, -1e5))),
        // A floor that passes behind the eye, and out of every side of the view.
        pane([0.9, 0.8, 0.1, 0.3], 0.0)
            .scaled([30.0; 3])
            .rotated([80.0, 0.0, 9.0])
            .translated([0.0, -1.0, 0.0]),
    ]);
    let camera = Camera::new([0.0, 0.0, 8.0], Vec3::ZERO).with_depth_range(1.0, 20.0);
    in_perspective(draws)
        .with_camera(camera)
        .with_fog(Fog::new(FogMode::Linear { start: 4.0, end: 25.0 }, [0.5, 0.6, 0.7]))
}

#[test]
fn one_frame_takes_every_blend_and_state_at_once() {
    for (mut gpu, samples) in Gpu::both_ways(&[]).zip([1, 4]) {
        let settings = Settings::new(131, 97).with_samples(samples).with_reversed_depth(samples == 4);
        assert_exact(&mut gpu, &every_feature(), &settings, if samples == 1 { 0.999 } else { 0.995 });
    }
}

#[test]
fn each_cut_out_of_one_image_has_its_own_mipmaps() {
    let texels = (0..4096_u32).map(|texel| [255, 255, 255, (texel * 37 % 256) as u8]).collect();
    let texture = Texture::new(TextureImage::new(64, 64, texels, ColorSpace::Srgb).unwrap());
    let card = |at: u8| {
        Draw::new(Mesh::quad(), Material::unlit([1.0; 4]).with_layer(texture.clone()))
            .with_blend(Blend::Alpha)
            .with_alpha_test(AlphaTest::new(CompareOp::Greater, f32::from(at) / 13.0))
            .scaled([0.25; 3])
            .translated([f32::from(at % 4) / 2.0 - 0.75, f32::from(at / 4) / 2.0 - 0.75, 0.0])
    };
    Gpu::new().assert_matches_reference(
        &flat_scene((0..12).map(card)),
        &Settings::new(32, 32),
        &[Method::Binned],
        1.0,
    );
}

#[test]
fn each_draw_has_its_own_texture_where_the_device_can_index_them() {
    let textures = [0, 100, 200].map(|green| {
        let texels = (0..64).map(|texel: u8| [4 * texel, green, texel % 8 * 32, 60 + 3 * texel]).collect();
        Texture::new(TextureImage::new(8, 8, texels, ColorSpace::Srgb).unwrap())
    });
    let card = |texture: u8, at: u8| {
        Draw::new(Mesh::quad(), Material::lit([1.0; 4]).with_layer(textures[usize::from(texture)].clone()))
            .with_blend(Blend::Alpha)
            .scaled([2.0; 3])
            .rotated([10.0, 50.0 * f32::from(at) - 45.0, 5.0])
    };
    let [one, three] = [1, 3].map(|count| in_perspective((0..3).map(|at| card(at % count, at)).collect()));
    let settings = Settings::new(64, 64);
    for mut gpu in [Gpu::new(), Gpu::without(&[Capability::ImageArrayIndexing])] {
        let device = gpu.device().unwrap();
        if !device.has(Capability::ImageArrayIndexing) {
            assert_handed_over(&mut gpu, &one, &settings, "image-array-indexing");
        } else if device.name.contains("SwiftShader") {
            assert_exact(&mut gpu, &one, &settings, 0.999);
            assert_handed_over(&mut gpu, &three, &settings, "so many textures");
        } else {
            assert_exact(&mut gpu, &three, &settings, 0.999);
        }
    }
}

/// Panes that all cross in one line, so that their order on one side of it is the reverse of that on the other.
fn fan(count: u32) -> Scene {
    let blade = |at: u32| {
        let share = (at * 7 % count) as f32 / count as f32;
        pane([share, 1.0 - share, (at % 2) as f32, 0.1], 0.0)
            .scaled([3.0; 3])
            .rotated([0.0, 100.0 * share - 50.0, 0.0])
            .translated([0.23, 0.0, 0.0])
    };
    flat_scene((0..count).map(blade))
}

#[test]
fn pixels_that_no_window_can_order_are_peeled() {
    for (mut gpu, samples) in Gpu::both_ways(&[]).zip([4, 1]) {
        let settings = Settings::new(16, 8).with_samples(samples);
        for count in [5, 60] {
            assert_exact(&mut gpu, &fan(count), &settings, 1.0);
        }
    }
}

#[test]
fn a_surprise_after_steady_frames_is_exact_and_has_the_same_bytes() {
    let settings = Settings::new(48, 24);
    let mut gpu = Gpu::new();
    let first = binned(&mut Gpu::new(), &fan(40), &settings).picture;
    for _ in 0..2 {
        binned(&mut gpu, &fan(1), &settings);
    }
    assert!((0..2).all(|_| binned(&mut gpu, &fan(40), &settings).picture == first));
}

#[test]
fn lists_that_outgrow_the_memory_take_rounds_and_change_no_byte() {
    let (mut gpu, scene, settings) = (Gpu::new(), Workload::Panes.scene(1, 1.0), Settings::new(160, 90));
    let tight = [(); 2].map(|()| binned(&mut gpu, &scene, &settings.clone().with_memory(64 << 10)));
    let plenty = binned(&mut gpu, &scene, &settings);
    assert_eq!(plenty.report.passes, 1);
    for Frame { report, picture, .. } in tight {
        assert!(report.passes > 1 && report.peak_bytes - report.image_bytes <= 64 << 10, "{report:?}");
        assert!(picture == plenty.picture);
    }
}

#[test]
fn a_long_list_keeps_its_order() {
    let colors: Vec<_> = (0..1100).map(|at| [at as f32 / 1100.0, 0.5, (at % 2) as f32, 0.002]).collect();
    let (mut gpu, scene) = (Gpu::new(), stack(&colors));
    let front_to_back = |(light, through): (Vec3, f32), color: &[f32; 4]| {
        (light + Vec4::from(*color).truncate() * color[3] * through, through * (1.0 - color[3]))
    };
    let expected = colors.iter().fold((Vec3::ZERO, 1.0), front_to_back).0.extend(1.0);
    assert_color(binned(&mut gpu, &scene, &Settings::new(2, 2)).picture.pixel(1, 0), expected, "binned");
}

#[test]
fn a_driver_that_cuts_long_loops_gives_no_wrong_picture() {
    let colors = vec![white(0.001); 3000];
    let frame = Gpu::new().frame(&stack(&colors), &tiny(), Method::Binned);
    assert!(frame.report.exact);
    for pixel in frame.picture.pixels() {
        assert_color(pixel, grey(1.0 - 0.999_f32.powi(3000)), frame.report.method);
    }
}

#[test]
fn a_second_pass_over_an_opaque_surface_is_left_to_the_rasteriser() {
    let solid = lit_cube(3, Blend::None).with_cull(CullMode::Back);
    let glow = Draw::new(solid.mesh.clone(), Material::unlit([0.0, 0.0, 1.0, 0.5]))
        .with_transform(solid.transform)
        .with_blend(Blend::Additive);
    assert_handed_over(&mut Gpu::new(), &in_perspective(vec![solid, glow]), &tiny(), "second passes");
}

#[test]
fn light_beyond_the_range_of_halves_adds_up_in_a_float_frame() {
    let glow = |z| pane([60_000.0, 0.0, 0.0, 1.0], z).with_blend(Blend::Additive);
    let tint = pane([0.5, 1.0, 1.0, 1.0], 3.0).with_blend(Blend::Multiply);
    let mut gpu = Gpu::new();
    for (filters, expected) in [(None, 180_000.0), (Some(tint), 90_000.0)] {
        let draws = [0.0, 1.0, 2.0].map(glow).into_iter().chain(filters);
        let scene = flat_scene(draws).with_target(TargetFormat::Rgba32F);
        assert_eq!(binned(&mut gpu, &scene, &tiny()).picture.pixel(4, 4).x, expected);
    }
}

#[track_caller]
fn assert_handed_over(gpu: &mut Gpu, scene: &Scene, settings: &Settings, cause: &str) {
    let frame = gpu.frame(scene, settings, Method::Binned);
    let notes = &frame.report.notes;
    assert!(frame.report.exact && notes.len() == 1 && notes[0].contains(cause), "{:?}", frame.report);
    assert!(frame.report.peak_bytes - frame.report.image_bytes <= settings.memory);
    assert_eq!(frame.report.method, Method::ABuffer);
    assert!(frame.picture == gpu.frame(scene, settings, Method::ABuffer).picture);
}

#[test]
fn what_it_cannot_draw_goes_to_the_a_buffer_with_a_note() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(32, 32));
    let smooth = flat_scene([pane(RED, 0.0).scaled([0.5; 3]).with_smooth(true)]);
    assert_handed_over(&mut gpu, &smooth, &settings, "smooth edges");
    let equal = flat_scene([pane(RED, 0.0).with_depth(DepthState::new(CompareOp::NotEqual, false))]);
    assert_handed_over(&mut gpu, &equal, &settings, "equal depth");
    assert_handed_over(&mut gpu, &Workload::Knot.scene(1, 0.1), &settings.with_memory(64 << 10), "memory");
}

#[test]
fn auto_takes_it_only_for_heavy_frames_on_a_driver_where_it_is_known_to_be_faster() {
    let scene = Workload::Panes.scene(1, 1.0);
    for (mut gpu, has_workarounds) in Gpu::both_ways(&[]).zip([true, false]) {
        let is_known = has_workarounds
            && std::env::var_os("PELLUCID_TEST_NO_WORKAROUNDS").is_none()
            && gpu.device().unwrap().driver.starts_with("llvmpipe Mesa 26");
        let mut choice = |width| gpu.frame(&scene, &Settings::new(width, width), Method::Auto).report.method;
        assert_eq!(choice(32), Method::ABuffer);
        assert_eq!(choice(320), if is_known { Method::Binned } else { Method::ABuffer });
    }
}
