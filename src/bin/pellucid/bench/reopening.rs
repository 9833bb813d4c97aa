//! A renderer that outlives the loss of its device.

use pellucid::gpu::DeviceOptions;
use pellucid::measure::FrameSource;
use pellucid::scene::Scene;
use pellucid::{Error, Frame, Renderer, Report, Result, Settings};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// When a frame loses the device or panics, that frame fails and the next gets a new one.
pub struct Reopening {
    pub renderer: Renderer,
    options: DeviceOptions,
}

impl Reopening {
    /// `renderer` was opened with `options`.
    pub fn new(renderer: Renderer, options: DeviceOptions) -> Self {
        Self { renderer, options }
    }

    fn attempt<T>(&mut self, frame: impl FnOnce(&mut Renderer) -> Result<T>) -> Result<T> {
        // Unwinding is safe here, as a renderer that panicked is replaced.
        let result = catch_unwind(AssertUnwindSafe(|| frame(&mut self.renderer)));
        if matches!(result, Err(_) | Ok(Err(Error::DeviceLost))) {
            self.renderer =
                Renderer::with_options(&self.options).unwrap_or_else(|_| Renderer::without_device());
        }
        result.unwrap_or_else(|_| {
            Err(Error::NoDevice("the renderer stopped on a bug of its own; see above".into()))
        })
    }
}

impl FrameSource for Reopening {
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        self.attempt(|renderer| renderer.draw(scene, settings))
    }

    fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        self.attempt(|renderer| renderer.render(scene, settings))
    }
}
