//! The logical device and its one queue.

use super::adapter::{Adapter, adapters};
use super::instance::Instance;
use super::memory::own_allocator;
use super::profile::Clock;
use super::{Capability, DeviceInfo, DeviceSelector, MemoryAllocator, Probe, ValidationLog};
use crate::error::{About, Result};
use ash::{ext, vk};
use std::ffi::{CStr, CString};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How to open a device.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Default: a real GPU before a software one.
    pub device: DeviceSelector,
    /// Turns on the validation layer, with synchronization validation, and collects its messages here.
    pub validation: Option<ValidationLog>,
    /// Capabilities to do without although the device has them: for testing fallbacks and drivers.
    pub disabled: Vec<Capability>,
    /// What an earlier renderer's [`pipeline_cache`](crate::Renderer::pipeline_cache) gave. Bytes that
    /// are damaged, or from another driver, are ignored.
    pub pipeline_cache: Vec<u8>,
    /// Counts objects and memory, and injects faults.
    pub probe: Probe,
}

impl DeviceOptions {
    /// The best device, without validation.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_device => device: DeviceSelector,
        with_validation => validation: Option<ValidationLog>,
        with_disabled => disabled: Vec<Capability>,
        with_pipeline_cache => pipeline_cache: Vec<u8>,
        with_probe => probe: Probe,
    }
}

/// Destroys the device when dropped, unless it is a host's, so that field order decides when.
pub(super) struct Logical {
    pub raw: ash::Device,
    pub is_ours: bool,
}

impl Drop for Logical {
    fn drop(&mut self) {
        if self.is_ours {
            // SAFETY: every object made from the device holds it alive, and its memory was freed just before.
            unsafe { self.raw.destroy_device(None) };
        }
    }
}

// Fields drop in this order: memory, then the device, then the instance.
pub(crate) struct Device {
    pub info: DeviceInfo,
    #[cfg_attr(not(feature = "window"), expect(dead_code, reason = "only surfaces need it"))]
    pub(super) physical: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) clock: Clock,
    pub(super) cache_identity: Vec<u8>,
    pub(super) probe: Probe,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    /// Null on a host's device, where nothing is ever submitted.
    queue: Mutex<vk::Queue>,
    pub(super) memory: Arc<dyn MemoryAllocator>,
    logical: Logical,
    /// `None` on a host's device.
    pub(super) instance: Option<Instance>,
}

impl Device {
    pub fn open(options: &DeviceOptions) -> Result<Arc<Self>> {
        Self::open_with(options, &[], &[])
    }

    /// With more instance extensions and device extensions.
    pub(super) fn open_with(
        options: &DeviceOptions,
        of_instance: &[&CStr],
        of_device: &[&'static CStr],
    ) -> Result<Arc<Self>> {
        let is_older = options.disabled.contains(&Capability::Vulkan13);
        let version = if is_older { vk::API_VERSION_1_2 } else { vk::API_VERSION_1_3 };
        let instance = Instance::new(version, options.validation.clone(), of_instance)?;
        let mut adapters = adapters(&instance, &options.disabled)?;
        let infos: Vec<_> = adapters.iter().map(|adapter| adapter.info.clone()).collect();
        let mut adapter = adapters.swap_remove(options.device.choose(&infos)?.index);
        adapter.extensions.extend(of_device);
        let logical = create_logical(&instance.raw, &adapter)?;
        let mut device = Self::assemble(
            &instance.raw,
            adapter,
            logical,
            None,
            options.probe.clone(),
            instance.has_debug_utils,
        )?;
        // SAFETY: the device was made with one queue of this family.
        device.queue = Mutex::new(unsafe { device.raw().get_device_queue(device.queue_family, 0) });
        device.instance = Some(instance);
        if device.info.is_llvmpipe() {
            super::pacing::keep_freed_memory();
        }
        Ok(Arc::new(device))
    }

    pub(super) fn assemble(
        instance: &ash::Instance,
        adapter: Adapter,
        mut logical: Logical,
        memory: Option<Arc<dyn MemoryAllocator>>,
        probe: Probe,
        has_debug_utils: bool,
    ) -> Result<Self> {
        if !adapter.info.has(Capability::Vulkan13) {
            logical.raw = with_extension_functions(instance, logical.raw.handle());
        }
        Ok(Self {
            debug_utils: has_debug_utils.then(|| ext::debug_utils::Device::new(instance, &logical.raw)),
            memory: memory.map_or_else(|| own_allocator(instance, &logical.raw, adapter.handle), Ok)?,
            info: adapter.info,
            physical: adapter.handle,
            queue_family: adapter.queue_family,
            clock: adapter.clock,
            cache_identity: adapter.cache_identity,
            probe,
            queue: Mutex::default(),
            logical,
            instance: None,
        })
    }

    pub(super) fn raw(&self) -> &ash::Device {
        &self.logical.raw
    }

    pub fn validation_messages(&self) -> u64 {
        self.instance.as_ref().and_then(|instance| instance.log.as_ref()).map_or(0, ValidationLog::count)
    }

    /// The lock gives sole use of it.
    pub(super) fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names an object of this device that no other thread can reach yet.
    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: the extension is enabled and the handle is ours. A name is no loss if this fails.
            let _ = unsafe { utils.set_debug_utils_object_name(&info) };
        }
    }
}

fn create_logical(instance: &ash::Instance, adapter: &Adapter) -> Result<Logical> {
    let queues = [vk::DeviceQueueCreateInfo::default()
        .queue_family_index(adapter.queue_family)
        .queue_priorities(&[1.0])];
    let extensions: Vec<_> = adapter.extensions.iter().map(|name| name.as_ptr()).collect();
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
    let mut synchronization = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
    let mut maintenance = vk::PhysicalDeviceMaintenance4Features::default().maintenance4(true);
    let mut info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&adapter.features)
        .push_next(&mut rendering)
        .push_next(&mut synchronization);
    if adapter.maintenance4 {
        info = info.push_next(&mut maintenance);
    }
    // SAFETY: the adapter offers these extensions and features, and `info` points to locals only.
    let raw = unsafe { instance.create_device(adapter.handle, &info, None) }.about("the device")?;
    Ok(Logical { raw, is_ours: true })
}

/// On Vulkan 1.2 some functions come from extensions, under other names. No caller needs to know.
fn with_extension_functions(instance: &ash::Instance, device: vk::Device) -> ash::Device {
    let promoted = [
        c"vkCmdBeginRendering",
        c"vkCmdEndRendering",
        c"vkCmdPipelineBarrier2",
        c"vkQueueSubmit2",
        c"vkCmdWriteTimestamp2",
    ];
    let load = |name: &CStr| {
        let suffix: &[u8] = if promoted.contains(&name) { b"KHR\0" } else { b"\0" };
        let name = [name.to_bytes(), suffix].concat();
        // SAFETY: the device is alive, and the name ends in its only NUL.
        let function = unsafe { instance.get_device_proc_addr(device, name.as_ptr().cast()) };
        function.map_or(std::ptr::null(), |function| function as *const _)
    };
    // SAFETY: each promoted function has the signature of its extension's twin.
    unsafe { ash::Device::load_with(load, device) }
}
