//! Draws on the device or on the CPU, as a frame's method asks, in as many tiles and samples as it takes.

use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::frame::{Accumulator, Frame, Offscreen, Report, draw_on_cpu, sample_view, tiles};
use crate::gpu::{DeviceInfo, Rect};
use crate::scene::Scene;
use crate::settings::{Method, Settings};

pub(crate) struct Backend {
    pub gpu: Option<Offscreen>,
}

impl Backend {
    pub fn device(&self) -> Option<&DeviceInfo> {
        self.gpu.as_ref().map(|gpu| gpu.device.info())
    }

    /// `None` for `reference`.
    fn gpu_for(&mut self, settings: &Settings) -> Result<Option<&mut Offscreen>> {
        if settings.method == Method::Reference {
            if self.gpu.as_ref().is_some_and(|gpu| !gpu.overrides.is_empty()) {
                return Err(Error::Shader("the reference method cannot run GLSL; choose another".into()));
            }
            return Ok(None);
        }
        let no_device = || {
            Error::NoDevice(format!("the {} method needs a renderer with a device", settings.method_name()))
        };
        self.gpu.as_mut().ok_or_else(no_device).map(Some)
    }

    /// `None` for a picture that is put together on the CPU: one that is tiled, accumulated or for `reference`.
    pub fn gpu_for_single_frame(&mut self, settings: &Settings) -> Result<Option<&mut Offscreen>> {
        let is_single = settings.accumulation.samples == 1 && tiles(self.device(), settings).len() == 1;
        Ok(self.gpu_for(settings)?.filter(|_| is_single))
    }

    /// The whole picture of a prepared scene. `progress` is told the share that is done.
    pub fn render(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        progress: &mut dyn FnMut(f32),
    ) -> Result<Frame> {
        let tiles = tiles(self.device(), settings);
        let steps = tiles.len() as f32 * settings.accumulation.samples as f32;
        let mut done = 0.0;
        let mut step = || {
            done += 1.0;
            progress(done / steps);
        };
        let mut frame = self.render_tile(scene, settings, tiles[0], &mut step)?;
        if tiles.len() > 1 {
            log::debug!("the picture takes {} tiles, of which the first is {}", tiles.len(), tiles[0]);
            frame = frame.enlarged(settings.size)?;
        }
        for &tile in &tiles[1..] {
            let part = self.render_tile(scene, settings, tile, &mut step)?;
            frame.paste(tile.origin, &part);
            frame.report.append(part.report);
            frame.report.tiles += 1;
        }
        Ok(frame)
    }

    /// Sets `sum` to the first of `factors` times itself, plus the second times a frame's picture. The
    /// frame itself is given too, at least with `download`.
    pub fn accumulate(
        &mut self,
        sum: &mut Accumulator,
        inputs: FrameInputs,
        factors: [f32; 2],
        download: bool,
    ) -> Result<(Report, Option<Frame>)> {
        if let Some(gpu) = self.gpu_for(inputs.settings)? {
            return sum.add_frame(gpu, inputs, factors, download);
        }
        let frame = self.render_view(inputs)?;
        sum.add_picture(&frame.picture, inputs, factors)?;
        Ok((frame.report.clone(), Some(frame)))
    }

    /// Likewise, so that `mean` stays the weighted mean of the samples since the first.
    pub fn add_to_mean(
        &mut self,
        mean: &mut Accumulator,
        inputs: FrameInputs,
        weight: f32,
        download: bool,
    ) -> Result<(Report, Option<Frame>)> {
        let before = if inputs.view.sample.is_some_and(|index| index > 0) { mean.total_weight } else { 0.0 };
        let total = before + f64::from(weight);
        let kept = (before / total) as f32;
        let added = self.accumulate(mean, inputs, [kept, 1.0 - kept], download)?;
        mean.total_weight = total;
        Ok(added)
    }

    fn render_view(&mut self, inputs: FrameInputs) -> Result<Frame> {
        let Some(gpu) = self.gpu_for(inputs.settings)? else {
            return draw_on_cpu(self.device(), inputs.scene, inputs.view, inputs.settings);
        };
        let (finished, downloads) = gpu.draw(inputs, |frame| frame.download())?;
        downloads.into_frame(finished)
    }

    fn render_tile(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        tile: Rect,
        step: &mut dyn FnMut(),
    ) -> Result<Frame> {
        let cropped = |index| {
            let (view, weight) = sample_view(scene, settings, index);
            (view.cropped(tile.origin, tile.size), weight)
        };
        let count = settings.accumulation.samples;
        if count == 1 {
            let frame = self.render_view(FrameInputs::new(scene, &cropped(0).0, settings))?;
            step();
            return Ok(frame);
        }
        let mut mean = Accumulator::new(tile.size);
        // Only the last sample's layers are counted.
        let uncounted = settings.clone().with_count_layers(false);
        let mut whole: Option<Report> = None;
        let mut last_frame = None;
        for index in 0..count {
            let (view, weight) = cropped(index);
            let is_last = index + 1 == count;
            let inputs = FrameInputs::new(scene, &view, if is_last { settings } else { &uncounted });
            let (report, frame) = self.add_to_mean(&mut mean, inputs, weight, is_last)?;
            last_frame = frame;
            match &mut whole {
                Some(whole) => whole.append(report),
                None => whole = Some(report),
            }
            step();
        }
        let (report, frame) = whole.zip(last_frame).expect("there is a last sample");
        Ok(Frame {
            picture: mean.picture(self.gpu.as_mut(), 1.0, scene.target)?,
            report: Report { accumulated: count, ..report },
            ..frame
        })
    }
}
