//! Meshes side by side in one storage buffer, so that one dispatch can read them all.

use super::geometry::mesh_streams;
use crate::error::Result;
use crate::gpu::{Buffer, BufferUse, Recorder};
use crate::scene::{Mesh, MeshData};
use crate::shaders::binned_setup::{MESH_HEADER_WORDS, MESH_INDICES, MESH_TRIANGLES};
use crate::shaders::mesh;
use std::collections::HashMap;
use std::sync::{Arc, Weak};

/// Meshes are added at its end. When it is full, it starts again with those that are in use.
#[derive(Default)]
pub(super) struct MeshPool {
    buffer: Option<Buffer>,
    used_words: u64,
    /// By the mesh's address, which the `Weak` keeps from being used again.
    places: HashMap<usize, (Weak<MeshData>, u32)>,
    last_frame: u64,
}

/// Each input's values, by its location in `mesh.glsl`.
fn streams(data: &MeshData) -> impl Iterator<Item = (usize, &[f32])> {
    let mut streams = mesh_streams(data.attributes().map(|(_, _, values)| Some(values)));
    streams[mesh::JOINT_OR_FACE_INPUT as usize] = Some(&data.faces);
    streams.into_iter().map(Option::unwrap_or_default).enumerate().filter(|(_, values)| !values.is_empty())
}

/// A bit for the location of each input that the mesh has.
pub(super) fn attribute_bits(mesh: &Mesh) -> u32 {
    streams(mesh.data()).map(|(location, _)| 1 << location).sum()
}

fn words_of(mesh: &Mesh) -> u64 {
    let data = mesh.data();
    let values: usize = streams(data).map(|(_, values)| values.len()).sum();
    u64::from(MESH_HEADER_WORDS) + (values + data.indices.len()) as u64
}

impl MeshPool {
    /// Frees the buffer once its meshes are gone, or it has not been used since `oldest_frame`.
    pub fn evict(&mut self, oldest_frame: u64) {
        self.places.retain(|_, (source, _)| source.strong_count() > 0);
        if self.places.is_empty() || self.last_frame < oldest_frame {
            *self = Self::default();
        }
    }

    /// The buffer and the place of each of `meshes`, which all differ. `None` if the device has no buffer so large.
    pub fn place(
        &mut self,
        recorder: &mut Recorder,
        meshes: &[Mesh],
        frame: u64,
    ) -> Result<Option<(Buffer, Vec<u32>)>> {
        let is_new = |mesh: &&Mesh| !self.places.contains_key(&mesh.address());
        let new_words: u64 = meshes.iter().filter(is_new).map(words_of).sum();
        let buffer = match &self.buffer {
            Some(buffer) if 4 * (self.used_words + new_words) <= buffer.size() => buffer.clone(),
            outgrown => {
                let bytes = 4 * meshes.iter().map(words_of).sum::<u64>();
                let limit = recorder.device().info().limits.storage_buffer_bytes & !3;
                if bytes > limit {
                    return Ok(None);
                }
                // Meshes that have changed once will change again.
                let bytes = if outgrown.is_some() { (2 * bytes).min(limit) } else { bytes };
                let buffer = Buffer::new(recorder.device(), "binned: meshes", bytes, BufferUse::Storage)?;
                *self = Self { buffer: Some(buffer.clone()), ..Self::default() };
                buffer
            }
        };
        self.last_frame = frame;
        let mut words = Vec::new();
        let start = self.used_words as u32;
        let place = |mesh: &Mesh| {
            let add = || (Arc::downgrade(&mesh.data), append(&mut words, start, mesh));
            self.places.entry(mesh.address()).or_insert_with(add).1
        };
        let places = meshes.iter().map(place).collect();
        recorder.write_buffer(&buffer, 4 * self.used_words, &words)?;
        self.used_words += words.len() as u64;
        Ok(Some((buffer, places)))
    }
}

/// Adds the mesh as `binned_setup.glsl` reads it to `words`, which go at `start`. Returns its place.
fn append(words: &mut Vec<u32>, start: u32, mesh: &Mesh) -> u32 {
    let data = mesh.data();
    let header = words.len();
    words.resize(header + MESH_HEADER_WORDS as usize, 0);
    words[header + MESH_TRIANGLES as usize] = mesh.triangle_count() as u32;
    let inputs = streams(data).map(|(location, values)| (location, bytemuck::cast_slice(values)));
    for (slot, values) in inputs.chain([(MESH_INDICES as usize, &data.indices[..])]) {
        words[header + slot] = start + words.len() as u32;
        words.extend_from_slice(values);
    }
    start + header as u32
}
