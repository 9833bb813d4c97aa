//! Ready-made shapes, and meshes that are written out.

use super::assets::Assets;
use super::choice::choose;
use super::reader::{FromNode, Node, Table};
use super::values::Rgba;
use crate::error::Result;
use crate::scene::{Draw, Material, Mesh, MeshData, Topology};
use glam::{Vec3, Vec4};

#[derive(Clone, Copy)]
enum Shape {
    Fixed(fn() -> Mesh),
    Fullscreen,
    Torus,
    Fins,
}

const SHAPES: &[(&str, Shape)] = &[
    ("quad", Shape::Fixed(Mesh::quad)),
    ("cube", Shape::Fixed(Mesh::cube)),
    ("sphere", Shape::Fixed(Mesh::sphere)),
    ("fullscreen", Shape::Fullscreen),
    ("torus", Shape::Torus),
    ("fins", Shape::Fins),
];

/// A white draw of the shape that `node` names. Its sizes are keys of the draw's `table`.
pub(super) fn shape(node: Node, table: &Table, assets: &Assets) -> Result<Draw> {
    let mesh = match choose(node, SHAPES)? {
        Shape::Fixed(mesh) => mesh(),
        Shape::Fullscreen => return Ok(Draw::fullscreen(Vec4::ONE)),
        Shape::Torus => match table.or("tube", 0.25_f32)? {
            tube if tube > 0.0 && tube <= 0.5 => {
                assets.meshes.get(format!("torus {tube}"), || Ok(Mesh::torus(tube)))?
            }
            _ => return Err(table.error_at_key("`tube` must be above 0 and at most 0.5")),
        },
        Shape::Fins => match table.or("fins", 2_u8)? {
            0 => return Err(table.error_at_key("`fins` must be 1 or more")),
            count => assets.meshes.get(format!("fins {count}"), || Ok(Mesh::fins(count)))?,
        },
    };
    Ok(Draw::new(mesh, Material::default()))
}

/// Turns the vertex numbers as written into a plain list of triangles, lines or points.
type Assemble = fn(&[u32]) -> Vec<u32>;

const TOPOLOGIES: &[(&str, (Topology, Assemble))] = &[
    ("triangles", (Topology::Triangles, <[u32]>::to_vec)),
    ("lines", (Topology::Lines, <[u32]>::to_vec)),
    ("points", (Topology::Points, <[u32]>::to_vec)),
    ("line_strip", (Topology::Lines, |ids| ids.windows(2).flatten().copied().collect())),
    (
        "line_loop",
        (Topology::Lines, |ids| (0..ids.len()).flat_map(|at| [ids[at], ids[(at + 1) % ids.len()]]).collect()),
    ),
    (
        "triangle_strip",
        (Topology::Triangles, |ids| {
            ids.windows(3).enumerate().flat_map(|(at, it)| [it[0], it[1 + at % 2], it[2 - at % 2]]).collect()
        }),
    ),
    (
        "triangle_fan",
        (Topology::Triangles, |ids| (2..ids.len()).flat_map(|at| [ids[0], ids[at - 1], ids[at]]).collect()),
    ),
];

impl FromNode<'_> for Mesh {
    fn from_node(node: Node) -> Result<Self> {
        node.table(
            &[&["positions", "topology", "indices", "normals", "tangents", "uv0", "uv1", "colors"]],
            |table| {
                let positions: Vec<Vec3> = table.require("positions")?;
                let (topology, assemble) =
                    table.node("topology").map_or(Ok(TOPOLOGIES[0].1), |it| choose(it, TOPOLOGIES))?;
                let indices =
                    assemble(&table.or("indices", (0..positions.len() as u32).collect::<Vec<_>>())?);
                if indices.is_empty() {
                    return Err(node.error(format!("the mesh has too few vertices to make any {topology}")));
                }
                let mut data = MeshData::new(positions, indices).with_topology(topology);
                table.set("normals", &mut data.normals)?;
                table.set("tangents", &mut data.tangents)?;
                table.set("uv0", &mut data.uv0)?;
                table.set("uv1", &mut data.uv1)?;
                data.colors = table.or("colors", Vec::new())?.into_iter().map(|Rgba(color)| color).collect();
                Self::new(data).map_err(|problem| node.error(problem))
            },
        )
    }
}
