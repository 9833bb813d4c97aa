//! The public accumulation buffer.

use super::standalone::Renderer;
use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::frame::{Accumulator, Report, prepare_scene, sample_view, single_view};
use crate::picture::Picture;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::state::TargetFormat;
use glam::Vec4;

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
pub struct AccumulationBuffer(pub(crate) Accumulator);

impl AccumulationBuffer {
    /// A buffer of zeros.
    pub fn new(size: [u32; 2]) -> Self {
        Self(Accumulator::new(size))
    }

    /// Width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.0.size
    }

    /// Sets every pixel to `value`.
    pub fn clear(&mut self, value: impl Into<Vec4>) {
        self.0.scale = 0.0;
        self.0.bias = value.into();
        self.0.total_weight = 0.0;
    }

    /// Multiplies every channel by `factor`.
    pub fn multiply(&mut self, factor: f32) {
        self.0.scale *= factor;
        self.0.bias *= factor;
    }

    /// Adds `value` to every channel.
    pub fn add(&mut self, value: f32) {
        self.0.bias += value;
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
        let scene = self.prepare(scene, settings)?;
        if index >= settings.accumulation.samples {
            return Err(Error::Settings(format!(
                "there is no sample {index} among {}",
                settings.accumulation.samples
            )));
        }
        let (view, weight) = sample_view(&scene, settings, index);
        Ok(renderer
            .backend
            .add_to_mean(&mut self.0, FrameInputs::new(&scene, &view, settings), weight, false)?
            .0)
    }

    /// The buffer times `factor`, rounded to `format`. An 8-bit format clamps it.
    pub fn return_picture(
        &self,
        renderer: &mut Renderer,
        factor: f32,
        format: TargetFormat,
    ) -> Result<Picture> {
        Settings::default().with_size(self.0.size).check()?;
        self.0.picture(renderer.backend.gpu.as_mut(), factor, format)
    }

    fn prepare(&self, scene: &Scene, settings: &Settings) -> Result<Scene> {
        if settings.size != self.0.size {
            return Err(Error::Settings(format!(
                "the frame is {:?}, but the accumulation buffer is {:?}",
                settings.size, self.0.size
            )));
        }
        prepare_scene(scene, settings)
    }

    fn add_frame(
        &mut self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        factors: [f32; 2],
    ) -> Result<Report> {
        let scene = self.prepare(scene, settings)?;
        if settings.accumulation.samples > 1 {
            return Err(Error::Settings(
                "a frame for the accumulation buffer cannot accumulate on its own too".into(),
            ));
        }
        let view = single_view(&scene, settings);
        Ok(renderer
            .backend
            .accumulate(&mut self.0, FrameInputs::new(&scene, &view, settings), factors, false)?
            .0)
    }
}

impl std::fmt::Debug for AccumulationBuffer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "AccumulationBuffer({}x{})", self.0.size[0], self.0.size[1])
    }
}
