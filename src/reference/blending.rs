//! The fixed functions after shading: comparisons, stencil operations, blending and storage.

use crate::state::{
    BlendEquation, BlendFactor, BlendOp, BlendState, CompareOp, StencilFace, StencilOp, TargetFormat,
};
use glam::{Vec3, Vec4, Vec4Swizzles};
use half::f16;

pub(super) fn compare<T: PartialOrd>(op: CompareOp, incoming: T, stored: T) -> bool {
    match op {
        CompareOp::Never => false,
        CompareOp::Less => incoming < stored,
        CompareOp::Equal => incoming == stored,
        CompareOp::LessOrEqual => incoming <= stored,
        CompareOp::Greater => incoming > stored,
        CompareOp::NotEqual => incoming != stored,
        CompareOp::GreaterOrEqual => incoming >= stored,
        CompareOp::Always => true,
    }
}

pub(super) fn stencil_after(face: &StencilFace, op: StencilOp, stored: u8) -> u8 {
    let changed = match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => 0,
        StencilOp::Replace => face.reference,
        StencilOp::IncrementAndClamp => stored.saturating_add(1),
        StencilOp::DecrementAndClamp => stored.saturating_sub(1),
        StencilOp::Invert => !stored,
        StencilOp::IncrementAndWrap => stored.wrapping_add(1),
        StencilOp::DecrementAndWrap => stored.wrapping_sub(1),
    };
    changed & face.write_mask | stored & !face.write_mask
}

/// What an attachment of `format` holds after `value` is written to it.
pub(super) fn stored(format: TargetFormat, value: Vec4) -> Vec4 {
    let bytes = || (value.max(Vec4::ZERO).min(Vec4::ONE) * 255.0).round() / 255.0;
    match format {
        TargetFormat::Rgba8 => bytes(),
        TargetFormat::Rgb8 => bytes().with_w(1.0),
        TargetFormat::Rgba16F => value.map(|channel| f16::from_f32(channel).to_f32()),
        TargetFormat::Rgba32F => value,
    }
}

/// What the blender is given, beside the attachment's value.
#[derive(Clone, Copy)]
pub(super) struct BlendInputs {
    pub color: Vec4,
    pub second: Vec4,
    pub constant: Vec4,
}

pub(super) fn blend(
    state: BlendState,
    format: TargetFormat,
    sources: BlendInputs,
    destination: Vec4,
) -> Vec4 {
    let [source, second, constant] = [sources.color, sources.second, sources.constant]
        .map(|value| if format.is_float() { value } else { value.max(Vec4::ZERO).min(Vec4::ONE) });
    let factor = |factor| match factor {
        BlendFactor::Zero => Vec4::ZERO,
        BlendFactor::One => Vec4::ONE,
        BlendFactor::SrcColor => source,
        BlendFactor::OneMinusSrcColor => 1.0 - source,
        BlendFactor::DstColor => destination,
        BlendFactor::OneMinusDstColor => 1.0 - destination,
        BlendFactor::SrcAlpha => source.wwww(),
        BlendFactor::OneMinusSrcAlpha => 1.0 - source.wwww(),
        BlendFactor::DstAlpha => destination.wwww(),
        BlendFactor::OneMinusDstAlpha => 1.0 - destination.wwww(),
        BlendFactor::ConstantColor => constant,
        BlendFactor::OneMinusConstantColor => 1.0 - constant,
        BlendFactor::ConstantAlpha => constant.wwww(),
        BlendFactor::OneMinusConstantAlpha => 1.0 - constant.wwww(),
        BlendFactor::SrcAlphaSaturate => Vec3::splat(source.w.min(1.0 - destination.w)).extend(1.0),
        BlendFactor::Src1Color => second,
        BlendFactor::OneMinusSrc1Color => 1.0 - second,
        BlendFactor::Src1Alpha => second.wwww(),
        BlendFactor::OneMinusSrc1Alpha => 1.0 - second.wwww(),
    };
    let solve = |equation: BlendEquation| {
        let from_source = source * factor(equation.src);
        let from_destination = destination * factor(equation.dst);
        match equation.op {
            BlendOp::Add => from_source + from_destination,
            BlendOp::Subtract => from_source - from_destination,
            BlendOp::ReverseSubtract => from_destination - from_source,
            BlendOp::Min => source.min(destination),
            BlendOp::Max => source.max(destination),
        }
    };
    solve(state.color).with_w(solve(state.alpha).w)
}
