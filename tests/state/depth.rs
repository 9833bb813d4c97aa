//! The depth test, polygon offset, culling and clip planes.

use crate::common::{Gpu, flat_scene};
use crate::grid::{BLACK, BLUE, GREEN, RED, WHITE, fill, quad, turned};
use crate::stencil::passes;
use pellucid::Settings;
use pellucid::glam::Vec3;
use pellucid::scene::{Draw, Scene};
use pellucid::state::{Blend, CompareOp, CullMode, DepthState, Plane, PolygonOffset};

fn at(depth: f32, color: [f32; 4], compare: CompareOp, write: bool) -> Draw {
    fill(color).with_depth(DepthState::new(compare, write)).translated(Vec3::Z * depth)
}

#[test]
fn eight_comparisons_in_the_base_and_the_translucent_stage() {
    let mut cases = Vec::new();
    for (&compare, blend) in CompareOp::ALL.iter().flat_map(|it| [(it, Blend::None), (it, Blend::Alpha)]) {
        for (depth, passes) in [0.25, 0.5, 0.75].into_iter().zip(passes(compare)) {
            let draws = vec![
                at(0.5, RED, CompareOp::Always, true),
                at(depth, GREEN, compare, true).with_blend(blend),
            ];
            cases.push((draws, if passes { GREEN } else { RED }));
        }
    }
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn only_a_draw_that_writes_depth_hides_later_ones() {
    let case = |write, color| {
        (vec![at(0.25, RED, CompareOp::Less, write), at(0.5, BLUE, CompareOp::Less, true)], color)
    };
    Gpu::new().expect_cases(Scene::new(), [case(true, RED), case(false, BLUE)]);
}

#[test]
fn polygon_offset_adds_units_and_slope() {
    let offset = |draw: Draw, factor, units| {
        draw.with_depth(DepthState::new(CompareOp::Less, true).with_offset(PolygonOffset::new(factor, units)))
    };
    let case = |units, color| {
        (
            vec![
                at(0.5, RED, CompareOp::Less, true),
                offset(fill(GREEN).translated(Vec3::Z * 0.5), 0.0, units),
            ],
            color,
        )
    };
    let mut gpu = Gpu::new();
    gpu.expect_cases(Scene::new(), [case(-4.0, GREEN), case(0.0, RED), case(4.0, RED)]);

    // Depth rises from 0.25 to 0.75 over four pixels.
    let mut ramp = fill(WHITE).translated(Vec3::Z * 0.5);
    ramp.transform.x_axis.z = 0.25;
    for (method, frame) in gpu.both(&Scene::new().with_steps([offset(ramp, -1.5, 0.0)]), &Settings::new(4, 1))
    {
        let saved = frame.depth_picture().unwrap();
        for (x, found) in (0..).zip(frame.depth.unwrap()) {
            assert!(
                (found - (0.25 + 0.125 * (x as f32 + 0.5 - 1.5))).abs() < 1e-5,
                "{method}: {found} at {x}"
            );
            assert_eq!(saved.pixel(x, 0).x, found);
        }
    }
}

#[test]
fn depth_clamp_keeps_what_lies_beyond_the_planes() {
    let case = |depth, clamp, color| {
        (
            vec![fill(WHITE).translated(Vec3::Z * depth).with_depth(DepthState::default().with_clamp(clamp))],
            color,
        )
    };
    let cases =
        [case(1.5, false, BLACK), case(1.5, true, WHITE), case(-0.5, false, BLACK), case(-0.5, true, WHITE)];
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn culling_follows_the_winding_before_a_mirroring_transform() {
    let mut cases = Vec::new();
    for (cull, front, back) in
        [(CullMode::None, WHITE, WHITE), (CullMode::Front, BLACK, WHITE), (CullMode::Back, WHITE, BLACK)]
    {
        for draw in [fill(WHITE), fill(WHITE).scaled([-1.0, 1.0, 1.0]), fill(WHITE).with_blend(Blend::Alpha)]
        {
            cases.extend([
                (vec![draw.clone().with_cull(cull)], front),
                (vec![turned(draw).with_cull(cull)], back),
            ]);
        }
    }
    Gpu::new().expect_cases(Scene::new(), cases);
}

#[test]
fn clip_planes_keep_the_side_of_their_normals() {
    let mut planes = vec![Plane::new([0.0, 0.0, -1.0], Vec3::Z); 6];
    planes.extend([
        Plane::new([-0.5, 0.0, 0.0], [3.0, 0.0, 0.0]),
        Plane::new([0.25, 0.0, 0.0], [-1.0, -1.0, 0.0]),
    ]);
    let mut gpu = Gpu::new();
    for blend in [Blend::None, Blend::Alpha] {
        let scene = flat_scene([quad(WHITE).with_blend(blend).with_clip_planes(planes.clone())]);
        gpu.expect_rows(&scene, &["....", ".w..", ".ww.", ".www"]);
    }
}
