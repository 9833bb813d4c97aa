//! The translucent draws as a soup of primitives, for the methods that order those.
//!
//! Draws that can share a material become one mesh in the world, with their colours on its vertices. Any
//! order of their primitives is then one draw call, however they are interleaved.

use crate::draw::{DrawItem, can_share_material_binding};
use crate::error::Result;
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::frame_info::FrameInfo;
use crate::scene::{Draw, Material, Mesh, MeshData, Space, Topology, View};
use crate::state::Blend;
use glam::{DMat4, DVec3, Mat3, Mat4, Vec3, Vec4};

/// How far back to look for a merged mesh that a draw can join.
const MESHES_TO_TRY: usize = 64;
/// Glass takes two calls for each run of primitives, so there are at most about this many runs.
const MAX_GLASS_RUNS: usize = 4096;

/// A primitive of one of the merged meshes, or the whole of a host's draw.
#[derive(Clone, Copy)]
pub(super) struct Primitive {
    pub mesh: u32,
    pub number: u32,
}

pub(super) struct MergedMesh {
    pub draw: Draw,
    /// The step of a draw that a host has replaced parts of. It is kept whole, and `data` is its centre.
    pub overridden_step: Option<usize>,
    pub data: MeshData,
}

pub(super) struct Soup {
    /// Positions in the world are taken from here, so that they keep their precision.
    pub origin: DVec3,
    pub meshes: Vec<MergedMesh>,
    /// In the order of submission.
    pub primitives: Vec<Primitive>,
}

/// All that a soup depends on.
#[derive(PartialEq)]
pub(super) struct SoupKey {
    revision: u64,
    time: Option<f32>,
    world_to_view: Option<DMat4>,
    overridden_steps: Vec<usize>,
}

impl SoupKey {
    pub fn of(frame: FrameInfo) -> Self {
        let summary = frame.scene().steps.summary();
        Self {
            revision: summary.revision,
            time: summary.translucent_moves.then_some(frame.time()),
            world_to_view: summary.translucent_follows_camera.then_some(frame.world_to_view()),
            overridden_steps: frame.inputs.overrides.keys().copied().collect(),
        }
    }
}

fn attributes_of(data: &MeshData) -> [bool; 4] {
    [data.normals.is_empty(), data.tangents.is_empty(), data.uv0.is_empty(), data.uv1.is_empty()]
}

fn append(merged: &mut MeshData, data: &MeshData, transform: DMat4, color: Vec4) {
    let first = merged.positions.len() as u32;
    let mirrored = transform.determinant() < 0.0;
    let axes = Mat3::from_mat4(
        (transform * transform.x_axis.length().max(transform.y_axis.length()).recip()).as_mat4(),
    );
    let cofactors = Mat3::from_cols(
        axes.y_axis.cross(axes.z_axis),
        axes.z_axis.cross(axes.x_axis),
        axes.x_axis.cross(axes.y_axis),
    );
    let side = if mirrored { -1.0 } else { 1.0 };
    let place = |position: &Vec3| {
        transform.transform_point3(position.as_dvec3()).as_vec3().clamp(Vec3::MIN, Vec3::MAX)
    };
    merged.positions.extend(data.positions.iter().map(place));
    merged.normals.extend(data.normals.iter().map(|&normal| (cofactors * normal).normalize_or_zero() * side));
    merged.tangents.extend(
        data.tangents
            .iter()
            .map(|tangent| (axes * tangent.truncate()).normalize_or_zero().extend(tangent.w * side)),
    );
    merged.uv0.extend(&data.uv0);
    merged.uv1.extend(&data.uv1);
    let own =
        |vertex: usize| data.colors.get(vertex).map_or(Vec4::ONE, |own| own.clamp(Vec4::ZERO, Vec4::ONE));
    merged.colors.extend((0..data.positions.len()).map(|vertex| own(vertex) * color));
    for corners in data.indices.chunks(data.topology.corners()) {
        match *corners {
            [a, b, c] if mirrored => merged.indices.extend([a, c, b].map(|index| first + index)),
            _ => merged.indices.extend(corners.iter().map(|index| first + index)),
        }
    }
}

impl Soup {
    /// Its draws get their meshes from [`Self::make_meshes`].
    pub fn new(frame: FrameInfo) -> Self {
        let view = frame.view();
        let origin =
            frame.scene().bounds_at(view.time).map_or(DVec3::ZERO, |bounds| bounds.center().as_dvec3());
        let mut soup = Self { origin, meshes: Vec::new(), primitives: Vec::new() };
        for DrawItem { draw, step, .. } in frame.translucent_draws() {
            let mesh = view.mesh(draw);
            let pose = view.pose(draw);
            let Some(bounds) = mesh.bounds() else { continue };
            let shift = if draw.space == Space::World { origin } else { DVec3::ZERO };
            let transform = DMat4::from_translation(-shift) * view.placement(draw);
            if step.is_some_and(|step| frame.inputs.overrides.contains_key(&step)) {
                let center = transform.transform_point3(bounds.center().as_dvec3()).as_vec3();
                let data = MeshData::new([center], [0]).with_topology(Topology::Points);
                soup.primitives.push(Primitive { mesh: soup.meshes.len() as u32, number: 0 });
                soup.meshes.push(MergedMesh { draw: draw.clone(), overridden_step: step, data });
                continue;
            }
            // Vertex colours are clamped, so a brighter colour stays in the material.
            let fits = pose.color == pose.color.clamp(Vec4::ZERO, Vec4::ONE);
            let (kept, moved) = if fits { (Vec4::ONE, pose.color) } else { (pose.color, Vec4::ONE) };
            let still = Draw {
                animation: None,
                billboard: None,
                view_mesh: None,
                opacity: pose.opacity,
                transform: Mat4::from_translation(shift.as_vec3()),
                ..draw.clone()
            };
            let joins = |merged: &MergedMesh| {
                merged.overridden_step.is_none()
                    && merged.draw.material.color == kept
                    && attributes_of(&merged.data) == attributes_of(mesh.data())
                    && can_share_material_binding(&merged.draw, &still)
            };
            let back = soup.meshes.iter().rev().take(MESHES_TO_TRY).position(joins);
            if back.is_none() {
                let draw = still.with_material(Material::clone(&draw.material).with_color(kept));
                soup.meshes.push(MergedMesh {
                    draw,
                    overridden_step: None,
                    data: MeshData::default().with_topology(mesh.data().topology),
                });
            }
            let merged = soup.meshes.len() - 1 - back.unwrap_or(0);
            let data = &mut soup.meshes[merged].data;
            let first = data.indices.len() / data.topology.corners();
            soup.primitives.extend(
                (first..first + mesh.primitive_count())
                    .map(|primitive| Primitive { mesh: merged as u32, number: primitive as u32 }),
            );
            append(data, mesh.data(), transform, moved);
        }
        soup
    }

    pub fn corners(&self, primitive: Primitive) -> impl ExactSizeIterator<Item = Vec3> + Clone {
        let data = &self.meshes[primitive.mesh as usize].data;
        let count = data.topology.corners();
        data.indices[primitive.number as usize * count..][..count]
            .iter()
            .map(|&index| data.positions[index as usize])
    }

    pub fn center(&self, primitive: Primitive) -> Vec3 {
        let corners = self.corners(primitive);
        let share = (corners.len() as f32).recip();
        corners.map(|corner| corner * share).sum()
    }

    pub fn space(&self, primitive: Primitive) -> Space {
        self.meshes[primitive.mesh as usize].draw.space
    }

    /// How far along the camera's axis a point of `primitive` lies.
    pub fn distances(&self, view: &View) -> impl Fn(Primitive, Vec3) -> f32 {
        let to_view = (view.world_to_view * DMat4::from_translation(self.origin)).as_mat4();
        move |primitive, point| match self.space(primitive) {
            Space::World => -to_view.row(2).dot(point.extend(1.0)),
            Space::Screen => view.distance_along_axis(point, Space::Screen),
        }
    }

    /// Makes the meshes. Their primitives cannot be read or changed after this.
    pub fn make_meshes(&mut self) -> Result<()> {
        for merged in self.meshes.iter_mut().filter(|merged| merged.overridden_step.is_none()) {
            merged.draw.mesh = Mesh::new(std::mem::take(&mut merged.data))?;
        }
        Ok(())
    }

    /// Blends the primitives into the frame in this order.
    pub fn blend(&self, context: &mut Context, region: Rect, order: &[Primitive]) -> Result<()> {
        let is_glass =
            |primitive: &Primitive| self.meshes[primitive.mesh as usize].draw.state.blend == Blend::Glass;
        let glass_run = if context.frame().has_colored_transmission() {
            order.iter().filter(|primitive| is_glass(primitive)).count().div_ceil(MAX_GLASS_RUNS)
        } else {
            0
        };
        if glass_run > 1 {
            context.note(format!(
                "glass was drawn {glass_run} triangles at a time: their tints, and then their highlights"
            ));
        }
        if self.meshes.iter().any(|merged| merged.overridden_step.is_some()) {
            context.note("the host's own draws were sorted as whole objects");
        }
        let numbers: Vec<u32> = order.iter().map(|primitive| primitive.number).collect();
        let mut rest = &numbers[..];
        let draws = order.chunk_by(|a, b| a.mesh == b.mesh).flat_map(|run| {
            let MergedMesh { draw, overridden_step, .. } = &self.meshes[run[0].mesh as usize];
            let whole = DrawItem::new(draw, *overridden_step);
            let own = rest.split_off(..run.len()).unwrap_or_default();
            let chunks = own.chunks(if is_glass(&run[0]) { glass_run } else { run.len() });
            chunks.map(
                move |chunk| if overridden_step.is_some() { whole } else { whole.with_primitives(chunk) },
            )
        });
        let list = context.ordered_draw_list(region, draws)?;
        context.blend(&list)
    }
}
