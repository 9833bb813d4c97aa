//! Memory that the CPU fills for one frame: uniforms, instances and staged uploads.

use crate::error::Result;
use crate::gpu::device::Device;
use crate::gpu::driver::MemoryUse;
use crate::gpu::resource::{BufferData, BufferRange};
use ash::vk::BufferUsageFlags as Usage;

const CHUNK_BYTES: u64 = 1 << 20;
/// The strictest offset alignment that a device may ask of any binding.
const ALIGNMENT: u64 = 256;

/// Bytes in the arena. They are valid until it is reset.
#[derive(Clone, Copy)]
pub(super) struct Uploaded {
    pub range: BufferRange,
    pub size: u64,
    /// The [`Tracking::id`](crate::gpu::resource::Tracking::id) of the buffer.
    pub buffer_id: u64,
}

struct Chunk {
    buffer: BufferData,
    used: u64,
}

impl Chunk {
    fn size(&self) -> u64 {
        self.buffer.mapped().len() as u64
    }
}

#[derive(Default)]
pub(super) struct UploadArena {
    chunks: Vec<Chunk>,
    current: usize,
}

impl UploadArena {
    /// Copies `parts` in, end to end.
    pub fn push(&mut self, device: &Device, parts: &[&[u8]]) -> Result<Uploaded> {
        let size: u64 = parts.iter().map(|part| part.len() as u64).sum();
        match self.chunks[self.current..].iter().position(|chunk| chunk.used + size.max(1) <= chunk.size()) {
            Some(skipped) => self.current += skipped,
            None => {
                let bytes = size.next_multiple_of(CHUNK_BYTES).max(CHUNK_BYTES);
                let usage = Usage::VERTEX_BUFFER
                    | Usage::INDEX_BUFFER
                    | Usage::UNIFORM_BUFFER
                    | Usage::STORAGE_BUFFER
                    | Usage::TRANSFER_SRC;
                let buffer = BufferData::new(device, "the frame's uploads", bytes, usage, MemoryUse::Upload)?;
                self.chunks.push(Chunk { buffer, used: 0 });
                self.current = self.chunks.len() - 1;
            }
        }
        let Chunk { buffer, used } = &mut self.chunks[self.current];
        let range = BufferRange { buffer: buffer.raw.handle, offset: *used };
        let mut at = *used as usize;
        for part in parts {
            buffer.mapped_mut()[at..][..part.len()].copy_from_slice(part);
            at += part.len();
        }
        *used = (*used + size.max(1)).next_multiple_of(ALIGNMENT);
        Ok(Uploaded { range, size, buffer_id: buffer.tracking.id })
    }

    /// Keeps the chunks that the last frame needed, so that a steady frame allocates nothing and a
    /// big upload's staging memory does not stay.
    pub fn reset(&mut self) {
        self.chunks.retain(|chunk| chunk.used > 0 && chunk.size() <= (4 * chunk.used).max(CHUNK_BYTES));
        self.chunks.iter_mut().for_each(|chunk| chunk.used = 0);
        self.current = 0;
    }
}
