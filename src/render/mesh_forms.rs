//! The three ways in which a mesh's vertices are laid out for the GPU.

use crate::error::Result;
use crate::gpu::{Geometry, Recorder, STREAMS};
use crate::scene::{Draw, MeshData, Topology};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    AsGiven,
    /// Each triangle's first vertex has a higher number than those of the triangles before it. That
    /// tells a fragment shader the order of submission, without `gl_PrimitiveID` and its feature.
    Ranked,
    /// A polygon for each primitive: see `shaders/include/hull.glsl`. This is ranked too.
    Hull,
}

impl Form {
    pub fn of(draw: &Draw, ranked: bool) -> Self {
        match (draw.mesh.data().topology == Topology::Triangles && !draw.state.smooth, ranked) {
            (false, _) => Self::Hull,
            (true, true) => Self::Ranked,
            (true, false) => Self::AsGiven,
        }
    }

    /// Appends the indices that draw one primitive. Not for `Ranked`.
    pub fn push_indices(self, data: &MeshData, primitive: u32, indices: &mut Vec<u32>) {
        if self == Self::Hull {
            let count = hull_corners(data.topology).len() as u32;
            let first = primitive * count;
            indices.extend((first + 1..first + count - 1).flat_map(|next| [first, next, next + 1]));
        } else {
            indices.extend_from_slice(&data.indices[3 * primitive as usize..][..3]);
        }
    }

    pub fn upload(self, recorder: &mut Recorder, data: &MeshData) -> Result<Geometry> {
        let given = data.attributes().map(|(_, floats, values)| (floats, values));
        let stream = |at: usize| given.get(at).copied().unwrap_or((3, &[]));
        let copies = |sources: &[u32]| std::array::from_fn(|at| gathered(stream(at), sources));
        let (copied, indices): ([_; STREAMS], _) = match self {
            Self::AsGiven => return recorder.upload_mesh(std::array::from_fn(stream), &data.indices),
            Self::Ranked => {
                let (sources, indices) = ranked(data);
                (copies(&sources), indices)
            }
            Self::Hull => {
                let (mut copied, mut indices) = (copies(&hull_sources(data, 0)), Vec::new());
                let primitives = (data.indices.len() / data.topology.corners()) as u32;
                (0..primitives).for_each(|primitive| self.push_indices(data, primitive, &mut indices));
                add_neighbors(data, &mut copied);
                (copied, indices)
            }
        };
        recorder.upload_mesh(copied.each_ref().map(|(floats, values)| (*floats, &values[..])), &indices)
    }
}

/// Fills the streams that tell a hull's vertex of its primitive's other corners: see `shaders/mesh.glsl`.
fn add_neighbors(data: &MeshData, streams: &mut [(usize, Vec<f32>); STREAMS]) {
    let [positions, normals, _, _, _, colors] = data.attributes().map(|(_, floats, values)| (floats, values));
    if data.topology == Topology::Points {
        return;
    }
    let next = hull_sources(data, 1);
    streams[6] = gathered(positions, &next);
    if data.topology == Topology::Triangles {
        streams[7] = gathered(positions, &hull_sources(data, 2));
        return;
    }
    (streams[7], streams[8]) = (gathered(colors, &next), gathered(normals, &next));
    if !data.uv0.is_empty() || !data.uv1.is_empty() {
        let both = |&at: &u32| {
            [&data.uv0, &data.uv1].map(|uvs| uvs.get(at as usize).copied().unwrap_or_default().to_array())
        };
        streams[2] = (4, next.iter().flat_map(both).flatten().collect());
    }
}

fn gathered((floats, values): (usize, &[f32]), sources: &[u32]) -> (usize, Vec<f32>) {
    let mut copy = Vec::new();
    if !values.is_empty() {
        copy.reserve(sources.len() * floats);
        sources
            .iter()
            .for_each(|&source| copy.extend_from_slice(&values[source as usize * floats..][..floats]));
    }
    (floats, copy)
}

/// The primitive's corner that each vertex of its hull belongs to.
fn hull_corners(topology: Topology) -> &'static [usize] {
    match topology {
        Topology::Points => &[0; 4],
        Topology::Lines => &[0, 0, 1, 1],
        Topology::Triangles => &[0, 0, 1, 1, 2, 2],
    }
}

/// For each vertex of the hulls, the mesh's vertex that is `step` corners further on.
fn hull_sources(data: &MeshData, step: usize) -> Vec<u32> {
    let (corners, count) = (hull_corners(data.topology), data.topology.corners());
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
/// that a triangle gets the same depths as it does in any other form.
pub(super) fn ranked(data: &MeshData) -> (Vec<u32>, Vec<u32>) {
    const NONE: u32 = u32::MAX;
    let triangles = data.indices.as_chunks::<3>().0;
    let (mut sources, mut indices) = (Vec::new(), data.indices.clone());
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
