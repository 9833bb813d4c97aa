//! Device memory, from gpu-allocator.

use super::Device;
use crate::error::{Error, Result};
use ash::vk;
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Small, so that a small picture starts fast. A larger resource gets an allocation of its own.
const BLOCK_BYTES: u64 = 16 << 20;

pub(super) struct Memory(Mutex<Allocator>);

impl Memory {
    pub fn new(
        instance: &ash::Instance,
        device: &ash::Device,
        physical_device: vk::PhysicalDevice,
    ) -> Result<Self> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: AllocationSizes::new(BLOCK_BYTES, BLOCK_BYTES),
        });
        allocator
            .map(|allocator| Self(Mutex::new(allocator)))
            .map_err(|error| failure(error, "the allocator", 0))
    }

    fn allocator(&self) -> MutexGuard<'_, Allocator> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn failure(error: AllocationError, name: &str, bytes: u64) -> Error {
    match error {
        AllocationError::OutOfMemory => {
            Error::OutOfMemory(format!("{name} ({} MiB)", bytes.div_ceil(1 << 20)))
        }
        other => Error::Unsupported(format!("the device has no memory that suits {name}: {other}")),
    }
}

/// Refuses a resource that no single allocation could hold, before the driver is asked.
pub(super) fn check_size(device: &Device, name: &str, bytes: u64) -> Result<()> {
    let limits = &device.info.limits;
    // Drivers with a 2 GiB limit tend to keep sizes in signed 32-bit numbers, so the limit itself is out too.
    if bytes >= limits.allocation_bytes.min(limits.memory_bytes) {
        return Err(failure(AllocationError::OutOfMemory, name, bytes));
    }
    Ok(())
}

/// A range of memory that frees itself.
pub(super) struct Block {
    device: Arc<Device>,
    pub allocation: Allocation,
}

impl Block {
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        check_size(device, name, requirements.size)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = device
            .memory
            .allocator()
            .allocate(&desc)
            .map_err(|error| failure(error, name, requirements.size))?;
        Ok(Self { device: device.clone(), allocation })
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // This fails only for an allocation that the allocator does not know.
        let _ = self.device.memory.allocator().free(std::mem::take(&mut self.allocation));
    }
}
