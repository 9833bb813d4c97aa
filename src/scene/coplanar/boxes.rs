//! Finds the pairs that overlap among many boxes.

use glam::DVec3;

/// So few boxes are swept without being split further.
const MAX_LEAF: usize = 48;
/// A split may copy this share of the boxes into both halves.
const MAX_STRADDLING: f64 = 0.3;
/// A box stops looking after it has been linked to this many that had a link already. Otherwise a
/// pile of boxes that all overlap would take quadratic time and memory.
const MAX_REDUNDANT_LINKS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn with_point(self, point: DVec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    pub fn grown(self, margin: DVec3) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }
}

struct Search<'a, F> {
    boxes: &'a [Aabb],
    is_linked: Vec<bool>,
    link: F,
}

/// Offers each overlapping pair to `link` once, which says whether it takes it. Returns which boxes were linked.
pub(super) fn link_overlapping(boxes: &[Aabb], link: impl FnMut(usize, usize) -> bool) -> Vec<bool> {
    let mut search = Search { boxes, is_linked: vec![false; boxes.len()], link };
    let mut nodes = vec![((0..boxes.len() as u32).collect::<Vec<_>>(), DVec3::NEG_INFINITY)];
    while let Some((members, lower)) = nodes.pop() {
        if members.len() < 2 {
            continue;
        }
        let (axis, place, straddling) = search.best_split(&members);
        let half = |keeps: &dyn Fn(&Aabb) -> bool| -> Vec<u32> {
            members.iter().copied().filter(|&member| keeps(&boxes[member as usize])).collect()
        };
        if members.len() > MAX_LEAF && straddling <= MAX_STRADDLING {
            let below = half(&|aabb| aabb.min[axis] < place);
            let above = half(&|aabb| aabb.max[axis] >= place);
            if below.len().max(above.len()) < members.len() {
                let mut raised = lower;
                raised[axis] = raised[axis].max(place);
                nodes.extend([(below, lower), (above, raised)]);
                continue;
            }
        }
        search.sweep(members, axis, lower);
    }
    search.is_linked
}

impl<F: FnMut(usize, usize) -> bool> Search<'_, F> {
    /// From a sample: the axis whose median cuts the fewest boxes, that median, and the share that it cuts.
    fn best_split(&self, members: &[u32]) -> (usize, f64, f64) {
        let step = (members.len() / 15).max(1) | 1;
        let sample = || members.iter().step_by(step).map(|&member| &self.boxes[member as usize]);
        let split = |axis: usize| {
            let mut centers: Vec<f64> =
                sample().map(|aabb| aabb.min[axis].midpoint(aabb.max[axis])).collect();
            let count = centers.len();
            let place = *centers.select_nth_unstable_by(count / 2, f64::total_cmp).1;
            let cut = sample().filter(|aabb| aabb.min[axis] <= place && place <= aabb.max[axis]).count();
            (axis, place, cut as f64 / count as f64)
        };
        [1, 2].map(split).into_iter().fold(split(0), |best, next| if next.2 < best.2 { next } else { best })
    }

    /// A pair that is in several leaves belongs to the one in which its overlap starts, at or above `lower`.
    fn sweep(&mut self, mut members: Vec<u32>, axis: usize, lower: DVec3) {
        let boxes = self.boxes;
        members
            .sort_unstable_by(|&a, &b| boxes[a as usize].min[axis].total_cmp(&boxes[b as usize].min[axis]));
        let mut open: Vec<usize> = Vec::new();
        for member in members {
            let member = member as usize;
            let own = &boxes[member];
            let mut redundant = 0;
            for at in (0..open.len()).rev() {
                let other = open[at];
                if boxes[other].max[axis] < own.min[axis] {
                    open.swap_remove(at);
                    continue;
                }
                let start = own.min.max(boxes[other].min);
                let overlaps = start.cmple(own.max.min(boxes[other].max)).all() && start.cmpge(lower).all();
                if overlaps && (self.link)(other, member) {
                    redundant += usize::from(std::mem::replace(&mut self.is_linked[other], true));
                    self.is_linked[member] = true;
                    if redundant == MAX_REDUNDANT_LINKS {
                        break;
                    }
                }
            }
            open.push(member);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_overlapping_pair_is_offered_once() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut point = || DVec3::new(random.f64(), random.f64(), random.f64());
        let boxes: Vec<_> =
            (0..1500).map(|_| Aabb::EMPTY.with_point(point()).grown(point().powf(6.0) * 0.2)).collect();
        let overlap = |&(a, b): &(usize, usize)| {
            boxes[a].min.cmple(boxes[b].max).all() && boxes[b].min.cmple(boxes[a].max).all()
        };
        let expected: Vec<_> = (0..boxes.len())
            .flat_map(|a| (a + 1..boxes.len()).map(move |b| (a, b)))
            .filter(overlap)
            .collect();
        let mut found = Vec::new();
        link_overlapping(&boxes, |a, b| {
            found.push((a.min(b), a.max(b)));
            false
        });
        found.sort_unstable();
        assert!(expected.len() > 100);
        assert_eq!(found, expected);
    }
}
