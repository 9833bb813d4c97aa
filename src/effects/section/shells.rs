//! Mends meshes into closed shells, each wound one way.

use crate::effects::topology::{HalfEdge, half_edges, weld};
use crate::scene::{DisjointSets, Mesh};
use glam::Vec3;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

pub(super) struct Triangle {
    /// Numbered through all the meshes.
    pub vertices: [u32; 3],
    /// Triangles that are connected by their edges have the same.
    pub shell: u32,
}

pub(super) struct Shells {
    pub triangles: Vec<Triangle>,
    /// For each shell, the mesh that has most of its area.
    pub owners: Vec<usize>,
}

impl Shells {
    /// The meshes are in one space. Those that are open join where their rims meet, as the parts of one solid do.
    /// The holes that are left get a triangle fan, so a flat sheet encloses nothing.
    pub fn new(meshes: &[&Mesh]) -> Self {
        let mut welded = weld(meshes);
        let positions: Vec<Vec3> = meshes.iter().flat_map(|mesh| &mesh.data().positions).copied().collect();
        let mut pieces = DisjointSets::new(positions.len());
        welded.iter_mut().for_each(|triangles| remove_back_faces(triangles, &mut pieces));
        let mesh_of: Vec<usize> =
            welded.iter().enumerate().flat_map(|(mesh, own)| std::iter::repeat_n(mesh, own.len())).collect();
        let triangles = welded.concat();
        let area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| positions[vertex as usize].as_dvec3());
            (b - a).cross(c - a).length()
        };
        let areas: Vec<f64> = triangles.iter().map(area).collect();
        let edges = half_edges(&triangles);
        let (mut connected, is_flipped) = connect(&edges, &mesh_of, &areas);
        let rim = rim(&edges, &mut connected, &is_flipped);
        let fans = fans(&rim, &positions, &mut connected);

        let mut shell_of = vec![0; triangles.len()];
        let mut shares = Vec::<Vec<(usize, f64)>>::new();
        for (triangle, &mesh) in mesh_of.iter().enumerate() {
            let root = connected.root(triangle as u32) as usize;
            if root == triangle {
                shell_of[root] = shares.len() as u32;
                shares.push(Vec::new());
            }
            shell_of[triangle] = shell_of[root];
            match &mut shares[shell_of[root] as usize] {
                own if own.last().is_none_or(|last| last.0 != mesh) => own.push((mesh, areas[triangle])),
                own => own.last_mut().into_iter().for_each(|last| last.1 += areas[triangle]),
            }
        }
        let owner = |shares: &Vec<(usize, f64)>| {
            shares.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0)
        };
        let wound = |(at, [a, b, c]): (usize, [u32; 3])| Triangle {
            vertices: if is_flipped[at] { [a, c, b] } else { [a, b, c] },
            shell: shell_of[at],
        };
        let fans = fans
            .into_iter()
            .map(|(vertices, beside)| Triangle { vertices, shell: shell_of[beside as usize] });
        Self {
            triangles: triangles.into_iter().enumerate().map(wound).chain(fans).collect(),
            owners: shares.iter().map(owner).collect(),
        }
    }
}

/// A piece of a mesh that has each face on both sides would enclose nothing, so it keeps one of each pair.
fn remove_back_faces(triangles: &mut Vec<[u32; 3]>, pieces: &mut DisjointSets) {
    let from_lowest = |mut triangle: [u32; 3]| {
        let lowest = (0..3).min_by_key(|&at| triangle[at]).unwrap_or(0);
        triangle.rotate_left(lowest);
        triangle
    };
    let mut sorted: Vec<_> = triangles.iter().copied().map(from_lowest).collect();
    sorted.par_sort_unstable();
    let has_back = |&[a, b, c]: &[u32; 3]| sorted.binary_search(&[a, c, b]).is_ok();
    if !sorted.par_iter().any(has_back) {
        return;
    }
    triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| pieces.join(a, other)));
    let one_sided: HashSet<u32> =
        sorted.iter().filter(|it| !has_back(it)).map(|it| pieces.root(it[0])).collect();
    triangles.retain(|&triangle| {
        let [a, b, c] = from_lowest(triangle);
        b < c || one_sided.contains(&pieces.root(a))
    });
}

/// The sets of connected triangles, and which to flip so that each agrees with most of the area around it.
fn connect(edges: &[HalfEdge], mesh_of: &[usize], areas: &[f64]) -> (DisjointSets, Vec<bool>) {
    let count = areas.len();
    let mut connected = DisjointSets::new(count);
    // Each triangle is here twice, as it is and flipped. A set holds the ones that agree.
    let mut agreeing = DisjointSets::new(2 * count);
    let mut link = |sides: &[HalfEdge]| {
        sides.windows(2).for_each(|pair| connected.join(pair[0].triangle, pair[1].triangle));
        // Where more than two meet, there is no telling which belong together.
        if let [a, b] = sides {
            let disagree = u32::from(a.rises == b.rises);
            (0..2).for_each(|flip| agreeing.join(2 * a.triangle + flip, 2 * b.triangle + (flip ^ disagree)));
        }
    };
    let mut open = Vec::new();
    for edge in edges.chunk_by(|a, b| a.ends == b.ends) {
        open.clear();
        for own in edge.chunk_by(|a, b| mesh_of[a.triangle as usize] == mesh_of[b.triangle as usize]) {
            if own.len() == 1 { open.push(own[0]) } else { link(own) }
        }
        link(&open);
    }
    let mut votes = vec![0.0; 2 * count];
    (0..).zip(areas).for_each(|(triangle, area)| votes[agreeing.root(2 * triangle) as usize] += area);
    let is_outvoted = |triangle: u32| {
        let [own, flipped] = [0, 1].map(|flip| agreeing.root(2 * triangle + flip));
        (votes[flipped as usize], own) > (votes[own as usize], flipped)
    };
    (connected, (0..count as u32).map(is_outvoted).collect())
}

/// The edges that no neighbour in their shell cancels, in the direction of their triangles, each with a triangle of it.
fn rim(edges: &[HalfEdge], connected: &mut DisjointSets, is_flipped: &[bool]) -> Vec<([u32; 2], u32)> {
    let mut rim = Vec::new();
    for edge in edges.chunk_by(|a, b| a.ends == b.ends) {
        let first = rim.len();
        for side in edge {
            let [low, high] = side.ends;
            let [from, to] =
                if side.rises != is_flipped[side.triangle as usize] { [low, high] } else { [high, low] };
            let shell = connected.root(side.triangle);
            match rim[first..].iter().rposition(|&other| other == ([to, from], shell)) {
                Some(opposite) => _ = rim.swap_remove(first + opposite),
                None => rim.push(([from, to], shell)),
            }
        }
    }
    rim
}

/// A fan over each hole, from its least position, so that two solids with one rim close alike. Patches
/// around one hole, as at a T-junction, enclose a solid only together, and so become `connected`.
fn fans(rim: &[([u32; 2], u32)], positions: &[Vec3], connected: &mut DisjointSets) -> Vec<([u32; 3], u32)> {
    let mut holes = DisjointSets::new(if rim.is_empty() { 0 } else { positions.len() });
    rim.iter().for_each(|&([from, to], _)| holes.join(from, to));
    let mut apexes = HashMap::new();
    for &([vertex, _], triangle) in rim {
        let (apex, first) = apexes.entry(holes.root(vertex)).or_insert((vertex, triangle));
        connected.join(*first, triangle);
        if positions[vertex as usize].to_array() < positions[*apex as usize].to_array() {
            *apex = vertex;
        }
    }
    rim.iter().map(|&([from, to], triangle)| ([to, from, apexes[&holes.root(from)].0], triangle)).collect()
}
