//! The translucent stage, as a transparency method sees it.

use super::lister::Lister;
use super::scratch::Scratch;
use super::{Canvas, DrawList, Job, Numbering, Piece, Program, Report};
use crate::error::{Error, Result};
use crate::gpu::{
    Buffer, BufferUse, Capability, DepthUse, DeviceKind, DeviceLimits, Encoder, FixedState, Image, ImageDesc,
    ImageUse, Load, Pass, Pipeline, Recorder, Rect, Shader, Viewport,
};
use crate::scene::{Draw, Stage};
use crate::state::{BlendPart, BlendState};
use ash::vk;
use std::sync::Arc;

/// What a method may do when it needs to know how its passes went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Patience {
    /// Wait for the GPU in mid-frame.
    Waits,
    /// Guess from the last frame. If that falls short, the frame is drawn again, with waits.
    Retries,
    /// Use its whole budget: the frame is a host's, and there is no second try.
    Once,
}

/// Runs when a frame has finished, and says how it fell short, if it did.
pub(crate) type Check = Box<dyn FnOnce(&Recorder) -> Option<String> + Send>;

pub(crate) struct Translucent<'a> {
    pub recorder: &'a mut Recorder,
    pub job: &'a Job<'a>,
    pub canvas: &'a Canvas,
    /// What the lists and passes from now on are confined to.
    pub area: Rect,
    pub report: Report,
    lister: Lister<'a>,
    scratch: &'a mut Scratch,
    checks: Vec<Check>,
    /// The parts of the picture whose samples no method has resolved.
    unresolved: Vec<Rect>,
}

impl<'a> Translucent<'a> {
    pub(super) fn new(
        recorder: &'a mut Recorder,
        lister: Lister<'a>,
        scratch: &'a mut Scratch,
        report: Report,
    ) -> Self {
        let (job, canvas) = (lister.job, lister.canvas);
        Self {
            recorder,
            job,
            canvas,
            area: canvas.viewport.area,
            report,
            lister,
            scratch,
            checks: Vec::new(),
            unresolved: vec![canvas.viewport.area],
        }
    }

    pub(super) fn finish(self) -> (&'a mut Recorder, Lister<'a>, Vec<Check>, Vec<Rect>) {
        (self.recorder, self.lister, self.checks, self.unresolved)
    }

    pub fn samples(&self) -> u32 {
        self.canvas.depth.desc.samples
    }

    /// Whether any draw lets through a colour rather than a share.
    pub fn has_colored_transmission(&self) -> bool {
        self.job.scene.steps.summary().has_colored_transmission
    }

    /// The translucent draws, with their steps.
    pub fn draws(&self) -> impl Iterator<Item = (usize, &'a Draw)> + use<'a> {
        let steps = self.job.scene.steps.iter().enumerate();
        steps
            .filter(|(_, step)| step.stage() == Stage::Translucent)
            .filter_map(|(at, step)| Some(at).zip(step.as_draw()))
    }

    pub fn is_software(&self) -> bool {
        self.recorder.device().info.kind == DeviceKind::Software
    }

    pub fn limits(&self) -> DeviceLimits {
        self.recorder.device().info.limits
    }

    pub fn has(&self, capability: Capability) -> bool {
        self.recorder.device().info.has(capability)
    }

    pub fn require(&self, capability: Capability) -> Result<()> {
        let multisampled = if capability == Capability::SampleShading { " with multisampling" } else { "" };
        self.recorder
            .device()
            .info
            .require(capability, || format!("the {} method{multisampled}", self.report.method))
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.report.notes.contains(&note) {
            self.report.notes.push(note);
        }
    }

    /// An image with the frame's size and samples.
    pub fn image(&mut self, name: &'static str, format: vk::Format) -> Result<Arc<Image>> {
        self.image_like(name, ImageDesc { format, purpose: ImageUse::Color, ..self.canvas.depth.desc })
    }

    pub(super) fn image_like(&mut self, name: &'static str, desc: ImageDesc) -> Result<Arc<Image>> {
        let image = self.scratch.image(self.recorder.device(), name, desc);
        self.weigh();
        image
    }

    /// The method must keep its buffers within the memory limit.
    pub fn buffer(&mut self, name: &'static str, bytes: u64, purpose: BufferUse) -> Result<Arc<Buffer>> {
        let buffer = self.scratch.buffer(self.recorder.device(), name, bytes, purpose);
        self.weigh();
        buffer
    }

    fn weigh(&mut self) {
        let [images, buffers] = self.scratch.bytes_in_use();
        if images + buffers > self.report.peak_bytes {
            (self.report.peak_bytes, self.report.image_bytes) = (images + buffers, images);
        }
    }

    /// The translucent draws, in the order of submission.
    pub fn list(&mut self, numbering: Numbering) -> Result<DrawList> {
        self.lister.stage(self.recorder, Stage::Translucent, self.area, numbering)
    }

    pub fn list_of<'p>(&mut self, pieces: impl IntoIterator<Item = Piece<'p>>) -> Result<DrawList> {
        self.lister.pieces(self.recorder, self.area, pieces)
    }

    /// A pass of clears and full-screen triangles within the area. That is its viewport too, as with
    /// multisampling llvmpipe 22 draws half a pixel to the left of a scissor, and above it.
    pub fn render(&mut self, pass: Pass, record: impl FnOnce(&mut Encoder) -> Result<()>) -> Result<()> {
        self.recorder.render(&pass.viewport(Viewport { area: self.area, ..self.canvas.viewport }), record)
    }

    fn require_for(&self, shader: Shader) -> Result<()> {
        if shader.is_per_sample() { self.require(Capability::SampleShading) } else { Ok(()) }
    }

    /// A pass over `list`, tested against the base stage's depth and stencil.
    pub fn draw(&mut self, pass: Pass, list: &DrawList, program: &Program) -> Result<()> {
        self.require_for(program.fragment)?;
        if program.outputs.iter().any(|output| *output != program.outputs[0]) {
            self.require(Capability::IndependentBlend)?;
        }
        if program.outputs.len() > self.limits().color_attachments as usize {
            let (method, count) = (self.report.method, program.outputs.len());
            return Err(Error::Unsupported(format!(
                "{method} needs {count} colour attachments for this scene, which the device lacks; use peel"
            )));
        }
        self.report.passes += 1;
        let canvas = self.canvas;
        let pass = pass.viewport(canvas.viewport).within(self.area).depth(&canvas.depth, DepthUse::Test);
        self.recorder.render(&pass.triangles(list.triangles()), |encoder| list.encode(encoder, Some(program)))
    }

    /// Blends `list` straight into the frame, with a shader that has the one output.
    pub fn draw_over_frame(&mut self, pass: Pass, list: &DrawList, program: Program) -> Result<()> {
        let (image, channels) = &self.canvas.colors[0];
        self.draw(pass.color(image, Load::Keep), list, &program.layering(*channels))
    }

    /// The part of the area in which there can be translucent fragments.
    pub fn reached_area(&self) -> Option<Rect> {
        self.lister.reach.within(self.area)
    }

    /// The depths between which they lie, where that is known.
    pub fn reached_depths(&self) -> Option<[f32; 2]> {
        self.lister.reach.depths
    }

    /// Lays what `shader` gives over the frame. Its first constant is the part, as in
    /// `shaders/include/layer.glsl`, and `constants` follow.
    pub fn lay_over_frame(&mut self, pass: Pass, shader: Shader, constants: &[u32]) -> Result<()> {
        self.require_for(shader)?;
        let (image, channels) = &self.canvas.colors[0];
        let parts: &[(u32, BlendState)] = if self.has_colored_transmission() {
            &const { [(1, BlendPart::Multiply.state()), (2, BlendState::SRC_OVER)] }
        } else {
            &[(0, BlendState::SRC_OVER)]
        };
        let Some(area) = self.reached_area() else { return Ok(()) };
        let pass = pass.color(image, Load::Keep).viewport(Viewport { area, ..self.canvas.viewport });
        self.recorder.render(&pass, |encoder| {
            parts.iter().try_for_each(|&(part, blend)| {
                let mut state = FixedState::blending(Some(blend));
                state.attachments[0].color_mask = *channels;
                encoder.draw_fullscreen(&Pipeline::fullscreen(shader, &[&[part], constants].concat(), state))
            })
        })
    }

    /// Whether nothing more is done with the frame's samples than taking their mean, so that a
    /// method may take it in its last pass. Not with 8 bits a channel, where each sample is clamped.
    pub fn can_resolve(&self) -> bool {
        let scene = self.job.scene;
        let is_float = scene.targets().next().is_some_and(|target| target.format.is_float());
        self.canvas.resolved.is_some() && is_float && !scene.steps.summary().has_overlay
    }

    /// Has `shader` give the finished picture, in place of [`Self::lay_over_frame`]. It counts once
    /// [`Self::keep_resolved`] says so. Only if [`Self::can_resolve`].
    pub fn resolve(&mut self, pass: Pass, shader: Shader, constants: &[u32]) -> Result<()> {
        let Some((area, target)) = self.reached_area().zip(self.canvas.resolved.as_ref()) else {
            return Ok(());
        };
        let pass = pass.color(target, Load::Discard).viewport(Viewport { area, ..self.canvas.viewport });
        let pipeline = Pipeline::fullscreen(shader, constants, FixedState::blending(None));
        self.recorder.render(&pass, |encoder| encoder.draw_fullscreen(&pipeline))
    }

    pub fn keep_resolved(&mut self) {
        if let Some(done) = self.reached_area() {
            self.unresolved = self.unresolved.iter().flat_map(|part| part.without(done)).collect();
        }
    }

    /// Runs what has been recorded, and goes on when it has finished. Only with [`Patience::Waits`].
    pub fn wait(&mut self) -> Result<()> {
        debug_assert_eq!(self.job.patience, Patience::Waits);
        self.recorder.submit_and_go_on()
    }

    pub fn check_later(&mut self, check: impl FnOnce(&Recorder) -> Option<String> + Send + 'static) {
        self.checks.push(Box::new(check));
    }
}
