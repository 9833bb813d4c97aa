//! The models, images and meshes of one scene file, each made once so that its draws share it.

use super::reader::Node;
use crate::error::Result;
use crate::import::{self, LoadOptions, Loaded};
use crate::scene::{ColorSpace, Mesh, Steps, TextureImage};
use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};

/// Reads the file that a `model` key names. It may be in any format, and may be another scene file.
pub(in crate::import) type LoadModel = fn(&Path, &LoadOptions) -> Result<Loaded>;

/// Values by a key, made on first use.
pub(super) struct Cache<K, V>(RefCell<HashMap<K, V>>);

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    fn new() -> Self {
        Self(RefCell::default())
    }

    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        if let Some(value) = self.0.borrow().get(&key) {
            return Ok(value.clone());
        }
        let value = make()?;
        self.0.borrow_mut().insert(key, value.clone());
        Ok(value)
    }
}

pub(super) struct Assets<'a> {
    options: &'a LoadOptions,
    load_model: LoadModel,
    models: Cache<PathBuf, Steps>,
    /// By the text that describes each.
    pub images: Cache<(String, ColorSpace), TextureImage>,
    pub meshes: Cache<String, Mesh>,
}

impl<'a> Assets<'a> {
    pub fn new(options: &'a LoadOptions, load_model: LoadModel) -> Self {
        Self { options, load_model, models: Cache::new(), images: Cache::new(), meshes: Cache::new() }
    }

    /// The file that the string at `node` names, from the scene file's folder.
    fn path(&self, node: Node) -> Result<PathBuf> {
        node.locate(import::resolve(node.source.path, node.read()?, self.options))
    }

    pub fn model(&self, node: Node) -> Result<Steps> {
        let path = self.path(node)?;
        self.models.get(path.clone(), || {
            let loaded = node.locate((self.load_model)(&path, self.options))?;
            node.source.warnings.borrow_mut().extend(loaded.warnings);
            Ok(loaded.scene.steps)
        })
    }

    pub fn image_file(&self, node: Node, space: ColorSpace) -> Result<TextureImage> {
        let key = (format!("file {}", node.read::<&str>()?), space);
        self.images.get(key, || node.locate(import::load_image(self.path(node)?, space, self.options)))
    }
}
