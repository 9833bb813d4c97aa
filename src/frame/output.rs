//! A finished frame.

use super::report::Report;
use crate::error::Result;
use crate::gpu::Rect;
use crate::picture::{Picture, allocate, heat_color, paste};
use crate::state::TargetFormat;
use glam::{Vec3, Vec4};

/// The pictures of one frame, and its report. Everything is in rows from the top.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The first colour attachment.
    pub picture: Picture,
    /// The scene's extra colour attachments. When accumulating, this and what follows are the last sample's.
    pub extra_pictures: Vec<Picture>,
    /// At each pixel's first sample, with [`Settings::read_depth`](crate::Settings::read_depth).
    pub depth: Option<Vec<f32>>,
    /// Likewise.
    pub stencil: Option<Vec<u8>>,
    /// The translucent fragments there, with [`Settings::count_layers`](crate::Settings::count_layers).
    pub layer_counts: Option<Vec<u32>>,
    /// How it was drawn.
    pub report: Report,
}

impl Frame {
    fn picture_of<T>(
        &self,
        values: &[T],
        format: TargetFormat,
        color: impl Fn(&T) -> Vec4,
    ) -> Option<Picture> {
        Picture::new(self.picture.size(), format, &values.iter().map(color).collect::<Vec<_>>()).ok()
    }

    /// The depth values unchanged, as greys: for an EXR file.
    pub fn depth_picture(&self) -> Option<Picture> {
        self.picture_of(self.depth.as_ref()?, TargetFormat::Rgba32F, |&depth| Vec3::splat(depth).extend(1.0))
    }

    /// Depth for the eye: white at the nearest surface, dark grey at the farthest and black behind.
    pub fn depth_map(&self) -> Option<Picture> {
        let depths = self.depth.as_ref()?;
        let surfaces = depths.iter().filter(|&&depth| depth < 1.0);
        let (near, far) =
            surfaces.fold((1.0_f32, 0.0_f32), |(near, far), &depth| (near.min(depth), far.max(depth)));
        let grey =
            |depth: f32| if depth < 1.0 { 1.0 - 0.8 * (depth - near) / (far - near).max(1e-12) } else { 0.0 };
        self.picture_of(depths, TargetFormat::Rgb8, |&depth| Vec4::splat(grey(depth)))
    }

    /// The stencil values as 8-bit greys.
    pub fn stencil_picture(&self) -> Option<Picture> {
        self.picture_of(self.stencil.as_ref()?, TargetFormat::Rgb8, |&value| {
            Vec4::splat(f32::from(value) / 255.0)
        })
    }

    /// The layer counts on the scale of [`heat_color`], from none to the most in this frame.
    pub fn heat_map(&self) -> Option<Picture> {
        let max = self.report.most_layers?.max(1) as f32;
        self.picture_of(self.layer_counts.as_ref()?, TargetFormat::Rgb8, |&count| {
            heat_color(count as f32 / max)
        })
    }

    /// A frame of `size` with this one in its top left corner.
    pub(crate) fn enlarged(self, size: [u32; 2]) -> Result<Self> {
        let count = Rect::of_size(size).area();
        let blank = |part: &Picture| Picture::blank(size, part.format());
        let mut whole = Self {
            picture: blank(&self.picture)?,
            extra_pictures: self.extra_pictures.iter().map(blank).collect::<Result<_>>()?,
            depth: self.depth.as_ref().map(|_| allocate(count, "the depth values")).transpose()?,
            stencil: self.stencil.as_ref().map(|_| allocate(count, "the stencil values")).transpose()?,
            layer_counts: self
                .layer_counts
                .as_ref()
                .map(|_| allocate(count, "the layer counts"))
                .transpose()?,
            report: Report { size, ..self.report.clone() },
        };
        whole.paste([0; 2], &self);
        Ok(whole)
    }

    pub(crate) fn paste(&mut self, origin: [u32; 2], tile: &Self) {
        self.picture.paste(origin, &tile.picture);
        self.extra_pictures
            .iter_mut()
            .zip(&tile.extra_pictures)
            .for_each(|(whole, part)| whole.paste(origin, part));
        let [width, tile_width] = [&self.picture, &tile.picture].map(|picture| picture.size()[0] as usize);
        macro_rules! paste_values {
            ($($field:ident)+) => {
                $(if let (Some(whole), Some(part)) = (&mut self.$field, &tile.$field) {
                    paste(whole, width, origin.map(|at| at as usize), part, tile_width);
                })+
            };
        }
        paste_values!(depth stencil layer_counts);
    }
}
