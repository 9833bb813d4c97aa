//! Staged uploads, fills and read-backs.

use super::readback::Readback;
use super::recorder::Recorder;
use super::submission::Submission;
use super::upload_arena::Uploaded;
use crate::error::{Result, ensure_usage};
use crate::gpu::driver::MemoryUse;
use crate::gpu::format::format_bytes;
use crate::gpu::resource::{Buffer, BufferData, Image, ImageDesc, Use};
use ash::vk::{self, BufferUsageFlags as Usage, ImageAspectFlags as Aspect, ImageUsageFlags};
use bytemuck::NoUninit;

const READ_BACK: (&str, Usage, MemoryUse) = ("a read-back", Usage::TRANSFER_DST, MemoryUse::Download);

fn level_size(size: [u32; 2], level: u32) -> [u32; 2] {
    size.map(|side| (side >> level).max(1))
}

fn image_copy(offset: u64, aspect_mask: Aspect, mip_level: u32, size: [u32; 2]) -> vk::BufferImageCopy {
    let [width, height] = level_size(size, mip_level);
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

/// Transfers.
impl Recorder<'_> {
    /// A vertex buffer that holds `vertices`.
    pub fn upload_vertices(&mut self, name: &str, vertices: &[impl NoUninit]) -> Result<Buffer> {
        self.upload_geometry(name, &[bytemuck::cast_slice(vertices)], Usage::VERTEX_BUFFER, 0)
    }

    /// An index buffer that holds `indices`.
    pub fn upload_indices(&mut self, name: &str, indices: &[u32]) -> Result<Buffer> {
        let max_index = indices.iter().copied().max().unwrap_or(0);
        self.upload_geometry(name, &[bytemuck::cast_slice(indices)], Usage::INDEX_BUFFER, max_index)
    }

    /// One buffer of vertices and indices that holds `parts`, end to end.
    pub(crate) fn upload_mesh(&mut self, parts: &[&[u8]]) -> Result<Buffer> {
        self.upload_geometry("a mesh", parts, Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER, 0)
    }

    fn upload_geometry(
        &mut self,
        name: &str,
        parts: &[&[u8]],
        usage: Usage,
        max_index: u32,
    ) -> Result<Buffer> {
        let staged = self.copy_to_arena(parts)?;
        let mut data = BufferData::new(
            self.device(),
            name,
            staged.size,
            usage | Usage::TRANSFER_DST,
            MemoryUse::Device,
        )?;
        data.max_index = max_index;
        let buffer = Buffer::from_data(data);
        self.copy_staged("upload mesh", staged, &buffer, 0)?;
        // No barrier can be recorded in the pass that draws it, so it is made ready now.
        self.declare_geometry(&buffer);
        Ok(buffer)
    }

    /// A texture, from its tightly packed mipmap `levels`, the largest first.
    pub fn upload_texture(
        &mut self,
        name: &str,
        size: [u32; 2],
        format: vk::Format,
        levels: &[&[u8]],
    ) -> Result<Image> {
        let desc = ImageDesc::new(size, format);
        let max_levels = size[0].max(size[1]).max(1).ilog2() as usize + 1;
        ensure_usage!(
            (1..=max_levels).contains(&levels.len()),
            "{name} takes from 1 to {max_levels} levels, not {}",
            levels.len()
        );
        let can_be_copied =
            desc.aspects() == Aspect::COLOR && format_bytes(format).is_none_or(u64::is_power_of_two);
        ensure_usage!(can_be_copied, "{name} is {format:?}, which is not a format for textures");
        let usage = ImageUsageFlags::SAMPLED | ImageUsageFlags::TRANSFER_DST | ImageUsageFlags::TRANSFER_SRC;
        let image = Image::with_usage(self.device(), name, desc, levels.len() as u32, usage)?;
        let staged = self.copy_to_arena(levels)?;
        let mut regions = Vec::new();
        let mut offset = staged.range.offset;
        for (level, texels) in (0..).zip(levels) {
            let bytes = ImageDesc::new(level_size(size, level), format).bytes();
            ensure_usage!(
                texels.len() as u64 == bytes,
                "level {level} of {name} takes {bytes} bytes, not {}",
                texels.len()
            );
            regions.push(image_copy(offset, Aspect::COLOR, level, size));
            offset += bytes;
        }
        self.submission.use_image(&image, Use::COPY_TARGET, true);
        // SAFETY: each region is one whole level, whose texels were staged at its offset.
        self.submission.with_label("upload texture", |this| unsafe {
            this.raw().cmd_copy_buffer_to_image(
                this.commands,
                staged.range.buffer,
                image.0.raw,
                Use::COPY_TARGET.layout,
                &regions,
            );
        })?;
        Ok(image)
    }

    /// Copies `values` into a storage buffer, from byte `offset` on.
    pub fn write_buffer(&mut self, buffer: &Buffer, offset: u64, values: &[impl NoUninit]) -> Result<()> {
        buffer.require(self.device(), Usage::STORAGE_BUFFER)?;
        let size = size_of_val(values) as u64;
        ensure_usage!(
            offset.saturating_add(size) <= buffer.size(),
            "{size} bytes at {offset} are past the end of {buffer:?}"
        );
        if size == 0 {
            return Ok(());
        }
        let staged = self.copy_to_arena(&[bytemuck::cast_slice(values)])?;
        self.copy_staged("write buffer", staged, buffer, offset)
    }

    /// Fills the first `bytes` of a storage buffer with copies of `word`.
    pub fn fill(&mut self, buffer: &Buffer, bytes: u64, word: u32) -> Result<()> {
        buffer.require(self.device(), Usage::STORAGE_BUFFER)?;
        let is_valid = (1..=buffer.size()).contains(&bytes) && bytes.is_multiple_of(4);
        ensure_usage!(
            is_valid,
            "a fill takes whole words within its buffer, not {bytes} bytes of {buffer:?}"
        );
        self.submission.tracker.use_buffer(buffer, Use::COPY_TARGET);
        // SAFETY: the range was just checked, and the tracker holds the buffer.
        self.submission.with_label("fill", |this| unsafe {
            this.raw().cmd_fill_buffer(this.commands, buffer.0.raw.handle, 0, bytes, word)
        })
    }

    /// A copy of a storage buffer for the CPU.
    pub fn download_buffer(&mut self, source: &Buffer) -> Result<Readback> {
        self.download_start(source, source.size())
    }

    /// As [`Self::download_buffer`], for its first `size` bytes, which it must have.
    pub(crate) fn download_start(&mut self, source: &Buffer, size: u64) -> Result<Readback> {
        source.require(self.device(), Usage::STORAGE_BUFFER)?;
        let target = self.submission.readbacks.take(&self.submission.device, size, READ_BACK)?;
        self.submission.tracker.use_buffer(source, Use::COPY_SOURCE);
        let region = vk::BufferCopy { src_offset: 0, dst_offset: 0, size };
        // SAFETY: the target is as large, and the tracker holds both buffers.
        self.read_back(target, |this, target| unsafe {
            this.raw().cmd_copy_buffer(this.commands, source.0.raw.handle, target, &[region]);
        })
    }

    /// A copy of the first level of an image with one sample, in tightly packed rows from the top.
    ///
    /// A depth of 24 bits is the low bits of a word. Stencil is a byte a pixel, after all the depths.
    pub fn download_image(&mut self, source: &Image) -> Result<Readback> {
        source.require(self.device(), ImageUsageFlags::TRANSFER_SRC)?;
        let desc = source.desc();
        ensure_usage!(desc.samples == 1, "{} is multisampled, and so cannot be downloaded", source.0.name);
        let target = self.submission.readbacks.take(&self.submission.device, desc.bytes(), READ_BACK)?;
        let mut regions = vec![image_copy(0, desc.aspects() & !Aspect::STENCIL, 0, desc.size)];
        if desc.aspects().contains(Aspect::STENCIL) {
            regions.push(image_copy(desc.bytes() - desc.pixels(), Aspect::STENCIL, 0, desc.size));
        }
        self.submission.use_image(source, Use::COPY_SOURCE, false);
        // SAFETY: the target is as large, and the tracker holds both.
        self.read_back(target, |this, target| unsafe {
            this.raw().cmd_copy_image_to_buffer(
                this.commands,
                source.0.raw,
                Use::COPY_SOURCE.layout,
                target,
                &regions,
            );
        })
    }

    fn copy_to_arena(&mut self, parts: &[&[u8]]) -> Result<Uploaded> {
        self.submission.arena.push(&self.submission.device, parts)
    }

    /// `target` has room for `staged` at `offset`.
    fn copy_staged(
        &mut self,
        label: &'static str,
        staged: Uploaded,
        target: &Buffer,
        offset: u64,
    ) -> Result<()> {
        self.submission.tracker.use_buffer(target, Use::COPY_TARGET);
        let region =
            vk::BufferCopy { src_offset: staged.range.offset, dst_offset: offset, size: staged.size };
        // SAFETY: both ranges lie within their buffers, which last for this submission.
        self.submission.with_label(label, |this| unsafe {
            this.raw().cmd_copy_buffer(this.commands, staged.range.buffer, target.0.raw.handle, &[region]);
        })
    }

    fn read_back(&mut self, target: Buffer, copy: impl FnOnce(&Submission, vk::Buffer)) -> Result<Readback> {
        self.submission.tracker.use_buffer(&target, Use::COPY_TARGET);
        self.submission.with_label("read back", |this| copy(this, target.0.raw.handle))?;
        self.submission.tracker.use_buffer(&target, Use::CPU_READ);
        Ok(Readback { buffer: target, has_finished: self.submission.has_finished.clone() })
    }
}
