//! Commands whose arguments the GPU writes.

use super::query::OcclusionQuery;
use super::recorder::Recorder;
use crate::error::Result;
use crate::gpu::driver::MemoryUse;
use crate::gpu::resource::{Buffer, Use};
use ash::vk::{self, BufferUsageFlags as Usage};

impl Recorder<'_> {
    /// A storage buffer of at least this size for this frame, which can hold arguments and conditions.
    pub(crate) fn argument_buffer(&mut self, bytes: u64) -> Result<Buffer> {
        let mut usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_DST | Usage::INDIRECT_BUFFER;
        if self.device().has_conditional_rendering() {
            usage |= Usage::CONDITIONAL_RENDERING_EXT;
        }
        let submission = &mut *self.submission;
        let kind = ("indirect arguments", usage, MemoryUse::Device);
        submission.argument_buffers.take(&submission.device, bytes.next_power_of_two(), kind)
    }

    /// Sets the first word of `target` to 0, unless a sample passed `query`, whose pass has been recorded.
    pub(crate) fn copy_query_result(&mut self, query: &OcclusionQuery, target: &Buffer) -> Result<()> {
        let Some(number) = self.submission.occlusion_queries.iter().rposition(|other| other.is(query)) else {
            return self.fill(target, 4, 0);
        };
        let source = self.submission.occlusion_pools.get(number as u32);
        self.submission.tracker.use_buffer(target, Use::COPY_TARGET);
        // SAFETY: the query has begun and ended in these commands, and the tracker holds the buffer.
        self.submission.with_label("copy query", |this| unsafe {
            let (buffer, flags) = (target.0.raw.handle, vk::QueryResultFlags::WAIT);
            this.raw().cmd_copy_query_pool_results(
                this.commands,
                source.pool,
                source.index,
                1,
                buffer,
                0,
                4,
                flags,
            );
        })
    }
}
