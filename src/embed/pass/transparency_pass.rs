//! The object that brackets a host's translucent draws.

use super::description::{PassDesc, PassReport, PassView, PipelineState, Round};
use super::recording::{OpenFrame, PassState, Resolved, check, color_formats};
use super::shader_check::ShaderKind;
use crate::draw::RenderTarget;
use crate::embed::embedded::Embedded;
use crate::embed::in_flight::{FramesInFlight, Ticket};
use crate::embed::target::{HostImage, HostTarget};
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::{Recorder, Submission, blend_attachment, depth_format};
use crate::state::{AttachmentState, BlendState};
use ash::vk;
use glam::Mat4;

/// Exact transparency for draws that a host records with its own pipelines. Their fragment shaders include
/// [`pellucid.glsl`](super::GLSL_INCLUDE) or [`pellucid.hlsl`](super::HLSL_INCLUDE). `examples/own_pipelines.rs`
/// is a whole host.
///
/// One pass serves any number of views and frames in flight, at any size, so long as their commands run in the
/// order of recording.
///
/// ```no_run
/// # use pellucid::{ash::vk, embed::*};
/// # unsafe fn frame(embedded: &Embedded, commands: vk::CommandBuffer, target: HostTarget, projection: [[f32; 4]; 4],
/// # spirv: &[u8], draw: impl Fn(Round)) -> pellucid::Result<()> { unsafe {
/// let mut pass = TransparencyPass::new(embedded, &PassDesc::new(target.color.format, target.depth.format))?;
/// let state = pass.pipeline_state(spirv)?;
/// // The host makes its pipelines with `state` and `pass.set_layout()`. Then, in each frame:
/// draw(pass.begin(commands, &target, &PassView::new(projection))?);
/// let ticket = pass.resolve(&draw)?;
/// // The host submits `commands`, and in time waits for them.
/// assert!(pass.finish(ticket)?.exact);
/// # Ok(()) } }
/// ```
pub struct TransparencyPass {
    open: Option<(Ticket, RenderTarget, OpenFrame)>,
    in_flight: FramesInFlight<Resolved>,
    state: PassState,
    set_layout: vk::DescriptorSetLayout,
}

impl TransparencyPass {
    /// A pass on the device of `embedded`, whose own pipelines are all built here. It may outlive `embedded`.
    ///
    /// # Safety
    /// The host's device outlives this value. When that is dropped, none of its frames is still pending on the GPU.
    pub unsafe fn new(embedded: &Embedded, desc: &PassDesc) -> Result<Self> {
        let device = &embedded.device;
        check(device, desc)?;
        let [color, depth] = [desc.color_format, desc.depth_format]
            .map(|format| HostImage::new(vk::Image::null(), vk::ImageView::null(), format));
        let target =
            HostTarget::new(color, depth, vk::Extent2D::default()).with_samples(desc.samples).shrunk();
        let stand_in = target.stand_in(device, target.viewport()?)?;
        let mut state = PassState::new(device, desc)?;

        let mut dry_run = Submission::dry_run(device)?;
        let recorder = &mut Recorder::new(&mut dry_run);
        let frame = state.begin(
            recorder,
            &stand_in,
            &PassView::new(Mat4::IDENTITY.to_cols_array_2d()).with_left_handed(true),
        )?;
        let set_layout = frame.pass.set_layout;
        state.resolve(recorder, &stand_in, frame, &mut |_| {})?;
        state.forget();
        Ok(Self { open: None, in_flight: FramesInFlight::new(), state, set_layout })
    }

    /// The layout of the descriptor set that each [`Round`] gives. It lasts as long as this value.
    pub fn set_layout(&self) -> vk::DescriptorSetLayout {
        self.set_layout
    }

    /// What to make a pipeline with, whose fragment shader is this SPIR-V.
    ///
    /// # Errors
    /// If the shader has another release's include, or lacks the macro that this pass needs.
    pub fn pipeline_state(&self, fragment_shader: &[u8]) -> Result<PipelineState> {
        let PassState { device, desc, rendering, .. } = &self.state;
        ShaderKind::of(desc).check(fragment_shader)?;
        let color_formats = color_formats(device, desc);
        let has_stencil = depth_format(desc.depth_format).is_some_and(|format| format.has_stencil());
        Ok(PipelineState {
            blend_attachments: vec![
                blend_attachment(AttachmentState::new(Some(BlendState::PLUS)));
                color_formats.len()
            ],
            color_formats,
            depth_format: desc.depth_format,
            stencil_format: if has_stencil { desc.depth_format } else { vk::Format::UNDEFINED },
            render_pass: rendering.render_pass(),
        })
    }

    /// Opens the first round, in which the host then records its translucent draws. Unless the render pass is the
    /// host's own, it has begun, and the viewport and the scissor are set. The target's `camera` is not used.
    ///
    /// After an error this call has opened nothing, and `commands` is still valid.
    ///
    /// # Safety
    /// - `commands` and `target` are as [`Embedded::record`] asks, and [`Self::resolve`] follows in the same commands.
    /// - No conditional rendering is active, and the host begins none in a round if it has enabled that for Pellucid.
    ///   Nor may a round then execute secondary command buffers, unless they inherit conditional rendering.
    pub unsafe fn begin(
        &mut self,
        commands: vk::CommandBuffer,
        target: &HostTarget,
        view: &PassView,
    ) -> Result<Round> {
        let PassState { device, desc, .. } = &self.state;
        ensure_usage!(self.open.is_none(), "`begin` was called twice, with no `resolve` between");
        let given = (target.color.format, target.depth.format, target.samples);
        let expected = (desc.color_format, desc.depth_format, desc.samples);
        ensure_usage!(given == expected, "the target is {given:?}, but the pass was made for {expected:?}");
        ensure_usage!(
            [target.color, target.depth]
                .iter()
                .all(|it| it.image != vk::Image::null() && it.view != vk::ImageView::null()),
            "the target needs a colour and a depth image, each with its view"
        );
        // SAFETY: the caller's promise.
        let (target, ticket) = unsafe {
            (target.render_target(device, target.viewport()?), self.in_flight.begin(device, commands, false)?)
        };
        let submission = &mut self.in_flight.recording(&ticket).0;
        let frame = self.state.begin(&mut Recorder::new(submission), &target, view).inspect_err(|_| {
            submission.end_hosted([target.color(), &target.depth]);
            self.state.forget();
        })?;
        let round = Round { number: 0, descriptor_set: frame.pass.set };
        self.open = Some((ticket, target, frame));
        Ok(round)
    }

    /// Ends the first round, and composites the layers over the target's colour. It calls `draw` for each later
    /// round that the frame may need, which must record the same draws as the first, and bind all their state again.
    ///
    /// After an error no round is open, and the commands are still valid.
    ///
    /// # Safety
    /// The commands that [`Self::begin`] was given are still recording. Each round's draws use pipelines that were
    /// made with [`Self::pipeline_state`], and leave no query or render pass of the host's open.
    pub unsafe fn resolve(&mut self, mut draw: impl FnMut(Round)) -> Result<Ticket> {
        let unopened = || Error::InvalidUsage("`resolve` was called with no `begin` before it".into());
        let (ticket, target, frame) = self.open.take().ok_or_else(unopened)?;
        let (submission, result) = self.in_flight.recording(&ticket);
        let resolved = self.state.resolve(&mut Recorder::new(submission), &target, frame, &mut draw);
        submission.end_hosted([target.color(), &target.depth]);
        *result = Some(resolved.inspect_err(|_| self.state.forget())?);
        Ok(ticket)
    }

    /// Frees a frame's resources for later frames, and tells how it went.
    ///
    /// # Safety
    /// The frame's commands have finished, and the host has seen that by a fence or a like wait.
    pub unsafe fn finish(&mut self, ticket: Ticket) -> Result<PassReport> {
        self.in_flight.finish(ticket, |Resolved { status, bytes, follows_demand }, _| {
            let Some((status, later_rounds)) = status else {
                return Ok(PassReport { exact: false, notes: Vec::new(), rounds: 1, fragments: 0, bytes });
            };
            let status = status.read()?;
            ensure_usage!(status.has_stamp, "`finish` was called for a frame that has not run");
            if status.has_wrong_signature {
                return Err(ShaderKind::of(&self.state.desc).mismatch());
            }
            self.state.demand.add(status.needed);
            let mut notes = Vec::from_iter(status.shortfall(later_rounds));
            if follows_demand && status.overflowed && !notes.is_empty() {
                notes.push(
                    "the rounds followed the last frames; set `is_camera_cut` when the view jumps".into(),
                );
            }
            Ok(PassReport {
                exact: notes.is_empty(),
                notes,
                rounds: 1 + status.later_rounds,
                fragments: status.fragments,
                bytes,
            })
        })
    }

    /// Gives up a frame that will never be submitted.
    ///
    /// # Safety
    /// Neither this frame nor any that has been recorded since is ever submitted.
    pub unsafe fn abandon(&mut self, ticket: Ticket) {
        self.in_flight.abandon(ticket);
        self.state.forget();
    }

    /// Gives up a frame between [`Self::begin`] and [`Self::resolve`], if there is one. Its commands are left
    /// unfinished, and can only be reset.
    pub fn cancel(&mut self) {
        // Its resources go when a later frame has finished, as those of a frame that failed do.
        if self.open.take().is_some() {
            self.state.forget();
        }
    }
}

impl std::fmt::Debug for TransparencyPass {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "TransparencyPass({:?})", self.state.desc)
    }
}
