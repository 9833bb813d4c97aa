//! A weighted sum of pictures, on the device or on the CPU.

use super::offscreen::Offscreen;
use super::output::Frame;
use super::report::Report;
use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::gpu::{Binding, Constants, Image, ImageDesc, Load, Pass, Rect};
use crate::picture::{Picture, allocate};
use crate::shaders::accumulate::{Operation, PICTURE, SUM};
use crate::shaders::{common, draw_fullscreen, entry, fullscreen_pipeline};
use crate::state::TargetFormat;
use bytemuck::Zeroable;
use glam::Vec4;

/// `bias + scale × sum + weight × picture`, as `shaders/frame/accumulate.glsl` has it.
fn apply(operation: &Operation, sum: Vec4, picture: Vec4) -> Vec4 {
    let term = |factor: f32, value: Vec4| if factor == 0.0 { Vec4::ZERO } else { factor * value };
    operation.bias + term(operation.scale, sum) + term(operation.weight, picture)
}

/// Whether the frame is one of a picture's samples, and is clamped to white before their mean is taken.
fn clamps(FrameInputs { view, settings, .. }: FrameInputs) -> bool {
    view.sample.is_some() && settings.clamps_samples(view.camera.lens.is_some())
}

fn held_elsewhere() -> Error {
    Error::Settings("the accumulation buffer holds frames from another renderer, or mixes `reference` with the GPU; clear it first".into())
}

enum Sum {
    Zero,
    Cpu(Vec<Vec4>),
    /// The sum, and the image that the next one goes to.
    Gpu([Image; 2]),
}

/// It holds `bias + scale × sum`, so that the operations that need no picture cost no pass. An addition
/// that fails changes nothing.
pub(crate) struct Accumulator {
    pub size: [u32; 2],
    pub scale: f32,
    pub bias: Vec4,
    /// Of the samples in the running mean.
    pub total_weight: f64,
    sum: Sum,
}

impl Accumulator {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, scale: 0.0, bias: Vec4::ZERO, total_weight: 0.0, sum: Sum::Zero }
    }

    fn operation(&self, kept: f32, weight: f32) -> Operation {
        Operation { bias: self.bias * kept, scale: self.scale * kept, weight, ..Zeroable::zeroed() }
    }

    fn set_sum(&mut self, sum: Sum) {
        *self = Self { scale: 1.0, bias: Vec4::ZERO, sum, ..*self };
    }

    /// Sets it to `kept` times itself, plus `weight` times a picture from the CPU.
    pub fn add_picture(
        &mut self,
        picture: &Picture,
        inputs: FrameInputs,
        [kept, weight]: [f32; 2],
    ) -> Result<()> {
        let limit = if clamps(inputs) { Vec4::ONE } else { Vec4::INFINITY };
        let pixels = picture.pixels().map(|pixel| pixel.min(limit));
        let operation = self.operation(kept, weight);
        let values = match &self.sum {
            Sum::Cpu(values) => {
                values.iter().zip(pixels).map(|(&sum, pixel)| apply(&operation, sum, pixel)).collect()
            }
            _ if operation.scale == 0.0 => pixels.map(|pixel| apply(&operation, Vec4::ZERO, pixel)).collect(),
            _ => return Err(held_elsewhere()),
        };
        self.set_sum(Sum::Cpu(values));
        Ok(())
    }

    /// Likewise for a frame that it draws. With `download`, it also gives that frame.
    pub fn add_frame(
        &mut self,
        gpu: &mut Offscreen,
        inputs: FrameInputs,
        [kept, weight]: [f32; 2],
        download: bool,
    ) -> Result<(Report, Option<Frame>)> {
        let operation = self.operation(kept, weight);
        let [sum, next] = match &self.sum {
            Sum::Gpu(images) if images[0].is_on(&gpu.device) => images.clone(),
            _ if operation.scale == 0.0 => {
                let image = || {
                    Image::new(
                        &gpu.device,
                        "the accumulation buffer",
                        ImageDesc::new(self.size, TargetFormat::Rgba32F),
                    )
                };
                [image()?, image()?]
            }
            _ => return Err(held_elsewhere()),
        };
        let (finished, downloads) = gpu.draw(inputs, |frame| {
            let picture = frame.picture();
            let pass = Pass::new("accumulate")
                .color(&next, Load::DontCare)
                .bind(SUM, Binding::fetched(&sum))
                .bind(PICTURE, Binding::fetched(&picture))
                .push_constants(&operation);
            let constants = Constants::new().with(common::CLAMPS_SAMPLES, clamps(inputs));
            let pipeline = fullscreen_pipeline(&entry::ACCUMULATE).with_constants(constants);
            draw_fullscreen(&mut frame.recorder, pass, &[pipeline])?;
            download.then(|| frame.download()).transpose()
        })?;
        let report = finished.report.clone();
        let frame = downloads.map(|downloads| downloads.into_frame(finished)).transpose()?;
        self.set_sum(Sum::Gpu([next, sum]));
        Ok((report, frame))
    }

    /// What it holds times `factor`, rounded to `format`.
    pub fn picture(&self, gpu: Option<&mut Offscreen>, factor: f32, format: TargetFormat) -> Result<Picture> {
        let operation = self.operation(factor, 0.0);
        let values = match &self.sum {
            Sum::Gpu([sum, _]) if self.scale != 0.0 => {
                let gpu = gpu.filter(|gpu| sum.is_on(&gpu.device)).ok_or_else(held_elsewhere)?;
                &bytemuck::pod_collect_to_vec(gpu.run(|recorder| recorder.download_image(sum))?.bytes()?)
            }
            Sum::Cpu(values) => values,
            _ => &allocate(Rect::of_size(self.size).area(), "the accumulation buffer")?,
        };
        Picture::new(
            self.size,
            format,
            &values.iter().map(|&sum| apply(&operation, sum, Vec4::ZERO)).collect::<Vec<_>>(),
        )
    }

    /// The sum's image, if no scale or bias is still to be applied to it.
    #[cfg(feature = "window")]
    pub fn image(&self) -> Option<&Image> {
        let Sum::Gpu([sum, _]) = &self.sum else { return None };
        (self.scale == 1.0 && self.bias == Vec4::ZERO).then_some(sum)
    }
}
