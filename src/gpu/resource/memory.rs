//! The memory behind one buffer or image.

use crate::error::{About, Error, Result};
use crate::gpu::driver::{Allocation, LogicalDevice, MemoryRequest, MemoryUse};
use ash::vk;
use std::sync::Arc;

fn sized(name: &str, bytes: u64) -> String {
    format!("{name} ({} MiB)", bytes.div_ceil(1 << 20))
}

/// Refuses a resource that no single allocation could hold, before the driver is asked.
pub(super) fn check_size(device: &LogicalDevice, name: &str, bytes: u64) -> Result<()> {
    let limits = &device.info.limits;
    // Drivers with a 2 GiB limit tend to keep sizes in signed 32-bit numbers, so the limit itself is out too.
    if bytes >= limits.allocation_bytes.min(limits.memory_bytes) {
        return Err(Error::OutOfMemory(sized(name, bytes)));
    }
    Ok(())
}

/// An allocation that keeps its device alive. Fields drop in this order.
pub(super) struct MemoryBlock {
    allocation: Allocation,
    pub size: u64,
    device: Arc<LogicalDevice>,
}

impl MemoryBlock {
    pub fn new(device: &Arc<LogicalDevice>, request: &MemoryRequest) -> Result<Self> {
        let size = request.requirements.size;
        check_size(device, request.name, size)?;
        let allocated = device.probe.may_create().and_then(|()| device.memory.clone().allocate(request));
        let is_usable = |it: &Allocation| request.usage == MemoryUse::Device || it.mapped.is_some();
        let allocation =
            allocated.and_then(|it| Some(it).filter(is_usable).ok_or(vk::Result::ERROR_MEMORY_MAP_FAILED));
        let allocation = allocation.about(&sized(request.name, size))?;
        device.probe.add(size);
        log::debug!("allocated {} KiB of {} memory for {}", size.div_ceil(1024), request.usage, request.name);
        Ok(Self { allocation, size, device: device.clone() })
    }

    pub fn memory_and_offset(&self) -> (vk::DeviceMemory, u64) {
        (self.allocation.memory, self.allocation.offset)
    }

    /// Empty unless the memory is mapped. The GPU must not be writing it.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the allocator promises `size` mapped bytes.
        self.allocation
            .mapped
            .map_or(&[], |start| unsafe { std::slice::from_raw_parts(start.as_ptr(), self.size as usize) })
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above, and the borrow is unique.
        self.allocation.mapped.map_or(&mut [], |start| unsafe {
            std::slice::from_raw_parts_mut(start.as_ptr(), self.size as usize)
        })
    }
}

impl Drop for MemoryBlock {
    fn drop(&mut self) {
        self.device.probe.remove(self.size);
    }
}
