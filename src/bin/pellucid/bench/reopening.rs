//! A renderer that outlives the loss of its device.

use pellucid::gpu::DeviceOptions;
use pellucid::measure::FrameSource;
use pellucid::scene::Scene;
use pellucid::{Error, Frame, Renderer, Report, Result, Settings};

/// When a frame loses the device, that frame fails and the next gets a new one.
pub struct Reopening {
    pub renderer: Renderer,
    options: DeviceOptions,
}

impl Reopening {
    /// `renderer` was opened with `options`.
    pub fn new(renderer: Renderer, options: DeviceOptions) -> Self {
        Self { renderer, options }
    }

    fn recover<T>(&mut self, result: Result<T>) -> Result<T> {
        if matches!(result, Err(Error::DeviceLost))
            && let Ok(renderer) = Renderer::with_options(&self.options)
        {
            self.renderer = renderer;
        }
        result
    }
}

impl FrameSource for Reopening {
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        let result = self.renderer.draw(scene, settings);
        self.recover(result)
    }

    fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        let result = self.renderer.render(scene, settings);
        self.recover(result)
    }
}
