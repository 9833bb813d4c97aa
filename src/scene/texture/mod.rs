//! Images, and how they are laid on a surface.

mod image;
mod mapping;

pub use image::{ColorSpace, MipLevel, TextureImage};
pub(crate) use image::{PremultipliedLevel, TexelForm};
pub use mapping::{Coordinates, Filter, Sampler, Texture, Wrap};
