//! The draws that take part in the search, and where their faces are.

use super::boxes::Aabb;
use super::faces::{Face, MeshFaces, Tolerance, magnitude};
use crate::scene::draw::{Draw, Space, Stage, Step};
use crate::scene::mesh::Mesh;
use crate::state::CompareOp;
use glam::{DAffine3, DMat3, DVec3, Mat4, Vec2};
use std::collections::HashSet;

/// What is done for a draw's faces where they meet others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// They tie with other translucent faces. Against the depth buffer they win (1), lose (−1), or are left
    /// to their own comparison (0).
    Translucent(i8),
    /// They win against earlier faces in the depth buffer.
    OrderedBase,
    /// They are in the depth buffer exactly as given.
    FixedBase,
}

/// All that the search reads of a draw.
#[derive(Clone, PartialEq)]
pub(super) struct Placement {
    pub step: usize,
    pub mesh: Mesh,
    /// At time 0.
    pub transform: Mat4,
    pub role: Role,
    pub moves: bool,
}

fn role(draw: &Draw, is_drawn_at_equal_depth: bool) -> Option<Role> {
    let depth = draw.state.depth;
    let has_fixed_faces = draw.space == Space::World
        && draw.mesh.triangle_count() > 0
        && draw.billboard.is_none()
        && draw.state.screen_offset == Vec2::ZERO
        && !draw.is_deformed();
    let is_ordered =
        depth.order_coplanar && depth.compare == CompareOp::LessOrEqual && !is_drawn_at_equal_depth;
    match draw.effective_stage() {
        _ if !has_fixed_faces => None,
        Stage::Translucent => Some(Role::Translucent(match depth.compare {
            CompareOp::LessOrEqual | CompareOp::Greater => 1,
            CompareOp::Less | CompareOp::GreaterOrEqual => -1,
            _ => 0,
        })),
        Stage::Base if is_ordered => Some(Role::OrderedBase),
        Stage::Base if depth.write => Some(Role::FixedBase),
        _ => None,
    }
}

/// Empty where no draw would be changed by what is found.
pub(super) fn placements(steps: &[Step]) -> Vec<Placement> {
    let draws = || steps.iter().enumerate().filter_map(|(step, it)| Some((step, it.as_draw()?)));
    // A second pass at equal depth would miss a first one that has a bias.
    let redrawn: HashSet<_> = draws()
        .filter(|(_, draw)| draw.state.depth.compare == CompareOp::Equal)
        .map(|(_, draw)| draw.mesh.address())
        .collect();
    let place = |(step, draw): (usize, &Draw)| {
        let role = role(draw, redrawn.contains(&draw.mesh.address()))?;
        let moves = draw.animation.as_ref().is_some_and(|animation| animation.transform_at(0.0).is_some());
        Some(Placement { step, mesh: draw.mesh.clone(), transform: draw.transform_at(0.0), role, moves })
    };
    let placements: Vec<_> = draws().filter_map(place).collect();
    if placements.iter().all(|placement| placement.role == Role::FixedBase) { Vec::new() } else { placements }
}

impl Placement {
    /// With room for the tolerance.
    pub fn bounds(&self) -> Aabb {
        let transform = self.transform.as_dmat4();
        let corners = self.mesh.bounds().into_iter().flat_map(|bounds| bounds.corners());
        let exact = corners.map(|corner| transform.transform_point3(corner.as_dvec3()));
        let exact = exact.fold(Aabb::EMPTY, Aabb::with_point);
        exact.grown(DVec3::splat((exact.min.abs().max(exact.max.abs())).max_element() * 1e-4))
    }

    /// Whether it matters which of two of its own faces lies on top.
    pub fn orders_own_faces(&self) -> bool {
        let data = self.mesh.data();
        match self.role {
            Role::Translucent(_) => true,
            Role::OrderedBase => !data.colors.is_empty() || !data.uv0.is_empty(),
            Role::FixedBase => false,
        }
    }
}

/// A placed mesh.
pub(super) struct Object<'a> {
    pub placement: &'a Placement,
    pub faces: &'a MeshFaces,
    tolerance: Tolerance,
    to_world: DAffine3,
    /// The next three are for the faces' scaled space.
    faces_to_world: DAffine3,
    cofactors: DMat3,
    stretch: f64,
}

/// A face in the world.
#[derive(Clone, Copy)]
pub(super) struct PlacedFace<'a> {
    pub object: &'a Object<'a>,
    pub face: &'a Face,
    pub normal: DVec3,
    pub area: f64,
    pub center: DVec3,
    pub radius: f64,
    pub tolerance: f64,
}

impl<'a> Object<'a> {
    /// `origin` is the scene's point that is nearest to the world's origin. A scene that is far away has lost
    /// no precision by that if one translation takes all of it there, and `shares_translation` says so.
    pub fn new(
        placement: &'a Placement,
        faces: &'a MeshFaces,
        origin: DVec3,
        shares_translation: bool,
    ) -> Self {
        let to_world = DAffine3::from_mat4(placement.transform.as_dmat4());
        let DAffine3 { matrix3, translation } = to_world;
        let faces_to_world = to_world * DAffine3::from_scale(DVec3::splat(faces.unit));
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = faces_to_world.matrix3;
        // The largest row sum of the metric bounds the square of any stretch, and is exact without shear.
        let metric = faces_to_world.matrix3.transpose() * faces_to_world.matrix3;
        let stretch = (metric.abs() * DVec3::ONE).max_element().sqrt();
        let placing_error =
            if shares_translation { 0.0 } else { origin.abs().max_element() * f64::from(f32::EPSILON) };
        let tolerance = Tolerance::new(
            matrix3.abs() * magnitude(&placement.mesh) + (translation - origin).abs(),
            matrix3.abs() * faces.rounding + placing_error,
        );
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        Self { placement, faces, tolerance, to_world, faces_to_world, cofactors, stretch }
    }

    /// Its normal is not a number if the transform flattens it to a line.
    #[inline(always)]
    pub fn face(&'a self, number: usize) -> PlacedFace<'a> {
        let face = &self.faces.faces[number];
        let area_vector = self.cofactors * face.area_vector.as_dvec3();
        let length = area_vector.length();
        let normal = area_vector * length.recip();
        PlacedFace {
            object: self,
            face,
            normal,
            area: length / 2.0,
            center: self.faces_to_world.transform_point3(face.center.as_dvec3()),
            radius: f64::from(face.radius) * self.stretch,
            tolerance: self.tolerance.along(normal),
        }
    }
}

impl PlacedFace<'_> {
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> {
        let data = self.object.placement.mesh.data();
        let range = self.face.triangles().start as usize..self.face.triangles().end as usize;
        let corner =
            |index: u32| self.object.to_world.transform_point3(data.positions[index as usize].as_dvec3());
        data.indices.as_chunks::<3>().0[range].iter().map(move |triangle| triangle.map(corner))
    }

    /// By how much moving its vertices within the tolerance could tilt it, in radians.
    pub fn normal_error(&self) -> f64 {
        2.0 * self.tolerance * self.radius / self.area
    }

    /// How far its farthest vertex is from the plane through `point`.
    pub fn distance_from(&self, normal: DVec3, point: DVec3) -> f64 {
        self.triangles().flatten().map(|corner| normal.dot(corner - point).abs()).fold(0.0, f64::max)
    }
}
