//! Vertices and indices on the device.

use crate::error::Result;
use crate::gpu::{Buffer, BufferRange, Recorder, VertexLayout};
use crate::shaders::mesh;
use ash::vk::{self, Format};
use bytemuck::{Pod, Zeroable};
use std::mem::offset_of;
use std::ops::Range;
use std::sync::Arc;

/// Each input of `mesh.glsl` that varies by vertex has a buffer of its own, whose slot is its location.
/// The inputs of an instance come after them, and share the next slot.
pub(super) const STREAMS: usize = mesh::MODEL_VIEW_ROWS_INPUT as usize;

/// Puts a mesh's attributes, in the order of [`MeshData`](crate::scene::MeshData)'s fields, in their slots.
pub(crate) fn mesh_streams<T>(attributes: [Option<T>; 6]) -> [Option<T>; STREAMS] {
    let locations = [
        mesh::POSITION_INPUT,
        mesh::NORMAL_INPUT,
        mesh::TANGENT_INPUT,
        mesh::UV0_INPUT,
        mesh::UV1_INPUT,
        mesh::COLOR_INPUT,
    ];
    let mut streams = [const { None }; STREAMS];
    for (location, attribute) in locations.into_iter().zip(attributes) {
        streams[location as usize] = attribute;
    }
    streams
}

/// One attribute of every vertex.
#[derive(Clone, Copy)]
pub(crate) struct VertexStream {
    pub source: BufferRange,
    pub format: Format,
    pub stride: u32,
}

/// What each copy of a mesh in one draw call has of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance {
    pub model_view_rows: [[f32; 4]; 3],
    pub color: [f32; 4],
    /// Its place in the order of submission, and its first entry in the face table.
    pub numbers: [u32; 2],
}

impl Instance {
    fn layout() -> VertexLayout {
        let with_row = |layout: VertexLayout, row| {
            layout.with_attribute(mesh::MODEL_VIEW_ROWS_INPUT + row, Format::R32G32B32A32_SFLOAT, 16 * row)
        };
        (0..3)
            .fold(VertexLayout::per_instance(size_of::<Self>() as u32), with_row)
            .with_attribute(
                mesh::INSTANCE_COLOR_INPUT,
                Format::R32G32B32A32_SFLOAT,
                offset_of!(Self, color) as u32,
            )
            .with_attribute(
                mesh::INSTANCE_NUMBERS_INPUT,
                Format::R32G32_UINT,
                offset_of!(Self, numbers) as u32,
            )
    }
}

/// What one draw call reads.
pub(crate) struct Geometry {
    pub(super) layouts: Arc<[VertexLayout]>,
    pub(super) sources: [BufferRange; STREAMS],
    /// A bit for each stream that it really has.
    pub(super) attributes: u32,
    /// Above the number of every vertex that it draws.
    pub(super) vertex_count: u32,
    pub(super) indices: Option<(BufferRange, vk::IndexType)>,
    /// Of the indices, or of the vertices where there are none.
    pub(super) range: Range<u32>,
    pub(super) vertex_offset: i32,
    /// `None` for a host's buffers.
    pub(super) buffer: Option<Buffer>,
}

impl Geometry {
    /// Without indices. A stream that is absent reads the first position, and the shaders ignore it.
    pub fn new(given: [Option<VertexStream>; STREAMS], vertices: Range<u32>) -> Self {
        let positions = given[mesh::POSITION_INPUT as usize].expect("geometry has positions");
        let streams = given.map(|stream| stream.unwrap_or(VertexStream { stride: 0, ..positions }));
        let layout = |(location, stream): (u32, VertexStream)| {
            VertexLayout::per_vertex(stream.stride).with_attribute(location, stream.format, 0)
        };
        Self {
            layouts: (0..).zip(streams).map(layout).chain([Instance::layout()]).collect(),
            sources: streams.map(|stream| stream.source),
            attributes: given.iter().rev().fold(0, |bits, stream| bits << 1 | u32::from(stream.is_some())),
            vertex_count: vertices.end,
            indices: None,
            range: vertices,
            vertex_offset: 0,
            buffer: None,
        }
    }

    /// Draws `range` of these indices, which count from the first of its vertices.
    pub fn with_indices(self, source: BufferRange, kind: vk::IndexType, range: Range<u32>) -> Self {
        Self { indices: Some((source, kind)), vertex_offset: self.range.start.cast_signed(), range, ..self }
    }

    pub(super) fn has_layout_of(&self, other: &Self) -> bool {
        self.attributes == other.attributes && self.layouts == other.layouts
    }

    /// Each stream is given as its number of components, from 1 to 4, and its values.
    pub(super) fn upload(
        recorder: &mut Recorder,
        streams: [Option<(usize, &[f32])>; STREAMS],
        indices: &[u32],
    ) -> Result<Self> {
        let mut parts: Vec<&[u8]> =
            streams.iter().flatten().map(|(_, values)| bytemuck::cast_slice(values)).collect();
        parts.push(bytemuck::cast_slice(indices));
        let buffer = recorder.upload_mesh(&parts)?;
        let mut end = 0;
        let mut describe = |(floats, values): (usize, &[f32])| {
            let source = buffer.range_from(end);
            end += size_of_val(values) as u64;
            let format = [
                Format::R32_SFLOAT,
                Format::R32G32_SFLOAT,
                Format::R32G32B32_SFLOAT,
                Format::R32G32B32A32_SFLOAT,
            ][floats - 1];
            VertexStream { source, format, stride: 4 * floats as u32 }
        };
        let described = streams.map(|stream| stream.map(&mut describe));
        let vertex_count =
            streams[mesh::POSITION_INPUT as usize].map_or(0, |(floats, values)| values.len() / floats);
        let geometry = Self::new(described, 0..vertex_count as u32).with_indices(
            buffer.range_from(end),
            vk::IndexType::UINT32,
            0..indices.len() as u32,
        );
        Ok(Self { buffer: Some(buffer), ..geometry })
    }
}
