//! Buffers and images, their memory, and the history of their uses.

mod access;
mod buffer;
mod image;
mod memory;
mod pool;

pub use buffer::{Buffer, BufferUse};
pub use image::{Image, ImageDesc};

pub(super) use access::{History, Tracking, Use};
pub(super) use buffer::BufferData;
pub(crate) use buffer::BufferRange;
pub(crate) use pool::ResourcePool;
