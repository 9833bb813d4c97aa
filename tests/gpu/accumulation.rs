//! The accumulation buffer, and the effects on top of it.

use super::*;
use pellucid::render::{Accumulation, AccumulationBuffer, PixelFilter};
use pellucid::scene::{Animation, ColorSpace, Lens, Motion, Sampler, Texture, TextureImage, Track};

const BOTH: [Method; 2] = [Method::Auto, Method::Reference];

fn plain(color: [f32; 4]) -> Scene {
    Scene::new().with_background(color)
}

#[test]
fn the_classic_operations_hold_without_blending_floats() {
    let mut gpu = Gpu::without(&[Capability::Float32Blend]);
    for settings in BOTH.map(|method| tiny().with_method(method)) {
        let mut buffer = AccumulationBuffer::new(settings.size);
        let returned = |gpu: &mut Gpu, buffer: &AccumulationBuffer, factor, format| {
            buffer.return_picture(gpu, factor, format).unwrap().pixel(3, 3).to_array()
        };
        assert_eq!(returned(&mut gpu, &buffer, 1.0, TargetFormat::Rgba32F), [0.0; 4]);
        buffer.clear([1.0, 2.0, 3.0, 4.0]);
        buffer.accumulate(&mut gpu, &plain([0.5, 0.25, 0.0, 1.0]), &settings, -2.0).unwrap();
        buffer.multiply(0.5);
        buffer.add(0.25);
        assert_eq!(returned(&mut gpu, &buffer, 1.0, TargetFormat::Rgba32F), [0.25, 1.0, 1.75, 1.25]);
        buffer.accumulate(&mut gpu, &plain([1.0, 0.0, 0.0, 1.0]), &settings, 0.25).unwrap();
        assert_eq!(returned(&mut gpu, &buffer, 2.0, TargetFormat::Rgba32F), [1.0, 2.0, 3.5, 3.0]);
        assert_eq!(returned(&mut gpu, &buffer, 2.0, TargetFormat::Rgba8), [1.0; 4]);
        buffer.load(&mut gpu, &plain([0.0, 0.5, 0.0, 1.0]), &settings, 0.5).unwrap();
        assert_eq!(returned(&mut gpu, &buffer, 1.0, TargetFormat::Rgba16F), [0.0, 0.25, 0.0, 0.5]);
    }
}

#[test]
fn a_buffer_refuses_another_size_or_another_renderer() {
    let (mut gpu, mut other, scene) = (Gpu::new(), Gpu::new(), plain(RED));
    let mut buffer = AccumulationBuffer::new([8, 8]);
    assert!(buffer.load(&mut gpu, &scene, &Settings::new(4, 4), 1.0).is_err());
    buffer.load(&mut gpu, &scene, &tiny(), 1.0).unwrap();
    assert!(
        buffer
            .accumulate(&mut other, &scene, &tiny(), 1.0)
            .unwrap_err()
            .to_string()
            .contains("another renderer")
    );
    assert!(buffer.return_picture(&mut other, 1.0, TargetFormat::Rgba8).is_err());
    buffer.load(&mut other, &scene, &tiny(), 1.0).unwrap();
}

#[test]
fn a_still_ramp_stays_the_same_however_often_it_is_accumulated() {
    let image = TextureImage::new(
        256,
        1,
        (0..=255).map(|value| [value, value, value, 255]).collect(),
        ColorSpace::Linear,
    )
    .unwrap();
    let ramp = Draw::fullscreen(Vec4::ONE).with_material(
        Material::unlit(Vec4::ONE).with_layer(Texture::new(image).with_sampler(Sampler::NEAREST)),
    );
    let (mut gpu, scene) = (Gpu::new(), flat_scene([ramp]).with_target(TargetFormat::Rgba8));
    for (method, count) in BOTH.into_iter().flat_map(|method| [1, 32, 4096].map(|count| (method, count))) {
        let frame = gpu.frame(
            &scene,
            &Settings::new(256, 1).with_accumulation(Accumulation::new(count).with_filter(PixelFilter::None)),
            method,
        );
        assert!(frame.picture.to_rgba8().iter().map(|pixel| pixel[0]).eq(0..=255), "{method}, {count}");
        assert_eq!(frame.report.accumulated, count);
    }
}

#[test]
fn an_empty_scene_keeps_its_colour_through_every_refinement_and_reset() {
    let (mut gpu, color) = (Gpu::new(), [0.8, 0.1, 0.1, 1.0]);
    for settings in BOTH.map(|method| tiny().with_method(method).with_accumulation(5)) {
        let mut buffer = AccumulationBuffer::new(settings.size);
        for index in [0, 1, 2, 3, 4, 0, 1, 0, 1, 2] {
            buffer.refine(&mut gpu, &plain(color), &settings, index).unwrap();
            assert_color(
                buffer.return_picture(&mut gpu, 1.0, TargetFormat::Rgba32F).unwrap().pixel(0, 0),
                color,
                index,
            );
        }
    }
}

#[test]
fn sixteen_samples_more_than_halve_the_error_against_a_supersampled_picture() {
    let (mut gpu, scene) =
        (Gpu::new(), in_perspective([soup(1, 8, &[Blend::None]), soup(2, 12, &[Blend::Alpha])].concat()));
    let large = gpu.frame(&scene, &Settings::new(128, 128), Method::Reference).picture;
    let mean = |at: u32| {
        (0..16).map(|sub| large.pixel(at % 32 * 4 + sub % 4, at / 32 * 4 + sub / 4)).sum::<Vec4>() / 16.0
    };
    let truth =
        Picture::new([32, 32], TargetFormat::Rgba32F, &(0..1024).map(mean).collect::<Vec<_>>()).unwrap();
    let one = error(&gpu.frame(&scene, &Settings::new(32, 32), Method::Auto).picture, &truth);
    for (method, samples) in [(Method::Auto, 1), (Method::Auto, 4), (Method::Reference, 1)] {
        let sixteen = error(
            &gpu.frame(&scene, &Settings::new(32, 32).with_accumulation(16).with_samples(samples), method)
                .picture,
            &truth,
        );
        assert!(sixteen < one / 2.0, "{method}: {sixteen} against {one}");
    }
}

/// The columns that any light reaches.
fn lit_columns(picture: &Picture) -> Vec<u32> {
    let [width, height] = picture.size();
    (0..width).filter(|&x| (0..height).any(|y| picture.pixel(x, y).x > 0.0)).collect()
}

#[test]
fn the_plane_in_focus_stays_sharp_and_a_blur_circle_has_the_thin_lens_diameter() {
    let (mut gpu, aperture, focus) = (Gpu::new(), 6.0, 10.0);
    let camera =
        Camera::new(Vec3::ZERO, Vec3::NEG_Z).with_fov(90.0).with_lens(Lens::new(aperture).with_focus(focus));
    let settings =
        Settings::new(48, 48).with_accumulation(Accumulation::new(128).with_filter(PixelFilter::None));
    for (method, distance) in
        BOTH.into_iter().flat_map(|method| [10.0, 5.0, 30.0].map(|distance| (method, distance)))
    {
        // Two pixels wide at any distance.
        let speck =
            pane(white(1.0), 0.0).scaled([1.0 / 24.0; 3]).translated(Vec3::NEG_Z).scaled([distance; 3]);
        let picture =
            gpu.frame(&Scene::new().with_camera(camera).with_steps([speck]), &settings, method).picture;
        let diameter = aperture * (distance - focus).abs() / distance / focus * 24.0;
        // Pixel centres lie half a pixel inside each end of what is lit.
        let reach = lit_columns(&picture).len() as f32;
        assert!((reach - 2.0 - diameter).abs() <= 1.0, "{method} at {distance}: {reach} for {diameter}");
        assert_eq!(picture.pixel(24, 24).x == 1.0, distance == focus);
    }
}

#[test]
fn a_streak_is_as_long_as_speed_times_shutter_and_a_trail_favours_its_end() {
    // 32 pixels a second.
    let moving = |sign: f32| {
        Animation::default().with_motion(
            Motion::default()
                .with_translate(Track::new([(0.0, Vec3::X * -sign), (2.0, Vec3::X * sign)]).unwrap()),
        )
    };
    let bar = pane(white(1.0), 0.0).scaled([1.0 / 32.0, 1.0, 1.0]);
    let scenes = [
        flat_scene([bar.clone().with_animation(moving(1.0))]),
        flat_scene([bar]).with_camera_animation(moving(-1.0)),
    ];
    let (mut gpu, blur) =
        (Gpu::new(), Accumulation::new(64).with_filter(PixelFilter::None).with_shutter(0.5));
    for (method, scene) in BOTH.into_iter().flat_map(|method| scenes.iter().map(move |scene| (method, scene)))
    {
        let [even, trail] = [0.0, 1.0].map(|trail| {
            gpu.frame(
                scene,
                &Settings::new(64, 64).with_time(1.25).with_accumulation(blur.with_trail(trail)),
                method,
            )
            .picture
        });
        assert_eq!(lit_columns(&even), (23..41).collect::<Vec<_>>(), "{method}");
        assert!((26..38).all(|x| (even.pixel(x, 9).x - 2.0 / 16.0).abs() < 1e-3), "{method}");
        assert!((26..38).all(|x| trail.pixel(x, 9).x < trail.pixel(x + 1, 9).x), "{method}");
        assert!(((0..64).map(|x| trail.pixel(x, 9).x).sum::<f32>() - 2.0).abs() < 0.01, "{method}");
    }
}
