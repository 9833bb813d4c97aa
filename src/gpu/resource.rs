//! Buffers and images.

use super::Device;
use super::access::History;
use super::memory::{Block, check_size};
use super::owned::Owned;
use crate::error::{About, Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

/// What the recorder knows a resource by.
pub(super) struct Tracking {
    /// Unlike a handle, never used again for another resource.
    pub id: u64,
    /// As of the last submission.
    pub history: Mutex<History>,
}

impl Tracking {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), history: Mutex::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BufferUse {
    /// Vertices and indices, in device-local memory.
    Geometry,
    /// Read and written by shaders, in device-local memory.
    Storage,
    /// Written by the CPU for one frame.
    Upload,
    /// Written by a copy, for the CPU to read.
    Download,
}

pub(crate) struct Buffer {
    pub(super) raw: Owned<vk::Buffer>,
    pub(super) tracking: Tracking,
    pub size: u64,
    block: Block,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, name: &str, size: u64, purpose: BufferUse) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        check_size(device, name, size)?;
        let (usage, location) = match purpose {
            BufferUse::Geometry => {
                (Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::TRANSFER_DST, MemoryLocation::GpuOnly)
            }
            BufferUse::Storage => {
                (Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryLocation::GpuOnly)
            }
            BufferUse::Upload => (
                Usage::VERTEX_BUFFER
                    | Usage::INDEX_BUFFER
                    | Usage::UNIFORM_BUFFER
                    | Usage::STORAGE_BUFFER
                    | Usage::TRANSFER_SRC,
                MemoryLocation::CpuToGpu,
            ),
            BufferUse::Download => (Usage::TRANSFER_DST, MemoryLocation::GpuToCpu),
        };
        let size = size.max(4);
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the size is above zero and within the device's limit.
        let raw = Owned::new(device, name, unsafe { device.raw().create_buffer(&info, None) })?;
        // SAFETY: the buffer was just made.
        let requirements = unsafe { device.raw().get_buffer_memory_requirements(raw.handle) };
        let block = Block::new(device, name, requirements, location, true)?;
        // SAFETY: the block meets the buffer's requirements, and lives as long as the buffer.
        unsafe {
            device.raw().bind_buffer_memory(raw.handle, block.allocation.memory(), block.allocation.offset())
        }
        .about(name)?;
        Ok(Self { raw, tracking: Tracking::new(), size, block })
    }

    /// The contents of a download buffer, once the copy into it has finished.
    pub fn downloaded(&self) -> &[u8] {
        &self.block.allocation.mapped_slice().expect("a download buffer is mapped")[..self.size as usize]
    }

    pub(super) fn mapped_mut(&mut self) -> &mut [u8] {
        self.block.allocation.mapped_slice_mut().expect("an upload buffer is mapped")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageUse {
    Color,
    DepthStencil,
    Texture { levels: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageDesc {
    pub size: [u32; 2],
    pub format: vk::Format,
    pub purpose: ImageUse,
}

impl ImageDesc {
    /// Bytes for each texel, as a copy to a buffer lays them out; for depth and stencil, both together.
    pub fn texel_bytes(&self) -> u64 {
        use vk::Format;
        match self.format {
            Format::R32G32B32A32_SFLOAT => 16,
            Format::R16G16B16A16_SFLOAT | Format::R32G32_SFLOAT => 8,
            Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT => 5,
            _ => 4,
        }
    }

    pub fn texels(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let (aspect_mask, level_count) = match self.purpose {
            ImageUse::Color => (vk::ImageAspectFlags::COLOR, 1),
            ImageUse::DepthStencil => (vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL, 1),
            ImageUse::Texture { levels } => (vk::ImageAspectFlags::COLOR, levels),
        };
        vk::ImageSubresourceRange { aspect_mask, level_count, layer_count: 1, ..Default::default() }
    }
}

pub(crate) struct Image {
    pub(super) view: Owned<vk::ImageView>,
    pub(super) raw: Owned<vk::Image>,
    pub(super) tracking: Tracking,
    pub desc: ImageDesc,
    block: Block,
}

impl Image {
    pub fn new(device: &Arc<Device>, name: &str, desc: ImageDesc) -> Result<Self> {
        use vk::ImageUsageFlags as Usage;
        let limits = &device.info.limits;
        let (usage, largest) = match desc.purpose {
            ImageUse::Color => {
                (Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC, limits.framebuffer_size)
            }
            ImageUse::DepthStencil => {
                (Usage::DEPTH_STENCIL_ATTACHMENT | Usage::TRANSFER_SRC, limits.framebuffer_size)
            }
            ImageUse::Texture { .. } => (Usage::SAMPLED | Usage::TRANSFER_DST, [limits.texture_size; 2]),
        };
        let [width, height] = desc.size;
        if width > largest[0] || height > largest[1] {
            return Err(Error::Unsupported(format!(
                "{name} is {width}x{height}, but the largest that {} takes is {}x{}; use a smaller size",
                device.info.name, largest[0], largest[1]
            )));
        }
        check_size(device, name, desc.texels() * desc.texel_bytes())?;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(desc.whole().level_count)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        // SAFETY: the size is within the limits, and each format is mandatory for its use or was queried.
        let raw = Owned::new(device, name, unsafe { device.raw().create_image(&info, None) })?;
        // SAFETY: the image was just made.
        let requirements = unsafe { device.raw().get_image_memory_requirements(raw.handle) };
        let block = Block::new(device, name, requirements, MemoryLocation::GpuOnly, false)?;
        // SAFETY: the block meets the image's requirements, and lives as long as the image.
        unsafe {
            device.raw().bind_image_memory(raw.handle, block.allocation.memory(), block.allocation.offset())
        }
        .about(name)?;
        let info = vk::ImageViewCreateInfo::default()
            .image(raw.handle)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(desc.format)
            .subresource_range(desc.whole());
        // SAFETY: the view covers the bound image, in its own format.
        let view = Owned::new(device, name, unsafe { device.raw().create_image_view(&info, None) })?;
        Ok(Self { view, raw, tracking: Tracking::new(), desc, block })
    }

    pub fn allocated_bytes(&self) -> u64 {
        self.block.allocation.size()
    }
}
