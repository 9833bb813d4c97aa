//! Finds the pairs of faces that overlap in one plane.
//!
//! Faces are sorted into cells by their direction, which parts nearly all of a curved surface. Within a
//! cell they are paired by their bounding spheres, or, if it is crowded, divided and paired by their boxes.

use super::boxes::{Aabb, link_overlapping};
use super::direction_cells::{DirectionCells, SphereGrid};
use super::faces::overlap_in_plane;
use super::objects::{Object, PlacedFace, Role};
use super::partition::groups;
use glam::{DMat3, DVec3};
use rayon::prelude::*;
use std::ops::Range;

const MAX_FACES_TO_PAIR_DIRECTLY: usize = 192;
/// Larger faces are taken to overlap if their bounds do. That is harmless where they do not.
const MAX_TRIANGLE_PAIRS: usize = 1024;
/// For a larger face, its bounding disc stands in for its vertices.
const MAX_TRIANGLES_TO_MEASURE: usize = 16;
const FACES_PER_TASK: u32 = 1 << 14;

/// Every face of some objects, numbered in the order of submission.
pub(super) struct FaceList<'a> {
    objects: &'a [Object<'a>],
    /// The number of each object's first face.
    starts: Vec<u32>,
    count: u32,
}

impl<'a> FaceList<'a> {
    pub fn new(objects: &'a [Object<'a>]) -> Self {
        let mut count = 0;
        let start = |object: &Object| {
            count += object.faces.faces.len() as u32;
            count - object.faces.faces.len() as u32
        };
        Self { objects, starts: objects.iter().map(start).collect(), count }
    }

    /// The face's object, and its number in that object's mesh.
    #[inline]
    pub fn locate(&self, face: u32) -> (usize, usize) {
        let object = self.starts.partition_point(|&start| start <= face) - 1;
        (object, (face - self.starts[object]) as usize)
    }

    #[inline]
    pub fn get(&self, face: u32) -> PlacedFace<'a> {
        let (object, number) = self.locate(face);
        self.objects[object].face(number)
    }

    fn visit(&self, faces: Range<u32>, mut visit: impl FnMut(u32, &PlacedFace)) {
        let later = self.objects.iter().zip(&self.starts).skip(self.locate(faces.start).0);
        for (object, &start) in later.take_while(|(_, start)| **start < faces.end) {
            for face in faces.start.max(start)..faces.end.min(start + object.faces.faces.len() as u32) {
                visit(face, &object.face((face - start) as usize));
            }
        }
    }

    /// Each pair once, with the earlier face first, and sorted by the later.
    pub fn contacts(&self) -> Vec<[u32; 2]> {
        let grid = SphereGrid::around(self.objects.iter().map(|object| object.placement.bounds()));
        let task = |(ranges, scratch): &mut (Vec<_>, Vec<_>), task: u32| {
            let faces = task * FACES_PER_TASK..self.count.min((task + 1) * FACES_PER_TASK);
            ranges.clear();
            self.visit(faces, |number, face| grid.push_ranges(number, face, ranges));
            DirectionCells::new(ranges, scratch)
        };
        let tasks = (0..self.count.div_ceil(FACES_PER_TASK)).into_par_iter();
        let parts: Vec<DirectionCells> = tasks.map_init(Default::default, task).collect();
        let mut contacts = DirectionCells::search(&parts, |cell, contacts| {
            let mut found = |a: usize, b: usize| {
                contacts.push([cell[a].face.min(cell[b].face), cell[a].face.max(cell[b].face)])
            };
            if cell.len() > MAX_FACES_TO_PAIR_DIRECTLY {
                let faces: Vec<_> = cell.iter().map(|entry| self.get(entry.face)).collect();
                for group in groups(&faces) {
                    let own: Vec<_> = group.iter().map(|&at| faces[at]).collect();
                    pair_by_boxes(&own, |a, b| found(group[a], group[b]));
                }
                return;
            }
            for (later, own) in cell.iter().enumerate() {
                for (earlier, other) in
                    cell[..later].iter().enumerate().filter(|(_, other)| own.may_meet(other))
                {
                    if touch(&self.get(other.face), &self.get(own.face)) {
                        found(earlier, later);
                    }
                }
            }
        });
        contacts.par_sort_unstable_by_key(|&[earlier, later]| (later, earlier));
        contacts.dedup();
        contacts
    }
}

fn pair_by_boxes(faces: &[PlacedFace], mut found: impl FnMut(usize, usize)) {
    let link = |a: usize, b: usize| {
        let touches = touch(&faces[a], &faces[b]);
        if touches {
            found(a, b);
        }
        touches
    };
    // Boxes along the largest face's normal are thin, and so part faces in parallel planes.
    let largest = faces.iter().fold(&faces[0], |best, face| if face.area > best.area { face } else { best });
    let (across, up) = largest.normal.any_orthonormal_pair();
    let to_plane = DMat3::from_cols(largest.normal, across, up).transpose();
    let bounds = |face: &PlacedFace| {
        let corners = face.triangles().flatten().map(|corner| to_plane * corner);
        // Shrunk within the plane, so that the boxes of mere neighbours are apart more often.
        corners.fold(Aabb::EMPTY, Aabb::with_point).grown(DVec3::new(1.0, -0.5, -0.5) * face.tolerance)
    };
    link_overlapping(&faces.iter().map(bounds).collect::<Vec<_>>(), link);
}

/// The tests that need no vertices.
#[inline]
fn may_touch(a: &PlacedFace, b: &PlacedFace) -> bool {
    a.center.distance_squared(b.center) < (a.radius + b.radius).powi(2)
        && a.normal.cross(b.normal).length_squared() <= (a.normal_error() + b.normal_error()).powi(2)
}

fn touch(a: &PlacedFace, b: &PlacedFace) -> bool {
    let [first, second] = [a, b].map(|face| face.object.placement);
    let matters = if first.step == second.step {
        first.orders_own_faces()
    } else {
        first.role != Role::FixedBase || second.role != Role::FixedBase
    };
    if !matters || !may_touch(a, b) {
        return false;
    }
    let normal = (a.normal * a.area + b.normal * b.area.copysign(a.normal.dot(b.normal))).normalize();
    let point = a.center.lerp(b.center, b.area / (a.area + b.area));
    let tolerance = a.tolerance.max(b.tolerance);
    let is_level = |face: &PlacedFace| {
        let offset = normal.dot(face.center - point).abs();
        offset <= tolerance
            && if face.face.triangles().len() > MAX_TRIANGLES_TO_MEASURE {
                offset + face.radius * normal.cross(face.normal).length() <= tolerance
            } else {
                face.distance_from(normal, point) <= tolerance
            }
    };
    is_level(a) && is_level(b) && overlap(a, b, normal, tolerance)
}

fn overlap(a: &PlacedFace, b: &PlacedFace, normal: DVec3, tolerance: f64) -> bool {
    if a.face.triangles().len().saturating_mul(b.face.triangles().len()) > MAX_TRIANGLE_PAIRS {
        return true;
    }
    a.triangles()
        .any(|first| b.triangles().any(|second| overlap_in_plane([first, second], normal, tolerance)))
}
