//! Layer counts, single layers, picking and profiles.

use super::*;
use pellucid::render::heat_color;
use pellucid::scene::Stage;

/// Red over everything, green over the left half, blue over all, and a wall that hides the right of the blue.
fn steps() -> Scene {
    let half = |draw: Draw, x: f32| draw.scaled([0.5, 1.0, 1.0]).translated([x, 0.0, 0.0]);
    flat_scene([
        pane(BLUE, -1.0),
        half(pane(GREEN, 1.0), -0.5),
        pane(RED, 2.0),
        half(pane(white(1.0), 0.0).with_blend(Blend::None), 0.5),
    ])
}

#[test]
fn every_method_counts_the_same_fragments() {
    let mut gpu = Gpu::new();
    for (&method, samples) in Method::ALL.iter().zip([1, 4].into_iter().cycle()) {
        let frame = gpu.frame(&steps(), &tiny().with_count_layers(true).with_samples(samples), method);
        assert_eq!(
            (frame.report.fragments, frame.report.most_layers, frame.report.triangles),
            (Some(128), Some(3), 8),
            "{method}"
        );
        assert_eq!(frame.layer_counts.as_ref().unwrap()[..8], [3, 3, 3, 3, 1, 1, 1, 1]);
        let heat = frame.heat_map().unwrap();
        assert_color(heat.pixel(0, 0), heat_color(1.0), method);
        assert_color(heat.pixel(7, 0), heat_color(1.0 / 3.0), method);
    }
}

#[test]
fn any_single_layer_can_be_drawn() {
    let mut gpu = Gpu::new();
    for method in [Method::Auto, Method::Peel, Method::Reference] {
        for (layer, color) in (0..).zip([RED, GREEN, BLUE, [0.0; 4]]) {
            let frame = gpu.frame(&steps(), &tiny().with_only_layer(layer), method);
            assert_color(
                frame.picture.pixel(1, 1),
                (Vec4::from(color) * 0.5).with_w(1.0),
                format!("{method}, layer {layer}"),
            );
            assert!(!frame.report.exact);
        }
    }
}

#[test]
fn picking_lists_every_surface_from_near_to_far() {
    let renderer = pellucid::Renderer::without_device();
    let hits = renderer.pick(&steps(), &tiny(), [6, 1]).unwrap();
    assert_eq!(
        hits.iter().map(|hit| (hit.step, hit.stage)).collect::<Vec<_>>(),
        [(2, Stage::Translucent), (3, Stage::Base), (0, Stage::Translucent)]
    );
    assert!(
        hits[0].position.abs_diff_eq(Vec3::new(0.625, 0.625, 2.0), 1e-5)
            && (hits[0].depth - 7.5 / 19.0).abs() < 1e-6,
        "{hits:?}"
    );
    assert!(renderer.pick(&steps(), &tiny(), [8, 0]).unwrap_err().to_string().contains("outside"));
}

#[test]
fn depth_and_stencil_read_back_with_and_without_multisampling() {
    let mut scene = steps();
    scene.draws_mut().for_each(|draw| draw.state.stencil = pellucid::state::StencilFace::write(9).into());
    for mut gpu in [Gpu::new(), Gpu::without(&[Capability::D24S8])] {
        for (method, samples) in [(Method::Auto, 1), (Method::Auto, 4), (Method::Reference, 4)] {
            let frame = gpu.frame(&scene, &tiny().with_read_depth(true).with_samples(samples), method);
            let depth = frame.depth.unwrap();
            assert!(depth[0] == 1.0 && (depth[7] - 0.5).abs() < 1e-6, "{method}, {samples}: {depth:?}");
            assert_eq!(frame.stencil.unwrap()[..8], [0, 0, 0, 0, 9, 9, 9, 9], "{method}, {samples}");
        }
    }
}

#[test]
fn a_profile_names_each_pass_and_is_unavailable_without_timestamps() {
    let (mut gpu, settings) = (Gpu::new(), tiny().with_profile(true));
    let profile = gpu.frame(&steps(), &settings, Method::ABuffer).report.profile.unwrap();
    let passes = profile.passes.as_ref().unwrap();
    assert!(
        ["base", "store", "sort and composite"]
            .iter()
            .all(|name| passes.iter().any(|pass| pass.name == *name)),
        "{passes:?}"
    );
    assert_eq!(profile.gpu(), Some(passes.iter().map(|pass| pass.duration).sum()));
    assert_eq!(
        profile.statistics.is_some_and(|it| it.primitives >= 8),
        gpu.device().unwrap().has(Capability::PipelineStatistics)
    );
    let untimed = Gpu::without(&[Capability::Timestamps])
        .frame(&steps(), &settings, Method::Peel)
        .report
        .profile
        .unwrap();
    assert_eq!(untimed.gpu(), None);
}
