//! Follows each resource through a submission, and records the barriers between its uses.

use super::access::{History, Tracking, Use};
use super::{Buffer, BufferUse, Geometry, Image, ImageUse, Recorder};
use ash::vk;
use std::collections::HashMap;
use std::sync::{Arc, PoisonError};

#[derive(Clone)]
enum Resource {
    Buffer(Arc<Buffer>),
    Image(Arc<Image>),
}

impl Resource {
    /// Whether it is a mesh or a texture, which passes use without naming it.
    fn is_asset(&self) -> bool {
        match self {
            Self::Buffer(buffer) => buffer.purpose == BufferUse::Geometry,
            Self::Image(image) => matches!(image.desc.purpose, ImageUse::Texture { .. }),
        }
    }

    fn tracking(&self) -> &Tracking {
        match self {
            Self::Buffer(buffer) => &buffer.tracking,
            Self::Image(image) => &image.tracking,
        }
    }
}

/// It also keeps alive what the submission uses.
#[derive(Default)]
pub(super) struct Tracker {
    /// Histories become the resources' own only on submission, so abandoned commands leave no trace.
    touched: HashMap<u64, (Resource, History)>,
    memory_barrier: Option<vk::MemoryBarrier2<'static>>,
    image_barriers: Vec<vk::ImageMemoryBarrier2<'static>>,
}

impl Tracker {
    pub fn clear(&mut self) {
        self.touched.clear();
        self.memory_barrier = None;
        self.image_barriers.clear();
    }

    /// For the frame's next submission, whose passes go on using the same meshes and textures.
    pub fn with_assets_only(&self) -> Self {
        let assets = self.touched.iter().filter(|(_, (resource, _))| resource.is_asset());
        Self { touched: assets.map(|(&id, entry)| (id, entry.clone())).collect(), ..Self::default() }
    }
}

impl Recorder {
    /// Declares that the passes to come draw `geometry`.
    pub fn will_draw(&mut self, geometry: &Geometry) {
        if let Some(buffer) = &geometry.owner {
            self.use_buffer(buffer, Use::GEOMETRY);
        }
    }

    /// Declares that the passes to come sample `image` in their fragment shaders.
    pub fn will_sample(&mut self, image: &Arc<Image>) {
        self.use_image(image, Use::shader_read(vk::PipelineStageFlags2::FRAGMENT_SHADER), false);
    }

    fn history(&mut self, tracking: &Tracking, resource: impl FnOnce() -> Resource) -> &mut History {
        let first_use = || (resource(), *tracking.history.lock().unwrap_or_else(PoisonError::into_inner));
        &mut self.tracker.touched.entry(tracking.id).or_insert_with(first_use).1
    }

    pub(super) fn use_buffer(&mut self, buffer: &Arc<Buffer>, next: Use) {
        let history = self.history(&buffer.tracking, || Resource::Buffer(buffer.clone()));
        // One global barrier serves all buffers: no driver gains from their ranges.
        if let Some(barrier) = history.then(Use { layout: vk::ImageLayout::UNDEFINED, ..next }) {
            let merged = self.tracker.memory_barrier.get_or_insert_default();
            merged.src_stage_mask |= barrier.before.stages;
            merged.src_access_mask |= barrier.before.access;
            merged.dst_stage_mask |= barrier.after.stages;
            merged.dst_access_mask |= barrier.after.access;
        }
    }

    /// `overwrites` says that the old contents may be thrown away.
    pub(super) fn use_image(&mut self, image: &Arc<Image>, next: Use, overwrites: bool) {
        let history = self.history(&image.tracking, || Resource::Image(image.clone()));
        if let Some(barrier) = history.then(next) {
            self.tracker.image_barriers.push(
                vk::ImageMemoryBarrier2::default()
                    .src_stage_mask(barrier.before.stages)
                    .src_access_mask(barrier.before.access)
                    .dst_stage_mask(barrier.after.stages)
                    .dst_access_mask(barrier.after.access)
                    .old_layout(if overwrites { vk::ImageLayout::UNDEFINED } else { barrier.layouts[0] })
                    .new_layout(barrier.layouts[1])
                    .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .image(image.raw)
                    .subresource_range(image.desc.whole()),
            );
        }
    }

    pub(super) fn flush_barriers(&mut self) {
        let memory = self.tracker.memory_barrier.take();
        if memory.is_some() || !self.tracker.image_barriers.is_empty() {
            let info = vk::DependencyInfo::default()
                .memory_barriers(memory.as_slice())
                .image_memory_barriers(&self.tracker.image_barriers);
            // SAFETY: recording is outside a render pass, and `touched` holds the images.
            unsafe { self.raw().cmd_pipeline_barrier2(self.commands, &info) };
            self.tracker.image_barriers.clear();
        }
    }

    pub(super) fn commit_histories(&self) {
        for (resource, history) in self.tracker.touched.values() {
            *resource.tracking().history.lock().unwrap_or_else(PoisonError::into_inner) = *history;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{Device, DeviceOptions, Pipelines, ValidationLog};

    fn messages_from(record: impl FnOnce(&mut Recorder, &Arc<Buffer>)) -> Vec<String> {
        let log = ValidationLog::new();
        let device = Device::open(&DeviceOptions::new().with_validation(log.clone())).unwrap();
        let buffer = Arc::new(Buffer::new(&device, "victim", 64, BufferUse::Storage).unwrap());
        let mut recorder = Recorder::new(Arc::new(Pipelines::new(device, &[]).unwrap())).unwrap();
        recorder.begin_frame(false).unwrap();
        recorder.fill(&buffer, 64, 1).unwrap();
        record(&mut recorder, &buffer);
        recorder.submit().unwrap();
        drop((recorder, buffer));
        log.messages()
    }

    #[test]
    fn validation_catches_a_missing_barrier_and_accepts_the_derived_one() {
        assert_eq!(messages_from(|recorder, buffer| recorder.fill(buffer, 64, 2).unwrap()), [""; 0]);
        let messages = messages_from(|recorder, buffer| {
            // SAFETY: a valid command. It races with the fill before it, on purpose, for bytes that nobody reads.
            unsafe { recorder.raw().cmd_fill_buffer(recorder.commands, buffer.raw.handle, 0, 64, 2) };
        });
        assert!(messages.iter().any(|text| text.contains("SYNC-HAZARD-WRITE-AFTER-WRITE")), "{messages:?}");
    }

    #[test]
    fn validation_is_still_listening_when_the_device_goes() {
        let messages = messages_from(|recorder, _| {
            // SAFETY: a valid call. The fence is leaked on purpose.
            unsafe { recorder.raw().create_fence(&Default::default(), None) }.unwrap();
        });
        assert!(messages.iter().any(|text| text.contains("vkDestroyDevice")), "{messages:?}");
    }
}
