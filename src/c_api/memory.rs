//! Memory from a C host's allocator.

use super::vulkan::{VkDeviceMemory, VkDeviceSize, VkMemoryPropertyFlags, VkMemoryRequirements, VkResult};
use crate::gpu::{Allocation, MemoryAllocator, MemoryRequest, MemoryUse};
use std::ffi::c_void;
use std::ptr::{NonNull, null_mut};
use std::sync::Arc;

/// A range of device memory. With VMA, all four come from vmaAllocateMemory().
#[repr(C)]
pub struct PellucidAllocation {
    pub memory: VkDeviceMemory,
    pub offset: VkDeviceSize,
    /// Where the range starts, if host-visible memory was required: null is then an error. It stays mapped.
    pub mapped: *mut c_void,
    /// Whatever `free` needs, such as the VmaAllocation.
    pub handle: *mut c_void,
}

/// Where Pellucid's memory comes from. Leave both functions null, and it calls vkAllocateMemory() itself.
/// They are called on the threads that call Pellucid. A range may hold a buffer or an optimally tiled image.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct PellucidMemoryCallbacks {
    pub user_data: *mut c_void,
    pub allocate: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            requirements: *const VkMemoryRequirements,
            required_flags: VkMemoryPropertyFlags,
            preferred_flags: VkMemoryPropertyFlags,
            allocation: *mut PellucidAllocation,
        ) -> VkResult,
    >,
    pub free: Option<unsafe extern "C" fn(user_data: *mut c_void, handle: *mut c_void)>,
}

// SAFETY: the header tells the host that its callbacks run on any thread that calls us.
unsafe impl Send for PellucidMemoryCallbacks {}
// SAFETY: as above.
unsafe impl Sync for PellucidMemoryCallbacks {}

struct HostsRange {
    callbacks: PellucidMemoryCallbacks,
    handle: usize,
}

impl Drop for HostsRange {
    fn drop(&mut self) {
        if let Some(free) = self.callbacks.free {
            // SAFETY: the handle came from these callbacks, and nothing uses its memory any more.
            unsafe { free(self.callbacks.user_data, std::ptr::with_exposed_provenance_mut(self.handle)) };
        }
    }
}

// SAFETY: the host promises what the trait asks. That its ranges are mapped is checked.
unsafe impl MemoryAllocator for PellucidMemoryCallbacks {
    fn allocate(self: Arc<Self>, request: &MemoryRequest) -> Result<Allocation, VkResult> {
        let allocate = self.allocate.ok_or(VkResult::ERROR_INITIALIZATION_FAILED)?;
        let [required, preferred] = request.usage.property_flags();
        let mut range = PellucidAllocation {
            memory: VkDeviceMemory::null(),
            offset: 0,
            mapped: null_mut(),
            handle: null_mut(),
        };
        // SAFETY: both pointers are valid for the call.
        unsafe { allocate(self.user_data, &request.requirements, required, preferred, &mut range) }
            .result()?;
        let owner = HostsRange { callbacks: *self, handle: range.handle.expose_provenance() };
        if range.mapped.is_null() && request.usage != MemoryUse::Device {
            return Err(VkResult::ERROR_MEMORY_MAP_FAILED);
        }
        Ok(Allocation::new(range.memory, range.offset, NonNull::new(range.mapped.cast()), owner))
    }
}
