//! Checks of the blender.

use super::case::{Check, CheckGroup};
use super::scenes::{column, fill, flat};
use crate::measure::workload;
use crate::scene::{Draw, Material, Mesh, Scene};
use crate::state::BlendFactor::{self, *};
use crate::state::{BlendEquation, BlendOp, BlendState, ColorMask, DepthState, TargetFormat};
use glam::Vec4;

const CLASSIC: BlendState = BlendState::new(SrcAlpha, OneMinusSrcAlpha);

fn check(name: &str, scene: Scene) -> Check {
    Check::new(CheckGroup::Blend, name, scene)
}

pub fn checks() -> Vec<Check> {
    let mut checks = known_answers();
    for target in [TargetFormat::Rgba8, TargetFormat::Rgba16F] {
        for &factor in BlendFactor::ALL {
            let sides = [BlendState::new(factor, Zero), BlendState::new(Zero, factor)];
            checks
                .push(check(&format!("factor {factor} on {target}"), gradients(&sides).with_target(target)));
        }
        for &op in BlendOp::ALL {
            let scene = gradients(&[BlendState::new(SrcAlpha, DstColor).with_op(op)]);
            checks.push(check(&format!("op {op} on {target}"), scene.with_target(target)));
        }
    }
    let separate = BlendState::separate(CLASSIC.color, BlendEquation::new(One, DstAlpha, BlendOp::Subtract));
    checks.push(check("separate alpha equation", gradients(&[separate])));
    checks.push(check("blending on rgba32f", gradients(&[CLASSIC]).with_target(TargetFormat::Rgba32F)));
    checks
}

/// A column for each state, in which one gradient is blended over another that crosses it.
fn gradients(states: &[BlendState]) -> Scene {
    let gradient = |corners: [[f32; 4]; 4]| {
        let mesh = workload::mesh(Mesh::quad().data().clone().with_colors(corners.map(Vec4::from)));
        let material = Material::unlit(Vec4::ONE).with_second_color([0.9, 0.15, 0.4, 0.65]);
        Draw::new(mesh, material).with_depth(DepthState::OFF).with_blend_constant([0.2, 0.7, 0.35, 0.85])
    };
    let top = [0.95, 0.3, 0.1, 0.9];
    let bottom = [0.2, 0.6, 0.9, 0.15];
    let left = [0.1, 0.9, 0.55, 0.2];
    let right = [0.8, 0.25, 0.35, 1.0];
    let behind = gradient([top, top, bottom, bottom]);
    let front = gradient([left, right, left, right]);
    let fronts = states
        .iter()
        .enumerate()
        .map(|(at, &state)| column(front.clone().with_blend(state), at, states.len()));
    flat([behind]).with_steps(fronts)
}

fn known_answers() -> Vec<Check> {
    let onto = |behind: [f32; 4], color: [f32; 4], state: BlendState| {
        flat([fill(behind), fill(color).with_blend(state)])
    };
    let yellow = fill([1.0, 1.0, 0.0, 0.75]);
    let cyan = fill([0.0, 1.0, 1.0, 0.75]);
    let orders = [(&yellow, 0), (&cyan, 0), (&cyan, 1), (&yellow, 1)];
    let orders = flat(orders.map(|(draw, side)| column(draw.clone().with_blend(CLASSIC), side, 2)));
    let destination = [0.2, 0.5, 0.8, 0.75];
    let source = [0.6, 0.4, 1.0, 0.5];
    let masked = fill(source).with_blend(CLASSIC).with_color_mask(ColorMask::new(true, false, true, false));
    let keep_alpha = |state: BlendState| BlendState::separate(state.color, BlendState::DST.alpha);
    vec![
        check("src_alpha on all four channels", onto([0.5, 1.0, 1.0, 1.0], [1.0, 0.0, 1.0, 0.3], CLASSIC))
            .gives([0.65, 0.7, 1.0, 0.79]),
        check("the order of two draws", orders)
            .at([-0.5, 0.0], [0.1875, 0.9375, 0.75, 0.765_625])
            .at([0.5, 0.0], [0.75, 0.9375, 0.1875, 0.765_625]),
        check(
            "scale and bias",
            onto(destination, [0.1, 0.1, 0.1, 0.7], keep_alpha(BlendState::new(One, SrcAlpha))),
        )
        .gives([0.24, 0.45, 0.66, 0.75]),
        check("inversion", onto(destination, [1.0; 4], BlendState::new(OneMinusDstColor, Zero)))
            .gives([0.8, 0.5, 0.2, 0.25]),
        check("min ignores factors", onto(destination, source, BlendState::CLEAR.with_op(BlendOp::Min)))
            .gives([0.2, 0.4, 0.8, 0.5]),
        check("max ignores factors", onto(destination, source, BlendState::CLEAR.with_op(BlendOp::Max)))
            .gives([0.6, 0.5, 1.0, 0.75]),
        check(
            "src_alpha_saturate is 1 for alpha",
            onto(destination, source, BlendState::new(SrcAlphaSaturate, Zero)),
        )
        .gives([0.15, 0.1, 0.25, 0.5]),
        check(
            "dst_alpha is 1 without alpha",
            onto(destination, source, BlendState::new(DstAlpha, Zero)).with_target(TargetFormat::Rgb8),
        )
        .gives([0.6, 0.4, 1.0, 1.0]),
        check("colour mask", flat([fill(destination), masked])).gives([0.4, 0.5, 0.9, 0.75]),
    ]
}
