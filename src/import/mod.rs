//! Reading scenes from files: glTF, OBJ, PLY, STL and the TOML scene file.
//!
//! ```no_run
//! use pellucid::import::{LoadOptions, UpAxis, load};
//!
//! let loaded = load("bracket.stl", &LoadOptions::new().with_up(UpAxis::Z))?;
//! loaded.warnings.iter().for_each(|warning| eprintln!("{warning}"));
//! # Ok::<(), pellucid::Error>(())
//! ```

mod files;
mod format;
mod geometry;
mod gltf;
mod images;
mod limits;
mod model;
mod obj;
mod options;
mod parsed;
mod ply;
mod scene_file;
mod source;
mod stl;
mod text;

pub(crate) use files::format_error;
#[cfg(feature = "measure")]
pub(crate) use files::read_error;
pub use images::load_image;
pub use model::Loaded;
pub use options::{Choice, LoadOptions, UpAxis};

use crate::error::Result;
use crate::scene::{PartKind, PartName};
use files::{read, resolve};
use format::Format;
use model::Model;
use parsed::Parsed;
use source::Source;
use std::path::Path;

/// Reads a model or a scene file.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded> {
    load_all([path], options)
}

/// Reads models and scene files into one scene, with their draws in the order given.
///
/// The first camera and the first lights that a file brings are used. Background, fog and targets
/// are those of the first scene file.
pub fn load_all(paths: impl IntoIterator<Item: AsRef<Path>>, options: &LoadOptions) -> Result<Loaded> {
    let models = paths.into_iter().map(|path| load_one(path.as_ref(), options));
    Ok(model::combine(models.collect::<Result<_>>()?, options))
}

fn load_one(path: &Path, options: &LoadOptions) -> Result<Model> {
    let mut model = parse(path, options)?;
    let file = PartName::new(&path.file_stem().unwrap_or_default().to_string_lossy(), PartKind::File, None);
    PartName::nest(model.scene.draws_mut().map(|draw| &mut draw.part), &file);
    Ok(model)
}

fn parse(path: &Path, options: &LoadOptions) -> Result<Model> {
    let source = Source::new(path, options);
    if format::extension(path) == "toml" {
        let inner = options.for_parts().map_err(|problem| source.error(problem))?;
        let loaded = scene_file::load(path, &inner, |part, options| load(part, options))?;
        return Ok(Model::from_scene_file(path, loaded));
    }
    let bytes = read(path, options)?;
    let parsed = Format::of(path, &bytes).and_then(|format| match format {
        Format::Gltf => gltf::parse(&bytes, &source),
        Format::Obj => obj::parse(&text::decode(&bytes), &source),
        Format::Ply => ply::parse(bytes, &source),
        Format::Stl => stl::parse(bytes, &source),
    });
    source.finish(parsed.map(Model::with_model_defaults))
}
