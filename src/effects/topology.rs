//! The edges of a mesh, with coincident vertices welded.

use crate::scene::{Mesh, MeshData, Topology, position_key};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};

/// The non-degenerate triangles of each mesh. Vertices are numbered through all the meshes, and each is replaced
/// by the first one at its position.
pub(super) fn weld(meshes: &[&Mesh]) -> Vec<Vec<[u32; 3]>> {
    let mut firsts = HashMap::new();
    let mut start = 0;
    let weld_one = |mesh: &&Mesh| {
        let data = mesh.data();
        let first = |(index, &position)| *firsts.entry(position_key(position)).or_insert(index);
        let welded: Vec<u32> = (start..).zip(&data.positions).map(first).collect();
        start += welded.len() as u32;
        let triangles = data.indices.as_chunks::<3>().0[..mesh.triangle_count()].iter();
        triangles
            .map(|ids| ids.map(|id| welded[id as usize]))
            .filter(|[a, b, c]| a != b && b != c && c != a)
            .collect()
    };
    meshes.iter().map(weld_one).collect()
}

pub(super) fn welded_triangles(mesh: &Mesh) -> Vec<[u32; 3]> {
    weld(&[mesh]).concat()
}

/// One side of one triangle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HalfEdge {
    /// Its two vertices, the lower first.
    pub ends: [u32; 2],
    pub triangle: u32,
    /// Whether the triangle runs from the lower vertex to the higher.
    pub rises: bool,
}

/// Sorted, so that those of one edge follow each other.
pub(super) fn half_edges(triangles: &[[u32; 3]]) -> Vec<HalfEdge> {
    let sides = |(triangle, &[a, b, c]): (u32, &[u32; 3])| {
        [[a, b], [b, c], [c, a]].map(|[from, to]| HalfEdge {
            ends: [from.min(to), from.max(to)],
            triangle,
            rises: from < to,
        })
    };
    let mut all: Vec<HalfEdge> = (0..).zip(triangles).flat_map(sides).collect();
    all.par_sort_unstable();
    all
}

/// Each edge, lower vertex first, with how many more triangles run along it than against it.
pub(super) fn edge_balances(triangles: &[[u32; 3]]) -> BTreeMap<[u32; 2], i32> {
    let mut balances = BTreeMap::new();
    for [from, to] in triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        *balances.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
    }
    balances
}

/// The edges that no neighbour cancels, in the direction of their triangles. A closed mesh has none.
pub(super) fn boundary(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let copies = |([low, high], balance): ([u32; 2], i32)| {
        std::iter::repeat_n(
            if balance > 0 { [low, high] } else { [high, low] },
            balance.unsigned_abs() as usize,
        )
    };
    edge_balances(triangles).into_iter().flat_map(copies).collect()
}

/// The vertices of `mesh` under other indices, which must be its own.
pub(super) fn reindexed(mesh: &Mesh, topology: Topology, indices: Vec<u32>) -> Mesh {
    Mesh::from_valid(MeshData { topology, indices, ..mesh.data().clone() })
}

/// `make`, run once for each mesh however many draws share it.
pub(super) fn memoize_by_mesh<T: Clone>(make: impl Fn(&Mesh) -> T) -> impl FnMut(&Mesh) -> T {
    // The key is an address, so the entry holds a clone to keep it from being reused.
    let mut made = HashMap::new();
    move |mesh| {
        made.entry(std::ptr::from_ref(mesh.data())).or_insert_with(|| (mesh.clone(), make(mesh))).1.clone()
    }
}
