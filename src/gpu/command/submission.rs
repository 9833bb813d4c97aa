//! One command buffer from recording to completion, with everything that its commands use.

use super::buffer_pool::BufferPool;
use super::descriptor::DescriptorCache;
use super::pass::PassLayout;
use super::profile::{Profile, Profiler};
use super::query::{OcclusionQuery, QueryPools};
use super::tracker::Tracker;
use super::upload_arena::UploadArena;
use crate::error::{About, Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::driver::Owned;
use crate::gpu::resource::{Image, Use};
use ash::vk;
use std::ffi::CString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// What it takes to submit commands ourselves.
struct OwnCommands {
    pool: Owned<vk::CommandPool>,
    fence: Owned<vk::Fence>,
}

/// One frame in flight, which is used again for a later one.
///
/// On our own device: `begin_frame`, passes, `submit` and `wait`.
/// In a host's command buffer: `begin_hosted`, passes, `end_hosted` and `finish`.
pub(crate) struct Submission {
    pub(super) device: Device,
    pub(super) commands: vk::CommandBuffer,
    pub(super) tracker: Tracker,
    pub(super) arena: UploadArena,
    pub(super) descriptors: DescriptorCache,
    pub(super) readbacks: BufferPool,
    pub(super) argument_buffers: BufferPool,
    /// Each with the views that it was made from.
    pub(super) framebuffers: Vec<(Vec<vk::ImageView>, Owned<vk::Framebuffer>)>,
    /// Whether its commands are recorded only so that their pipelines get built.
    pub(super) is_dry_run: bool,
    pub(super) occlusion_pools: QueryPools<1>,
    /// One for each query from `occlusion_pools`, in order.
    pub(super) occlusion_queries: Vec<OcclusionQuery>,
    pub(super) pacing_timestamps: QueryPools<1>,
    /// Shared with the read-backs of the commands that are being recorded.
    pub(super) has_finished: Arc<AtomicBool>,
    own_commands: Option<OwnCommands>,
    is_in_flight: bool,
    /// Whether `commands` is recording. It is not after a submission that failed in the middle of a frame.
    is_recording: bool,
    profiler: Profiler,
    recording_since: Instant,
}

impl Submission {
    /// For a host's command buffers.
    pub fn hosted(device: &Device) -> Self {
        Self {
            device: device.clone(),
            commands: vk::CommandBuffer::null(),
            tracker: Tracker::default(),
            arena: UploadArena::default(),
            descriptors: DescriptorCache::default(),
            readbacks: BufferPool::default(),
            argument_buffers: BufferPool::default(),
            framebuffers: Vec::new(),
            is_dry_run: false,
            occlusion_pools: QueryPools::new(vk::QueryType::OCCLUSION, Default::default()),
            occlusion_queries: Vec::new(),
            pacing_timestamps: QueryPools::new(vk::QueryType::TIMESTAMP, Default::default()),
            has_finished: Arc::default(),
            own_commands: None,
            is_in_flight: false,
            is_recording: false,
            profiler: Profiler::new(),
            recording_since: Instant::now(),
        }
    }

    /// With a command buffer of its own.
    pub fn new(device: &Device) -> Result<Self> {
        ensure_usage!(!device.logical().is_external(), "on a host's device, only the host submits commands");
        Self::with_own_commands(device)
    }

    /// Commands that are recording, and will never be submitted. A host's device can have these too.
    pub fn dry_run(device: &Device) -> Result<Self> {
        let mut submission = Self::with_own_commands(device)?;
        submission.is_dry_run = true;
        submission.begin_frame(false).map(|()| submission)
    }

    fn with_own_commands(device: &Device) -> Result<Self> {
        let mut submission = Self::hosted(device);
        let device = device.logical();
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the family is that of the device's queue.
        let pool = Owned::new(device, "a command pool", || unsafe {
            device.raw().create_command_pool(&info, None)
        })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.handle).command_buffer_count(1);
        // SAFETY: the pool is new, and frees the buffer when it goes.
        submission.commands =
            unsafe { device.raw().allocate_command_buffers(&info) }.about("a command buffer")?[0];
        device.name(submission.commands, "a frame");
        // SAFETY: no preconditions.
        let fence = Owned::new(device, "a frame's fence", || unsafe {
            device.raw().create_fence(&Default::default(), None)
        })?;
        submission.own_commands = Some(OwnCommands { pool, fence });
        Ok(submission)
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    pub(super) fn raw(&self) -> &ash::Device {
        self.device.logical().raw()
    }

    fn own_commands(&self) -> &OwnCommands {
        self.own_commands.as_ref().expect("a host submits its own command buffers")
    }

    /// Waits for the last frame, frees its uploads and bind groups, and starts recording.
    pub fn begin_frame(&mut self, profile: bool) -> Result<()> {
        self.wait()?;
        self.reset_frame(profile);
        self.begin_own_commands()
    }

    /// As `begin_frame`, in a host's command buffer.
    ///
    /// # Safety
    /// `commands` is recording, outside a render pass, and this value's last frame has finished.
    pub unsafe fn begin_hosted(&mut self, commands: vk::CommandBuffer, profile: bool) -> Result<()> {
        self.commands = commands;
        self.reset_frame(profile);
        self.begin_recording()
    }

    fn reset_frame(&mut self, profile: bool) {
        self.arena.reset();
        self.descriptors.begin_frame();
        self.readbacks.begin_frame();
        self.argument_buffers.begin_frame();
        self.framebuffers.clear();
        self.profiler.is_on = profile;
        self.profiler.profile = Profile::default();
    }

    /// Anything that was recorded but not submitted is dropped. Nothing may be in flight.
    fn begin_own_commands(&mut self) -> Result<()> {
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: no commands from this pool are pending.
        unsafe {
            self.raw()
                .reset_command_pool(self.own_commands().pool.handle, vk::CommandPoolResetFlags::empty())
                .about("resetting commands")?;
            self.raw().begin_command_buffer(self.commands, &info).about("recording commands")?;
        }
        self.begin_recording()
    }

    fn begin_recording(&mut self) -> Result<()> {
        self.is_recording = true;
        self.recording_since = Instant::now();
        self.has_finished = Arc::default();
        self.tracker.clear();
        self.occlusion_pools.restart();
        self.occlusion_queries.clear();
        self.pacing_timestamps.restart();
        self.profiler.begin(self.device.logical(), self.commands)
    }

    fn end_recording(&mut self) {
        self.flush_barriers();
        self.profiler.end(self.device.logical(), self.commands);
        self.profiler.profile.cpu += self.recording_since.elapsed();
    }

    /// Ends a frame that the host will submit. Its attachments are then ready for any use by the host.
    pub fn end_hosted(&mut self, attachments: [&Image; 2]) {
        attachments.into_iter().for_each(|image| self.release(image, image.desc().attachment_layout()));
        self.end_recording();
        self.tracker.commit_histories();
    }

    /// Leaves `image` in `layout`, ready for any use by its owner.
    pub(in crate::gpu) fn release(&mut self, image: &Image, layout: vk::ImageLayout) {
        self.use_image(image, Use::external(layout), false);
    }

    pub fn submit(&mut self) -> Result<()> {
        self.submit_with_semaphores(&[], &[])
    }

    /// Submits, waits, and goes on recording the same frame. Its uploads and bind groups stay valid.
    pub(super) fn submit_and_resume(&mut self) -> Result<()> {
        self.submit()?;
        let assets = self.tracker.with_assets_only();
        self.wait()?;
        self.begin_own_commands()?;
        self.tracker = assets;
        Ok(())
    }

    pub(in crate::gpu) fn submit_with_semaphores(
        &mut self,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
    ) -> Result<()> {
        self.require_recording()?;
        self.end_recording();
        self.is_recording = false;
        let device = self.device.logical();
        let fence = self.own_commands().fence.handle;
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(self.commands)];
        let submit = vk::SubmitInfo2::default()
            .command_buffer_infos(&buffers)
            .wait_semaphore_infos(waits)
            .signal_semaphore_infos(signals);
        device.probe.may_run().about("submitting a frame")?;
        // The lock is held until the histories are committed, so that their order is the queue's.
        let queue = device.queue();
        self.tracker.check_histories()?;
        // SAFETY: the buffer is recording, outside any pass. The fence is not pending, as recording began
        // after a wait, and the tracker keeps what the commands use until `wait` has seen the fence.
        unsafe {
            device.raw().end_command_buffer(self.commands).about("recording commands")?;
            device.raw().reset_fences(&[fence]).about("resetting a fence")?;
            device.raw().queue_submit2(*queue, &[submit], fence).about("submitting a frame")?;
        }
        self.is_in_flight = true;
        self.tracker.commit_histories();
        Ok(())
    }

    /// Blocks until what was submitted has finished.
    pub fn wait(&mut self) -> Result<()> {
        if self.is_in_flight {
            // SAFETY: the fence was submitted.
            let waited =
                unsafe { self.raw().wait_for_fences(&[self.own_commands().fence.handle], true, u64::MAX) };
            waited.and(self.device.logical().probe.may_run()).about("waiting for a frame")?;
            self.is_in_flight = false;
            self.finish()?;
        }
        Ok(())
    }

    /// Once the commands have finished: reads their queries, and lets go of what they used.
    pub fn finish(&mut self) -> Result<()> {
        self.tracker.clear();
        self.has_finished.store(true, Ordering::Release);
        for (query, [samples]) in self.occlusion_queries.drain(..).zip(self.occlusion_pools.collect()?) {
            query.set_result(samples != 0);
        }
        self.profiler.collect(self.device.logical())
    }

    /// The frame's profile so far, if it was begun with one.
    pub fn profile(&self) -> Option<Profile> {
        self.profiler.is_on.then(|| self.profiler.profile.clone())
    }

    pub(super) fn use_image(&mut self, image: &Image, next: Use, overwrites: bool) {
        // The barriers of one command have no order among themselves.
        if self.tracker.has_barrier_for(image) {
            self.flush_barriers();
        }
        self.tracker.use_image(image, next, overwrites);
    }

    fn flush_barriers(&mut self) {
        if self.is_recording {
            self.tracker.flush(self.device.logical().raw(), self.commands);
        }
    }

    pub(super) fn require_recording(&self) -> Result<()> {
        ensure_usage!(self.is_recording, "these commands were cut off by a failed submission");
        Ok(())
    }

    /// Runs `record` under a debug label and times it, after the barriers for the uses so far.
    pub(super) fn with_label<T>(
        &mut self,
        name: &'static str,
        record: impl FnOnce(&mut Self) -> T,
    ) -> Result<T> {
        self.require_recording()?;
        self.begin_label(name);
        let result = record(self);
        self.end_label();
        self.profiler.end_pass(self.device.logical(), self.commands, name)?;
        Ok(result)
    }

    /// Also records the barriers for the uses so far.
    pub(super) fn begin_label(&mut self, name: &'static str) {
        if let Some(utils) = &self.device.logical().debug_utils {
            let name = CString::new(name).unwrap_or_default();
            let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
            // SAFETY: the buffer is recording.
            unsafe { utils.cmd_begin_debug_utils_label(self.commands, &label) };
        }
        self.flush_barriers();
    }

    pub(super) fn end_label(&mut self) {
        if let Some(utils) = &self.device.logical().debug_utils {
            // SAFETY: each caller has begun one.
            unsafe { utils.cmd_end_debug_utils_label(self.commands) };
        }
    }

    /// Sets the viewport and the scissor of a pass.
    pub(super) fn set_bounds(&self, layout: &PassLayout) {
        // SAFETY: the buffer is recording, and the attachments contain both rectangles.
        unsafe {
            self.raw().cmd_set_viewport(self.commands, 0, &[layout.viewport.raw()]);
            self.raw().cmd_set_scissor(self.commands, 0, &[layout.render_area.into()]);
        }
    }
}

impl Drop for Submission {
    fn drop(&mut self) {
        // If this fails the device is lost, and a lost device has finished with everything.
        let _ = self.wait();
    }
}
