//! A draw's material.

use super::assets::Assets;
use super::reader::{Node, Table};
use super::texture;
use super::values::{Fraction, Rgb, Rgba};
use crate::error::Result;
use crate::scene::{ColorSpace, Material, MaterialMap, Shading};

/// The keys of a material, other than those of its maps.
#[rustfmt::skip]
pub(super) const KEYS: &[&str] = &[
    "color", "texture", "opaque", "unlit", "shading", "metallic", "roughness", "normal_scale",
    "occlusion_strength", "emissive", "transmission", "attenuation", "second_color", "rim",
];
pub(super) const MAP_KEYS: &[&str] = MaterialMap::NAMES;

/// Applies the table's [`KEYS`] and [`MAP_KEYS`] over `material`.
pub(super) fn apply(table: &Table, material: &mut Material, assets: &Assets) -> Result<()> {
    if let Some(Rgba(color)) = table.get("color")? {
        material.color = color;
        // A model's opaque material would drop the alpha that was asked for.
        material.opaque &= color.w == 1.0;
    }
    if let Some(layers) = table.get::<Vec<Node>>("texture")? {
        material.layers =
            layers.into_iter().map(|node| texture::color_texture(node, assets)).collect::<Result<_>>()?;
    }
    table.set("opaque", &mut material.opaque)?;
    material.shading = match table.one_of(&["unlit", "shading"])? {
        Some(node) if node.key == "shading" => node.read()?,
        Some(node) if node.read()? => Shading::Unlit,
        Some(_) => Shading::Lit,
        None => material.shading,
    };
    for (key, share) in [
        ("metallic", &mut material.metallic),
        ("roughness", &mut material.roughness),
        ("occlusion_strength", &mut material.occlusion_strength),
        ("transmission", &mut material.transmission),
    ] {
        *share = table.or(key, Fraction(*share))?.0;
    }
    table.set("normal_scale", &mut material.normal_scale)?;
    table.set("rim", &mut material.rim)?;
    material.emissive = table.or("emissive", Rgb(material.emissive))?.0;
    material.attenuation = table.or("attenuation", Rgb(material.attenuation))?.0;
    material.second_color = table.or("second_color", Rgba(material.second_color))?.0;
    for (&map, key) in MaterialMap::ALL.iter().zip(MAP_KEYS) {
        let Some(node) = table.node(key) else { continue };
        // Colour images follow the file, which has no sRGB curve if its target has 8 bits.
        let is_color = map.color_space() == ColorSpace::Srgb;
        let space = if is_color { node.source.color_space.get() } else { ColorSpace::Linear };
        *material.map_mut(map) = Some(texture::map(node, space, assets)?);
    }
    Ok(())
}
