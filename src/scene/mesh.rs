//! Meshes of triangles, lines or points.

use super::{Bounds, SceneError};
use glam::{Vec2, Vec3, Vec4};
use std::sync::{Arc, OnceLock};

named_enum! {
    /// What a mesh's indices describe.
    #[derive(Default)]
    pub enum Topology {
        /// Three indices each, counter-clockwise from the front.
        #[default]
        Triangles = "triangles",
        /// Two indices each. Drawn as rectangles of the draw's width.
        Lines = "lines",
        /// One index each. Drawn as squares of the draw's width, or as discs when smooth.
        Points = "points",
    }
}

impl Topology {
    /// The indices in one triangle, line or point.
    pub const fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// The arrays that a [`Mesh`] is made from. Each optional array is empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// Where the vertices are.
    pub positions: Vec<Vec3>,
    /// Default: triangles.
    pub topology: Topology,
    /// The vertex numbers of each triangle, line or point.
    pub indices: Vec<u32>,
    /// Without normals, each triangle is shaded flat, and lines and points face the eye.
    pub normals: Vec<Vec3>,
    /// As in glTF, with the bitangent's sign in `w`. Without them, normal maps follow the texture coordinates.
    pub tangents: Vec<Vec4>,
    /// The first set of texture coordinates. (0, 0) is an image's top left corner.
    pub uv0: Vec<Vec2>,
    /// The second set.
    pub uv1: Vec<Vec2>,
    /// Linear colours with straight alpha, which multiply the material's. Clamped to 0..1.
    pub colors: Vec<Vec4>,
    /// The number of each vertex's face, in a mesh that was split by its coplanar faces.
    pub(crate) faces: Vec<f32>,
}

impl MeshData {
    /// Triangles with positions alone.
    pub fn new(positions: impl IntoIterator<Item: Into<Vec3>>, indices: impl Into<Vec<u32>>) -> Self {
        let positions = positions.into_iter().map(Into::into).collect();
        Self { positions, indices: indices.into(), ..Self::default() }
    }

    setters! {
        with_topology => topology: Topology,
        with_normals => normals: Vec<Vec3>,
        with_tangents => tangents: Vec<Vec4>,
        with_uv0 => uv0: Vec<Vec2>,
        with_uv1 => uv1: Vec<Vec2>,
        with_colors => colors: Vec<Vec4>,
    }

    /// Each attribute's name, floats per vertex and values, in the order of the shader's inputs.
    pub(crate) fn attributes(&self) -> [(&'static str, usize, &[f32]); 6] {
        use bytemuck::cast_slice;
        [
            ("positions", 3, cast_slice(&self.positions)),
            ("normals", 3, cast_slice(&self.normals)),
            ("tangents", 4, cast_slice(&self.tangents)),
            ("uv0", 2, cast_slice(&self.uv0)),
            ("uv1", 2, cast_slice(&self.uv1)),
            ("colors", 4, cast_slice(&self.colors)),
        ]
    }

    /// The vertices with these numbers, and no primitives.
    pub(crate) fn gathered(&self, vertices: &[u32]) -> Self {
        fn gather<T: Copy>(values: &[T], vertices: &[u32]) -> Vec<T> {
            if values.is_empty() {
                Vec::new()
            } else {
                vertices.iter().map(|&at| values[at as usize]).collect()
            }
        }
        Self {
            positions: gather(&self.positions, vertices),
            topology: self.topology,
            indices: Vec::new(),
            normals: gather(&self.normals, vertices),
            tangents: gather(&self.tangents, vertices),
            uv0: gather(&self.uv0, vertices),
            uv1: gather(&self.uv1, vertices),
            colors: gather(&self.colors, vertices),
            faces: gather(&self.faces, vertices),
        }
    }

    /// For each end of each line, the vertex at the far end of the line that joins it there. Lines join in
    /// pairs where they end at one position, in the order in which they come.
    pub(crate) fn line_joints(&self) -> Vec<Option<u32>> {
        let mut joints = vec![None; self.indices.len()];
        let mut waiting = std::collections::HashMap::new();
        let position = |end: usize| self.positions[self.indices[end] as usize];
        for end in (0..self.indices.len()).filter(|&end| position(end) != position(end ^ 1)) {
            let key = position_key(position(end));
            if let Some(other) = waiting.remove(&key) {
                joints[end] = Some(self.indices[other ^ 1]);
                joints[other] = Some(self.indices[end ^ 1]);
            } else {
                waiting.insert(key, end);
            }
        }
        joints
    }

    fn check(&self) -> Result<(), String> {
        let vertices = self.positions.len();
        for (name, width, values) in self.attributes() {
            if !values.is_empty() && values.len() != vertices * width {
                return Err(format!("it has {vertices} positions but {} {name}", values.len() / width));
            }
            if let Some(at) = values.iter().position(|value| !value.is_finite()) {
                return Err(format!("{name}[{}] is not a finite number", at / width));
            }
        }
        if !self.indices.len().is_multiple_of(self.topology.corners()) {
            return Err(format!("its {} indices are not whole {}", self.indices.len(), self.topology));
        }
        match self.indices.iter().find(|&&index| index as usize >= vertices) {
            Some(index) => Err(format!("index {index} is beyond its {vertices} vertices")),
            None => Ok(()),
        }
    }
}

/// Equal for equal positions. Adding zero gives −0 and 0 the same bits.
pub(crate) fn position_key(position: Vec3) -> [u32; 3] {
    (position + 0.0).to_array().map(f32::to_bits)
}

/// Checked geometry that never changes. Clones share it, on the GPU too.
#[derive(Clone)]
pub struct Mesh {
    pub(crate) data: Arc<MeshData>,
    bounds: Option<Bounds>,
    pub(super) has_vertex_alpha: bool,
    pub(super) known: Arc<Known>,
}

/// What is worked out when it is first asked for.
#[derive(Default)]
pub(super) struct Known {
    /// Whether any of its own faces overlap in one plane.
    pub overlaps_itself: OnceLock<bool>,
    has_smooth_colors: OnceLock<bool>,
    area_and_perimeter: OnceLock<[f64; 2]>,
}

impl Mesh {
    /// Checks `data`: its arrays agree in length, its numbers are finite and its indices are in range.
    pub fn new(data: MeshData) -> Result<Self, SceneError> {
        data.check().map_err(SceneError::Mesh)?;
        Ok(Self::from_valid(data))
    }

    pub(crate) fn from_valid(data: MeshData) -> Self {
        debug_assert_eq!(data.check(), Ok(()));
        let bounds = Bounds::around(data.indices.iter().map(|&index| data.positions[index as usize]));
        let has_vertex_alpha = data.colors.iter().any(|color| color.w < 1.0);
        Self { data: Arc::new(data), bounds, has_vertex_alpha, known: Arc::default() }
    }

    /// The same for a mesh and its clones, and for no other while one of them lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.data).addr()
    }

    /// The sums over its triangles.
    pub(crate) fn area_and_perimeter(&self) -> [f64; 2] {
        let add = |[area, perimeter]: [f64; 2], corners: [Vec3; 3]| {
            let [a, b, c] = corners.map(|corner| corner.as_dvec3());
            [
                area + (b - a).cross(c - a).length() / 2.0,
                perimeter + a.distance(b) + b.distance(c) + c.distance(a),
            ]
        };
        *self.known.area_and_perimeter.get_or_init(|| self.triangles().fold([0.0; 2], add))
    }

    /// Whether the vertices of any primitive differ in colour.
    pub(crate) fn has_smooth_colors(&self) -> bool {
        let MeshData { colors, indices, topology, .. } = self.data();
        let differs =
            |own: &[u32]| own.iter().any(|&index| colors[index as usize] != colors[own[0] as usize]);
        let find = || !colors.is_empty() && indices.chunks(topology.corners()).any(differs);
        *self.known.has_smooth_colors.get_or_init(find)
    }

    /// The arrays.
    pub fn data(&self) -> &MeshData {
        &self.data
    }

    /// The box around the vertices in use, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// The number of triangles, lines or points.
    pub fn primitive_count(&self) -> usize {
        self.data.indices.len() / self.data.topology.corners()
    }

    /// The number of triangles: none in a mesh of lines or points.
    pub fn triangle_count(&self) -> usize {
        if self.data.topology == Topology::Triangles { self.primitive_count() } else { 0 }
    }

    /// The corners of each triangle.
    pub fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.data.indices.as_chunks::<3>().0[..self.triangle_count()]
            .iter()
            .map(|ids| ids.map(|id| self.data.positions[id as usize]))
    }
}

/// Meshes are equal when one is a clone of the other.
impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.data, &other.data)
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Mesh({} {})", self.primitive_count(), self.data.topology)
    }
}
