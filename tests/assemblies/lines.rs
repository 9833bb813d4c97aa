//! The joints of wide lines.

use crate::common::{Gpu, flat_scene};
use crate::{exact_pictures, settings, shaded_pictures};
use pellucid::glam::{Vec2, vec2};
use pellucid::scene::{Draw, Material, Mesh, MeshData, Topology};
use pellucid::state::Blend;

const WIDTH: f32 = 8.0;
/// Pixels for each unit, in a picture of 96x96.
const SCALE: f32 = 48.0;

/// Half opaque. Its segments share no vertices.
fn polyline(points: &[Vec2]) -> Draw {
    let ends: Vec<_> = points.windows(2).flatten().map(|point| point.extend(0.0)).collect();
    let indices: Vec<u32> = (0..ends.len() as u32).collect();
    let mesh = Mesh::new(MeshData::new(ends, indices).with_topology(Topology::Lines)).unwrap();
    Draw::new(mesh, Material::unlit([1.0, 1.0, 1.0, 0.5])).with_blend(Blend::Alpha).with_width(WIDTH)
}

fn polygon(corners: u32) -> Vec<Vec2> {
    (0..=corners)
        .map(|at| {
            Vec2::from_angle(0.3 + std::f32::consts::TAU * (at % corners) as f32 / corners as f32) * 0.7
        })
        .collect()
}

/// A mitre adds on the outside what the overlap lacks on the inside, so the area is the width times the length.
#[test]
fn a_wide_line_is_joined_and_blends_once() {
    let zigzag = vec![vec2(-0.8, -0.3), vec2(-0.4, 0.35), vec2(0.0, -0.3), vec2(0.45, 0.3), vec2(0.8, 0.2)];
    let settings = settings().with_size([96, 96]);
    let mut gpu = Gpu::new();
    for points in [zigzag, polygon(3), polygon(60)] {
        let area = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>() * SCALE * WIDTH;
        let line = polyline(&points);
        let plain = exact_pictures(&mut gpu, &flat_scene([line.clone()]), &settings);
        let smooth = shaded_pictures(&mut gpu, &flat_scene([line.with_smooth(true)]), &settings);
        for (label, picture) in plain.iter().chain(&smooth) {
            assert!(picture.pixels().all(|pixel| pixel.x < 0.501), "{label}");
            let found = picture.pixels().map(|pixel| 2.0 * pixel.x).sum::<f32>();
            assert!((found / area - 1.0).abs() < 0.01, "{label}: {found} for {area}");
        }
    }
}

#[test]
fn a_sharp_joint_is_bevelled() {
    let scene = flat_scene([polyline(&[vec2(-0.9, -0.15), vec2(0.5, 0.0), vec2(-0.9, 0.15)])]);
    for (label, picture) in shaded_pictures(&mut Gpu::new(), &scene, &settings().with_size([96, 96])) {
        assert!(picture.pixels().all(|pixel| pixel.x < 0.501), "{label}");
        assert_eq!([70, 74].map(|x| picture.pixel(x, 48).x), [0.5, 0.0], "{label}");
    }
}
