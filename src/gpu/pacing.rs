//! Keeps a software driver's threads busy. None of this runs on a GPU.
//!
//! llvmpipe transforms and bins triangles on one thread, and only then rasterises them on all. A
//! timestamp makes it start on what it has binned so far, so the two overlap in a heavy pass.

use super::{Capability, Query, Recorder};
use crate::error::Result;
use std::ops::Range;

const TRIANGLES_A_SLICE: u64 = 32_000;
/// Each slice goes over the framebuffer again.
const MOST_SLICES: u64 = 32;

/// The timestamps that one pass has left.
pub(super) struct Pacer {
    stamps: Vec<Query>,
    slice: u64,
    since_stamp: u64,
}

impl Recorder {
    pub(super) fn pacer(&mut self, triangles: u64) -> Result<Pacer> {
        let (device, commands) = (&self.pipelines.device, self.commands);
        let is_paced = device.info.is_llvmpipe() && device.info.has(Capability::Timestamps);
        let slices = if is_paced { (triangles / TRIANGLES_A_SLICE).min(MOST_SLICES) } else { 0 };
        let stamps = (1..slices).map(|_| self.pacing.next(device, commands)).collect::<Result<_>>()?;
        Ok(Pacer {
            stamps,
            slice: if slices > 1 { triangles.div_ceil(slices) } else { u64::MAX / 3 },
            since_stamp: 0,
        })
    }
}

impl Pacer {
    /// A draw of `corners` for each of `copies`, as draws of at most a slice each, in the same order.
    pub fn slices(
        &self,
        corners: Range<u32>,
        copies: Range<u32>,
    ) -> impl Iterator<Item = (Range<u32>, Range<u32>)> + use<> {
        let most = (3 * self.slice).min(u32::MAX.into()) as u32;
        let parts = |whole: Range<u32>, step: u32| {
            whole
                .clone()
                .step_by(step as usize)
                .map(move |start| start..start.saturating_add(step).min(whole.end))
        };
        let at_once = (most / (corners.len() as u32).max(1)).max(1);
        parts(copies, at_once).flat_map(move |copies| {
            parts(corners.clone(), most).map(move |corners| (corners, copies.clone()))
        })
    }

    /// The timestamp that is due after these triangles, if one is.
    pub fn drawn(&mut self, triangles: u64) -> Option<Query> {
        self.since_stamp += triangles;
        // Whole instances seldom add up to a slice exactly.
        let is_due = self.since_stamp > self.slice / 4 * 3;
        is_due.then(|| self.stamps.pop().inspect(|_| self.since_stamp = 0)).flatten()
    }
}

/// llvmpipe frees its bins after each pass, glibc hands them back to the system, and the next pass
/// faults them in again. Once glibc has seen a block this large freed, it keeps twice as much.
pub(super) fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}
