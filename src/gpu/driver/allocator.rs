//! Device memory, from our own allocator or from a host engine's.

use crate::error::{About, Result};
use ash::vk;
use gpu_allocator::vulkan::{AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};
use std::any::Any;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError};

/// Small, so that a small picture starts fast. A larger resource gets an allocation of its own.
const BLOCK_BYTES: u64 = 16 << 20;

named_enum! {
    /// Who reads and writes a range of memory.
    pub enum MemoryUse {
        /// The device alone.
        Device = "device",
        /// Written by the CPU: host-visible, coherent and mapped.
        Upload = "upload",
        /// Read by the CPU: host-visible, coherent and mapped.
        Download = "download",
    }
}

#[cfg(any(feature = "vk-mem", feature = "c-api"))]
impl MemoryUse {
    /// The flags that it requires, and those that it prefers.
    pub(crate) fn property_flags(self) -> [vk::MemoryPropertyFlags; 2] {
        use vk::MemoryPropertyFlags as Memory;
        let mappable = Memory::HOST_VISIBLE | Memory::HOST_COHERENT;
        match self {
            Self::Device => [Memory::empty(), Memory::DEVICE_LOCAL],
            Self::Upload => [mappable, Memory::empty()],
            Self::Download => [mappable, Memory::HOST_CACHED],
        }
    }
}

/// What a [`MemoryAllocator`] is asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MemoryRequest<'a> {
    /// What it is for.
    pub name: &'a str,
    /// Size, alignment and memory types.
    pub requirements: vk::MemoryRequirements,
    /// Who reads and writes it.
    pub usage: MemoryUse,
    /// Whether it is for a buffer rather than an image with optimal tiling.
    pub linear: bool,
}

/// A range of device memory, which is freed when it is dropped.
pub struct Allocation {
    pub(in crate::gpu) memory: vk::DeviceMemory,
    pub(in crate::gpu) offset: u64,
    pub(in crate::gpu) mapped: Option<NonNull<u8>>,
    _owner: Box<dyn Any + Send + Sync>,
}

// SAFETY: the pointer is to memory that this value alone has, and is only reached through borrows of it.
unsafe impl Send for Allocation {}
// SAFETY: as above.
unsafe impl Sync for Allocation {}

impl Allocation {
    /// The range at `offset` in `memory`, which starts at `mapped` if it is mapped. Dropping `owner` frees it.
    pub fn new(
        memory: vk::DeviceMemory,
        offset: u64,
        mapped: Option<NonNull<u8>>,
        owner: impl Any + Send + Sync,
    ) -> Self {
        Self { memory, offset, mapped, _owner: Box::new(owner) }
    }
}

/// A source of device memory. It is implemented for a `Mutex` of gpu-allocator's `Allocator`, and,
/// with the `vk-mem` feature, for that crate's `Allocator`.
///
/// # Safety
/// An allocation must meet its request, overlap no other, and stay valid and mapped until it is dropped.
pub unsafe trait MemoryAllocator: Send + Sync {
    /// Allocates, or fails as `vkAllocateMemory` would.
    fn allocate(self: Arc<Self>, request: &MemoryRequest) -> Result<Allocation, vk::Result>;
}

struct OnDrop<F: FnOnce()>(Option<F>);

impl<F: FnOnce()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        if let Some(free) = self.0.take() {
            free();
        }
    }
}

// SAFETY: gpu-allocator maps its two CPU locations permanently, and makes them coherent.
unsafe impl MemoryAllocator for Mutex<Allocator> {
    fn allocate(self: Arc<Self>, request: &MemoryRequest) -> Result<Allocation, vk::Result> {
        let MemoryRequest { name, requirements, usage, linear } = *request;
        let location = match usage {
            MemoryUse::Device => MemoryLocation::GpuOnly,
            MemoryUse::Upload => MemoryLocation::CpuToGpu,
            MemoryUse::Download => MemoryLocation::GpuToCpu,
        };
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let range =
            self.lock().unwrap_or_else(PoisonError::into_inner).allocate(&desc).map_err(result_code)?;
        // SAFETY: the handle is only bound to, never freed, by its user.
        let (memory, offset, mapped) = (unsafe { range.memory() }, range.offset(), range.mapped_ptr());
        // Freeing fails only for an allocation that the allocator does not know.
        let free = move || drop(self.lock().unwrap_or_else(PoisonError::into_inner).free(range));
        Ok(Allocation::new(memory, offset, mapped.map(NonNull::cast), OnDrop(Some(free))))
    }
}

fn result_code(error: AllocationError) -> vk::Result {
    match error {
        AllocationError::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
        AllocationError::FailedToMap(_) => vk::Result::ERROR_MEMORY_MAP_FAILED,
        AllocationError::NoCompatibleMemoryTypeFound => vk::Result::ERROR_FEATURE_NOT_PRESENT,
        _ => vk::Result::ERROR_UNKNOWN,
    }
}

// SAFETY: CPU memory is requested coherent and permanently mapped. VMA keeps an allocation whose
// kind of resource it is not told a whole page away from its neighbours.
#[cfg(feature = "vk-mem")]
unsafe impl MemoryAllocator for vk_mem::Allocator {
    fn allocate(self: Arc<Self>, request: &MemoryRequest) -> Result<Allocation, vk::Result> {
        use vk_mem::{Alloc, AllocationCreateFlags as Create};
        let flags = if request.usage == MemoryUse::Device { Create::empty() } else { Create::MAPPED };
        let [required_flags, preferred_flags] = request.usage.property_flags();
        let info =
            vk_mem::AllocationCreateInfo { flags, required_flags, preferred_flags, ..Default::default() };
        // SAFETY: the requirements come from a resource of the allocator's device.
        let mut range = unsafe { self.allocate_memory(&request.requirements, &info) }?;
        let found = self.get_allocation_info(&range);
        // SAFETY: the range is this allocator's, and this runs once, when nothing uses it any more.
        let free = move || unsafe { self.free_memory(&mut range) };
        Ok(Allocation::new(
            found.device_memory,
            found.offset,
            NonNull::new(found.mapped_data.cast()),
            OnDrop(Some(free)),
        ))
    }
}

pub(super) fn own_allocator(
    instance: &ash::Instance,
    device: &ash::Device,
    physical_device: vk::PhysicalDevice,
) -> Result<Arc<dyn MemoryAllocator>> {
    let allocator = Allocator::new(&AllocatorCreateDesc {
        instance: instance.clone(),
        device: device.clone(),
        physical_device,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
    });
    Ok(Arc::new(Mutex::new(allocator.map_err(result_code).about("the allocator")?)))
}
