//! How the A-buffer divides its memory, and the picture.

use crate::gpu::{Capability, Rect};
use crate::oit::frame_info::FrameInfo;
use crate::shaders::a_buffer_deep::SORTS_STRIDE;
use crate::shaders::fragment_lists::{
    DEEP_FLAGS_STRIDE, HEADS_STRIDE, LINKS_STRIDE, PAYLOADS_STRIDE, SHARED_LINKS_STRIDE, Status,
};

/// Slabs pay only in long lists, so the buffer of list heads has one for every this many nodes.
pub(super) const NODES_PER_SLAB_HEAD: u64 = 4;
pub(super) const STATUS_BYTES: u64 = size_of::<Status>() as u64;

pub(super) fn link_bytes(is_shared: bool) -> u64 {
    if is_shared { SHARED_LINKS_STRIDE } else { LINKS_STRIDE }
}

/// A bit for each sample, in whole words.
pub(super) fn deep_flag_bytes(samples: u64) -> u64 {
    DEEP_FLAGS_STRIDE * samples.div_ceil(32).max(1)
}

/// What the memory limit and the device allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    pub area: Rect,
    /// Whether the samples of a pixel share one list.
    pub is_shared: bool,
    pub lists_per_pixel: u64,
    pub max_pixels: u64,
    pub max_nodes: u64,
}

impl Budget {
    pub fn new(frame: FrameInfo, area: Rect) -> Self {
        let samples = u64::from(frame.samples());
        let is_shared = samples > 1 && frame.has(Capability::PostDepthCoverage);
        let lists_per_pixel = if is_shared { 1 } else { samples };
        let memory = frame.settings().memory.saturating_sub(STATUS_BYTES + 2 * SORTS_STRIDE);
        // 1 GiB is safely under every device's limit on one allocation.
        let largest_buffer = frame.device().info().limits.storage_buffer_bytes.min(1 << 30);
        // The heads get at most a quarter of the memory.
        let max_pixels = (memory.min(largest_buffer) / (4 * HEADS_STRIDE) / lists_per_pixel).min(area.area());
        // A node also pays a byte for the deep lists' sorts, and its share of the slabs' heads.
        let node_bytes = link_bytes(is_shared)
            + PAYLOADS_STRIDE
            + 1
            + u64::from(!is_shared) * HEADS_STRIDE / NODES_PER_SLAB_HEAD;
        let pixel_bytes = max_pixels * HEADS_STRIDE * lists_per_pixel + deep_flag_bytes(max_pixels * samples);
        let max_nodes =
            (memory.saturating_sub(pixel_bytes) / node_bytes).min(largest_buffer / PAYLOADS_STRIDE);
        Self { area, is_shared, lists_per_pixel, max_pixels, max_nodes }
    }

    /// How many parts a region that needs `nodes` is cut into, with much room for them to differ.
    /// Parts that turn out to hold few are joined again.
    pub fn parts_for(&self, nodes: u64) -> u64 {
        (nodes * 5).div_ceil(self.max_nodes * 2).max(2)
    }

    fn fits_with_room(&self, nodes: u64) -> bool {
        nodes * 8 <= self.max_nodes * 7
    }

    /// With room to grow, so that a moving camera does not make a new buffer in each frame.
    pub fn capacity_for(&self, nodes: u64) -> u64 {
        (nodes + nodes / 4).max(1024).min(self.max_nodes)
    }
}

/// The regions that are drawn one after another, and the nodes that there is room for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub budget: Budget,
    pub regions: Vec<Rect>,
    pub capacity: u64,
}

impl Plan {
    pub fn first(budget: Budget) -> Self {
        let capacity = budget.capacity_for(4 * budget.max_pixels * budget.lists_per_pixel);
        Self { budget, regions: budget.area.parts_of_at_most(budget.max_pixels), capacity }
    }

    /// The plan for a frame like the one in which each region needed so many nodes.
    pub fn after(&self, measured: &[(Rect, u64)]) -> Self {
        let budget = self.budget;
        let mut regions: Vec<(Rect, u64)> = Vec::new();
        for &(region, nodes) in measured {
            if nodes > budget.max_nodes {
                // The count does not tell where in the region they lie, so each strip is taken to be full.
                regions.extend(region.strips(budget.parts_for(nodes)).map(|strip| (strip, budget.max_nodes)));
                continue;
            }
            regions.push((region, nodes));
            while let [.., (first, first_nodes), (second, second_nodes)] = regions[..]
                && let Some(both) = first.joined(second)
                && both.area() <= budget.max_pixels
                && budget.fits_with_room(first_nodes + second_nodes)
            {
                regions.truncate(regions.len() - 2);
                regions.push((both, first_nodes + second_nodes));
            }
        }
        let total: u64 = measured.iter().map(|entry| entry.1).sum();
        // Regions that were cut at different places never join, so a frame that fits starts afresh.
        let (regions, largest) = if budget.fits_with_room(total) {
            (Self::first(budget).regions, total)
        } else {
            (
                regions.iter().map(|entry| entry.0).collect(),
                regions.iter().map(|entry| entry.1).max().unwrap_or(0),
            )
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
            lists_per_pixel: 1,
            max_pixels: 6000,
            max_nodes: 10_000,
        });
        let busy = first.after(&[(area, 30_000)]);
        assert_eq!((busy.regions.len(), busy.capacity), (8, 10_000));
        assert_eq!(busy.regions.iter().map(Rect::area).sum::<u64>(), area.area());
        let calm = busy.after(&busy.regions.iter().map(|&region| (region, 10)).collect::<Vec<_>>());
        assert_eq!((calm.regions, calm.capacity), (vec![area], 1024));
    }
}
