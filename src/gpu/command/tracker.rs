//! Follows each resource through a submission, and records the barriers between its uses.

use crate::error::{Result, ensure_usage};
use crate::gpu::resource::{Buffer, History, Image, Tracking, Use};
use ash::vk;
use std::collections::HashMap;

#[derive(Clone)]
enum Resource {
    Buffer(Buffer),
    Image(Image),
}

impl Resource {
    /// Whether it is a mesh or a texture, which passes use without naming it.
    fn is_asset(&self) -> bool {
        match self {
            Self::Buffer(buffer) => buffer.0.usage.contains(vk::BufferUsageFlags::VERTEX_BUFFER),
            Self::Image(image) => image.0.usage.contains(vk::ImageUsageFlags::TRANSFER_DST),
        }
    }

    fn name_and_tracking(&self) -> (&str, &Tracking) {
        match self {
            Self::Buffer(buffer) => (&buffer.0.name, &buffer.0.tracking),
            Self::Image(image) => (&image.0.name, &image.0.tracking),
        }
    }
}

#[derive(Clone)]
struct Tracked {
    resource: Resource,
    /// The history that this submission's first barrier was derived from.
    initial: History,
    current: History,
}

/// The history of each resource that a submission uses. Holding them also keeps them alive.
#[derive(Default)]
pub(super) struct Tracker {
    /// Histories become the resources' own only on submission, so abandoned commands leave no trace.
    resources: HashMap<u64, Tracked>,
    memory_barrier: Option<vk::MemoryBarrier2<'static>>,
    image_barriers: Vec<vk::ImageMemoryBarrier2<'static>>,
}

impl Tracker {
    pub fn clear(&mut self) {
        self.resources.clear();
        self.memory_barrier = None;
        self.image_barriers.clear();
    }

    /// For the frame's next submission, whose passes go on using the same meshes and textures.
    pub fn with_assets_only(&self) -> Self {
        let assets = self.resources.iter().filter(|(_, tracked)| tracked.resource.is_asset());
        let resumed =
            assets.map(|(&id, tracked)| (id, Tracked { initial: tracked.current, ..tracked.clone() }));
        Self { resources: resumed.collect(), ..Self::default() }
    }

    fn history(&mut self, tracking: &Tracking, resource: impl FnOnce() -> Resource) -> &mut History {
        let first_use = || {
            let initial = *tracking.history();
            Tracked { resource: resource(), initial, current: initial }
        };
        &mut self.resources.entry(tracking.id).or_insert_with(first_use).current
    }

    /// Keeps `buffer` alive, and gives its history so far.
    pub fn buffer_history(&mut self, buffer: &Buffer) -> &mut History {
        self.history(&buffer.0.tracking, || Resource::Buffer(buffer.clone()))
    }

    pub fn use_buffer(&mut self, buffer: &Buffer, next: Use) {
        // One global barrier serves all buffers: no driver gains from their ranges.
        if let Some(barrier) =
            self.buffer_history(buffer).transition(Use { layout: vk::ImageLayout::UNDEFINED, ..next })
        {
            let merged = self.memory_barrier.get_or_insert_default();
            merged.src_stage_mask |= barrier.before.stages;
            merged.src_access_mask |= barrier.before.access;
            merged.dst_stage_mask |= barrier.after.stages;
            merged.dst_access_mask |= barrier.after.access;
        }
    }

    /// Refuses a texture whose upload was recorded, but never submitted.
    pub fn require_uploaded(&mut self, image: &Image) -> Result<()> {
        let resource = Resource::Image(image.clone());
        let is_missing = resource.is_asset() && !self.history(&image.0.tracking, || resource).has_layout();
        ensure_usage!(!is_missing, "the commands that upload {} were never submitted", image.0.name);
        Ok(())
    }

    pub fn has_barrier_for(&self, image: &Image) -> bool {
        self.image_barriers.iter().any(|barrier| barrier.image == image.0.raw)
    }

    /// `overwrites` says that the old contents may be thrown away.
    pub fn use_image(&mut self, image: &Image, next: Use, overwrites: bool) {
        if let Some(barrier) =
            self.history(&image.0.tracking, || Resource::Image(image.clone())).transition(next)
        {
            self.image_barriers.push(
                vk::ImageMemoryBarrier2::default()
                    .src_stage_mask(barrier.before.stages)
                    .src_access_mask(barrier.before.access)
                    .dst_stage_mask(barrier.after.stages)
                    .dst_access_mask(barrier.after.access)
                    .old_layout(if overwrites { vk::ImageLayout::UNDEFINED } else { barrier.layouts[0] })
                    .new_layout(barrier.layouts[1])
                    .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .image(image.0.raw)
                    .subresource_range(image.desc().subresources(image.0.levels)),
            );
        }
    }

    /// Records the barriers for the uses so far. `commands` is recording, outside a render pass.
    pub fn flush(&mut self, device: &ash::Device, commands: vk::CommandBuffer) {
        let memory = self.memory_barrier.take();
        if memory.is_some() || !self.image_barriers.is_empty() {
            let info = vk::DependencyInfo::default()
                .memory_barriers(memory.as_slice())
                .image_memory_barriers(&self.image_barriers);
            // SAFETY: the caller's promise, and `resources` holds the images.
            unsafe { device.cmd_pipeline_barrier2(commands, &info) };
            self.image_barriers.clear();
        }
    }

    /// Fails if another queue has changed a resource's history, as the recorded barriers are then wrong.
    pub fn check_histories(&self) -> Result<()> {
        for tracked in self.resources.values() {
            let (name, tracking) = tracked.resource.name_and_tracking();
            ensure_usage!(
                *tracking.history() == tracked.initial,
                "another queue used {name} while these commands were being recorded"
            );
        }
        Ok(())
    }

    pub fn commit_histories(&self) {
        for tracked in self.resources.values() {
            *tracked.resource.name_and_tracking().1.history() = tracked.current;
        }
    }
}
