//! The geometry of one primitive.

use super::File;
use super::accessor::Array;
use super::compression::DracoMesh;
use super::schema::{Attributes, Primitive};
use crate::import::Parsed;
use crate::import::geometry::{self, ZeroArea, append_copies};
use crate::scene::{Mesh, MeshData, Topology};
use glam::{Vec2, Vec3, Vec4};
use std::ops::{AddAssign, Mul};

pub(super) struct Geometry {
    /// Before skinning and morphing.
    pub mesh: Mesh,
    pub influences: Vec<Influences>,
    pub targets: Vec<MorphTarget>,
}

/// Four joints for each vertex.
pub(super) struct Influences {
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<Vec4>,
}

/// What is added to each vertex at a weight of 1. Each array may be empty.
pub(super) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
    pub uv0: Vec<Vec2>,
    pub uv1: Vec<Vec2>,
    pub colors: Vec<Vec4>,
}

impl MorphTarget {
    pub fn append_copies(&mut self, originals: &[u32]) {
        append_copies(&mut self.positions, originals);
        append_copies(&mut self.normals, originals);
        append_copies(&mut self.tangents, originals);
        append_copies(&mut self.uv0, originals);
        append_copies(&mut self.uv1, originals);
        append_copies(&mut self.colors, originals);
    }

    pub fn apply(&self, weight: f32, data: &mut MeshData) {
        fn add<T: Copy + AddAssign + Mul<f32, Output = T>>(values: &mut [T], changes: &[T], weight: f32) {
            values.iter_mut().zip(changes).for_each(|(value, &change)| *value += change * weight);
        }
        add(&mut data.positions, &self.positions, weight);
        add(&mut data.normals, &self.normals, weight);
        add(&mut data.uv0, &self.uv0, weight);
        add(&mut data.uv1, &self.uv1, weight);
        add(&mut data.colors, &self.colors, weight);
        let tangents = data.tangents.iter_mut().zip(&self.tangents);
        tangents.for_each(|(tangent, change)| *tangent += change.extend(0.0) * weight);
    }
}

/// Equal for primitives that have the same geometry.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key<'a> {
    attributes: &'a Attributes,
    targets: &'a [Attributes],
    indices: Option<usize>,
    mode: u32,
    draco_view: Option<usize>,
    /// The file's numbers for the mesh's two sets of texture coordinates.
    uv_sets: [u32; 2],
}

impl<'a> Key<'a> {
    pub fn new(primitive: &'a Primitive, uv_sets: [u32; 2]) -> Self {
        let Primitive { attributes, targets, indices, mode, extensions, .. } = primitive;
        let draco_view = extensions.draco.as_ref().map(|draco| draco.buffer_view);
        Self { attributes, targets, indices: *indices, mode: *mode, draco_view, uv_sets }
    }
}

/// Reads the attributes of the vertices that are kept.
struct Vertices<'a> {
    file: &'a File<'a>,
    draco_mesh: Option<DracoMesh<'a>>,
    count: usize,
    /// Where a primitive uses a part of a shared array: that part.
    kept: Option<Vec<u32>>,
}

impl<'a> Vertices<'a> {
    fn array(&self, attributes: &Attributes, name: &str, widths: &[usize]) -> Parsed<Option<Array<'a>>> {
        let Some(&index) = attributes.get(name) else { return Ok(None) };
        let draco_mesh =
            self.draco_mesh.as_ref().map(|draco_mesh| draco_mesh.array(name, index, widths, self.file));
        let stored =
            || self.file.array_of(self.count, index, widths).map_err(|problem| format!("{name}: {problem}"));
        draco_mesh.transpose()?.flatten().map_or_else(stored, Ok).map(Some)
    }

    fn collect<const N: usize, T: From<[f32; N]>>(&self, array: Option<Array>) -> Vec<T> {
        match (array, &self.kept) {
            (None, _) => Vec::new(),
            (Some(array), None) => array.iter().map(T::from).collect(),
            (Some(array), Some(kept)) => kept.iter().map(|&at| array.get(at as usize).into()).collect(),
        }
    }

    fn read<const N: usize, T: From<[f32; N]>>(&self, attributes: &Attributes, name: &str) -> Parsed<Vec<T>> {
        Ok(self.collect(self.array(attributes, name, &[N])?))
    }
}

/// `None` where there is nothing to draw.
pub(super) fn read(primitive: &Primitive, uv_sets: [u32; 2], file: &File) -> Parsed<Option<Geometry>> {
    let attributes = &primitive.attributes;
    let Some(&position_accessor) = attributes.get("POSITION") else { return Ok(None) };
    let draco_mesh =
        primitive.extensions.draco.as_ref().map(|draco| DracoMesh::new(draco, file)).transpose()?;
    let (positions, topology, mut indices) = match &draco_mesh {
        Some(draco_mesh) => {
            let positions = draco_mesh.array("POSITION", position_accessor, &[3], file)?;
            (positions.ok_or("its Draco data lacks POSITION")?, Topology::Triangles, draco_mesh.indices())
        }
        None => {
            let positions = file.array(position_accessor, &[3])?;
            let listed = primitive.indices.map(|index| file.array(index, &[1])).transpose()?;
            file.source.indices.spend(listed.as_ref().unwrap_or(&positions).count)?;
            let listed =
                listed.map_or_else(|| Ok((0..positions.count as u32).collect()), |array| array.indices())?;
            let (topology, indices) = assemble(primitive.mode, listed)?;
            (positions, topology, indices)
        }
    };
    let count = positions.count;
    if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
        return Err(format!("index {index} is beyond its {count} vertices"));
    }
    let kept = (indices.len() < count).then(|| compact(&mut indices));
    file.source.vertices.spend(count.min(indices.len()).saturating_mul(1 + primitive.targets.len()))?;
    let mut vertices = Vertices { file, draco_mesh, count, kept };

    let [uv0, uv1] = uv_sets.map(|set| format!("TEXCOORD_{set}"));
    let mut data = MeshData {
        faces: Vec::new(),
        positions: vertices.collect(Some(positions)),
        topology,
        indices,
        normals: vertices.read(attributes, "NORMAL")?,
        tangents: vertices.read(attributes, "TANGENT")?,
        uv0: vertices.read(attributes, &uv0)?,
        uv1: vertices.read(attributes, &uv1)?,
        colors: vertices.collect(vertices.array(attributes, "COLOR_0", &[3, 4])?.map(Array::normalized)),
    };
    let mut influences = Vec::new();
    while let Some(joints) = vertices.array(attributes, &format!("JOINTS_{}", influences.len()), &[4])? {
        let weights = vertices.array(attributes, &format!("WEIGHTS_{}", influences.len()), &[4])?;
        let weights = vertices.collect(Some(weights.ok_or("it has joints without weights")?.normalized()));
        let joints = vertices.collect::<4, Vec4>(Some(joints));
        influences.push(Influences {
            joints: joints.iter().map(|ids| ids.to_array().map(|id| id as u16)).collect(),
            weights,
        });
    }
    // Morph targets are never part of the Draco data.
    vertices.draco_mesh = None;
    let target = |target| {
        Ok(MorphTarget {
            positions: vertices.read(target, "POSITION")?,
            normals: vertices.read(target, "NORMAL")?,
            tangents: vertices.read(target, "TANGENT")?,
            uv0: vertices.read(target, &uv0)?,
            uv1: vertices.read(target, &uv1)?,
            colors: match vertices.array(target, "COLOR_0", &[3, 4])? {
                Some(rgb) if rgb.width == 3 => {
                    vertices.collect::<4, Vec4>(Some(rgb)).iter().map(|c| c.with_w(0.0)).collect()
                }
                other => vertices.collect(other),
            },
        })
    };
    let mut targets = primitive.targets.iter().map(target).collect::<Parsed<Vec<_>>>()?;

    let is_rigid = influences.is_empty() && targets.is_empty();
    geometry::repair(&mut data, if is_rigid { ZeroArea::Drop } else { ZeroArea::Keep }, file.source);
    let copies = geometry::smooth(&mut data, file.source.options.crease_angle.unwrap_or(0.0));
    for set in &mut influences {
        append_copies(&mut set.joints, &copies);
        append_copies(&mut set.weights, &copies);
    }
    targets.iter_mut().for_each(|target| target.append_copies(&copies));
    Ok((!data.indices.is_empty()).then(|| Geometry { mesh: Mesh::from_valid(data), influences, targets }))
}

/// The list of points, lines or triangles that a primitive's `mode` makes of `listed`.
fn assemble(mode: u32, mut listed: Vec<u32>) -> Parsed<(Topology, Vec<u32>)> {
    let topology = match mode {
        0 => Topology::Points,
        1..=3 => Topology::Lines,
        4..=6 => Topology::Triangles,
        _ => return Err(format!("{mode} is not a primitive mode")),
    };
    if mode == 2 && listed.len() > 2 {
        listed.push(listed[0]);
    }
    let indices = match mode {
        2 | 3 => listed.windows(2).flatten().copied().collect(),
        5 => geometry::strip_triangles(&listed).flatten().collect(),
        6 => listed.windows(2).skip(1).flat_map(|rim| [rim[0], rim[1], listed[0]]).collect(),
        _ => {
            listed.truncate(listed.len() - listed.len() % topology.corners());
            listed
        }
    };
    Ok((topology, indices))
}

/// Renumbers `indices` without gaps, and returns the old number of each new one.
fn compact(indices: &mut [u32]) -> Vec<u32> {
    let mut kept = indices.to_vec();
    kept.sort_unstable();
    kept.dedup();
    indices.iter_mut().for_each(|index| *index = kept.partition_point(|old| old < index) as u32);
    kept
}
