//! Records and submits one frame at a time, and keeps alive what that frame uses.

use super::descriptor::Descriptors;
use super::host_arena::HostArena;
use super::owned::Owned;
use super::profile::Profiler;
use super::query::Queries;
use super::tracker::Tracker;
use super::transfer::Downloads;
use super::{BindGroup, Binding, Device, HostSlice, Pipelines, Profile, Query};
use crate::error::{About, Result};
use ash::vk;
use std::ffi::CString;
use std::sync::Arc;
use std::time::Instant;

/// What a recorder needs to submit its own commands.
struct Submitter {
    pool: Owned<vk::CommandPool>,
    fence: Owned<vk::Fence>,
}

/// One frame in flight: `begin_frame`, passes, `submit` and `wait`.
/// In a host's command buffer: `begin_hosted`, passes, `hand_back` and `finished`.
///
/// All recorders of a device submit to its one queue, and each records and submits before the next
/// begins, so the order of recording is the order on the GPU.
pub(crate) struct Recorder {
    pub pipelines: Arc<Pipelines>,
    pub(super) commands: vk::CommandBuffer,
    submitter: Option<Submitter>,
    in_flight: bool,
    arena: HostArena,
    descriptors: Descriptors,
    pub(super) downloads: Downloads,
    occlusion: Queries<1>,
    /// Written, and never read.
    pub(super) pacing: Queries<1>,
    /// Of the last submission that finished.
    samples_drawn: Vec<[u64; 1]>,
    profiler: Profiler,
    /// Since when the CPU has been working on this frame.
    working_since: Instant,
    pub(super) tracker: Tracker,
}

impl Recorder {
    /// A recorder for a host's command buffers.
    pub fn hosted(pipelines: Arc<Pipelines>) -> Self {
        Self {
            pipelines,
            commands: vk::CommandBuffer::null(),
            submitter: None,
            in_flight: false,
            arena: HostArena::default(),
            descriptors: Descriptors::default(),
            downloads: Downloads::default(),
            occlusion: Queries::new(vk::QueryType::OCCLUSION, Default::default()),
            pacing: Queries::new(vk::QueryType::TIMESTAMP, Default::default()),
            samples_drawn: Vec::new(),
            profiler: Profiler::new(),
            working_since: Instant::now(),
            tracker: Tracker::default(),
        }
    }

    pub fn new(pipelines: Arc<Pipelines>) -> Result<Self> {
        let device = &pipelines.device;
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family);
        // SAFETY: the family is that of the device's queue.
        let pool = Owned::new(device, "a command pool", || unsafe {
            device.raw().create_command_pool(&info, None)
        })?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.handle).command_buffer_count(1);
        // SAFETY: the pool is new, and frees the buffer when it goes.
        let commands = unsafe { device.raw().allocate_command_buffers(&info) }.about("a command buffer")?[0];
        device.name(commands, "a frame");
        // SAFETY: no preconditions.
        let fence = Owned::new(device, "a frame's fence", || unsafe {
            device.raw().create_fence(&Default::default(), None)
        })?;
        let mut recorder = Self::hosted(pipelines);
        (recorder.commands, recorder.submitter) = (commands, Some(Submitter { pool, fence }));
        Ok(recorder)
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.pipelines.device
    }

    pub(super) fn raw(&self) -> &ash::Device {
        self.device().raw()
    }

    fn submitter(&self) -> &Submitter {
        self.submitter.as_ref().expect("only a recorder with its own commands submits")
    }

    /// Frees the last frame's host slices and bind groups, and starts recording.
    pub fn begin_frame(&mut self, profile: bool) -> Result<()> {
        self.wait()?;
        self.profiler.is_on = profile;
        self.begin()?;
        self.forget_last_frame();
        Ok(())
    }

    /// As `begin_frame`, in a host's command buffer.
    ///
    /// # Safety
    /// `commands` is recording, outside a render pass, and this recorder's last frame has finished.
    pub unsafe fn begin_hosted(&mut self, commands: vk::CommandBuffer, profile: bool) -> Result<()> {
        (self.commands, self.profiler.is_on) = (commands, profile);
        self.forget_last_frame();
        self.start()
    }

    fn forget_last_frame(&mut self) {
        self.arena.reset();
        self.descriptors.begin_frame();
        self.downloads.begin_frame();
        self.profiler.profile = Profile::default();
    }

    /// Starts recording again within a frame. Anything recorded but not submitted is dropped.
    fn begin(&mut self) -> Result<()> {
        self.wait()?;
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the wait above leaves nothing from this pool pending.
        unsafe {
            self.raw()
                .reset_command_pool(self.submitter().pool.handle, vk::CommandPoolResetFlags::empty())
                .about("resetting commands")?;
            self.raw().begin_command_buffer(self.commands, &info).about("recording commands")?;
        }
        self.start()
    }

    fn start(&mut self) -> Result<()> {
        self.working_since = Instant::now();
        self.tracker.clear();
        self.occlusion.restart();
        self.pacing.restart();
        self.profiler.begin(&self.pipelines.device, self.commands)
    }

    fn close(&mut self) {
        self.flush_barriers();
        self.profiler.end(&self.pipelines.device, self.commands);
        self.profiler.profile.cpu += self.working_since.elapsed();
    }

    /// Ends a frame that the host will submit.
    pub(super) fn end(&mut self) {
        self.close();
        self.commit_histories();
    }

    pub fn submit(&mut self) -> Result<()> {
        self.submit_between(&[], &[])
    }

    pub fn submit_unless_submitted(&mut self) -> Result<()> {
        if self.in_flight { Ok(()) } else { self.submit() }
    }

    /// Submits, waits, and starts recording again. What was declared for drawing and sampling stays declared.
    pub fn submit_and_go_on(&mut self) -> Result<()> {
        self.submit()?;
        let declared = self.tracker.with_assets_only();
        self.begin()?;
        self.tracker = declared;
        Ok(())
    }

    /// Submits, to run after the semaphores of `after` and to signal those of `then`.
    pub(super) fn submit_between(
        &mut self,
        after: &[vk::SemaphoreSubmitInfo],
        then: &[vk::SemaphoreSubmitInfo],
    ) -> Result<()> {
        self.close();
        let (fence, buffers) = (
            self.submitter().fence.handle,
            [vk::CommandBufferSubmitInfo::default().command_buffer(self.commands)],
        );
        let submit = vk::SubmitInfo2::default()
            .command_buffer_infos(&buffers)
            .wait_semaphore_infos(after)
            .signal_semaphore_infos(then);
        self.device().probe.may_run().about("submitting a frame")?;
        // SAFETY: the buffer is recording, outside any pass. The fence is not pending, as `begin`
        // waited, and the tracker keeps what the commands use until `wait` has seen it.
        unsafe {
            self.raw().end_command_buffer(self.commands).about("recording commands")?;
            self.raw().reset_fences(&[fence]).about("resetting a fence")?;
            self.raw().queue_submit2(*self.device().queue(), &[submit], fence).about("submitting a frame")?;
        }
        self.in_flight = true;
        self.commit_histories();
        Ok(())
    }

    /// Blocks until the last submission has finished, and lets go of what it used.
    pub fn wait(&mut self) -> Result<()> {
        if self.in_flight {
            // SAFETY: the fence was submitted.
            let waited =
                unsafe { self.raw().wait_for_fences(&[self.submitter().fence.handle], true, u64::MAX) };
            waited.and(self.device().probe.may_run()).about("waiting for a frame")?;
            self.in_flight = false;
            self.finished()?;
        }
        Ok(())
    }

    /// Reads the queries of a submission that has finished, and lets go of what it used.
    pub fn finished(&mut self) -> Result<()> {
        self.tracker.clear();
        self.samples_drawn = self.occlusion.collect()?;
        self.profiler.collect(&self.pipelines.device)
    }

    /// The frame's profile so far, if it was begun with one.
    pub fn profile(&self) -> Option<Profile> {
        self.profiler.is_on.then(|| self.profiler.profile.clone())
    }

    /// An occlusion query, which a pass of this submission must use.
    pub fn occlusion_query(&mut self) -> Result<Query> {
        self.occlusion.next(&self.pipelines.device, self.commands)
    }

    /// Whether a query of the submission that finished last saw any sample.
    pub fn drew(&self, query: Query) -> bool {
        self.samples_drawn[query.number] != [0]
    }

    /// Copies `parts`, end to end, to memory that the GPU can read during this frame.
    pub fn write(&mut self, parts: &[&[u8]]) -> Result<HostSlice> {
        self.arena.push(&self.pipelines.device, parts)
    }

    /// A descriptor set for `bindings`. Its images must be declared with [`Self::will_sample`].
    pub fn bind_group(&mut self, bindings: &[Binding]) -> Result<BindGroup> {
        self.descriptors.group(&self.pipelines, bindings)
    }

    /// Runs `record` under a debug label and times it, after the barriers for the uses declared so far.
    pub(super) fn labelled<T>(
        &mut self,
        name: &'static str,
        record: impl FnOnce(&mut Self) -> T,
    ) -> Result<T> {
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
        self.profiler.passed(&self.pipelines.device, self.commands, name)?;
        Ok(result)
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        // If this fails the device is lost, and a lost device has finished with everything.
        let _ = self.wait();
    }
}
