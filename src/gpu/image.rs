//! Images.

use super::access::{History, Tracking, Use};
use super::memory::{Block, check_size};
use super::owned::Owned;
use super::{Device, MemoryRequest, MemoryUse};
use crate::error::{About, Error, Result};
use crate::state::DepthFormat;
use ash::vk;
use std::sync::Arc;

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
    pub samples: u32,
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
            Format::R16_SFLOAT => 2,
            _ => 4,
        }
    }

    pub fn texels(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    pub fn bytes(&self) -> u64 {
        self.texels() * self.texel_bytes() * u64::from(self.samples)
    }

    /// A host's depth image may have none.
    pub fn has_stencil(&self) -> bool {
        use vk::Format;
        DepthFormat::ALL.iter().any(|&format| format.has_stencil() && Format::from(format) == self.format)
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let (aspect_mask, level_count) = match self.purpose {
            ImageUse::Color => (vk::ImageAspectFlags::COLOR, 1),
            ImageUse::DepthStencil if !self.has_stencil() => (vk::ImageAspectFlags::DEPTH, 1),
            ImageUse::DepthStencil => (vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL, 1),
            ImageUse::Texture { levels } => (vk::ImageAspectFlags::COLOR, levels),
        };
        vk::ImageSubresourceRange { aspect_mask, level_count, layer_count: 1, ..Default::default() }
    }
}

pub(crate) struct Image {
    pub(super) view: vk::ImageView,
    pub(super) raw: vk::Image,
    pub(super) tracking: Tracking,
    pub desc: ImageDesc,
    /// `None` for an image that somebody else owns.
    _owned: Option<(Owned<vk::ImageView>, Owned<vk::Image>, Block)>,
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
        check_size(device, name, desc.bytes())?;
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(desc.whole().level_count)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(desc.samples))
            .usage(usage);
        // SAFETY: the size is within the limits, and each format is mandatory for its use or was queried.
        let raw = Owned::new(device, name, || unsafe { device.raw().create_image(&info, None) })?;
        // SAFETY: the image was just made.
        let requirements = unsafe { device.raw().get_image_memory_requirements(raw.handle) };
        let block = Block::new(
            device,
            &MemoryRequest { name, requirements, usage: MemoryUse::Device, linear: false },
        )?;
        let (memory, offset) = block.place();
        // SAFETY: the block meets the image's requirements, and lives as long as the image.
        unsafe { device.raw().bind_image_memory(raw.handle, memory, offset) }.about(name)?;
        let info = vk::ImageViewCreateInfo::default()
            .image(raw.handle)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(desc.format)
            .subresource_range(desc.whole());
        // SAFETY: the view covers the bound image, in its own format.
        let view = Owned::new(device, name, || unsafe { device.raw().create_image_view(&info, None) })?;
        Ok(Self {
            view: view.handle,
            raw: raw.handle,
            tracking: Tracking::new(),
            desc,
            _owned: Some((view, raw, block)),
        })
    }

    /// Somebody else's image, which is in `layout` after any use at all.
    ///
    /// # Safety
    /// The handles match `desc`, and last until the commands that use this value have finished.
    pub(super) unsafe fn borrowed(
        raw: vk::Image,
        view: vk::ImageView,
        desc: ImageDesc,
        layout: vk::ImageLayout,
    ) -> Self {
        let mut history = History::default();
        history.then(Use::anything(layout));
        Self {
            view,
            raw,
            tracking: Tracking { history: history.into(), ..Tracking::new() },
            desc,
            _owned: None,
        }
    }
}
