//! Copies that the CPU can read.

use crate::error::{Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::driver::MemoryUse;
use crate::gpu::resource::{Buffer, BufferData};
use ash::vk;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A copy of a buffer or an image, which the CPU can read once the GPU has made it.
///
/// ```
#[doc = gpu_example!()]
/// let copy = queue.submit(|recorder| {
///     recorder.render(&Pass::new("clear").color(&image, Load::ZERO), |_| Ok(()))?;
///     recorder.download_image(&image)
/// })?;
/// assert!(copy.bytes().is_err());
/// queue.wait()?;
/// assert_eq!(copy.bytes()?, [0; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Readback {
    pub(super) buffer: Buffer,
    pub(super) has_finished: Arc<AtomicBool>,
}

impl Readback {
    /// Fails until its commands have been waited for.
    pub fn bytes(&self) -> Result<&[u8]> {
        ensure_usage!(
            self.has_finished.load(Ordering::Acquire),
            "the commands of this read-back have not been waited for"
        );
        Ok(self.buffer.0.mapped())
    }
}

/// Buffers for read-backs, each with the frames since it was last used.
#[derive(Default)]
pub(super) struct ReadbackPool(Vec<(Buffer, u32)>);

impl ReadbackPool {
    /// One that nobody else holds, so that no copy lands in bytes that are being read.
    pub fn take(&mut self, device: &Device, size: u64) -> Result<Buffer> {
        for (buffer, idle_frames) in &mut self.0 {
            if buffer.size() == size && Arc::get_mut(&mut buffer.0).is_some() {
                *idle_frames = 0;
                return Ok(buffer.clone());
            }
        }
        let data = BufferData::new(
            device,
            "a read-back",
            size,
            vk::BufferUsageFlags::TRANSFER_DST,
            MemoryUse::Download,
        )?;
        let buffer = Buffer::from_data(data);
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
