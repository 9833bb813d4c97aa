//! Vertices and indices on the device.

use super::{Buffer, Recorder, STREAMS, Stream};
use crate::error::Result;
use ash::vk;
use std::ops::Range;
use std::sync::Arc;

/// What one draw call reads.
pub(crate) struct Geometry {
    pub streams: [Stream; STREAMS],
    /// A bit for each stream that it really has.
    pub present: u32,
    /// Above the number of every vertex that it draws.
    pub vertices: u32,
    pub(super) sources: [(vk::Buffer, u64); STREAMS],
    pub(super) indices: Option<(vk::Buffer, u64, vk::IndexType)>,
    /// Of the indices, or of the vertices where there are none.
    pub range: Range<u32>,
    pub(super) vertex_offset: i32,
    /// `None` for a host's buffers.
    pub(super) owner: Option<Arc<Buffer>>,
}

impl Geometry {
    /// Without indices. A stream that is absent reads the first position, and the shaders ignore it.
    pub(super) fn from_streams(
        given: [Option<(Stream, vk::Buffer, u64)>; STREAMS],
        range: Range<u32>,
    ) -> Self {
        let (positions, buffer, offset) = given[0].expect("geometry has positions");
        let all = given.map(|stream| stream.unwrap_or((Stream { stride: 0, ..positions }, buffer, offset)));
        Self {
            streams: all.map(|stream| stream.0),
            present: given.iter().rev().fold(0, |bits, stream| bits << 1 | u32::from(stream.is_some())),
            vertices: range.end,
            sources: all.map(|stream| (stream.1, stream.2)),
            indices: None,
            range,
            vertex_offset: 0,
            owner: None,
        }
    }
}

impl Recorder {
    /// Uploads triangles. Each stream is its floats a vertex, from 2 to 4, and its values, if it has any.
    pub fn upload_mesh(&mut self, streams: [(usize, &[f32]); STREAMS], indices: &[u32]) -> Result<Geometry> {
        let parts = streams.iter().map(|stream| bytemuck::cast_slice(stream.1));
        let buffer = self
            .upload_geometry("a mesh", &parts.chain([bytemuck::cast_slice(indices)]).collect::<Vec<_>>())?;
        let mut end = 0;
        let given = streams.map(|(floats, values)| {
            let format =
                [vk::Format::R32G32_SFLOAT, vk::Format::R32G32B32_SFLOAT, vk::Format::R32G32B32A32_SFLOAT]
                    [floats - 2];
            let offset = end;
            end += size_of_val(values) as u64;
            (!values.is_empty()).then_some((
                Stream { format, stride: 4 * floats as u32 },
                buffer.raw.handle,
                offset,
            ))
        });
        Ok(Geometry {
            vertices: (streams[0].1.len() / 3) as u32,
            indices: Some((buffer.raw.handle, end, vk::IndexType::UINT32)),
            owner: Some(buffer),
            ..Geometry::from_streams(given, 0..indices.len() as u32)
        })
    }
}
