//! Materials, and the pipeline state that goes with them.

use super::schema::{self, TextureUse};
use super::specular_glossiness;
use super::texture::Textures;
use crate::import::{Parsed, Source};
use crate::scene::ColorSpace::{self, Linear, Srgb};
use crate::scene::{Coordinates, MapNeeds, Material, MeshData, Shading, Texture};
use crate::state::{AlphaTest, Blend, CompareOp, CullMode, DrawState};
use glam::{Vec2, Vec3, Vec3Swizzles};
use std::sync::Arc;

/// A glTF material, which sets both our material and the blend and cull state.
#[derive(Clone)]
pub(super) struct Surface {
    pub material: Arc<Material>,
    pub state: DrawState,
    /// Whether the material's attenuation is that of a volume at a scale of 1.
    has_volume: bool,
    /// Its green multiplies the thickness of that volume.
    thickness_map: Option<Texture>,
}

impl Surface {
    /// glTF's default state, for a primitive without a material.
    pub fn plain(material: Material) -> Self {
        let state = DrawState { cull: CullMode::Back, ..DrawState::default() };
        Self { material: Arc::new(material.with_opaque(true)), state, has_volume: false, thickness_map: None }
    }

    pub fn unlit(self) -> Self {
        Self { material: Arc::new(Material::clone(&self.material).with_shading(Shading::Unlit)), ..self }
    }

    /// Replaces the thickness map by one thickness: the map's mean over the triangles of `data`.
    pub fn fitted_to(mut self, data: &MeshData) -> Self {
        let Some(map) = self.thickness_map.take() else { return self };
        let level = &map.image.levels()[0];
        let uvs = if map.coordinates == Coordinates::Uv1 { &data.uv1 } else { &data.uv0 };
        let thickness = |ids: &[u32]| {
            let middle = ids.iter().filter_map(|&id| uvs.get(id as usize)).sum::<Vec2>() / ids.len() as f32;
            let uv = map.matrix.transform_point3(middle.extend(0.0)).xy().fract_gl();
            let x = (uv.x * level.width as f32) as u32 % level.width;
            let y = (uv.y * level.height as f32) as u32 % level.height;
            f64::from(level.texels[(y * level.width + x) as usize][1]) / 255.0
        };
        let primitives = data.indices.chunks(data.topology.corners());
        let count = primitives.len() as f64;
        Self { material: self.scaled((primitives.map(thickness).sum::<f64>() / count) as f32), ..self }
    }

    pub fn depends_on_scale(&self) -> bool {
        self.has_volume && self.material.attenuation != Vec3::ONE
    }

    /// The material of a volume that is `scale` times as thick.
    pub fn scaled(&self, scale: f32) -> Arc<Material> {
        Arc::new(Material::clone(&self.material).with_attenuation(self.material.attenuation.powf(scale)))
    }
}

impl schema::Material {
    /// The textures that are read, most important first.
    pub(super) fn textures(&self) -> impl Iterator<Item = (&TextureUse, ColorSpace)> {
        let colors = match &self.extensions.specular_glossiness {
            Some(legacy) => [&legacy.diffuse_texture, &legacy.specular_glossiness_texture],
            None => [&self.pbr.base_color_texture, &None],
        };
        let maps = self.maps().map(|(map, used)| (used, map.color_space()));
        let thickness = (&self.extensions.volume.thickness_texture, Linear);
        let all = colors.map(|used| (used, Srgb)).into_iter().chain(maps).chain([thickness]);
        let count = if self.extensions.unlit.is_some() { 1 } else { usize::MAX };
        all.take(count).filter_map(|(used, space)| Some((used.as_ref()?, space)))
    }

    /// The two sets of texture coordinates that a mesh needs for this material.
    pub(super) fn uv_sets(&self) -> [u32; 2] {
        let sets = || self.textures().map(|(used, _)| used.uv_set());
        match sets().next() {
            Some(first) if sets().any(|set| set > 1) => {
                [first, sets().find(|&set| set != first).unwrap_or(0)]
            }
            _ => [0, 1],
        }
    }
}

pub(super) fn read(stated: &schema::Material, textures: &Textures, source: &Source) -> Parsed<Surface> {
    let pbr = &stated.pbr;
    let extensions = &stated.extensions;
    let uv_sets = stated.uv_sets();
    let texture = |used, space| textures.get(used, space, uv_sets);
    let mut material = match &extensions.specular_glossiness {
        Some(legacy) => {
            let maps = [
                texture(&legacy.diffuse_texture, Srgb)?,
                texture(&legacy.specular_glossiness_texture, Srgb)?,
            ];
            specular_glossiness::convert(legacy, maps, source)?
        }
        None => Material {
            layers: texture(&pbr.base_color_texture, Srgb)?.map(Into::into).into_iter().collect(),
            metallic: pbr.metallic_factor,
            roughness: pbr.roughness_factor,
            ..Material::lit(pbr.base_color_factor)
        },
    };
    let cull = if stated.double_sided { CullMode::None } else { CullMode::Back };
    let mut state = DrawState { cull, ..DrawState::default() };
    material.opaque = !stated.alpha_mode.eq_ignore_ascii_case("BLEND");
    if !material.opaque {
        state.blend = Blend::Alpha;
    } else if stated.alpha_mode.eq_ignore_ascii_case("MASK") {
        state.alpha_test = Some(AlphaTest::new(CompareOp::GreaterOrEqual, stated.alpha_cutoff));
        state.alpha_to_coverage = true;
    }
    if extensions.unlit.is_some() {
        let unlit =
            Material { layers: material.layers, opaque: material.opaque, ..Material::unlit(material.color) };
        return Ok(Surface { material: Arc::new(unlit), state, has_volume: false, thickness_map: None });
    }

    let is_glass = extensions.transmission.transmission_factor > 0.0;
    for (map, used) in stated.maps() {
        if used.is_some() && (is_glass || map.needs() != MapNeeds::Glass) {
            *material.map_mut(map) = texture(used, map.color_space())?;
        }
    }
    material.normal_scale = stated.normal_texture.as_ref().map_or(1.0, |used| used.scale);
    material.occlusion_strength = stated.occlusion_texture.as_ref().map_or(1.0, |used| used.strength);
    // Without its map, a lamp's whole housing would glow.
    if material.emissive_map.is_some() || stated.emissive_texture.is_none() {
        material.emissive = Vec3::from(stated.emissive_factor) * extensions.emission.emissive_strength;
    }

    if is_glass {
        (state.blend, state.alpha_to_coverage) = (Blend::Glass, false);
        material.transmission = extensions.transmission.transmission_factor;
    }
    let volume = &extensions.volume;
    let has_volume = is_glass && volume.thickness_factor > 0.0;
    let mut thickness_map = None;
    if has_volume {
        // The front face carries the attenuation of the whole path, so the back face must not add to it.
        (state.cull, state.is_volume) = (CullMode::Back, true);
        thickness_map = texture(&volume.thickness_texture, Linear)?;
        let depth = volume.thickness_factor / volume.attenuation_distance;
        material.attenuation = Vec3::from(volume.attenuation_color).saturate().powf(depth.max(0.0));
    }
    Ok(Surface { material: Arc::new(material), state, has_volume, thickness_map })
}
