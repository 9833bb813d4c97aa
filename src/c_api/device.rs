//! A C host's device.

use super::errors::{PELLUCID_VERSION, PellucidResult, given, given_handle, guarded};
use super::memory::PellucidMemoryCallbacks;
use super::vulkan::{
    PFN_vkGetInstanceProcAddr, VkBool32, VkDevice, VkInstance, VkPhysicalDevice, VkPhysicalDeviceFeatures,
};
use crate::embed::{Embedded, HostDevice};
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::Capability;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::Arc;

pub const PELLUCID_MAX_EXTENSIONS: usize = 16;

/// Pellucid on a host's device. Any thread may make passes from it.
pub struct PellucidDevice(pub(super) Embedded);

/// A host's physical device, and how the host uses it. Zero is the default of all but the first six.
#[repr(C)]
pub struct PellucidHostInfo {
    /// PELLUCID_VERSION.
    pub version: u32,
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    pub instance: VkInstance,
    /// The instance's apiVersion: 1.2 or later.
    pub api_version: u32,
    pub physical_device: VkPhysicalDevice,
    /// The family of the queue that frames are submitted to. It must draw and compute.
    pub queue_family: u32,
    /// Set this if you cannot enable conditional rendering, or if your translucent draws use it themselves or
    /// are in secondary command buffers.
    pub without_conditional_rendering: VkBool32,
    /// Whether the instance has VK_EXT_debug_utils, so that passes and objects get names.
    pub debug_utils: VkBool32,
    pub memory: PellucidMemoryCallbacks,
}

/// What to enable when you create your device.
#[repr(C)]
pub struct PellucidRequirements {
    pub extension_count: u32,
    /// They last as long as the library is loaded.
    pub extensions: [*const c_char; PELLUCID_MAX_EXTENSIONS],
    pub features: VkPhysicalDeviceFeatures,
    /// These four are features too. Enable those that are true.
    pub dynamic_rendering: VkBool32,
    pub synchronization2: VkBool32,
    pub maintenance4: VkBool32,
    pub conditional_rendering: VkBool32,
    /// Whether the device can then run PELLUCID_METHOD_A_BUFFER.
    pub supports_a_buffer: VkBool32,
    /// Whether a pass can then have post_depth_coverage.
    pub supports_post_depth_coverage: VkBool32,
}

/// # Safety
/// `info` is null or valid, and its handles are alive.
unsafe fn with_host<T>(
    info: *const PellucidHostInfo,
    use_host: impl FnOnce(HostDevice) -> Result<T>,
) -> Result<T> {
    // SAFETY: every release's structure starts with its version, and the rest is read only if that is ours.
    let (version, info) = unsafe { (*given(info.cast::<u32>().as_ref(), "host")?, || &*info) };
    if version != PELLUCID_VERSION {
        return Err(Error::Version(format!(
            "host.version is {version}, but the library's is {PELLUCID_VERSION}; set it to PELLUCID_VERSION of the library's own header"
        )));
    }
    let info = info();
    let callbacks = info.memory;
    ensure_usage!(
        callbacks.allocate.is_some() == callbacks.free.is_some(),
        "host.memory needs both functions, or neither"
    );
    let get_instance_proc_addr = given(info.get_instance_proc_addr, "host.get_instance_proc_addr")?;
    let instance = given_handle(info.instance, "host.instance")?;
    // SAFETY: the function is the host's own loader's, and the instance is alive.
    let instance = unsafe { ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, instance) };
    let physical_device = given_handle(info.physical_device, "host.physical_device")?;
    let host = HostDevice::new(&instance, info.api_version, physical_device, info.queue_family)
        .with_conditional_rendering(info.without_conditional_rendering == 0)
        .with_debug_utils(info.debug_utils != 0);
    use_host(if callbacks.allocate.is_some() { host.with_allocator(Arc::new(callbacks)) } else { host })
}

/// Tells what to enable on the device that you will give to pellucid_create_device().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_get_requirements(
    host: *const PellucidHostInfo,
    requirements: Option<&mut MaybeUninit<PellucidRequirements>>,
) -> PellucidResult {
    guarded(|| {
        let requirements = given(requirements, "requirements")?;
        // SAFETY: the host vouches for its handles.
        let needs = unsafe { with_host(host, |host| host.requirements()) }?;
        requirements.write(PellucidRequirements {
            extension_count: needs.extensions.len() as u32,
            extensions: std::array::from_fn(|at| {
                needs.extensions.get(at).map_or(std::ptr::null(), |name| name.as_ptr())
            }),
            features: needs.features,
            dynamic_rendering: needs.features13.dynamic_rendering,
            synchronization2: needs.features13.synchronization2,
            maintenance4: needs.features13.maintenance4,
            conditional_rendering: needs.conditional_rendering.is_some().into(),
            supports_a_buffer: needs.device.has(Capability::FragmentAtomics).into(),
            supports_post_depth_coverage: needs.device.has(Capability::PostDepthCoverage).into(),
        });
        Ok(())
    })
}

/// Adopts a device that has all the requirements of `host`, whose `memory` may have been set since. Pellucid never submits to it, waits for it or
/// destroys it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_create_device(
    host: *const PellucidHostInfo,
    vulkan_device: VkDevice,
    device: Option<&mut MaybeUninit<*mut PellucidDevice>>,
) -> PellucidResult {
    guarded(|| {
        let device = given(device, "device")?.write(std::ptr::null_mut());
        // SAFETY: the host vouches for its handles, and for what it has enabled.
        let embedded = unsafe {
            with_host(host, |host| {
                let handle = given_handle(vulkan_device, "vulkan_device")?;
                Embedded::new(&host, &ash::Device::load(host.instance.fp_v1_0(), handle))
            })
        }?;
        *device = Box::into_raw(Box::new(PellucidDevice(embedded)));
        Ok(())
    })
}

/// Call it before you destroy your Vulkan device. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pellucid_destroy_device(device: Option<Box<PellucidDevice>>) {
    guarded(|| {
        drop(device);
        Ok(())
    });
}
