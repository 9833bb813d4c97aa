//! Frames in our own images, on our own device.

use super::resolving::resolve;
use super::scratch::Scratch;
use super::stages::{Concluded, Recorded, require_samples};
use super::{Canvas, Frame, Job, Patience, Picture, Settings, Stages};
use crate::error::Result;
use crate::gpu::{
    Buffer, Device, DeviceOptions, Image, ImageDesc, ImageUse, Pipelines, Recorder, Rect, Viewport,
};
use crate::scene::{MAX_TARGETS, Scene, View};
use crate::state::{ColorMask, DepthFormat, TargetFormat};
use std::sync::Arc;

const COLOR_NAMES: [[&str; 2]; MAX_TARGETS] = [
    ["colour", "resolved colour"],
    ["second colour", "resolved second colour"],
    ["third colour", "resolved third colour"],
    ["fourth colour", "resolved fourth colour"],
];

pub(super) struct Offscreen {
    pub pipelines: Arc<Pipelines>,
    stages: Stages,
    images: Scratch,
    idle: Vec<Recorder>,
}

/// A frame's stages are recorded, and more may follow before it is submitted.
pub(super) struct Drawing<'a> {
    pub recorder: &'a mut Recorder,
    /// The first colour attachment, with one sample.
    pub picture: Arc<Image>,
    canvas: Canvas,
    images: &'a mut Scratch,
}

/// A frame on its way through the GPU, with what was recorded after its stages.
pub(super) struct InFlight<T> {
    recorder: Recorder,
    recorded: Recorded,
    after: T,
}

/// Copies of a frame's attachments.
pub(super) struct ReadBack {
    size: [u32; 2],
    pictures: Vec<(TargetFormat, Arc<Buffer>)>,
    depth: Option<Arc<Buffer>>,
}

impl Offscreen {
    pub fn new(device: Arc<Device>, options: &DeviceOptions) -> Result<Self> {
        let pipelines = Arc::new(Pipelines::new(device, &options.pipeline_cache)?);
        Ok(Self { pipelines, stages: Stages::new(), images: Scratch::default(), idle: Vec::new() })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.pipelines.device
    }

    fn canvas(&mut self, scene: &Scene, size: [u32; 2], samples: u32) -> Result<Canvas> {
        let device = &self.pipelines.device;
        require_samples(&device.info, samples)?;
        self.images.begin_frame(size);
        let mut colors = Vec::new();
        for (target, [name, _]) in scene.targets().zip(COLOR_NAMES) {
            let desc = ImageDesc { size, samples, format: target.format.into(), purpose: ImageUse::Color };
            let channels = if target.format == TargetFormat::Rgb8 { ColorMask::RGB } else { ColorMask::ALL };
            colors.push((self.images.image(device, name, desc)?, channels));
        }
        let desc = ImageDesc {
            size,
            samples,
            format: device.info.depth_format().into(),
            purpose: ImageUse::DepthStencil,
        };
        let depth = self.images.image(device, "depth and stencil", desc)?;
        let single = ImageDesc { samples: 1, ..colors[0].0.desc };
        let resolved =
            (samples > 1).then(|| self.images.image(device, COLOR_NAMES[0][1], single)).transpose()?;
        Ok(Canvas { colors, depth, resolved, viewport: Viewport::of_size(size), clears: true })
    }

    /// Runs `record` on a recorder that has begun a frame. It must submit.
    fn recording<T>(
        &mut self,
        profile: bool,
        record: impl FnOnce(&mut Self, &mut Recorder) -> Result<T>,
    ) -> Result<(Recorder, T)> {
        let mut recorder = self.idle.pop().map_or_else(|| Recorder::new(self.pipelines.clone()), Ok)?;
        let recorded = recorder.begin_frame(profile).and_then(|()| record(self, &mut recorder));
        if recorded.is_err() {
            self.stages.forget();
        }
        Ok((recorder, recorded?))
    }

    /// Runs passes that are no frame, and waits for them.
    pub fn run<T>(&mut self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        let (mut recorder, result) = self.recording(false, |_, recorder| {
            let result = record(recorder)?;
            recorder.submit_unless_submitted().map(|()| result)
        })?;
        recorder.wait()?;
        self.idle.push(recorder);
        Ok(result)
    }

    /// Records a frame, then `after`, and submits them, unless `after` has.
    pub fn start<T>(
        &mut self,
        (scene, view, settings): (&Scene, &View, &Settings),
        patience: Patience,
        after: impl FnOnce(&mut Drawing) -> Result<T>,
    ) -> Result<InFlight<T>> {
        let job = Job { scene, view, settings, overrides: Default::default(), patience };
        let (recorder, (recorded, after)) = self.recording(settings.profile, |this, recorder| {
            let canvas = this.canvas(scene, view.size, settings.samples)?;
            let recorded = this.stages.record(recorder, &job, &canvas)?;
            let picture = canvas.resolved.as_ref().unwrap_or(&canvas.colors[0].0).clone();
            let after = after(&mut Drawing { recorder, picture, canvas, images: &mut this.images })?;
            recorder.submit_unless_submitted().map(|()| (recorded, after))
        })?;
        Ok(InFlight { recorder, recorded, after })
    }

    pub fn finish<T>(&mut self, frame: InFlight<T>) -> Result<(Concluded, T)> {
        let InFlight { mut recorder, recorded, after } = frame;
        recorder.wait()?;
        let concluded = recorded.conclude(&recorder);
        self.idle.push(recorder);
        Ok((concluded, after))
    }

    /// A whole frame, which never falls short.
    pub fn draw<T>(
        &mut self,
        what: (&Scene, &View, &Settings),
        after: impl FnOnce(&mut Drawing) -> Result<T>,
    ) -> Result<(Concluded, T)> {
        let frame = self.start(what, Patience::Waits, after)?;
        self.finish(frame)
    }
}

impl Drawing<'_> {
    fn with_one_sample(&mut self, name: &'static str, like: &Image) -> Result<Arc<Image>> {
        self.images.image(self.recorder.device(), name, ImageDesc { samples: 1, ..like.desc })
    }

    fn resolved(&mut self, attachment: usize) -> Result<Arc<Image>> {
        let source = self.canvas.colors[attachment].0.clone();
        if source.desc.samples == 1 {
            return Ok(source);
        }
        let target = self.with_one_sample(COLOR_NAMES[attachment][1], &source)?;
        resolve(self.recorder, [&source, &target], source.desc.samples, &[Rect::of_size(source.desc.size)])
            .map(|()| target)
    }

    pub fn read_back(&mut self, scene: &Scene, settings: &Settings) -> Result<ReadBack> {
        let mut pictures = Vec::new();
        for (attachment, target) in scene.targets().enumerate() {
            let image = if attachment == 0 { self.picture.clone() } else { self.resolved(attachment)? };
            pictures.push((target.format, self.recorder.download_image(&image)?));
        }
        let mut depth = self.canvas.depth.clone();
        if settings.read_depth && depth.desc.samples > 1 {
            depth = self.with_one_sample("resolved depth and stencil", &depth)?;
            self.recorder.resolve_depth(&self.canvas.depth, &depth)?;
        }
        let copy = settings.read_depth.then(|| self.recorder.download_image(&depth)).transpose()?;
        Ok(ReadBack { size: depth.desc.size, pictures, depth: copy })
    }
}

impl ReadBack {
    pub fn into_frame(self, Concluded { report, layer_counts, .. }: Concluded) -> Result<Frame> {
        let pictures = self
            .pictures
            .iter()
            .map(|(format, copy)| Picture::from_bytes(self.size, *format, copy.downloaded()));
        let mut extra_pictures = pictures.collect::<Result<Vec<_>>>()?;
        let count = self.size[0] as usize * self.size[1] as usize;
        let decode = |&word: &[u8; 4]| match report.depth_format {
            DepthFormat::D24S8 => {
                (f64::from(u32::from_ne_bytes(word) & 0xff_ffff) / f64::from(0xff_ffff)) as f32
            }
            _ => f32::from_ne_bytes(word),
        };
        let both = self.depth.as_ref().map(|copy| copy.downloaded()[..5 * count].split_at(4 * count));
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
