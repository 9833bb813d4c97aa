//! The tiles of a frame, and how its buffers share the memory.

use crate::draw::InstanceList;
use crate::gpu::{Rect, depth_format};
use crate::oit::frame_info::FrameInfo;
use crate::shaders::binned_footprint::FOOTPRINT_WORDS;
use crate::shaders::binned_layout::{
    Bins, COLOR_VARYING, ENTRY_COVERAGE, FIXED_VECTORS, LAYERS_STRIDE, MAX_BLOCKS, RECORDS_STRIDE,
    STATUS_WORDS, TILE_SIDE,
};
use crate::state::DepthFormat;
use ash::vk::Format;
use glam::{UVec2, Vec2};

/// Rounds up by at most an eighth, so that a moving camera seldom calls for a new buffer.
pub(super) fn coarsely(count: u64) -> u64 {
    count.next_multiple_of(1 << count.max(16).ilog2().saturating_sub(3)).max(1)
}

/// The value of `FLOAT_LAYERS`. Halves would cap a pixel's light, where the frame does not.
pub(super) fn has_float_layers(frame: FrameInfo) -> bool {
    frame.target.color().desc().format == Format::R32G32B32A32_SFLOAT
}

/// The first pixel of the tiles that hold `region`, and their number across and down.
fn tiles_over(region: Rect) -> (UVec2, UVec2) {
    let first = UVec2::from(region.origin) / TILE_SIDE;
    (first * TILE_SIDE, UVec2::from(region.end()).map(|end| end.div_ceil(TILE_SIDE)) - first)
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// Its capacities are 0 until they are chosen.
    pub bins: Bins,
    pub layer_bytes: u64,
    /// With its share of the selections.
    entry_bytes: u64,
    /// Those that each tile has beyond its share.
    spare_selection_bytes: u64,
    memory: u64,
    max_buffer_bytes: u64,
}

impl Layout {
    /// For the tiles over `bounds`. Buffers have room for all of the viewport's.
    pub fn new(frame: FrameInfo, list: &InstanceList, bounds: Rect) -> Self {
        let viewport = frame.target.viewport.rect;
        let (origin, tiles) = tiles_over(bounds);
        let max_tiles = tiles_over(viewport).1.element_product();
        let limits = frame.device().info().limits;
        let to_sort_depth = frame.view().depth_to_sort_depth().as_vec2();
        let ends = Vec2::new(0.0, to_sort_depth.x) + to_sort_depth.y;
        let cursors_at = STATUS_WORDS;
        let late_pixels_at = cursors_at + max_tiles;
        let clip_flags_at = late_pixels_at + 2 * max_tiles;
        let starts_at = clip_flags_at + coarsely(list.groups.into()) as u32;
        let has_flat_color = list.needs.varyings & COLOR_VARYING == 0 || frame.samples() > 1;
        let bins = Bins {
            origin: origin.into(),
            tiles: tiles.into(),
            end: bounds.end(),
            center: UVec2::from(viewport.origin).as_vec2() + UVec2::from(viewport.size).as_vec2() / 2.0,
            sort_depth_range: Vec2::new(ends.min_element(), ends.max_element()),
            // With more, a corner would not be exact as a float.
            subpixel_steps: (1 << limits.subpixel_bits.min(8)) as f32,
            depth_step: match depth_format(frame.target.depth.desc().format) {
                Some(DepthFormat::D16 | DepthFormat::D16S8) => 1.0 / 65_535.0,
                Some(DepthFormat::D24 | DepthFormat::D24S8) => 1.0 / 16_777_215.0,
                _ => 0.0,
            },
            materials_at: list.materials_at,
            instances_at: list.instances_at,
            instance_count: list.instance_count,
            group_count: list.groups,
            faces_at: list.faces_at,
            cursors_at,
            late_pixels_at,
            clip_flags_at,
            starts_at,
            large_at: starts_at + max_tiles + 1,
            footprints_at: 0,
            records_at: 0,
            record_capacity: 0,
            record_vectors: FIXED_VECTORS
                + u32::from(list.has_depth_planes())
                + u32::from(has_flat_color)
                + 3 * list.needs.varyings.count_ones(),
            entry_capacity: 0,
            selections_at: 0,
        };
        let samples = u64::from(max_tiles) * u64::from(TILE_SIDE * TILE_SIDE * frame.samples());
        Self {
            bins,
            layer_bytes: samples
                * LAYERS_STRIDE
                * (1 + u64::from(frame.has_colored_transmission()))
                * (1 + u64::from(has_float_layers(frame))),
            entry_bytes: 4 * u64::from(ENTRY_COVERAGE + 2 * frame.samples()) + 1,
            spare_selection_bytes: 4 * u64::from(MAX_BLOCKS * (max_tiles + 1)),
            memory: frame.settings().memory,
            max_buffer_bytes: limits.storage_buffer_bytes,
        }
    }

    pub fn tile_count(&self) -> u32 {
        self.bins.tiles[0] * self.bins.tiles[1]
    }

    /// The part of the geometry buffer that starts each frame as zeros.
    pub fn cleared_bytes(&self) -> u64 {
        4 * u64::from(self.bins.starts_at)
    }

    pub fn geometry_bytes(&self) -> u64 {
        let Bins { records_at, record_capacity, record_vectors, .. } = self.bins;
        (u64::from(records_at) + u64::from(record_capacity) * u64::from(record_vectors)) * RECORDS_STRIDE
    }

    pub fn entries_bytes(&self) -> u64 {
        u64::from(self.bins.entry_capacity) * self.entry_bytes + self.spare_selection_bytes
    }

    /// The most records that leave room for a list of them all. 0 if the layers do not fit a buffer.
    pub fn max_records(&self) -> u64 {
        let fixed = 4 * u64::from(self.bins.large_at) + RECORDS_STRIDE + self.spare_selection_bytes;
        let each = u64::from(self.bins.record_vectors) * RECORDS_STRIDE + 4 * u64::from(1 + FOOTPRINT_WORDS);
        let in_memory = self.memory.saturating_sub(fixed) / (each + self.entry_bytes);
        let in_buffer = self.max_buffer_bytes.saturating_sub(fixed) / each.max(self.entry_bytes);
        if self.layer_bytes > self.max_buffer_bytes { 0 } else { in_memory.min(in_buffer) }
    }

    /// With room for about `count` records, as far as the memory allows.
    pub fn with_records(mut self, count: u64) -> Self {
        self.bins.record_capacity = coarsely(count).min(self.max_records()) as u32;
        self.bins.footprints_at = self.bins.large_at + self.bins.record_capacity;
        self.bins.records_at =
            (self.bins.footprints_at + FOOTPRINT_WORDS * self.bins.record_capacity).div_ceil(4);
        self
    }

    /// With room for `count` entries in each round, as far as the records have left any.
    pub fn with_entries(mut self, count: u64) -> Self {
        let room =
            (self.memory - self.geometry_bytes()).min(self.max_buffer_bytes) - self.spare_selection_bytes;
        let capacity = count.max(1).min(room / self.entry_bytes);
        self.bins.entry_capacity = capacity as u32;
        self.bins.selections_at = (capacity * (self.entry_bytes / 4)) as u32;
        self
    }
}
