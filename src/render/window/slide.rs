//! Pictures that stay on the device between frames.

use super::Presenter;
use crate::error::{Error, Result};
use crate::gpu::{Binding, Device, FixedState, Image, Load, Pass, Pipeline, shader};
use crate::render::renderer::prepared;
use crate::render::sampling::sample_view;
use crate::render::{AccumulationBuffer, Picture, Report, Settings};
use crate::scene::Scene;
use crate::state::TargetFormat;
use std::sync::Arc;

/// A picture on a [`Presenter`]'s device, which can be shown again and again without being drawn again.
#[derive(Default)]
pub struct Slide {
    pub(super) content: Option<Content>,
    buffer: Option<AccumulationBuffer>,
}

pub(super) struct Content {
    pub device: Arc<Device>,
    pub image: Arc<Image>,
    /// The picture's. An accumulated image has more bits.
    pub format: TargetFormat,
    pub origin: Origin,
}

pub(super) enum Origin {
    Drawn,
    Accumulated,
    Uploaded(Picture),
}

impl Slide {
    /// An empty slide.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width and height of its picture, if it has one.
    pub fn size(&self) -> Option<[u32; 2]> {
        self.content.as_ref().map(|content| content.image.desc.size)
    }

    pub(super) fn on(&self, device: &Arc<Device>) -> Result<Option<&Content>> {
        match &self.content {
            Some(content) if !Arc::ptr_eq(&content.device, device) => {
                Err(Error::Settings("the slide holds a picture from another presenter".into()))
            }
            content => Ok(content.as_ref()),
        }
    }
}

impl std::fmt::Debug for Slide {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Slide({:?})", self.size())
    }
}

/// Filling slides.
impl Presenter {
    /// Draws a frame into `slide`: the picture of [`Renderer::render`](crate::Renderer::render). It
    /// passes through the CPU only if it is tiled, accumulated or for `reference`.
    pub fn draw(&mut self, slide: &mut Slide, scene: &Scene, settings: &Settings) -> Result<Report> {
        let scene = prepared(scene, settings)?;
        let Some(gpu) = self.gpu_for_one_pass(settings)? else {
            let frame = self.renderer.render(&scene, settings)?;
            return self.upload(slide, frame.picture).map(|()| frame.report);
        };
        let device = gpu.device().clone();
        let last = slide
            .content
            .as_ref()
            .filter(|it| matches!(it.origin, Origin::Drawn) && Arc::ptr_eq(&it.device, &device));
        let (concluded, image) =
            gpu.draw((&scene, &sample_view(&scene, settings, 0).0, settings), |drawing| {
                let desc = drawing.picture.desc;
                let image = match last.filter(|last| last.image.desc == desc) {
                    Some(last) => last.image.clone(),
                    None => Arc::new(Image::new(&device, "a slide", desc)?),
                };
                let pipeline = Pipeline::fullscreen(shader!("window_copy"), &[], FixedState::blending(None));
                let bindings = [Binding::fetched(&drawing.picture)];
                let pass = Pass::new("keep picture").color(&image, Load::Discard).bind(&bindings);
                drawing.recorder.render(&pass, |encoder| encoder.draw_fullscreen(&pipeline))?;
                Ok(image)
            })?;
        slide.content = Some(Content { device, image, format: scene.target, origin: Origin::Drawn });
        Ok(concluded.report)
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
        let (device, format) = (self.device().clone(), scene.target);
        match buffer.image_on(&device).cloned() {
            Some(image) => {
                slide.content = Some(Content { device, image, format, origin: Origin::Accumulated })
            }
            None => {
                let picture = buffer.return_picture(&mut self.renderer, 1.0, format)?;
                self.upload(slide, picture)?;
            }
        }
        Ok(report)
    }

    /// Puts a picture from the CPU into `slide`.
    pub fn upload(&mut self, slide: &mut Slide, picture: Picture) -> Result<()> {
        let (gpu, format) = (self.gpu()?, picture.format());
        let image = gpu.run(|recorder| {
            recorder.upload_texture("a slide", picture.size(), format.into(), &[picture.bytes()])
        })?;
        slide.content =
            Some(Content { device: gpu.device().clone(), image, format, origin: Origin::Uploaded(picture) });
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
                Picture::from_bytes(image.desc.size, *format, copy.downloaded())
            }
        }
        .map(Some)
    }
}
