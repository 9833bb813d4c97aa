//! Textures: their texels, sampling and coordinates.

use super::assets::Assets;
use super::choice::{choose, choose_or_none};
use super::reader::{FromNode, Node, Table};
use super::spelling::list;
use super::values::{Rgb, TRANSFORM_KEYS, color, transform};
use super::world::{VIEWPOINT_KEYS, viewpoint};
use crate::error::Result;
use crate::scene::{
    ChromaKey, ColorSpace, Combine, Coordinates, Filter, Sampler, Texture, TextureImage, TextureLayer, Wrap,
};
use glam::{Mat4, Vec3, Vec4};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "file", "texels", "palette", "checker", "color_space", "filter", "mag_filter", "min_filter", "mipmap_filter",
    "wrap", "coordinates", "projector", "animation",
];
const COMBINE_KEYS: &[&str] = &["combine", "blend_color", "chroma_key"];

/// About the side of a checker image: enough for its edges to stay sharp under linear filtering.
const CHECKER_SIDE: u32 = 512;

fn texel(node: Node, space: ColorSpace) -> Result<[u8; 4]> {
    let color = color(node, space)?;
    if color.clamp(Vec4::ZERO, Vec4::ONE) != color {
        return Err(node.expected("colours from 0 to 1"));
    }
    Ok(space.encode_texel(color))
}

/// Rows of colours, or with a `palette` rows of its letters.
fn inline_image(node: Node, palette: Option<Node>, space: ColorSpace) -> Result<TextureImage> {
    let palette = palette.map(Node::entries).transpose()?;
    let row = |row: Node| -> Result<Vec<[u8; 4]>> {
        let Some(palette) = &palette else {
            return row.read::<Vec<Node>>()?.into_iter().map(|node| texel(node, space)).collect();
        };
        let look_up = |letter: char| match palette.iter().find(|entry| entry.key.chars().eq([letter])) {
            Some(&entry) => texel(entry, space),
            None => {
                let letters = list(&palette.iter().map(|entry| entry.key).collect::<Vec<_>>());
                Err(row.error(format!("`{letter}` is not in the palette, which has {letters}")))
            }
        };
        row.read::<&str>()?.chars().map(look_up).collect()
    };
    let nodes: Vec<Node> = node.read()?;
    let rows = nodes.iter().copied().map(row).collect::<Result<Vec<_>>>()?;
    let width = rows.first().map_or(0, Vec::len);
    if let Some(odd) = rows.iter().position(|row| row.len() != width) {
        return Err(
            nodes[odd].error(format!("this row has {} texels, but the first has {width}", rows[odd].len()))
        );
    }
    node.locate(TextureImage::new(width as u32, rows.len() as u32, rows.concat(), space))
}

fn checker(table: &Table, space: ColorSpace, assets: &Assets) -> Result<TextureImage> {
    let colors = match table.get::<[Node; 2]>("colors")? {
        Some([first, second]) => [texel(first, space)?, texel(second, space)?],
        None => [[255; 4], [0, 0, 0, 255]],
    };
    let squares: u32 = table.or("squares", 8)?;
    if !(1..=CHECKER_SIDE).contains(&squares) {
        return Err(table.error_at_key(format!("`squares` must be from 1 to {CHECKER_SIDE}")));
    }
    assets.images.get((format!("checker {colors:?} {squares}"), space), || {
        let square = CHECKER_SIDE / squares;
        let side = CHECKER_SIDE / squares * squares;
        let texels =
            (0..side * side).map(|at| colors[(at % side / square + at / side / square) as usize % 2]);
        Ok(TextureImage::new(side, side, texels.collect(), space)?)
    })
}

fn image(table: &Table, usual: ColorSpace, assets: &Assets) -> Result<TextureImage> {
    let space = table.or("color_space", usual)?;
    let source = table.one_of(&["file", "texels", "checker"])?;
    let source = source.ok_or_else(|| table.node.error("a texture needs `file`, `texels` or `checker`"))?;
    match source.key {
        "file" => assets.image_file(source, space),
        "checker" => source.table(&[&["colors", "squares"]], |table| checker(table, space, assets)),
        _ => {
            let palette = table.node("palette");
            let key = (format!("texels at {}", source.value.span().start), space);
            assets.images.get(key, || inline_image(source, palette, space))
        }
    }
}

fn sampler(table: &Table, usual_wrap: Wrap) -> Result<Sampler> {
    use Filter::{Linear, Nearest};
    let is_nearest = table.or("filter", Linear)? == Nearest;
    let mut sampler = if is_nearest { Sampler::NEAREST } else { Sampler::default() };
    table.set("mag_filter", &mut sampler.mag_filter)?;
    if let Some(node) = table.node("min_filter") {
        let as_in_opengl = [
            ("nearest", (Nearest, None)),
            ("linear", (Linear, None)),
            ("nearest_mipmap_nearest", (Nearest, Some(Nearest))),
            ("linear_mipmap_nearest", (Linear, Some(Nearest))),
            ("nearest_mipmap_linear", (Nearest, Some(Linear))),
            ("linear_mipmap_linear", (Linear, Some(Linear))),
        ];
        (sampler.min_filter, sampler.mipmap_filter) = choose(node, &as_in_opengl)?;
    }
    if let Some(node) = table.node("mipmap_filter") {
        sampler.mipmap_filter = choose_or_none(node, Filter::ALL, Filter::name)?;
    }
    sampler.wrap = match table.node("wrap") {
        Some(node) if node.is_array() => node.read()?,
        Some(node) => [node.read()?; 2],
        None => [usual_wrap; 2],
    };
    Ok(sampler)
}

fn texture(table: &Table, usual: ColorSpace, assets: &Assets) -> Result<Texture> {
    let mut texture = Texture::new(image(table, usual, assets)?);
    let mut usual_wrap = Wrap::Repeat;
    match table.one_of(&["coordinates", "projector"])? {
        Some(node) if node.key == "projector" => {
            let full = &texture.image.levels()[0];
            let aspect = full.width as f32 / full.height as f32;
            texture.matrix = node.table(&[VIEWPOINT_KEYS], viewpoint)?.projector(aspect);
            (texture.coordinates, usual_wrap) = (Coordinates::World, Wrap::ClampToBorder);
        }
        Some(node) => texture.coordinates = node.read()?,
        None => {}
    }
    texture.matrix = transform(table)?.unwrap_or(Mat4::IDENTITY) * texture.matrix;
    texture.motion = table.get("animation")?.map(std::sync::Arc::new);
    Ok(texture.with_sampler(sampler(table, usual_wrap)?))
}

/// A file's name, or a table. Its bytes are in the `usual` colour space unless it says otherwise.
pub(super) fn map(node: Node, usual: ColorSpace, assets: &Assets) -> Result<Texture> {
    if node.as_str().is_some() {
        return assets.image_file(node, usual).map(Texture::new);
    }
    node.table(&[KEYS, TRANSFORM_KEYS], |table| texture(table, usual, assets))
}

impl FromNode<'_> for ChromaKey {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["color", "tolerance", "softness"]], |table| {
            Ok(Self::new(
                table.require::<Rgb>("color")?.0,
                table.or("tolerance", 0.1)?,
                table.or("softness", 0.0)?,
            ))
        })
    }
}

pub(super) fn color_texture(node: Node, assets: &Assets) -> Result<TextureLayer> {
    let usual = node.source.color_space.get();
    if !node.is_table() {
        return map(node, usual, assets).map(Into::into);
    }
    node.table(&[KEYS, TRANSFORM_KEYS, COMBINE_KEYS], |table| {
        let mut layer =
            TextureLayer::new(texture(table, usual, assets)?, table.or("combine", Combine::Modulate)?);
        if layer.combine == Combine::Blend {
            layer.blend_color = table.or("blend_color", Rgb(Vec3::ZERO))?.0;
        }
        Ok(layer.with_chroma_key(table.get::<ChromaKey>("chroma_key")?))
    })
}
