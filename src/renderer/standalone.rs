//! The stand-alone renderer.

use super::backend::Backend;
use super::clear_background::{over_white, with_glass_color};
use super::shaded_draw::{ShadedDraw, overrides};
use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::frame::{
    Downloads, Frame, InFlight, Offscreen, Report, prepare_scene, raster_config, single_view,
};
use crate::gpu::{Device, DeviceInfo, DeviceOptions};
use crate::oit::{SyncMode, TransparencyMethod};
use crate::reference::{self, Hit};
use crate::scene::Scene;
use crate::settings::{MethodKind, Settings};
use std::collections::VecDeque;

/// How many frames [`Renderer::submit`] takes before one must be received.
pub const FRAMES_IN_FLIGHT: usize = 2;

enum Pending {
    Finished(Box<Frame>),
    /// With all that is needed to draw it again.
    Running(Box<(InFlight<Downloads>, Scene, Settings)>),
}

/// Draws scenes on one device. It keeps meshes, textures and pipelines there from frame to frame.
pub struct Renderer {
    pending: VecDeque<Pending>,
    pub(crate) backend: Backend,
}

impl Renderer {
    /// A renderer on the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&DeviceOptions::new())
    }

    /// A renderer on the device that `options` selects.
    pub fn with_options(options: &DeviceOptions) -> Result<Self> {
        Ok(Self::with_device(&Device::open(options)?))
    }

    /// A renderer on a device that is open already, and that the [low-level API](crate::gpu) can use too.
    pub fn with_device(device: &Device) -> Self {
        Self { pending: VecDeque::new(), backend: Backend { gpu: Some(Offscreen::new(device)) } }
    }

    /// A renderer that needs no Vulkan, and has the `reference` method alone.
    pub fn without_device() -> Self {
        Self { pending: VecDeque::new(), backend: Backend { gpu: None } }
    }

    /// Its device, if it has one. `reference` imitates that device's sub-pixel grid and depth format.
    pub fn device(&self) -> Option<&DeviceInfo> {
        self.backend.device()
    }

    /// The driver's compiled pipelines, to be kept and given to a later renderer as
    /// [`DeviceOptions::pipeline_cache`].
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.backend.gpu.as_ref().map_or(Ok(Vec::new()), |gpu| gpu.device.pipeline_cache())
    }

    /// Adds a method of the caller's own, for [`Settings::with_custom_method`] to select by `name`. It
    /// replaces any that has that name. With [`MethodKind::Exact`], its frames are reported as exact unless
    /// it says otherwise. [`TransparencyMethod`] has an example.
    pub fn add_method(
        &mut self,
        name: &'static str,
        kind: MethodKind,
        method: impl TransparencyMethod,
    ) -> Result<()> {
        let no_device = || Error::NoDevice(format!("the {name} method needs a renderer with a device"));
        self.backend.gpu.as_mut().ok_or_else(no_device)?.stages.methods.add(name, kind, Box::new(method))
    }

    /// Has these draws shaded by their own functions in all later frames, in place of any that were set before.
    /// `reference` cannot run GLSL, and refuses such frames. `examples/custom_shading.rs` has an example.
    pub fn set_shading(&mut self, draws: impl IntoIterator<Item = ShadedDraw>) -> Result<()> {
        let overrides = overrides(draws)?;
        // A frame in flight may have to be drawn again, with the shading that it was submitted with.
        for _ in 0..self.pending.len() {
            let finished = self.receive()?;
            self.pending.extend(finished.map(|frame| Pending::Finished(Box::new(frame))));
        }
        let no_device = || Error::NoDevice("custom shading needs a renderer with a device".into());
        self.backend.gpu.as_mut().ok_or_else(no_device)?.overrides = overrides.into();
        Ok(())
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        self.render_with_progress(scene, settings, |_| {})
    }

    /// As [`Self::render`], telling `progress` the share that is done after each tile and accumulated sample.
    pub fn render_with_progress(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        mut progress: impl FnMut(f32),
    ) -> Result<Frame> {
        let scene = prepare_scene(scene, settings)?;
        let Some(over_white) = over_white(&scene, settings) else {
            return self.backend.render(&scene, settings, &mut progress);
        };
        let mut frame = self.backend.render(&scene, settings, &mut |share| progress(share / 2.0))?;
        let uncounted = settings.clone().with_count_layers(false).with_read_depth(false);
        let second =
            self.backend.render(&over_white, &uncounted, &mut |share| progress(0.5 + share / 2.0))?;
        frame.picture = with_glass_color(&frame.picture, &second.picture)?;
        frame.report.append(second.report);
        Ok(frame)
    }

    /// Draws a frame and waits for it, without reading it back: for benchmarks.
    /// A frame that is tiled or accumulated is read back all the same.
    pub fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        let scene = prepare_scene(scene, settings)?;
        let Some(gpu) = self.backend.gpu_for_single_frame(settings)? else {
            return Ok(self.render(&scene, settings)?.report);
        };
        let (finished, ()) =
            gpu.draw(FrameInputs::new(&scene, &single_view(&scene, settings), settings), |_| Ok(()))?;
        Ok(finished.report)
    }

    /// Starts a frame, and returns while the GPU draws it. At most [`FRAMES_IN_FLIGHT`] may wait to
    /// be received. A frame that is tiled, accumulated, drawn twice or for `reference` is drawn at once.
    pub fn submit(&mut self, scene: &Scene, settings: &Settings) -> Result<()> {
        if self.pending.len() == FRAMES_IN_FLIGHT {
            return Err(Error::TooManyFrames);
        }
        let scene = prepare_scene(scene, settings)?;
        let is_drawn_once = over_white(&scene, settings).is_none();
        let pending = match self.backend.gpu_for_single_frame(settings)?.filter(|_| is_drawn_once) {
            Some(gpu) => {
                let view = single_view(&scene, settings);
                let frame = gpu.start(
                    FrameInputs::new(&scene, &view, settings),
                    SyncMode::CanRetry,
                    false,
                    |frame| frame.download(),
                )?;
                Pending::Running(Box::new((frame, scene, settings.clone())))
            }
            None => Pending::Finished(Box::new(self.render(&scene, settings)?)),
        };
        self.pending.push_back(pending);
        Ok(())
    }

    /// Waits for the oldest frame that was submitted, if there is one. It is the frame that
    /// [`Self::render`] gives: one that turned out to need more memory or passes is drawn again.
    pub fn receive(&mut self) -> Result<Option<Frame>> {
        match (self.pending.pop_front(), &mut self.backend.gpu) {
            (Some(Pending::Finished(frame)), _) => Ok(Some(*frame)),
            (Some(Pending::Running(running)), Some(gpu)) => {
                let (frame, scene, settings) = *running;
                let (finished, downloads) = gpu.finish(frame)?;
                if finished.is_incomplete {
                    self.render(&scene, &settings)
                } else {
                    downloads.into_frame(finished)
                }
                .map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Every surface under the centre of `pixel`, hidden or not, from near to far. It is found on the CPU.
    pub fn pick(&self, scene: &Scene, settings: &Settings, pixel: [u32; 2]) -> Result<Vec<Hit>> {
        let scene = prepare_scene(scene, settings)?;
        let [x, y] = pixel;
        let [width, height] = settings.size;
        if x >= width || y >= height {
            return Err(Error::Settings(format!("pixel {x},{y} is outside the picture of {width}x{height}")));
        }
        let view = single_view(&scene, settings);
        Ok(reference::pick(&scene, &view, &raster_config(self.device(), &view, settings), pixel))
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Renderer({})", self.device().map_or("no device", |device| &device.name))
    }
}
