//! Buffers.

use super::access::Tracking;
use super::memory::{Block, check_size};
use super::owned::Owned;
use super::{Device, MemoryRequest, MemoryUse};
use crate::error::{About, Result};
use ash::vk;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BufferUse {
    /// Vertices and indices, in device-local memory.
    Geometry,
    /// Read and written by shaders, in device-local memory.
    Storage,
    /// As `Storage`, and also read as texels of this format, which must be within the device's limit.
    Texels(vk::Format),
    /// Written by the CPU for one frame.
    Upload,
    /// Written by a copy, for the CPU to read.
    Download,
}

pub(crate) struct Buffer {
    /// Of all of it, as texels.
    pub(super) view: Option<Owned<vk::BufferView>>,
    pub(super) raw: Owned<vk::Buffer>,
    pub(super) tracking: Tracking,
    pub size: u64,
    pub purpose: BufferUse,
    block: Block,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, name: &str, size: u64, purpose: BufferUse) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        check_size(device, name, size)?;
        let (usage, location) = match purpose {
            BufferUse::Geometry => {
                (Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::TRANSFER_DST, MemoryUse::Device)
            }
            BufferUse::Storage => {
                (Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryUse::Device)
            }
            BufferUse::Texels(_) => {
                (Usage::STORAGE_BUFFER | Usage::UNIFORM_TEXEL_BUFFER | Usage::TRANSFER_DST, MemoryUse::Device)
            }
            BufferUse::Upload => (
                Usage::VERTEX_BUFFER
                    | Usage::INDEX_BUFFER
                    | Usage::UNIFORM_BUFFER
                    | Usage::STORAGE_BUFFER
                    | Usage::TRANSFER_SRC,
                MemoryUse::Upload,
            ),
            BufferUse::Download => (Usage::TRANSFER_DST, MemoryUse::Download),
        };
        let size = size.max(4);
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the size is above zero and within the device's limit.
        let raw = Owned::new(device, name, || unsafe { device.raw().create_buffer(&info, None) })?;
        // SAFETY: the buffer was just made.
        let requirements = unsafe { device.raw().get_buffer_memory_requirements(raw.handle) };
        let block = Block::new(device, &MemoryRequest { name, requirements, usage: location, linear: true })?;
        let (memory, offset) = block.place();
        // SAFETY: the block meets the buffer's requirements, and lives as long as the buffer.
        unsafe { device.raw().bind_buffer_memory(raw.handle, memory, offset) }.about(name)?;
        let view = if let BufferUse::Texels(format) = purpose {
            let info =
                vk::BufferViewCreateInfo::default().buffer(raw.handle).format(format).range(vk::WHOLE_SIZE);
            // SAFETY: the buffer is bound, and was made for this use.
            Some(Owned::new(device, name, || unsafe { device.raw().create_buffer_view(&info, None) })?)
        } else {
            None
        };
        Ok(Self { view, raw, tracking: Tracking::new(), size, purpose, block })
    }

    /// The contents of a download buffer, once the copy into it has finished.
    pub fn downloaded(&self) -> &[u8] {
        &self.block.bytes()[..self.size as usize]
    }

    pub(super) fn mapped_mut(&mut self) -> &mut [u8] {
        self.block.bytes_mut()
    }
}
