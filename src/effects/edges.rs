//! The edges of a mesh, with coincident vertices welded.

use crate::scene::{Mesh, MeshData, Topology};
use std::collections::{BTreeMap, HashMap};

/// The non-degenerate triangles, with each vertex replaced by the first one at its position.
pub(super) fn welded_triangles(mesh: &Mesh) -> Vec<[u32; 3]> {
    let data = mesh.data();
    let mut firsts = HashMap::new();
    // Adding zero makes −0 and 0 the same bits.
    let weld = |(index, at): (u32, &glam::Vec3)| {
        *firsts.entry((*at + 0.0).to_array().map(f32::to_bits)).or_insert(index)
    };
    let welded: Vec<u32> = (0..).zip(&data.positions).map(weld).collect();
    let triangles = data.indices.as_chunks::<3>().0[..mesh.triangle_count()].iter();
    triangles
        .map(|ids| ids.map(|id| welded[id as usize]))
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .collect()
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

/// `mesh` with a triangle fan over each hole. A flat sheet is cancelled by its fan, and encloses nothing.
pub(super) fn closed(mesh: &Mesh) -> Mesh {
    let rim = boundary(&welded_triangles(mesh));
    if rim.is_empty() {
        return mesh.clone();
    }
    // Union-find picks each hole's lexicographically smallest position as its fan's apex. So two parts of
    // one solid make identical fans, which cancel.
    let position = |vertex: u32| mesh.data().positions[vertex as usize].to_array();
    let mut parents: Vec<u32> = (0..mesh.data().positions.len() as u32).collect();
    let apex = |links: &mut [u32], mut vertex: u32| {
        while links[vertex as usize] != vertex {
            links[vertex as usize] = links[links[vertex as usize] as usize];
            vertex = links[vertex as usize];
        }
        vertex
    };
    for edge in &rim {
        let [a, b] = edge.map(|vertex| apex(&mut parents, vertex));
        let (least, other) = if position(a) < position(b) { (a, b) } else { (b, a) };
        parents[other as usize] = least;
    }
    let fans = rim.iter().flat_map(|&[from, to]| [to, from, apex(&mut parents, from)]);
    reindexed(mesh, Topology::Triangles, mesh.data().indices.iter().copied().chain(fans).collect())
}

/// `make`, run once for each mesh however many draws share it.
pub(super) fn memoize_by_mesh<T: Clone>(make: impl Fn(&Mesh) -> T) -> impl FnMut(&Mesh) -> T {
    // The key is an address, so the entry holds a clone to keep it from being reused.
    let mut made = HashMap::new();
    move |mesh| {
        made.entry(std::ptr::from_ref(mesh.data())).or_insert_with(|| (mesh.clone(), make(mesh))).1.clone()
    }
}
