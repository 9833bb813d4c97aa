//! The stand-alone renderer.

use super::offscreen::{InFlight, Offscreen, ReadBack};
use super::sampling::sample_view;
use super::{AccumulationBuffer, Frame, Hit, Patience, Report, Settings, cpu};
use crate::error::{Error, Result};
use crate::gpu::{Device, DeviceInfo, DeviceOptions, Rect};
use crate::scene::{Camera, Orbit, Projection, Scene, View};
use crate::settings::Method;
use std::collections::VecDeque;

/// How many frames [`Renderer::submit`] takes before one must be received.
pub const FRAMES_IN_FLIGHT: usize = 2;
/// The most samples in a tile, which bounds the full-frame images of any picture.
const MOST_TILE_SAMPLES: u64 = 1 << 24;

enum Pending {
    Finished(Box<Frame>),
    /// With all that is needed to draw it again.
    Running(Box<(InFlight<ReadBack>, Scene, Settings)>),
}

/// Draws scenes on one device. It keeps meshes, textures and pipelines there from frame to frame.
pub struct Renderer {
    pending: VecDeque<Pending>,
    pub(super) gpu: Option<Offscreen>,
}

/// The scene, checked and with a camera, so that it is framed only once. Its steps are shared, not copied.
pub(crate) fn prepared(scene: &Scene, settings: &Settings) -> Result<Scene> {
    settings.check()?;
    scene.check()?;
    let framed = || Camera::framing(scene, settings.aspect(), Orbit::default(), Projection::default());
    Ok(scene.clone().with_camera(scene.camera.unwrap_or_else(framed)))
}

impl Renderer {
    /// A renderer on the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&DeviceOptions::new())
    }

    /// A renderer on the device that `options` selects.
    pub fn with_options(options: &DeviceOptions) -> Result<Self> {
        Self::on(Device::open(options)?, options)
    }

    pub(super) fn on(device: std::sync::Arc<Device>, options: &DeviceOptions) -> Result<Self> {
        Ok(Self { gpu: Some(Offscreen::new(device, options)?), ..Self::without_device() })
    }

    /// A renderer that needs no Vulkan, and has the `reference` method alone.
    pub fn without_device() -> Self {
        Self { pending: VecDeque::new(), gpu: None }
    }

    /// Its device, if it has one. `reference` imitates that device's sub-pixel grid and depth format.
    pub fn device(&self) -> Option<&DeviceInfo> {
        self.gpu.as_ref().map(|gpu| &gpu.device().info)
    }

    /// The driver's compiled pipelines, to be kept and given to a later renderer as
    /// [`DeviceOptions::pipeline_cache`].
    pub fn pipeline_cache(&self) -> Result<Vec<u8>> {
        self.gpu.as_ref().map_or(Ok(Vec::new()), |gpu| gpu.pipelines.saved())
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
        let (scene, tiles) = (prepared(scene, settings)?, self.tiles(settings));
        let (mut done, steps) = (0.0, tiles.len() as f32 * settings.accumulation.samples as f32);
        let mut step = || {
            done += 1.0;
            progress(done / steps);
        };
        let mut frame = self.render_tile(&scene, settings, tiles[0], &mut step)?;
        if tiles.len() > 1 {
            frame = frame.enlarged(settings.size)?;
        }
        for &tile in &tiles[1..] {
            let part = self.render_tile(&scene, settings, tile, &mut step)?;
            frame.paste(tile.origin, &part);
            frame.report.absorb(part.report);
            frame.report.tiles += 1;
        }
        Ok(frame)
    }

    /// Draws a frame and waits for it, without reading it back: for benchmarks.
    /// A frame that is tiled or accumulated is read back all the same.
    pub fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        let scene = prepared(scene, settings)?;
        let is_one_pass = self.is_one_pass(settings);
        match self.gpu_for(settings)?.filter(|_| is_one_pass) {
            Some(gpu) => {
                Ok(gpu.draw((&scene, &sample_view(&scene, settings, 0).0, settings), |_| Ok(()))?.0.report)
            }
            None => Ok(self.render(&scene, settings)?.report),
        }
    }

    /// Starts a frame, and returns while the GPU draws it. At most [`FRAMES_IN_FLIGHT`] may wait to
    /// be received. A frame that is tiled, accumulated or for `reference` is drawn at once.
    pub fn submit(&mut self, scene: &Scene, settings: &Settings) -> Result<()> {
        if self.pending.len() == FRAMES_IN_FLIGHT {
            return Err(Error::TooManyFrames);
        }
        let scene = prepared(scene, settings)?;
        let is_one_pass = self.is_one_pass(settings);
        let pending = match self.gpu_for(settings)?.filter(|_| is_one_pass) {
            Some(gpu) => {
                let what = (&scene, &sample_view(&scene, settings, 0).0, settings);
                let frame =
                    gpu.start(what, Patience::Retries, |drawing| drawing.read_back(&scene, settings))?;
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
        match (self.pending.pop_front(), &mut self.gpu) {
            (Some(Pending::Finished(frame)), _) => Ok(Some(*frame)),
            (Some(Pending::Running(running)), Some(gpu)) => {
                let (frame, scene, settings) = *running;
                let (concluded, copies) = gpu.finish(frame)?;
                if concluded.fell_short {
                    self.render(&scene, &settings)
                } else {
                    copies.into_frame(concluded)
                }
                .map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Every surface under the centre of `pixel`, hidden or not, from near to far. It is found on the CPU.
    pub fn pick(&self, scene: &Scene, settings: &Settings, pixel: [u32; 2]) -> Result<Vec<Hit>> {
        let scene = prepared(scene, settings)?;
        let ([x, y], [width, height]) = (pixel, settings.size);
        if x >= width || y >= height {
            return Err(Error::Settings(format!("pixel {x},{y} is outside the picture of {width}x{height}")));
        }
        let view = View::new(&scene, settings.size, settings.time, settings.frame);
        Ok(crate::reference::pick(&scene, &view, &cpu::rules(self.device(), settings), pixel))
    }

    /// `None` for `reference`.
    pub(super) fn gpu_for(&mut self, settings: &Settings) -> Result<Option<&mut Offscreen>> {
        match (settings.method, &mut self.gpu) {
            (Method::Reference, _) => Ok(None),
            (_, Some(gpu)) => Ok(Some(gpu)),
            (method, None) => {
                Err(Error::NoDevice(format!("the {method} method needs a renderer with a device")))
            }
        }
    }

    pub(super) fn draw_on_cpu(&self, scene: &Scene, view: &View, settings: &Settings) -> Result<Frame> {
        cpu::draw(scene, view, settings, &cpu::rules(self.device(), settings))
    }

    pub(super) fn is_one_pass(&self, settings: &Settings) -> bool {
        settings.accumulation.samples == 1 && self.tiles(settings).len() == 1
    }

    fn tiles(&self, settings: &Settings) -> Vec<Rect> {
        let device = self.device().map_or([u32::MAX; 2], |device| device.limits.framebuffer_size);
        let mut most = [0, 1].map(|axis| {
            device[axis].min(settings.size[axis]).min(settings.tile_size.map_or(u32::MAX, |size| size[axis]))
        });
        while u64::from(most[0]) * u64::from(most[1]) * u64::from(settings.samples) > MOST_TILE_SAMPLES {
            let longer = usize::from(most[1] > most[0]);
            most[longer] = most[longer].div_ceil(2);
        }
        Rect::of_size(settings.size).tiles(most)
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
            let view = cropped(0).0;
            let frame = match self.gpu_for(settings)? {
                Some(gpu) => {
                    let (concluded, copies) =
                        gpu.draw((scene, &view, settings), |drawing| drawing.read_back(scene, settings))?;
                    copies.into_frame(concluded)
                }
                None => self.draw_on_cpu(scene, &view, settings),
            };
            step();
            return frame;
        }
        let (mut buffer, early) =
            (AccumulationBuffer::new(tile.size), settings.clone().with_count_layers(false));
        let (mut whole, mut last): (Option<Report>, _) = (None, None);
        for index in 0..count {
            let ((view, weight), is_last) = (cropped(index), index + 1 == count);
            let report;
            (report, last) = buffer.add_sample(
                self,
                (scene, &view, if is_last { settings } else { &early }),
                weight,
                is_last,
            )?;
            match &mut whole {
                Some(whole) => whole.absorb(report),
                None => whole = Some(report),
            }
            step();
        }
        let (report, frame) = whole.zip(last).expect("there is a last sample");
        Ok(Frame {
            picture: buffer.return_picture(self, 1.0, scene.target)?,
            report: Report { accumulated: count, ..report },
            ..frame
        })
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Renderer({})", self.device().map_or("no device", |device| &device.name))
    }
}
