//! Staged uploads, fills and read-backs.

use super::access::Use;
use super::{Buffer, BufferUse, Device, Image, ImageDesc, ImageUse, Recorder};
use crate::error::Result;
use ash::vk;
use std::sync::Arc;

fn image_copy(
    offset: u64,
    aspect_mask: vk::ImageAspectFlags,
    mip_level: u32,
    size: [u32; 2],
) -> vk::BufferImageCopy {
    let [width, height] = size.map(|side| (side >> mip_level).max(1));
    vk::BufferImageCopy::default()
        .buffer_offset(offset)
        .image_subresource(vk::ImageSubresourceLayers {
            aspect_mask,
            mip_level,
            base_array_layer: 0,
            layer_count: 1,
        })
        .image_extent(vk::Extent3D { width, height, depth: 1 })
}

impl Recorder {
    /// A device-local buffer of vertices and indices that holds `parts`, end to end.
    pub(super) fn upload_geometry(&mut self, name: &str, parts: &[&[u8]]) -> Result<Arc<Buffer>> {
        let staged = self.write(parts)?;
        let buffer = Arc::new(Buffer::new(self.device(), name, staged.size, BufferUse::Geometry)?);
        self.use_buffer(&buffer, Use::COPY_TARGET);
        let region = vk::BufferCopy { src_offset: staged.offset, dst_offset: 0, size: staged.size };
        // SAFETY: both ranges are `staged.size` long, and both buffers last for this submission.
        self.labelled("upload mesh", |this| unsafe {
            this.raw().cmd_copy_buffer(this.commands, staged.buffer, buffer.raw.handle, &[region]);
        })?;
        Ok(buffer)
    }

    /// A device-local texture from its tightly packed mipmap `levels`.
    pub fn upload_texture(
        &mut self,
        name: &str,
        size: [u32; 2],
        format: vk::Format,
        levels: &[&[u8]],
    ) -> Result<Arc<Image>> {
        let desc = ImageDesc {
            size,
            format,
            samples: 1,
            purpose: ImageUse::Texture { levels: levels.len() as u32 },
        };
        let image = Arc::new(Image::new(self.device(), name, desc)?);
        let staged = self.write(levels)?;
        let (mut regions, mut offset) = (Vec::new(), staged.offset);
        for (level, texels) in (0..).zip(levels) {
            regions.push(image_copy(offset, vk::ImageAspectFlags::COLOR, level, size));
            offset += texels.len() as u64;
        }
        self.use_image(&image, Use::COPY_TARGET, true);
        // SAFETY: each region is one whole level, whose texels were staged at its offset.
        self.labelled("upload texture", |this| unsafe {
            this.raw().cmd_copy_buffer_to_image(
                this.commands,
                staged.buffer,
                image.raw,
                Use::COPY_TARGET.layout,
                &regions,
            );
        })?;
        Ok(image)
    }

    /// Sets the first `bytes` of `buffer` to `word`, again and again.
    pub fn fill(&mut self, buffer: &Arc<Buffer>, bytes: u64, word: u32) -> Result<()> {
        assert!(bytes > 0 && bytes <= buffer.size && bytes.is_multiple_of(4));
        self.use_buffer(buffer, Use::COPY_TARGET);
        // SAFETY: the range was just checked, and the buffer is held.
        self.labelled("fill", |this| unsafe {
            this.raw().cmd_fill_buffer(this.commands, buffer.raw.handle, 0, bytes, word)
        })
    }

    /// A copy of `source` for the CPU. It is there once this submission has finished.
    pub fn download_buffer(&mut self, source: &Arc<Buffer>) -> Result<Arc<Buffer>> {
        let target = self.downloads.take(&self.pipelines.device, source.size)?;
        self.use_buffer(source, Use::COPY_SOURCE);
        self.use_buffer(&target, Use::COPY_TARGET);
        let region = vk::BufferCopy { src_offset: 0, dst_offset: 0, size: source.size };
        // SAFETY: the target is as large, and both buffers are held.
        self.labelled("read back", |this| unsafe {
            this.raw().cmd_copy_buffer(this.commands, source.raw.handle, target.raw.handle, &[region]);
        })?;
        self.use_buffer(&target, Use::HOST_READ);
        Ok(target)
    }

    /// Likewise for an image with one sample, tightly packed. Depth takes four bytes a pixel, and
    /// all of it comes before the stencil bytes.
    pub fn download_image(&mut self, source: &Arc<Image>) -> Result<Arc<Buffer>> {
        use vk::ImageAspectFlags as Aspect;
        let desc = source.desc;
        assert_eq!(desc.samples, 1);
        let target = self.downloads.take(&self.pipelines.device, desc.bytes())?;
        let regions = match desc.purpose {
            ImageUse::DepthStencil => vec![
                image_copy(0, Aspect::DEPTH, 0, desc.size),
                image_copy(4 * desc.texels(), Aspect::STENCIL, 0, desc.size),
            ],
            _ => vec![image_copy(0, Aspect::COLOR, 0, desc.size)],
        };
        self.use_image(source, Use::COPY_SOURCE, false);
        self.use_buffer(&target, Use::COPY_TARGET);
        // SAFETY: the target is as large, and both are held.
        self.labelled("read back", |this| unsafe {
            this.raw().cmd_copy_image_to_buffer(
                this.commands,
                source.raw,
                Use::COPY_SOURCE.layout,
                target.raw.handle,
                &regions,
            );
        })?;
        self.use_buffer(&target, Use::HOST_READ);
        Ok(target)
    }
}

/// A recorder's buffers for read-backs, each with the frames since it was last used.
#[derive(Default)]
pub(super) struct Downloads(Vec<(Arc<Buffer>, u32)>);

impl Downloads {
    /// One that nobody else holds, so that no copy lands in bytes that are being read.
    fn take(&mut self, device: &Arc<Device>, size: u64) -> Result<Arc<Buffer>> {
        let is_free = |(buffer, _): &&mut (Arc<Buffer>, u32)| {
            buffer.size == size.max(4) && Arc::strong_count(buffer) == 1
        };
        if let Some((buffer, idle)) = self.0.iter_mut().find(is_free) {
            *idle = 0;
            return Ok(buffer.clone());
        }
        let buffer = Arc::new(Buffer::new(device, "a read-back", size, BufferUse::Download)?);
        self.0.push((buffer.clone(), 0));
        Ok(buffer)
    }

    pub fn begin_frame(&mut self) {
        self.0.retain_mut(|(buffer, idle)| {
            *idle += 1;
            *idle <= if buffer.size < 1 << 16 { 64 } else { 2 }
        });
    }
}
