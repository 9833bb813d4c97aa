//! Multisampling, alpha to coverage, and smooth points, lines and polygons.

use super::*;
use pellucid::scene::{Stage, Topology};
use pellucid::state::{AlphaTest, BlendFactor, BlendState, CompareOp, DepthState};

const BOTH: [Method; 2] = [Method::Auto, Method::Reference];

fn primitives(topology: Topology, points: &[[f32; 3]]) -> Draw {
    let data = MeshData::new(points.iter().copied(), (0..points.len() as u32).collect::<Vec<_>>())
        .with_topology(topology);
    Draw::new(Mesh::new(data).unwrap(), Material::unlit(Vec4::ONE)).with_blend(Blend::Alpha)
}

fn summed(picture: &Picture) -> f32 {
    picture.pixels().map(|pixel| pixel.x).sum()
}

#[test]
fn each_sample_has_its_own_order_where_surfaces_cut_through_each_other() {
    // They cross in the middle of column 4, which so has two samples on either side.
    let turned = |color, degrees| {
        pane(color, 0.0).scaled([3.0; 3]).rotated([0.0, degrees, 0.0]).translated([0.125, 0.0, 0.0])
    };
    let scene = flat_scene([turned(RED, 30.0), turned(BLUE, -30.0)]);
    for mut gpu in [Gpu::new(), Gpu::without(&[Capability::PostDepthCoverage])] {
        for method in EXACT.into_iter().chain([Method::KBuffer, Method::Bsp, Method::Reference]) {
            assert_color(
                gpu.frame(&scene, &tiny().with_samples(4), method).picture.pixel(4, 4),
                [0.375, 0.0, 0.375, 1.0],
                method,
            );
        }
        let wall =
            flat_scene([turned(RED, 30.0), turned([0.0, 0.0, 1.0, 1.0], -30.0).with_blend(Blend::None)]);
        for method in gpu_methods().into_iter().filter(|&method| method != Method::ScreenDoor) {
            assert_color(
                gpu.frame(&wall, &tiny().with_samples(4), method).picture.pixel(4, 4),
                [0.25, 0.0, 0.75, 1.0],
                method,
            );
        }
    }
}

#[test]
fn every_sample_count_of_the_device_equals_the_reference_and_any_other_is_refused() {
    // The opaque ones are behind, as SwiftShader's depth test mirrors the samples where surfaces cross.
    let behind = soup(1, 6, &[Blend::None])
        .into_iter()
        .zip(3..)
        .map(|(draw, z)| draw.scaled([1.0, 1.0, 0.1]).translated(Vec3::NEG_Z * z as f32));
    let (mut gpu, scene) = (Gpu::new(), in_perspective(behind.chain(soup(2, 20, &[Blend::Alpha])).collect()));
    for samples in [1, 2, 4, 8, 16] {
        let settings = Settings::new(48, 48).with_samples(samples);
        if gpu.device().unwrap().sample_counts.contains(&samples) {
            gpu.assert_matches_reference(&scene, &settings, &EXACT, 0.995);
        } else {
            assert!(
                gpu.render(&scene, &settings)
                    .unwrap_err()
                    .to_string()
                    .contains(&format!("{samples} samples"))
            );
        }
        let half = flat_scene([pane(white(1.0), 0.0).translated([1.125, 0.0, 0.0])]);
        assert_color(
            gpu.frame(&half, &tiny().with_samples(samples), Method::Reference).picture.pixel(4, 4),
            grey(if samples == 1 { 1.0 } else { 0.5 }),
            samples,
        );
    }
}

#[test]
fn no_sliver_shows_beyond_a_clip_plane() {
    // Nearly edge-on and off the pixels' centres, where its plane has risen past the cut.
    let sliver = primitives(Topology::Triangles, &[[0.2, -2.0, -1.0], [0.2, 2.0, -1.0], [0.24, 0.0, -5.0]]);
    let mut gpu = Gpu::new();
    for method in EXACT.into_iter().chain([Method::Reference]) {
        let [whole, cut] = [-8.0, 0.0].map(|z| {
            let scene = flat_scene([sliver
                .clone()
                .with_clip_planes([pellucid::state::Plane::new(Vec3::Z * z, Vec3::Z)])]);
            summed(&gpu.frame(&scene, &tiny().with_samples(4), method).picture)
        });
        assert!(whole > 0.0 && cut == 0.0, "{method}: {whole} and {cut}");
    }
}

#[test]
fn alpha_to_coverage_picks_samples_and_smooths_a_cut_out() {
    let mut gpu = Gpu::new();
    let solid = |alpha| pane(white(alpha), 0.0).with_blend(Blend::None).with_alpha_to_coverage(true);
    let ramp: Vec<_> =
        Mesh::quad().data().positions.iter().map(|corner| Vec4::ONE.with_w(corner.x / 2.0 + 0.5)).collect();
    let mut leaf = solid(1.0).with_alpha_test(AlphaTest::new(CompareOp::GreaterOrEqual, 4.25 / 8.0));
    leaf.mesh = Mesh::new(Mesh::quad().data().clone().with_colors(ramp)).unwrap();
    for method in BOTH {
        for (alpha, covered) in [(0.0, 0.0), (0.3, 0.25), (0.7, 0.75), (1.0, 1.0)] {
            assert_color(
                gpu.frame(&flat_scene([solid(alpha)]), &tiny().with_samples(4), method).picture.pixel(4, 4),
                grey(covered),
                method,
            );
        }
        for (samples, expected) in [(4, [0.0, 0.75, 1.0]), (1, [0.0, 1.0, 1.0])] {
            let picture =
                gpu.frame(&flat_scene([leaf.clone()]), &tiny().with_samples(samples), method).picture;
            assert_eq!([3, 4, 5].map(|x| picture.pixel(x, 4).x), expected, "{method}");
        }
    }
}

#[test]
fn a_smooth_lines_coverage_sums_to_its_area_at_any_angle_and_width() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(48, 48));
    for (step, width) in (0..24).zip([0.3, 1.0, 2.5, 7.0].into_iter().cycle()) {
        let (sine, cosine) = (step as f32 * 15.7).to_radians().sin_cos();
        let line = primitives(
            Topology::Lines,
            &[[0.013 - 0.7 * cosine, -0.7 * sine, 0.0], [0.013 + 0.7 * cosine, 0.7 * sine, 0.0]],
        );
        let (scene, area) = (flat_scene([line.with_width(width).with_smooth(true)]), 1.4 * 24.0 * width);
        for (method, samples) in [(Method::Auto, 1), (Method::Peel, 4), (Method::Reference, 1)] {
            let sum = summed(&gpu.frame(&scene, &settings.clone().with_samples(samples), method).picture);
            assert!((sum / area - 1.0).abs() < 0.02, "{method}, step {step}: {sum} of {area}");
        }
        gpu.assert_matches_reference(&scene, &settings, &[Method::Auto], 1.0);
    }
}

#[test]
fn points_are_squares_or_smooth_discs_of_any_width() {
    let (mut gpu, settings) = (Gpu::new(), Settings::new(32, 32));
    for (method, width) in BOTH.into_iter().flat_map(|method| [3.0, 8.0, 21.0].map(|width| (method, width))) {
        let point = primitives(Topology::Points, &[[0.02, -0.01, 0.0]]).with_width(width);
        let [square, disc] = [false, true].map(|smooth| {
            summed(&gpu.frame(&flat_scene([point.clone().with_smooth(smooth)]), &settings, method).picture)
        });
        assert_eq!(square, width * width, "{method}");
        assert!(
            (disc / (std::f32::consts::FRAC_PI_4 * width * width) - 1.0).abs() < 0.02,
            "{method}, {width}: {disc}"
        );
    }
}

#[test]
fn lines_and_points_are_ordered_and_clipped_as_triangles_are() {
    let mut lines = primitives(
        Topology::Lines,
        &[[-1.5, -1.0, -2.0], [0.3, 0.2, 20.0], [-2.0, 1.0, 1.0], [2.0, -1.0, -1.0]],
    )
    .with_width(5.0)
    .with_opacity(0.6);
    let colors = [RED, GREEN, BLUE, RED].map(Vec4::from);
    lines.mesh = Mesh::new(lines.mesh.data().clone().with_colors(colors)).unwrap();
    let points = primitives(Topology::Points, &[[0.0, 0.1, 0.5], [0.2, 0.0, -0.5], [0.0, 0.0, 9.0]])
        .with_width(9.0)
        .with_opacity(0.6);
    let mut gpu = Gpu::new();
    for smooth in [false, true] {
        let draws = [
            soup(1, 6, &[Blend::Alpha]),
            vec![lines.clone().with_smooth(smooth), points.clone().with_smooth(smooth)],
        ]
        .concat();
        let scene = in_perspective(draws)
            .with_camera(Camera::new([0.0, 0.0, 8.0], Vec3::ZERO).with_depth_range(1.0, 20.0));
        gpu.assert_matches_reference(
            &scene,
            &Settings::new(64, 64),
            &[&EXACT[..], &[Method::KBuffer]].concat(),
            0.998,
        );
    }
}

#[test]
fn a_smooth_polygon_mesh_has_no_seams() {
    let (mut gpu, count) = (Gpu::new(), 13);
    let rim = |at: u32| {
        pellucid::glam::Vec2::from_angle(at as f32 * std::f32::consts::TAU / count as f32).extend(0.0) * 0.9
    };
    let corners: Vec<_> = (0..count)
        .flat_map(|at| [Vec3::new(0.05, 0.03, 0.0), rim(at), rim(at + 1)])
        .map(Into::into)
        .collect();
    let saturate = BlendState::new(BlendFactor::SrcAlphaSaturate, BlendFactor::One);
    let fan = primitives(Topology::Triangles, &corners)
        .with_smooth(true)
        .with_blend(saturate)
        .with_depth(DepthState::OFF)
        .with_stage(Stage::Base);
    let scene = flat_scene([fan]).with_background(Vec4::ZERO).with_target(TargetFormat::Rgba32F);
    let area = count as f32 / 2.0 * (0.9_f32 * 16.0).powi(2) * (std::f32::consts::TAU / count as f32).sin();
    for (method, samples) in [(Method::Auto, 1), (Method::Auto, 4), (Method::Reference, 1)] {
        let picture = gpu.frame(&scene, &Settings::new(32, 32).with_samples(samples), method).picture;
        (0..18 * 18).for_each(|at| assert_color(picture.pixel(7 + at % 18, 7 + at / 18), Vec4::ONE, method));
        assert!((summed(&picture) / area - 1.0).abs() < 1e-3, "{method}");
    }
}
