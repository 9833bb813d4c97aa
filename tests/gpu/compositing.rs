//! Pixels whose value follows from `C' = S + T·C`.

use super::*;
use pellucid::scene::{ColorSpace, Texture, TextureImage};

/// Asserts every pixel, under the exact methods and under `more`.
#[track_caller]
fn assert_everywhere(gpu: &mut Gpu, scene: &Scene, more: &[Method], expected: impl Into<Vec4> + Copy) {
    for &method in EXACT.iter().chain(more).chain(&[Method::Reference]) {
        for samples in [1, 4] {
            let frame = gpu.frame(scene, &tiny().with_samples(samples), method);
            frame
                .picture
                .pixels()
                .for_each(|pixel| assert_color(pixel, expected, format!("{method}, {samples} samples")));
            assert_eq!(frame.report.exact, method.is_exact(), "{method}");
        }
    }
}

/// Those that are right for a few panes that do not cross.
const ORDERING: &[Method] = &[Method::Sorted, Method::SortedTriangles, Method::Bsp, Method::KBuffer];
/// Those that are right for layers of one colour.
const AVERAGING: &[Method] = &[Method::Weighted, Method::Moments, Method::Stochastic];

#[test]
fn crossed_panes_show_the_nearer_on_top_in_either_order() {
    let mut gpu = Gpu::new();
    let turned = |color, degrees| pane(color, 0.0).scaled([2.0; 3]).rotated([0.0, degrees, 0.0]);
    for draws in [[turned(RED, 30.0), turned(BLUE, -30.0)], [turned(BLUE, -30.0), turned(RED, 30.0)]] {
        for method in EXACT.into_iter().chain([Method::Bsp, Method::KBuffer, Method::Reference]) {
            let picture = gpu.frame(&flat_scene(draws.clone()), &tiny(), method).picture;
            for x in 0..8 {
                assert_color(
                    picture.pixel(x, 3),
                    if x < 4 { [0.5, 0.0, 0.25, 1.0] } else { [0.25, 0.0, 0.5, 1.0] },
                    method,
                );
            }
        }
    }
}

#[test]
fn layers_apply_from_far_to_near() {
    let mut gpu = Gpu::new();
    assert_everywhere(
        &mut gpu,
        &stack(&[RED, GREEN, BLUE]).with_background(Vec4::ONE),
        ORDERING,
        [0.625, 0.375, 0.25, 1.0],
    );
    let dense = stack(&[RED, GREEN, BLUE].map(|[r, g, b, _]| [r, g, b, 0.99]));
    assert_everywhere(&mut gpu, &dense, ORDERING, [0.99, 0.0099, 0.0001, 1.0]);
    for method in EXACT {
        let blue = gpu.frame(&dense, &tiny(), method).picture.pixel(4, 4).z;
        assert!((blue - 0.000_099).abs() < 2e-6, "{method}: {blue}");
    }
    assert_everywhere(
        &mut gpu,
        &stack(&[white(0.25); 9]),
        &[ORDERING, AVERAGING].concat(),
        grey(1.0 - 0.75_f32.powi(9)),
    );
}

#[test]
fn at_equal_depth_all_count_and_the_later_lies_on_top() {
    let mut gpu = Gpu::new();
    let more = [ORDERING, &[Method::Unsorted]].concat();
    assert_everywhere(&mut gpu, &flat_scene([pane(RED, 0.0), pane(BLUE, 0.0)]), &more, [0.25, 0.0, 0.5, 1.0]);

    // In one mesh, tilted, and between two other layers, so that both ends of a dual peel meet ties.
    let corners = [[-1.0, -1.0, -0.3], [3.0, -1.0, 0.7], [-1.0, 3.0, 0.2]];
    let colors: Vec<Vec4> =
        (0..40).map(|at| Vec4::from([RED, GREEN, BLUE][at % 3]).with_w(0.1 + 0.01 * at as f32)).collect();
    let mesh = MeshData::new(corners.repeat(40), (0..120).collect::<Vec<_>>())
        .with_colors(colors.iter().flat_map(|&color| [color; 3]).collect::<Vec<_>>());
    let sheets = Draw::new(Mesh::new(mesh).unwrap(), Material::unlit(Vec4::ONE)).with_blend(Blend::Alpha);
    let over = |behind: Vec4, color: &Vec4| behind.lerp(color.with_w(1.0), color.w);
    let scene = flat_scene([sheets.clone().translated([0.0, 0.0, -3.0]), sheets.with_opacity(0.1)]);
    let near: Vec<_> = colors.iter().map(|color| color.with_w(color.w * 0.1)).collect();
    assert_everywhere(&mut gpu, &scene, &[], colors.iter().chain(&near).fold(Vec4::W, over));
}

#[test]
fn an_opaque_surface_hides_what_is_behind_it_however_many_clear_layers_are_in_front() {
    let mut scene = flat_scene([
        pane(BLUE, -2.0),
        pane([0.0, 1.0, 0.0, 1.0], -1.0).with_blend(Blend::None),
        pane(RED, 0.0),
    ]);
    scene.extend((0..100).map(|at| pane(white(0.0), 1.0 + 0.05 * at as f32)));
    assert_everywhere(
        &mut Gpu::new(),
        &scene,
        &[ORDERING, AVERAGING, &[Method::Unsorted]].concat(),
        [0.5, 0.5, 0.0, 1.0],
    );
}

#[test]
fn every_blend_mode_mixes_in_one_pixel() {
    let mut gpu = Gpu::new();
    let light = [
        pane([0.5, 0.0, 0.0, 0.5], 3.0).with_blend(Blend::Premultiplied),
        pane([0.0, 0.4, 0.0, 1.0], 2.0).with_blend(Blend::Additive),
        pane(BLUE, 1.0),
    ];
    assert_everywhere(&mut gpu, &flat_scene(light.clone()), ORDERING, [0.5, 0.2, 0.25, 1.0]);

    let glass = Material::unlit([0.4, 0.8, 1.0, 1.0]).with_transmission(0.75);
    let tints = [
        pane([1.0, 0.5, 0.25, 1.0], 2.5).with_blend(Blend::Multiply),
        pane(RED, 0.0).with_material(glass).with_blend(Blend::Glass),
    ];
    let behind_glass = Vec3::new(0.4, 0.8, 1.0) * (0.25 + 0.75 * 0.5);
    let behind_filter = Vec3::new(0.0, 0.4, 0.5) + 0.5 * behind_glass;
    let expected = Vec3::new(0.5, 0.0, 0.0) + 0.5 * Vec3::new(1.0, 0.5, 0.25) * behind_filter;
    assert_everywhere(
        &mut gpu,
        &flat_scene(light.into_iter().chain(tints)).with_background(grey(0.5)),
        ORDERING,
        expected.extend(1.0),
    );
}

#[test]
fn a_steep_pane_counts_once_in_each_depth_format() {
    let steep = flat_scene([pane(white(0.5), 0.0).scaled([8.5, 1.0, 1.0]).rotated([0.0, 83.0, 0.0])]);
    for disabled in [&[][..], &[Capability::D24S8]] {
        assert_everywhere(&mut Gpu::without(disabled), &steep, &[ORDERING, AVERAGING].concat(), grey(0.5));
    }
}

#[test]
fn one_pane_equals_its_alpha_at_any_distance() {
    let mut gpu = Gpu::new();
    let camera = Camera::new(Vec3::ZERO, Vec3::NEG_Z).with_depth_range(0.1, 1000.0);
    for method in [&EXACT, ORDERING, AVERAGING].concat() {
        for (alpha, distance) in [0.01, 0.5, 0.99, 1.0]
            .into_iter()
            .flat_map(|alpha| [0.11, 1.0, 40.0, 990.0].map(|distance| (alpha, distance)))
        {
            let scene =
                Scene::new().with_camera(camera).with_steps([pane(white(alpha), -1.0).scaled([distance; 3])]);
            for moments in [4, 6] {
                assert_color(
                    gpu.frame(&scene, &tiny().with_moments(moments), method).picture.pixel(4, 4),
                    grey(alpha),
                    format!("{method} at {distance}"),
                );
            }
        }
    }
}

#[test]
fn a_textures_alpha_multiplies_the_materials() {
    let image = TextureImage::new(2, 1, vec![[255, 255, 255, 128]; 2], ColorSpace::Srgb).unwrap();
    let textured = pane(RED, 0.0).with_material(Material::unlit(white(0.5)).with_layer(Texture::new(image)));
    assert_everywhere(
        &mut Gpu::new(),
        &flat_scene([textured]),
        &[ORDERING, AVERAGING].concat(),
        grey(0.5 * 128.0 / 255.0),
    );
}

#[test]
fn png_bytes_are_srgb_with_straight_alpha() {
    let mut gpu = Gpu::new();
    for method in EXACT.into_iter().chain([Method::Sorted, Method::Weighted, Method::Reference]) {
        let mut bytes = |scene: Scene| gpu.frame(&scene, &tiny(), method).picture.to_rgba8()[0];
        assert_eq!(bytes(stack(&[white(0.501)])), [188, 188, 188, 255], "{method}");
        assert_eq!(
            bytes(stack(&[[1.0, 0.0, 0.0, 0.501]]).with_background(Vec4::ZERO)),
            [255, 0, 0, 128],
            "{method}"
        );
        assert_eq!(
            bytes(stack(&[white(0.501)]).with_target(TargetFormat::Rgb8)),
            [128, 128, 128, 255],
            "{method}"
        );
    }
    for method in EXACT {
        assert_eq!(
            gpu.frame(&stack(&[white(0.5)]), &tiny(), method).picture.to_rgba8()[0],
            [188, 188, 188, 255],
            "{method}"
        );
        let [clear, on_white] = [Vec4::ZERO, Vec4::ONE].map(|color| {
            gpu.frame(&stack(&[RED, BLUE]).with_background(color), &tiny(), method).picture.pixel(0, 0)
        });
        assert_color(clear + (1.0 - clear.w), on_white, method);
    }
}

#[test]
fn no_triangle_edge_shows_in_a_finely_tessellated_sheet() {
    let (mut random, side) = (fastrand::Rng::with_seed(3), 23);
    let point = |at: u32| {
        Vec3::new((at % side) as f32 + random.f32() * 0.4, (at / side) as f32 + random.f32() * 0.4, 10.8)
            / 9.0
            - 1.2
    };
    let cells = (0..side * (side - 1)).filter(|at| at % side != side - 1);
    let indices: Vec<_> =
        cells.flat_map(|at| [at, at + 1, at + side, at + 1, at + side + 1, at + side]).collect();
    let sheet = Draw::new(
        Mesh::new(MeshData::new((0..side * side).map(point), indices)).unwrap(),
        Material::unlit(white(0.5)),
    );
    let scene = flat_scene([sheet.with_blend(Blend::Alpha).rotated([0.0, 20.0, 0.0])]);
    assert_everywhere(
        &mut Gpu::new(),
        &scene,
        &[ORDERING, AVERAGING, &[Method::Unsorted]].concat(),
        grey(0.5),
    );
    assert_everywhere(&mut Gpu::without(&[Capability::PostDepthCoverage]), &scene, &[], grey(0.5));
}

#[test]
fn six_hundred_faint_layers_lose_nothing() {
    let colors: Vec<_> =
        (0..600).map(|at| [at as f32 / 600.0, 1.0, 1.0 - at as f32 / 600.0, 0.003]).collect();
    let expected =
        colors.iter().rev().fold(Vec4::W, |behind, &color| behind.lerp(Vec4::from(color).with_w(1.0), 0.003));
    let mut gpu = Gpu::new();
    for method in EXACT.into_iter().chain([Method::Reference]) {
        assert_color(
            gpu.frame(&stack(&colors), &Settings::new(2, 2), method).picture.pixel(1, 1),
            expected,
            method,
        );
    }
}

#[test]
fn sorted_draws_back_faces_first() {
    let colors: Vec<_> = Mesh::cube()
        .data()
        .positions
        .iter()
        .map(|corner| Vec4::from(if corner.z > 0.0 { RED } else { BLUE }))
        .collect();
    let cube = Draw::new(
        Mesh::new(Mesh::cube().data().clone().with_colors(colors)).unwrap(),
        Material::unlit(Vec4::ONE),
    )
    .with_blend(Blend::Alpha);
    let mut gpu = Gpu::new();
    for (transform, expected) in
        [([1.0; 3], [0.5, 0.0, 0.25, 1.0]), ([1.0, 1.0, -1.0], [0.25, 0.0, 0.5, 1.0])]
    {
        assert_everywhere(&mut gpu, &flat_scene([cube.clone().scaled(transform)]), ORDERING, expected);
    }
}
