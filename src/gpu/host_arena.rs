//! Memory that the CPU fills for one frame: uniforms, instances and staged uploads.

use super::{Buffer, BufferUse, Device};
use crate::error::Result;
use ash::vk;
use std::sync::Arc;

const CHUNK_BYTES: u64 = 1 << 20;
/// The strictest offset alignment that a device may ask of any binding.
const ALIGNMENT: u64 = 256;

/// Bytes in the arena, valid until its recorder begins another frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HostSlice {
    pub(super) buffer: vk::Buffer,
    pub(super) id: u64,
    pub(super) offset: u64,
    pub(super) size: u64,
}

#[derive(Default)]
pub(super) struct HostArena {
    /// Each with the bytes used so far.
    chunks: Vec<(Buffer, u64)>,
    current: usize,
}

impl HostArena {
    /// Copies `parts` in, end to end.
    pub fn push(&mut self, device: &Arc<Device>, parts: &[&[u8]]) -> Result<HostSlice> {
        let size: u64 = parts.iter().map(|part| part.len() as u64).sum();
        let fits = |(buffer, used): &(Buffer, u64)| used + size <= buffer.size;
        match self.chunks[self.current..].iter().position(fits) {
            Some(skipped) => self.current += skipped,
            None => {
                let bytes = size.next_multiple_of(CHUNK_BYTES).max(CHUNK_BYTES);
                self.chunks.push((Buffer::new(device, "the frame's uploads", bytes, BufferUse::Upload)?, 0));
                self.current = self.chunks.len() - 1;
            }
        }
        let (buffer, used) = &mut self.chunks[self.current];
        let slice = HostSlice { buffer: buffer.raw.handle, id: buffer.tracking.id, offset: *used, size };
        let mut at = *used as usize;
        for part in parts {
            buffer.mapped_mut()[at..][..part.len()].copy_from_slice(part);
            at += part.len();
        }
        *used = (*used + size.max(1)).next_multiple_of(ALIGNMENT);
        Ok(slice)
    }

    /// Keeps the chunks that the last frame needed, so that a steady frame allocates nothing and a
    /// big upload's staging memory does not stay.
    pub fn reset(&mut self) {
        self.chunks.retain(|(buffer, used)| *used > 0 && buffer.size <= (4 * used).max(CHUNK_BYTES));
        self.chunks.iter_mut().for_each(|(_, used)| *used = 0);
        self.current = 0;
    }
}
