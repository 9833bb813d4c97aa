//! glTF 2.0, as .gltf and .glb.
//!
//! The JSON is read without validation, and each part is checked where it is used. So a file is not
//! refused for a fault in something that the picture does not need.

mod accessor;
mod animation;
mod camera;
mod compression;
mod container;
mod deform;
mod draws;
mod file;
mod lights;
mod material;
mod names;
mod parts;
mod primitive;
mod schema;
mod skeleton;
mod specular_glossiness;
mod texture;

use super::{Choice, Model, Parsed, Source};
use crate::scene::Scene;
use file::{File, choose};
use glam::DMat4;
use schema::{Document, entry, within};
use skeleton::Skeleton;
use std::sync::Arc;

/// An extension with one of these in its name leaves the geometry readable, even where it is required.
const COSMETIC: &[&str] = &["_material", "_texture", "_light", "_technique", "_animation", "_xmp", "_audio"];

pub(super) fn parse(bytes: &[u8], source: &Source) -> Parsed<Model> {
    let (document, binary) = container::open(bytes)?;
    check_support(&document, source)?;
    let buffers = container::buffers(&document, binary, source)?;
    let view = |(index, view)| container::view(view, &buffers, source).map_err(within("bufferView", index));
    let views = document.buffer_views.iter().enumerate().map(view).collect::<Parsed<_>>()?;
    let stored_bytes = buffers.iter().map(|buffer| buffer.len()).sum();
    let file = File { document: &document, views, stored_bytes, source };
    source.progress(0.1);

    let skeleton = Arc::new(Skeleton::new(&document, animation::read(&file)?)?);
    let nodes = skeleton::descend(&document, &roots(&file, &skeleton)?, true);
    let (steps, origin) = draws::read(&file, &skeleton, &nodes)?;
    let mut scene = Scene { steps: steps.into(), ..Scene::new() };
    let root = DMat4::from_translation(-origin);
    camera::add(&mut scene, &file, &skeleton, &nodes, root)?;
    lights::add(&mut scene, &file, &skeleton.pose(0.0), &nodes, root)?;
    Ok(Model::new(scene, origin))
}

fn check_support(document: &Document, source: &Source) -> Parsed<()> {
    let version = &document.asset.version;
    ensure!(!version.is_empty(), "it is not glTF: it has no asset.version");
    ensure!(version.split('.').next() == Some("2"), "it is glTF version {version}, and only 2 can be read");
    let is_unknown = |name: &&String| !schema::EXTENSIONS.contains(&name.as_str());
    for name in document.extensions_required.iter().filter(is_unknown) {
        let is_cosmetic = COSMETIC.iter().any(|part| name.contains(part));
        ensure!(is_cosmetic, "it cannot be read without the extension {name}, which is not supported");
    }
    for name in document.extensions_used.iter().chain(&document.extensions_required).filter(is_unknown) {
        source.warn(format_args!("the extension {name} is not supported, and is ignored"));
    }
    Ok(())
}

/// The top nodes of the chosen scene, or of the whole file where it has no scenes or none is wanted.
fn roots(file: &File, skeleton: &Skeleton) -> Parsed<Vec<usize>> {
    let document = file.document;
    let choice = &file.source.options.scene;
    let names: Vec<_> = document.scenes.iter().map(|scene| scene.name.as_str()).collect();
    let chosen = choose(choice, &names, "scene")?;
    if names.is_empty() || *choice == Choice::None {
        return Ok(skeleton.roots());
    }
    let index = chosen.or(document.scene).unwrap_or(0);
    let roots = &entry(&document.scenes, index, "scene")?.nodes;
    for &root in roots {
        entry(&document.nodes, root, "node").map_err(within("scene", index))?;
    }
    Ok(roots.clone())
}
