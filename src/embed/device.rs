//! A host engine's device, which is used but never owned.

use crate::error::{Error, Result};
use crate::gpu::{Adapter, Capability, Device, DeviceInfo, DeviceOptions, MemoryAllocator, Probe};
use ash::{ext, khr, vk};
use std::ffi::CStr;
use std::sync::Arc;

/// What a host must enable on its device: see [`HostDevice::requirements`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirements {
    /// Device extensions.
    pub extensions: Vec<&'static CStr>,
    /// Vulkan 1.0's features.
    pub features: vk::PhysicalDeviceFeatures,
    /// Dynamic rendering, synchronization2 and maintenance4. On Vulkan 1.2, enable those that are
    /// set here through their extensions' own structures.
    pub features13: vk::PhysicalDeviceVulkan13Features<'static>,
    /// With [`HostDevice::conditional_rendering`], and if the device has that, its feature.
    pub conditional_rendering: Option<vk::PhysicalDeviceConditionalRenderingFeaturesEXT<'static>>,
    /// What the device can do with them.
    pub device: DeviceInfo,
}

/// A host's physical device, and how the host uses it.
#[derive(Clone)]
#[non_exhaustive]
pub struct HostDevice<'a> {
    /// The instance.
    pub instance: &'a ash::Instance,
    /// The physical device.
    pub physical_device: vk::PhysicalDevice,
    /// The family of the queue that the frames are submitted to. It must draw and compute.
    pub queue_family: u32,
    /// The instance's `apiVersion`: 1.2 or later.
    pub api_version: u32,
    /// Capabilities that the host will not enable. Default: none.
    pub disabled: Vec<Capability>,
    /// Whether the instance has `VK_EXT_debug_utils`, so that passes and objects get names. Default: no.
    pub debug_utils: bool,
    /// Whether the host enables conditional rendering where [`Self::requirements`] then lists it. That makes a
    /// [`TransparencyPass`](super::TransparencyPass)'s idle rounds free. Default: no.
    pub conditional_rendering: bool,
    /// Where memory comes from. Default: a gpu-allocator of our own.
    pub allocator: Option<Arc<dyn MemoryAllocator>>,
    /// As [`DeviceOptions::pipeline_cache`].
    pub pipeline_cache: Vec<u8>,
    /// Counts objects and memory, and injects faults.
    pub probe: Probe,
    /// As [`DeviceOptions::no_workarounds`]. Default: no.
    pub no_workarounds: bool,
}

impl<'a> HostDevice<'a> {
    /// With every capability that the device has.
    pub fn new(
        instance: &'a ash::Instance,
        api_version: u32,
        physical_device: vk::PhysicalDevice,
        queue_family: u32,
    ) -> Self {
        Self {
            instance,
            physical_device,
            queue_family,
            api_version,
            disabled: Vec::new(),
            debug_utils: false,
            conditional_rendering: false,
            allocator: None,
            pipeline_cache: Vec::new(),
            probe: Probe::default(),
            no_workarounds: false,
        }
    }

    setters! {
        with_disabled => disabled: Vec<Capability>,
        with_debug_utils => debug_utils: bool,
        with_conditional_rendering => conditional_rendering: bool,
        with_pipeline_cache => pipeline_cache: Vec<u8>,
        with_probe => probe: Probe,
        with_no_workarounds => no_workarounds: bool,
    }

    /// Sets `allocator`.
    #[must_use]
    pub fn with_allocator(self, allocator: Arc<dyn MemoryAllocator>) -> Self {
        Self { allocator: Some(allocator), ..self }
    }

    fn adapter(&self) -> Result<Adapter> {
        if self.api_version < vk::API_VERSION_1_2 {
            return Err(Error::Unsupported("the host's instance must be for Vulkan 1.2 or later".into()));
        }
        let older = (self.api_version < vk::API_VERSION_1_3).then_some(Capability::Vulkan13);
        let disabled: Vec<_> = self.disabled.iter().copied().chain(older).collect();
        let mut adapter =
            Adapter::describe(self.instance, self.physical_device, 0, &disabled, Some(self.queue_family))?;
        if self.conditional_rendering && adapter.offers_conditional_rendering {
            adapter.extensions.push(ext::conditional_rendering::NAME);
        }
        match &adapter.info.unusable {
            Some(reason) => Err(Error::NoDevice(format!("{} cannot be used: {reason}", adapter.info.name))),
            None => Ok(adapter),
        }
    }

    /// The features and extensions to enable when the logical device is made.
    ///
    /// # Safety
    /// The instance is alive, and the physical device is one of its own.
    pub unsafe fn requirements(&self) -> Result<Requirements> {
        let Adapter { extensions, features, maintenance4, info, .. } = self.adapter()?;
        let features13 = vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true)
            .maintenance4(maintenance4);
        let conditional_rendering = (extensions.contains(&ext::conditional_rendering::NAME)).then(|| {
            vk::PhysicalDeviceConditionalRenderingFeaturesEXT::default().conditional_rendering(true)
        });
        Ok(Requirements { extensions, features, features13, conditional_rendering, device: info })
    }

    /// # Safety
    /// As for `Embedded::new`.
    pub(super) unsafe fn adopt(&self, device: &ash::Device) -> Result<Device> {
        let adapter = self.adapter()?;
        let lacks = |function: &CStr| {
            // SAFETY: the device is alive.
            unsafe { self.instance.get_device_proc_addr(device.handle(), function.as_ptr()) }.is_none()
        };
        let extensions = [
            (khr::dynamic_rendering::NAME, c"vkCmdBeginRenderingKHR"),
            (khr::synchronization2::NAME, c"vkCmdPipelineBarrier2KHR"),
            (ext::conditional_rendering::NAME, c"vkCmdBeginConditionalRenderingEXT"),
        ];
        // Calling a function that is missing would end the process.
        if adapter.info.has(Capability::Vulkan13) && lacks(c"vkCmdPipelineBarrier2") {
            return Err(Error::Unsupported(
                "the host's instance is not for Vulkan 1.3, as its `api_version` says".into(),
            ));
        }
        if let Some((name, _)) =
            extensions.iter().find(|(name, it)| adapter.extensions.contains(name) && lacks(it))
        {
            let name = name.to_string_lossy();
            return Err(Error::Unsupported(format!(
                "the host's device lacks {name}, which the requirements list"
            )));
        }
        let options = DeviceOptions::new()
            .with_pipeline_cache(self.pipeline_cache.clone())
            .with_probe(self.probe.clone())
            .with_no_workarounds(self.no_workarounds);
        // SAFETY: the caller's promise.
        unsafe {
            Device::adopt(self.instance, adapter, device, self.allocator.clone(), self.debug_utils, &options)
        }
    }
}
