//! A small headless engine in plain ash, which stands in for yours.
//!
//! It keeps every Vulkan call's rules, which the validation layer checks where it is installed.
#![allow(
    unsafe_code,
    dead_code,
    unused_imports,
    reason = "an engine is raw Vulkan, and each example uses a part of this one"
)]

mod pipelines;
mod resources;
pub mod translucent;

pub use resources::{Attachments, Rectangle};

use pellucid::ash::{self, ext, vk};
use pellucid::embed::HostDevice;
use pellucid::gpu::Capability;
use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Cleanup = Box<dyn FnOnce(&ash::Device)>;

pub struct Host {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: ash::Device,
    pub is_validated: bool,
    pub has_conditional_rendering: bool,
    queue_family: u32,
    disabled: Vec<Capability>,
    pool: vk::CommandPool,
    cleanups: RefCell<Vec<Cleanup>>,
    messenger: (ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT),
    messages: Box<AtomicU32>,
}

unsafe extern "system" fn on_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    count: *mut std::ffi::c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and `count` is the host's, which outlives the messenger.
    unsafe {
        eprintln!("{:?}", (*data).message_as_c_str().unwrap_or_default());
        (*count.cast::<AtomicU32>()).fetch_add(1, Ordering::Relaxed);
    }
    vk::FALSE
}

impl Host {
    pub fn new() -> Result<Self> {
        Self::without(&[])
    }

    pub fn without(disabled: &[Capability]) -> Result<Self> {
        Self::open(disabled, true)
    }

    /// For timing.
    pub fn unvalidated() -> Result<Self> {
        Self::open(&[], false)
    }

    fn open(disabled: &[Capability], wants_validation: bool) -> Result<Self> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
        // SAFETY: each call gets live handles, and structures that outlive it.
        unsafe {
            // Drivers leave threads behind, so the loader is never unloaded.
            let entry = Box::leak(Box::new(ash::Entry::load()?));
            let layer = c"VK_LAYER_KHRONOS_validation";
            let is_validated = wants_validation
                && entry
                    .enumerate_instance_layer_properties()?
                    .iter()
                    .any(|it| it.layer_name_as_c_str() == Ok(layer));
            let (layers, extensions) = (
                [layer.as_ptr()],
                [ext::debug_utils::NAME.as_ptr(), ext::validation_features::NAME.as_ptr()],
            );
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let mut checks = vk::ValidationFeaturesEXT::default()
                .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
            let mut info = vk::InstanceCreateInfo::default()
                .application_info(&application)
                .enabled_extension_names(&extensions[..1]);
            if is_validated {
                info = info
                    .enabled_layer_names(&layers)
                    .enabled_extension_names(&extensions)
                    .push_next(&mut checks);
            }
            let instance = entry.create_instance(&info, None)?;
            let (messages, utils) =
                (Box::new(AtomicU32::new(0)), ext::debug_utils::Instance::new(entry, &instance));
            let listener = vk::DebugUtilsMessengerCreateInfoEXT::default()
                .message_severity(Severity::WARNING | Severity::ERROR)
                .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
                .pfn_user_callback(Some(on_message))
                .user_data(std::ptr::from_ref(&*messages).cast_mut().cast());
            let messenger = (utils.clone(), utils.create_debug_utils_messenger(&listener, None)?);

            let physical_device =
                *instance.enumerate_physical_devices()?.first().ok_or("there is no Vulkan device")?;
            let families = instance.get_physical_device_queue_family_properties(physical_device);
            let draws = |family: &vk::QueueFamilyProperties| {
                family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
            };
            let queue_family = families.iter().position(draws).ok_or("there is no graphics queue")? as u32;

            // The one change to an engine's start-up: enable what Pellucid asks for.
            let mut needs = HostDevice::new(&instance, vk::API_VERSION_1_3, physical_device, queue_family)
                .with_disabled(disabled)
                .with_conditional_rendering(true)
                .requirements()?;
            let features = needs.features.draw_indirect_first_instance(true);
            let extensions: Vec<_> = needs.extensions.iter().map(|name| name.as_ptr()).collect();
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(queue_family)
                .queue_priorities(&[1.0])];
            let mut info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .enabled_features(&features)
                .push_next(&mut needs.features13);
            let has_conditional_rendering = needs.conditional_rendering.is_some();
            if let Some(feature) = &mut needs.conditional_rendering {
                info = info.push_next(feature);
            }
            let device = instance.create_device(physical_device, &info, None)?;
            let pool = device.create_command_pool(
                &vk::CommandPoolCreateInfo::default().queue_family_index(queue_family),
                None,
            )?;
            let (disabled, cleanups) = (disabled.to_vec(), RefCell::default());
            Ok(Self {
                instance,
                physical_device,
                device,
                is_validated,
                has_conditional_rendering,
                queue_family,
                disabled,
                pool,
                cleanups,
                messenger,
                messages,
            })
        }
    }

    /// This engine, as Pellucid needs to know it.
    pub fn describe(&self) -> HostDevice<'_> {
        HostDevice::new(&self.instance, vk::API_VERSION_1_3, self.physical_device, self.queue_family)
            .with_disabled(self.disabled.clone())
            .with_conditional_rendering(true)
            .with_debug_utils(true)
    }

    fn at_exit(&self, cleanup: impl FnOnce(&ash::Device) + 'static) {
        self.cleanups.borrow_mut().push(Box::new(cleanup));
    }

    /// A command buffer that is recording.
    pub fn begin(&self) -> Result<vk::CommandBuffer> {
        let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
        // SAFETY: the pool is this thread's alone.
        unsafe {
            let commands = self.device.allocate_command_buffers(&info)?[0];
            self.device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            Ok(commands)
        }
    }

    /// Submits command buffers from [`Self::begin`] in this order, and waits for them all.
    pub fn run(&self, frames: &[vk::CommandBuffer]) -> Result<()> {
        // SAFETY: the queue is this thread's alone, and nothing is freed before the wait.
        unsafe {
            let queue = self.device.get_device_queue(self.queue_family, 0);
            for &commands in frames {
                self.device.end_command_buffer(commands)?;
                self.device.queue_submit(
                    queue,
                    &[vk::SubmitInfo::default().command_buffers(&[commands])],
                    vk::Fence::null(),
                )?;
            }
            self.device.queue_wait_idle(queue)?;
            self.device.free_command_buffers(self.pool, frames);
        }
        Ok(())
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: `run` has waited for everything, and objects go before what they were made from.
        unsafe {
            self.device.destroy_command_pool(self.pool, None);
            self.cleanups.take().into_iter().rev().for_each(|cleanup| cleanup(&self.device));
            self.device.destroy_device(None);
            self.messenger.0.destroy_debug_utils_messenger(self.messenger.1, None);
            self.instance.destroy_instance(None);
        }
        assert!(
            self.messages.load(Ordering::Relaxed) == 0 || std::thread::panicking(),
            "the validation layer complained"
        );
        assert!(self.is_validated || !cfg!(test), "tests need the validation layer");
    }
}
