//! Gives each set of touching faces one plane, and each face its depth bias.

use super::boxes::Aabb;
use super::contacts::FaceList;
use super::objects::{PlacedFace, Role};
use crate::scene::disjoint_sets::DisjointSets;
use glam::DVec3;

/// A bias grows with each opaque face that lies under it, up to this many.
const MAX_BIAS: i8 = 16;

/// A plane in the world at time 0.
pub(crate) struct SharedPlane {
    pub normal: DVec3,
    pub point: DVec3,
    /// Of a disc around `point` that holds its faces.
    pub radius: f64,
    /// How far their vertices are from it, and how far they may get when they move.
    pub deviation: f64,
    pub tolerance: f64,
    /// The step that it moves with, if all its faces move.
    pub carrier: Option<usize>,
}

/// A face that touches another.
pub(super) struct Member {
    pub face: u32,
    pub plane: usize,
    /// Toward the eye, in multiples of the depth buffer's rounding error.
    pub bias: i8,
}

/// `contacts` is as [`FaceList::contacts`] gives it. The members are in the order of submission.
pub(super) fn share_planes(list: &FaceList, contacts: &[[u32; 2]]) -> (Vec<SharedPlane>, Vec<Member>) {
    let mut numbers = contacts.as_flattened().to_vec();
    numbers.sort_unstable();
    numbers.dedup();
    let place = |face: u32| numbers.partition_point(|&number| number < face) as u32;
    let contacts: Vec<[u32; 2]> = contacts.iter().map(|pair| pair.map(place)).collect();
    let faces: Vec<PlacedFace> = numbers.iter().map(|&face| list.get(face)).collect();
    let member = |(&face, bias)| Member { face, plane: 0, bias };
    let mut members: Vec<Member> = numbers.iter().zip(biases(&faces, &contacts)).map(member).collect();

    let mut sets = DisjointSets::new(faces.len());
    contacts.iter().for_each(|&[a, b]| sets.join(a, b));
    let mut order: Vec<(u32, u32)> = (0..faces.len() as u32).map(|face| (sets.root(face), face)).collect();
    order.sort_unstable();
    let mut waiting: Vec<_> = order.chunk_by_mut(|a, b| a.0 == b.0).collect();
    let mut planes = Vec::new();
    while let Some(set) = waiting.pop() {
        let placed = || set.iter().map(|&(_, face)| &faces[face as usize]);
        let plane = fit(placed());
        // A chain of contacts can follow a gentle curve. It is halved until each part is flat.
        if plane.deviation > plane.tolerance && set.len() > 2 {
            let bounds = placed().map(|face| face.center).fold(Aabb::EMPTY, Aabb::with_point);
            let axis = (bounds.max - bounds.min).max_position();
            let position = |&(_, face): &(u32, u32)| faces[face as usize].center[axis];
            set.sort_by(|a, b| position(a).total_cmp(&position(b)));
            // An even count keeps a face with its duplicate.
            let half = (set.len() / 4 * 2).max(2);
            waiting.extend(<[_; 2]>::from(set.split_at_mut(half)));
            continue;
        }
        set.iter().for_each(|&(_, face)| members[face as usize].plane = planes.len());
        planes.push(plane);
    }
    (planes, members)
}

fn biases(faces: &[PlacedFace], contacts: &[[u32; 2]]) -> Vec<i8> {
    let role = |face: u32| faces[face as usize].object.placement.role;
    let mut biases = vec![0_i8; faces.len()];
    for &[earlier, later] in contacts {
        if role(later) == Role::OrderedBase && !matches!(role(earlier), Role::Translucent(_)) {
            let above = (biases[earlier as usize] + 1).min(MAX_BIAS);
            biases[later as usize] = biases[later as usize].max(above);
        }
    }
    for [own, other] in contacts.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
        biases[own as usize] = match (role(own), role(other)) {
            (Role::Translucent(1), Role::OrderedBase | Role::FixedBase) => {
                biases[own as usize].max(biases[other as usize] + 1)
            }
            (Role::Translucent(direction), Role::OrderedBase | Role::FixedBase) => direction,
            _ => continue,
        };
    }
    biases
}

/// The plane through the centre of the faces' area, along the mean of their normals.
fn fit<'a>(faces: impl Iterator<Item = &'a PlacedFace<'a>> + Clone) -> SharedPlane {
    let first = faces.clone().next().expect("a set has a face");
    let mut area_vector = DVec3::ZERO;
    let mut area = 0.0;
    let mut moment = DVec3::ZERO;
    for face in faces.clone() {
        let side = face.normal.dot(first.normal).signum();
        let own: (DVec3, DVec3) = face.triangles().fold(Default::default(), |(vector, moment), [a, b, c]| {
            let doubled = (b - a).cross(c - a);
            (vector + doubled, moment + ((a + b + c) / 3.0 - first.center) * doubled.length())
        });
        area_vector += own.0 * side;
        area += own.0.length();
        moment += own.1;
    }
    let normal = area_vector.normalize_or(first.normal);
    let point = first.center + if area > 0.0 { moment / area } else { DVec3::ZERO };
    let largest = |measure: &dyn Fn(&PlacedFace) -> f64| faces.clone().map(measure).fold(0.0, f64::max);
    let all_move = faces.clone().all(|face| face.object.placement.moves);
    let widest = faces.clone().fold(first, |best, face| if face.area > best.area { face } else { best });
    SharedPlane {
        normal,
        point,
        radius: largest(&|face| face.center.distance(point) + face.radius),
        deviation: largest(&|face| face.distance_from(normal, point)),
        tolerance: 2.0 * largest(&|face| face.tolerance),
        carrier: all_move.then_some(widest.object.placement.step),
    }
}
