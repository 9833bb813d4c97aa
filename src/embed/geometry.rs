//! Vertices and indices in a host's buffers.

use crate::draw::{Geometry, VertexStream, mesh_streams};
use crate::gpu::BufferRange;
use ash::vk;
use std::ops::Range;

/// One vertex attribute in a host's buffer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostAttribute {
    /// A vertex buffer.
    pub buffer: vk::Buffer,
    /// Where the first vertex's value starts, in bytes.
    pub offset: u64,
    /// From one vertex to the next, in bytes.
    pub stride: u32,
    /// Any float or normalized vertex format.
    pub format: vk::Format,
}

impl HostAttribute {
    /// From its four parts.
    pub const fn new(buffer: vk::Buffer, offset: u64, stride: u32, format: vk::Format) -> Self {
        Self { buffer, offset, stride, format }
    }
}

/// A list of triangles in a host's buffers. The attributes mean what those of
/// [`MeshData`](crate::scene::MeshData) do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HostGeometry {
    /// Where the vertices are.
    pub positions: HostAttribute,
    /// Default: none, for flat shading.
    pub normals: Option<HostAttribute>,
    /// Default: none.
    pub tangents: Option<HostAttribute>,
    /// Default: none.
    pub uv0: Option<HostAttribute>,
    /// Default: none.
    pub uv1: Option<HostAttribute>,
    /// Default: none.
    pub colors: Option<HostAttribute>,
    /// The vertices that are drawn; with indices, those that index 0 and onward stand for.
    pub vertices: Range<u32>,
    /// An index buffer, a byte offset into it, its type, and the indices to draw. Default: none.
    pub indices: Option<(vk::Buffer, u64, vk::IndexType, Range<u32>)>,
}

impl HostGeometry {
    /// Three vertices a triangle, with positions alone.
    pub const fn new(positions: HostAttribute, vertices: Range<u32>) -> Self {
        Self {
            positions,
            normals: None,
            tangents: None,
            uv0: None,
            uv1: None,
            colors: None,
            vertices,
            indices: None,
        }
    }

    setters! {
        with_normals => normals: Option<HostAttribute>,
        with_tangents => tangents: Option<HostAttribute>,
        with_uv0 => uv0: Option<HostAttribute>,
        with_uv1 => uv1: Option<HostAttribute>,
        with_colors => colors: Option<HostAttribute>,
    }

    /// Sets `indices`.
    #[must_use]
    pub fn with_indices(
        self,
        buffer: vk::Buffer,
        offset: u64,
        kind: vk::IndexType,
        range: Range<u32>,
    ) -> Self {
        Self { indices: Some((buffer, offset, kind, range)), ..self }
    }

    pub(super) fn triangle_count(&self) -> u64 {
        self.indices.as_ref().map_or(&self.vertices, |indices| &indices.3).len() as u64 / 3
    }

    /// # Safety
    /// The buffers hold all that is drawn, are ready for it, and outlast the frame.
    pub(super) unsafe fn borrow(&self) -> Geometry {
        let stream = |HostAttribute { buffer, offset, stride, format }| VertexStream {
            source: BufferRange { buffer, offset },
            format,
            stride,
        };
        let attributes = [Some(self.positions), self.normals, self.tangents, self.uv0, self.uv1, self.colors];
        let geometry = Geometry::new(
            mesh_streams(attributes.map(|attribute| attribute.map(stream))),
            self.vertices.clone(),
        );
        match self.indices.clone() {
            Some((buffer, offset, kind, range)) => {
                geometry.with_indices(BufferRange { buffer, offset }, kind, range)
            }
            None => geometry,
        }
    }
}
