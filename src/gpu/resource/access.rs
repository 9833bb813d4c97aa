//! Derives the barrier between one use of a resource and the next.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stages};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One way to use a resource. Buffers ignore the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub stages: Stages,
    pub reads: Access,
    pub writes: Access,
    pub layout: Layout,
}

impl Use {
    pub const COPY_SOURCE: Self =
        Self::new(Stages::ALL_TRANSFER, Access::TRANSFER_READ, Access::NONE, Layout::TRANSFER_SRC_OPTIMAL);
    pub const COPY_TARGET: Self =
        Self::new(Stages::ALL_TRANSFER, Access::NONE, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL);
    pub const CPU_READ: Self = Self::new(Stages::HOST, Access::HOST_READ, Access::NONE, Layout::UNDEFINED);
    pub const INDIRECT: Self =
        Self::new(Stages::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ, Access::NONE, Layout::UNDEFINED);
    pub const CONDITION: Self = Self::new(
        Stages::CONDITIONAL_RENDERING_EXT,
        Access::CONDITIONAL_RENDERING_READ_EXT,
        Access::NONE,
        Layout::UNDEFINED,
    );
    pub const GEOMETRY: Self = Self::new(
        Stages::VERTEX_INPUT,
        Access::from_raw(Access::VERTEX_ATTRIBUTE_READ.as_raw() | Access::INDEX_READ.as_raw()),
        Access::NONE,
        Layout::UNDEFINED,
    );
    pub const COLOR_ATTACHMENT: Self = Self::new(
        Stages::COLOR_ATTACHMENT_OUTPUT,
        Access::COLOR_ATTACHMENT_READ,
        Access::COLOR_ATTACHMENT_WRITE,
        Layout::COLOR_ATTACHMENT_OPTIMAL,
    );
    pub const DEPTH_ATTACHMENT: Self = Self::new(
        Stages::from_raw(Stages::EARLY_FRAGMENT_TESTS.as_raw() | Stages::LATE_FRAGMENT_TESTS.as_raw()),
        Access::DEPTH_STENCIL_ATTACHMENT_READ,
        Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );

    /// A resolve counts as a write to a colour attachment, for depth and stencil too.
    pub const DEPTH_RESOLVE: Self = Self::new(
        Stages::from_raw(Self::DEPTH_ATTACHMENT.stages.as_raw() | Self::COLOR_ATTACHMENT.stages.as_raw()),
        Access::from_raw(Self::DEPTH_ATTACHMENT.reads.as_raw() | Self::COLOR_ATTACHMENT.reads.as_raw()),
        Access::from_raw(Self::DEPTH_ATTACHMENT.writes.as_raw() | Self::COLOR_ATTACHMENT.writes.as_raw()),
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );

    /// Whatever a host engine, or the presentation engine, may do with an image in `layout`.
    pub const fn external(layout: Layout) -> Self {
        Self::new(Stages::ALL_COMMANDS, Access::MEMORY_READ, Access::MEMORY_WRITE, layout)
    }

    const fn new(stages: Stages, reads: Access, writes: Access, layout: Layout) -> Self {
        Self { stages, reads, writes, layout }
    }

    pub const fn shader_read(stages: Stages) -> Self {
        Self::new(stages, Access::SHADER_READ, Access::NONE, Layout::SHADER_READ_ONLY_OPTIMAL)
    }

    pub const fn shader_write(stages: Stages) -> Self {
        Self::new(stages, Access::SHADER_READ, Access::SHADER_WRITE, Layout::GENERAL)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    pub stages: Stages,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Barrier {
    pub before: Scope,
    pub after: Scope,
    pub layouts: [Layout; 2],
}

/// The last write to a resource, and the reads since.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct History {
    layout: Layout,
    write: Scope,
    reads: Scope,
}

impl History {
    /// For an image, whether any command has used it.
    pub fn has_layout(&self) -> bool {
        self.layout != Layout::UNDEFINED
    }

    /// Whether a barrier since the last write has already prepared for `read`.
    pub fn is_ready_for(&self, read: Use) -> bool {
        self.reads.stages.contains(read.stages) && self.reads.access.contains(read.reads)
    }

    /// Records `next`, and returns the barrier that must come before it, if any.
    pub fn transition(&mut self, next: Use) -> Option<Barrier> {
        let layouts = [self.layout, next.layout];
        let mut after = Scope { stages: next.stages, access: next.reads | next.writes };
        let only_reads = next.writes == Access::NONE;
        if only_reads && self.layout == next.layout {
            if self.is_ready_for(next) {
                return None;
            }
            // Covering the earlier reads again makes every pairing of these stages and accesses safe.
            after =
                Scope { stages: after.stages | self.reads.stages, access: after.access | self.reads.access };
            self.reads = after;
            return (self.write.stages != Stages::NONE).then_some(Barrier {
                before: self.write,
                after,
                layouts,
            });
        }
        // A change of layout counts as a write, which later readers chain onto through `next.stages`.
        let before = Scope { stages: self.write.stages | self.reads.stages, access: self.write.access };
        let write = Scope { stages: next.stages, access: next.writes };
        *self = Self { layout: next.layout, write, reads: if only_reads { after } else { Scope::default() } };
        (before.stages != Stages::NONE || layouts[0] != layouts[1]).then_some(Barrier {
            before,
            after,
            layouts,
        })
    }
}

/// A resource's identity, and its history.
pub(crate) struct Tracking {
    /// Unlike a handle, never used again for another resource.
    pub id: u64,
    history: Mutex<History>,
}

impl Tracking {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), history: Mutex::default() }
    }

    /// As of the last submission.
    pub fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_read_needs_no_barrier_but_a_new_stage_does() {
        let mut history = History::default();
        assert_eq!(
            history.transition(Use::COPY_TARGET).unwrap().layouts,
            [Layout::UNDEFINED, Layout::TRANSFER_DST_OPTIMAL]
        );
        let sampled = Use::shader_read(Stages::FRAGMENT_SHADER);
        assert_eq!(history.transition(sampled).unwrap().before.access, Access::TRANSFER_WRITE);
        assert_eq!(history.transition(sampled), None);
        let barrier = history.transition(Use::shader_read(Stages::COMPUTE_SHADER)).unwrap();
        assert!(barrier.after.stages.contains(Stages::COMPUTE_SHADER));
    }

    #[test]
    fn a_write_waits_for_the_last_write_and_every_read_since() {
        let as_buffer = |usage| Use { layout: Layout::UNDEFINED, ..usage };
        let mut history = History::default();
        assert_eq!(history.transition(as_buffer(Use::COPY_TARGET)), None);
        history.transition(Use::GEOMETRY);
        let before = history.transition(as_buffer(Use::COPY_TARGET)).unwrap().before;
        assert_eq!(
            before,
            Scope { stages: Stages::ALL_TRANSFER | Stages::VERTEX_INPUT, access: Access::TRANSFER_WRITE }
        );
    }
}
