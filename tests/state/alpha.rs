//! Where alpha comes from, and the tests that drop fragments: alpha test, stipple and chroma key.

use crate::common::Gpu;
use crate::grid::{BLACK, RED, WHITE, fill, grey, texels};
use crate::stencil::passes;
use pellucid::scene::{Animation, ChromaKey, Draw, Material, Mesh, Scene, TextureLayer, Track};
use pellucid::state::{AlphaTest, Blend, CompareOp, DepthState, StencilFace, Stipple};
use pellucid::{Settings, effects};

fn white(alpha: f32) -> Draw {
    fill([1.0, 1.0, 1.0, alpha])
}

#[test]
fn eight_alpha_comparisons() {
    let mut cases = Vec::new();
    for &compare in CompareOp::ALL {
        for (alpha, passes) in [0.25, 0.5, 0.75].into_iter().zip(passes(compare)) {
            let draw = white(alpha).with_alpha_test(AlphaTest::new(compare, 0.5));
            cases.push((vec![draw.clone()], if passes { [1.0, 1.0, 1.0, alpha] } else { BLACK }));
            cases.push((vec![draw.with_blend(Blend::Alpha)], if passes { grey(alpha) } else { BLACK }));
        }
    }
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn a_dropped_fragment_writes_no_depth_or_stencil() {
    let draw = white(0.25).with_depth(DepthState::default()).with_stencil(StencilFace::write(1));
    let scene = Scene::new().with_steps([
        draw.clone().with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5)),
        draw.with_stipple(Stipple::bits([0; 32])),
    ]);
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(1, 1)) {
        assert_eq!((frame.depth.unwrap(), frame.stencil.unwrap()), (vec![1.0], vec![0]), "{method}");
    }
}

#[test]
fn alpha_of_vertices_texels_and_keyframes_multiplies() {
    let mut data = Mesh::quad().data().clone();
    data.colors = data.uv0.iter().map(|uv| [1.0, 1.0, 1.0, uv.x].into()).collect();
    let image = texels(2, &[[255; 4], [255, 255, 255, 102]]);
    let fade = Animation::default().with_opacity(Track::new([(0.0, 1.0), (2.0, 0.0)]).unwrap());
    let mut draw = white(1.0).with_material(Material::unlit([1.0, 1.0, 1.0, 0.8]).with_layer(image));
    draw.mesh = Mesh::new(data).unwrap();
    let scene = Scene::new().with_steps([draw.with_blend(Blend::Alpha).with_animation(fade)]);
    let expected = [0.125, 0.375, 0.625 * 0.4, 0.875 * 0.4].map(|alpha| grey(alpha * 0.8 * 0.75));
    Gpu::new().expect_with(&scene, &Settings::new(4, 1).with_time(0.5), &expected);
}

#[test]
fn a_chroma_key_has_a_tolerance_and_a_soft_edge() {
    let image = texels(5, &[0, 40, 102, 153, 255].map(|red| [red, 255, 0, 255]));
    let mut gpu = Gpu::new();
    for (softness, alphas) in [(0.5, [0.0, 0.0, 0.4, 0.8, 1.0]), (0.0, [0.0, 0.0, 1.0, 1.0, 1.0])] {
        let layer =
            TextureLayer::from(image.clone()).with_chroma_key(ChromaKey::new([0.0, 1.0, 0.0], 0.2, softness));
        let draw = white(1.0).with_material(Material::unlit([0.0, 1.0, 0.0, 1.0]).with_layer(layer));
        let scene = Scene::new().with_steps([draw.with_blend(Blend::Alpha)]);
        gpu.expect(&scene, 5, &alphas.map(|alpha| [0.0, alpha, 0.0, 1.0]));
    }
}

/// `draw` with its stipple by discard, and by stencil.
fn both_ways(draw: Draw) -> [Scene; 2] {
    let mut by_stencil = Scene::new();
    effects::stipple_by_stencil(&mut by_stencil, std::slice::from_ref(&draw)).unwrap();
    assert!(by_stencil.draws().last().unwrap().state.stipple.is_none());
    [Scene::new().with_steps([draw]), by_stencil]
}

#[test]
fn a_stipple_repeats_and_moves_by_object_and_by_frame() {
    let mut random = fastrand::Rng::with_seed(5);
    let rows = [(); 32].map(|()| random.u32(..));
    let stipple = Stipple::bits(rows).with_offset([3, -2]).with_offset_per_frame([-1, 5]);
    let pixel = |at: i32| {
        let (x, y) = ((at % 40 - (3 - 7)).rem_euclid(32), (at / 40 - (-2 + 35)).rem_euclid(32));
        if rows[y as usize] & 0x8000_0000 >> x != 0 { RED } else { BLACK }
    };
    let (mut gpu, expected) = (Gpu::new(), (0..40 * 36).map(pixel).collect::<Vec<_>>());
    for blend in [Blend::None, Blend::Alpha] {
        for scene in both_ways(fill(RED).with_stipple(stipple.clone()).with_blend(blend)) {
            gpu.expect_with(&scene, &Settings::new(40, 36).with_frame(7), &expected);
        }
    }
}

#[test]
fn a_dither_keeps_the_share_alpha_and_makes_it_opaque() {
    let mut gpu = Gpu::new();
    for kept in [0, 1, 300, 512, 1024] {
        let scenes =
            both_ways(white(kept as f32 / 1024.0).with_stipple(Stipple::dither().with_offset([5, 1])));
        let frames: Vec<_> =
            scenes.iter().flat_map(|scene| gpu.both(scene, &Settings::new(32, 32))).collect();
        for (method, frame) in &frames {
            let count =
                |color: [f32; 4]| frame.picture.pixels().filter(|&pixel| pixel == color.into()).count();
            assert_eq!([count(WHITE), count(BLACK)], [kept, 1024 - kept], "{method}");
            assert!(frame.picture == frames[0].1.picture, "{method}");
        }
    }
}
