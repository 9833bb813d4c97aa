//! Reading scenes from files.

mod scene_file;
mod text;

use crate::error::{Error, Result};
use crate::scene::{ColorSpace, Scene, TextureImage};
use std::path::Path;

/// How files are read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {}

/// A scene, and what was wrong with its files without stopping it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The scene.
    pub scene: Scene,
    /// Each names its file.
    pub warnings: Vec<String>,
}

/// Reads a model or a scene file.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded> {
    scene_file::load(path.as_ref(), options)
}

/// The bytes of a file, within the limits of `options`.
fn read(path: &Path, _options: &LoadOptions) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::Read { path: path.into(), cause })
}

/// Reads an image file as a texture.
pub fn load_image(
    path: impl AsRef<Path>,
    color_space: ColorSpace,
    options: &LoadOptions,
) -> Result<TextureImage> {
    let path = path.as_ref();
    let image = image::load_from_memory(&read(path, options)?)
        .map_err(|error| Error::Format { path: path.into(), problem: error.to_string() })?
        .into_rgba8();
    Ok(TextureImage::new(image.width(), image.height(), image.as_chunks().0.to_vec(), color_space)?)
}
