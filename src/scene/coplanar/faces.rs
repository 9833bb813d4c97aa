//! Joins a mesh's triangles into flat faces, and says how exactly its vertices are known.

use crate::scene::mesh::Mesh;
use bytemuck::Zeroable;
use glam::{DVec3, Vec3, Vec3A};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::ops::Range;

/// Faces are in one plane if they are nearer to it than this share of their coordinates along its normal,
/// plus the next share of their largest coordinate. That is some tens of roundings of a 32-bit float.
const NORMAL_TOLERANCE: f64 = 1.0 / 524_288.0;
const OVERALL_TOLERANCE: f64 = 1.0 / 2_097_152.0;
const TRIANGLES_PER_TASK: usize = 1 << 16;
const SAMPLED_VERTICES: usize = 24;
/// A triangle is checked for overlap with those of this many before it that it shares a corner with.
const RECENT_TRIANGLES: u32 = 4;
/// A number with this many digits may have been rounded. A person seldom types this many distinct ones.
const LONG_DIGITS: i32 = 5;
const MANY_VALUES: usize = 5;

/// How far from a plane the vertices of something that lies in it may be.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    by_axis: DVec3,
    overall: f64,
}

impl Tolerance {
    /// For coordinates as large as `magnitude`, which may also be off by `rounding`.
    pub fn new(magnitude: DVec3, rounding: DVec3) -> Self {
        let overall = magnitude.max_element() * OVERALL_TOLERANCE;
        Self { by_axis: magnitude * NORMAL_TOLERANCE + rounding, overall }
    }

    pub fn along(&self, normal: DVec3) -> f64 {
        normal.abs().dot(self.by_axis) + self.overall
    }
}

/// Consecutive, connected triangles that face one way in one plane. None overlaps a neighbour.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Face {
    first_triangle: u32,
    end_triangle: u32,
    /// Along the normal, and twice as long as the area.
    pub area_vector: Vec3,
    /// The centre of its area.
    pub center: Vec3,
    pub radius: f32,
}

impl Face {
    pub fn triangles(&self) -> Range<u32> {
        self.first_triangle..self.end_triangle
    }
}

pub(super) struct MeshFaces {
    pub mesh: Mesh,
    /// The faces are in the mesh's space divided by this power of two, so that their areas fit a float.
    pub unit: f64,
    pub faces: Vec<Face>,
    /// How far a vertex may have moved along each axis by being written with few decimals.
    pub rounding: DVec3,
}

impl MeshFaces {
    pub fn new(mesh: &Mesh) -> Self {
        let magnitude = magnitude(mesh);
        let unit = magnitude.max_element().clamp(1e-30, 1e30).log2().ceil().exp2();
        let tolerance = Tolerance::new(magnitude / unit / 2.0, DVec3::ZERO);
        let triangles = mesh.data().indices.as_chunks::<3>().0;
        // Room for a face for each triangle. Pages that are never written cost nothing.
        let mut faces = bytemuck::zeroed_vec(triangles.len());
        let tasks = triangles.par_chunks(TRIANGLES_PER_TASK).zip(faces.par_chunks_mut(TRIANGLES_PER_TASK));
        let join = |(task, (triangles, faces))| {
            let first = (task * TRIANGLES_PER_TASK) as u32;
            join_triangles(mesh, triangles, first, unit.recip() as f32, tolerance, faces)
        };
        let counts: Vec<usize> = tasks.enumerate().map(join).collect();
        let mut total = 0;
        for (start, count) in (0..).step_by(TRIANGLES_PER_TASK).zip(counts) {
            faces.copy_within(start..start + count, total);
            total += count;
        }
        faces.truncate(total);
        Self { mesh: mesh.clone(), unit, faces, rounding: decimal_rounding(&mesh.data().positions) }
    }
}

/// The largest size of each coordinate.
pub(super) fn magnitude(mesh: &Mesh) -> DVec3 {
    mesh.bounds().map_or(DVec3::ZERO, |bounds| bounds.min.abs().max(bounds.max.abs()).as_dvec3())
}

/// A face that is being joined.
struct OpenFace {
    triangles: Range<u32>,
    /// Its first vertex. Sums are taken from there, to keep their precision.
    anchor: Vec3A,
    area_vector: DVec3,
    area: f64,
    /// The sum of each triangle's centre times its area.
    moment: DVec3,
    extent: [Vec3A; 2],
}

impl OpenFace {
    fn new(number: u32, corners: [Vec3A; 3], area_vector: DVec3) -> Self {
        let mut face = Self {
            triangles: number..number,
            anchor: corners[0],
            area_vector: DVec3::ZERO,
            area: 0.0,
            moment: DVec3::ZERO,
            extent: [Vec3A::ZERO; 2],
        };
        face.add(number, corners, area_vector);
        face
    }

    #[inline]
    fn add(&mut self, number: u32, [a, b, c]: [Vec3A; 3], area_vector: DVec3) {
        let [a, b, c] = [a - self.anchor, b - self.anchor, c - self.anchor];
        let area = area_vector.length();
        self.triangles.end = number + 1;
        self.area_vector += area_vector;
        self.area += area;
        self.moment += (a + b + c).as_dvec3() * (area * (1.0 / 3.0));
        self.extent = [self.extent[0].min(a).min(b.min(c)), self.extent[1].max(a).max(b.max(c))];
    }

    /// Both sides of the comparison are times the square of its area, which spares a division.
    #[inline]
    fn is_level_with(&self, [a, b, c]: [Vec3A; 3], area_vector: DVec3, tolerance: Tolerance) -> bool {
        let normal = self.area_vector * self.area;
        let offset = self.area_vector.dot(self.moment);
        let limit = normal.abs().dot(tolerance.by_axis) + tolerance.overall * self.area * self.area;
        let height = |corner: Vec3A| (normal.dot((corner - self.anchor).as_dvec3()) - offset).abs();
        (height(a) <= limit) & (height(b) <= limit) & (height(c) <= limit) && normal.dot(area_vector) > 0.0
    }

    #[inline]
    fn close(&self) -> Face {
        let center = (self.moment * self.area.recip()).as_vec3a();
        Face {
            first_triangle: self.triangles.start,
            end_triangle: self.triangles.end,
            area_vector: self.area_vector.as_vec3(),
            center: (self.anchor + center).into(),
            radius: (center - self.extent[0]).max(self.extent[1] - center).length(),
        }
    }
}

/// Writes the start of `faces`, and returns how many there are. `first` is the first triangle's number.
fn join_triangles(
    mesh: &Mesh,
    triangles: &[[u32; 3]],
    first: u32,
    scale: f32,
    tolerance: Tolerance,
    faces: &mut [Face],
) -> usize {
    let positions = &mesh.data().positions;
    let corner = |index: u32| Vec3A::from(positions[index as usize]) * scale;
    let corners_of = |number: u32| triangles[(number - first) as usize].map(corner);
    // For each vertex, the last triangle of a flat face that used it, counted from 1.
    let mut last_uses = vec![0_u32; positions.len()];
    let mut count = 0;
    let mut open: Option<OpenFace> = None;
    let mut previous = [Vec3A::NAN; 3];
    for (number, triangle) in (first..).zip(triangles) {
        let corners = [corner(triangle[0]), corner(triangle[1]), corner(triangle[2])];
        let area_vector = (corners[1] - corners[0]).as_dvec3().cross((corners[2] - corners[0]).as_dvec3());
        if area_vector == DVec3::ZERO {
            continue;
        }
        // A decal may have a corner in common with the face that it lies on.
        let extends = |start: u32| {
            let users = triangle.iter().filter_map(|&index| last_uses[index as usize].checked_sub(1));
            let recent = number.saturating_sub(RECENT_TRIANGLES).max(start)..number;
            let mut neighbors = recent
                .clone()
                .chain(users.filter(|user| (start..recent.start).contains(user)))
                .map(corners_of)
                .filter(|other| corners.iter().any(|corner| other.contains(corner)))
                .peekable();
            let normal = area_vector.normalize();
            let overlaps = |other: [Vec3A; 3]| {
                let both = [corners, other].map(|corners| corners.map(|corner| corner.as_dvec3()));
                !share_edge(corners, other) && overlap_in_plane(both, normal, 2.0 * tolerance.along(normal))
            };
            neighbors.peek().is_some() && !neighbors.any(overlaps)
        };
        match &mut open {
            Some(face)
                if face.is_level_with(corners, area_vector, tolerance)
                    && (share_edge(corners, previous) || extends(face.triangles.start)) =>
            {
                // The first triangle is marked only now, so that a curved surface marks nothing.
                let start = Some(face.triangles.start).filter(|_| face.triangles.len() == 1);
                for own in start.into_iter().chain([number]) {
                    triangles[(own - first) as usize]
                        .iter()
                        .for_each(|&index| last_uses[index as usize] = own + 1);
                }
                face.add(number, corners, area_vector);
            }
            _ => {
                open.iter().for_each(|face| faces[count - 1] = face.close());
                open = Some(OpenFace::new(number, corners, area_vector));
                count += 1;
            }
        }
        previous = corners;
    }
    open.iter().for_each(|face| faces[count - 1] = face.close());
    count
}

/// Whether they run along one edge in opposite directions. Facing one way, they then lie side by side.
#[inline]
fn share_edge(a: [Vec3A; 3], b: [Vec3A; 3]) -> bool {
    (0..3).any(|own| (0..3).any(|other| a[own] == b[other] && a[(own + 1) % 3] == b[(other + 2) % 3]))
}

/// Whether two triangles in a plane with this unit normal overlap by more than `tolerance`.
pub(super) fn overlap_in_plane([a, b]: [[DVec3; 3]; 2], normal: DVec3, tolerance: f64) -> bool {
    let has_separating_edge = |own: [DVec3; 3], other: [DVec3; 3]| {
        let up = normal * normal.dot((own[1] - own[0]).cross(own[2] - own[0])).signum();
        (0..3).any(|at| {
            let inward = up.cross(own[(at + 1) % 3] - own[at]);
            let limit = tolerance * inward.length();
            other.iter().all(|&corner| inward.dot(corner - own[at]) <= limit)
        })
    };
    !has_separating_edge(a, b) && !has_separating_edge(b, a)
}

/// The decimal exponent of a number, and how many digits it takes.
fn decimal_form(value: f32) -> (i32, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (exponent.parse().unwrap_or(0), mantissa.bytes().filter(u8::is_ascii_digit).count() as i32)
}

/// Text formats often have five or six digits, which is coarser than a float. Most coordinates then have that
/// many and none has more. Round numbers, and the few of a hand-made box, are taken to be exact.
fn decimal_rounding(positions: &[Vec3]) -> DVec3 {
    let sampled = positions.iter().step_by(positions.len().div_ceil(SAMPLED_VERTICES).max(1));
    let distinct = |values: &mut dyn Iterator<Item = f32>| {
        let bits: BTreeSet<u32> =
            values.map(|value| value.abs().to_bits()).filter(|&bits| bits != 0).collect();
        Vec::from_iter(bits.into_iter().map(f32::from_bits))
    };
    let is_long = |value: &f32| decimal_form(*value).1 >= LONG_DIGITS && (value * 16.0).fract() != 0.0;
    let values = distinct(&mut sampled.clone().flat_map(Vec3::to_array));
    let long: Vec<_> = values.iter().copied().filter(is_long).map(decimal_form).collect();
    let is_rounded = long.len() >= MANY_VALUES
        && 2 * long.len() > values.len()
        && values.iter().all(|&value| decimal_form(value).1 <= 7);
    let Some((exponent, digits)) = long.into_iter().max().filter(|_| is_rounded) else { return DVec3::ZERO };
    DVec3::from(std::array::from_fn(|axis| {
        let own = distinct(&mut sampled.clone().map(|position| position[axis]));
        if own.len() >= MANY_VALUES || own.iter().any(is_long) {
            10_f64.powi(exponent + 1 - digits)
        } else {
            0.0
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_has_six_faces() {
        let faces = MeshFaces::new(&Mesh::cube()).faces;
        assert_eq!(faces.len(), 6);
        assert!(faces.iter().all(|face| face.area_vector == face.center * 8.0));
    }

    #[test]
    fn few_decimals_are_noticed_and_round_numbers_are_exact() {
        let rounding = |values: [[f32; 3]; 3]| decimal_rounding(&values.map(Vec3::from)).to_array();
        let rounded = [[1.2345, -0.98761, 0.0], [3.5, 2.4689, 0.008], [0.12345, 1.1111, 0.0]];
        assert_eq!(rounding(rounded), [1e-4, 1e-4, 0.0]);
        assert_eq!(rounding([rounded[0], rounded[1], [0.12345, 1.1111, 0.333_333_34]]), [0.0; 3]);
        assert_eq!(rounding([[100.25, 200.75, 0.0], [300.25, 400.75, 500.25], [600.5; 3]]), [0.0; 3]);
        assert_eq!(rounding([[100.21, -100.21, 0.008], [-100.21, 100.21, 0.0], [100.21; 3]]), [0.0; 3]);
    }

    #[test]
    fn a_grid_is_one_face_and_a_decal_at_its_corner_is_another() {
        let corner = |x: u32, y: u32| Vec3::new(x as f32, y as f32, 0.0);
        let cell = |at: u32| {
            let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| corner(at % 9 + x, at / 9 + y));
            [a, b, c, a, c, d]
        };
        let decal = [corner(9, 1), corner(3, 1).with_y(0.8), corner(4, 0).with_y(0.2)];
        let corners: Vec<_> = (0..9).flat_map(cell).chain(decal).collect();
        let data = crate::scene::MeshData::new(corners, Vec::from_iter(0..57));
        let faces = MeshFaces::new(&Mesh::new(data).unwrap()).faces;
        assert_eq!(Vec::from_iter(faces.iter().map(Face::triangles)), [0..18, 18..19]);
    }
}
