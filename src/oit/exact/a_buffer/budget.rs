//! How the A-buffer divides its memory.

use super::buffers::ListFormat;
use crate::gpu::{Capability, Rect};
use crate::oit::frame_info::{FrameInfo, SyncMode};

/// With less, our own frames would miss the room that later rounds take more than they would gain from them.
const MIN_MEMORY_FOR_ROUNDS: u64 = 1 << 20;

/// What the memory limit and the device allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Budget {
    pub area: Rect,
    pub format: ListFormat,
    /// Whether there is room for what later rounds need.
    pub has_later_rounds: bool,
    pub max_pixels: u64,
    pub max_nodes: u64,
}

impl Budget {
    /// For buffers that serve areas of up to `pixels`.
    pub fn new(frame: FrameInfo, area: Rect, pixels: u64) -> Self {
        let samples = frame.samples();
        let format =
            ListFormat { samples, is_shared: samples > 1 && frame.has(Capability::PostDepthCoverage) };
        let memory = frame.settings().memory;
        let has_later_rounds = frame.sync_mode() == SyncMode::SingleTry || memory >= MIN_MEMORY_FOR_ROUNDS;
        let largest_buffer = frame.device().info().limits.storage_buffer_bytes;
        // What is kept for each list gets at most a quarter of the memory.
        let bytes_per_list = if has_later_rounds { 8 } else { 4 };
        let for_lists = memory.saturating_sub(format.fixed_bytes(0, has_later_rounds)) / 4 / bytes_per_list;
        let max_pixels =
            (for_lists.min(largest_buffer.min(1 << 30) / 16) / format.lists_per_pixel()).min(pixels);
        let for_nodes = memory.saturating_sub(format.fixed_bytes(max_pixels, has_later_rounds));
        Self {
            area,
            format,
            has_later_rounds,
            max_pixels,
            max_nodes: format.nodes_in(for_nodes, largest_buffer),
        }
    }

    /// The area, cut so that the lists of each part have room.
    pub fn parts(&self) -> Vec<Rect> {
        self.area.parts_of_at_most(self.max_pixels)
    }

    /// How many strips a region that needs `nodes` is cut into, with much room for them to differ.
    /// Strips that turn out to hold few are joined again.
    pub fn strips_for(&self, nodes: u64) -> u64 {
        (nodes * 5).div_ceil(self.max_nodes * 2).max(2)
    }

    pub fn fits_with_room(&self, nodes: u64) -> bool {
        nodes * 8 <= self.max_nodes * 7
    }

    /// With room to grow, so that a moving camera does not make a new buffer in each frame.
    pub fn capacity_for(&self, nodes: u64) -> u64 {
        (nodes + nodes / 4).max(1024).min(self.max_nodes)
    }
}
