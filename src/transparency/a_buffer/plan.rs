//! How the A-buffer divides its memory, and the picture.

use crate::gpu::{Capability, Rect};
use crate::render::Translucent;

/// As in `shaders/include/fragment_lists.glsl`.
pub(super) const SHORT_LIST: u64 = 192;
pub(super) const SLABS: u64 = 16;
/// A region has slabs when there is room for this many fragments for each of their heads.
pub(super) const NODES_A_HEAD: u64 = 4;
pub(super) const STATUS_BYTES: u64 = 128 * (1 + MOST_ARENAS);
pub(super) const SORT_BYTES: u64 = 80;
pub(super) const MOST_ARENAS: u64 = 8;
pub(super) const PAINT_BYTES: u64 = 16;

pub(super) fn link_bytes(is_shared: bool) -> u64 {
    if is_shared { 16 } else { 8 }
}

/// A bit for each sample, in whole words.
pub(super) fn mark_bytes(samples: u64) -> u64 {
    4 * samples.div_ceil(32).max(1)
}

/// What the memory limit and the device allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    pub area: Rect,
    /// Whether the samples of a pixel share one list.
    pub is_shared: bool,
    pub lists_a_pixel: u64,
    pub most_pixels: u64,
    pub most_nodes: u64,
}

impl Budget {
    pub fn new(stage: &Translucent) -> Self {
        let is_shared = stage.samples() > 1 && stage.has(Capability::PostDepthCoverage);
        let lists_a_pixel = if is_shared { 1 } else { stage.samples().into() };
        let (memory, largest) = (
            stage.job.settings.memory.saturating_sub(STATUS_BYTES + 2 * SORT_BYTES),
            stage.limits().storage_buffer_bytes,
        );
        // Allocations as large as the device's limit are refused.
        let largest = largest.min(1 << 30);
        let most_pixels = ((memory / 16).min(largest / 16) / lists_a_pixel).min(stage.area.area());
        // A link, a paint, and a share of the deep lists' sorts and of the slabs' heads.
        let node_bytes = link_bytes(is_shared) + PAINT_BYTES + 1 + u64::from(!is_shared) * 4 / NODES_A_HEAD;
        let pixel_bytes =
            most_pixels * 4 * lists_a_pixel + mark_bytes(most_pixels * u64::from(stage.samples()));
        let most_nodes = (memory.saturating_sub(pixel_bytes) / node_bytes).min(largest / 16);
        Self { area: stage.area, is_shared, lists_a_pixel, most_pixels, most_nodes }
    }

    /// How many parts a region that needs `nodes` is cut into, with much room for them to differ.
    /// Those that prove light are joined again.
    pub fn parts_for(&self, nodes: u64) -> u64 {
        (nodes * 5).div_ceil(self.most_nodes * 2).max(2)
    }

    /// With room to grow, so that a moving camera does not make a new buffer in each frame.
    pub fn capacity_for(&self, nodes: u64) -> u64 {
        (nodes + nodes / 4).max(1024).min(self.most_nodes)
    }
}

/// The regions that are drawn one after another, and the nodes that there is room for.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub budget: Budget,
    pub regions: Vec<Rect>,
    pub capacity: u64,
}

impl Plan {
    pub fn first(budget: Budget) -> Self {
        let capacity = budget.capacity_for(4 * budget.most_pixels * budget.lists_a_pixel);
        Self { budget, regions: budget.area.parts_of_at_most(budget.most_pixels), capacity }
    }

    /// The plan for a frame like the one in which each region needed so many nodes.
    pub fn after(&self, measured: &[(Rect, u64)]) -> Self {
        let budget = self.budget;
        let mut regions: Vec<(Rect, u64)> = Vec::new();
        for &(region, nodes) in measured {
            if nodes > budget.most_nodes {
                // Nobody knows where in it the fragments were.
                regions
                    .extend(region.strips(budget.parts_for(nodes)).map(|strip| (strip, budget.most_nodes)));
                continue;
            }
            regions.push((region, nodes));
            while let [.., (first, its), (second, more)] = regions[..]
                && let Some(both) = first.joined(second)
                && both.area() <= budget.most_pixels
                && (its + more) * 8 <= budget.most_nodes * 7
            {
                regions.truncate(regions.len() - 2);
                regions.push((both, its + more));
            }
        }
        let total: u64 = measured.iter().map(|entry| entry.1).sum();
        let mut fresh = Self::first(budget);
        let (regions, largest) = match total * 8 <= budget.most_nodes * 7 {
            // Regions that were cut at different places never join, so an easy frame starts afresh.
            true => (std::mem::take(&mut fresh.regions), total),
            false => (
                regions.iter().map(|entry| entry.0).collect(),
                regions.iter().map(|entry| entry.1).max().unwrap_or(0),
            ),
        };
        let wanted = budget.capacity_for(largest);
        let still_fits = self.capacity >= (largest + largest / 16).min(wanted) && self.capacity <= 2 * wanted;
        Self { budget, regions, capacity: if still_fits { self.capacity } else { wanted } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_splits_what_overflowed_and_joins_it_again_when_the_view_empties() {
        let area = Rect::of_size([100, 60]);
        let first = Plan::first(Budget {
            area,
            is_shared: false,
            lists_a_pixel: 1,
            most_pixels: 6000,
            most_nodes: 10_000,
        });
        let busy = first.after(&[(area, 30_000)]);
        assert_eq!((busy.regions.len(), busy.capacity), (8, 10_000));
        assert_eq!(busy.regions.iter().map(Rect::area).sum::<u64>(), area.area());
        let calm = busy.after(&busy.regions.iter().map(|&region| (region, 10)).collect::<Vec<_>>());
        assert_eq!((calm.regions, calm.capacity), (vec![area], 1024));
    }
}
