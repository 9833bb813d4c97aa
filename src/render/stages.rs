//! Records the three stages of a frame, into our images or into a host's.

use super::assets::Assets;
use super::lister::Lister;
use super::resolving::resolve;
use super::scratch::Scratch;
use super::translucent::{Check, Patience, Translucent};
use super::{Numbering, OwnShading, Program, Report, Settings};
use crate::error::{Error, Result};
use crate::gpu::{
    Buffer, Capability, DepthUse, DeviceInfo, Geometry, Image, ImageDesc, Load, Pass, Recorder, Rect,
    Viewport, shader,
};
use crate::scene::{Scene, Stage, View};
use crate::settings::Method;
use crate::state::{BlendState, ColorMask, DepthFormat};
use crate::transparency::Technique;
use ash::vk;
use std::collections::HashMap;
use std::sync::Arc;

/// What a host supplies in place of a draw's own.
#[derive(Default)]
pub(crate) struct Override {
    pub geometry: Option<Arc<Geometry>>,
    pub shading: Option<OwnShading>,
}

/// One pass over a scene.
pub(crate) struct Job<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub settings: &'a Settings,
    /// By step.
    pub overrides: HashMap<usize, Override>,
    pub patience: Patience,
}

/// The attachments of a frame.
pub(crate) struct Canvas {
    /// Each with the channels that it has.
    pub colors: Vec<(Arc<Image>, ColorMask)>,
    pub depth: Arc<Image>,
    /// Where the mean of the first colour attachment's samples goes, unless a host resolves them.
    pub resolved: Option<Arc<Image>>,
    pub viewport: Viewport,
    /// Whether the frame starts by clearing them, rather than from what a host has drawn.
    pub clears: bool,
}

/// A frame whose commands have not finished yet.
pub(crate) struct Recorded {
    pub report: Report,
    checks: Vec<Check>,
    counts: Option<(Arc<Buffer>, ImageDesc)>,
}

/// A finished frame, but for its pictures.
pub(crate) struct Concluded {
    pub report: Report,
    pub layer_counts: Option<Vec<u32>>,
    /// Whether a method that could not wait for the GPU guessed too low.
    pub fell_short: bool,
}

impl Recorded {
    /// Once `recorder` has finished it.
    pub fn conclude(self, recorder: &Recorder) -> Concluded {
        let Self { mut report, checks, counts } = self;
        let shortfalls: Vec<_> = checks.into_iter().filter_map(|check| check(recorder)).collect();
        let fell_short = !shortfalls.is_empty();
        report.exact &= !fell_short;
        report.notes.extend(shortfalls);
        let layer_counts = counts.map(|(buffer, desc)| {
            let count = |bytes: &[u8]| match *bytes {
                [a, b] => half::f16::from_ne_bytes([a, b]).to_f32() as u32,
                _ => bytemuck::pod_read_unaligned::<f32>(bytes) as u32,
            };
            buffer.downloaded()[..desc.bytes() as usize]
                .chunks(desc.texel_bytes() as usize)
                .map(count)
                .collect::<Vec<_>>()
        });
        if let Some(counts) = &layer_counts {
            report.count(counts);
        }
        report.pipelines = recorder.pipelines.count();
        report.validation_messages = recorder.device().validation_messages();
        report.profile = recorder.profile();
        Concluded { report, layer_counts, fell_short }
    }
}

/// What lasts from frame to frame.
pub(crate) struct Stages {
    assets: Assets,
    scratch: Scratch,
    techniques: HashMap<Method, Box<dyn Technique>>,
}

impl Stages {
    pub fn new() -> Self {
        Self { assets: Assets::new(), scratch: Scratch::default(), techniques: HashMap::new() }
    }

    /// After a frame that was recorded but will not run: what it meant to upload is not there.
    pub fn forget(&mut self) {
        *self = Self::new();
    }

    pub fn record(&mut self, recorder: &mut Recorder, job: &Job, canvas: &Canvas) -> Result<Recorded> {
        let (facts, depth) = (job.scene.steps.summary(), canvas.depth.desc);
        refuse_what_is_lacking(&recorder.device().info, job.scene, canvas)?;
        self.assets.begin_frame();
        self.scratch.begin_frame(depth.size);
        let depth_format =
            DepthFormat::ALL.iter().copied().find(|&format| vk::Format::from(format) == depth.format);
        let mut report = Report::new(
            job.settings.method,
            job.scene,
            job.view,
            job.settings,
            depth_format.unwrap_or_default(),
        );
        (report.device, report.samples) = (Some(recorder.device().info.name.clone()), depth.samples);
        let technique = match self.techniques.entry(job.settings.method) {
            std::collections::hash_map::Entry::Occupied(found) => found.into_mut(),
            std::collections::hash_map::Entry::Vacant(place) => {
                place.insert(job.settings.method.technique()?)
            }
        };

        let mut lister = Lister::new(recorder, &mut self.assets, job, canvas)?;
        draw_as_given(recorder, &mut lister, Stage::Base)?;
        let mut stage = Translucent::new(recorder, lister, &mut self.scratch, report);
        stage.report.method = technique.method(&stage);
        if facts.has_translucent {
            stage.report.exact = stage.report.method.is_exact();
            technique.composite(&mut stage)?;
        }
        let report = stage.report.clone();
        let counts = job.settings.count_layers.then(|| count_layers(&mut stage)).transpose()?;
        let (recorder, mut lister, checks, unresolved) = stage.finish();
        if facts.has_overlay {
            draw_as_given(recorder, &mut lister, Stage::Overlay)?;
        }
        if let Some(resolved) = &canvas.resolved {
            resolve(recorder, [&canvas.colors[0].0, resolved], depth.samples, &unresolved)?;
        }
        Ok(Recorded { report, checks, counts })
    }
}

fn refuse_what_is_lacking(device: &DeviceInfo, scene: &Scene, canvas: &Canvas) -> Result<()> {
    let facts = scene.steps.summary();
    let has_floats =
        canvas.colors.iter().any(|(image, _)| image.desc.format == vk::Format::R32G32B32A32_SFLOAT);
    let needs = [
        (Capability::DualSourceBlend, facts.dual_source),
        (Capability::DepthClamp, facts.depth_clamp),
        (Capability::Float32Blend, facts.blending.filter(|_| has_floats)),
    ];
    needs.into_iter().try_for_each(|(capability, step)| {
        step.map_or(Ok(()), |step| device.require(capability, || scene.step_label(step)))
    })
}

pub(crate) fn require_samples(device: &DeviceInfo, samples: u32) -> Result<()> {
    if device.sample_counts.contains(&samples) {
        return Ok(());
    }
    let counts: Vec<_> = device.sample_counts.iter().map(u32::to_string).collect();
    Err(Error::Unsupported(format!(
        "{} cannot draw with {samples} samples a pixel; it has {}",
        device.name,
        counts.join(", ")
    )))
}

fn draw_as_given(recorder: &mut Recorder, lister: &mut Lister, stage: Stage) -> Result<()> {
    let (job, canvas) = (lister.job, lister.canvas);
    let list = lister.stage(recorder, stage, canvas.viewport.area, Numbering::Unnumbered)?;
    let clears = canvas.clears && stage == Stage::Base;
    if !clears && list.commands.is_empty() {
        return Ok(());
    }
    let mut pass = Pass::new(stage.name())
        .viewport(canvas.viewport)
        .depth(&canvas.depth, if clears { DepthUse::Clear } else { DepthUse::Keep });
    for ((image, _), target) in canvas.colors.iter().zip(job.scene.targets()) {
        pass = pass.color(image, if clears { Load::Clear(target.clear_value().into()) } else { Load::Keep });
    }
    recorder.render(&pass.triangles(list.triangles()), |encoder| list.encode(encoder, None))
}

fn count_layers(stage: &mut Translucent) -> Result<(Arc<Buffer>, ImageDesc)> {
    // A half counts to 2,048.
    let format =
        if stage.has(Capability::Float32Blend) { vk::Format::R32_SFLOAT } else { vk::Format::R16_SFLOAT };
    let mut counts = stage.image("layer counts", format)?;
    // A host's viewport may leave a part of the image out.
    stage.recorder.render(&Pass::new("clear").color(&counts, Load::ZERO), |_| Ok(()))?;
    let list = stage.list(Numbering::Unnumbered)?;
    let program = Program::new(shader!("census"), &[]).blending(BlendState::PLUS);
    stage.draw(Pass::new("count layers").color(&counts, Load::Keep), &list, &program)?;
    if stage.samples() > 1 {
        let first =
            stage.image_like("first samples' layer counts", ImageDesc { samples: 1, ..counts.desc })?;
        resolve(stage.recorder, [&counts, &first], 1, &[Rect::of_size(counts.desc.size)])?;
        counts = first;
    }
    Ok((stage.recorder.download_image(&counts)?, counts.desc))
}
