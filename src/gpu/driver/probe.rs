//! Counts what a device makes, and makes it fail on request.

use ash::prelude::VkResult;
use ash::vk;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Debug, Default)]
struct Counts {
    created: u64,
    live_objects: u64,
    live_bytes: u64,
    failing: Option<u64>,
    is_lost: bool,
}

/// Watches a renderer's Vulkan objects and memory, and injects faults: for testing that a program
/// leaks nothing and survives failures. Clones share their counts, and outlive the renderer.
#[derive(Clone, Debug, Default)]
pub struct Probe(Arc<Mutex<Counts>>);

impl Probe {
    /// A probe that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The objects, descriptor sets and allocations that have been asked for so far.
    pub fn created(&self) -> u64 {
        self.counts().created
    }

    /// The objects and allocations that exist now.
    pub fn live_objects(&self) -> u64 {
        self.counts().live_objects
    }

    /// The device memory that they hold.
    pub fn live_bytes(&self) -> u64 {
        self.counts().live_bytes
    }

    /// Lets `successes` more of them be created, and fails the next one as out of memory.
    pub fn fail_after(&self, successes: u64) {
        let mut counts = self.counts();
        counts.failing = Some(counts.created.saturating_add(successes));
    }

    /// From now on, every submission and every wait reports a lost device.
    pub fn lose_device(&self) {
        self.counts().is_lost = true;
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::gpu) fn may_create(&self) -> VkResult<()> {
        let mut counts = self.counts();
        counts.created += 1;
        if counts.failing == Some(counts.created - 1) {
            Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)
        } else {
            Ok(())
        }
    }

    pub(in crate::gpu) fn may_run(&self) -> VkResult<()> {
        if self.counts().is_lost { Err(vk::Result::ERROR_DEVICE_LOST) } else { Ok(()) }
    }

    pub(in crate::gpu) fn add(&self, bytes: u64) {
        let mut counts = self.counts();
        counts.live_objects += 1;
        counts.live_bytes += bytes;
    }

    pub(in crate::gpu) fn remove(&self, bytes: u64) {
        let mut counts = self.counts();
        counts.live_objects -= 1;
        counts.live_bytes -= bytes;
    }
}
