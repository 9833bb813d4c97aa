//! What a window is composed of.

use super::slide::Slide;
use crate::gpu::Rect;
use bytemuck::{Pod, Zeroable};

/// What shows through where a picture is not opaque. Colours are the display's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backdrop {
    /// Of the top left square, and of its neighbours.
    pub colors: [[u8; 3]; 2],
    /// The side of a square, in pixels.
    pub square: u16,
}

impl Default for Backdrop {
    /// Grey squares of 12 pixels.
    fn default() -> Self {
        Self::checker(12)
    }
}

impl Backdrop {
    /// Grey squares with this side, in pixels.
    pub const fn checker(square: u16) -> Self {
        Self { colors: [[102; 3], [136; 3]], square }
    }

    /// One colour.
    pub const fn plain(color: [u8; 3]) -> Self {
        Self { colors: [color; 2], square: 1 }
    }
}

/// A corner of a flat triangle.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: [f32; 2],
    uv: [f32; 2],
    color: [u8; 4],
}

const _: () = assert!(size_of::<Vertex>() as u64 == crate::shaders::window_triangles::VERTICES_STRIDE);

impl Vertex {
    /// `position` is in pixels and `uv` from 0 to 1, both from the top left. `color` is the display's
    /// bytes, with premultiplied alpha.
    pub const fn new(position: [f32; 2], uv: [f32; 2], color: [u8; 4]) -> Self {
        Self { position, uv, color }
    }
}

/// A picture or some triangles, laid over the layers before it. One whose slide is empty draws nothing.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Layer<'a> {
    pub(super) slide: &'a Slide,
    pub(super) triangles: Option<(&'a [Vertex], &'a [u32])>,
    pub(super) origin: [u32; 2],
    pub(super) clip: Rect,
    pub(super) backdrop: Backdrop,
}

impl<'a> Layer<'a> {
    /// The slide's picture, pixel for pixel, as a viewer of its PNG file would show it.
    pub fn picture(slide: &'a Slide) -> Self {
        let clip = Rect::of_size([u32::MAX; 2]);
        Self { slide, triangles: None, origin: [0; 2], clip, backdrop: Backdrop::default() }
    }

    /// Triangles of three `indices` each, as user interface libraries make them. Their colours are
    /// multiplied by the values of `texture` as they are stored, which are filtered if they have 8 bits.
    pub fn triangles(vertices: &'a [Vertex], indices: &'a [u32], texture: &'a Slide) -> Self {
        Self { triangles: Some((vertices, indices)), ..Self::picture(texture) }
    }

    /// Moves the layer's top left corner to this pixel of the window. Default: 0, 0.
    pub fn at(self, origin: [u32; 2]) -> Self {
        Self { origin, ..self }
    }

    /// Shows only what falls in this rectangle of the window. Default: all.
    pub fn within(self, origin: [u32; 2], size: [u32; 2]) -> Self {
        Self { clip: Rect { origin, size }, ..self }
    }

    /// What lies behind a picture. Default: grey squares.
    pub fn over(self, backdrop: Backdrop) -> Self {
        Self { backdrop, ..self }
    }
}
