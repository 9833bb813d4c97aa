//! A draw's material and state, as a pipeline and a bind group.

use super::assets::Assets;
use super::reach::Reach;
use super::stages::Job;
use super::uniforms::{Instance, SurfaceUniform};
use super::{Canvas, CustomShading};
use crate::error::Result;
use crate::gpu::{
    BindGroup, Binding, Capability, Constants, DynamicState, FixedState, Geometry, Pipeline, Recorder,
    Shader, VertexLayout, shader,
};
use crate::scene::{Combine, Coordinates, Draw, MAX_LAYERS, Sampler, Space, Stage, Topology};
use crate::state::{
    Blend, BlendPart, ColorMask, CompareOp, CullMode, DrawState, FogMode, PolygonOffset, StipplePattern,
};

/// A host's own shading for one draw.
#[derive(Clone)]
pub(crate) struct OwnShading {
    pub shading: CustomShading,
    pub group: Option<BindGroup>,
    pub push_constants: Vec<u8>,
}

/// What a fragment shader is told about the order of submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbering {
    Unnumbered,
    ByDraw,
    ByPrimitive,
}

#[derive(Clone)]
pub(super) struct Look {
    /// With the shader and the blend state of the base and overlay stages.
    pipeline: Pipeline,
    pub dynamic: DynamicState,
    pub group: BindGroup,
    samples: u32,
    pub blend: Blend,
    /// What each instance's alpha is multiplied by.
    pub instance_opacity: f32,
    pub own_shading: Option<OwnShading>,
}

/// Each `constant_id` of `shaders/include/surface.glsl` that is needed by name. The first is `SHADING`.
const SHADING: usize = 6;
const TEXTURES: usize = 7;
const WORLD_TEXTURES: usize = 8;
const CLIP_PLANES: usize = 13;
const FOG: usize = 14;
const SMOOTH: usize = 17;
const BLEND: usize = 19;
const ATTRIBUTES: usize = 20;
const NUMBERING: usize = 22;
/// The value of `SHADING` after those of `Shading`.
const CUSTOM_SHADING: u32 = 5;

/// Whether anything reads or replaces alpha before the draw's opacity applies. If not, the opacity joins
/// the instance's colour, which spares a software driver a uniform in each fragment.
fn needs_own_opacity(draw: &Draw, is_custom: bool) -> bool {
    let (material, state) = (&draw.material, &draw.state);
    is_custom
        || material.opaque
        || state.alpha_test.is_some()
        || state.blend == Blend::Premultiplied
        || material.layers.iter().any(|layer| layer.combine == Combine::Replace)
}

fn constants(job: &Job, draw: &Draw, is_custom: bool, numbering: Numbering) -> Constants {
    let (material, state) = (&draw.material, &draw.state);
    let slots = |wanted: &dyn Fn(Coordinates) -> bool| {
        let bit = |slot: &Option<&crate::scene::Texture>| {
            u32::from(slot.is_some_and(|texture| wanted(texture.coordinates)))
        };
        material.texture_slots().iter().rev().fold(0, |bits, slot| bits << 1 | bit(slot))
    };
    let combines =
        material.layers.iter().rev().fold(0, |bits, layer| {
            bits << 4 | layer.combine as u32 | u32::from(layer.chroma_key.is_some()) << 3
        });
    let fog = job.scene.fog.as_ref().filter(|_| state.fog);
    let values = [
        if is_custom { CUSTOM_SHADING } else { material.shading as u32 },
        slots(&|_| true),
        slots(&|coordinates| coordinates == Coordinates::World),
        slots(&|coordinates| coordinates == Coordinates::Uv1),
        combines,
        state.alpha_test.map_or(CompareOp::Always, |test| test.compare) as u32,
        state
            .stipple
            .as_ref()
            .map_or(0, |stipple| if stipple.pattern == StipplePattern::Dither { 2 } else { 1 }),
        state.clip_planes.len() as u32,
        fog.map_or(0, |fog| match fog.mode {
            FogMode::Linear { .. } => 1,
            FogMode::Exp { .. } => 2,
            FogMode::Exp2 { .. } => 3,
            FogMode::Height { .. } => 4,
        }),
        fog.is_some_and(|fog| fog.per_vertex).into(),
        (draw.space == Space::Screen).into(),
        state.smooth.into(),
        state.alpha_to_coverage.into(),
        0,
        0,
        match draw.mesh.data().topology {
            Topology::Points => 1,
            Topology::Lines => 2,
            Topology::Triangles => 3 * u32::from(state.smooth),
        },
        numbering as u32,
        (material.opaque || (state.alpha_to_coverage && state.alpha_test.is_some())).into(),
        needs_own_opacity(draw, is_custom).into(),
    ];
    let mut constants = Constants::default();
    constants[SHADING..].copy_from_slice(&values);
    constants
}

/// A bit for each varying of `shaders/include/surface.glsl` that a draw with `constants` does not read.
fn unused_varyings(constants: &Constants, samples: u32) -> u32 {
    let [shading, textures, world_textures, clip_planes, fog, smooth, attributes, numbering] =
        [SHADING, TEXTURES, WORLD_TEXTURES, CLIP_PLANES, FOG, SMOOTH, ATTRIBUTES, NUMBERING]
            .map(|id| constants[id]);
    let (is_shaded, is_smooth, has) =
        (shading != 0, smooth != 0, |attribute: u32| attributes >> attribute & 1 == 1);
    let (has_normals, has_tangents, has_colors, has_normal_map) =
        (has(1), has(2), has(5), textures >> (MAX_LAYERS + 1) & 1 == 1);
    let used = [
        !has_colors || samples > 1 || is_smooth,
        numbering != 0,
        has_colors,
        is_shaded || world_textures != 0 || clip_planes != 0 || fog != 0,
        is_shaded && has_normals,
        is_shaded && has_normals && has_tangents && has_normal_map,
        textures != 0 || shading == CUSTOM_SHADING,
        is_smooth,
        is_smooth,
        clip_planes > 0,
        clip_planes > 4,
    ];
    used.iter().rev().fold(0, |bits, used| bits << 1 | u32::from(!used))
}

fn direct_shader(state: &DrawState, attachments: usize) -> Shader {
    let shaders = match attachments {
        _ if state.is_dual_source() => {
            [shader!("direct_dual_source"), shader!("direct_dual_source_coverage")]
        }
        1 => [shader!("direct_1"), shader!("direct_1_coverage")],
        2 => [shader!("direct_2"), shader!("direct_2_coverage")],
        3 => [shader!("direct_3"), shader!("direct_3_coverage")],
        _ => [shader!("direct_4"), shader!("direct_4_coverage")],
    };
    shaders[usize::from(state.alpha_to_coverage)]
}

/// The draw's state as the stage and the kind of primitive leave it.
fn effective_state(draw: &Draw, reach: Reach) -> DrawState {
    let mut state = draw.state.clone();
    if draw.effective_stage() == Stage::Translucent {
        (state.depth.write, state.stencil) = (false, state.stencil.read_only());
        let keeps_nearer = matches!(state.depth.compare, CompareOp::Less | CompareOp::LessOrEqual);
        // A test that cannot fail still costs a software driver a tenth of a multisampled pass.
        if reach.is_unobstructed && keeps_nearer && state.depth.offset == PolygonOffset::NONE {
            state.depth.compare = CompareOp::Always;
        }
    }
    if draw.mesh.data().topology != Topology::Triangles {
        (state.cull, state.stencil.back) = (CullMode::None, state.stencil.front);
    }
    state
}

fn fixed_state(job: &Job, canvas: &Canvas, state: &DrawState) -> FixedState {
    let mut fixed = FixedState::new(state, job.settings.baked_stencil);
    for (attachment, (_, channels)) in fixed.attachments.iter_mut().zip(&canvas.colors) {
        let [red, green, blue, alpha] = attachment.color_mask.channels();
        attachment.color_mask = ColorMask::new(red, green, blue, alpha && *channels == ColorMask::ALL);
    }
    fixed
}

impl Look {
    pub fn new(
        recorder: &mut Recorder,
        assets: &mut Assets,
        (job, canvas, reach): (&Job, &Canvas, Reach),
        draw: &Draw,
        own_shading: Option<OwnShading>,
        numbering: Numbering,
    ) -> Result<Self> {
        let state = effective_state(draw, reach);
        let fixed = fixed_state(job, canvas, &state);
        if draw.effective_stage() != Stage::Translucent
            && fixed.attachments[..canvas.colors.len()].iter().any(|it| *it != fixed.attachments[0])
        {
            recorder
                .device()
                .info
                .require(Capability::IndependentBlend, || "state that differs between attachments".into())?;
        }
        let (opacity, is_custom) = (job.view.pose(draw).opacity, own_shading.is_some());
        let uniform = SurfaceUniform::new(job.scene, job.view, draw, opacity);
        let slots = draw.material.texture_slots();
        let images = slots
            .iter()
            .map(|slot| assets.texture(recorder, slot.map(|texture| &texture.image)))
            .collect::<Result<Vec<_>>>()?;
        let mut bindings = vec![Binding::Uniform(recorder.write(&[bytemuck::bytes_of(&uniform)])?)];
        bindings.extend(images.iter().zip(slots).map(|(image, slot)| {
            Binding::Sampled(image, slot.map_or(Sampler::NEAREST, |texture| texture.sampler))
        }));
        let vertices = VertexLayout {
            streams: None,
            instance_stride: size_of::<Instance>() as u32,
            instance_attributes: Instance::ATTRIBUTES,
            unused_varyings: 0,
        };
        Ok(Self {
            pipeline: Pipeline {
                vertex: shader!("mesh"),
                fragment: direct_shader(&state, canvas.colors.len()),
                constants: constants(job, draw, is_custom, numbering),
                vertices,
                state: fixed,
            },
            dynamic: DynamicState::new(&state),
            group: recorder.bind_group(&bindings)?,
            samples: canvas.depth.desc.samples,
            blend: state.blend,
            instance_opacity: if needs_own_opacity(draw, is_custom) { 1.0 } else { opacity },
            own_shading,
        })
    }

    pub fn pipeline(&self, geometry: &Geometry, part: BlendPart) -> Pipeline {
        let mut pipeline = self.pipeline;
        (pipeline.constants[BLEND], pipeline.constants[ATTRIBUTES]) = (part as u32, geometry.present);
        pipeline.vertices.streams = Some(geometry.streams);
        pipeline.vertices.unused_varyings = unused_varyings(&pipeline.constants, self.samples);
        pipeline
    }
}
