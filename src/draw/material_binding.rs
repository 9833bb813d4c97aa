//! A draw's material and state, as a pipeline and a descriptor set.

use super::assets::Assets;
use super::constants::{Numbering, ShadingOptions, sort_depth_source, with_draw_constants};
use super::frame_inputs::{FrameInputs, ShadingOverride, ShadingResource};
use super::render_target::RenderTarget;
use super::screen_bounds::ScreenBounds;
use super::uniforms::{surface_uniform, textures_by_slot};
use crate::error::Result;
use crate::gpu::{
    BindGroup, Binding, Capability, GraphicsPipeline, Recorder, Shader, check_bindings, check_set,
};
use crate::scene::{Combine, Draw, FaceTable, Sampler, Stage, TexelForm, Topology};
use crate::shaders::{entry, material_uniforms};
use crate::state::{AttachmentState, Blend, ColorMask, CompareOp, CullMode, DrawState, PolygonOffset};
use std::collections::BTreeMap;

const USERS_SET: u32 = 3;

pub(super) struct MaterialBinding {
    /// With the shader and the blend state of the base and overlay stages, and with no geometry.
    pub pipeline: GraphicsPipeline,
    pub group: BindGroup,
    pub blend: Blend,
    /// Whether its fragments drop some of a pixel's samples.
    pub masks_samples: bool,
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
    pub faces: &'a FaceTable,
}

impl MaterialBinder<'_> {
    pub fn bind(
        &self,
        recorder: &mut Recorder,
        assets: &mut Assets,
        draw: &Draw,
        mut shading_override: Option<ShadingOverride>,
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
        // A user's function may change the alpha that is tested.
        let texel_form = |layer| {
            draw.texel_form(layer).map(|form| if is_custom { TexelForm::Premultiplied } else { form })
        };
        let options = ShadingOptions {
            numbering,
            is_custom,
            has_opacity_uniform,
            sort_depth_source: sort_depth_source(draw, view, device.workarounds()),
            texel_forms: std::array::from_fn(texel_form),
        };
        let masks_samples =
            state.alpha_to_coverage || (self.target.samples() > 1 && !state.clip_planes.is_empty());
        let mut pipeline =
            GraphicsPipeline::new(&entry::MESH, direct_shader(&state, attachments.len(), masks_samples))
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
        let upload = |slot: usize| {
            let form = options.texel_forms.get(slot).copied().flatten();
            assets.texture(recorder, textures[slot].map(|texture| &texture.image), form)
        };
        let images = (0..textures.len()).map(upload).collect::<Result<Vec<_>>>()?;
        let mut bindings = Vec::with_capacity(1 + images.len());
        bindings.push((material_uniforms::SURFACE, Binding::uniform(&uniform)));
        for ((number, image), texture) in
            (material_uniforms::FIRST_TEXTURE_BINDING..).zip(&images).zip(textures)
        {
            bindings.push((
                number,
                Binding::Sampled(image, texture.map_or(Sampler::NEAREST, |texture| texture.sampler)),
            ));
        }
        if let Some(own) = &mut shading_override
            && let Some(resources) = own.resources.clone()
        {
            own.group = bind_resources(recorder, assets, own, &resources)?;
        }
        Ok(MaterialBinding {
            pipeline,
            group: recorder.bind_group(&bindings)?,
            blend: state.blend,
            masks_samples,
            instance_opacity: if has_opacity_uniform { 1.0 } else { opacity },
            shading_override,
        })
    }
}

/// The descriptor set of a user's shading function, if it has any resources.
fn bind_resources(
    recorder: &mut Recorder,
    assets: &mut Assets,
    own: &ShadingOverride,
    resources: &BTreeMap<u32, ShadingResource>,
) -> Result<Option<BindGroup>> {
    let mut images = BTreeMap::new();
    for (number, resource) in resources {
        if let ShadingResource::Texture(image, _) = resource {
            images.insert(number, assets.texture(recorder, Some(image), None)?);
        }
    }
    let mut bindings = Vec::new();
    for (number, resource) in resources {
        bindings.push((
            *number,
            match resource {
                ShadingResource::Uniform(bytes) => Binding::Uniform(bytes),
                ShadingResource::Texture(_, sampler) => Binding::Sampled(&images[number], *sampler),
            },
        ));
    }
    check_bindings(recorder.device(), &bindings)?;
    for shader in own.shading.known_variants() {
        check_set(recorder.device(), &shader, USERS_SET, &bindings)?;
        shader.require_push_constants(own.push_constants.len())?;
    }
    (!bindings.is_empty()).then(|| recorder.bind_group(&bindings)).transpose()
}

/// Whether anything reads or replaces alpha before the draw's opacity applies.
pub(super) fn uses_alpha_before_opacity(Draw { material, state, .. }: &Draw) -> bool {
    material.opaque
        || state.alpha_test.is_some()
        || state.blend == Blend::Premultiplied
        || material.layers.iter().any(|layer| layer.combine == Combine::Replace)
}

fn direct_shader(state: &DrawState, attachments: usize, masks_samples: bool) -> &'static Shader {
    let [plain, with_coverage] = match attachments {
        _ if state.is_dual_source() => [&entry::DIRECT_DUAL_SOURCE, &entry::DIRECT_DUAL_SOURCE_COVERAGE],
        1 => [&entry::DIRECT_1, &entry::DIRECT_1_COVERAGE],
        2 => [&entry::DIRECT_2, &entry::DIRECT_2_COVERAGE],
        3 => [&entry::DIRECT_3, &entry::DIRECT_3_COVERAGE],
        _ => [&entry::DIRECT_4, &entry::DIRECT_4_COVERAGE],
    };
    if masks_samples { with_coverage } else { plain }
}

/// The draw's state as its stage and its kind of primitive leave it. `may_skip_depth_test` says that
/// nothing in the depth buffer is nearer than any translucent draw.
pub(super) fn effective_state(draw: &Draw, may_skip_depth_test: bool) -> DrawState {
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
