//! [`Workarounds::pace_with_timestamps`](crate::gpu::workarounds::Workarounds): cuts a heavy pass into
//! slices, with a timestamp after each.

use super::query::{Query, QueryPools};
use crate::error::Result;
use crate::gpu::driver::LogicalDevice;
use ash::vk;
use std::ops::Range;
use std::sync::Arc;

const TRIANGLES_PER_SLICE: u64 = 32_000;
/// Each slice goes over the framebuffer again.
const MAX_SLICES: u64 = 32;

pub(super) struct Pacer {
    unused_timestamps: Vec<Query>,
    slice_triangles: u64,
    triangles_since_timestamp: u64,
}

impl Pacer {
    /// For a pass of about this many `triangles`, which has not begun.
    pub fn new(
        device: &Arc<LogicalDevice>,
        commands: vk::CommandBuffer,
        timestamps: &mut QueryPools<1>,
        triangles: u64,
    ) -> Result<Self> {
        let slices = if device.workarounds.pace_with_timestamps {
            (triangles / TRIANGLES_PER_SLICE).min(MAX_SLICES)
        } else {
            0
        };
        Ok(Self {
            unused_timestamps: (1..slices)
                .map(|_| timestamps.next(device, commands))
                .collect::<Result<_>>()?,
            slice_triangles: if slices > 1 { triangles.div_ceil(slices) } else { u64::MAX / 3 },
            triangles_since_timestamp: 0,
        })
    }

    /// One draw as draws of at most a slice each, in the same order.
    pub fn slices(
        &self,
        vertices: Range<u32>,
        instances: Range<u32>,
    ) -> impl Iterator<Item = (Range<u32>, Range<u32>)> + use<> {
        let max_vertices = (3 * self.slice_triangles).min(u32::MAX.into()) as u32;
        let parts = |whole: Range<u32>, step: u32| {
            whole
                .clone()
                .step_by(step as usize)
                .map(move |start| start..start.saturating_add(step).min(whole.end))
        };
        let max_instances = (max_vertices / (vertices.len() as u32).max(1)).max(1);
        parts(instances, max_instances).flat_map(move |instances| {
            parts(vertices.clone(), max_vertices).map(move |vertices| (vertices, instances.clone()))
        })
    }

    /// Counts triangles that were drawn, and gives the timestamp that is due after them, if one is.
    pub fn timestamp_after(&mut self, triangles: u64) -> Option<Query> {
        self.triangles_since_timestamp += triangles;
        // Whole instances seldom add up to a slice exactly.
        if self.triangles_since_timestamp <= self.slice_triangles / 4 * 3 {
            return None;
        }
        self.triangles_since_timestamp = 0;
        self.unused_timestamps.pop()
    }
}
