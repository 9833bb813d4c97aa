//! A frame's translucent materials as one table, for shaders that choose among them as they run: see
//! `shaders/oit/binned/binned_scene.glsl`.

use super::constants::{Numbering, ShadingOptions, blend_constant, compare_bits, with_draw_constants};
use super::material_binding::{MaterialBinder, effective_state, uses_alpha_before_opacity};
use super::mesh_pool::attribute_bits;
use super::uniforms::{surface_uniform, textures_by_slot};
use crate::gpu::Constants;
use crate::scene::{Draw, Mesh, PremultipliedLevel, Sampler, TexelForm, TextureImage};
use crate::shaders::binned_blend::{DEPTH_COMPARE, VARYING_DEPTH_COMPARE};
use crate::shaders::binned_layout::{
    COLOR_VARYING, FIRST_CLIP_VARYING, LAST_CLIP_VARYING, NORMAL_VARYING, POSITION_VARYING, TANGENT_VARYING,
    UV_VARYING,
};
use crate::shaders::binned_scene::{MATERIAL_CONSTANTS, Material, TWIN_OFFSET};
use crate::shaders::{mesh, surface};
use crate::state::{Blend, CompareOp, StencilFace};
use bytemuck::Zeroable;
use std::collections::HashMap;
use std::sync::Arc;

/// One image as one kind of texel, with its sampler.
pub(super) type TableImage = (TextureImage, Option<TexelForm>, Sampler);

/// What a material depends on in its draw's mesh.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MeshTraits {
    attributes: u32,
    has_smooth_colors: bool,
    light_delay: u32,
}

impl MeshTraits {
    pub fn new(draw: &Draw, mesh: &Mesh) -> Self {
        Self {
            attributes: attribute_bits(mesh),
            has_smooth_colors: mesh.has_smooth_colors(),
            light_delay: if draw.state.blend == Blend::Glass { mesh.triangle_count() as u32 } else { 0 },
        }
    }
}

/// What any of the materials needs.
#[derive(Clone, Copy, Default)]
pub(crate) struct MaterialNeeds {
    /// The bits of `VARYINGS`.
    pub varyings: u32,
    pub tests_depth: bool,
    /// Whether shading costs so much that it pays to pack small triangles together.
    pub has_costly_shading: bool,
    /// Whether many fragments may have equal depths.
    pub has_ties: bool,
    pub tests_stencil: bool,
    pub adjusts_depth: bool,
}

#[derive(Default)]
pub(super) struct MaterialTable {
    pub materials: Vec<Material>,
    pub images: Vec<TableImage>,
    pub needs: MaterialNeeds,
    /// By the address of the texels, and the sampler.
    image_numbers: HashMap<(usize, Sampler), u32>,
    /// An image keeps only a few forms. These keep their addresses from being used again.
    formed_levels: Vec<Arc<Vec<PremultipliedLevel>>>,
    /// Those that a material sets.
    constant_ids: Vec<u32>,
}

fn stencil_test(face: StencilFace) -> u32 {
    compare_bits(face.compare) | u32::from(face.reference) << 8 | u32::from(face.compare_mask) << 16
}

/// As `mesh.glsl` decides which to write.
fn varyings_of(draw: &Draw, has_smooth_colors: bool, constants: &[u32]) -> u32 {
    let value = |id: u32| constants[id as usize];
    let has_input = |location: u32| value(surface::ATTRIBUTES) >> location & 1 != 0;
    let uses_normals = value(surface::SHADING) != surface::UNLIT || value(surface::HAS_RIM) != 0;
    let has_normals = uses_normals && has_input(mesh::NORMAL_INPUT);
    let uses_position =
        uses_normals || value(surface::WORLD_TEXTURES) != 0 || value(surface::FOG) != surface::NO_FOG;
    let uses_tangents = has_normals && has_input(mesh::TANGENT_INPUT) && draw.material.normal_map.is_some();
    [
        (COLOR_VARYING, has_smooth_colors),
        (POSITION_VARYING, uses_position),
        (NORMAL_VARYING, has_normals),
        (TANGENT_VARYING, uses_tangents),
        (UV_VARYING, value(surface::TEXTURES) != 0),
        (FIRST_CLIP_VARYING, value(surface::CLIP_PLANES) > 0),
        (LAST_CLIP_VARYING, value(surface::CLIP_PLANES) > 4),
    ]
    .into_iter()
    .filter_map(|(bit, is_used)| is_used.then_some(bit))
    .sum()
}

impl MaterialTable {
    /// Adds the material of `draw`. Returns its number, and what the alpha of each instance is multiplied by.
    pub fn add(&mut self, binder: MaterialBinder, draw: &Draw, mesh: MeshTraits) -> (u32, f32) {
        let MeshTraits { attributes, has_smooth_colors, light_delay } = mesh;
        let part = draw.state.blend.parts()[0];
        let (scene, view) = (binder.inputs.scene, binder.inputs.view);
        let options = ShadingOptions {
            numbering: Numbering::Unnumbered,
            is_custom: false,
            has_opacity_uniform: uses_alpha_before_opacity(draw),
            sort_depth_source: surface::DEPTH_FROM_Z,
            texel_forms: std::array::from_fn(|layer| draw.texel_form(layer)),
        };
        let constants = with_draw_constants(Constants::new(), scene, draw, options)
            .with(surface::BLEND, blend_constant(part))
            .with(surface::ATTRIBUTES, attributes);
        let state = effective_state(draw, binder.bounds.is_unobstructed);
        let opacity = view.pose(draw).opacity;
        let compare = compare_bits(state.depth.compare);
        let mut material = Material {
            uniforms: bytemuck::cast(surface_uniform(scene, view, draw, opacity)),
            constants: std::array::from_fn(|id| constants.get(id as u32).unwrap_or(0)),
            // Reversed depth swaps the bits for less and greater.
            depth_compare: if view.reversed_depth { compare.reverse_bits() >> 29 } else { compare },
            stencil_tests: [state.stencil.front, state.stencil.back].map(stencil_test),
            light_delay,
            clamps_depth: state.depth.clamp.into(),
            ..Zeroable::zeroed()
        };
        for (slot, texture) in textures_by_slot(&draw.material).into_iter().enumerate() {
            let Some(texture) = texture else { continue };
            let form = options.texel_forms.get(slot).copied().flatten();
            material.textures[slot] = self.image_number((texture.image.clone(), form, texture.sampler));
        }
        self.needs.varyings |= varyings_of(draw, has_smooth_colors, &material.constants);
        self.needs.has_costly_shading = self.needs.varyings & (POSITION_VARYING | UV_VARYING) != 0;
        self.needs.has_ties |= part.is_filter() || attributes >> mesh::JOINT_OR_FACE_INPUT & 1 != 0;
        self.needs.tests_depth |= state.depth.compare != CompareOp::Always;
        self.needs.tests_stencil |=
            [state.stencil.front, state.stencil.back].iter().any(|face| face.compare != CompareOp::Always);
        self.needs.adjusts_depth |= material.constants[surface::ADJUSTS_DEPTH as usize] != 0;
        if self.materials.is_empty() {
            self.constant_ids = (0..MATERIAL_CONSTANTS).filter(|&id| constants.get(id).is_some()).collect();
        }
        self.materials.push(material);
        (self.materials.len() as u32 - 1, if options.has_opacity_uniform { 1.0 } else { opacity })
    }

    fn image_number(&mut self, (image, form, sampler): TableImage) -> u32 {
        let formed = form.map(|form| image.levels_in(form));
        let texels = formed.as_ref().map_or(Arc::as_ptr(&image.levels).addr(), |it| Arc::as_ptr(it).addr());
        *self.image_numbers.entry((texels, sampler)).or_insert_with(|| {
            self.formed_levels.extend(formed);
            self.images.push((image, form, sampler));
            self.images.len() as u32 - 1
        })
    }

    /// For each constant of a material, the bits that all have, and in its twin those that vary.
    pub fn constants(&self) -> Constants {
        let split = |value: &dyn Fn(&Material) -> u32| {
            let common = self.materials.iter().map(value).fold(u32::MAX, |bits, value| bits & value);
            (common, self.materials.iter().map(value).fold(0, |bits, value| bits | value ^ common))
        };
        let (common, varying) = split(&|material| material.depth_compare);
        let for_depth = Constants::new().with(DEPTH_COMPARE, common).with(VARYING_DEPTH_COMPARE, varying);
        self.constant_ids.iter().fold(for_depth, |constants, &id| {
            let (common, varying) = split(&|material| material.constants[id as usize]);
            constants.with(id, common).with(id + TWIN_OFFSET, varying)
        })
    }
}
