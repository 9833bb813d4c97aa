//! The ways in which a mesh's vertices are laid out for the GPU.

use super::geometry::{Geometry, STREAMS, mesh_streams};
use crate::error::Result;
use crate::gpu::Recorder;
use crate::scene::{Draw, MeshData, Topology};
use crate::shaders::mesh;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MeshLayout {
    AsGiven,
    /// Each triangle's first vertex has a higher number than those of the triangles before it. That
    /// tells a fragment shader the order of submission, without `gl_PrimitiveID` and its feature.
    Ranked,
    /// A polygon for each primitive: see `shaders/include/hull.glsl`. This is ranked too.
    Hull,
    /// Likewise for lines that are joined where they meet.
    JoinedHull,
}

impl MeshLayout {
    pub fn of(draw: &Draw, ranked: bool) -> Self {
        match (draw.mesh.data().topology == Topology::Triangles && !draw.state.smooth, ranked) {
            (false, _) if draw.has_joined_lines() => Self::JoinedHull,
            (false, _) => Self::Hull,
            (true, true) => Self::Ranked,
            (true, false) => Self::AsGiven,
        }
    }

    pub fn is_hull(self) -> bool {
        matches!(self, Self::Hull | Self::JoinedHull)
    }

    /// The primitive's corner that each vertex of its hull belongs to.
    fn hull_corners(self, topology: Topology) -> &'static [usize] {
        match topology {
            Topology::Points => &[0; 4],
            Topology::Lines if self == Self::JoinedHull => &[0, 0, 0, 1, 1, 1],
            Topology::Lines => &[0, 0, 1, 1],
            Topology::Triangles => &[0, 0, 1, 1, 2, 2],
        }
    }

    /// Appends the indices that draw one primitive. Not for `Ranked`.
    pub fn push_indices(self, data: &MeshData, primitive: u32, indices: &mut Vec<u32>) {
        if self.is_hull() {
            let count = self.hull_corners(data.topology).len() as u32;
            let first = primitive * count;
            indices.extend((first + 1..first + count - 1).flat_map(|next| [first, next, next + 1]));
        } else {
            indices.extend_from_slice(&data.indices[3 * primitive as usize..][..3]);
        }
    }

    pub fn upload(self, recorder: &mut Recorder, data: &MeshData) -> Result<Geometry> {
        let mut given = mesh_streams(
            data.attributes().map(|(_, floats, values)| (!values.is_empty()).then_some((floats, values))),
        );
        given[mesh::JOINT_OR_FACE_INPUT as usize] = (!data.faces.is_empty()).then_some((1, &data.faces));
        let copies = |sources: &[u32]| given.map(|stream| stream.map(|stream| gathered(stream, sources)));
        let (streams, indices) = match self {
            Self::AsGiven => return Geometry::upload(recorder, given, &data.indices),
            Self::Ranked => {
                let (sources, indices) = ranked(data);
                (copies(&sources), indices)
            }
            Self::Hull | Self::JoinedHull => {
                let corners = self.hull_corners(data.topology);
                let mut indices = Vec::new();
                let primitives = (data.indices.len() / data.topology.corners()) as u32;
                (0..primitives).for_each(|primitive| self.push_indices(data, primitive, &mut indices));
                let mut streams = copies(&hull_sources(data, corners, 0));
                add_neighbors(data, corners, given, &mut streams);
                if self == Self::JoinedHull {
                    streams[mesh::JOINT_OR_FACE_INPUT as usize] = Some((4, joints(data, corners)));
                }
                (streams, indices)
            }
        };
        let borrowed =
            streams.each_ref().map(|stream| stream.as_ref().map(|(floats, values)| (*floats, &values[..])));
        Geometry::upload(recorder, borrowed, &indices)
    }
}

/// Fills the streams that tell a hull's vertex of its primitive's other corners: see `shaders/draw/mesh.glsl`.
fn add_neighbors(
    data: &MeshData,
    corners: &[usize],
    given: [Option<(usize, &[f32])>; STREAMS],
    streams: &mut [Option<(usize, Vec<f32>)>; STREAMS],
) {
    if data.topology == Topology::Points {
        return;
    }
    let mut copy = |from: u32, to: u32, sources: &[u32]| {
        streams[to as usize] = given[from as usize].map(|stream| gathered(stream, sources));
    };
    let next = hull_sources(data, corners, 1);
    copy(mesh::POSITION_INPUT, mesh::NEXT_POSITION_INPUT, &next);
    if data.topology == Topology::Triangles {
        copy(
            mesh::POSITION_INPUT,
            mesh::PREVIOUS_POSITION_OR_NEXT_COLOR_INPUT,
            &hull_sources(data, corners, 2),
        );
        return;
    }
    copy(mesh::COLOR_INPUT, mesh::PREVIOUS_POSITION_OR_NEXT_COLOR_INPUT, &next);
    copy(mesh::NORMAL_INPUT, mesh::NEXT_NORMAL_INPUT, &next);
    if !data.uv0.is_empty() || !data.uv1.is_empty() {
        let both = |&at: &u32| {
            [&data.uv0, &data.uv1].map(|uvs| uvs.get(at as usize).copied().unwrap_or_default().to_array())
        };
        streams[mesh::TANGENT_INPUT as usize] = Some((4, next.iter().flat_map(both).flatten().collect()));
    }
}

fn gathered((floats, values): (usize, &[f32]), sources: &[u32]) -> (usize, Vec<f32>) {
    let mut copy = Vec::with_capacity(sources.len() * floats);
    for &source in sources {
        copy.extend_from_slice(&values[source as usize * floats..][..floats]);
    }
    (floats, copy)
}

/// `jointOrFace` of `shaders/draw/mesh.glsl`, for each vertex of the lines' hulls.
fn joints(data: &MeshData, corners: &[usize]) -> Vec<f32> {
    let value = |ends: &[Option<u32>], corner: usize| {
        let joined = ends[corner].map_or(glam::Vec3::ZERO, |vertex| data.positions[vertex as usize]);
        let flags = u8::from(ends[corner].is_some()) + 2 * u8::from(ends[1 - corner].is_some());
        joined.extend(flags.into()).to_array()
    };
    data.line_joints()
        .chunks(2)
        .flat_map(|ends| corners.iter().flat_map(move |&corner| value(ends, corner)))
        .collect()
}

/// For each vertex of the hulls, the mesh's vertex that is `step` corners further on.
fn hull_sources(data: &MeshData, corners: &[usize], step: usize) -> Vec<u32> {
    let count = data.topology.corners();
    data.indices
        .chunks(count)
        .flat_map(|own| corners.iter().map(move |corner| own[(corner + step) % count]))
        .collect()
}

/// Two triangles can do with one number if they start at one vertex and lie on either side of a
/// shared edge, unfolded. They then overlap only where one shows its front and the other its back.
fn can_share(data: &MeshData, first: [u32; 3], second: [u32; 3]) -> bool {
    let normal = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|index| data.positions[index as usize].as_dvec3());
        (b - a).cross(c - a)
    };
    first[0] == second[0]
        && (first[1] == second[2] || first[2] == second[1])
        && normal(first).dot(normal(second)) > 0.0
}

/// The mesh's vertex that each new one copies, and the new indices. Corners keep their order, so
/// that a triangle gets the same depths as it does in any other layout.
pub(super) fn ranked(data: &MeshData) -> (Vec<u32>, Vec<u32>) {
    const NONE: u32 = u32::MAX;
    let triangles = data.indices.as_chunks::<3>().0;
    let mut sources = Vec::new();
    let mut indices = data.indices.clone();
    let mut copies = vec![NONE; data.positions.len()];
    let mut shares = false;
    for (at, &triangle) in triangles.iter().enumerate() {
        shares = !shares && at > 0 && can_share(data, triangles[at - 1], triangle);
        if !shares {
            sources.push(triangle[0]);
        }
        indices[3 * at] = sources.len() as u32 - 1;
        let copy = &mut copies[triangle[0] as usize];
        *copy = indices[3 * at].min(*copy);
    }
    for (new, old) in indices.as_chunks_mut::<3>().0.iter_mut().zip(triangles) {
        // The latest copy is the likeliest to be in the vertex cache.
        copies[old[0] as usize] = new[0];
        for corner in 1..3 {
            let copy = &mut copies[old[corner] as usize];
            if *copy == NONE {
                *copy = sources.len() as u32;
                sources.push(old[corner]);
            }
            new[corner] = *copy;
        }
    }
    (sources, indices)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranking_keeps_every_corner_and_numbers_triangles_that_may_tie_apart() {
        let square = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        // Two halves, the second again, it folded back on itself, and one that starts elsewhere.
        let data = MeshData::new(square, [0, 1, 2, 0, 2, 3, 0, 2, 3, 0, 3, 2, 2, 0, 1]);
        let (sources, indices) = ranked(&data);
        assert_eq!(indices.iter().map(|&index| sources[index as usize]).collect::<Vec<_>>(), data.indices);
        assert_eq!(indices.iter().step_by(3).copied().collect::<Vec<_>>(), [0, 0, 1, 2, 3]);
    }
}
