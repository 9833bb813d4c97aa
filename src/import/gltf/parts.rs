//! Each mesh's primitives with their materials. What the file shares stays shared.

use super::material::{self, Surface};
use super::primitive::{self, Geometry, Key};
use super::schema::{Primitive, entry};
use super::texture::Textures;
use super::{File, within};
use crate::import::{Parsed, geometry};
use rayon::prelude::*;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Part {
    pub geometry: Arc<Geometry>,
    pub surface: Surface,
    /// Its place in the file.
    pub material: Option<usize>,
}

/// A primitive, with its mesh, its material, and its place among the distinct geometries.
struct Use {
    mesh: usize,
    material: Option<usize>,
    geometry: usize,
}

/// The parts of each mesh of the file. Only those in `meshes` are read.
pub(super) fn read(file: &File, meshes: &BTreeSet<usize>) -> Parsed<Vec<Vec<Part>>> {
    let document = file.document;
    let mut places = HashMap::new();
    let mut distinct = Vec::new();
    let mut uses = Vec::new();
    for &mesh in meshes {
        for primitive in &document.meshes[mesh].primitives {
            let material = primitive.material.map(|index| entry(&document.materials, index, "material"));
            let uv_sets =
                material.transpose().map_err(within("mesh", mesh))?.map_or([0, 1], |stated| stated.uv_sets());
            let geometry = *places.entry(Key::new(primitive, uv_sets)).or_insert_with(|| {
                distinct.push((mesh, primitive, uv_sets));
                distinct.len() - 1
            });
            uses.push(Use { mesh, material: primitive.material, geometry });
        }
    }
    let geometries = read_geometries(file, &distinct)?;

    let materials: BTreeSet<usize> = uses.iter().filter_map(|used| used.material).collect();
    let textures =
        Textures::load(file, materials.iter().flat_map(|&index| document.materials[index].textures()))?;
    file.source.progress(0.9);
    let mut surfaces = HashMap::<_, Surface>::new();
    let mut parts: Vec<Vec<Part>> = document.meshes.iter().map(|_| Vec::new()).collect();
    for Use { mesh, material, geometry } in uses {
        let Some(geometry) = geometries[geometry].clone() else { continue };
        let data = geometry.mesh.data();
        let is_lit = geometry::can_be_lit(data);
        let key = (material, is_lit, material.is_none() && data.colors.is_empty());
        let mut surface = match (surfaces.get(&key), material) {
            (Some(surface), _) => surface.clone(),
            (None, None) => Surface::plain(geometry::plain_material(data)),
            (None, Some(index)) => {
                let surface = material::read(&document.materials[index], &textures, file.source);
                surface
                    .map(|surface| if is_lit { surface } else { surface.unlit() })
                    .map_err(within("material", index))?
            }
        };
        surfaces.entry(key).or_insert_with(|| surface.clone());
        surface.state.width = geometry::width(data);
        parts[mesh].push(Part { surface: surface.fitted_to(data), geometry, material });
    }
    Ok(parts)
}

fn read_geometries(
    file: &File,
    distinct: &[(usize, &Primitive, [u32; 2])],
) -> Parsed<Vec<Option<Arc<Geometry>>>> {
    let done = AtomicUsize::new(0);
    let read = |&(mesh, primitive, uv_sets): &(usize, &Primitive, _)| {
        let geometry = primitive::read(primitive, uv_sets, file).map_err(within("mesh", mesh))?;
        file.source.progress(0.1 + 0.5 * done.fetch_add(1, Ordering::Relaxed) as f32 / distinct.len() as f32);
        Ok(geometry.map(Arc::new))
    };
    // Collected twice, so that the error reported is always the first in the file.
    distinct.par_iter().map(read).collect::<Vec<_>>().into_iter().collect()
}
