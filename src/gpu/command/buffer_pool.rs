//! Buffers that a submission hands out again in its later frames.

use crate::error::Result;
use crate::gpu::device::Device;
use crate::gpu::driver::MemoryUse;
use crate::gpu::resource::{Buffer, BufferData};
use ash::vk;
use std::sync::Arc;

/// Buffers of one kind, each with the frames since it was last used.
#[derive(Default)]
pub(super) struct BufferPool(Vec<(Buffer, u32)>);

impl BufferPool {
    /// One that nobody else holds, so that no command writes to bytes that are being read.
    pub fn take(
        &mut self,
        device: &Device,
        size: u64,
        (name, usage, memory): (&str, vk::BufferUsageFlags, MemoryUse),
    ) -> Result<Buffer> {
        for (buffer, idle_frames) in &mut self.0 {
            if buffer.size() == size && Arc::get_mut(&mut buffer.0).is_some() {
                *idle_frames = 0;
                return Ok(buffer.clone());
            }
        }
        let buffer = Buffer::from_data(BufferData::new(device, name, size, usage, memory)?);
        self.0.push((buffer.clone(), 0));
        Ok(buffer)
    }

    /// Small buffers cost little, so they wait longer for their next use.
    pub fn begin_frame(&mut self) {
        self.0.retain_mut(|(buffer, idle_frames)| {
            *idle_frames += 1;
            *idle_frames <= if buffer.size() < 1 << 16 { 64 } else { 2 }
        });
    }
}
