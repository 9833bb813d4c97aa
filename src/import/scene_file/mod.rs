//! The TOML scene file. `docs/scene-files.md` lists its keys.

mod animation;
mod assets;
mod choice;
mod draws;
mod effects;
mod inert;
mod material;
mod mesh;
mod parts;
mod reader;
mod spelling;
mod state;
mod texture;
mod values;
mod world;

use super::{LoadOptions, Loaded};
use crate::error::{Error, Result};
use crate::scene::{ColorSpace, Scene};
use assets::{Assets, LoadModel};
use reader::{Node, Source};
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const VERSION: u32 = 1;

thread_local! {
    /// The scene files that are being read, so that one that includes itself is noticed.
    static OPEN: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

/// Keeps a file in [`OPEN`] until it is dropped.
struct Opened;

impl Opened {
    fn new(path: &Path) -> Result<Self> {
        let file = path.canonicalize().unwrap_or_else(|_| path.into());
        OPEN.with_borrow_mut(|open| {
            if open.contains(&file) {
                return Err(super::format_error(path, "a scene file cannot include itself".into()));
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

fn syntax_error(source: &Source, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    let line = source.text.lines().nth(source.line_at(offset) - 1).unwrap_or_default();
    // Text from a web page or a word processor holds these, and they look right.
    let is_lookalike =
        |letter: &char| !letter.is_ascii() && (letter.is_whitespace() || "‘’“”−–".contains(*letter));
    let hint = line.chars().find(is_lookalike).map_or_else(String::new, |letter| {
        format!(". The line holds U+{:04X}, which is not a plain space, quote or minus", u32::from(letter))
    });
    source.error(offset, format!("invalid TOML: {}{hint}", error.message()))
}

fn scene(root: Node, assets: &Assets) -> Result<Scene> {
    if root.entries()?.is_empty() {
        return Err(root.error("the scene file is empty"));
    }
    // The version comes first, or the keys of a newer file would be reported as mistakes.
    if let Some(node) = root.entries()?.into_iter().find(|entry| entry.key.eq_ignore_ascii_case("version")) {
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

pub(super) fn load(path: &Path, options: &LoadOptions, load_model: LoadModel) -> Result<Loaded> {
    let _opened = Opened::new(path)?;
    let bytes = super::read(path, options)?;
    let text = super::text::decode(&bytes);
    let source = Source {
        path,
        text: &text,
        color_space: Cell::new(ColorSpace::Srgb),
        warnings: RefCell::default(),
        inert_keys: RefCell::default(),
    };
    let root = DeTable::parse(&text).map_err(|error| syntax_error(&source, &error))?;
    let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
    let scene =
        scene(Node { source: &source, key: "scene", value: &root }, &Assets::new(options, load_model))?;
    // A key is read once for each draw that it applies to.
    let mut warnings = source.warnings.take();
    let mut seen = HashSet::new();
    warnings.extend(source.inert_keys.take().into_iter().map(|key| key.warning));
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(Loaded { scene, warnings })
}
