//! A copy of a mesh whose vertices know their face.

use crate::scene::mesh::{Mesh, MeshData};
use std::collections::HashMap;
use std::ops::Range;

/// `faces` are ranges of triangles, numbered from 1. All other triangles get the number 0. A vertex that
/// several faces use is copied for each, and triangles and their corners keep their order.
pub(super) fn split_by_faces(mesh: &Mesh, faces: &[Range<u32>]) -> Mesh {
    const UNUSED: u32 = u32::MAX;
    let data = mesh.data();
    let mut triangle_faces = vec![0; mesh.triangle_count()];
    for (number, triangles) in (1..).zip(faces) {
        triangle_faces[triangles.start as usize..triangles.end as usize].fill(number);
    }
    let mut vertex_faces = vec![UNUSED; data.positions.len()];
    let mut sources: Vec<u32> = (0..data.positions.len() as u32).collect();
    let mut copies = HashMap::new();
    let mut indices = data.indices.clone();
    for (corner, index) in indices.iter_mut().enumerate() {
        let face = triangle_faces[corner / 3];
        if [UNUSED, face].contains(&vertex_faces[*index as usize]) {
            vertex_faces[*index as usize] = face;
            continue;
        }
        *index = *copies.entry((*index, face)).or_insert_with(|| {
            sources.push(*index);
            vertex_faces.push(face);
            sources.len() as u32 - 1
        });
    }
    let faces = vertex_faces.iter().map(|&face| if face == UNUSED { 0.0 } else { face as f32 }).collect();
    Mesh::from_valid(MeshData { indices, faces, ..data.gathered(&sources) })
}
