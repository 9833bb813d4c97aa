//! The planes that coplanar faces share, as one frame sees them.

use super::coplanar::{CoplanarFaces, SharedPlane};
use super::draw::Step;
use super::mesh::Mesh;
use super::view::View;
use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};
use std::sync::Arc;

/// What transforming and interpolating may add to a depth or a position, as a share of it.
const ROUNDING_ERROR: f64 = 1.0 / 4_194_304.0;

/// How the rasteriser lays a view on its pixels.
#[derive(Clone, Copy)]
pub(crate) struct PixelGrid {
    /// Pixels for each unit of normalised device coordinates. Negative where the viewport is flipped.
    pub half_size: DVec2,
    pub subpixel_bits: u32,
}

/// A face's plane on the screen, as `shaders/draw/mesh.glsl` reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct FacePlane {
    /// The change of sort depth across and down a pixel.
    pub slope: [f32; 2],
    /// The sort depth in the middle of the viewport.
    pub depth: f32,
    /// Added to the depth buffer's depth: a constant, and a multiple of 1 / w.
    pub bias: [f32; 2],
}

#[derive(Default)]
pub(crate) struct FaceTable {
    found: Arc<CoplanarFaces>,
    /// As in `found`, less the faces that have left their plane.
    entries: Vec<u32>,
    /// For each use, its plane on the screen and a point of it in the world.
    planes: Vec<(FacePlane, DVec3)>,
}

impl FaceTable {
    pub fn new(found: Arc<CoplanarFaces>, steps: &[Step], view: &View, grid: PixelGrid) -> Self {
        // What has happened to a step since time 0.
        let motion = |step: usize| {
            let now =
                steps[step].as_draw().map_or(DMat4::NAN, |draw| draw.transform_at(view.time).as_dmat4());
            now * found.moving[&step].1.as_dmat4().inverse()
        };
        let place = |plane: &SharedPlane| {
            let Some(motion) = plane.carrier.map(motion) else { return (plane.normal, plane.point) };
            let normal = motion.inverse().transpose().transform_vector3(plane.normal).normalize();
            (normal, motion.transform_point3(plane.point))
        };
        let placed: Vec<(DVec3, DVec3)> = found.planes.iter().map(place).collect();
        let clip_to_view = view.projection.as_dmat4().inverse();
        let project = |&(plane, bias): &(usize, i8)| {
            (on_screen(&found.planes[plane], placed[plane], bias, view, &clip_to_view, grid), placed[plane].1)
        };
        let planes: Vec<_> = found.uses.iter().map(project).collect();

        let mut entries = found.entries.clone();
        for (&step, (block, _)) in &found.moving {
            let motion = motion(step);
            for entry in entries[block.clone()].iter_mut().filter(|entry| **entry != 0) {
                let plane = found.uses[*entry as usize - 1].0;
                if !stays_in(&found.planes[plane], placed[plane], &motion) {
                    *entry = 0;
                }
            }
        }
        // A plane through the eye has no depths, and nothing in it is seen.
        let is_seen =
            |plane: &FacePlane| bytemuck::cast::<_, [f32; 5]>(*plane).iter().all(|it| it.is_finite());
        if !planes.iter().all(|(plane, _)| is_seen(plane)) {
            let unseen =
                entries.iter_mut().filter(|entry| **entry != 0 && !is_seen(&planes[**entry as usize - 1].0));
            unseen.for_each(|entry| *entry = 0);
        }
        Self { found, entries, planes }
    }

    /// Why the frame may not be exact, if there is a reason.
    pub fn shortfall(&self) -> Option<&'static str> {
        self.found.was_skipped.then_some("there are too many faces to find those that lie in one plane")
    }

    /// What to draw in place of `mesh`: a copy whose vertices know their face, if any of them shares a plane.
    pub fn mesh<'a>(&'a self, mesh: &'a Mesh) -> &'a Mesh {
        self.found.split_meshes.get(&mesh.address()).unwrap_or(mesh)
    }

    /// What is added to the number of a face of `step`, to find its entry.
    pub fn first_entry(&self, step: usize) -> u32 {
        self.found.first_entries.get(step).copied().unwrap_or(0)
    }

    /// The plane that a triangle shares, and a point of it in the world. `mesh` is from [`Self::mesh`].
    pub fn plane(&self, step: usize, mesh: &Mesh, triangle: u32) -> Option<&(FacePlane, DVec3)> {
        let data = mesh.data();
        let face = *data.faces.get(*data.indices.get(3 * triangle as usize)? as usize)?;
        self.planes
            .get((self.entries[self.first_entry(step) as usize + face as usize] as usize).checked_sub(1)?)
    }

    /// The contents of the vertex shader's `faceTable`.
    pub fn words(&self) -> Vec<u32> {
        const PLANE_WORDS: u32 = (size_of::<FacePlane>() / 4) as u32;
        let first_plane = self.entries.len() as u32;
        let place =
            |&entry: &u32| entry.checked_sub(1).map_or(0, |number| first_plane + number * PLANE_WORDS);
        let planes = self
            .planes
            .iter()
            .flat_map(|(plane, _)| bytemuck::cast::<_, [u32; PLANE_WORDS as usize]>(*plane));
        // A buffer cannot be empty.
        self.entries.iter().map(place).chain(planes).chain([0]).collect()
    }
}

/// Whether what lay in `original` at time 0 lies in the plane `(normal, point)` after `motion`.
fn stays_in(original: &SharedPlane, (normal, point): (DVec3, DVec3), motion: &DMat4) -> bool {
    let (across, up) = original.normal.any_orthonormal_pair();
    [across, up, -across, -up].into_iter().all(|direction| {
        let moved = motion.transform_point3(original.point + direction * original.radius);
        normal.dot(moved - point).abs() <= original.tolerance + ROUNDING_ERROR * moved.length()
    })
}

fn on_screen(
    plane: &SharedPlane,
    (normal, point): (DVec3, DVec3),
    bias: i8,
    view: &View,
    clip_to_view: &DMat4,
    grid: PixelGrid,
) -> FacePlane {
    let normal = view.world_to_view.transform_vector3(normal);
    let point = view.world_to_view.transform_point3(point);
    let in_clip_space = clip_to_view.transpose() * normal.extend(-normal.dot(point));
    // Each of these is a linear function of the normalised device coordinates (x, y, 1).
    let depth = in_clip_space.xyw() / -in_clip_space.z;
    let over_plane = |row: DVec4| row.xyw() + depth * row.z;
    let sort_depth = if view.orthographic {
        -over_plane(clip_to_view.row(2)) - DVec3::Z * view.sort_origin()
    } else {
        -over_plane(clip_to_view.row(3))
    };

    let snapping =
        (depth.truncate() / grid.half_size).abs().element_sum() / f64::from(1 << grid.subpixel_bits);
    // Reversed perspective depth is small, and as precise as the position is.
    let storing = if view.reversed_depth && !view.orthographic { 0.0 } else { ROUNDING_ERROR };
    let gap = 2.0 * plane.deviation + ROUNDING_ERROR * (point.length() + plane.radius);
    let toward_eye = f64::from(bias) * if view.reversed_depth { 1.0 } else { -1.0 };
    FacePlane {
        slope: (sort_depth.truncate() / grid.half_size).as_vec2().into(),
        depth: sort_depth.z as f32,
        bias: [snapping + storing, gap / in_clip_space.z.abs()].map(|error| (error * toward_eye) as f32),
    }
}
