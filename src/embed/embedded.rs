//! The renderer on a host's device.

use super::device::HostDevice;
use super::draw::{self, HostDraw};
use super::target::HostTarget;
use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::frame::{RecordedFrame, Report, Stages, prepare_scene};
use crate::gpu::{Device, DeviceInfo, Recorder, Submission};
use crate::oit::{SyncMode, TransparencyMethod};
use crate::scene::{Camera, Scene};
use crate::settings::{MethodKind, Settings};
use ash::vk;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// Stands for a recorded frame. Its resources stay until it is given to [`Embedded::finish`] or
/// [`Embedded::abandon`].
#[derive(Debug, PartialEq, Eq)]
#[must_use = "a frame's resources stay until its ticket is finished or abandoned"]
pub struct Ticket(u64);

/// A renderer on a host's device. Any number of its frames may be in flight.
pub struct Embedded {
    device: Device,
    stages: Stages,
    /// By ticket. One whose recording failed has no report to come.
    in_flight: BTreeMap<u64, (Submission, Option<RecordedFrame>)>,
    idle: Vec<Submission>,
}

impl Embedded {
    /// Adopts `device`.
    ///
    /// # Safety
    /// - `device` was made from `host`'s physical device, with all of [`HostDevice::requirements`].
    /// - The instance and the device outlive this value, as does every descriptor set layout in a [`HostDraw`].
    /// - When this value is dropped, none of its frames is still pending on the GPU.
    pub unsafe fn new(host: &HostDevice, device: &ash::Device) -> Result<Self> {
        // SAFETY: the caller's promise.
        let device = unsafe { host.adopt(device) }?;
        Ok(Self { stages: Stages::new(&device), device, in_flight: BTreeMap::new(), idle: Vec::new() })
    }

    /// What the device can do.
    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// As [`Renderer::pipeline_cache`](crate::Renderer::pipeline_cache).
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.device.pipeline_cache()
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
    /// As the frame cannot be tried twice, it is given its whole budget: `a-buffer` allocates
    /// [`Settings::memory`], and peeling records [`Settings::max_layers`] (32 by default). If that was
    /// not enough, the report says so, and `a-buffer` takes more passes in the frames that follow.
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
        static TICKETS: AtomicU64 = AtomicU64::new(0);
        let viewport = target.viewport()?;
        let settings = &settings.clone().with_size(viewport.rect.size).with_samples(target.samples.as_raw());
        let scene = &match target.camera {
            // The host's camera is the one in use. Any other in the scene spares the work of framing it.
            Some(_) => prepare_scene(
                &scene.clone().with_camera(Camera::new([0.0, 0.0, 1.0], [0.0; 3]).with_depth_range(1.0, 2.0)),
                settings,
            )?,
            None => prepare_scene(scene, settings)?,
        };
        self.device().require_samples(settings.samples)?;
        target.check(scene, settings)?;
        // SAFETY: the caller's promise.
        let overrides = &unsafe { draw::overrides(scene, draws) }?;
        let inputs =
            FrameInputs { scene, view: &target.view(scene, settings, viewport), settings, overrides };
        // SAFETY: the caller's promise.
        let target = unsafe { target.render_target(&self.device, viewport) };

        // The host may submit a part of a frame after an error or a panic, so that is kept alive too.
        let ticket = TICKETS.fetch_add(1, Ordering::Relaxed);
        let submission = self.idle.pop().unwrap_or_else(|| Submission::hosted(&self.device));
        let (submission, pending) = self.in_flight.entry(ticket).or_insert((submission, None));
        // SAFETY: the caller's promise, and an idle submission's last frame has finished.
        let begun = unsafe { submission.begin_hosted(commands, settings.profile) };
        let recorded = begun.and_then(|()| {
            self.stages.record(&mut Recorder::new(submission), inputs, &target, SyncMode::SingleTry)
        });
        submission.end_hosted([target.color(), &target.depth]);
        let recorded = recorded.inspect_err(|_| self.stages.reset())?;
        self.stages.confirm();
        pending.insert(recorded).report.triangles = draw::triangle_count(scene, draws);
        Ok(Ticket(ticket))
    }

    /// Frees a frame's resources for later frames, and tells how it went.
    ///
    /// # Safety
    /// The frame's commands have finished, and the host has seen that by a fence or a like wait.
    pub unsafe fn finish(&mut self, ticket: Ticket) -> Result<Report> {
        let Some((mut submission, Some(recorded))) = self.in_flight.remove(&ticket.0) else {
            return Err(Error::Settings("the ticket is from another `Embedded`".into()));
        };
        self.in_flight.retain(|&earlier, (_, recorded)| recorded.is_some() || earlier > ticket.0);
        submission.finish()?;
        let report = recorded.finish(&submission)?.report;
        self.idle.push(submission);
        Ok(report)
    }

    /// Gives up a frame that will never be submitted. Later frames upload their meshes anew.
    ///
    /// # Safety
    /// Neither this frame nor any that has been recorded since is ever submitted.
    pub unsafe fn abandon(&mut self, ticket: Ticket) {
        self.in_flight.remove(&ticket.0);
        self.stages.reset();
    }
}

impl std::fmt::Debug for Embedded {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Embedded({})", self.device().name)
    }
}
