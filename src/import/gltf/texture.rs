//! Images, samplers and texture transforms.

use super::schema::{self, TextureUse, entry};
use super::{File, container, within};
use crate::import::{Parsed, images};
use crate::scene::{ColorSpace, Coordinates, Filter, Sampler, Texture, TextureImage, Wrap};
use glam::{Mat4, Quat, Vec2};
use rayon::prelude::*;
use std::borrow::Cow;
use std::collections::HashMap;

/// The images that a texture offers, best first, and how their bytes are meant.
type Key = ([Option<usize>; 3], ColorSpace);

/// The decoded images of the materials in use.
pub(super) struct Textures<'a> {
    file: &'a File<'a>,
    images: HashMap<Key, Option<TextureImage>>,
}

fn key(file: &File, used: &TextureUse, space: ColorSpace) -> Parsed<Key> {
    let texture = entry(&file.document.textures, used.index, "texture")?;
    let offered = [texture.extensions.webp.source, texture.extensions.basis.source, texture.source];
    for &image in offered.iter().flatten() {
        entry(&file.document.images, image, "image").map_err(within("texture", used.index))?;
    }
    Ok((offered, space))
}

fn decode(file: &File, index: usize, space: ColorSpace) -> Parsed<TextureImage> {
    let image = &file.document.images[index];
    let bytes: Cow<[u8]> = match (image.buffer_view, &image.uri) {
        (Some(view), _) => file.view(view)?.into(),
        (None, Some(uri)) => container::fetch(uri, file.source)?.into(),
        (None, None) => return Err("it has no data".into()),
    };
    let name =
        image.uri.as_ref().filter(|uri| !uri.contains(',')).map_or(String::new(), |uri| format!("{uri}: "));
    images::texture(images::decode(&bytes, file.source).map_err(|problem| name + &problem)?, space)
}

impl<'a> Textures<'a> {
    /// Decodes each image once, in parallel. One that cannot be read gives a warning.
    pub fn load(
        file: &'a File<'a>,
        uses: impl Iterator<Item = (&'a TextureUse, ColorSpace)>,
    ) -> Parsed<Self> {
        let mut keys = uses.map(|(used, space)| key(file, used, space)).collect::<Parsed<Vec<_>>>()?;
        keys.sort_by_key(|&(offered, space)| (offered, space.name()));
        keys.dedup();
        let first_readable = |&(offered, space): &Key| {
            let mut problems = Vec::new();
            let image = offered.into_iter().flatten().find_map(|index| {
                decode(file, index, space)
                    .map_err(|problem| problems.push(format!("image {index} is left out: {problem}")))
                    .ok()
            });
            (image, problems)
        };
        let decoded: Vec<_> = keys.par_iter().with_max_len(1).map(first_readable).collect();
        decoded.iter().flat_map(|(_, problems)| problems).for_each(|problem| file.source.warn(problem));
        Ok(Self { file, images: keys.into_iter().zip(decoded.into_iter().map(|(image, _)| image)).collect() })
    }

    /// `None` where there is no use, or no image for it. `uv_sets` are the file's numbers for the mesh's two sets.
    pub fn get(
        &self,
        used: &Option<TextureUse>,
        space: ColorSpace,
        uv_sets: [u32; 2],
    ) -> Parsed<Option<Texture>> {
        let Some(used) = used else { return Ok(None) };
        let Some(Some(image)) = self.images.get(&key(self.file, used, space)?) else { return Ok(None) };
        let Some(set) = uv_sets.iter().position(|&set| set == used.uv_set()) else {
            self.file
                .source
                .warn("a material uses more than two sets of texture coordinates; a texture is left out");
            return Ok(None);
        };
        let document = self.file.document;
        let stated =
            document.textures[used.index].sampler.map(|index| entry(&document.samplers, index, "sampler"));
        let schema::TextureTransform { offset, rotation, scale, .. } = used.extensions.transform;
        let scale = Vec2::from(scale).extend(1.0);
        let offset = Vec2::from(offset).extend(0.0);
        let texture = Texture::new(image.clone())
            .with_sampler(stated.transpose()?.map(sampler).unwrap_or_default())
            .with_coordinates([Coordinates::Uv0, Coordinates::Uv1][set])
            // v runs down, so a turn that is counter-clockwise in the image is negative.
            .with_matrix(Mat4::from_scale_rotation_translation(
                scale,
                Quat::from_rotation_z(-rotation),
                offset,
            ));
        Ok(Some(texture))
    }
}

fn sampler(stated: &schema::Sampler) -> Sampler {
    use Filter::{Linear, Nearest};
    let (min_filter, mipmap_filter) = match stated.min_filter {
        9728 => (Nearest, None),
        9729 => (Linear, None),
        9984 => (Nearest, Some(Nearest)),
        9985 => (Linear, Some(Nearest)),
        9986 => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let wrap = [stated.wrap_s, stated.wrap_t].map(|code| match code {
        33071 => Wrap::ClampToEdge,
        33648 => Wrap::MirroredRepeat,
        _ => Wrap::Repeat,
    });
    Sampler {
        mag_filter: if stated.mag_filter == 9728 { Nearest } else { Linear },
        min_filter,
        mipmap_filter,
        wrap,
    }
}
