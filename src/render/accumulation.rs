//! The accumulation buffer.

use super::renderer::prepared;
use super::sampling::sample_view;
use super::{Frame, Picture, Renderer, Report, Settings};
use crate::error::{Error, Result};
use crate::gpu::{
    Binding, Device, FixedState, Image, ImageDesc, ImageUse, Load, Pass, Pipeline, Recorder, shader,
};
use crate::picture::allocate;
use crate::scene::{Scene, View};
use crate::state::TargetFormat;
use bytemuck::{Pod, Zeroable};
use glam::Vec4;
use std::sync::Arc;

/// `bias + scale × sum + weight × picture`, as `shaders/accumulate.glsl` has it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Operation {
    bias: [f32; 4],
    scale: f32,
    weight: f32,
}

impl Operation {
    fn apply(&self, sum: Vec4, picture: Vec4) -> Vec4 {
        let term = |factor: f32, value: Vec4| if factor == 0.0 { Vec4::ZERO } else { factor * value };
        Vec4::from(self.bias) + term(self.scale, sum) + term(self.weight, picture)
    }

    fn record(
        &self,
        recorder: &mut Recorder,
        [sum, picture]: [&Arc<Image>; 2],
        target: &Arc<Image>,
    ) -> Result<()> {
        let pipeline = Pipeline::fullscreen(shader!("accumulate"), &[], FixedState::blending(None));
        let bindings = [sum, picture].map(Binding::fetched);
        let pass = Pass::new("accumulate").color(target, Load::Discard).bind(&bindings).push(self);
        recorder.render(&pass, |encoder| encoder.draw_fullscreen(&pipeline))
    }
}

enum Sum {
    Zero,
    Cpu(Vec<Vec4>),
    /// The sum, and the image that the next one goes to.
    Gpu(Arc<Device>, [Arc<Image>; 2]),
}

/// Four 32-bit floats a pixel, with the operations of `glAccum`.
///
/// The sum stays on the device of the renderer that drew into it, or on the CPU for `reference`.
/// No operation blends, so all of them work on devices that cannot blend 32-bit floats.
///
/// ```
/// # use pellucid::{Renderer, Settings, render::AccumulationBuffer, scene::Scene, state::TargetFormat};
/// let (mut renderer, settings) = (Renderer::new()?, Settings::new(4, 4));
/// let mut buffer = AccumulationBuffer::new(settings.size);
/// buffer.load(&mut renderer, &Scene::new().with_background([1.0, 0.0, 0.0, 1.0]), &settings, 0.25)?;
/// buffer.accumulate(&mut renderer, &Scene::new().with_background([0.0, 0.0, 1.0, 1.0]), &settings, 0.75)?;
/// let mix = buffer.return_picture(&mut renderer, 1.0, TargetFormat::Rgba16F)?;
/// assert_eq!(mix.pixel(0, 0).to_array(), [0.25, 0.0, 0.75, 1.0]);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct AccumulationBuffer {
    size: [u32; 2],
    sum: Sum,
    /// The buffer holds `bias + scale × sum`: the operations that need no picture cost no pass.
    scale: f32,
    bias: Vec4,
    /// The weights of the samples that `refine` has added.
    refined: f64,
}

impl AccumulationBuffer {
    /// A buffer of zeros.
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, sum: Sum::Zero, scale: 0.0, bias: Vec4::ZERO, refined: 0.0 }
    }

    /// Width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Sets every pixel to `value`.
    pub fn clear(&mut self, value: impl Into<Vec4>) {
        (self.scale, self.bias, self.refined) = (0.0, value.into(), 0.0);
    }

    /// Multiplies every channel by `factor`.
    pub fn multiply(&mut self, factor: f32) {
        (self.scale, self.bias) = (self.scale * factor, self.bias * factor);
    }

    /// Adds `value` to every channel.
    pub fn add(&mut self, value: f32) {
        self.bias += value;
    }

    /// Draws a frame, and sets the buffer to `weight` times its picture.
    pub fn load(
        &mut self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        weight: f32,
    ) -> Result<Report> {
        self.add_frame(renderer, scene, settings, [0.0, weight])
    }

    /// Draws a frame, and adds `weight` times its picture.
    pub fn accumulate(
        &mut self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        weight: f32,
    ) -> Result<Report> {
        self.add_frame(renderer, scene, settings, [1.0, weight])
    }

    /// Draws sample `index` of `settings.accumulation`, and leaves the mean of the samples so far.
    /// Index 0 starts afresh. Called for each in turn, it refines a picture while it is shown.
    pub fn refine(
        &mut self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        index: u32,
    ) -> Result<Report> {
        let scene = self.checked(scene, settings)?;
        if index >= settings.accumulation.samples {
            return Err(Error::Settings(format!(
                "there is no sample {index} among {}",
                settings.accumulation.samples
            )));
        }
        let (view, weight) = sample_view(&scene, settings, index);
        Ok(self.add_sample(renderer, (&scene, &view, settings), weight, false)?.0)
    }

    /// The buffer times `factor`, rounded to `format`. An 8-bit format clamps it.
    pub fn return_picture(
        &self,
        renderer: &mut Renderer,
        factor: f32,
        format: TargetFormat,
    ) -> Result<Picture> {
        Settings::default().with_size(self.size).check()?;
        let operation =
            Operation { bias: (self.bias * factor).into(), scale: self.scale * factor, weight: 0.0 };
        let values = match &self.sum {
            Sum::Gpu(device, [sum, _]) if self.scale != 0.0 => {
                let gpu = renderer
                    .gpu
                    .as_mut()
                    .filter(|gpu| Arc::ptr_eq(gpu.device(), device))
                    .ok_or_else(elsewhere)?;
                let copy = gpu.run(|recorder| recorder.download_image(sum))?;
                &bytemuck::pod_collect_to_vec(copy.downloaded())
            }
            Sum::Cpu(values) => values,
            _ => &allocate(u64::from(self.size[0]) * u64::from(self.size[1]), "the accumulation buffer")?,
        };
        Picture::new(
            self.size,
            format,
            &values.iter().map(|&sum| operation.apply(sum, Vec4::ZERO)).collect::<Vec<_>>(),
        )
    }

    /// The image on `device` that holds just what the buffer does, as it is after a frame was added.
    #[cfg(feature = "window")]
    pub(super) fn image_on(&self, device: &Arc<Device>) -> Option<&Arc<Image>> {
        let Sum::Gpu(owner, [sum, _]) = &self.sum else { return None };
        (Arc::ptr_eq(owner, device) && self.scale == 1.0 && self.bias == Vec4::ZERO).then_some(sum)
    }

    fn checked(&self, scene: &Scene, settings: &Settings) -> Result<Scene> {
        if settings.size != self.size {
            return Err(Error::Settings(format!(
                "the frame is {:?}, but the accumulation buffer is {:?}",
                settings.size, self.size
            )));
        }
        prepared(scene, settings)
    }

    fn add_frame(
        &mut self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        factors: [f32; 2],
    ) -> Result<Report> {
        let scene = self.checked(scene, settings)?;
        if settings.accumulation.samples > 1 {
            return Err(Error::Settings(
                "a frame for the accumulation buffer cannot accumulate on its own too".into(),
            ));
        }
        Ok(self
            .add_view(renderer, (&scene, &sample_view(&scene, settings, 0).0, settings), factors, false)?
            .0)
    }

    /// Keeps the running mean. With `read_back`, it also gives the sample's own frame.
    pub(super) fn add_sample(
        &mut self,
        renderer: &mut Renderer,
        what: (&Scene, &View, &Settings),
        weight: f32,
        read_back: bool,
    ) -> Result<(Report, Option<Frame>)> {
        let before = if what.1.sample.is_some_and(|index| index > 0) { self.refined } else { 0.0 };
        let total = before + f64::from(weight);
        let kept = (before / total) as f32;
        let added = self.add_view(renderer, what, [kept, 1.0 - kept], read_back)?;
        self.refined = total;
        Ok(added)
    }

    /// Sets the buffer to `kept` times itself, and `weight` times the picture. A failure changes nothing.
    fn add_view(
        &mut self,
        renderer: &mut Renderer,
        what: (&Scene, &View, &Settings),
        [kept, weight]: [f32; 2],
        read_back: bool,
    ) -> Result<(Report, Option<Frame>)> {
        let operation = Operation { bias: (self.bias * kept).into(), scale: self.scale * kept, weight };
        let (scene, view, settings) = what;
        let Some(gpu) = renderer.gpu_for(settings)? else {
            let frame = renderer.draw_on_cpu(scene, view, settings)?;
            let values = match &self.sum {
                Sum::Cpu(values) => values
                    .iter()
                    .zip(frame.picture.pixels())
                    .map(|(&sum, pixel)| operation.apply(sum, pixel))
                    .collect(),
                _ if operation.scale == 0.0 => {
                    frame.picture.pixels().map(|pixel| operation.apply(Vec4::ZERO, pixel)).collect()
                }
                _ => return Err(elsewhere()),
            };
            (self.sum, self.scale, self.bias) = (Sum::Cpu(values), 1.0, Vec4::ZERO);
            return Ok((frame.report.clone(), Some(frame)));
        };
        let device = gpu.device().clone();
        let [sum, next] = match &self.sum {
            Sum::Gpu(owner, images) if Arc::ptr_eq(owner, &device) => images.clone(),
            _ if operation.scale == 0.0 => {
                let desc = ImageDesc {
                    size: self.size,
                    format: TargetFormat::Rgba32F.into(),
                    samples: 1,
                    purpose: ImageUse::Color,
                };
                let image = || Image::new(&device, "the accumulation buffer", desc).map(Arc::new);
                [image()?, image()?]
            }
            _ => return Err(elsewhere()),
        };
        let (concluded, copies) = gpu.draw(what, |drawing| {
            operation.record(drawing.recorder, [&sum, &drawing.picture], &next)?;
            read_back.then(|| drawing.read_back(scene, settings)).transpose()
        })?;
        let added =
            (concluded.report.clone(), copies.map(|copies| copies.into_frame(concluded)).transpose()?);
        (self.sum, self.scale, self.bias) = (Sum::Gpu(device, [next, sum]), 1.0, Vec4::ZERO);
        Ok(added)
    }
}

fn elsewhere() -> Error {
    Error::Settings("the accumulation buffer holds frames from another renderer, or mixes `reference` with the GPU; clear it first".into())
}

impl std::fmt::Debug for AccumulationBuffer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "AccumulationBuffer({}x{})", self.size[0], self.size[1])
    }
}
