//! A draw's material and state, as a pipeline and a descriptor set.

use super::assets::Assets;
use super::constants::{Numbering, ShadingOptions, with_draw_constants};
use super::frame_inputs::{FrameInputs, ShadingOverride};
use super::render_target::RenderTarget;
use super::screen_bounds::ScreenBounds;
use super::uniforms::{surface_uniform, textures_by_slot};
use crate::error::Result;
use crate::gpu::{BindGroup, Binding, Capability, GraphicsPipeline, Recorder, Shader};
use crate::scene::{Combine, Draw, Sampler, Stage, Texture, Topology};
use crate::shaders::{entry, material};
use crate::state::{AttachmentState, Blend, ColorMask, CompareOp, CullMode, DrawState, PolygonOffset};

pub(super) struct MaterialBinding {
    /// With the shader and the blend state of the base and overlay stages, and with no geometry.
    pub pipeline: GraphicsPipeline,
    pub group: BindGroup,
    pub blend: Blend,
    /// What each instance's alpha is multiplied by.
    pub instance_opacity: f32,
    pub shading_override: Option<ShadingOverride>,
}

/// What the material bindings of one frame have in common.
#[derive(Clone, Copy)]
pub(super) struct MaterialBinder<'a> {
    pub inputs: FrameInputs<'a>,
    pub target: &'a RenderTarget,
    pub bounds: ScreenBounds,
}

impl MaterialBinder<'_> {
    pub fn bind(
        &self,
        recorder: &mut Recorder,
        assets: &mut Assets,
        draw: &Draw,
        shading_override: Option<ShadingOverride>,
        numbering: Numbering,
    ) -> Result<MaterialBinding> {
        let FrameInputs { scene, view, settings, .. } = self.inputs;
        let device = recorder.device();
        let state = effective_state(
            draw,
            self.bounds.is_unobstructed && device.workarounds().skip_passing_depth_test,
        );
        let attachments = attachment_states(&state, self.target);
        if draw.effective_stage() != Stage::Translucent
            && attachments.iter().any(|state| *state != attachments[0])
        {
            device
                .info()
                .require(Capability::IndependentBlend, || "state that differs between attachments".into())?;
        }
        let is_custom = shading_override.is_some();
        let has_opacity_uniform =
            is_custom || uses_alpha_before_opacity(draw) || !device.workarounds().opacity_in_instance_color;
        let options = ShadingOptions { numbering, is_custom, has_opacity_uniform };
        let mut pipeline = GraphicsPipeline::new(&entry::MESH, direct_shader(&state, attachments.len()))
            .with_constants(with_draw_constants(self.target.constants(device), scene, draw, options))
            .with_attachments(attachments)
            .with_depth(state.depth)
            .with_stencil(state.stencil)
            .with_cull(state.cull)
            .with_blend_constant(state.blend_constant.into());
        pipeline.key.may_remove_varyings = true;
        if settings.baked_stencil {
            pipeline = pipeline.with_baked_stencil();
        }

        let opacity = view.pose(draw).opacity;
        let uniform = surface_uniform(scene, view, draw, opacity);
        let textures = textures_by_slot(&draw.material);
        let upload = |slot: &Option<&Texture>| assets.texture(recorder, slot.map(|texture| &texture.image));
        let images = textures.iter().map(upload).collect::<Result<Vec<_>>>()?;
        let mut bindings = Vec::with_capacity(1 + images.len());
        bindings.push((material::SURFACE, Binding::uniform(&uniform)));
        for ((number, image), texture) in (material::FIRST_TEXTURE_BINDING..).zip(&images).zip(textures) {
            bindings.push((
                number,
                Binding::Sampled(image, texture.map_or(Sampler::NEAREST, |texture| texture.sampler)),
            ));
        }
        Ok(MaterialBinding {
            pipeline,
            group: recorder.bind_group(&bindings)?,
            blend: state.blend,
            instance_opacity: if has_opacity_uniform { 1.0 } else { opacity },
            shading_override,
        })
    }
}

/// Whether anything reads or replaces alpha before the draw's opacity applies.
fn uses_alpha_before_opacity(Draw { material, state, .. }: &Draw) -> bool {
    material.opaque
        || state.alpha_test.is_some()
        || state.blend == Blend::Premultiplied
        || material.layers.iter().any(|layer| layer.combine == Combine::Replace)
}

fn direct_shader(state: &DrawState, attachments: usize) -> &'static Shader {
    let [plain, with_coverage] = match attachments {
        _ if state.is_dual_source() => [&entry::DIRECT_DUAL_SOURCE, &entry::DIRECT_DUAL_SOURCE_COVERAGE],
        1 => [&entry::DIRECT_1, &entry::DIRECT_1_COVERAGE],
        2 => [&entry::DIRECT_2, &entry::DIRECT_2_COVERAGE],
        3 => [&entry::DIRECT_3, &entry::DIRECT_3_COVERAGE],
        _ => [&entry::DIRECT_4, &entry::DIRECT_4_COVERAGE],
    };
    if state.alpha_to_coverage { with_coverage } else { plain }
}

/// The draw's state as its stage and its kind of primitive leave it. `may_skip_depth_test` says that
/// nothing in the depth buffer is nearer than any translucent draw.
fn effective_state(draw: &Draw, may_skip_depth_test: bool) -> DrawState {
    let mut state = draw.state.clone();
    if draw.effective_stage() == Stage::Translucent {
        state.depth.write = false;
        state.stencil = state.stencil.read_only();
        let keeps_nearer = matches!(state.depth.compare, CompareOp::Less | CompareOp::LessOrEqual);
        if may_skip_depth_test && keeps_nearer && state.depth.offset == PolygonOffset::NONE {
            state.depth.compare = CompareOp::Always;
        }
    }
    // Points and lines are drawn as polygons, but have no back.
    if draw.mesh.data().topology != Topology::Triangles {
        state.cull = CullMode::None;
        state.stencil.back = state.stencil.front;
    }
    state
}

/// An attachment without alpha keeps the 1 that it was cleared to.
fn attachment_states(state: &DrawState, target: &RenderTarget) -> Vec<AttachmentState> {
    let masked = |(index, (_, channels)): (usize, &(_, ColorMask))| {
        let attachment = state.attachment(index);
        let [red, green, blue, alpha] = attachment.color_mask.channels();
        attachment.with_color_mask(ColorMask::new(red, green, blue, alpha && *channels == ColorMask::ALL))
    };
    target.colors.iter().enumerate().map(masked).collect()
}
