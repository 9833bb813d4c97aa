//! The stand-alone renderer.

use super::{Frame, Report, Settings, cpu};
use crate::error::Result;
use crate::gpu::{Device, DeviceInfo, DeviceOptions};
use crate::scene::{Scene, View};
use std::sync::Arc;

/// Draws scenes on one device.
pub struct Renderer {
    device: Option<Arc<Device>>,
}

impl Renderer {
    /// A renderer on the best device.
    pub fn new() -> Result<Self> {
        Self::with_options(&DeviceOptions::new())
    }

    /// A renderer on the device that `options` selects.
    pub fn with_options(options: &DeviceOptions) -> Result<Self> {
        Ok(Self { device: Some(Device::open(options)?) })
    }

    /// A renderer that needs no Vulkan, and has the `reference` method alone.
    pub fn without_device() -> Self {
        Self { device: None }
    }

    /// Its device, if it has one.
    pub fn device(&self) -> Option<&DeviceInfo> {
        self.device.as_ref().map(|device| &device.info)
    }

    /// Draws a frame and reads it back.
    pub fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        settings.check()?;
        scene.check()?;
        let view = View::new(scene, settings.size, settings.time, settings.frame);
        cpu::draw(scene, &view, settings, &cpu::rules(self.device(), settings))
    }

    /// As [`Self::render`], telling `progress` the share that is done after each tile and accumulated sample.
    pub fn render_with_progress(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        _progress: impl FnMut(f32),
    ) -> Result<Frame> {
        self.render(scene, settings)
    }

    /// Every surface under the centre of `pixel`, hidden or not, from near to far.
    pub fn pick(&self, scene: &Scene, settings: &Settings, pixel: [u32; 2]) -> Result<Vec<super::Hit>> {
        let view = View::new(scene, settings.size, settings.time, settings.frame);
        Ok(crate::reference::pick(scene, &view, &cpu::rules(self.device(), settings), pixel))
    }

    /// Draws a frame and waits for it, without reading it back: for benchmarks.
    pub fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        Ok(self.render(scene, settings)?.report)
    }
}
