//! Outlines, sections, shadows, decals, blending once and overdraw.

use crate::common::{Gpu, flat_scene};
use crate::grid::{BLUE, GREEN, RED, STEP, WHITE, assert_near, cell, fill, grey, quad};
use pellucid::Settings;
use pellucid::effects::{self, Cut};
use pellucid::glam::{Vec2, Vec3};
use pellucid::render::heat_color;
use pellucid::scene::{Camera, Draw, Light, Material, Mesh, Scene};
use pellucid::state::{Blend, Plane, TargetFormat};

fn solid(mesh: Mesh, color: [f32; 4]) -> Draw {
    Draw::new(mesh, Material::unlit(color))
}

fn cut(point: impl Into<Vec3>, normal: impl Into<Vec3>, color: [f32; 4]) -> Cut {
    Cut::new(Plane::new(point, normal), Material::unlit(color))
}

#[test]
fn an_outline_has_its_width_all_round_and_leaves_the_inside_alone() {
    let squares = [-0.125, 0.125].map(|x| quad(BLUE).scaled([0.25; 3]).translated([x, 0.0, x]));
    // Something nearer hides the squares' top halves, but not their outline.
    let scene =
        flat_scene(effects::outline(&squares, Vec3::X, 5.0))
            .with_steps([cell(quad(GREEN), 0, [1, 2]).translated(Vec3::Z)]);
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(32, 32)) {
        for (x, y) in (0..32 * 32).map(|at| (at % 32, at / 32)) {
            let away =
                ((Vec2::new(x as f32, y as f32) - 15.5).abs() - Vec2::new(6.0, 4.0)).max(Vec2::ZERO).length();
            let expected = match away {
                4.6..5.4 => continue,
                0.1..4.6 => RED,
                _ if y < 16 => GREEN,
                0.0 => BLUE,
                _ => grey(0.0),
            };
            assert_near(frame.picture.pixel(x, y), expected, 0.0, format_args!("{method} at {x}, {y}"));
        }
    }
}

#[test]
fn a_cube_cut_by_two_planes_has_each_cap_in_its_own_colour() {
    let cuts = [cut(Vec3::Z * 0.25, [-1.0, 0.0, -1.0], RED), cut(Vec3::Z * 0.25, [1.0, 0.0, -1.0], GREEN)];
    let mut gpu = Gpu::new();
    for cuts in [cuts.to_vec(), cuts.iter().rev().cloned().collect()] {
        let mut scene = flat_scene([solid(Mesh::cube(), WHITE).scaled([0.5; 3])]);
        effects::section(&mut scene, &cuts).unwrap();
        gpu.expect_rows(
            &scene,
            &[["........"; 2], ["..ggrr.."; 2], ["..ggrr.."; 2], ["........"; 2]].concat(),
        );
    }
}

#[test]
fn a_section_caps_overlapping_hollow_and_leaky_solids_but_no_sheet() {
    let reshaped = |change: fn(&mut Vec<u32>)| {
        let mut data = Mesh::cube().data().clone();
        change(&mut data.indices);
        Mesh::new(data).unwrap()
    };
    let without_back = reshaped(|indices| drop(indices.drain(6..12)));
    let one_flipped = reshaped(|indices| indices.swap(6, 7));
    let inside_out = reshaped(|indices| indices.reverse());
    let column = |mesh, index| cell(solid(mesh, WHITE), index, [8, 1]);
    let mut scene = flat_scene([
        column(Mesh::cube(), 0),
        column(Mesh::cube(), 0).scaled([1.0, 1.0, 0.5]),
        column(Mesh::cube(), 1).scaled([1.0, 1.0, 2.0]),
        column(inside_out, 1).with_material(Material::unlit(BLUE)),
        column(without_back, 2),
        column(one_flipped, 3),
        column(Mesh::cube(), 4).scaled([1.0, 1.0, -1.0]),
        column(Mesh::quad(), 5).translated(Vec3::NEG_Z),
        column(Mesh::cube(), 6).translated(Vec3::Z * 2.0),
        column(Mesh::cube(), 7).with_blend(Blend::Alpha),
    ]);
    effects::section(&mut scene, &[cut(Vec3::ZERO, Vec3::NEG_Z, RED)]).unwrap();
    Gpu::new().expect_rows(&scene, &["rbrrrw.r"; 8]);
}

#[test]
fn shadows_fall_from_solids_and_sheets_under_the_sun_and_a_bulb() {
    let mut gpu = Gpu::new();
    let (sun, bulb) =
        (Light::directional([-1.0, 0.0, 1.0], Vec3::ONE), Light::point([-1.25, 0.0, 1.0], Vec3::ONE));
    let sheet = |flip: f32| quad(GREEN).scaled([0.25, 0.25 * flip, flip]).translated([-0.75, 0.0, 0.5]);
    let block = solid(Mesh::cube(), GREEN).scaled([0.25, 0.25, 0.125]).translated([-0.75, 0.0, 0.625]);
    for (casters, light, inner, outer) in [
        (vec![sheet(1.0)], sun, "gg..wwwb", "wwwwwwwb"),
        (vec![sheet(-1.0), sheet(1.0)], sun, "gg..wwwb", "wwwwwwwb"),
        (vec![block.clone()], sun, "gg...wwb", "wwwwwwwb"),
        (vec![block.scaled([1.0, -1.0, 1.0])], sun, "gg...wwb", "wwwwwwwb"),
        (vec![sheet(1.0)], bulb, "gg...wwb", "w....wwb"),
    ] {
        let mut scene = flat_scene([quad(WHITE).translated(Vec3::X * -0.25)])
            .with_background(BLUE)
            .with_steps(casters.clone());
        effects::shadow_volumes(&mut scene, &casters, &light, Vec3::ZERO).unwrap();
        let lit = "wwwwwwwb";
        gpu.expect_rows(&scene, &[lit, lit, outer, inner, inner, outer, lit, lit]);
    }
}

#[test]
fn shadows_hold_with_the_eye_inside_one_and_spare_the_background() {
    let roof = [quad(GREEN).scaled([1.0, 2.0, 1.0]).translated([-1.0, 0.0, 12.0])];
    let mut scene = flat_scene([cell(quad(WHITE), 1, [1, 2])]).with_background(BLUE);
    scene.camera =
        Some(Camera::new([-0.01, 0.0, 1.0], [-0.01, 0.0, 0.0]).with_fov(90.0).with_depth_range(0.1, 2.0));
    effects::shadow_volumes(&mut scene, &roof, &Light::directional(Vec3::Z, Vec3::ONE), [0.25, 0.5, 0.75])
        .unwrap();
    Gpu::new().expect(&scene, 2, &[BLUE, BLUE, [0.25, 0.5, 0.75, 1.0], WHITE]);
}

#[test]
fn decals_stay_on_their_surface_and_under_what_is_nearer() {
    let tilted = |draw: Draw, width: f32, x: f32| {
        draw.scaled([width, 1.0, 1.0]).translated(Vec3::X * x).rotated([0.0, 60.0, 0.0])
    };
    let marks = [tilted(quad(RED), 1.0, 1.0), tilted(quad(BLUE).with_blend(Blend::Alpha), 0.25, 0.25)];
    let scene = flat_scene([cell(quad(GREEN), 5, [8, 1]).translated(Vec3::Z * 3.0)])
        .with_steps(effects::decals(&[tilted(quad(WHITE), 1.5, 0.0)], &marks))
        .with_steps([cell(quad(GREEN), 2, [8, 1]).translated(Vec3::Z * 3.0)]);
    Gpu::new().expect_rows(&scene, &[".wgwbgr."; 8]);
}

#[test]
fn blending_once_touches_each_pixel_once_in_each_use() {
    let strokes = [0, 1].map(|at| {
        fill([1.0, 1.0, 1.0, 0.5])
            .with_blend(Blend::Alpha)
            .scaled([0.5, 1.0, 1.0])
            .translated(Vec3::X * (at as f32 / 2.0 - 0.5))
    });
    let (mut gpu, once) = (Gpu::new(), Scene::new().with_steps(effects::blend_once(&strokes)));
    gpu.expect(&once, 4, &[0.5, 0.5, 0.5, 0.0].map(grey));
    gpu.expect(&once.with_steps(effects::blend_once(&strokes)), 4, &[0.75, 0.75, 0.75, 0.0].map(grey));
}

#[test]
fn overdraw_counts_hidden_and_translucent_fragments() {
    let stack = |column: usize| {
        (0..column).map(move |layer| {
            let blend = if layer % 2 == 0 { Blend::None } else { Blend::Alpha };
            cell(quad(WHITE).with_blend(blend), column, [6, 1]).translated(Vec3::NEG_Z * layer as f32)
        })
    };
    let mut gpu = Gpu::new();
    for target in [TargetFormat::Rgba8, TargetFormat::Rgba16F] {
        let mut scene = flat_scene((0..6).flat_map(stack)).with_target(target);
        effects::overdraw(&mut scene, 4);
        for (method, frame) in gpu.both(&scene, &Settings::new(6, 6)) {
            assert_eq!(frame.stencil.unwrap()[..6], [0, 1, 2, 3, 4, 5], "{method}");
            for (count, saved) in (0..6_u8).zip(frame.picture.to_rgba8()) {
                let saved = saved.map(|byte| f32::from(byte) / 255.0).into();
                assert_near(saved, heat_color(f32::from(count) / 4.0), STEP, method);
            }
        }
    }
}
