//! The logical device and its one queue.

use super::adapter::{Adapter, adapters};
use super::instance::Instance;
use super::memory::Memory;
use super::{Capability, DeviceInfo, DeviceSelector, ValidationLog};
use crate::error::{About, Result};
use ash::{ext, vk};
use std::ffi::{CStr, CString};
use std::sync::{Arc, Mutex, PoisonError};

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
    }
}

/// Destroys the device when dropped, so that field order decides when.
struct Logical(ash::Device);

impl Drop for Logical {
    fn drop(&mut self) {
        // SAFETY: every object made from the device holds it alive, and its memory was freed just before.
        unsafe { self.0.destroy_device(None) };
    }
}

// Fields drop in this order: memory, then the device, then the instance.
pub(crate) struct Device {
    pub info: DeviceInfo,
    pub(super) queue_family: u32,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    queue: Mutex<vk::Queue>,
    pub(super) memory: Memory,
    logical: Logical,
    instance: Instance,
}

impl Device {
    pub fn open(options: &DeviceOptions) -> Result<Arc<Self>> {
        let version = if options.disabled.contains(&Capability::Vulkan13) {
            vk::API_VERSION_1_2
        } else {
            vk::API_VERSION_1_3
        };
        let instance = Instance::new(version, options.validation.clone())?;
        let mut adapters = adapters(&instance, &options.disabled)?;
        let infos: Vec<_> = adapters.iter().map(|adapter| adapter.info.clone()).collect();
        let adapter = adapters.swap_remove(options.device.choose(&infos)?.index);
        let logical = create_logical(&instance.raw, &adapter)?;
        Ok(Arc::new(Self {
            queue_family: adapter.queue_family,
            debug_utils: instance
                .has_debug_utils
                .then(|| ext::debug_utils::Device::new(&instance.raw, &logical.0)),
            // SAFETY: the device was made with one queue of this family.
            queue: Mutex::new(unsafe { logical.0.get_device_queue(adapter.queue_family, 0) }),
            memory: Memory::new(&instance.raw, &logical.0, adapter.handle)?,
            info: adapter.info,
            logical,
            instance,
        }))
    }

    pub(super) fn raw(&self) -> &ash::Device {
        &self.logical.0
    }

    pub fn validation_messages(&self) -> u64 {
        self.instance.log.as_ref().map_or(0, ValidationLog::count)
    }

    /// # Safety
    /// `commands` has ended, `fence` is reset, and all that the commands use lives until it signals.
    pub(super) unsafe fn submit(&self, commands: vk::CommandBuffer, fence: vk::Fence) -> Result<()> {
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
        let submits = [vk::SubmitInfo2::default().command_buffer_infos(&buffers)];
        let queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the lock gives sole use of the queue, and the caller vouches for the rest.
        unsafe { self.raw().queue_submit2(*queue, &submits, fence) }.about("submitting a frame")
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
    let info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&adapter.features)
        .push_next(&mut rendering)
        .push_next(&mut synchronization);
    // SAFETY: the adapter offers these extensions and features, and `info` points to locals only.
    let device = unsafe { instance.create_device(adapter.handle, &info, None) }.about("the device")?;
    if adapter.info.has(Capability::Vulkan13) {
        return Ok(Logical(device));
    }
    // On Vulkan 1.2 these come from extensions, under other names. No caller needs to know.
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
        let function = unsafe { instance.get_device_proc_addr(device.handle(), name.as_ptr().cast()) };
        function.map_or(std::ptr::null(), |function| function as *const _)
    };
    // SAFETY: each promoted function has the signature of its extension's twin.
    Ok(Logical(unsafe { ash::Device::load_with(load, device.handle()) }))
}
