//! A renderer that outlives the loss of its device.

use crate::context::Context;
use pellucid::gpu::DeviceOptions;
use pellucid::measure::FrameSource;
use pellucid::scene::Scene;
use pellucid::{Error, Frame, Method, Renderer, Report, Result, Settings};

/// When a frame loses the device, that frame fails and the next gets a new one.
pub struct Reopening {
    pub renderer: Renderer,
    options: DeviceOptions,
}

impl Reopening {
    pub fn new(context: &Context, methods: &[Method]) -> anyhow::Result<Self> {
        Ok(Self { renderer: context.renderer(methods)?, options: context.options.clone() })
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
