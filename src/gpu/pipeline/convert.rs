//! From our plain values to Vulkan's.

use crate::scene::{Filter, Sampler, Wrap};
use crate::state::{AttachmentState, BlendFactor, BlendOp, CompareOp, CullMode, StencilFace, StencilOp};
use ash::vk;

/// These enums list their values in Vulkan's order, which a test below checks by name.
macro_rules! same_order {
    ($($name:ident),+) => {
        $(impl From<$name> for vk::$name {
            fn from(value: $name) -> Self {
                Self::from_raw(value as i32)
            }
        })+
    };
}

same_order!(BlendFactor, BlendOp, CompareOp, StencilOp, Filter);

/// The same test with its two sides exchanged.
pub(super) fn swapped(compare: CompareOp) -> CompareOp {
    match compare {
        CompareOp::Less => CompareOp::Greater,
        CompareOp::LessOrEqual => CompareOp::GreaterOrEqual,
        CompareOp::Greater => CompareOp::Less,
        CompareOp::GreaterOrEqual => CompareOp::LessOrEqual,
        other => other,
    }
}

pub(super) fn cull_mode(cull: CullMode) -> vk::CullModeFlags {
    match cull {
        CullMode::None => vk::CullModeFlags::NONE,
        CullMode::Front => vk::CullModeFlags::FRONT,
        CullMode::Back => vk::CullModeFlags::BACK,
    }
}

pub(crate) fn blend_attachment(state: AttachmentState) -> vk::PipelineColorBlendAttachmentState {
    let mask =
        state.color_mask.channels().iter().rev().fold(0, |mask, &written| mask << 1 | u32::from(written));
    let masked = vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(vk::ColorComponentFlags::from_raw(mask));
    let Some(blend) = state.blend else { return masked };
    masked
        .blend_enable(true)
        .src_color_blend_factor(blend.color.src.into())
        .dst_color_blend_factor(blend.color.dst.into())
        .color_blend_op(blend.color.op.into())
        .src_alpha_blend_factor(blend.alpha.src.into())
        .dst_alpha_blend_factor(blend.alpha.dst.into())
        .alpha_blend_op(blend.alpha.op.into())
}

pub(super) fn stencil_ops(face: StencilFace) -> vk::StencilOpState {
    vk::StencilOpState {
        fail_op: face.fail.into(),
        pass_op: face.pass.into(),
        depth_fail_op: face.depth_fail.into(),
        compare_op: face.compare.into(),
        compare_mask: face.compare_mask.into(),
        write_mask: face.write_mask.into(),
        reference: face.reference.into(),
    }
}

pub(super) fn sampler(sampler: Sampler) -> vk::SamplerCreateInfo<'static> {
    let [across, down] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::MirroredRepeat => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::ClampToEdge => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        Wrap::ClampToBorder => vk::SamplerAddressMode::CLAMP_TO_BORDER,
    });
    let (mipmap_mode, max_lod) = match sampler.mipmap_filter {
        // The specification's recipe for no mipmaps: level 0 only, yet minification is still told apart.
        None => (vk::SamplerMipmapMode::NEAREST, 0.25),
        Some(Filter::Nearest) => (vk::SamplerMipmapMode::NEAREST, vk::LOD_CLAMP_NONE),
        Some(Filter::Linear) => (vk::SamplerMipmapMode::LINEAR, vk::LOD_CLAMP_NONE),
    };
    vk::SamplerCreateInfo::default()
        .mag_filter(sampler.mag_filter.into())
        .min_filter(sampler.min_filter.into())
        .mipmap_mode(mipmap_mode)
        .max_lod(max_lod)
        .address_mode_u(across)
        .address_mode_v(down)
        .border_color(vk::BorderColor::FLOAT_TRANSPARENT_BLACK)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::DepthFormat;

    #[test]
    fn every_value_has_vulkans_name() {
        macro_rules! check {
            ($($name:ident),+) => {
                $(for &value in $name::ALL {
                    assert_eq!(format!("{:?}", vk::$name::from(value)).to_lowercase(), value.name());
                })+
            };
        }
        check!(BlendFactor, BlendOp, CompareOp, StencilOp, Filter);
        for &format in DepthFormat::ALL {
            assert_eq!(format!("{:?}", vk::Format::from(format)), format.name());
        }
    }
}
