//! Frames in our own images, on our own device.

use super::output::Frame;
use super::resolve::{Resolve, resolve_samples};
use super::stages::{FinishedFrame, RecordedFrame, Stages};
use crate::draw::{DrawOverride, FrameInputs, RenderTarget};
use crate::error::{Error, Result};
use crate::gpu::{Device, Image, ImageDesc, Readback, Recorder, Rect, ResourcePool, Submission, Viewport};
use crate::oit::{SyncMode, may_sample_depth};
use crate::picture::Picture;
use crate::scene::{MAX_TARGETS, Step};
use crate::state::{ColorMask, DepthFormat, TargetFormat};
use std::collections::BTreeMap;
use std::sync::Arc;

const COLOR_NAMES: [&str; MAX_TARGETS] = ["colour", "second colour", "third colour", "fourth colour"];
const RESOLVED_NAMES: [&str; MAX_TARGETS] =
    ["resolved colour", "resolved second colour", "resolved third colour", "resolved fourth colour"];

pub(crate) struct Offscreen {
    pub device: Device,
    pub stages: Stages,
    /// By step.
    pub overrides: Arc<BTreeMap<usize, DrawOverride>>,
    attachments: ResourcePool,
    idle: Vec<Submission>,
}

/// A frame whose stages are recorded. More passes may follow before it is submitted.
pub(crate) struct OpenFrame<'a> {
    pub recorder: Recorder<'a>,
    inputs: FrameInputs<'a>,
    target: RenderTarget,
    attachments: &'a mut ResourcePool,
}

/// A frame on its way through the GPU, with the result of what was recorded after its stages.
pub(crate) struct InFlight<T> {
    submission: Submission,
    recorded: RecordedFrame,
    after: T,
}

/// Copies of a frame's attachments.
pub(crate) struct Downloads {
    size: [u32; 2],
    pictures: Vec<(TargetFormat, Readback)>,
    depth: Option<Readback>,
    reversed_depth: bool,
}

impl Offscreen {
    pub fn new(device: &Device) -> Self {
        Self {
            device: device.clone(),
            stages: Stages::new(device),
            overrides: Arc::default(),
            attachments: ResourcePool::new(device),
            idle: Vec::new(),
        }
    }

    fn render_target(
        &mut self,
        FrameInputs { scene, view, settings, .. }: FrameInputs,
    ) -> Result<RenderTarget> {
        self.device.info().require_samples(settings.samples)?;
        self.attachments.begin_frame(view.size);
        let desc = |format| ImageDesc { size: view.size, format, samples: settings.samples };
        let mut colors = Vec::new();
        for (target, name) in scene.targets().zip(COLOR_NAMES) {
            let channels = if target.format == TargetFormat::Rgb8 { ColorMask::RGB } else { ColorMask::ALL };
            colors.push((self.attachments.image(name, desc(target.format.into()))?, channels));
        }
        let depth_format = self.device.info().depth_format_for(settings.reversed_depth)?;
        let depth = if may_sample_depth(settings.method, &self.device) {
            self.attachments.sampled_depth("sampled depth and stencil", desc(depth_format.into()))?
        } else {
            self.attachments.image("depth and stencil", desc(depth_format.into()))?
        };
        let single = colors[0].0.desc().with_samples(1);
        let resolved =
            (settings.samples > 1).then(|| self.attachments.image(RESOLVED_NAMES[0], single)).transpose()?;
        Ok(RenderTarget {
            colors,
            depth,
            resolved,
            viewport: Viewport {
                reversed_depth: view.reversed_depth,
                ..Viewport::new(Rect::of_size(view.size))
            },
            clears: true,
            clamps_samples: settings.clamps_samples(view.camera.lens.is_some()),
        })
    }

    /// Submits what `record` records.
    fn submit<T>(
        &mut self,
        profile: bool,
        record: impl FnOnce(&mut Self, Recorder) -> Result<T>,
    ) -> Result<(Submission, T)> {
        let mut submission = self.idle.pop().map_or_else(|| Submission::new(&self.device), Ok)?;
        let submitted = submission
            .begin_frame(profile)
            .and_then(|()| record(self, Recorder::new(&mut submission)))
            .and_then(|result| submission.submit().map(|()| result));
        if submitted.is_err() {
            self.stages.reset();
        }
        Ok((submission, submitted?))
    }

    /// Runs passes that are no frame, and waits for them.
    pub fn run<T>(&mut self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        let (mut submission, result) = self.submit(false, |_, mut recorder| record(&mut recorder))?;
        submission.wait()?;
        self.idle.push(submission);
        Ok(result)
    }

    /// Records a frame and then `after`, and submits them.
    pub fn start<T>(
        &mut self,
        inputs: FrameInputs,
        sync_mode: SyncMode,
        may_redraw: bool,
        after: impl FnOnce(&mut OpenFrame) -> Result<T>,
    ) -> Result<InFlight<T>> {
        let overrides = &self.overrides.clone();
        if let Some(step) =
            overrides.keys().find(|&&step| inputs.scene.steps.get(step).and_then(Step::as_draw).is_none())
        {
            return Err(Error::Settings(format!(
                "the custom shading for step {step}: the scene has no draw there"
            )));
        }
        let inputs = FrameInputs { overrides, ..inputs };
        let (submission, (recorded, after)) =
            self.submit(inputs.settings.profile, |this, mut recorder| {
                let target = this.render_target(inputs)?;
                let recorded = this.stages.record(&mut recorder, inputs, &target, sync_mode, may_redraw)?;
                Ok((
                    recorded,
                    after(&mut OpenFrame { recorder, inputs, target, attachments: &mut this.attachments })?,
                ))
            })?;
        self.stages.confirm();
        Ok(InFlight { submission, recorded, after })
    }

    pub fn finish<T>(
        &mut self,
        InFlight { mut submission, recorded, after }: InFlight<T>,
    ) -> Result<(FinishedFrame, T)> {
        submission.wait()?;
        let finished = recorded.finish(&submission)?;
        self.idle.push(submission);
        Ok((finished, after))
    }

    /// A whole frame, in which the method may wait for the GPU. A built-in method does so only until its frames are
    /// steady. If such a frame then falls short it is drawn again, and `after` is recorded twice.
    pub fn draw<T>(
        &mut self,
        inputs: FrameInputs,
        mut after: impl FnMut(&mut OpenFrame) -> Result<T>,
    ) -> Result<(FinishedFrame, T)> {
        let frame = self.start(inputs, SyncMode::CanWait, true, &mut after)?;
        let (finished, result) = self.finish(frame)?;
        if !(finished.is_incomplete && finished.skipped_waits) {
            return Ok((finished, result));
        }
        log::debug!("the frame needed more than the last one, and is drawn again");
        let frame = self.start(inputs, SyncMode::CanWait, false, after)?;
        self.finish(frame)
    }
}

impl OpenFrame<'_> {
    /// The first colour attachment, with one sample.
    pub fn picture(&self) -> Image {
        self.target.resolved.as_ref().unwrap_or(self.target.color()).clone()
    }

    fn resolved_color(&mut self, attachment: usize) -> Result<Image> {
        let source = &self.target.colors[attachment].0;
        let desc = source.desc();
        if desc.samples == 1 {
            return Ok(source.clone());
        }
        let resolved = self.attachments.image(RESOLVED_NAMES[attachment], desc.with_samples(1))?;
        resolve_samples(
            &mut self.recorder,
            source,
            &resolved,
            Resolve::mean(&self.target),
            Rect::of_size(desc.size),
        )?;
        Ok(resolved)
    }

    fn download_depth(&mut self) -> Result<Readback> {
        let mut depth = self.target.depth.clone();
        if self.target.samples() > 1 {
            depth = self.attachments.image("resolved depth and stencil", depth.desc().with_samples(1))?;
            self.recorder.resolve_depth(&self.target.depth, &depth)?;
        }
        self.recorder.download_image(&depth)
    }

    pub fn download(&mut self) -> Result<Downloads> {
        let mut pictures = Vec::new();
        for (attachment, target) in self.inputs.scene.targets().enumerate() {
            let image = if attachment == 0 { self.picture() } else { self.resolved_color(attachment)? };
            pictures.push((target.format, self.recorder.download_image(&image)?));
        }
        let depth = self.inputs.settings.read_depth.then(|| self.download_depth()).transpose()?;
        Ok(Downloads {
            size: self.inputs.view.size,
            pictures,
            depth,
            reversed_depth: self.inputs.view.reversed_depth,
        })
    }
}

impl Downloads {
    pub fn into_frame(self, FinishedFrame { report, layer_counts, .. }: FinishedFrame) -> Result<Frame> {
        let pictures =
            self.pictures.iter().map(|(format, copy)| Picture::from_bytes(self.size, *format, copy.bytes()?));
        let mut extra_pictures = pictures.collect::<Result<Vec<_>>>()?;
        let decode = |&word: &[u8; 4]| match report.depth_format {
            DepthFormat::D24S8 => {
                (f64::from(u32::from_ne_bytes(word) & 0xff_ffff) / f64::from(0xff_ffff)) as f32
            }
            _ if self.reversed_depth => 1.0 - f32::from_ne_bytes(word),
            _ => f32::from_ne_bytes(word),
        };
        let depth_bytes = 4 * Rect::of_size(self.size).area() as usize;
        let both =
            self.depth.as_ref().map(Readback::bytes).transpose()?.map(|bytes| bytes.split_at(depth_bytes));
        Ok(Frame {
            picture: extra_pictures.remove(0),
            extra_pictures,
            depth: both.map(|(depth, _)| depth.as_chunks().0.iter().map(decode).collect()),
            stencil: both.map(|(_, stencil)| stencil.to_vec()),
            layer_counts,
            report,
        })
    }
}
