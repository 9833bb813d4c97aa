//! A renderer with a window.

use super::painter::Painter;
use super::{Layer, PresentMode, Presented, Slide};
use crate::error::{Error, Result};
use crate::gpu::swapchain::{Surface, Swapchain};
use crate::gpu::{Device, DeviceOptions};
use crate::render::offscreen::Offscreen;
use crate::render::renderer::prepared;
use crate::render::sampling::sample_view;
use crate::render::window::slide::{Content, Origin};
use crate::render::{Patience, Renderer, Report, Settings};
use crate::scene::Scene;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use std::sync::Arc;

/// Draws scenes and shows them in one window. It follows the window's size by itself.
pub struct Presenter {
    pub(super) renderer: Renderer,
    painter: Painter,
    /// Last, as it holds the window.
    swapchain: Swapchain,
}

impl Presenter {
    /// Opens a device that can present to `window`, and keeps the window alive. Share it in an `Arc`.
    pub fn new(
        window: impl HasWindowHandle + HasDisplayHandle + Send + Sync + 'static,
        options: &DeviceOptions,
    ) -> Result<Self> {
        let surface = Surface::open(window, options)?;
        let mut renderer = Renderer::on(surface.device.clone(), options)?;
        let gpu = renderer.gpu.as_mut().expect("it was made on a device");
        Ok(Self {
            painter: Painter::new(gpu)?,
            swapchain: Swapchain::new(surface, &gpu.pipelines)?,
            renderer,
        })
    }

    /// The renderer, for its device and for picking.
    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    /// The renderer, for frames that are read back. It shares meshes and pipelines with those that are shown.
    pub fn renderer_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    /// The present modes that the window has.
    pub fn present_modes(&self) -> &[PresentMode] {
        self.swapchain.modes()
    }

    /// The mode in use. Default: `Fifo`.
    pub fn present_mode(&self) -> PresentMode {
        self.swapchain.mode()
    }

    /// Asks for a mode, and returns the one in use from now on: `Fifo` where the window lacks it.
    pub fn set_present_mode(&mut self, mode: PresentMode) -> PresentMode {
        self.swapchain.wanted_mode = mode;
        self.present_mode()
    }

    /// Draws a frame and shows it, in a window of `settings.size`. It returns once the frame is drawn.
    /// The report's notes say if the present mode was missing, or if the picture was not shown.
    pub fn show(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        let (scene, mut slide) = (prepared(scene, settings)?, Slide::new());
        let (mut report, presented) = if let Some(gpu) = self.gpu_for_one_pass(settings)? {
            let what = (&scene, &sample_view(&scene, settings, 0).0, settings);
            let frame = gpu.start(what, Patience::Waits, |drawing| {
                let (device, image) = (drawing.recorder.device().clone(), drawing.picture.clone());
                slide.content = Some(Content { device, image, format: scene.target, origin: Origin::Drawn });
                Ok(())
            })?;
            let presented = self.present(settings.size, &[Layer::picture(&slide)]);
            (self.gpu()?.finish(frame)?.0.report, presented?)
        } else {
            (
                self.draw(&mut slide, &scene, settings)?,
                self.present(settings.size, &[Layer::picture(&slide)])?,
            )
        };
        let (wanted, used) = (self.swapchain.wanted_mode, self.present_mode());
        if wanted != used {
            report.notes.push(format!("the window has no {wanted} present mode, so {used} is used"));
        }
        if presented != Presented::Shown {
            report.notes.push("the window took no picture: it is hidden, or being resized".into());
        }
        Ok(report)
    }

    /// Shows `layers`, the last on top, in a window of `size` pixels. What they leave uncovered is black.
    /// It waits only if two earlier pictures are still being composed, or as the present mode demands.
    pub fn present(&mut self, size: [u32; 2], layers: &[Layer]) -> Result<Presented> {
        self.swapchain.present(size, |recorder, window| self.painter.paint(recorder, window, layers))
    }

    pub(super) fn device(&self) -> &Arc<Device> {
        self.swapchain.device()
    }

    pub(super) fn gpu(&mut self) -> Result<&mut Offscreen> {
        let gpu = self.renderer.gpu.as_mut().filter(|gpu| Arc::ptr_eq(gpu.device(), self.swapchain.device()));
        gpu.ok_or_else(|| {
            Error::Settings("the presenter's renderer was replaced by one of another device".into())
        })
    }

    /// `None` for a frame that is put together on the CPU.
    pub(super) fn gpu_for_one_pass(&mut self, settings: &Settings) -> Result<Option<&mut Offscreen>> {
        let is_direct = self.renderer.is_one_pass(settings) && self.renderer.gpu_for(settings)?.is_some();
        is_direct.then(|| self.gpu()).transpose()
    }
}

impl std::fmt::Debug for Presenter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Presenter({}, {})", self.device().info.name, self.present_mode())
    }
}
