//! The handle that every other object is made from.

use super::device_info::DeviceInfo;
use super::driver::{Adapter, DeviceOptions, LogicalDevice, MemoryAllocator};
use super::pipeline::PipelineCache;
use super::workarounds::Workarounds;
use crate::error::Result;
use std::sync::Arc;

/// An open Vulkan device, with the pipelines that have been built on it. Clones are the same device.
/// It closes when its last clone and its last resource have been dropped.
///
/// ```
/// use pellucid::gpu::{Device, DeviceOptions};
/// let device = Device::open(&DeviceOptions::new())?;
/// assert!(device.info().depth_format().has_stencil());
/// let renderer = pellucid::Renderer::with_device(&device);
/// assert_eq!(renderer.device(), Some(device.info()));
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone)]
pub struct Device {
    pub(super) pipelines: Arc<PipelineCache>,
}

impl Device {
    /// Opens the device that `options` selects.
    pub fn open(options: &DeviceOptions) -> Result<Self> {
        Self::new(LogicalDevice::open(options, &[], &[])?, options)
    }

    pub(super) fn new(logical: LogicalDevice, options: &DeviceOptions) -> Result<Self> {
        Ok(Self { pipelines: Arc::new(PipelineCache::new(Arc::new(logical), &options.pipeline_cache)?) })
    }

    /// Uses a host's device without owning it.
    ///
    /// # Safety
    /// `raw` was made from `adapter` with its features and extensions, and outlives the result.
    pub(crate) unsafe fn adopt(
        instance: &ash::Instance,
        adapter: Adapter,
        raw: &ash::Device,
        memory: Option<Arc<dyn MemoryAllocator>>,
        has_debug_utils: bool,
        options: &DeviceOptions,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        let logical =
            unsafe { LogicalDevice::adopt(instance, adapter, raw, memory, has_debug_utils, options) };
        Self::new(logical?, options)
    }

    /// What it is, and what it supports.
    pub fn info(&self) -> &DeviceInfo {
        &self.logical().info
    }

    /// The driver's compiled pipelines, for [`DeviceOptions::pipeline_cache`] in a later run.
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.pipelines.save()
    }

    pub(crate) fn workarounds(&self) -> &Workarounds {
        &self.logical().workarounds
    }

    pub(crate) fn has_conditional_rendering(&self) -> bool {
        self.logical().conditional_rendering.is_some()
    }

    pub(crate) fn pipeline_count(&self) -> usize {
        self.pipelines.count()
    }

    pub(crate) fn validation_messages(&self) -> u64 {
        self.logical().validation_messages()
    }

    pub(super) fn logical(&self) -> &Arc<LogicalDevice> {
        &self.pipelines.device
    }
}

impl PartialEq for Device {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.pipelines, &other.pipelines)
    }
}

impl Eq for Device {}

impl std::fmt::Debug for Device {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Device({})", self.info().name)
    }
}
