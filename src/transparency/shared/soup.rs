//! The translucent draws as loose primitives, for the methods that order those.
//!
//! Draws that look alike become one mesh in the world, with their colours on its vertices. Any
//! order of their primitives is then one draw call, however they are interleaved.

use super::blend_in_order;
use crate::error::Result;
use crate::render::{Piece, Translucent, look_alike};
use crate::scene::{Draw, Material, Mesh, MeshData, Space, View};
use crate::state::Blend;
use glam::{DMat4, DVec3, Mat3, Mat4, Vec3, Vec4};

/// How far back to look for a batch that a draw can join.
const BATCHES_TO_TRY: usize = 64;
/// Glass takes two calls for each run of primitives, so there are at most about this many runs.
const MOST_GLASS_RUNS: usize = 4096;

/// A primitive of one of the batches, or the whole of a host's draw.
#[derive(Clone, Copy)]
pub(in crate::transparency) struct Item {
    pub batch: u32,
    pub primitive: u32,
}

pub(in crate::transparency) struct Batch {
    pub draw: Draw,
    /// The step of a draw that a host has replaced parts of. It is kept whole, and `data` is its middle.
    pub hosted: Option<usize>,
    pub data: MeshData,
}

pub(in crate::transparency) struct Soup {
    /// Positions in the world are taken from here, so that they keep their precision.
    pub origin: DVec3,
    pub batches: Vec<Batch>,
    /// In the order of submission.
    pub items: Vec<Item>,
}

/// All that a soup depends on.
#[derive(PartialEq)]
pub(in crate::transparency) struct SoupKey(u64, Option<f32>, Option<DMat4>, Vec<usize>);

impl SoupKey {
    pub fn of(stage: &Translucent) -> Self {
        let (facts, view) = (stage.job.scene.steps.summary(), stage.job.view);
        let mut hosted: Vec<_> = stage.job.overrides.keys().copied().collect();
        hosted.sort_unstable();
        Self(
            facts.revision,
            facts.translucent_moves.then_some(view.time),
            facts.has_translucent_billboards.then_some(view.world_to_view),
            hosted,
        )
    }
}

fn attributes_of(data: &MeshData) -> [bool; 4] {
    [data.normals.is_empty(), data.tangents.is_empty(), data.uv0.is_empty(), data.uv1.is_empty()]
}

fn append(batch: &mut MeshData, data: &MeshData, transform: DMat4, color: Vec4) {
    let (first, mirrored) = (batch.positions.len() as u32, transform.determinant() < 0.0);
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
    batch.positions.extend(data.positions.iter().map(place));
    batch.normals.extend(data.normals.iter().map(|&normal| (cofactors * normal).normalize_or_zero() * side));
    batch.tangents.extend(
        data.tangents
            .iter()
            .map(|tangent| (axes * tangent.truncate()).normalize_or_zero().extend(tangent.w * side)),
    );
    batch.uv0.extend(&data.uv0);
    batch.uv1.extend(&data.uv1);
    let own =
        |vertex: usize| data.colors.get(vertex).map_or(Vec4::ONE, |own| own.clamp(Vec4::ZERO, Vec4::ONE));
    batch.colors.extend((0..data.positions.len()).map(|vertex| own(vertex) * color));
    for corners in data.indices.chunks(data.topology.corners()) {
        match *corners {
            [a, b, c] if mirrored => batch.indices.extend([a, c, b].map(|index| first + index)),
            _ => batch.indices.extend(corners.iter().map(|index| first + index)),
        }
    }
}

impl Soup {
    /// Its draws get their meshes from [`Self::seal`].
    pub fn new(stage: &Translucent) -> Self {
        let view = stage.job.view;
        let origin =
            stage.job.scene.bounds_at(view.time).map_or(DVec3::ZERO, |bounds| bounds.center().as_dvec3());
        let mut soup = Self { origin, batches: Vec::new(), items: Vec::new() };
        for (step, draw) in stage.draws() {
            let (mesh, pose) = (draw.mesh_at(view.time), view.pose(draw));
            let Some(bounds) = mesh.bounds() else { continue };
            let shift = if draw.space == Space::World { origin } else { DVec3::ZERO };
            let transform = DMat4::from_translation(-shift) * view.placement(draw);
            if stage.job.overrides.contains_key(&step) {
                let middle = transform.transform_point3(bounds.center().as_dvec3()).as_vec3();
                let data = MeshData::new([middle], [0]).with_topology(crate::scene::Topology::Points);
                soup.items.push(Item { batch: soup.batches.len() as u32, primitive: 0 });
                soup.batches.push(Batch { draw: draw.clone(), hosted: Some(step), data });
                continue;
            }
            // Vertex colours are clamped, so a brighter colour stays in the material.
            let fits = pose.color == pose.color.clamp(Vec4::ZERO, Vec4::ONE);
            let (kept, moved) = if fits { (Vec4::ONE, pose.color) } else { (pose.color, Vec4::ONE) };
            let still = Draw {
                animation: None,
                billboard: None,
                opacity: pose.opacity,
                transform: Mat4::from_translation(shift.as_vec3()),
                ..draw.clone()
            };
            let joins = |batch: &Batch| {
                batch.hosted.is_none()
                    && batch.draw.material.color == kept
                    && attributes_of(&batch.data) == attributes_of(mesh.data())
                    && look_alike(&batch.draw, &still)
            };
            let back = soup.batches.iter().rev().take(BATCHES_TO_TRY).position(joins);
            if back.is_none() {
                let draw = still.with_material(Material::clone(&draw.material).with_color(kept));
                soup.batches.push(Batch {
                    draw,
                    hosted: None,
                    data: MeshData::default().with_topology(mesh.data().topology),
                });
            }
            let batch = soup.batches.len() - 1 - back.unwrap_or(0);
            let data = &mut soup.batches[batch].data;
            let first = data.indices.len() / data.topology.corners();
            soup.items.extend(
                (first..first + mesh.primitive_count())
                    .map(|primitive| Item { batch: batch as u32, primitive: primitive as u32 }),
            );
            append(data, mesh.data(), transform, moved);
        }
        soup
    }

    pub fn corners(&self, item: Item) -> impl ExactSizeIterator<Item = Vec3> + Clone {
        let data = &self.batches[item.batch as usize].data;
        let count = data.topology.corners();
        data.indices[item.primitive as usize * count..][..count]
            .iter()
            .map(|&index| data.positions[index as usize])
    }

    pub fn middle(&self, item: Item) -> Vec3 {
        let corners = self.corners(item);
        let share = (corners.len() as f32).recip();
        corners.map(|corner| corner * share).sum()
    }

    pub fn space(&self, item: Item) -> Space {
        self.batches[item.batch as usize].draw.space
    }

    /// How far along the camera's axis a point of `item` lies.
    pub fn distances(&self, view: &View) -> impl Fn(Item, Vec3) -> f32 {
        let to_view = (view.world_to_view * DMat4::from_translation(self.origin)).as_mat4();
        move |item, point| match self.space(item) {
            Space::World => -to_view.row(2).dot(point.extend(1.0)),
            Space::Screen => view.distance_along_axis(point, Space::Screen),
        }
    }

    /// Makes the meshes. Their primitives cannot be read or changed after this.
    pub fn seal(&mut self) -> Result<()> {
        for batch in self.batches.iter_mut().filter(|batch| batch.hosted.is_none()) {
            batch.draw.mesh = Mesh::new(std::mem::take(&mut batch.data))?;
        }
        Ok(())
    }

    /// Blends the items into the frame in this order.
    pub fn blend(&self, stage: &mut Translucent, order: &[Item]) -> Result<()> {
        let is_glass = |item: &Item| self.batches[item.batch as usize].draw.state.blend == Blend::Glass;
        let glass_run = if stage.has_colored_transmission() {
            order.iter().filter(|item| is_glass(item)).count().div_ceil(MOST_GLASS_RUNS)
        } else {
            0
        };
        if glass_run > 1 {
            stage.note(format!(
                "glass was drawn {glass_run} triangles at a time: their tints, and then their highlights"
            ));
        }
        if self.batches.iter().any(|batch| batch.hosted.is_some()) {
            stage.note("the host's own draws were sorted as whole objects");
        }
        let primitives: Vec<u32> = order.iter().map(|item| item.primitive).collect();
        let mut rest = &primitives[..];
        let pieces = order.chunk_by(|a, b| a.batch == b.batch).flat_map(|run| {
            let (Batch { draw, hosted, .. }, own) =
                (&self.batches[run[0].batch as usize], rest.split_off(..run.len()).unwrap_or_default());
            let chunks = own.chunks(if is_glass(&run[0]) { glass_run } else { run.len() });
            chunks.map(move |chunk| Piece {
                draw,
                step: *hosted,
                cull: None,
                primitives: hosted.is_none().then_some(chunk),
            })
        });
        let list = stage.list_of(pieces)?;
        blend_in_order(stage, &list)
    }
}
