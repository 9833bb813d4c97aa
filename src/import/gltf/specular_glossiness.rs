//! The older specular-glossiness materials, as metallic-roughness ones that reflect the same.

use super::schema::SpecularGlossiness;
use crate::import::{Parsed, Source};
use crate::scene::{ColorSpace, Material, Texture, TextureImage};
use glam::{Vec3, Vec4, vec4};
use rayon::prelude::*;

/// A dielectric's reflectance at normal incidence (F0).
const DIELECTRIC: f32 = 0.04;

/// The base colour and metalness that give this diffuse and specular colour.
fn solve(diffuse: Vec4, specular: Vec3) -> (Vec4, f32) {
    let brightness = |color: Vec3| (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt();
    let matte = diffuse.truncate() * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC);
    // matte = base·(1 − m) and specular = DIELECTRIC·(1 − m) + base·m leave a quadratic in m.
    let b = brightness(matte) + brightness(specular) - 2.0 * DIELECTRIC;
    let c = DIELECTRIC - brightness(specular);
    let root = ((b * b - 4.0 * DIELECTRIC * c).max(0.0).sqrt() - b) / (2.0 * DIELECTRIC);
    let metallic = if c < 0.0 { root.clamp(0.0, 1.0) } else { 0.0 };
    // The sum of those two equations needs no division by m or 1 − m.
    let base = matte + (specular - DIELECTRIC * (1.0 - metallic)).max(Vec3::ZERO);
    (base.saturate().extend(diffuse.w), metallic)
}

/// `maps` are the diffuse and the specular-glossiness texture.
pub(super) fn convert(
    stated: &SpecularGlossiness,
    maps: [Option<Texture>; 2],
    source: &Source,
) -> Parsed<Material> {
    let diffuse_factor = Vec4::from(stated.diffuse_factor);
    let specular_gloss_factor = Vec3::from(stated.specular_factor).extend(stated.glossiness_factor);
    let [diffuse, specular_gloss] = maps;
    let Some(specular_gloss) = specular_gloss else {
        let (color, metallic) = solve(diffuse_factor, specular_gloss_factor.truncate());
        let layers = diffuse.map(Into::into).into_iter().collect();
        return Ok(Material {
            layers,
            metallic,
            roughness: 1.0 - specular_gloss_factor.w,
            ..Material::lit(color)
        });
    };
    // Two maps can be merged texel by texel only if their coordinates match. Otherwise diffuse stays apart.
    let has_same_coordinates =
        |map: &Texture| (map.coordinates, map.matrix) == (specular_gloss.coordinates, specular_gloss.matrix);
    let (merged, separate) =
        (diffuse.clone().filter(has_same_coordinates), diffuse.filter(|map| !has_same_coordinates(map)));
    let sizes = merged.iter().chain([&specular_gloss]).map(|map| &map.image.levels()[0]);
    let (width, height) =
        sizes.fold((1, 1), |(width, height), level| (level.width.max(width), level.height.max(height)));
    let columns = width as usize;
    let rows = height as usize;
    source.texels.spend(2 * columns * rows)?;
    let look_up = |map: &Texture, at: usize| {
        let level = &map.image.levels()[0];
        let x = at % columns * level.width as usize / columns;
        let y = at / columns * level.height as usize / rows;
        ColorSpace::Srgb.decode_texel(level.texels[y * level.width as usize + x])
    };
    let texel = |at| {
        let specular_gloss = specular_gloss_factor * look_up(&specular_gloss, at);
        let (color, metallic) = solve(
            diffuse_factor * merged.as_ref().map_or(Vec4::ONE, |map| look_up(map, at)),
            specular_gloss.truncate(),
        );
        (
            ColorSpace::Srgb.encode_texel(color),
            ColorSpace::Linear.encode_texel(vec4(1.0, 1.0 - specular_gloss.w, metallic, 1.0)),
        )
    };
    let (colors, metallic_roughness) = (0..columns * rows).into_par_iter().map(texel).unzip();
    let baked = |texels, space| {
        let image = TextureImage::new(width, height, texels, space).map_err(|error| error.to_string())?;
        Parsed::Ok(Texture { image, ..specular_gloss.clone() })
    };
    Ok(Material {
        layers: [baked(colors, ColorSpace::Srgb)?].into_iter().chain(separate).map(Into::into).collect(),
        metallic: 1.0,
        roughness: 1.0,
        metallic_roughness_map: Some(baked(metallic_roughness, ColorSpace::Linear)?),
        ..Material::default()
    })
}
