//! Slices shells along a plane, and tells solids from cavities.

use super::shells::Shells;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// A loop that is thinner than this share of its coordinates is what rounding left of a flat sheet.
const MIN_THICKNESS: f64 = 1e-6;
/// The points of a slice that are tested for being inside another.
const SAMPLED_POINTS: usize = 32;
/// Sizes that differ by less than this share are taken to be equal.
const CONTACT_SHARE: f64 = 1e-4;

/// One shell's slice. Coordinates are in the cut's frame, whose z is the distance on the side that is cut away.
pub(super) struct Slice {
    /// The solid whose cap it belongs to.
    pub owner: usize,
    pub loops: Vec<Vec<DVec2>>,
    /// Of the whole shell. It is negative if that is wound inward.
    volume: f64,
    bounds: [DVec3; 2],
}

/// Where a triangle crosses the plane. Each end is on the edge between a vertex that is kept and one that is not.
struct Segment {
    shell: u32,
    from: [u32; 2],
    to: [u32; 2],
}

/// The slices of the shells that reach across the plane. A vertex within `tolerance` of it counts as cut away.
/// `first_owner` is the number of the shells' first mesh among all solids.
pub(super) fn slice(
    shells: &Shells,
    points: &[DVec3],
    is_mirrored: bool,
    tolerance: f64,
    first_owner: usize,
) -> Vec<Slice> {
    let is_kept = |vertex: u32| points[vertex as usize].z < -tolerance;
    let mut segments = Vec::new();
    let mut volumes = vec![0.0; shells.owners.len()];
    let mut bounds = vec![[DVec3::INFINITY, DVec3::NEG_INFINITY]; shells.owners.len()];
    for triangle in &shells.triangles {
        let [a, b, c] = triangle.vertices;
        let [a, b, c] = if is_mirrored { [a, c, b] } else { [a, b, c] };
        let corners = [a, b, c].map(|vertex| points[vertex as usize]);
        let shell = triangle.shell as usize;
        volumes[shell] += corners[0].dot((corners[1] - corners[0]).cross(corners[2] - corners[0]));
        bounds[shell] =
            corners.iter().fold(bounds[shell], |[min, max], &corner| [min.min(corner), max.max(corner)]);
        let sides = [[a, b], [b, c], [c, a]];
        let leaving = sides.into_iter().find(|&[from, to]| is_kept(from) && !is_kept(to));
        let entering = sides.into_iter().find(|&[from, to]| !is_kept(from) && is_kept(to));
        if let Some((from, [dropped, kept])) = leaving.zip(entering) {
            segments.push(Segment { shell: triangle.shell, from, to: [kept, dropped] });
        }
    }
    segments.sort_unstable_by_key(|segment| (segment.shell, segment.from));
    let crossing = |[kept, dropped]: [u32; 2]| {
        let [kept, dropped] = [kept, dropped].map(|vertex| points[vertex as usize]);
        kept.xy().lerp(dropped.xy(), kept.z / (kept.z - dropped.z.max(0.0)))
    };
    let slice_of = |segments: &[Segment]| {
        let shell = segments[0].shell as usize;
        let magnitude = bounds[shell][0].abs().max(bounds[shell][1].abs()).max_element();
        let loops =
            chain(segments).into_iter().map(|edges| edges.into_iter().map(crossing).collect::<Vec<_>>());
        let loops: Vec<_> = loops.filter(|points| has_thickness(points, MIN_THICKNESS * magnitude)).collect();
        let owner = first_owner + shells.owners[shell];
        (!loops.is_empty()).then_some(Slice { owner, loops, volume: volumes[shell], bounds: bounds[shell] })
    };
    segments.chunk_by(|a, b| a.shell == b.shell).filter_map(slice_of).collect()
}

/// Follows a closed shell's segments, which are sorted by their start, into loops of edges.
fn chain(segments: &[Segment]) -> Vec<Vec<[u32; 2]>> {
    let mut is_used = vec![false; segments.len()];
    let mut loops = Vec::new();
    for start in 0..segments.len() {
        let mut edges = Vec::new();
        let mut next = Some(start).filter(|&start| !is_used[start]);
        while let Some(at) = next {
            is_used[at] = true;
            edges.push(segments[at].from);
            let first = segments.partition_point(|segment| segment.from < segments[at].to);
            next = (first..segments.len())
                .take_while(|&it| segments[it].from == segments[at].to)
                .find(|&it| !is_used[it]);
        }
        loops.extend((edges.len() >= 3).then_some(edges));
    }
    loops
}

fn sides(points: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

fn has_thickness(points: &[DVec2], least: f64) -> bool {
    let area: f64 = sides(points).map(|(from, to)| (from - points[0]).perp_dot(to - points[0])).sum();
    area.abs() > least * sides(points).map(|(from, to)| from.distance(to)).sum::<f64>()
}

impl Slice {
    fn covers(&self, point: DVec2) -> bool {
        let crossing = |(from, to): (DVec2, DVec2)| {
            let is_left = (to - from).perp_dot(point - from) > 0.0;
            i32::from(from.y <= point.y && point.y < to.y && is_left)
                - i32::from(to.y <= point.y && point.y < from.y && !is_left)
        };
        self.loops.iter().flat_map(|points| sides(points)).map(crossing).sum::<i32>() != 0
    }

    /// The other may touch its walls from inside, but is no mere duplicate of it.
    fn encloses(&self, other: &Self) -> bool {
        let count: usize = other.loops.iter().map(Vec::len).sum();
        let middle = other.bounds[0].midpoint(other.bounds[1]);
        let inward = |point: DVec3| point.lerp(middle, CONTACT_SHARE);
        other.volume.abs() < self.volume.abs() * (1.0 - CONTACT_SHARE)
            && self.bounds[0].cmplt(inward(other.bounds[0])).all()
            && self.bounds[1].cmpgt(inward(other.bounds[1])).all()
            && other
                .loops
                .iter()
                .flatten()
                .step_by(count.div_ceil(SAMPLED_POINTS))
                .all(|&point| self.covers(inward(point.extend(0.0)).truncate()))
    }
}

/// A shell that lies inside another and is wound against it is a cavity in that one's cap. Any other shell is a
/// solid, however it is wound. Afterwards the loops of solids run one way, and those of cavities the other.
pub(super) fn orient(slices: &mut [Slice]) {
    if slices.iter().all(|slice| slice.volume >= 0.0) {
        return;
    }
    slices.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
    let mut is_cavity = vec![false; slices.len()];
    for at in 0..slices.len() {
        let (larger, [own, ..]) = slices.split_at_mut(at) else { break };
        let around = (0..at).rev().filter(|&other| larger[other].encloses(own));
        let is_against = |other: usize| (larger[other].volume < 0.0) != (own.volume < 0.0);
        // A part that lies in the solid, or in a cavity, is wound as the solid is.
        if let Some(solid) = around.take(1).find(|&other| !is_cavity[other] && is_against(other)) {
            (is_cavity[at], own.owner) = (true, larger[solid].owner);
        }
        if (own.volume < 0.0) != is_cavity[at] {
            own.loops.iter_mut().for_each(|points| points.reverse());
        }
    }
}
