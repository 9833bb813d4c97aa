//! Records and submits one frame at a time, and keeps alive what that frame uses.

use super::access::{History, Use};
use super::descriptor::Descriptors;
use super::host_arena::HostArena;
use super::owned::Owned;
use super::resource::Tracking;
use super::{BindGroup, Binding, Buffer, Device, HostSlice, Image, Pipelines};
use crate::error::{About, Result};
use ash::vk;
use std::any::Any;
use std::collections::HashMap;
use std::ffi::CString;
use std::sync::{Arc, PoisonError};

enum Resource {
    Buffer(Arc<Buffer>),
    Image(Arc<Image>),
}

impl Resource {
    fn tracking(&self) -> &Tracking {
        match self {
            Self::Buffer(buffer) => &buffer.tracking,
            Self::Image(image) => &image.tracking,
        }
    }
}

/// One frame in flight: `begin_frame`, then any number of `begin`, passes, `submit` and `wait`.
///
/// All recorders of a device submit to its one queue, and each records and submits before the next
/// begins, so the order of recording is the order on the GPU.
pub(crate) struct Recorder {
    pub(super) pipelines: Arc<Pipelines>,
    pub(super) commands: vk::CommandBuffer,
    pool: Owned<vk::CommandPool>,
    fence: Owned<vk::Fence>,
    in_flight: bool,
    arena: HostArena,
    descriptors: Descriptors,
    /// Histories become the resources' own only on submission, so abandoned commands leave no trace.
    touched: HashMap<u64, (Resource, History)>,
    held: Vec<Arc<dyn Any + Send + Sync>>,
    memory_barrier: Option<vk::MemoryBarrier2<'static>>,
    image_barriers: Vec<vk::ImageMemoryBarrier2<'static>>,
}

impl Recorder {
    pub fn new(pipelines: Arc<Pipelines>) -> Result<Self> {
        let device = &pipelines.device;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the family is that of the device's queue.
        let pool =
            Owned::new(device, "a command pool", unsafe { device.raw().create_command_pool(&info, None) })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.handle).command_buffer_count(1);
        // SAFETY: the pool is new, and frees the buffer when it goes.
        let commands = unsafe { device.raw().allocate_command_buffers(&info) }.about("a command buffer")?[0];
        device.name(commands, "a frame");
        // SAFETY: no preconditions.
        let fence = Owned::new(device, "a frame's fence", unsafe {
            device.raw().create_fence(&Default::default(), None)
        })?;
        Ok(Self {
            pipelines,
            commands,
            pool,
            fence,
            in_flight: false,
            arena: HostArena::default(),
            descriptors: Descriptors::default(),
            touched: HashMap::new(),
            held: Vec::new(),
            memory_barrier: None,
            image_barriers: Vec::new(),
        })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.pipelines.device
    }

    pub(super) fn raw(&self) -> &ash::Device {
        self.device().raw()
    }

    /// Frees the last frame's host slices and bind groups, and starts recording.
    pub fn begin_frame(&mut self) -> Result<()> {
        self.begin()?;
        self.arena.reset();
        self.descriptors.begin_frame();
        Ok(())
    }

    /// Starts recording again within a frame. Anything recorded but not submitted is dropped.
    pub fn begin(&mut self) -> Result<()> {
        self.wait()?;
        self.memory_barrier = None;
        self.image_barriers.clear();
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the wait above leaves nothing from this pool pending.
        unsafe {
            self.raw()
                .reset_command_pool(self.pool.handle, vk::CommandPoolResetFlags::empty())
                .about("resetting commands")?;
            self.release();
            self.raw().begin_command_buffer(self.commands, &info).about("recording commands")
        }
    }

    pub fn submit(&mut self) -> Result<()> {
        self.flush_barriers();
        // SAFETY: the buffer is recording, outside any pass. The fence is not pending, as `begin`
        // waited, and `touched` and `held` keep what the commands use until `wait` has seen it.
        unsafe {
            self.raw().end_command_buffer(self.commands).about("recording commands")?;
            self.raw().reset_fences(&[self.fence.handle]).about("resetting a fence")?;
            self.device().submit(self.commands, self.fence.handle)?;
        }
        self.in_flight = true;
        for (resource, history) in self.touched.values() {
            *resource.tracking().history.lock().unwrap_or_else(PoisonError::into_inner) = *history;
        }
        Ok(())
    }

    /// Blocks until the last submission has finished, and lets go of what it used.
    pub fn wait(&mut self) -> Result<()> {
        if self.in_flight {
            // SAFETY: the fence was submitted.
            unsafe { self.raw().wait_for_fences(&[self.fence.handle], true, u64::MAX) }
                .about("waiting for a frame")?;
            self.in_flight = false;
            self.release();
        }
        Ok(())
    }

    fn release(&mut self) {
        self.touched.clear();
        self.held.clear();
    }

    /// Keeps `object` alive until the next submission has finished.
    pub(super) fn hold(&mut self, object: Arc<dyn Any + Send + Sync>) {
        self.held.push(object);
    }

    /// Copies `parts`, end to end, to memory that the GPU can read during this frame.
    pub fn write(&mut self, parts: &[&[u8]]) -> Result<HostSlice> {
        self.arena.push(&self.pipelines.device, parts)
    }

    /// A descriptor set for `bindings`. Its images must be declared with [`Self::will_sample`].
    pub fn bind_group(&mut self, bindings: &[Binding]) -> Result<BindGroup> {
        self.descriptors.group(&self.pipelines, bindings)
    }

    /// Declares that the passes to come draw from `buffer`.
    pub fn will_draw(&mut self, buffer: &Arc<Buffer>) {
        self.use_buffer(buffer, Use::GEOMETRY);
    }

    /// Declares that the passes to come sample `image` in their fragment shaders.
    pub fn will_sample(&mut self, image: &Arc<Image>) {
        self.use_image(image, Use::shader_read(vk::PipelineStageFlags2::FRAGMENT_SHADER), false);
    }

    fn history(&mut self, tracking: &Tracking, resource: impl FnOnce() -> Resource) -> &mut History {
        let first_use = || (resource(), *tracking.history.lock().unwrap_or_else(PoisonError::into_inner));
        &mut self.touched.entry(tracking.id).or_insert_with(first_use).1
    }

    pub(super) fn use_buffer(&mut self, buffer: &Arc<Buffer>, next: Use) {
        let history = self.history(&buffer.tracking, || Resource::Buffer(buffer.clone()));
        // One global barrier serves all buffers: no driver gains from their ranges.
        if let Some(barrier) = history.then(Use { layout: vk::ImageLayout::UNDEFINED, ..next }) {
            let merged = self.memory_barrier.get_or_insert_default();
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
                    .image(image.raw.handle)
                    .subresource_range(image.desc.whole()),
            );
        }
    }

    fn flush_barriers(&mut self) {
        let memory = self.memory_barrier.take();
        if memory.is_some() || !self.image_barriers.is_empty() {
            let info = vk::DependencyInfo::default()
                .memory_barriers(memory.as_slice())
                .image_memory_barriers(&self.image_barriers);
            // SAFETY: recording is outside a render pass, and `touched` holds the images.
            unsafe { self.raw().cmd_pipeline_barrier2(self.commands, &info) };
            self.image_barriers.clear();
        }
    }

    /// Runs `record` under a debug label, after the barriers for the uses declared so far.
    pub(super) fn labelled<T>(&mut self, name: &str, record: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(utils) = &self.device().debug_utils {
            let name = CString::new(name).unwrap_or_default();
            // SAFETY: the buffer is recording, and the label ends below.
            unsafe {
                utils.cmd_begin_debug_utils_label(
                    self.commands,
                    &vk::DebugUtilsLabelEXT::default().label_name(&name),
                )
            };
        }
        self.flush_barriers();
        let result = record(self);
        if let Some(utils) = &self.device().debug_utils {
            // SAFETY: this ends the label begun above.
            unsafe { utils.cmd_end_debug_utils_label(self.commands) };
        }
        result
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        // If this fails the device is lost, and a lost device has finished with everything.
        let _ = self.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{BufferUse, DeviceOptions, ValidationLog};

    fn messages_from(record: impl FnOnce(&mut Recorder, &Arc<Buffer>)) -> Vec<String> {
        let log = ValidationLog::new();
        let device = Device::open(&DeviceOptions::new().with_validation(log.clone())).unwrap();
        let buffer = Arc::new(Buffer::new(&device, "victim", 64, BufferUse::Storage).unwrap());
        let mut recorder = Recorder::new(Arc::new(Pipelines::new(device))).unwrap();
        recorder.begin_frame().unwrap();
        recorder.fill(&buffer, 1);
        record(&mut recorder, &buffer);
        recorder.submit().unwrap();
        drop((recorder, buffer));
        log.messages()
    }

    #[test]
    fn validation_catches_a_missing_barrier_and_accepts_the_derived_one() {
        assert_eq!(messages_from(|recorder, buffer| recorder.fill(buffer, 2)), [""; 0]);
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
