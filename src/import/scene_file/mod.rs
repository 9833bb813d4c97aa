//! The TOML scene file. `docs/scene-files.md` lists its keys.

mod animation;
mod assets;
mod draws;
mod effects;
mod inert;
mod material;
mod mesh;
mod reader;
mod spelling;
mod state;
mod texture;
mod values;
mod world;

use super::{LoadOptions, Loaded};
use crate::error::{Error, Result};
use crate::scene::{ColorSpace, Scene};
use assets::Assets;
use reader::{Node, Source};
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const VERSION: u32 = 1;

thread_local! {
    /// The scene files that are being read. `model` leads back here through the general loader.
    static OPEN: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

/// A place in [`OPEN`].
struct Opened;

impl Opened {
    fn new(path: &Path) -> Result<Self> {
        let file = path.canonicalize().unwrap_or_else(|_| path.into());
        OPEN.with_borrow_mut(|open| {
            if open.contains(&file) {
                return Err(Error::Format {
                    path: path.into(),
                    problem: "a scene file cannot include itself".into(),
                });
            }
            open.push(file);
            Ok(Self)
        })
    }
}

impl Drop for Opened {
    fn drop(&mut self) {
        OPEN.with_borrow_mut(Vec::pop);
    }
}

fn scene(root: Node, assets: &Assets) -> Result<Scene> {
    // First of all, since a newer file's keys would otherwise be called mistakes.
    if let Some(node) = root.entries()?.into_iter().find(|entry| entry.key == "version") {
        match node.read()? {
            VERSION => {}
            0 => return Err(node.expected(VERSION)),
            newer => {
                return Err(node.error(format!(
                    "this is a version {newer} scene file, and this Pellucid reads version {VERSION}; it needs a newer Pellucid"
                )));
            }
        }
    }
    root.table(&[&["version"], world::KEYS, &["draw"]], |table| {
        table.node("version");
        let mut scene = world::read(table)?;
        for entry in table.or("draw", Vec::<Node>::new())? {
            draws::append(entry, &mut scene, assets, true)?;
        }
        Ok(scene)
    })
}

pub(super) fn load(path: &Path, options: &LoadOptions) -> Result<Loaded> {
    let _opened = Opened::new(path)?;
    let bytes = super::read(path, options)?;
    let text = super::text::decode(&bytes);
    let source =
        Source { path, text: &text, color_space: Cell::new(ColorSpace::Srgb), warnings: RefCell::default() };
    let root = DeTable::parse(&text).map_err(|error| {
        source.error(error.span().map_or(0, |span| span.start), format!("invalid TOML: {}", error.message()))
    })?;
    let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
    let scene = scene(Node { source: &source, key: "scene", value: &root }, &Assets::new(options))?;
    // A key is read once for each draw that it applies to.
    let (mut warnings, mut seen) = (source.warnings.take(), HashSet::new());
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(Loaded { scene, warnings })
}
