//! The logical device and its one queue.

use super::adapter::{Adapter, adapters};
use super::allocator::{MemoryAllocator, own_allocator};
use super::clock::Clock;
use super::instance::Instance;
use super::options::DeviceOptions;
use super::probe::Probe;
use super::validation::ValidationLog;
use crate::error::{About, Result};
use crate::gpu::device_info::{Capability, DeviceInfo};
use crate::gpu::workarounds::{Workarounds, keep_freed_memory};
use ash::{ext, vk};
use std::ffi::{CStr, CString};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Destroys the device when dropped, unless it is a host's. As a field of its own, it drops in order.
struct DeviceHandle {
    raw: ash::Device,
    is_ours: bool,
}

impl Drop for DeviceHandle {
    fn drop(&mut self) {
        if self.is_ours {
            // SAFETY: every object made from the device holds it alive, and its memory was freed just before.
            unsafe { self.raw.destroy_device(None) };
        }
    }
}

// Fields drop in this order: memory, then the device, then the instance.
pub(crate) struct LogicalDevice {
    pub info: DeviceInfo,
    pub workarounds: Workarounds,
    pub physical: vk::PhysicalDevice,
    pub limits: vk::PhysicalDeviceLimits,
    pub queue_family: u32,
    pub clock: Clock,
    pub cache_identity: Vec<u8>,
    pub probe: Probe,
    pub debug_utils: Option<ext::debug_utils::Device>,
    pub conditional_rendering: Option<ext::conditional_rendering::Device>,
    pub instance: ash::Instance,
    /// Null on a host's device, where nothing is ever submitted.
    queue: Mutex<vk::Queue>,
    pub memory: Arc<dyn MemoryAllocator>,
    handle: DeviceHandle,
    /// `None` on a host's device.
    own_instance: Option<Instance>,
}

impl LogicalDevice {
    /// Makes an instance and a device, with these extensions beside the ones that we always need.
    pub fn open(
        options: &DeviceOptions,
        instance_extensions: &[&CStr],
        device_extensions: &[&'static CStr],
    ) -> Result<Self> {
        let is_older = options.disabled.contains(&Capability::Vulkan13);
        let version = if is_older { vk::API_VERSION_1_2 } else { vk::API_VERSION_1_3 };
        let instance = Instance::new(version, options.validation.clone(), instance_extensions)?;
        let mut adapters = adapters(&instance, &options.disabled)?;
        let infos: Vec<_> = adapters.iter().map(|adapter| adapter.info.clone()).collect();
        let mut adapter = adapters.swap_remove(options.device.choose(&infos)?.index);
        adapter.extensions.extend(device_extensions);
        let handle = create_device(&instance.raw, &adapter)?;
        let mut device = Self::new(&instance.raw, adapter, handle, None, instance.has_debug_utils, options)?;
        // SAFETY: the device was made with one queue of this family.
        device.queue = Mutex::new(unsafe { device.raw().get_device_queue(device.queue_family, 0) });
        device.own_instance = Some(instance);
        if device.workarounds.keep_freed_memory {
            keep_freed_memory();
        }
        Ok(device)
    }

    /// Uses a host's device without owning it.
    ///
    /// # Safety
    /// `raw` was made from `adapter` with its features and extensions, and outlives the result.
    pub unsafe fn adopt(
        instance: &ash::Instance,
        adapter: Adapter,
        raw: &ash::Device,
        memory: Option<Arc<dyn MemoryAllocator>>,
        has_debug_utils: bool,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let handle = DeviceHandle { raw: raw.clone(), is_ours: false };
        Self::new(instance, adapter, handle, memory, has_debug_utils, options)
    }

    fn new(
        instance: &ash::Instance,
        adapter: Adapter,
        mut handle: DeviceHandle,
        memory: Option<Arc<dyn MemoryAllocator>>,
        has_debug_utils: bool,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let info = adapter.info;
        if !info.has(Capability::Vulkan13) {
            handle.raw = with_extension_functions(instance, handle.raw.handle());
        }
        let workarounds = Workarounds::for_device(&info, !options.no_workarounds);
        let capabilities: Vec<_> = info.capabilities.iter().map(|capability| capability.name()).collect();
        log::info!("device: {} ({}), driver {}", info.name, info.kind, info.driver);
        log::info!("capabilities: {}", capabilities.join(", "));
        log::info!("depth format: {}; sample counts: {:?}", info.depth_format(), info.sample_counts);
        log::info!("memory: {} MiB on the device", info.limits.memory_bytes >> 20);
        log::info!("{workarounds:?}");
        Ok(Self {
            debug_utils: has_debug_utils.then(|| ext::debug_utils::Device::new(instance, &handle.raw)),
            conditional_rendering: (adapter.extensions.contains(&ext::conditional_rendering::NAME))
                .then(|| ext::conditional_rendering::Device::new(instance, &handle.raw)),
            memory: memory.map_or_else(|| own_allocator(instance, &handle.raw, adapter.handle), Ok)?,
            info,
            workarounds,
            physical: adapter.handle,
            limits: adapter.limits,
            queue_family: adapter.queue_family,
            clock: adapter.clock,
            cache_identity: adapter.cache_identity,
            probe: options.probe.clone(),
            instance: instance.clone(),
            queue: Mutex::default(),
            handle,
            own_instance: None,
        })
    }

    pub fn is_external(&self) -> bool {
        !self.handle.is_ours
    }

    pub fn format_properties(&self, format: vk::Format) -> vk::FormatProperties {
        // SAFETY: the physical device is one of this instance's.
        unsafe { self.instance.get_physical_device_format_properties(self.physical, format) }
    }

    pub fn raw(&self) -> &ash::Device {
        &self.handle.raw
    }

    pub fn validation_messages(&self) -> u64 {
        self.own_instance.as_ref().and_then(|instance| instance.log.as_ref()).map_or(0, ValidationLog::count)
    }

    /// Vulkan lets one thread at a time use a queue, so it comes with its lock.
    pub fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names an object of this device that no other thread can reach yet.
    pub fn name(&self, handle: impl vk::Handle, name: &str) {
        if let (Some(utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: the extension is enabled and the handle is ours. A missing name does no harm.
            let _ = unsafe { utils.set_debug_utils_object_name(&info) };
        }
    }
}

fn create_device(instance: &ash::Instance, adapter: &Adapter) -> Result<DeviceHandle> {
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
    Ok(DeviceHandle { raw, is_ours: true })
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
