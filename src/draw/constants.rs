//! The specialization constants that fit the shading function to one draw.

use super::uniforms::textures_by_slot;
use crate::gpu::{Constants, Workarounds};
use crate::scene::{
    Combine, Coordinates, Draw, MAX_LAYERS, Scene, Shading, Space, Stage, TexelForm, TextureLayer, Topology,
    View,
};
use crate::shaders::{surface, texturing};
use crate::state::{BlendPart, CompareOp, FogMode, PolygonOffset, StipplePattern};
use ash::vk;
use glam::Vec2;

/// What `submissionRank()` tells a method's shader about the order of the draws.
/// [`DrawList`](crate::oit::DrawList) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// Nothing. This is the fastest.
    Unnumbered,
    /// Each draw has a number, which is its place in the scene.
    ByDraw,
    /// Each primitive has a number, for ordering fragments at equal depth.
    ByPrimitive,
}

/// How a draw is shaded, beyond what the draw itself says.
#[derive(Clone, Copy)]
pub(super) struct ShadingOptions {
    pub numbering: Numbering,
    pub is_custom: bool,
    /// If not, the instance's colour includes the draw's opacity.
    pub has_opacity_uniform: bool,
    /// The value of `SORT_DEPTH_SOURCE`.
    pub sort_depth_source: u32,
    pub texel_forms: [Option<TexelForm>; MAX_LAYERS],
}

/// Adds the constants of `draw`, other than those of its geometry and its blend part.
pub(super) fn with_draw_constants(
    constants: Constants,
    scene: &Scene,
    draw: &Draw,
    options: ShadingOptions,
) -> Constants {
    let Draw { material, state, .. } = draw;
    let textures = textures_by_slot(material);
    let slots_where = |is_wanted: fn(Coordinates) -> bool| {
        textures.iter().rev().fold(0, |bits, slot| {
            bits << 1 | u32::from(slot.is_some_and(|texture| is_wanted(texture.coordinates)))
        })
    };
    let layers = material.layers.iter().zip(options.texel_forms).rev();
    let combines =
        layers.fold(0, |bits, (layer, form)| bits << texturing::COMBINE_BITS | combine(layer, form));
    let alpha_compare = state.alpha_test.map_or(CompareOp::Always, |test| test.compare);
    let stipple = match state.stipple.as_ref().map(|stipple| &stipple.pattern) {
        None => surface::NO_STIPPLE,
        Some(StipplePattern::Bits(_)) => surface::STIPPLE_BITS,
        Some(StipplePattern::Dither) => surface::STIPPLE_DITHER,
    };
    let fog = scene.fog.as_ref().filter(|_| state.fog);
    let fog_mode = match fog.map(|fog| &fog.mode) {
        None => surface::NO_FOG,
        Some(FogMode::Linear { .. }) => surface::LINEAR_FOG,
        Some(FogMode::Exp { .. }) => surface::EXP_FOG,
        Some(FogMode::Exp2 { .. }) => surface::EXP2_FOG,
        Some(FogMode::Height { .. }) => surface::HEIGHT_FOG,
    };
    let hull = match draw.mesh.data().topology {
        Topology::Points => surface::POINT_HULL,
        Topology::Lines => surface::LINE_HULL,
        Topology::Triangles if state.smooth => surface::TRIANGLE_HULL,
        Topology::Triangles => surface::NO_HULL,
    };
    let numbering = match options.numbering {
        Numbering::Unnumbered => surface::UNNUMBERED,
        Numbering::ByDraw => surface::BY_DRAW,
        Numbering::ByPrimitive => surface::BY_PRIMITIVE,
    };
    constants
        .with(surface::SHADING, if options.is_custom { surface::CUSTOM } else { shading(material.shading) })
        .with(surface::TEXTURES, slots_where(|_| true))
        .with(surface::WORLD_TEXTURES, slots_where(|coordinates| coordinates == Coordinates::World))
        .with(surface::SECOND_UV_TEXTURES, slots_where(|coordinates| coordinates == Coordinates::Uv1))
        .with(surface::COMBINES, combines)
        .with(surface::ALPHA_COMPARE, compare_bits(alpha_compare))
        .with(surface::STIPPLE, stipple)
        .with(surface::CLIP_PLANES, state.clip_planes.len() as u32)
        .with(surface::FOG, fog_mode)
        .with(surface::FOG_PER_VERTEX, fog.is_some_and(|fog| fog.per_vertex))
        .with(surface::SCREEN_SPACE, draw.space == Space::Screen)
        .with(surface::SMOOTH, state.smooth)
        .with(surface::ALPHA_TO_COVERAGE, state.alpha_to_coverage)
        .with(surface::HULL, hull)
        .with(surface::NUMBERING, numbering)
        .with(
            surface::IGNORES_ALPHA,
            material.opaque || (state.alpha_to_coverage && state.alpha_test.is_some()),
        )
        .with(surface::HAS_OPACITY, options.has_opacity_uniform)
        .with(surface::SORT_DEPTH_SOURCE, options.sort_depth_source)
        .with(surface::ADJUSTS_DEPTH, state.depth.clamp || state.depth.offset != PolygonOffset::NONE)
        .with(surface::HAS_RIM, material.rim > 0.0)
        .with(surface::HAS_SCREEN_OFFSET, state.screen_offset != Vec2::ZERO)
}

/// How the draw's fragments find their sort depth: see `shaders/include/sort_depth.glsl`.
pub(super) fn sort_depth_source(draw: &Draw, view: &View, workarounds: &Workarounds) -> u32 {
    // A hull's vertices lie beside their positions on purpose.
    let is_hull = draw.mesh.data().topology != Topology::Triangles || draw.state.smooth;
    if draw.space == Space::Screen || draw.effective_stage() != Stage::Translucent {
        surface::DEPTH_FROM_Z
    } else if workarounds.sort_by_frag_coord && !view.orthographic {
        surface::DEPTH_FROM_W
    } else if workarounds.sort_by_frag_coord || is_hull {
        surface::DEPTH_FROM_POSITION
    } else {
        surface::DEPTH_FROM_SNAPPED_POSITION
    }
}

/// A `VkCompareOp`, which has a bit each for less, equal and greater.
pub(super) fn compare_bits(compare: CompareOp) -> u32 {
    vk::CompareOp::from(compare).as_raw().cast_unsigned()
}

fn shading(shading: Shading) -> u32 {
    match shading {
        Shading::Unlit => surface::UNLIT,
        Shading::Lit => surface::LIT,
        Shading::Diffuse => surface::DIFFUSE,
        Shading::Specular => surface::SPECULAR,
        Shading::LitBeforeTexturing => surface::LIT_BEFORE_TEXTURING,
    }
}

fn combine(layer: &TextureLayer, form: Option<TexelForm>) -> u32 {
    let function = match layer.combine {
        Combine::Replace => texturing::REPLACE,
        Combine::Modulate => texturing::MODULATE,
        Combine::Decal => texturing::DECAL,
        Combine::Blend => texturing::BLEND_WITH_COLOR,
        Combine::Add => texturing::ADD,
    };
    let filtering = match form {
        None => 0,
        Some(TexelForm::Premultiplied) => texturing::PREMULTIPLIED_TEXELS,
        Some(TexelForm::CutOut { .. }) => texturing::CUT_OUT,
    };
    function | filtering | if layer.chroma_key.is_some() { texturing::CHROMA_KEY } else { 0 }
}

/// The value of the constant `BLEND`.
pub(super) fn blend_constant(part: BlendPart) -> u32 {
    match part {
        BlendPart::AsWritten => surface::AS_WRITTEN,
        BlendPart::Alpha => surface::ALPHA,
        BlendPart::Premultiplied => surface::PREMULTIPLIED,
        BlendPart::Additive => surface::ADDITIVE,
        BlendPart::Multiply => surface::MULTIPLY,
        BlendPart::GlassFilter => surface::GLASS_FILTER,
        BlendPart::GlassLight => surface::GLASS_LIGHT,
    }
}
