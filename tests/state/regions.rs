//! Masks, portals and mirrors.

use crate::common::{Gpu, flat_scene};
use crate::grid::{BLACK, BLUE, GREEN, RED, STEP, WHITE, assert_near, cell, fill, grey, quad, turned};
use pellucid::glam::Vec3;
use pellucid::scene::{
    Animation, Camera, Clear, Draw, Light, Lighting, Material, Mesh, Motion, Scene, Stage, Track,
};
use pellucid::state::{Blend, CompareOp, CullMode, Plane, StencilFace};
use pellucid::{Settings, effects};

/// Columns `from..to` of an 8 by 8 view of a flat scene, at `z`.
fn columns(draw: Draw, from: u8, to: u8, z: f32) -> Draw {
    let (from, to) = (f32::from(from) / 4.0 - 1.0, f32::from(to) / 4.0 - 1.0);
    draw.scaled([(to - from) / 2.0, 1.0, 1.0]).translated([from.midpoint(to), 0.0, z])
}

fn glass(color: [f32; 4]) -> Draw {
    quad(color).with_blend(Blend::Alpha)
}

#[test]
fn a_mask_confines_every_stage_inside_or_outside() {
    let mut gpu = Gpu::new();
    for content in [quad(RED), glass(RED), quad(RED).with_stage(Stage::Overlay)] {
        let (mut scene, shape) = (flat_scene([]), [columns(quad(WHITE), 2, 5, 3.0)]);
        effects::mask(&mut scene, &shape, &[content]).unwrap();
        effects::mask_out(&mut scene, &shape, &[columns(glass(BLUE), 1, 7, 0.0)]).unwrap();
        gpu.expect_rows(&scene, &[".brrrbb."; 8]);
    }
}

#[test]
fn masks_nest_and_keep_a_counting_effect_working() {
    let half = |from, to| columns(glass([1.0, 1.0, 1.0, 0.5]), from, to, 0.0);
    let mut inner = flat_scene([]);
    effects::mask(
        &mut inner,
        &[columns(quad(WHITE), 1, 8, 0.0)],
        &effects::blend_once(&[half(0, 4), half(2, 8)]),
    )
    .unwrap();
    let mut scene = flat_scene([]);
    effects::mask(
        &mut scene,
        &[columns(quad(WHITE), 0, 6, 0.0)],
        &inner.draws().cloned().collect::<Vec<_>>(),
    )
    .unwrap();
    let row = [0.0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.0, 0.0].map(grey);
    Gpu::new().expect(&scene, 8, &row.repeat(8));
}

#[test]
fn regions_refuse_what_they_cannot_do() {
    let problem = |result: pellucid::Result<()>| result.unwrap_err().to_string();
    let (mut scene, shape) = (Scene::new(), [quad(WHITE)]);
    // Opaque content needs its bit only while it is drawn.
    (0..5).for_each(|_| effects::mask(&mut scene, &shape, &shape).unwrap());
    (0..3).for_each(|_| effects::mask(&mut scene, &shape, &[glass(RED)]).unwrap());
    assert!(problem(effects::mask(&mut scene, &shape, &shape)).contains("no stencil bit is free"));
    let own_test = quad(RED).with_stencil(StencilFace::test(CompareOp::NotEqual, 1).with_masks(1));
    assert!(problem(effects::mask(&mut Scene::new(), &shape, &[own_test])).contains("own stencil test"));
    assert!(
        problem(effects::mirror(&mut Scene::new(), Draw::new(Mesh::cube(), Material::default())))
            .contains("flat")
    );
    let mut cleared = Scene::new().with_steps([Clear::new().with_depth(1.0)]);
    assert!(problem(effects::mirror(&mut cleared, quad(WHITE))).contains("clear"));
}

#[test]
fn a_portal_replaces_what_is_behind_it_and_only_that() {
    let mut gpu = Gpu::new();
    for (outer, inner) in
        [(quad as fn(_) -> _, quad as fn(_) -> _), (glass, quad), (quad, glass), (glass, glass)]
    {
        let mut scene = flat_scene([columns(outer(RED), 0, 8, -1.0), columns(outer(WHITE), 2, 3, 1.0)]);
        // The second lies before the portal, so it is not part of the view through it.
        let beyond = [columns(inner(GREEN), 4, 8, -3.0), columns(inner(WHITE), 0, 8, 2.0)];
        effects::portal(&mut scene, columns(quad(WHITE), 1, 6, 0.0), &beyond, BLUE).unwrap();
        gpu.expect_rows(&scene, &["rbwbggrr"; 8]);
    }
}

#[test]
fn an_opaque_portal_hides_later_draws_and_is_not_there_from_behind() {
    let (mut gpu, mut scene) = (Gpu::new(), flat_scene([]));
    effects::portal(&mut scene, columns(quad(WHITE), 0, 2, 0.0), &[columns(quad(GREEN), 0, 8, -3.0)], BLACK)
        .unwrap();
    effects::portal(
        &mut scene,
        columns(turned(quad(WHITE)), 4, 6, 0.0),
        &[columns(quad(GREEN), 0, 8, 3.0)],
        BLUE,
    )
    .unwrap();
    gpu.expect_rows(&scene.with_steps([columns(quad(RED), 0, 8, -1.0)]), &["ggrrrrrr"; 8]);
}

/// A mirror at 45° over columns 0..4, which shows what lies to the right, with +z on its left.
fn periscope(surface: Draw) -> Draw {
    surface.scaled([0.5 * 2.0_f32.sqrt(), 1.0, 1.0]).rotated([0.0, 45.0, 0.0]).translated([-0.5, 0.0, 0.0])
}

/// A card to the right of the view that faces the periscope, and appears in its `column`.
fn card(draw: Draw, column: u8, x: f32) -> Draw {
    let z = 0.375 - f32::from(column) / 4.0;
    draw.scaled([0.125, 1.0, 1.0])
        .rotated([0.0, -90.0, 0.0])
        .translated([x, 0.0, z])
        .with_cull(CullMode::Back)
}

#[test]
fn a_mirror_shows_what_is_before_it_moving_clipped_or_translucent() {
    let slide = Motion::default().with_translate(Track::constant(Vec3::Z * -0.5));
    let mut scene = flat_scene([
        card(quad(RED), 0, 2.0),
        card(glass(GREEN), 1, 2.0).with_clip_planes([Plane::new([2.0, 0.0, 0.25], [0.0, 1.0, 0.0])]),
        card(quad(BLUE), 0, 3.0).with_animation(Animation::default().with_motion(slide)),
        // Behind the mirror: seen beside it, but neither through it nor in it.
        columns(glass(WHITE), 0, 6, -5.0),
    ]);
    effects::mirror(&mut scene, periscope(quad(WHITE))).unwrap();
    Gpu::new().expect_rows(&scene, &[["rgb.ww.."; 4], ["r.b.ww.."; 4]].concat());
}

#[test]
fn a_reflection_is_lit_as_its_original_then_tinted_and_filtered_once() {
    let matte = Material::lit(WHITE).with_shading(pellucid::scene::Shading::Diffuse);
    let lighting = Lighting::new([Light::directional(Vec3::NEG_X, [0.5; 3])], Vec3::ZERO);
    let mut scene = flat_scene([card(quad(WHITE).with_material(matte), 1, 2.0), effects::darken(0.5)])
        .with_lighting(lighting);
    effects::mirror(&mut scene, periscope(quad([1.0, 0.5, 0.0, 1.0]))).unwrap();
    for (method, frame) in Gpu::new().both(&scene, &Settings::new(8, 8)) {
        // A dielectric scatters 96% of the light that meets it head on.
        assert_near(frame.picture.pixel(1, 4), [0.24, 0.12, 0.0, 1.0], STEP / 2.0, method);
    }
}

#[test]
fn two_mirrors_show_each_other() {
    // The eye looks into the first, on into the second at x = 3, and from there toward +z.
    let second = quad(WHITE).scaled([2.0, 1.0, 1.0]).rotated([0.0, -45.0, 0.0]).translated([3.0, 0.0, 0.0]);
    let target = turned(cell(glass(GREEN), 0, [1, 2])).translated([3.0, 0.0, 3.0]);
    let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_ortho_height(2.0);
    let mut scene = Scene::new().with_camera(camera).with_steps([fill(BLUE), target]);
    effects::mirror(&mut scene, second).unwrap();
    effects::mirror(&mut scene, periscope(quad(WHITE))).unwrap();
    Gpu::new().expect_rows(&scene, &["ggbb", "ggbb", "bbbb", "bbbb"]);
}
