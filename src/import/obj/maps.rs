//! The texture maps of MTL materials.

use super::statements::unquote;
use crate::import::{Source, images, text};
use crate::scene::{ColorSpace, Sampler, Texture, TextureImage, Wrap};
use glam::{Mat4, Quat, Vec2, Vec3};
use image::{Rgba, RgbaImage};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// How many texels high white is in a map of heights.
const BUMP_HEIGHT: f32 = 2.0;

/// A `map_*` statement.
pub(super) struct Map {
    library: Arc<Path>,
    name: String,
    scale: Vec2,
    offset: Vec2,
    clamps: bool,
    pub bump_scale: f32,
}

impl Map {
    /// Options, then a file name that may hold spaces. `None` where there is no name.
    pub fn parse(mut rest: &str, library: &Arc<Path>) -> Option<Self> {
        let library = library.clone();
        let name = String::new();
        let mut map =
            Self { library, name, scale: Vec2::ONE, offset: Vec2::ZERO, clamps: false, bump_scale: 1.0 };
        loop {
            let (option, mut after) = text::split_word(rest);
            let mut numbers = |maximum: usize, targets: &mut [f32]| {
                for at in 0..maximum {
                    let (word, later) = text::split_word(after);
                    let Some(number) = text::number(word).ok().filter(|number| number.abs() < 1e9) else {
                        break;
                    };
                    targets.get_mut(at).into_iter().for_each(|target| *target = number as f32);
                    after = later;
                }
            };
            match option.to_ascii_lowercase().as_str() {
                "-s" => numbers(3, map.scale.as_mut()),
                "-o" => numbers(3, map.offset.as_mut()),
                "-bm" => numbers(1, std::slice::from_mut(&mut map.bump_scale)),
                "-t" | "-mm" | "-boost" | "-texres" => numbers(3, &mut []),
                "-clamp" => {
                    let (value, later) = text::split_word(after);
                    (map.clamps, after) = (value.eq_ignore_ascii_case("on"), later);
                }
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                    after = text::split_word(after).1
                }
                _ => break,
            }
            rest = after;
        }
        // 3ds Max puts this option last.
        if let Some((name, scale)) = rest.rsplit_once(" -bm ")
            && let Some(scale) = text::number(scale.trim()).ok().filter(|number| number.abs() < 1e9)
        {
            (rest, map.bump_scale) = (name.trim_end(), scale as f32);
        }
        Some(Self { name: unquote(rest).into(), ..map }).filter(|map| !map.name.is_empty())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Usage {
    Color,
    /// A colour whose alpha another map replaces.
    OpaqueColor,
    Alpha,
    Bumps,
}

/// The MTL file, the name that it gives an image, and what the image is for.
type Key = (Arc<Path>, String, Usage);

/// The images read so far, each with whether it has alpha.
pub(super) struct Maps<'a> {
    source: &'a Source<'a>,
    images: HashMap<Key, Option<(TextureImage, bool)>>,
}

impl<'a> Maps<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { source, images: HashMap::new() }
    }

    /// The map's texture, and whether any of it is less than opaque.
    pub fn texture(&mut self, map: &Map, usage: Usage) -> Option<(Texture, bool)> {
        let image = self.images.entry((map.library.clone(), map.name.clone(), usage)).or_insert_with(|| {
            let image = images::referenced(self.source, &map.library, &map.name)?;
            let (image, space) = match usage {
                Usage::Color => (image, ColorSpace::Srgb),
                Usage::OpaqueColor => (images::opaque(image), ColorSpace::Srgb),
                Usage::Alpha => (as_alpha(image), ColorSpace::Linear),
                Usage::Bumps => (as_normals(image), ColorSpace::Linear),
            };
            let has_alpha = has_alpha(&image);
            Some((images::texture(image, space).ok()?, has_alpha))
        });
        let (image, has_alpha) = image.clone()?;
        // The options are for v running up, and meshes have it running down.
        let offset = Vec3::new(map.offset.x, 1.0 - map.scale.y - map.offset.y, 0.0);
        let matrix = Mat4::from_scale_rotation_translation(map.scale.extend(1.0), Quat::IDENTITY, offset);
        let sampler =
            Sampler::default().with_wrap([if map.clamps { Wrap::ClampToEdge } else { Wrap::Repeat }; 2]);
        Some((Texture::new(image).with_matrix(matrix).with_sampler(sampler), has_alpha))
    }
}

fn has_alpha(image: &RgbaImage) -> bool {
    image.pixels().any(|texel| texel[3] < u8::MAX)
}

fn grey(&Rgba([red, green, blue, _]): &Rgba<u8>) -> u8 {
    ((u16::from(red) + u16::from(green) + u16::from(blue)) / 3) as u8
}

/// White, with the image's alpha if it has any, and else with its brightness as alpha.
fn as_alpha(mut image: RgbaImage) -> RgbaImage {
    let has_alpha = has_alpha(&image);
    for texel in image.pixels_mut() {
        *texel = Rgba([u8::MAX, u8::MAX, u8::MAX, if has_alpha { texel[3] } else { grey(texel) }]);
    }
    image
}

/// Exporters put both normals and heights under `bump`. Normals are the ones that are blue.
fn as_normals(image: RgbaImage) -> RgbaImage {
    let blue =
        image.pixels().filter(|texel| texel[2] > 160 && texel[2].saturating_sub(32) > texel[0].max(texel[1]));
    if 2 * blue.count() > image.pixels().len() {
        return image;
    }
    let (width, height) = image.dimensions();
    let level =
        |x: u32, y: u32| f32::from(grey(image.get_pixel(x % width, y % height))) / 255.0 * BUMP_HEIGHT;
    RgbaImage::from_fn(width, height, |x, y| {
        let leftward = level(x + width - 1, y) - level(x + 1, y);
        let downward = level(x, y + 1) - level(x, y + height - 1);
        let normal = Vec3::new(leftward, downward, 2.0).normalize();
        Rgba(ColorSpace::Linear.encode_texel((normal * 0.5 + 0.5).extend(1.0)))
    })
}
