//! Checks of the stencil test. Each compares the stencil buffer too.

use super::case::{Agreement, Check, CheckGroup, EXACT};
use super::scenes::{column, fill, flat, grey, middle, pane, row, with_mesh};
use crate::scene::{Camera, Clear, Draw, Material, Mesh, Scene, Step};
use crate::state::{ColorMask, CompareOp, DepthState, Plane, StencilFace, StencilOp, StencilState};
use glam::{Vec3, Vec4};

/// Around the reference, and where the counting operations clamp or wrap.
const STRIPES: [u8; 8] = [0, 1, 90, 127, 128, 129, 254, 255];
const REFERENCE: u8 = 128;

fn check(name: &str, scene: Scene) -> Check {
    Check::new(CheckGroup::Stencil, name, scene)
}

fn white(stencil: impl Into<StencilState>) -> Draw {
    fill(Vec4::ONE).with_stencil(stencil)
}

fn stencil_only(stencil: impl Into<StencilState>) -> Draw {
    white(stencil).with_color_mask(ColorMask::NONE)
}

fn equal(value: u8) -> StencilFace {
    StencilFace::test(CompareOp::Equal, value)
}

/// `steps`, over a column for each of [`STRIPES`].
fn striped(steps: impl IntoIterator<Item: Into<Step>>) -> Scene {
    let stripe =
        |(at, &value): (usize, &u8)| column(stencil_only(StencilFace::write(value)), at, STRIPES.len());
    flat(STRIPES.iter().enumerate().map(stripe)).with_steps(steps)
}

pub fn checks() -> Vec<Check> {
    let compared =
        |&op: &CompareOp| check(&format!("compare {op}"), striped([white(StencilFace::test(op, REFERENCE))]));
    let operated = |&op: &StencilOp| {
        let face = |compare| StencilFace::test(compare, REFERENCE);
        let draws = [
            white(face(CompareOp::Never).with_fail(op)),
            white(face(CompareOp::Always).with_depth_fail(op))
                .with_depth(DepthState::new(CompareOp::Never, false)),
            white(face(CompareOp::Always).with_pass(op)),
        ];
        let rows = draws.into_iter().enumerate().map(|(at, draw)| row(draw, at, 4));
        check(&format!("{op} on fail, depth fail and pass"), striped(rows))
    };
    let counting = |op| StencilFace::default().with_pass(op);
    let two_sided = white(StencilState::two_sided(counting(StencilOp::Invert), counting(StencilOp::Zero)));
    let sides = [row(two_sided.clone(), 0, 2), row(two_sided.rotated([0.0, 180.0, 0.0]), 1, 2)];
    let masks = [
        row(white(equal(0x01).with_compare_mask(0x0f)), 0, 2),
        row(white(StencilFace::write(0xa5).with_write_mask(0x3c)), 1, 2),
    ];
    let mask = column(stencil_only(StencilFace::write(4)), 0, 2);
    let shown = white(equal(4));
    let locked = stencil_only(StencilFace::write(9).with_write_mask(0));
    let cleared: [Step; 4] =
        [mask.clone().into(), locked.into(), Clear::new().with_stencil(0).into(), shown.clone().into()];
    let kept: [Step; 3] =
        [mask.clone().into(), Clear::new().with_color(grey(0.25)).with_depth(1.0).into(), shown.into()];
    let translucent = pane([1.0, 1.0, 1.0, 0.5], 0.0).with_stencil(equal(4).with_pass(StencilOp::Zero));

    let others = [
        ends_of_the_range(),
        check("compare and write masks", striped(masks)),
        check("front and back faces", striped(sides)),
        check("a clear ignores the write mask", flat(cleared)).at([-0.5, 0.0], grey(0.0)),
        check("a clear of colour and depth keeps stencil", flat(kept))
            .at([-0.5, 0.0], grey(1.0))
            .at([0.5, 0.0], grey(0.25)),
        check(
            "translucent draws test it and leave it",
            flat([mask, translucent.clone(), translucent.translated(Vec3::Z)]),
        )
        .by(EXACT)
        .at([-0.5, 0.0], grey(0.75))
        .at([0.5, 0.0], grey(0.0)),
        capped_cube(),
    ];
    CompareOp::ALL.iter().map(compared).chain(StencilOp::ALL.iter().map(operated)).chain(others).collect()
}

/// Each column turns white only if its operation gave the right value.
fn ends_of_the_range() -> Check {
    let cases = [
        (255, StencilOp::IncrementAndClamp, 255),
        (0, StencilOp::DecrementAndClamp, 0),
        (255, StencilOp::IncrementAndWrap, 0),
        (0, StencilOp::DecrementAndWrap, 255),
    ];
    let draws = cases.into_iter().enumerate().flat_map(|(at, (before, op, after))| {
        [
            stencil_only(StencilFace::write(before)),
            stencil_only(StencilFace::default().with_pass(op)),
            white(equal(after)),
        ]
        .map(|draw| column(draw, at, 4))
    });
    (0..4).fold(check("clamping and wrapping", flat(draws)), |check, at| {
        check.at([middle(at, 4), 0.0], grey(1.0))
    })
}

fn capped_cube() -> Check {
    let red = [1.0, 0.0, 0.0, 1.0];
    let green = [0.0, 1.0, 0.0, 1.0];
    let planes = [Vec3::X, Vec3::Z].map(|axis| Plane::new(0.5 * axis, -axis));
    let cube = Draw::new(Mesh::cube(), Material::unlit([0.0, 0.0, 1.0, 1.0]));
    let mut scene = Scene::new().with_camera(Camera::new([4.0, 0.0, 4.0], Vec3::ZERO).with_ortho_height(3.0));
    for (at, color, turn) in [(0, red, 90.0), (1, green, 0.0)] {
        let parity = stencil_only(StencilFace::default().with_pass(StencilOp::Invert));
        let cap = Draw::new(Mesh::quad(), Material::unlit(color))
            .with_stencil(StencilFace::test(CompareOp::NotEqual, 0))
            .with_clip_planes([planes[1 - at]]);
        scene.push(Clear::new().with_stencil(0));
        scene.push(with_mesh(parity, Mesh::cube()).with_clip_planes([planes[at]]));
        scene.push(cap.scaled([2.0; 3]).rotated([0.0, turn, 0.0]).translated(planes[at].point));
    }
    scene.push(cube.with_clip_planes(planes));
    check("a cube capped on two planes", scene)
        .agreeing(Agreement::ExceptEdges)
        .at([0.3, 0.0], red)
        .at([-0.3, 0.0], green)
}
