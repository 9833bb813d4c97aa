//! The renderer on a host's device.

use super::device::HostDevice;
use super::draw::{self, HostDraw};
use super::frame::HostFrame;
use super::in_flight::{FramesInFlight, Ticket};
use super::pipeline_builder::PipelineBuilder;
use super::target::HostTarget;
use crate::error::Result;
use crate::frame::{RecordedFrame, Report, Stages};
use crate::gpu::{Device, DeviceInfo, Recorder};
use crate::oit::{SyncMode, TransparencyMethod};
use crate::scene::Scene;
use crate::settings::{MethodKind, Settings};
use ash::vk;

/// A renderer on a host's device. Any number of its frames may be in flight.
pub struct Embedded {
    pub(super) device: Device,
    stages: Stages,
    in_flight: FramesInFlight<RecordedFrame>,
}

impl Embedded {
    /// Adopts `device`.
    ///
    /// # Safety
    /// - `device` was made from `host`'s physical device, with all of [`HostDevice::requirements`].
    /// - The instance and the device outlive this value and its [`PipelineBuilder`]s, as does every descriptor
    ///   set layout in a [`HostDraw`].
    /// - When this value is dropped, none of its frames is still pending on the GPU.
    pub unsafe fn new(host: &HostDevice, device: &ash::Device) -> Result<Self> {
        // SAFETY: the caller's promise.
        let device = unsafe { host.adopt(device) }?;
        Ok(Self { stages: Stages::new(&device), device, in_flight: FramesInFlight::new() })
    }

    /// What the device can do.
    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// As [`Renderer::pipeline_cache`](crate::Renderer::pipeline_cache).
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.device.pipeline_cache()
    }

    /// Builds pipelines ahead of the frames that need them, so that none of those stalls.
    pub fn pipeline_builder(&self) -> PipelineBuilder {
        PipelineBuilder(self.device.clone())
    }

    /// As [`Renderer::add_method`](crate::Renderer::add_method).
    ///
    /// # Safety
    /// - The method lets no device, buffer, image or read-back that it gets in a frame outlive this value.
    /// - Its [`reset`](TransparencyMethod::reset) drops every buffer and image that it has kept, since
    ///   the commands that filled them may never run.
    pub unsafe fn add_method(
        &mut self,
        name: &'static str,
        kind: MethodKind,
        method: impl TransparencyMethod,
    ) -> Result<()> {
        self.stages.methods.add(name, kind, Box::new(method))
    }

    /// Records all three stages of `scene` over what `target` holds. Nothing is cleared, and the
    /// target's size, samples and format take the place of those in `settings` and `scene`.
    /// `draws` put the host's own buffers or shading into some of the scene's draws.
    ///
    /// The frame cannot be tried twice, so it records all the rounds that it may need, and the GPU skips those
    /// that have no work. `a-buffer` is exact up to [`Settings::memory_multiple`] times [`Settings::memory`], and
    /// peeling up to [`Settings::max_layers`] (32 by default). If that was not enough, the report says so.
    ///
    /// After an error, `commands` is still valid, with a part of the frame in it at most.
    ///
    /// # Safety
    /// - **Commands.** `commands` is a primary command buffer that is recording, outside any render
    ///   pass and any query. Afterwards its bound pipelines, descriptor sets, push constants, vertex
    ///   and index buffers and dynamic state are undefined: bind them again before drawing.
    /// - **Layouts.** The colour image is in `COLOR_ATTACHMENT_OPTIMAL` and the depth image in
    ///   `DEPTH_STENCIL_ATTACHMENT_OPTIMAL`. Both are left so. They need no usage but as attachments,
    ///   and the colour format can be blended.
    /// - **Synchronization.** Barriers against all earlier and all later commands are recorded for
    ///   those two images. The buffers and descriptors of `draws` are the host's to make ready.
    /// - **Frames in flight.** Frames are submitted once each, to one queue of the adopted family, in
    ///   the order of recording. All that `target` and `draws` name stays valid until then, and until
    ///   the frame has finished.
    pub unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        target: &HostTarget,
        scene: &Scene,
        settings: &Settings,
        draws: &[HostDraw],
    ) -> Result<Ticket> {
        // SAFETY: the caller's promise.
        let (frame, target, ticket) = unsafe {
            let frame = HostFrame::new(&self.device, target, scene, settings, draws)?;
            let mut borrowed = target.render_target(&self.device, frame.viewport);
            if target.sampled_depth {
                borrowed.depth = borrowed.depth.with_sampled_depth();
            }
            (frame, borrowed, self.in_flight.begin(&self.device, commands, settings.profile)?)
        };
        let (submission, result) = self.in_flight.recording(&ticket);
        let recorded = self.stages.record(
            &mut Recorder::new(submission),
            frame.inputs(),
            &target,
            SyncMode::SingleTry,
            false,
        );
        submission.end_hosted([target.color(), &target.depth]);
        let recorded = recorded.inspect_err(|_| self.stages.reset())?;
        self.stages.confirm();
        result.insert(recorded).report.triangles = draw::triangle_count(scene, draws);
        Ok(ticket)
    }

    /// Frees a frame's resources for later frames, and tells how it went.
    ///
    /// # Safety
    /// The frame's commands have finished, and the host has seen that by a fence or a like wait.
    pub unsafe fn finish(&mut self, ticket: Ticket) -> Result<Report> {
        self.in_flight.finish(ticket, |recorded, submission| Ok(recorded.finish(submission)?.report))
    }

    /// Gives up a frame that will never be submitted. Later frames upload their meshes anew.
    ///
    /// # Safety
    /// Neither this frame nor any that has been recorded since is ever submitted.
    pub unsafe fn abandon(&mut self, ticket: Ticket) {
        self.in_flight.abandon(ticket);
        self.stages.reset();
    }
}

impl std::fmt::Debug for Embedded {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Embedded({})", self.device().name)
    }
}
