//! Drawing into a host engine's command buffer, over its own colour and depth images.
//!
//! 1. Enable what [`HostDevice::requirements`] lists, and make an [`Embedded`] for the device.
//! 2. In each frame, after the opaque passes, call [`Embedded::record`], and submit as ever.
//! 3. When that frame's fence has signalled, call [`Embedded::finish`] for its report.
//!
//! Nothing here submits, waits, reads back in mid-frame, or destroys what is the host's.
//! `examples/embed.rs` is a whole host.
//!
//! ```no_run
//! # use pellucid::{Settings, ash, ash::vk, embed::*, scene::Scene};
//! # unsafe fn frame(host: HostDevice, device: &ash::Device, commands: vk::CommandBuffer, target: HostTarget, glass: Scene)
//! # -> pellucid::Result<()> { unsafe {
//! let mut embedded = Embedded::new(&host, device)?;
//! let ticket = embedded.record(commands, &target, &glass, &Settings::default(), &[])?;
//! // The host submits `commands`, and in time waits for them.
//! let report = embedded.finish(ticket)?;
//! assert!(report.exact, "{:?}", report.notes);
//! # Ok(()) } }
//! ```
#![allow(unsafe_code)]

mod draw;
mod target;

pub use crate::gpu::hosted::{HostAttribute, HostDevice, HostGeometry, HostImage, Requirements};
pub use crate::render::custom_shading::{CustomShading, ShaderVariant};
pub use draw::{HostDraw, placeholder};
pub use target::{HostCamera, HostTarget};

use crate::error::{Error, Result};
use crate::gpu::{DeviceInfo, Pipelines, Recorder};
use crate::render::{Job, Patience, Recorded, Report, Settings, Stages, prepared, require_samples};
use crate::scene::Scene;
use ash::vk;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Stands for a recorded frame. Its resources stay until it is given to [`Embedded::finish`] or
/// [`Embedded::abandon`].
#[derive(Debug, PartialEq, Eq)]
#[must_use = "a frame's resources stay until its ticket is finished or abandoned"]
pub struct Ticket(u64);

/// A renderer on a host's device. Any number of its frames may be in flight.
pub struct Embedded {
    pipelines: Arc<Pipelines>,
    stages: Stages,
    /// By ticket. One whose recording failed has no report to come.
    in_flight: BTreeMap<u64, (Recorder, Option<Recorded>)>,
    idle: Vec<Recorder>,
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
        let pipelines = Arc::new(Pipelines::new(unsafe { host.adopt(device) }?, &host.pipeline_cache)?);
        Ok(Self { pipelines, stages: Stages::new(), in_flight: BTreeMap::new(), idle: Vec::new() })
    }

    /// What the device can do.
    pub fn device(&self) -> &DeviceInfo {
        &self.pipelines.device.info
    }

    /// As [`Renderer::pipeline_cache`](crate::Renderer::pipeline_cache).
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.pipelines.saved()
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
        let settings = &settings.clone().with_size(viewport.area.size).with_samples(target.samples.as_raw());
        let scene = &match target.camera {
            // The host's camera is the one in use, so nothing needs to be framed.
            Some(_) => prepared(
                &scene.clone().with_camera(
                    crate::scene::Camera::new([0.0, 0.0, 1.0], [0.0; 3]).with_depth_range(1.0, 2.0),
                ),
                settings,
            )?,
            None => prepared(scene, settings)?,
        };
        require_samples(self.device(), settings.samples)?;
        target.check(scene, settings)?;
        // SAFETY: the caller's promise.
        let (canvas, overrides) = unsafe { (target.canvas(viewport), draw::overrides(scene, draws)?) };
        let job = Job {
            scene,
            view: &target.view(scene, settings, viewport),
            settings,
            overrides,
            patience: Patience::Once,
        };

        let mut recorder = self.idle.pop().unwrap_or_else(|| Recorder::hosted(self.pipelines.clone()));
        // SAFETY: the caller's promise, and an idle recorder's last frame has finished.
        let begun = unsafe { recorder.begin_hosted(commands, settings.profile) };
        let recorded = begun.and_then(|()| self.stages.record(&mut recorder, &job, &canvas));
        recorder.hand_back([&canvas.colors[0].0, &canvas.depth]);
        let ticket = TICKETS.fetch_add(1, Ordering::Relaxed);
        match recorded {
            Ok(mut recorded) => {
                recorded.report.triangles = draw::triangle_count(scene, draws);
                self.in_flight.insert(ticket, (recorder, Some(recorded)));
                Ok(Ticket(ticket))
            }
            Err(error) => {
                // The host may or may not submit this part, so it is kept alive and not relied on.
                self.in_flight.insert(ticket, (recorder, None));
                self.stages.forget();
                Err(error)
            }
        }
    }

    /// Frees a frame's resources for later frames, and tells how it went.
    ///
    /// # Safety
    /// The frame's commands have finished, and the host has seen that by a fence or a like wait.
    pub unsafe fn finish(&mut self, ticket: Ticket) -> Result<Report> {
        let Some((mut recorder, Some(recorded))) = self.in_flight.remove(&ticket.0) else {
            return Err(Error::Settings("the ticket is from another `Embedded`".into()));
        };
        self.in_flight.retain(|&earlier, (_, recorded)| recorded.is_some() || earlier > ticket.0);
        recorder.finished()?;
        let report = recorded.conclude(&recorder).report;
        self.idle.push(recorder);
        Ok(report)
    }

    /// Gives up a frame that will never be submitted. Later frames upload their meshes anew.
    ///
    /// # Safety
    /// Neither this frame nor any that has been recorded since is ever submitted.
    pub unsafe fn abandon(&mut self, ticket: Ticket) {
        self.in_flight.remove(&ticket.0);
        self.stages.forget();
    }
}

impl std::fmt::Debug for Embedded {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Embedded({})", self.device().name)
    }
}
