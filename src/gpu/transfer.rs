//! Staged uploads, fills and read-backs.

use super::access::Use;
use super::{Buffer, BufferUse, Image, ImageDesc, ImageUse, Recorder};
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
    pub fn upload_geometry(&mut self, name: &str, parts: &[&[u8]]) -> Result<Arc<Buffer>> {
        let staged = self.write(parts)?;
        let buffer = Arc::new(Buffer::new(self.device(), name, staged.size, BufferUse::Geometry)?);
        self.use_buffer(&buffer, Use::COPY_TARGET);
        let region = vk::BufferCopy { src_offset: staged.offset, dst_offset: 0, size: staged.size };
        // SAFETY: both ranges are `staged.size` long, and both buffers last for this submission.
        self.labelled("upload mesh", |this| unsafe {
            this.raw().cmd_copy_buffer(this.commands, staged.buffer, buffer.raw.handle, &[region]);
        });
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
        let desc = ImageDesc { size, format, purpose: ImageUse::Texture { levels: levels.len() as u32 } };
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
                image.raw.handle,
                Use::COPY_TARGET.layout,
                &regions,
            );
        });
        Ok(image)
    }

    /// Sets every word of `buffer`.
    pub fn fill(&mut self, buffer: &Arc<Buffer>, word: u32) {
        self.fill_start(buffer, buffer.size / 4, word);
    }

    /// Sets the first `words` words of `buffer`.
    pub fn fill_start(&mut self, buffer: &Arc<Buffer>, words: u64, word: u32) {
        assert!(words > 0 && 4 * words <= buffer.size);
        self.use_buffer(buffer, Use::COPY_TARGET);
        // SAFETY: the range was just checked, and the buffer is held.
        self.labelled("fill", |this| unsafe {
            this.raw().cmd_fill_buffer(this.commands, buffer.raw.handle, 0, 4 * words, word)
        });
    }

    /// Copies all of `source` to `offset` in a download buffer.
    pub fn download_buffer(&mut self, source: &Arc<Buffer>, target: &Arc<Buffer>, offset: u64) {
        assert!(offset + source.size <= target.size);
        self.use_buffer(source, Use::COPY_SOURCE);
        self.use_buffer(target, Use::COPY_TARGET);
        let region = vk::BufferCopy { src_offset: 0, dst_offset: offset, size: source.size };
        // SAFETY: the range was just checked, and both buffers are held.
        self.labelled("read back", |this| unsafe {
            this.raw().cmd_copy_buffer(this.commands, source.raw.handle, target.raw.handle, &[region]);
        });
        self.use_buffer(target, Use::HOST_READ);
    }

    /// Copies `source` to a download buffer, tightly packed. Depth takes four bytes a pixel, and
    /// all of it comes before the stencil bytes.
    pub fn download_image(&mut self, source: &Arc<Image>, target: &Arc<Buffer>) {
        use vk::ImageAspectFlags as Aspect;
        let desc = source.desc;
        assert!(desc.texels() * desc.texel_bytes() <= target.size);
        let regions = match desc.purpose {
            ImageUse::DepthStencil => {
                vec![
                    image_copy(0, Aspect::DEPTH, 0, desc.size),
                    image_copy(4 * desc.texels(), Aspect::STENCIL, 0, desc.size),
                ]
            }
            _ => vec![image_copy(0, Aspect::COLOR, 0, desc.size)],
        };
        self.use_image(source, Use::COPY_SOURCE, false);
        self.use_buffer(target, Use::COPY_TARGET);
        // SAFETY: the size was just checked, and both are held.
        self.labelled("read back", |this| unsafe {
            this.raw().cmd_copy_image_to_buffer(
                this.commands,
                source.raw.handle,
                Use::COPY_SOURCE.layout,
                target.raw.handle,
                &regions,
            );
        });
        self.use_buffer(target, Use::HOST_READ);
    }
}
