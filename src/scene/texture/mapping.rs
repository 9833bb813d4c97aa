//! How an image is laid on a surface.

use super::image::TextureImage;
use crate::scene::animation::Motion;
use glam::Mat4;
use std::sync::Arc;

named_enum! {
    /// How a value between samples is found.
    pub enum Filter {
        /// The closest sample.
        Nearest = "nearest",
        /// A weighted mean of the neighbours.
        Linear = "linear",
    }
}

named_enum! {
    /// What lies outside 0..1.
    pub enum Wrap {
        /// The image again.
        Repeat = "repeat",
        /// The image again, mirrored each time.
        MirroredRepeat = "mirrored_repeat",
        /// The edge texels.
        ClampToEdge = "clamp_to_edge",
        /// Transparent black.
        ClampToBorder = "clamp_to_border",
    }
}

/// Filtering and wrapping. The default is trilinear and repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Where a texel is larger than a pixel.
    pub mag_filter: Filter,
    /// Where a texel is smaller than a pixel.
    pub min_filter: Filter,
    /// Between mipmap levels. `None` reads the full-size image only.
    pub mipmap_filter: Option<Filter>,
    /// Across, then down.
    pub wrap: [Wrap; 2],
}

impl Default for Sampler {
    fn default() -> Self {
        let linear = Filter::Linear;
        Self { mag_filter: linear, min_filter: linear, mipmap_filter: Some(linear), wrap: [Wrap::Repeat; 2] }
    }
}

impl Sampler {
    /// The closest texel of the full-size image, repeating.
    pub const NEAREST: Self = Self {
        mag_filter: Filter::Nearest,
        min_filter: Filter::Nearest,
        mipmap_filter: None,
        wrap: [Wrap::Repeat; 2],
    };

    setters! {
        with_mag_filter => mag_filter: Filter,
        with_min_filter => min_filter: Filter,
        with_mipmap_filter => mipmap_filter: Option<Filter>,
        with_wrap => wrap: [Wrap; 2],
    }
}

named_enum! {
    /// What a texture's matrix is applied to.
    pub enum Coordinates {
        /// `(u, v, 0, 1)` from the mesh's first UV set.
        Uv0 = "uv0",
        /// `(u, v, 0, 1)` from its second.
        Uv1 = "uv1",
        /// The surface's position in the world, `(x, y, z, 1)`: for projected textures.
        World = "world",
    }
}

/// An image on a surface, read at `(s/q, t/q)` where `(s, t, r, q) = matrix × coordinates`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The texels.
    pub image: TextureImage,
    /// Filtering and wrapping.
    pub sampler: Sampler,
    /// Default: the first UV set.
    pub coordinates: Coordinates,
    /// Default: the identity.
    pub matrix: Mat4,
    /// Moves the coordinates over time, after `matrix`.
    pub motion: Option<Arc<Motion>>,
}

impl Texture {
    /// `image` on the first UV set, with the default sampler.
    pub fn new(image: TextureImage) -> Self {
        Self {
            image,
            sampler: Sampler::default(),
            coordinates: Coordinates::Uv0,
            matrix: Mat4::IDENTITY,
            motion: None,
        }
    }

    setters! {
        with_sampler => sampler: Sampler,
        with_coordinates => coordinates: Coordinates,
        with_matrix => matrix: Mat4,
    }

    /// Sets `motion`.
    #[must_use]
    pub fn with_motion(self, motion: Motion) -> Self {
        Self { motion: Some(Arc::new(motion)), ..self }
    }
}
