//! Divides a crowd of parallel faces along their own edges.
//!
//! The boxes of long, thin triangles all overlap, as in the fan that ends a cylinder. Their edges part them well.

use super::objects::PlacedFace;
use glam::DVec3;

/// So few faces are left to their boxes.
const MAX_GROUP: usize = 32;
const CANDIDATES: usize = 8;
const SAMPLED_FACES: usize = 16;
/// A cut is made if neither side keeps more than this share of the faces, and both together no more than the next.
const MAX_SIDE: f64 = 0.8;
const MAX_TOTAL: f64 = 1.15;

/// The plane that stands on a face's edge.
struct Cut {
    normal: DVec3,
    point: DVec3,
}

impl Cut {
    fn along_longest_edge(face: &PlacedFace) -> Option<Self> {
        let [a, b, c] = face.triangles().next()?;
        let length = |[from, to]: &[DVec3; 2]| from.distance_squared(*to);
        let [from, to] =
            [[a, b], [b, c], [c, a]].into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
        Some(Self { normal: face.normal.cross(to - from).try_normalize()?, point: from })
    }

    /// Whether the face reaches each side. One that only touches the plane cannot overlap any beyond it.
    fn sides(&self, face: &PlacedFace) -> [bool; 2] {
        let heights = face.triangles().flatten().map(|corner| self.normal.dot(corner - self.point));
        let [low, high] = heights.fold([0.0_f64; 2], |[low, high], at| [low.min(at), high.max(at)]);
        let is_below = low < -face.tolerance / 2.0;
        [is_below, high > face.tolerance / 2.0 || !is_below]
    }

    fn halves(&self, faces: &[PlacedFace], members: impl Iterator<Item = usize>) -> [Vec<usize>; 2] {
        let mut halves = [Vec::new(), Vec::new()];
        for member in members {
            for (half, is_reached) in halves.iter_mut().zip(self.sides(&faces[member])) {
                half.extend(is_reached.then_some(member));
            }
        }
        halves
    }
}

/// Groups of places in `faces`. Any two faces that overlap are together in one at least.
pub(super) fn groups(faces: &[PlacedFace]) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    let mut waiting = vec![Vec::from_iter(0..faces.len())];
    while let Some(members) = waiting.pop() {
        match (members.len() > MAX_GROUP).then(|| split(faces, &members)).flatten() {
            Some(halves) => waiting.extend(halves),
            None => groups.push(members),
        }
    }
    groups
}

fn split(faces: &[PlacedFace], members: &[usize]) -> Option<[Vec<usize>; 2]> {
    let sample = |count: usize| members.iter().copied().step_by((members.len() / count) | 1);
    let larger = |[below, above]: &[Vec<usize>; 2]| below.len().max(above.len());
    let cut = sample(CANDIDATES)
        .filter_map(|member| Cut::along_longest_edge(&faces[member]))
        .min_by_key(|cut| larger(&cut.halves(faces, sample(SAMPLED_FACES))))?;
    let halves = cut.halves(faces, members.iter().copied());
    let share = |count: usize| count as f64 / members.len() as f64;
    (share(larger(&halves)) <= MAX_SIDE && share(halves[0].len() + halves[1].len()) <= MAX_TOTAL)
        .then_some(halves)
}
