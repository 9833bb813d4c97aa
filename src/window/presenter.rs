//! A renderer with a window.

use super::compositor::Compositor;
use super::layer::Layer;
use super::slide::{Content, Origin, Slide};
use crate::draw::FrameInputs;
use crate::error::{Error, Result};
use crate::frame::{Offscreen, Report, prepare_scene, single_view};
use crate::gpu::present::{PresentMode, Presented, Surface, Swapchain};
use crate::gpu::{Binding, Device, DeviceOptions, Image, Load, Pass};
use crate::picture::Picture;
use crate::renderer::{AccumulationBuffer, Renderer};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::shaders::{draw_fullscreen, entry, fullscreen_pipeline, window_copy};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

/// Draws scenes and shows them in one window. It follows the window's size by itself.
pub struct Presenter {
    renderer: Renderer,
    compositor: Compositor,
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
        let renderer = Renderer::with_device(&surface.device);
        let compositor = Compositor::new(&surface.device)?;
        Ok(Self { renderer, compositor, swapchain: Swapchain::new(surface)? })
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
        let scene = prepare_scene(scene, settings)?;
        let mut slide = Slide::new();
        let mut report = if let Some(gpu) = self.gpu_for_single_frame(settings)? {
            let view = single_view(&scene, settings);
            let (finished, image) =
                gpu.draw(FrameInputs::new(&scene, &view, settings), |frame| Ok(frame.picture()))?;
            slide.content = Some(Content { image, format: scene.target, origin: Origin::Drawn });
            finished.report
        } else {
            self.draw(&mut slide, &scene, settings)?
        };
        let presented = self.present(settings.size, &[Layer::picture(&slide)])?;
        let wanted = self.swapchain.wanted_mode;
        let used = self.present_mode();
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
        self.swapchain.present(size, |recorder, window| self.compositor.record(recorder, window, layers))
    }

    fn device(&self) -> &Device {
        self.swapchain.device()
    }

    fn gpu(&mut self) -> Result<&mut Offscreen> {
        let gpu = self.renderer.backend.gpu.as_mut().filter(|gpu| gpu.device == *self.swapchain.device());
        gpu.ok_or_else(|| {
            Error::Settings("the presenter's renderer was replaced by one of another device".into())
        })
    }

    /// `None` for a picture that is put together on the CPU.
    fn gpu_for_single_frame(&mut self, settings: &Settings) -> Result<Option<&mut Offscreen>> {
        let is_single = self.renderer.backend.gpu_for_single_frame(settings)?.is_some();
        is_single.then(|| self.gpu()).transpose()
    }
}

/// Filling slides.
impl Presenter {
    /// Draws a frame into `slide`: the picture of [`Renderer::render`](crate::Renderer::render). It
    /// passes through the CPU only if it is tiled, accumulated or for `reference`.
    pub fn draw(&mut self, slide: &mut Slide, scene: &Scene, settings: &Settings) -> Result<Report> {
        let scene = prepare_scene(scene, settings)?;
        let Some(gpu) = self.gpu_for_single_frame(settings)? else {
            let frame = self.renderer.render(&scene, settings)?;
            return self.upload(slide, frame.picture).map(|()| frame.report);
        };
        let reusable = slide
            .content
            .as_ref()
            .filter(|last| matches!(last.origin, Origin::Drawn) && last.image.is_on(&gpu.device));
        let view = single_view(&scene, settings);
        let (finished, image) = gpu.draw(FrameInputs::new(&scene, &view, settings), |frame| {
            let picture = frame.picture();
            let image = match reusable.filter(|last| last.image.desc() == picture.desc()) {
                Some(last) => last.image.clone(),
                None => Image::new(frame.recorder.device(), "a slide", picture.desc())?,
            };
            let pass = Pass::new("keep picture")
                .color(&image, Load::DontCare)
                .bind(window_copy::PICTURE, Binding::fetched(&picture));
            draw_fullscreen(&mut frame.recorder, pass, &[fullscreen_pipeline(&entry::WINDOW_COPY)])?;
            Ok(image)
        })?;
        slide.content = Some(Content { image, format: scene.target, origin: Origin::Drawn });
        Ok(finished.report)
    }

    /// Draws sample `index` of `settings.accumulation`, and leaves the mean of the samples so far in
    /// `slide`. Index 0 starts afresh, and after the last the picture is that of [`Self::draw`].
    pub fn refine(
        &mut self,
        slide: &mut Slide,
        scene: &Scene,
        settings: &Settings,
        index: u32,
    ) -> Result<Report> {
        if slide.buffer.as_ref().is_some_and(|buffer| buffer.size() != settings.size) {
            *slide = Slide::new();
        }
        let buffer = slide.buffer.get_or_insert_with(|| AccumulationBuffer::new(settings.size));
        let report = buffer.refine(&mut self.renderer, scene, settings, index)?;
        let format = scene.target;
        match buffer.0.image().filter(|image| image.is_on(self.swapchain.device())).cloned() {
            Some(image) => slide.content = Some(Content { image, format, origin: Origin::Accumulated }),
            None => {
                let picture = buffer.return_picture(&mut self.renderer, 1.0, format)?;
                self.upload(slide, picture)?;
            }
        }
        Ok(report)
    }

    /// Puts a picture from the CPU into `slide`.
    pub fn upload(&mut self, slide: &mut Slide, picture: Picture) -> Result<()> {
        let format = picture.format();
        let image = self.gpu()?.run(|recorder| {
            recorder.upload_texture("a slide", picture.size(), format.into(), &[picture.bytes()])
        })?;
        slide.content = Some(Content { image, format, origin: Origin::Uploaded(picture) });
        Ok(())
    }

    /// Reads back the picture in `slide`, if it has one.
    pub fn download(&mut self, slide: &Slide) -> Result<Option<Picture>> {
        let Some(Content { image, format, origin, .. }) = slide.on(self.device())? else { return Ok(None) };
        match (origin, &slide.buffer) {
            (Origin::Uploaded(picture), _) => Ok(picture.clone()),
            (Origin::Accumulated, Some(buffer)) => buffer.return_picture(&mut self.renderer, 1.0, *format),
            _ => {
                let copy = self.gpu()?.run(|recorder| recorder.download_image(image))?;
                Picture::from_bytes(image.desc().size, *format, copy.bytes()?)
            }
        }
        .map(Some)
    }
}

impl std::fmt::Debug for Presenter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Presenter({}, {})", self.device().info().name, self.present_mode())
    }
}
