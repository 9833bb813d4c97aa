//! What draws the frames that are measured or checked.

use crate::Result;
use crate::render::{Frame, Renderer, Report, Settings};
use crate::scene::Scene;

/// Draws frames for a benchmark or a check: a [`Renderer`], or something built around one.
pub trait FrameSource {
    /// Draws a frame and returns once it is finished. A benchmark times this call.
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report>;

    /// Draws a frame and reads it back.
    fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame>;
}

impl FrameSource for Renderer {
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        Renderer::draw(self, scene, settings)
    }

    fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        Renderer::render(self, scene, settings)
    }
}
