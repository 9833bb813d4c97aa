//! Work that is left out or merged for speed changes no picture.

use super::*;
use pellucid::glam::Mat4;
use pellucid::scene::{Clear, ColorSpace, Combine, Stage, Texture, TextureImage, TextureLayer};
use pellucid::state::{AlphaTest, CompareOp, DepthState};

fn multisampled() -> Settings {
    tiny().with_samples(4)
}

fn random_color(random: &mut fastrand::Rng, alpha: f32) -> [f32; 4] {
    [random.f32(), random.f32(), random.f32(), alpha]
}

/// Panes that all cross in the middle of column 4, so that its samples see them in opposite orders.
fn fan(count: usize, blends: &[Blend]) -> Scene {
    let mut random = fastrand::Rng::with_seed(3);
    let mut blades: Vec<_> = (0..count)
        .map(|at| {
            // Sheared, not turned: corners that are clipped or snapped would blur the order of near blades.
            let slope = 3.0 * at as f32 / count as f32 - 1.5;
            let (x_axis, w_axis) = ([1.0, 0.0, slope, 0.0].into(), [0.0, 0.0, -0.125 * slope, 1.0].into());
            pane(random_color(&mut random, (3.0 / count as f32).min(0.6)), 0.0)
                .with_blend(blends[at % blends.len()])
                .transformed(Mat4 { x_axis, w_axis, ..Mat4::IDENTITY })
        })
        .collect();
    random.shuffle(&mut blades);
    // Premultiplied blades add up to values at which a half's step is more than the tolerance.
    flat_scene(blades).with_background(grey(0.5)).with_target(TargetFormat::Rgba32F)
}

fn coplanar(count: usize) -> Scene {
    let mut random = fastrand::Rng::with_seed(4);
    flat_scene((0..count).map(|_| pane(random_color(&mut random, 0.1), 0.0)))
}

#[test]
fn samples_that_share_a_list_each_get_their_own_order() {
    let mut gpu = Gpu::new();
    // Around the sorting window's size, a long list, and one that a fragment shader gives up.
    for count in [2, 3, 11, 12, 13, 40, 200, 600] {
        for scene in [fan(count, &[Blend::Alpha]), fan(count, &EVERY_BLEND), coplanar(count)] {
            gpu.assert_matches_reference(&scene, &multisampled(), &[Method::ABuffer], 1.0);
        }
    }
}

#[test]
fn a_frame_in_flight_that_could_not_be_sorted_by_pixel_is_drawn_again() {
    let (mut gpu, settings) = (Gpu::new(), multisampled().with_method(Method::ABuffer));
    for scene in [fan(3, &[Blend::Alpha]), coplanar(20), fan(600, &[Blend::Alpha]), coplanar(20)] {
        let expected = gpu.frame(&scene, &settings, Method::Reference).picture;
        gpu.submit(&scene, &settings).unwrap();
        let frame = gpu.receive().unwrap().unwrap();
        assert!(frame.report.exact);
        assert_eq!(matching_share(&frame.picture, &expected), 1.0);
    }
}

#[test]
fn what_lies_around_and_over_the_translucent_surfaces_is_resolved_too() {
    let solid = |color: [f32; 4]| pane(color, 0.0).with_blend(Blend::None).rotated([0.0, 0.0, 20.0]);
    let wall = solid(white(1.0)).scaled([0.8; 3]).translated([0.0, 0.0, -2.0]);
    let small = |color, z| pane(color, z).scaled([0.2, 0.3, 1.0]).translated([0.3, -0.2, 0.0]);
    let label = solid([0.0, 1.0, 0.0, 1.0]).scaled([0.1; 3]).translated([0.3, -0.2, 3.0]);
    let draws = vec![wall, small(RED, 1.0), small(BLUE, 0.0).rotated([0.0, 0.0, 30.0])];
    let mut gpu = Gpu::new();
    for draws in [draws.clone(), [draws, vec![label.with_stage(Stage::Overlay)]].concat()] {
        let settings = Settings::new(32, 32).with_samples(4);
        // What a frame fails to write would still hold this.
        gpu.frame(&flat_scene([]).with_background([1.0, 0.0, 1.0, 1.0]), &settings, Method::Auto);
        gpu.assert_matches_reference(&flat_scene(draws), &settings, &EXACT, 0.995);
    }
}

#[test]
fn layers_behind_a_solid_one_count_only_where_it_does_not_cover() {
    let mut random = fastrand::Rng::with_seed(6);
    let layers = (0..40).map(|at| pane(random_color(&mut random, 0.1), 4.0 - 0.2 * at as f32));
    // It covers two samples of column 4.
    let lid = pane(white(1.0), 3.1).translated([1.125, 0.0, 0.0]);
    let (mut gpu, scene) = (Gpu::new(), flat_scene(layers.chain([lid])));
    gpu.assert_matches_reference(&scene, &multisampled(), &[Method::ABuffer], 1.0);
    let moved = flat_scene(
        scene
            .steps
            .iter()
            .filter_map(|step| step.as_draw())
            .map(|draw| draw.clone().translated([0.06, 0.0, 0.0])),
    );
    gpu.assert_matches_reference(&moved, &tiny(), &[Method::ABuffer], 1.0);
}

#[test]
fn a_depth_test_still_fails_in_a_scene_without_opaque_surfaces() {
    let tested = |compare, z| pane(RED, z).with_depth(DepthState::new(compare, false));
    // Exactly on the far plane.
    let camera = Camera::new([0.0, 0.0, 9.0], Vec3::ZERO).with_ortho_height(2.0).with_depth_range(1.0, 17.0);
    let cleared = Scene::new().with_steps([Clear::new().with_depth(0.25)]);
    let mut gpu = Gpu::new();
    for (scene, red) in [
        (Scene::new().with_steps([tested(CompareOp::Less, 0.0)]), 0.5),
        (Scene::new().with_steps([tested(CompareOp::Less, -8.0)]), 0.0),
        (Scene::new().with_steps([tested(CompareOp::Greater, 0.0)]), 0.0),
        (cleared.with_steps([tested(CompareOp::Less, 0.0)]), 0.0),
    ] {
        for method in EXACT.into_iter().chain([Method::Unsorted, Method::Reference]) {
            let frame = gpu.frame(&scene.clone().with_camera(camera), &tiny(), method);
            assert_color(frame.picture.pixel(4, 4), [red, 0.0, 0.0, 1.0], method);
        }
    }
}

#[test]
fn opacity_applies_after_texturing_and_the_alpha_test() {
    let image = TextureImage::new(1, 1, vec![[255, 128, 0, 204]], ColorSpace::Linear).unwrap();
    let plain = || Material::unlit([0.2, 0.4, 0.6, 0.8]);
    let layered = |&combine| plain().with_layer(TextureLayer::new(Texture::new(image.clone()), combine));
    let of = |material| pane(RED, 0.0).with_material(material);
    let others =
        [of(plain().with_opaque(true)), of(plain()).with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5))];
    let blended = EVERY_BLEND.map(|blend| of(plain()).with_blend(blend));
    let mut gpu = Gpu::new();
    for draw in Combine::ALL.iter().map(layered).map(of).chain(others).chain(blended) {
        let scene = flat_scene([draw.with_opacity(0.3)]).with_background(grey(0.5));
        gpu.assert_matches_reference(&scene, &tiny(), &[Method::Unsorted], 1.0);
    }
}

#[test]
fn every_method_draws_the_same_picture_without_the_workarounds_for_speed() {
    let lit = Draw::new(Mesh::cube(), Material::lit(GREEN)).with_blend(Blend::Alpha).with_opacity(0.7);
    let scene = in_perspective([soup(4, 20, &EVERY_BLEND), vec![lit.rotated([20.0, 30.0, 0.0])]].concat());
    let mut gpus: Vec<_> = Gpu::both_ways(&[]).collect();
    let sample_counts = gpus[0].device().unwrap().sample_counts.clone();
    for (method, &samples) in gpu_methods()
        .into_iter()
        .flat_map(|method| sample_counts.iter().map(move |samples| (method, samples)))
    {
        // Large enough for peeling to shrink its region.
        let settings = Settings::new(64, 64).with_samples(samples);
        let [with, without] = [0, 1].map(|way| gpus[way].frame(&scene, &settings, method));
        assert_eq!(matching_share(&with.picture, &without.picture), 1.0, "{method}, {samples} samples");
        assert_eq!(with.report.exact, without.report.exact, "{method}");
    }
}

fn sheets(count: usize, alpha: f32) -> Vec<Draw> {
    let mut random = fastrand::Rng::with_seed(8);
    (0..count).map(|_| pane(random_color(&mut random, alpha), 8.0 * random.f32() - 4.0)).collect()
}

#[test]
fn only_a_long_list_that_stays_clear_takes_the_slow_sort() {
    let mut gpu = Gpu::new();
    for (count, alpha, is_slow) in [(400, 0.003, false), (4000, 0.3, false), (4000, 0.001, true)] {
        let scene = flat_scene(sheets(count, alpha));
        gpu.assert_matches_reference(&scene, &tiny(), &[Method::ABuffer], 1.0);
        let profile = gpu.frame(&scene, &tiny().with_profile(true), Method::ABuffer).report.profile.unwrap();
        assert_eq!(profile.passes.unwrap().iter().any(|pass| pass.name == "sort deep lists"), is_slow);
    }
}

#[test]
fn samples_that_take_the_slow_sort_lie_beside_those_that_do_not() {
    // Together they hide what is behind two samples of column 4, and all to the right of it.
    let lids = (0..20).map(|at| pane(white(0.6), 5.0 + 0.1 * at as f32).translated([1.14, 0.0, 0.0]));
    let filter = pane(GREEN, 8.0).with_blend(Blend::Multiply);
    let scene = flat_scene(sheets(1500, 0.002).into_iter().chain(lids).chain([filter]));
    for mut gpu in [Gpu::new(), Gpu::without(&[Capability::PostDepthCoverage])] {
        for settings in [tiny(), multisampled()] {
            gpu.assert_matches_reference(&scene, &settings, &[Method::ABuffer], 1.0);
        }
    }
}

#[test]
fn a_large_mesh_that_is_mostly_out_of_view_loses_no_triangle_that_shows() {
    let knot = Workload::Knot.scene(1, 0.05).draws().next().unwrap().clone().rotated([20.0, 0.0, 0.0]);
    let (mut gpu, settings) = (Gpu::new(), Settings::new(96, 96));
    // From outside, and from the middle, where half of it is behind the eye.
    for eye in [[3.0, 1.0, 4.0], [0.0; 3]] {
        let camera = Camera::new(eye, [3.0, 0.0, 0.0]).with_depth_range(0.1, 20.0);
        for draw in [knot.clone(), knot.clone().with_blend(Blend::None)] {
            let scene = Scene::new().with_camera(camera).with_steps([draw]);
            gpu.assert_matches_reference(&scene, &settings, &[Method::ABuffer, Method::DualPeel], 0.998);
        }
    }
}

#[test]
fn slabs_of_depth_keep_the_order_of_crossing_and_of_coplanar_layers() {
    let mut gpu = Gpu::new();
    // More at one depth than the sorting window holds, between layers in other slabs.
    let ties = |count| coplanar(count).draws().cloned().chain(sheets(60, 0.02)).collect::<Vec<_>>();
    for scene in [fan(150, &EVERY_BLEND), flat_scene(ties(30)), flat_scene(ties(300))] {
        // At this size no pixel's centre is where the blades cross.
        gpu.assert_matches_reference(&scene, &Settings::new(6, 6), &[Method::ABuffer], 1.0);
    }
}
